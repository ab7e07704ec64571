"""Presets on what their libraries do not take: any type, option, chain and view."""

import numpy as np
import pytest

from tests.reference import noise
from zoomlab import resize
from zoomlab.filters.options import EDGE
from zoomlab.filters.presets import PRESETS
from zoomlab.filters.text import parse_filter
from zoomlab.plan.axis import Axis, inside, pixels_behind
from zoomlab.plan.resize import filter_plan, resize_plan
from zoomlab.plan.taps import pixels_read

TEXTS = [preset.name for preset in PRESETS]
TEXTS += ["onnx:mode=cubic,antialias=1,coordinates=align_corners,exclude_outside=1"]
TEXTS += ["onnx:mode=linear,coordinates=tf_crop_and_resize,roi_left=0.7,roi_width=0.2"]
TYPES = ["u1", "u1", "u1", "<u2", ">u2", "i2", "i4", "u8", "f2", "f4", "f8", "?"]
SIDES = [1, 2, 3, 5, 16, 41, 300]


@pytest.mark.parametrize("text", TEXTS)
def test_flat_stays_flat_in_any_type_and_shape(text):
    random = np.random.default_rng(6)
    for _ in range(40):
        width, height, *size = (
            int(side) for side in random.choice(SIDES, 4, p=[0.16] * 6 + [0.04])
        )
        flat = np.full((height, width, random.integers(1, 6)), 100, random.choice(TYPES))
        chain = random.choice([text, text, f"{text}+bilinear", f"bilinear+{text}"])
        fit = random.choice(["stretch", "stretch", "cover"])
        made = resize(flat, size, str(chain), fit=str(fit), alpha=False, layout="HWC")
        assert (made.shape, made.dtype) == ((*size[::-1], flat.shape[2]), flat.dtype)
        # On bytes, libvips and pygame themselves darken a little, and ffmpeg lightens grey.
        slack = {"vips": 1.1, "pygame": 4, "ffmpeg": 16}.get(text.split("-")[0], 0)
        slack *= flat.dtype == np.uint8
        assert abs(made.astype(float) - flat.flat[0]).max() < slack + 0.1, (chain, flat.shape, size)


@pytest.mark.parametrize("text", TEXTS)
def test_taps_stay_within_the_pixels_that_gl_is_given(text):
    random, filter = np.random.default_rng(7), parse_filter(text)
    for _ in range(30):
        sides, zooms = random.integers(1, 900, 2).tolist(), 2 ** random.uniform(-4, 3, 2)
        size = tuple(max(1, round(side * zoom)) for side, zoom in zip(sides, zooms, strict=True))
        firsts = random.uniform(0, 1, 2) * size // 1
        views = (Axis.of_view(*a, 9)[0] for a in zip(sides, zooms, firsts - 0.7, strict=True))
        part = (range(int(a), min(int(a) + 9, n)) for a, n in zip(firsts, size, strict=True))
        for plan in filter_plan(filter, *views), resize_plan(filter, sides, size=size).part(*part):
            if 0 in plan.size:
                continue
            for taps, axis in (plan.columns, plan.x), (plan.rows, plan.y):
                edge = plan.stage[EDGE]
                held = pixels_behind(pixels_read(plan.stage, axis), axis.source, edge)
                weighed = (taps.starts[:, None] + np.arange(taps.width))[taps.values != 0]
                assert set(inside(weighed, axis.source, edge).tolist()) <= set(held)
                assert (np.diff(taps.starts) >= 0).all()
                assert np.allclose(taps.values.sum(axis=1), 1)


@pytest.mark.parametrize("text", TEXTS)
def test_a_hole_stays_near(text):
    pixels = noise(60, 200, 1) / 255
    pixels[30, 3] = np.nan
    assert np.isfinite(resize(pixels, (70, 90), text)[:, 35:]).all()


@pytest.mark.parametrize(
    ("text", "like"),
    [
        ("vips-resize:blur=1.5", "lanczos3:blur=1.5"),
        ("ffmpeg-bicubic:edge=wrap", "cubic:c=0.6,edge=wrap"),
        ("imagemagick-resize:antialias=off", "lanczos3:antialias=off,edge=drop"),
    ],
)
def test_an_option_that_the_library_lacks_leaves_our_kernel(text, like):
    assert np.array_equal(
        resize(noise(30, 40), (9, 50), text), resize(noise(30, 40), (9, 50), like)
    )


def test_contrast_acts_once_where_a_library_resizes_twice():
    flat = np.full((30, 40), 150, np.uint8)
    assert (resize(flat, (9, 50), "vips-resize:contrast=2") == 173).all()
