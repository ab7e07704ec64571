"""The inspector's weights for a turned view must give the pixel that is drawn."""

import numpy as np
import pytest

from tests import reference_warp
from tests.frames import capture, pane_of, state_of
from tests.reference import noise
from zoomlab.analysis.explain import explain_warp
from zoomlab.backends.images import levels_of
from zoomlab.backends.scheduler import Scheduler
from zoomlab.core.geometry import Rect

SIZE, CENTER, TURN = (30, 80), (20.3, 40.6), {"rotate": 25, "tilt": 72}


def explained(cpu, state):
    image = Scheduler(cpu, None, print).with_needs(pane_of(state, Rect(0, 0, *SIZE)).filtered)
    levels = [level.pixels for level in levels_of(image.source)]
    return lambda column, row: explain_warp(levels, image.plan, column, row)


@pytest.mark.parametrize(
    "text", ["nearest", "gl-linear", "area", "lanczos3", "ewa-lanczos", "gl-trilinear", "gl-aniso"]
)
def test_the_weights_give_the_pixel(cpu, text):
    state = state_of(noise(64, 64), [text], 0.9, CENTER, tile=True, **TURN)
    frame, explain, is_exact = capture(cpu, state, SIZE), explained(cpu, state), "gl-" in text
    for row in range(16, 80, 3):
        why = explain(7, row)
        assert why.weights.sum() == pytest.approx(1)
        # A box level is the mean of the pixels under it. The smooth levels of a kernel are not.
        if len(why.levels) < 2 or is_exact:
            made = np.tensordot(why.weights, why.pixels, 2).clip(0, 255)
            assert abs(made - frame[row, 7, :3]).max() < 1.1
    assert bool(explain(7, 16).levels) == (text not in ("nearest", "gl-linear"))


def test_the_footprint_is_the_pixel_under_the_jacobian(cpu):
    explain = explained(cpu, state_of(noise(64, 64), ["bell"], 2, CENTER, tile=True, **TURN))
    for row, column, at, j in list(reference_warp.geometry(SIZE, 2, CENTER, **TURN))[-900::97]:
        at = at % 64
        corners = [
            at + j @ corner for corner in ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))
        ]
        assert np.allclose(explain(column, row).footprint, corners, atol=1e-4)
