"""The inspector's weights, applied to its pixels, give the pixel on screen."""

import numpy as np
import pytest

from tests.frames import capture, pane_of, state_of
from tests.reference import NAMES, noise
from zoomlab.analysis.explain import explain
from zoomlab.core.geometry import Rect

# Antiringing is no weighted sum.
LINEAR = [name + ":antiring=0" * name.endswith("sharpest") for name in NAMES]
OTHERS = ["opencv-cubic", "torch-nearest", "lanczos3:edge=wrap,sharpen=1", "ewa-lanczos:edge=drop"]

# None of these rings, so that clipping between their stages changes nothing.
CHAINS = [
    "nearest:times=auto+bilinear",
    "bspline:times=3+bell:edge=mirror",
    "gaussian+area+bilinear:edge=wrap",
    "jinc:lobes=1,edge=wrap+jinc:lobes=1,window=hann",
]


@pytest.mark.parametrize("text", [*LINEAR, *OTHERS, *CHAINS])
@pytest.mark.parametrize(("zoom", "target"), [(3.3, None), (0.41, None), (4, (9, 7))])
def test_weights_times_pixels(gl, text, zoom, target):
    pixels = noise(17, 23)
    state = state_of(pixels, [text], zoom, target=target)
    screen = capture(gl, state, (80, 60))
    pane = pane_of(state, Rect(0, 0, 80, 60))
    left, top, width, height = map(int, pane.on_picture)
    for x, y in ((left, top), (left + width // 2, top + 3), (left + width - 1, top + height - 1)):
        found = explain(pixels, pane.filtered.plan, x - left, y - top)
        total = np.tensordot(found.weights, found.pixels, 2).clip(0, 255)
        assert total == pytest.approx(screen[y, x, :3], abs=1.6 if text == "gl-linear" else 0.6)
        assert found.weights.shape == (len(found.rows), len(found.columns))


def test_the_marks_lie_on_the_pixels_that_count():
    pixels = noise(17, 23)
    state = state_of(pixels, ["bilinear"], 10, (5, 5))
    pane = pane_of(state, Rect(7, 0, 100, 100))
    found = explain(pixels, pane.filtered.plan, 37, 52)
    assert (found.columns, found.rows) == (range(3, 5), range(4, 6))
    assert found.weights == pytest.approx(np.outer([0.25, 0.75], [0.75, 0.25]))
    assert pane.on_screen(found.columns, found.rows) == (37, 40, 20, 20)


def test_what_is_not_a_weighted_sum_is_named():
    state = state_of(noise(8, 8, 4), ["lanczos3:light=linear,antiring=1"], 4)
    plan = pane_of(state, Rect(0, 0, 1, 1)).filtered.plan
    steps = explain(noise(8, 8, 4), plan, 0, 0).steps
    assert steps == ("in linear light", "weighed by alpha", "antiringed")
