import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from skimage import data

from tests.reference import noise
from zoomlab.analysis.ssimulacra2 import ssimulacra2


def _with_alpha(pixels):
    return np.dstack([pixels, np.where(data.camera()[:300, :451] > 100, 255, 40).astype(np.uint8)])


def _enlarged(pixels):
    image = Image.fromarray(pixels)
    return np.asarray(image.reduce(2).resize(image.size, Image.Resampling.BICUBIC))


PICTURES = {
    "astronaut": data.astronaut,
    "odd": data.chelsea,
    "grey": data.coins,
    "alpha": lambda: _with_alpha(data.chelsea()),
    "five scales": lambda: data.coffee()[100:175, 200:331],
    "least": lambda: data.coffee()[200:208, 300:308],
}
DAMAGE = {
    "enlarged": _enlarged,
    "banded": lambda pixels: pixels & 0xF0,
    "moved": lambda pixels: np.roll(pixels, 1, axis=1),
}
# What the metric's own program, Cloudinary's `ssimulacra2` 2.1, prints for each kind of damage.
RECORDED = {
    "astronaut": [65.09, 59.87, 16.37],
    "odd": [57.29, 61.45, 25.54],
    "grey": [43.18, 58.89, 17.09],
    "alpha": [46.53, 57.7, 8.25],
    "five scales": [71.9, 72.84, 67.11],
    "least": [92.53, 96.55, 95.95],
}


@pytest.mark.parametrize("name", PICTURES)
def test_it_agrees_with_the_reference_program(name):
    pixels = PICTURES[name]()
    ours = [ssimulacra2(*map(np.atleast_3d, (pixels, spoil(pixels)))) for spoil in DAMAGE.values()]
    assert ours == pytest.approx(RECORDED[name], abs=0.15)


def test_near_100_it_agrees_with_the_definition_in_float64():
    """PyPI's `ssimulacra2` 0.3.0 gives this, once it has the reference program's blur and edges.

    That program's own rounding shows here, and it prints 94.48.
    """
    pixels = data.astronaut()
    assert ssimulacra2(pixels, pixels | 1) == pytest.approx(95.2226, abs=0.01)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(8, 150), st.integers(8, 150), st.integers(1, 4))
def test_depth_and_direction_do_not_count(height, width, channels):
    one = noise(height, width, channels)
    other = one // 8 * 8
    score = pytest.approx(ssimulacra2(one, other), abs=0.05)
    assert ssimulacra2(one, one) == 100 != score
    assert ssimulacra2(one * np.uint16(257), other / np.float32(255)) == score
    assert ssimulacra2(one.swapaxes(0, 1), other.swapaxes(0, 1)) == score
