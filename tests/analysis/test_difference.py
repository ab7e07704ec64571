import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

from tests.reference import noise
from zoomlab.analysis.difference import difference, heat_colours


def test_figures_and_gain():
    one, other = noise(9, 9, 4, seed=1) // 8, noise(9, 9, 4, seed=2) // 8
    one[..., 3] = other[..., 3] = 255
    found = difference(one, other, 16, has_alpha=False)
    error = abs(one.astype(int) - other)[..., :3]
    assert found.greatest == error.max()
    assert found.psnr == pytest.approx(peak_signal_noise_ratio(one[..., :3], other[..., :3]))
    assert np.array_equal(found.pixels[..., :3], heat_colours(error.max(axis=2) / 16))


def test_colour_that_cannot_be_seen_does_not_count():
    one, other = np.array([[[9, 9, 9, 0]]], np.uint8), np.array([[[200, 0, 0, 0]]], np.uint8)
    assert difference(one, other, 1, has_alpha=True).psnr == np.inf
