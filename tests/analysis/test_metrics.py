from math import inf

import numpy as np
import pytest
from skimage.color import rgb2ycbcr
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

from tests.reference import noise
from zoomlab import resize
from zoomlab.analysis.scores import luma, psnr, ssim


@pytest.mark.parametrize("shape", [(11, 11), (58, 59), (12, 200), (131, 107)])
@pytest.mark.parametrize("damage", ["bspline", "nearest:contrast=0.5"])
def test_scores_agree_with_scikit_image(shape, damage):
    sharp = noise(*shape)
    a, b = luma(sharp), luma(resize(sharp, filter=damage, scale=1))
    expected = structural_similarity(
        a, b, data_range=255, gaussian_weights=True, sigma=1.5, use_sample_covariance=False
    )
    assert ssim(a, b) == pytest.approx(expected, abs=1e-9)
    assert psnr(a, b) == pytest.approx(peak_signal_noise_ratio(a, b, data_range=255))


def test_luma_agrees_with_scikit_image():
    assert luma(noise(9, 7)) == pytest.approx(rgb2ycbcr(noise(9, 7))[..., 0])
    grey = noise(9, 7, 1)
    assert luma(grey) == pytest.approx(luma(grey.repeat(3, axis=2)))


def test_psnr_at_both_ends():
    black = np.zeros((2, 2), np.uint8)
    assert psnr(black, black) == inf
    assert psnr(black, black + 255) == 0


def test_ssim_needs_a_whole_window():
    with pytest.raises(ValueError, match="11×11"):
        ssim(np.zeros((10, 30)), np.zeros((10, 30)))
