"""What the viewer gets of data and HDR: pixels to show, a notice, and the true values."""

import numpy as np
import pytest

from tests.pictures.files import (
    animation,
    encoded,
    error,
    flat,
    noise,
    png,
    radiance,
    refusal,
    rgba,
    row,
    tiff,
)
from zoomlab.pictures.display import exposed


@pytest.mark.parametrize(
    ("values", "dtype", "shown"),
    [
        ([-9000, -1, 0, 8000], "i2", [0, 135, 135, 255]),
        ([1, 70000, 16777217, 3000000000], "u4", [0, 0, 1, 255]),
        ([-128, -77, 127], "i1", [0, 51, 255]),
        ([-(2**63), 2**62 + 1, 2**63 - 1], "i8", [0, 191, 255]),
        ([100.5, 120.5, 200.5], "f8", [0, 51, 255]),
    ],
)
def test_data_is_stretched_says_so_and_keeps_its_true_values(load, values, dtype, shown):
    picture = load(tiff(row(values, dtype)))
    assert rgba(picture)[0, :, 0].tolist() == shown
    assert picture.stretch == (values[0], values[-1])
    (notice,) = picture.notices
    assert f"stretched: {values[0]} is black and {values[-1]} is white" in notice
    assert [picture.values_at(x, 0) for x in range(len(values))] == [[("Y", v)] for v in values]


@pytest.mark.parametrize(("value", "shown"), [(0, 0), (7, 255), (-7, 0)])
def test_flat_data_has_a_range_too(load, value, shown):
    assert rgba(load(tiff(row([value] * 2, "i2"))))[0, :, 0].tolist() == [shown] * 2


def test_wild_floats_are_left_out_of_the_range(load):
    picture = load(tiff(row([np.nan, np.inf, -np.inf, -3e38, 2, 3, 7], "f4")))
    assert error(picture.pixels.ravel(), [0, 1, 0, 0, 0, 0.2, 1]) < 1e-7
    assert "(4)" in picture.notices[0]
    assert np.isnan(picture.values_at(0, 0)[0][1])


def test_a_float_picture_with_halos_is_not_stretched(load):
    picture = load(tiff(row([-0.125, 0.5, 1.125], "f4")))
    assert (picture.pixels.ravel().tolist(), picture.stretch) == ([-0.125, 0.5, 1.125], None)


def test_files_that_are_compared_share_one_scale(load):
    picture = load(tiff(row([-13107, 13107], "i2")), to_srgb=False)
    assert error(picture.pixels.ravel(), [-0.2, 0.2]) < 1e-6
    assert "65535 is white" in picture.notices[0]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_fourth_band_is_not_shown_as_alpha_but_can_be_inspected(load, dtype):
    samples = noise(4, dtype)
    picture = load(tiff(samples, extrasamples=["unspecified"]))
    assert np.array_equal(picture.pixels, samples[..., :3])
    assert "of its 4 bands, the first 3" in picture.notices[0]
    assert picture.values_at(5, 2) == list(zip("RGB4", samples[2, 5], strict=True))


def test_the_true_value_of_a_palette_picture_is_its_index(load):
    picture = load(png((2, 1), 8, 3, [[0, 1]], PLTE=bytes(range(6))))
    assert picture.pixels.tolist() == [[[0, 1, 2], [3, 4, 5]]]
    assert picture.values_at(1, 0) == [("index", 1)]


def test_a_plain_picture_is_held_once(load):
    picture = load(encoded(flat([1, 2, 3]), "PNG"))
    assert (picture.stored, picture.is_hdr) == (None, False)
    assert picture.values_at(0, 0) == [("R", 1), ("G", 2), ("B", 3)]


def test_hdr_is_shown_as_light_at_any_exposure(load):
    picture = load(radiance([[[0.25] * 3, [64] * 3]]))
    assert picture.is_hdr
    # 0.25 and 0.5 of white's light are the sRGB levels 137 and 188.
    for stops, levels in (0, [137, 255]), (1, [188, 255]), (-8, [3, 137]):
        seen = exposed(picture, stops)
        assert rgba(seen)[0, :, 0].tolist() == levels
        assert seen.values_at(1, 0) == [("R", 64), ("G", 64), ("B", 64)]


def test_any_picture_takes_an_exposure_and_keeps_its_alpha(load):
    seen = exposed(load(encoded(flat([137, 137, 137, 51]), "PNG")), 1)
    assert error(rgba(seen), [188, 188, 188, 51]) == 0
    assert seen.values_at(0, 0)[0] == ("R", 137)


@pytest.mark.parametrize("format_name", ["GIF", "PNG", "WebP", "TIFF"])
def test_any_frame_can_be_loaded(load, format_name):
    data = animation([flat([level, 0, 9]) for level in (10, 20, 30)], format_name, lossless=True)
    picture = load(data, frame=2)
    assert (rgba(picture)[0, 0, 0], picture.frame_count, picture.notices) == (30, 3, ())
    assert "from 0 to 2" in refusal(load, data, frame=3)
