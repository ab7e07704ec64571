import os
import struct
import sys
import threading

import cv2
import numpy as np
import pytest
from PIL import Image

from tests.pictures.files import (
    encoded,
    error,
    exif,
    flat,
    heic,
    noise,
    png,
    png_of,
    refusal,
    rgba,
    tga,
    tiff,
)
from zoomlab.pictures.load import load_picture

RAMP = np.array([0, 256, 32896, 65535], np.uint16).reshape(1, 4, 1)
# How to store an upright picture so that each value of the Exif tag restores it.
STORED = {
    1: lambda pixels: pixels,
    2: np.fliplr,
    3: lambda pixels: np.rot90(pixels, 2),
    4: np.flipud,
    5: lambda pixels: pixels.swapaxes(0, 1),
    6: np.rot90,
    7: lambda pixels: np.rot90(pixels, 2).swapaxes(0, 1),
    8: lambda pixels: np.rot90(pixels, -1),
}
TAGGED = {
    "jpeg": lambda pixels, tag: encoded(pixels, "JPEG", quality=100, subsampling=0, exif=exif(tag)),
    "webp": lambda pixels, tag: encoded(pixels, "WebP", lossless=True, exif=exif(tag)),
    "png": lambda pixels, tag: png_of(pixels, eXIf=exif(tag)[6:]),
    "tiff": lambda pixels, tag: tiff(pixels, extratags=[(274, "H", 1, tag)]),
    "deflated tiff": lambda pixels, tag: tiff(
        pixels, compression="zlib", extratags=[(274, "H", 1, tag)]
    ),
    "deep tiff": lambda pixels, tag: tiff(pixels * np.uint16(257), extratags=[(274, "H", 1, tag)]),
    "avif": lambda pixels, tag: encoded(pixels, "AVIF", quality=100, speed=10, exif=exif(tag)),
}


@pytest.mark.parametrize(
    "data",
    [
        png_of(RAMP),
        tiff(RAMP, byteorder="<"),
        tiff(RAMP, byteorder=">"),
        b"P5 4 1 65535\n" + RAMP.astype(">u2").tobytes(),
        b"P2 4 1 65535\n0 256 32896 65535\n",
    ],
    ids=["png", "little-endian tiff", "big-endian tiff", "pgm", "plain pgm"],
)
def test_sixteen_bit_grey_is_kept_and_shown_scaled(load, data):
    picture = load(data)
    assert picture.pixels.dtype == np.uint16
    assert np.array_equal(picture.pixels, RAMP)
    assert rgba(picture)[0, :, 0].tolist() == [0, 1, 128, 255]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_png_is_exact(load, channels, dtype):
    picture = load(png_of(noise(channels, dtype)))
    assert np.array_equal(picture.pixels, noise(channels, dtype))
    assert (picture.pixels.dtype, picture.notices) == (dtype, ())


@pytest.mark.parametrize("extension", [".png", ".tif", ".ppm"])
def test_deep_colour_from_opencv_is_exact_across_strips(load, extension):
    pixels = noise(3, np.uint16, 450, 601)
    assert np.array_equal(load(cv2.imencode(extension, pixels[..., ::-1])[1]).pixels, pixels)


@pytest.mark.parametrize("dtype", [np.uint16, np.float32])
@pytest.mark.parametrize(
    "layout",
    [
        {"byteorder": ">", "rowsperstrip": 5},
        {"planarconfig": "separate", "rowsperstrip": 5},
        {"tile": (16, 16), "compression": "zlib"},
        {"tile": (16, 16), "planarconfig": "separate"},
        {"bigtiff": True},
        {"bigtiff": True, "byteorder": ">"},
        {"compression": "lzma"},
    ],
    ids=str,
)
def test_deep_tiff_is_exact_in_any_layout(load, layout, dtype):
    for channels in 1, 2, 3, 4:
        pixels = noise(channels, dtype, 19, 37)
        picture = load(tiff(pixels, **layout))
        assert np.array_equal(picture.pixels, pixels)
        assert (picture.pixels.dtype, picture.notices) == (dtype, ())


def test_tiff_predictors_are_undone(load):
    integers, floats = noise(3, np.uint16), noise(3, np.float32)
    data = tiff(integers, byteorder=">", compression="zlib", predictor=True)
    assert np.array_equal(load(data).pixels, integers)
    options = [cv2.IMWRITE_TIFF_COMPRESSION, 8, cv2.IMWRITE_TIFF_PREDICTOR, 3]
    assert np.array_equal(load(cv2.imencode(".tif", floats[..., ::-1], options)[1]).pixels, floats)


@pytest.mark.parametrize("dtype", [np.float16, np.float64])
def test_other_floats_become_float32(load, dtype):
    pixels = load(tiff(noise(3, dtype))).pixels
    assert pixels.dtype == np.float32
    assert error(pixels, noise(3, dtype)) < 1e-7


def test_twelve_bit_tiff_is_stretched_to_sixteen(load):
    # Three bytes that hold the samples 0x555 and 0xfff.
    data = tiff(np.array([[[0x55], [0x5F], [0xFF]]], np.uint8), byteorder="<")
    for tag, kind, old, new in (256, 4, 3, 2), (258, 3, 8, 12):
        data = data.replace(*(struct.pack("<HHII", tag, kind, 1, value) for value in (old, new)))
    assert load(data).pixels.ravel().tolist() == [0x5555, 0xFFFF]


def test_tiff_in_which_zero_is_white(load):
    assert np.array_equal(load(tiff(RAMP, photometric="miniswhite")).pixels, 65535 - RAMP)


@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.uint16, 65535)])
def test_premultiplied_tiff_becomes_straight(load, dtype, white):
    data = tiff(flat([white // 5, white // 15, 0, white // 5], dtype), extrasamples=["assocalpha"])
    assert error(load(data).pixels, [white, white // 3, 0, white // 5]) <= 1


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_a_tiff_that_is_only_a_preview_says_so(load, dtype):
    assert "only the preview" in load(tiff(noise(3, dtype), subfiletype=1)).notices[0]


def test_unusual_netpbm_white_levels_are_stretched(load):
    assert load(b"P5 3 1 15\n\0\5\17").pixels.ravel().tolist() == [0, 85, 255]
    ten_bits = b"P6 1 1 1023\n" + struct.pack(">3H", 0, 341, 1023)
    assert load(ten_bits).pixels.ravel().tolist() == [0, 21845, 65535]


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"P3 1 1 65535\n0 256 65535\n",
        lambda: tiff(noise(4, np.uint16), photometric="separated"),
        lambda: cv2.imencode(".jp2", noise(3, np.uint16, 64, 64))[1],
        lambda: encoded(noise(), "SGI", bpc=2),
    ],
    ids=["plain ppm", "cmyk tiff", "jpeg 2000", "sgi"],
)
def test_depth_is_never_lost_in_silence(load, make):
    assert "-bit samples are read as 8-bit" in load(make()).notices[-1]


@pytest.mark.parametrize(
    ("data", "alpha"),
    [
        (png((2, 1), 8, 3, [[0, 1]], PLTE=bytes(range(6)), tRNS=bytes([0, 128])), [0, 128]),
        (png((2, 1), 8, 3, [[0, 1]], PLTE=bytes(6), tRNS=bytes([0])), [0, 255]),
        (png((2, 1), 1, 0, [[0b01000000]], tRNS=b"\0\1"), [255, 0]),
        (png((2, 1), 1, 0, [[0b01000000]], tRNS=b"\0\0"), [0, 255]),
        (png((2, 1), 2, 0, [[0b01100000]], tRNS=b"\0\2"), [255, 0]),
        (png((2, 1), 4, 0, [[0x57]], tRNS=b"\0\5"), [0, 255]),
        (png((2, 1), 8, 2, [[1, 2, 3, 1, 2, 4]], tRNS=b"\0\1\0\2\0\3"), [0, 255]),
        (png((2, 1), 16, 0, [[1, 2, 1, 3]], tRNS=b"\1\2"), [0, 255]),
        (png((2, 1), 16, 2, [[1] * 11 + [2]], tRNS=bytes([1] * 6)), [0, 255]),
    ],
    ids=["palette", "short", "1 white", "1 black", "2", "4", "rgb", "16 grey", "16 rgb"],
)
def test_palette_alpha_and_colour_keys(load, data, alpha):
    assert rgba(load(data))[0, :, 3].tolist() == alpha


@pytest.mark.parametrize(
    ("alpha_bits", "attribute_type", "first_pixel"),
    [
        (8, 0, [30, 20, 10]),
        (8, 1, [30, 20, 10]),
        (8, 2, [30, 20, 10]),
        (8, 3, [30, 20, 10, 51]),
        (8, 4, [150, 100, 50, 51]),
        (8, None, [30, 20, 10, 51]),
        (0, None, [30, 20, 10, 51]),
    ],
)
def test_the_fourth_tga_channel_is_what_the_file_says(
    load, alpha_bits, attribute_type, first_pixel
):
    picture = load(tga([10, 20, 30, 51, 0, 0, 0, 0], alpha_bits, attribute_type))
    assert picture.pixels[0, 0].tolist() == first_pixel


def test_undeclared_tga_padding_is_not_alpha(load):
    assert load(tga([10, 20, 30, 0] * 2, alpha_bits=0)).pixels.tolist() == [[[30, 20, 10]] * 2]


@pytest.mark.parametrize("kind", TAGGED)
def test_every_orientation_is_turned_once(load, kind):
    upright = np.repeat(np.arange(0, 240, 40, dtype=np.uint8), 3).reshape(3, 2, 3)
    for tag, store in STORED.items():
        picture = load(TAGGED[kind](store(upright), tag))
        assert picture.size == (2, 3)
        assert error(rgba(picture)[..., :3], upright) <= 4
        assert picture.pixels.flags.c_contiguous


def test_a_picture_of_many_blocks_is_turned_exactly(load):
    upright = noise(3, height=300, width=530)
    assert np.array_equal(load(TAGGED["png"](np.rot90(upright), 6)).pixels, upright)


@pytest.mark.parametrize("metadata", [exif(0), exif(9), exif(6)[:17], b"Exif\0\0nonsense"])
def test_a_senseless_orientation_is_ignored(load, metadata):
    assert load(encoded(noise(), "JPEG", exif=metadata)).size == (13, 11)


@pytest.mark.parametrize("format_name", ["GIF", "PNG", "WebP", "AVIF", "TIFF"])
def test_an_animation_gives_its_first_frame_and_a_notice(load, format_name):
    first, second = (Image.fromarray(flat(colour)) for colour in ([200, 40, 40], [40, 40, 200]))
    picture = load(encoded(first, format_name, save_all=True, append_images=[second]))
    assert error(rgba(picture), [200, 40, 40, 255]) <= 3
    assert len(picture.notices) == 1
    assert picture.notices[0].startswith("picture: only the first")


def test_the_preview_in_a_camera_jpeg_is_not_an_animation(load):
    image = Image.fromarray(noise())
    assert load(encoded(image, "MPO", save_all=True, append_images=[image])).notices == ()


@pytest.mark.parametrize("format_name", ["WebP", "AVIF"])
def test_lossy_formats_keep_alpha(load, format_name):
    assert (
        error(load(encoded(flat([200, 100, 50, 128]), format_name)).pixels, [200, 100, 50, 128]) < 4
    )


def test_heic_is_read_upright(load):
    upright = np.vstack([flat([200, 40, 40]), flat([40, 40, 200])])
    picture = load(heic(np.rot90(upright), exif=exif(6)))
    assert picture.size == (16, 32)
    assert error(picture.pixels[[0, -1]], upright[[0, -1]]) <= 4


def test_heic_without_its_extra_names_the_extra(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "pillow_heif", None)
    assert "heic extra" in refusal(load, b"\0\0\0\x18ftypheic\0\0\0\0mif1heic")


@pytest.mark.parametrize(
    "name", ["really a png.jpg", "été.PNG", "花の写真.Tga", "no extension", "-x [1].bmp"]
)
def test_the_content_decides_the_format_under_any_name(tmp_path, name):
    (tmp_path / name).write_bytes(png_of(noise()))
    picture = load_picture(str(tmp_path / name))
    assert np.array_equal(picture.pixels, noise())
    assert picture.name == name


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_can_be_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[png_of(noise())], daemon=True).start()
    assert np.array_equal(load_picture(pipe).pixels, noise())


def test_samples_load_by_name():
    assert load_picture("sample:sprite").name == "sample:sprite"
