import struct
import sys

import numpy as np
import pytest
from PIL import Image

from tests.benchmarks import loading
from tests.pictures.files import encoded, noise, npy, png, png_of, refusal, tiff


def with_size(data, old, new):
    assert old in data
    return data.replace(old, new)


def huge_tiff(dtype):
    data = tiff(noise(3, dtype), byteorder="<")
    for tag, old, new in (256, 13, 30000), (257, 11, 20000):
        data = with_size(data, *(struct.pack("<HHII", tag, 4, 1, side) for side in (old, new)))
    return data


# None of these holds the pixels that it declares, so only its header can have been read.
HUGE = {
    "png": png((30000, 20000), 8, 2, []),
    "ppm": b"P6 30000 20000 255\n",
    "jpeg": with_size(
        encoded(noise(), "JPEG"), struct.pack(">HH", 11, 13), struct.pack(">HH", 20000, 30000)
    ),
    "bmp": with_size(
        encoded(noise(), "BMP"), struct.pack("<II", 13, 11), struct.pack("<II", 30000, 20000)
    ),
    "gif": with_size(
        encoded(noise(), "GIF"), struct.pack("<HH", 13, 11), struct.pack("<HH", 30000, 20000)
    ),
    "tiff": huge_tiff(np.uint8),
    "deep tiff": huge_tiff(np.uint16),
}


@pytest.mark.parametrize("kind", HUGE)
def test_past_400_megapixels_the_header_is_enough_to_refuse(load, kind):
    message = refusal(load, HUGE[kind])
    assert "30000×20000 is over the limit of 400,000,000 pixels" in message
    assert "--max-pixels" in message


def test_a_huge_animation_is_refused_before_pillow_prepares_its_canvas(load, monkeypatch):
    monkeypatch.delattr(Image, "open")
    assert "over the limit" in refusal(load, HUGE["gif"])


@pytest.mark.parametrize(
    "data", [png((300_000_000, 1), 1, 0, []), b"P5 1 300000000 255\n"], ids=["wide", "tall"]
)
def test_a_side_has_a_limit_of_its_own(load, data):
    assert "over the limit of 16,777,216 pixels a side" in refusal(load, data)


def test_many_bands_count_toward_the_limit(load):
    data = npy(noise(8))
    assert load(data, max_pixels=2 * 143).size == (13, 11)
    assert "in 8 bands" in refusal(load, data, max_pixels=2 * 143 - 1)


def test_the_limit_can_be_changed(load):
    assert load(png_of(noise()), max_pixels=143).size == (13, 11)
    assert "limit of 142 pixels" in refusal(load, png_of(noise()), max_pixels=142)


@pytest.mark.parametrize("size", [(16385, 1), (1, 16385), (300_000, 2)])
def test_long_thin_pictures_are_exact(load, size):
    pixels = noise(width=size[0], height=size[1])
    assert np.array_equal(load(png_of(pixels)).pixels, pixels)


@pytest.mark.filterwarnings("error")
def test_a_panorama_past_the_limits_of_pillow_loads_quietly(load):
    rows = [bytes(3750)] * 5999 + [bytes(3749) + b"\1"]
    picture = load(png((30000, 6000), 1, 0, rows))
    assert picture.size == (30000, 6000)
    assert picture.pixels[-1, -2:, 0].tolist() == [0, 255]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("name", ["turned.jpg", "rgba.png", "rgb.ppm"])
def test_peak_memory_is_within_three_times_the_picture(tmp_path, name):
    loading.WITH_TARGET[name](np.zeros((3000, 4000, 3), np.uint8), tmp_path / name)
    assert 0.5 < loading.measure(tmp_path / name)["memory"] <= loading.MEMORY_TARGET
