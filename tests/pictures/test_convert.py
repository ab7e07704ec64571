import numpy as np
import pytest

from tests.pictures.files import error, flat, noise
from zoomlab.pictures.convert import flattened, image_of, pixels_of, to_8bit


def test_every_sixteen_bit_level_rounds_to_the_nearest():
    levels = np.arange(65536).reshape(256, 256, 1)
    assert np.array_equal(to_8bit(levels.astype(np.uint16)), (2 * levels + 257) // 514)


def test_floats_are_clipped_and_nan_is_black():
    values = np.array([-1, 0.2, 2, np.nan, np.inf], np.float32).reshape(1, 5, 1)
    assert to_8bit(values).ravel().tolist() == [0, 51, 255, 0, 255]


@pytest.mark.parametrize(
    ("channels", "dtype", "mode"),
    [
        (1, np.uint8, "L"),
        (2, np.uint8, "LA"),
        (3, np.uint8, "RGB"),
        (4, np.uint8, "RGBA"),
        (1, np.uint16, "I;16"),
        (1, np.float32, "F"),
    ],
)
def test_arrays_survive_a_trip_through_pillow(channels, dtype, mode):
    image = image_of(noise(channels, dtype))
    assert image.mode == mode
    assert np.array_equal(pixels_of(image), noise(channels, dtype))


def test_flattening_keeps_the_depth():
    pixels = flattened(flat([65535, 0, 0, 13107], np.uint16), (0, 0, 255))
    assert error(pixels, [13107, 0, 52428]) == 0


def test_flattening_leaves_a_picture_without_alpha():
    assert np.array_equal(flattened(noise(), (255, 255, 255)), noise())
