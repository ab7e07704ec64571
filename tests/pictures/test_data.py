"""Through `resize`: every sample type, any bands, palettes, NaN and HDR."""

import io
import sys

import cv2
import numpy as np
import OpenEXR
import pytest
import tifffile
from PIL import Image

from tests.cli.running import zoomlab
from tests.pictures.files import (
    encoded,
    error,
    exr,
    flat,
    noise,
    npy,
    png,
    png_of,
    radiance,
    refusal,
    row,
    tiff,
)

TYPES = [f"{kind}{size}" for kind in "uif" for size in (1, 2, 4, 8) if (kind, size) != ("f", 1)]
COLOURS = noise(3, height=256, width=1).tobytes()
LABELS = png((4, 1), 8, 3, [[0, 1, 2, 255]], PLTE=COLOURS)


def any_values(dtype, bands):
    """Of every bit pattern."""
    data = np.random.default_rng(0).bytes(19 * 21 * bands * np.dtype(dtype).itemsize)
    return np.frombuffer(data, dtype).reshape(19, 21, bands)


def banded(samples, **options):
    extras = ["unspecified"] * (samples.shape[2] - 1)
    return tiff(samples, photometric="minisblack", extrasamples=extras, **options)


def same(one, other):
    return one.dtype == other.dtype and np.array_equal(np.atleast_3d(one), other, equal_nan=True)


def channels_of(path):
    return {name: c.pixels for name, c in OpenEXR.File(str(path), True).channels().items()}


@pytest.fixture
def no_extras(monkeypatch):
    for module in "tifffile", "imagecodecs", "OpenEXR":
        monkeypatch.setitem(sys.modules, module, None)


@pytest.mark.parametrize("extension", ["png", "gif", "tif", "bmp", "tga"])
@pytest.mark.parametrize("name", ["nearest", "opencv-nearest"])
def test_a_mask_keeps_its_indices_and_its_palette(resized, extension, name):
    path, notices = resized(LABELS, extension, f"--size 8x1 -k {name}")
    with Image.open(path) as image:
        assert (image.mode, bytes(image.getpalette()), notices) == ("P", COLOURS, "")
        assert np.asarray(image).tolist() == [[0, 0, 1, 1, 2, 2, 255, 255]]


def test_a_palette_keeps_its_alpha_and_indices_beyond_its_end(resized):
    data = png((3, 1), 8, 3, [[0, 1, 200]], PLTE=bytes(range(6)), tRNS=bytes([0, 128]))
    with Image.open(resized(data, "png").path) as image:
        assert np.asarray(image).tolist() == [[0, 1, 200]]
        assert np.asarray(image.convert("RGBA"))[0, :, 3].tolist() == [0, 128, 255]
    assert "cannot hold this palette" in resized(data, "tif").notices


def test_a_palette_is_never_lost_in_silence(resized):
    assert "a nearest filter would keep it" in resized(LABELS, "png", "--scale 2").notices
    assert "palette" in resized(LABELS, "webp").notices
    path, notices = resized(LABELS, "npy")
    assert np.load(path).tolist() == [[0, 1, 2, 255]]
    assert "without their palette" in notices


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize(
    ("bands", "layout"),
    [
        (1, {}),
        (2, {"byteorder": ">", "compression": "lzw"}),
        (4, {"tile": (16, 16), "compression": "zlib", "predictor": True}),
        (8, {"planarconfig": "separate", "rowsperstrip": 5, "compression": "zstd"}),
    ],
)
def test_every_type_and_band_of_a_tiff_is_kept_with_no_extra(
    resized, monkeypatch, dtype, bands, layout
):
    if dtype in ("u8", "i8"):  # tifffile writes these with no predictor.
        layout = layout | {"predictor": False}
    samples = any_values(dtype, bands)
    data = banded(samples, **layout)
    with monkeypatch.context() as patch:
        if (sys.platform, layout.get("compression")) != ("win32", "zstd"):  # Pillow lacks it there.
            patch.setitem(sys.modules, "tifffile", None)
        path, notices = resized(data, "tif", "--scale 2x1 -k nearest")
    assert same(tifffile.imread(path), samples.repeat(2, axis=1))
    assert notices == ""


def sparse_tiff():
    tiles = iter([np.full((16, 16), 7, np.int16), None])
    tifffile.imwrite(file := io.BytesIO(), tiles, shape=(16, 32), dtype="i2", tile=(16, 16))
    return file.getvalue(), np.repeat(row([7, 0], "i2"), 16, axis=1).repeat(16, axis=0)


def compressed(dtype, bands, compression, **options):
    samples = (noise(bands, height=16, width=16) // 2).astype(dtype)
    return banded(samples, compression=compression, **options), samples


RARE_TIFFS = {
    "lerc floats": lambda: compressed("f4", 1, "lerc"),
    "lerc bytes": lambda: compressed("u1", 1, "lerc"),
    "png bands": lambda: compressed("u2", 2, "png"),
    "planar jpeg 2000": lambda: compressed("u2", 5, "jpeg2000", planarconfig="separate"),
    "sparse": sparse_tiff,
}


@pytest.mark.parametrize("kind", RARE_TIFFS)
def test_a_rare_tiff_is_right_with_the_extra_and_refused_without(resized, load, request, kind):
    data, samples = RARE_TIFFS[kind]()
    assert same(tifffile.imread(resized(data, "tif").path), samples)
    request.getfixturevalue("no_extras")
    assert "science extra" in refusal(load, data)


def test_complex_samples_are_refused(load):
    assert "not real numbers" in refusal(load, tiff(row([1j], "c8")))


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4"])
def test_a_fourth_band_weighs_no_other(resized, dtype):
    samples = np.array([[[100, 40, 8, 0], [200, 80, 16, 100]]], dtype)
    data = tiff(samples, extrasamples=["unspecified"])
    path, notices = resized(data, "tif", "--size 1x1 -k area")
    with tifffile.TiffFile(path) as file:
        assert (file.asarray().tolist(), notices) == ([[[150, 60, 12, 50]]], "")
        assert (file.pages[0].photometric, file.pages[0].extrasamples) == (2, (0,))
    assert "1 of 4 bands were left out" in resized(data, "png").notices


@pytest.mark.parametrize("dtype", [*TYPES, "?", ">i4", ">f8"])
@pytest.mark.parametrize("bands", [1, 3, 7])
def test_npy_keeps_every_type(resized, dtype, bands):
    samples = noise(bands) > 127 if dtype == "?" else any_values(dtype, bands)
    path, notices = resized(npy(np.asfortranarray(samples.squeeze())), "npy")
    assert same(np.load(path), samples.astype(samples.dtype.newbyteorder("=")))
    assert notices == ""


def test_npy_says_what_it_guesses_of_the_bands(resized):
    flow = np.array([[[4, -2], [8, 0]]], np.float32)
    path, notices = resized(npy(flow), "npy", "--size 1x1 -k area")
    assert (np.load(path).tolist(), notices) == ([[[6, -1]]], "")
    assert "taken for alpha" in resized(npy(noise(4)), "npy").notices


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.zeros((3, 9, 9)), "CHW or HWC"),
        (np.zeros((2, 2, 2, 2)), "H×W×C"),
        (np.zeros((0, 2)), "no pixels"),
        (np.array([[None]]), "object"),
        (np.zeros((2, 2), "c8"), "complex"),
    ],
)
def test_an_array_that_is_no_picture_is_refused(load, array, words):
    assert words in refusal(load, npy(array))


def test_nan_stays_and_reaches_no_further_than_the_kernel(resized):
    depth = np.ones((9, 9, 1), np.float32)
    depth[4, 4] = np.nan
    path, notices = resized(tiff(depth), "tif", "--scale 2 -k bilinear")
    holes = np.argwhere(np.isnan(tifffile.imread(path)))
    assert (len(holes), holes.min(), holes.max(), notices) == (16, 7, 10, "")
    path, _ = resized(tiff(depth), "tif", "--scale 2 -k bilinear:nodata=nan")
    assert error(tifffile.imread(path), 1) < 1e-6
    assert "NaN and infinite values (1)" in resized(tiff(depth), "png").notices


def test_a_number_can_stand_for_no_data(resized):
    data = tiff(row([-9999, 30, -9999, -9999], "i2"), extratags=[(42113, "s", 0, "-9999")])
    path, notices = resized(data, "tif", "--size 2x1 -k area:nodata=-9999 --clip")
    with tifffile.TiffFile(path) as file:
        assert (file.asarray().tolist(), file.pages[0].nodata, notices) == (
            [[30, -9999]],
            -9999,
            "",
        )


def test_the_files_own_mark_for_no_data_is_not_stretched(load):
    data = tiff(row([-9999, 30, 40], "i2"), extratags=[(42113, "s", 0, "-9999")])
    assert (load(data).stretch, load(data).pixels.ravel().tolist()) == ((30, 40), [0, 0, 1])


@pytest.mark.parametrize("kernel", ["lanczos3", "ewa-lanczos", "pillow-bicubic", "gl-linear"])
@pytest.mark.parametrize(
    ("dtype", "hole", "tag"),
    [
        ("i2", -9999, "-9999"),
        ("u1", 0, "0"),
        ("f4", -9999, "-9999"),
        ("f4", np.nan, "nan"),
        ("f4", np.finfo("f4").min, "-3.4028234663852886e+38"),
        ("f4", np.finfo("f4").min, "-3.40282e+38"),
    ],
)
def test_a_marked_hole_stays_a_hole_in_flat_ground(resized, dtype, hole, tag, kernel):
    ground = np.full((16, 16, 1), 100, dtype)
    ground[4:12, 4:12] = hole
    data = tiff(ground, extratags=[(42113, "s", 0, tag)])
    path, notices = resized(data, "tif", f"--scale 0.5 -k {kernel}")
    with tifffile.TiffFile(path) as file:
        heights = file.asarray()
        is_hole = np.isnan(heights) | (heights == hole)
        assert np.allclose(heights[~is_hole], 100)
        # Its rim may become ground, where enough of the kernel's weight lies on ground.
        assert is_hole[3:5, 3:5].all()
        assert is_hole.sum() == is_hole[2:6, 2:6].sum()
        assert np.array_equal(float(file.pages[0].tags[42113].value), hole, equal_nan=True)
    assert notices == ""


def test_an_upscaler_never_takes_a_hole_for_a_value(tmp_path):
    data = tiff(row([-9999, 30, 40], "i2"), extratags=[(42113, "s", 0, "-9999")])
    (source := tmp_path / "a.tif").write_bytes(data)
    result = zoomlab("resize", source, "--scale", 2, "-k", "xbr", "-o", tmp_path / "b.tif")
    assert result.refused(1, "missing data", "-9999")


def test_data_in_a_format_for_pictures_keeps_its_numbers_or_is_stretched(resized):
    path, notices = resized(tiff(row([0, 7, 300], "i4")), "png")
    assert cv2.imread(path, cv2.IMREAD_UNCHANGED).tolist() == [[0, 7, 300]]
    assert "int32 values were saved as uint16" in notices
    path, notices = resized(tiff(row([-9000, -5600, 8000], "i2")), "png")
    assert cv2.imread(path, cv2.IMREAD_UNCHANGED).tolist() == [[0, 13107, 65535]]
    assert "-9000 is black and 8000 is white" in notices


def test_no_alpha_keeps_the_colour_under_alpha_0(resized):
    data = png_of(np.array([[[200, 100, 50, 0], [100, 0, 50, 100]]], np.uint8))
    shrink = "--size 1x1 -k area"
    assert Image.open(resized(data, "png", shrink).path).getpixel((0, 0)) == (100, 0, 50, 50)
    path, notices = resized(data, "png", f"{shrink} --no-alpha")
    assert (Image.open(path).getpixel((0, 0)), notices) == ((150, 50, 50, 50), "")
    path, notices = resized(data, "bmp", f"{shrink} --no-alpha")
    assert Image.open(path).getpixel((0, 0)) == (150, 50, 50)
    assert "1 of 4 bands" in notices


@pytest.mark.parametrize("dtype", ["f4", "i2"])
def test_new_negative_values_are_counted_or_clipped(resized, dtype):
    spike, words = row([0, 0, 1000, 0, 0], dtype), "--scale 4x1 -k lanczos3"
    path, notices = resized(tiff(spike), "tif", words)
    rung = tifffile.imread(path)
    assert rung.min() < -100
    assert f" {(rung < 0).sum()} values are below 0" in notices
    path, notices = resized(tiff(spike), "tif", f"{words} --clip")
    assert (tifffile.imread(path).tolist(), notices) == (rung.clip(0, 1000).tolist(), "")
    assert resized(tiff(spike - 1), "tif", words).notices == ""


def test_each_band_is_clipped_to_its_own_range_and_nan_stays(resized):
    step = np.array([[[1, 70]] * 9 + [[2, 90]] * 4], np.float32)
    step[0, 0, 0] = np.nan
    result = tifffile.imread(resized(banded(step), "tif", "--scale 4x1 --clip").path)[0]
    assert np.isnan(result[0, 0])
    assert [np.nanmin(result, 0).tolist(), np.nanmax(result, 0).tolist()] == [[1, 70], [2, 90]]


def test_a_normal_map_is_filtered_as_vectors(resized):
    data = png_of(np.array([[[218, 128, 218], [37, 128, 218]]], np.uint8))
    path, _ = resized(data, "png", "--size 1x1 -k catmull-rom:light=normal")
    assert error(Image.open(path), [128, 128, 255]) <= 1


@pytest.mark.parametrize("width", [5, 300])
def test_radiance_agrees_with_opencv_both_ways(resized, no_extras, width):
    light = np.exp2(noise(3, np.float32, 7, width) * 30 - 15)
    light[2:4, 1:] = 0.5  # For runs.
    data = radiance(light)
    theirs = cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)[..., ::-1]
    assert same(np.load(resized(data, "npy").path), theirs)
    path, notices = resized(data, "hdr")
    assert same(cv2.imread(path, cv2.IMREAD_UNCHANGED)[..., ::-1], theirs)
    assert notices == ""
    path, notices = resized(npy(light), "hdr")
    written = cv2.imread(path, cv2.IMREAD_UNCHANGED)[..., ::-1]
    assert error((written - light) / light.max(axis=2, keepdims=True), 0) <= 1 / 255
    assert "rounded" in notices


@pytest.mark.parametrize(
    ("order", "upright"),
    [
        ("-Y 2 +X 3", [[1, 2, 3], [4, 5, 6]]),
        ("+Y 2 +X 3", [[4, 5, 6], [1, 2, 3]]),
        ("-Y 2 -X 3", [[3, 2, 1], [6, 5, 4]]),
        ("+Y 2 -X 3", [[6, 5, 4], [3, 2, 1]]),
        ("+X 2 -Y 3", [[1, 4], [2, 5], [3, 6]]),
        ("+X 2 +Y 3", [[3, 6], [2, 5], [1, 4]]),
        ("-X 2 -Y 3", [[4, 1], [5, 2], [6, 3]]),
        ("-X 2 +Y 3", [[6, 3], [5, 2], [4, 1]]),
    ],
)
def test_radiance_in_any_order_of_rows(load, order, upright):
    pixels = bytes(byte for value in range(1, 7) for byte in (value, 128, 128, 136))
    picture = load(f"#?RADIANCE\n\n{order}\n".encode() + pixels)
    assert picture.stored.samples[..., 0].tolist() == upright


@pytest.mark.parametrize("text", ["area", "area:light=linear"])
def test_light_is_averaged_as_it_is_and_encoded_for_png(resized, text):
    data = radiance([[[0, 0, 0], [0.5, 0.5, 8]]])
    path, notices = resized(data, "exr", f"--size 1x1 -k {text}")
    assert (channels_of(path), notices) == ({"R": 0.25, "G": 0.25, "B": 4}, "")
    path, notices = resized(data, "bmp", f"--size 1x1 -k {text}")
    assert Image.open(path).getpixel((0, 0)) == (137, 137, 255)
    assert "converted to sRGB" in notices
    assert "clipped" in notices


def test_srgb_becomes_light_in_an_hdr_file(resized):
    path, notices = resized(png_of(flat([137, 255, 0, 51])), "exr")
    values = {name: plane[0, 0] for name, plane in channels_of(path).items()}
    assert values == pytest.approx({"R": 0.05, "G": 0.2, "B": 0, "A": 0.2}, abs=1e-4)
    assert "linear light" in notices
    assert "multiplied by alpha" in notices


@pytest.mark.parametrize("dtype", ["f2", "f4", "u4"])
@pytest.mark.parametrize("names", ["RGB", "RGBA", "Y", "Z", ["R", "G", "B", "A", "Z", "normal.X"]])
def test_exr_keeps_its_channels_and_their_type(resized, dtype, names):
    planes = dict(zip(names, any_values(dtype, len(names)).transpose(2, 0, 1), strict=True))
    path, notices = resized(exr(planes), "exr")
    result = channels_of(path)
    assert (result.keys(), notices) == (planes.keys(), "")
    assert all(same(result[name], planes[name][..., None]) for name in names)


def test_exr_alpha_is_premultiplied(resized, load):
    planes = dict.fromkeys("RGB", np.array([[0.125, 3]], "f4")) | {"A": np.array([[0.5, 0]], "f4")}
    picture = load(exr(planes))
    assert picture.is_hdr
    assert error(picture.pixels[0, 0] * 255, [137, 137, 137, 127.5]) < 0.1
    result = channels_of(resized(exr(planes), "exr", "--size 1x1 -k area").path)
    assert (result["R"], result["A"]) == (1.5625, 0.25)


def test_the_names_of_exr_channels_are_given_where_they_are_lost(resized):
    path, notices = resized(exr({name: np.full((1, 1), ord(name), "f4") for name in "ZGR"}), "tif")
    assert tifffile.imread(path).ravel().tolist() == [*b"RGZ"]
    assert "names of the bands: R G Z" in notices


def test_exr_says_which_attributes_it_leaves(resized):
    assert "owner" in resized(exr({"Y": np.ones((2, 2), "f2")}, owner="A. Painter"), "exr").notices


def test_exr_without_its_extra_names_the_extra(load, request, tmp_path):
    data = exr({"Y": np.ones((2, 2), "f2")})
    request.getfixturevalue("no_extras")
    message = refusal(load, data)
    assert "science extra" in message
    assert "damaged" not in message
    result = zoomlab("resize", "sample:sprite", "--scale", 1, "-o", tmp_path / "a.exr")
    assert result.refused(1, "science extra")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"P5 1 1 1023\n\1\1", "0 to 1023 are scaled"),
        (png((2, 1), 4, 0, [[0x57]]), "0 to 15 are scaled"),
        (b"P1 1 1 1", "0 to 1 are scaled"),
        (radiance([[[1, 2, 3]]]), "does not record that the values are linear"),
        (tiff(row([5], "u2"), photometric="miniswhite"), "inverted"),
        (tiff(flat([5, 5, 5, 9]), extrasamples=["assocalpha"]), "divided by alpha"),
        (encoded(Image.new("LAB", (2, 2)), "TIFF"), "Lab colours become sRGB"),
    ],
    ids=["pgm", "4-bit png", "pbm", "radiance", "white is zero", "premultiplied", "lab"],
)
def test_values_that_change_or_lose_their_meaning_get_a_notice(resized, data, words):
    assert words in resized(data, "tif").notices
