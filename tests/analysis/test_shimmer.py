"""The figures for shimmer and sharpness, on signals whose answer is known, and on real filters."""

import numpy as np
import pytest

from tests.frames import described, state_of
from zoomlab.analysis.shimmer import OFFSETS, steadiness
from zoomlab.panels.label import KNOWN_FIGURES
from zoomlab.pictures.samples import sample
from zoomlab.view.motions import DRIFT

# Luma has the studio range.
LUMA = 219 / 255


def wave(cycles, offset, amplitude=100):
    """Sampled at points, so that more than half a cycle a pixel aliases."""
    x = np.arange(212) + offset[0]
    grey = np.broadcast_to(
        (128 + amplitude * np.sin(2 * np.pi * cycles * x))[:, None], (20, 212, 3)
    )
    return np.dstack([grey, np.full((20, 212), 255)])


def test_a_wave_that_the_pixels_can_hold_is_sharp_and_does_not_shimmer():
    shimmer, sharpness = steadiness([[wave(0.25, offset) for offset in OFFSETS]])
    assert shimmer < 0.3
    # Neighbours differ by 2·sin(π/4) times the wave, across; and not at all down.
    assert sharpness == pytest.approx(
        LUMA * 100 / 2**0.5 * 2 * np.sin(np.pi / 4) / 2**0.5, rel=0.01
    )


def test_an_alias_is_all_shimmer_and_no_sharpness():
    shimmer, sharpness = steadiness([[wave(1.25, offset) for offset in OFFSETS]])
    assert shimmer == pytest.approx(LUMA * 100 / 2**0.5, rel=0.01)
    assert sharpness < 0.3


def test_on_a_floor_blur_wins_on_shimmer_and_loses_on_sharpness(renderer):
    texts = ["nearest", "gl-trilinear", "ewa-robidoux", "gl-trilinear:bias=2"]
    settings = {"scene": "grid", "panels": ["shimmer"], "tilt": 70, "tile": True, "motion": DRIFT}
    frame = described(
        renderer, state_of(sample("floor").pixels, texts, 0.7, **settings), (400, 300)
    )[1]
    nearest, trilinear, ewa, blurred = (found for _, found in frame.memos[KNOWN_FIGURES].items())
    assert nearest.shimmer > 3 * trilinear.shimmer > 3 * ewa.shimmer > 3 * blurred.shimmer
    assert blurred.sharpness < trilinear.sharpness / 2
