"""`alpha=straight`: colour is filtered as a game filters a texture that was not premultiplied."""

import numpy as np
import pytest

from tests import reference
from tests.frames import view
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.export.targets import export, refusal
from zoomlab.filters.text import parse_filter

SPRITE = np.full((16, 16, 4), (255, 0, 255, 0), np.uint8)
SPRITE[5:11, 5:11] = 0, 200, 0, 255


@pytest.mark.parametrize("name", ["gl-linear", "lanczos3", "ewa-robidoux", "area"])
@pytest.mark.parametrize("size", [(7, 5), (37, 41)])
def test_each_channel_is_filtered_alone(name, size):
    pixels = noise(16, 16, 4)
    alone = np.dstack([reference.resize(pixels[..., [n]], size, name) for n in range(4)])
    assert worst(resize(pixels, size, f"{name}:alpha=straight"), alone) <= 1


@pytest.mark.parametrize(
    ("name", "zoom", "more"),
    [
        ("gl-linear", 3.4, {}),
        ("catmull-rom", 3.4, {"rotate": 20}),
        ("gl-trilinear", 0.25, {"tile": True}),
    ],
)
def test_hidden_magenta_shows_as_a_halo(renderer, name, zoom, more):
    def red(text):
        frame = view(renderer, SPRITE, (64, 64), zoom, (8, 8), text, **more)
        return (frame[..., 0] * (frame[..., 3] / 255)).max()

    assert red(name) == 0
    assert red(f"{name}:alpha=straight") > 30


def test_a_preset_that_does_not_weigh_by_alpha_can():
    reds = [resize(SPRITE, (9, 9), f"opencv-linear{o}")[..., 0] for o in ("", ":alpha=weighted")]
    assert reds[0].any() and not reds[1].any()


def test_an_export_sums_its_texels_as_they_are():
    plain, straight = parse_filter("bilinear"), parse_filter("bilinear:alpha=straight")
    assert "colour.a" in export(plain, "godot") and "colour.a" not in export(straight, "godot")
    assert "straight alpha" in export(straight, "glsl")
    assert "alpha=straight" in refusal(straight, "webgl")
