"""Chains and windowed kernels mean the same in every command, and in the real window."""

import json

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.app.test_window import expect_pane
from tests.cli.running import saved, zoomlab
from tests.desktop import managed_desktop, need
from tests.reference import noise, worst
from zoomlab.filters.text import filter_title, parse_filter

PIXELS = noise(30, 40)
TEXTS = [
    "nearest:times=auto+bilinear",
    "lanczos3:times=2+mitchell",
    "sinc:radius=4,window=kaiser,beta=3",
    "ewa-lanczos4-sharpest+ewa-ginseng",
]


@pytest.fixture
def picture(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return saved(PIXELS, tmp_path / "in.png")


def written(*words):
    assert zoomlab(*words, "-o", "out.png").status == 0
    with Image.open("out.png") as image:
        return np.asarray(image)[..., :3]


@pytest.mark.parametrize("text", TEXTS)
def test_resize_shot_and_a_target_give_the_reference(picture, text):
    expected, given = reference.resize(PIXELS, (92, 69), text), (picture, "-k", text)
    resized = written("resize", *given, "--size", "92x69")
    assert worst(resized, expected) <= 1
    for renderer in ("gl", "cpu"):
        shot = "shot", *given, "--renderer", renderer
        assert worst(written(*shot, "--size", "92x69"), expected) <= 1
        squares = written(*shot, "--target", "92x69", "--size", "184x138")
        assert np.array_equal(squares, resized.repeat(2, axis=0).repeat(2, axis=1))


@pytest.mark.parametrize("text", TEXTS)
def test_rank_scores_the_reference(picture, text):
    small = reference.resize(PIXELS, (20, 15), "bell+box")
    error = (reference.resize(small, (40, 30), text) - PIXELS.astype(float))[2:-2, 2:-2]
    psnr = -10 * np.log10(np.mean((error @ [65.481, 128.553, 24.966] / 255**2) ** 2))
    result = zoomlab("rank", picture, "-k", text, "--reduce", "bell+box", "--json")
    assert json.loads(result.out)[0]["psnr"] == pytest.approx(psnr, abs=0.002)


@pytest.mark.real_window
def test_a_chain_is_built_and_edited_by_keys_in_the_real_window(picture):
    need("Xvfb", "openbox", "xdotool", "xwininfo")
    options = "--size", "800x600", "--zoom", 21.3, "--center", "20.01,15.01", "-k", "nearest"

    with managed_desktop("1024x768") as desktop, desktop.viewer(picture, *options):

        def expect(text, keys, typed=None):
            desktop.do("key", *keys.split())
            if typed:
                desktop.do("type", typed)
                desktop.do("key", "Return")
            desktop.expect_title(f" - {filter_title(parse_filter(text))} - ")
            expect_pane(desktop, PIXELS, 21.3, (20.01, 15.01), text, tool="tuning")

        expect("nearest+bilinear", "t shift+k", "bilinear")
        expect("nearest+bilinear:blur=1.05", "shift+Right")
        expect("nearest:times=3+bilinear:blur=1.05", "shift+Up " * 3 + "shift+Right")
        expect("lanczos3:times=3+bilinear:blur=1.05", "ctrl+shift+k", "lanczos3")
        expect("bilinear:blur=1.05", "Delete")
