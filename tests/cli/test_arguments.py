import argparse
from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zoomlab.cli.arguments import add_reading, read_filter
from zoomlab.core.values import (
    BadValue,
    number,
    parse_open_size,
    parse_scale,
    parse_size,
    whole_number,
)

PIECES = [*"0123456789xX×.-+/%e_ ,٣²", "nan", "inf", "1e999", "1e-999", "MP", "9" * 5000]
TEXTS = st.text() | st.lists(st.sampled_from(PIECES), max_size=7).map("".join)
SIDES = st.integers(1, 2**31 - 1)


def max_pixels(text):
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_reading(parser)
    try:
        return parser.parse_args([f"--max-pixels={text}"]).max_pixels
    except argparse.ArgumentError as error:
        raise BadValue(error.message) from None


@pytest.mark.parametrize(
    ("parse", "is_sound"),
    [
        (parse_size, lambda size: len(size) == 2 and all(0 < side < 2**31 for side in size)),
        (parse_open_size, lambda size: any(size) and all(s is None or s > 0 for s in size)),
        (parse_scale, lambda scale: all(isfinite(s) and s > 0 for s in scale)),
        (number(-1, 4), lambda value: -1 <= value <= 4),
        (whole_number(2, 9), lambda value: value in range(2, 10)),
        (max_pixels, lambda count: isinstance(count, int) and count > 0),
    ],
)
@settings(max_examples=300)
@given(text=TEXTS.filter(lambda text: text != "--"))  # which argparse keeps for itself
def test_any_text_is_parsed_or_cleanly_refused(parse, is_sound, text):
    try:
        assert is_sound(parse(text))
    except BadValue as refusal:
        assert str(refusal).startswith("must be")
        assert "\n" not in str(refusal)


@given(SIDES, SIDES)
def test_sizes_read_back(width, height):
    assert parse_size(f"{width}x{height}") == (width, height)
    assert parse_open_size(f"{width}X") == (width, None)
    assert parse_open_size(f"×{height}") == (None, height)


@given(st.floats(1e-6, 1e6), st.floats(1e-6, 1e6))
def test_scales_read_back(x, y):
    assert parse_scale(f"{x}x{y}") == (x, y)
    assert parse_scale(str(x)) == (x, x)


def test_fractions_and_units():
    assert parse_scale("1/3x50%") == (1 / 3, 0.5)
    assert parse_scale("2x") == (2, 2)
    assert max_pixels("800MP") == max_pixels("0.8gp") == max_pixels("8e8") == 800_000_000


@pytest.mark.parametrize("text", ["", "x", "0x5", "5x0", "-1x5", "5", "1x2x3", "1.5x2", "nanx1"])
def test_bad_sizes(text):
    for parse in (parse_size, parse_open_size):
        with pytest.raises(BadValue, match="WxH"):
            parse(text)


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "inf", "1/0", "x2", "1x2x3", "1e7"])
def test_bad_scales(text):
    with pytest.raises(BadValue):
        parse_scale(text)


def test_bicubic_comes_with_a_note_on_its_other_meanings(capsys):
    assert read_filter("Bicubic:blur=2") == read_filter("catmull-rom:blur=2")
    (note,) = capsys.readouterr().err.splitlines()
    assert "mpv" in note
    assert "OpenCV" in note
