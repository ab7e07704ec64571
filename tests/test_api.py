import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.reference import noise, worst
from zoomlab import resize


def test_the_import_loads_no_graphics():
    code = "import sys, zoomlab; sys.exit('pygame' in sys.modules or 'OpenGL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("channels", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(
    ("dtype", "peak", "tolerance"),
    [("u1", 255, 1), ("u2", 65535, 2), (">u2", 65535, 2), ("f4", 1, 1e-4), ("f8", 1, 1e-12)],
)
def test_every_type_keeps_its_depth(dtype, peak, tolerance, channels):
    pixels = (np.random.default_rng(0).uniform(0.3, 1, (6, 7, channels)) * peak).astype(dtype)
    result = resize(pixels, (15, 4), "lanczos3:light=linear")
    assert result.dtype == pixels.dtype
    assert worst(result, reference.resize(pixels, (15, 4), "lanczos3:light=linear")) <= tolerance


def test_floats_are_not_clipped():
    result = resize(np.array([[0, 0, 0, 1, 1, 1]], np.float32), scale=(4, 1))
    assert result.shape == (1, 24)
    assert result.min() < -0.05 and result.max() > 1.05


@pytest.mark.parametrize("name", ["bilinear", "nearest"])
def test_nan_spreads_no_further_than_the_kernel(name):
    depth = np.ones((40, 40), np.float32)
    depth[20, 20] = np.nan
    holes = np.argwhere(np.isnan(resize(depth, scale=2, filter=name)))
    assert (holes.min(), holes.max()) == {"bilinear": (39, 42), "nearest": (40, 41)}[name]


def test_views_and_read_only_arrays_are_left_alone():
    whole = noise(20, 30, 4).astype(np.float32) / 255
    before = whole.copy()
    whole.flags.writeable = False
    for part in (whole, whole[::-2, 3::3], np.asfortranarray(whole), whole[..., ::-1]):
        for text in ("mitchell", "mitchell:light=linear", "ewa-robidoux", "nearest:contrast=2"):
            assert (resize(part, (9, 33), text) == resize(part.copy(), (9, 33), text)).all()
    assert (whole == before).all()


def test_alpha_can_be_an_ordinary_channel():
    pixels = noise(5, 5, 4)
    planes = [resize(pixels[..., channel], (9, 9)) for channel in range(4)]
    assert worst(resize(pixels, (9, 9), alpha=False), np.dstack(planes)) <= 1
    assert worst(resize(pixels, (9, 9)), np.dstack(planes)) > 20


def test_a_scale_rounds_half_up_and_leaves_a_pixel():
    assert resize(noise(5, 5), scale=0.5).shape == (3, 3, 3)
    assert resize(noise(5, 5), scale=(3, 0.001)).shape == (1, 15, 3)


@pytest.mark.parametrize(
    "mode", ["L", "LA", "RGB", "RGBA", "CMYK", "HSV", "I", "F", "I;16", "I;16B"]
)
def test_pillow_modes_are_kept(mode):
    image = Image.fromarray(noise(6, 7, 4)).convert("I" if ";" in mode else "RGBA").convert(mode)
    result = resize(image, (11, 4), "bilinear")
    assert (result.mode, result.size) == (mode, (11, 4))
    pixels = np.asarray(image).astype(np.float64) / 255
    expected = resize(pixels, (11, 4), "bilinear", alpha=mode.endswith("A")) * 255
    assert worst(np.asarray(result), expected) <= 0.501


def test_palettes_and_bits_are_expanded():
    palette = Image.new("P", (2, 1))
    palette.putpalette([255, 0, 0, 0, 0, 255])
    palette.putpixel((1, 0), 1)
    assert resize(palette, (4, 1), "bilinear").getpixel((1, 0)) == (191, 0, 64)
    palette.info["transparency"] = 0
    assert resize(palette, (4, 1), "bilinear").getpixel((1, 0)) == (0, 0, 255, 64)
    bits = Image.fromarray(np.array([[False, True]]))
    assert np.asarray(resize(bits, (4, 1), "bilinear")).tolist() == [[0, 64, 191, 255]]


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({}, ValueError),
        ({"size": (2, 2), "scale": 2}, ValueError),
        ({"size": (0, 2)}, ValueError),
        ({"size": (2, 2, 2)}, ValueError),
        ({"size": (2.5, 2)}, TypeError),
        ({"size": 2}, TypeError),
        ({"size": "22"}, TypeError),
        ({"scale": float("nan")}, ValueError),
        ({"scale": -1}, ValueError),
        ({"scale": 1e300}, ValueError),
        ({"scale": "2"}, TypeError),
        ({"scale": 2, "filter": "nope"}, ValueError),
        ({"scale": 2, "filter": "missing.glsl"}, ValueError),
        ({"scale": 2, "filter": 3}, TypeError),
        ({"scale": 2, "picture": [[1]]}, TypeError),
        ({"scale": 2, "picture": np.zeros((2, 2), np.complex64)}, TypeError),
        ({"scale": 2, "picture": np.zeros(4, np.uint8)}, ValueError),
        ({"scale": 2, "picture": np.zeros((0, 4), np.uint8)}, ValueError),
        ({"scale": 2, "picture": Image.new("RGB", (0, 0))}, ValueError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error):
        resize(**{"picture": noise(3, 3), **arguments})
