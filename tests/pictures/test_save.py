import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cv2
import numpy as np
import pytest
import tifffile
from PIL import Image, JpegImagePlugin

from tests.pictures.files import encoded, error, exif, flat, noise, refusal
from zoomlab.core.errors import UsageError
from zoomlab.core.output import Exists, Overwrite
from zoomlab.pictures.formats.table import WRITTEN
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.raster import Raster
from zoomlab.pictures.save import Quality, check_format, save_numbered, save_picture, save_rasters

# Pillow cannot judge files of floats, which have tests of their own.
EXTENSIONS = [known.extensions[0] for known in WRITTEN if "float32" not in known.types]
DEPTHS = {np.uint8: 255, np.uint16: 65535, np.float32: 1}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


def by_opencv(path):
    pixels = np.atleast_3d(cv2.imread(str(path), cv2.IMREAD_UNCHANGED))
    return pixels[..., [2, 1, 0, 3][: pixels.shape[2]]] if pixels.shape[2] > 2 else pixels


@pytest.mark.parametrize(
    ("name", "channels", "dtypes"),
    [
        ("a.png", (1, 3, 4), (np.uint8, np.uint16)),
        ("a.pnm", (1, 3), (np.uint8, np.uint16)),
        ("a.BMP", (1, 3), (np.uint8,)),
        ("a.webp", (3, 4), (np.uint8,)),
        ("a.tif", (1, 3), DEPTHS),
    ],
)
def test_opencv_reads_back_the_same_values(tmp_path, name, channels, dtypes):
    for count in channels:
        for dtype in dtypes:
            pixels = noise(count, dtype)[::-1, ::2]
            assert save_picture(pixels, tmp_path / name, overwrite=Overwrite.ALWAYS) == []
            assert by_opencv(tmp_path / name).dtype == dtype
            assert np.array_equal(by_opencv(tmp_path / name), pixels)


@pytest.mark.parametrize("dtype", DEPTHS)
@pytest.mark.parametrize("channels", [2, 4])
def test_tiff_keeps_straight_alpha(tmp_path, channels, dtype):
    save_picture(noise(channels, dtype), tmp_path / "a.tif")
    with tifffile.TiffFile(tmp_path / "a.tif") as file:
        assert np.array_equal(file.asarray(), noise(channels, dtype))
        assert file.pages[0].extrasamples == (tifffile.EXTRASAMPLE.UNASSALPHA,)


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.ppm"])
def test_deep_pictures_are_written_across_strips(tmp_path, name):
    pixels = noise(3, np.uint16, 450, 601)
    save_picture(pixels, tmp_path / name)
    assert np.array_equal(by_opencv(tmp_path / name), pixels)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_format_takes_every_kind_of_picture_the_right_way_up(tmp_path, extension):
    path = tmp_path / f"a{extension}"
    for dtype, white in DEPTHS.items():
        for channels in 1, 2, 3, 4:
            pixels = flat([white] * channels, dtype)
            pixels[8:, :, : 1 if channels < 3 else 3] = 0
            before = pixels.copy()
            save_picture(pixels, path, overwrite=Overwrite.ALWAYS)
            # Or Pillow would map the file, and Windows would not let it be replaced.
            with path.open("rb") as file, Image.open(file) as image:
                grey = np.asarray(image) / 257 if image.mode[0] == "I" else image.convert("L")
                assert error(np.asarray(grey)[[0, -1]], [[255], [0]]) <= 2
            assert np.array_equal(pixels, before)


@pytest.mark.parametrize("name", ["a.jpg", "a.bmp", "a.ppm"])
def test_alpha_is_flattened_on_white_with_a_notice(tmp_path, name):
    (notice,) = save_picture(flat([255, 0, 0, 102]), tmp_path / name)
    assert notice.startswith(f"{name}: ")
    assert "flattened on white" in notice
    assert error(by_opencv(tmp_path / name), [255, 153, 153]) <= 1


def test_grey_can_be_flattened_on_a_colour(tmp_path):
    (notice,) = save_rasters([Raster(flat([255, 51]))], tmp_path / "a.bmp", background=(0, 0, 255))
    assert "#0000ff" in notice
    assert error(by_opencv(tmp_path / "a.bmp"), [51, 51, 255]) == 0


def test_dropping_opaque_alpha_needs_no_notice(tmp_path):
    assert save_picture(flat([1, 2, 3, 255]), tmp_path / "a.bmp") == []


def test_gif_keeps_clear_pixels_clear(tmp_path):
    pixels = np.array([[[255, 0, 0, 255], [255, 0, 0, 0]]], np.uint8)
    assert save_picture(pixels, tmp_path / "a.gif") == []
    assert by_opencv(tmp_path / "a.gif")[0, :, 3].tolist() == [255, 0]


@pytest.mark.parametrize(
    ("pixels", "name", "words", "value"),
    [
        (flat([32896], np.uint16), "a.bmp", "16-bit values were rounded to 8", 128),
        (flat([0.2], np.float32), "a.png", "floating-point values were rounded to 16", 13107),
        (flat([255, 0, 0]), "a.pgm", "saved as grey", 76),
    ],
)
def test_each_loss_has_its_notice(tmp_path, pixels, name, words, value):
    (notice,) = save_picture(pixels, tmp_path / name)
    assert words in notice
    assert error(by_opencv(tmp_path / name), value) == 0


def test_jpeg_is_fine_and_not_subsampled_unless_asked(tmp_path):
    save_picture(noise(), tmp_path / "fine.jpg")
    save_rasters([Raster(noise())], tmp_path / "rough.jpg", Quality(30, "4:2:0"))
    with Image.open(tmp_path / "fine.jpg") as fine, Image.open(tmp_path / "rough.jpg") as rough:
        assert [JpegImagePlugin.get_sampling(image) for image in (fine, rough)] == [0, 2]
        assert max(fine.quantization[0]) <= 12 < min(rough.quantization[0])


@pytest.mark.parametrize("name", ["a.jpg", "a.tif", "a.webp"])
def test_a_turned_picture_is_saved_without_the_tag(load, tmp_path, name):
    picture = load(encoded(noise(height=2, width=3), "JPEG", exif=exif(6)), to_srgb=False)
    save_picture(picture.pixels, tmp_path / name)
    with Image.open(tmp_path / name) as image:
        assert image.size == (2, 3)
        assert 274 not in image.getexif()


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_png_carries_text_in_any_script(tmp_path, dtype):
    text = {"plain": "shot 'a b.png'", "wide": "花.png", "broken": "\udcff.png"}
    save_picture(noise(3, dtype), tmp_path / "a.png", text=text)
    with Image.open(tmp_path / "a.png") as image:
        assert image.text.pop("Software").startswith("zoomlab")
        assert image.text == text | {"broken": "\\udcff.png"}


@pytest.mark.parametrize("name", ["a.xyz", "a", "a.heic", ".png"])
def test_an_unknown_extension_is_wrong_usage(name):
    with pytest.raises(UsageError, match=r"end the name in one of \.png, \.jpg"):
        check_format(Path(name))


@pytest.mark.parametrize(
    ("values", "word"), [([101], "quality"), ([-1], "quality"), ([90, "4:1:1"], "subsampling")]
)
def test_bad_options_are_wrong_usage(values, word):
    with pytest.raises(UsageError, match=word):
        Quality(*values)


def test_a_side_too_long_for_the_format_is_refused(tmp_path):
    assert "16,383" in refusal(save_picture, noise(height=1, width=16384), tmp_path / "a.webp")


@pytest.mark.parametrize("hard_links", [True, False])
def test_a_file_is_kept_unless_it_may_be_replaced(tmp_path, monkeypatch, hard_links):
    def refuse(*_):
        raise PermissionError

    if not hard_links:
        monkeypatch.setattr(os, "link", refuse)
    save_picture(flat([1]), tmp_path / "a.png", overwrite=Overwrite.NEVER)
    with pytest.raises(Exists):
        save_picture(flat([2]), tmp_path / "a.png", overwrite=Overwrite.NEVER)
    assert error(by_opencv(tmp_path / "a.png"), 1) == 0
    assert list(tmp_path.iterdir()) == [tmp_path / "a.png"]


@posix
def test_replacing_keeps_the_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.png", tmp_path / "link.png"
    real.touch(0o600)
    link.symlink_to(real)
    save_picture(flat([7]), link)
    assert link.is_symlink()
    assert stat.S_IMODE(real.stat().st_mode) == 0o600
    assert error(by_opencv(real), 7) == 0


def test_numbered_saves_never_collide(tmp_path):
    (tmp_path / "view_002.png").write_text("mine")
    with ThreadPoolExecutor(4) as pool:
        paths = list(pool.map(lambda n: save_numbered(flat([n]), tmp_path, "view"), range(8)))
    assert {path.name for path in paths} == {f"view_00{n}.png" for n in (1, *range(3, 10))}
    assert [load_picture(path).pixels.max() for path in paths] == list(range(8))
    assert (tmp_path / "view_002.png").read_text() == "mine"


@pytest.mark.parametrize(
    ("stem", "safe"),
    [("../a/b", "..-a-b"), ("cubic:b=1\n\x9b", "cubic-b=1--"), ("花" * 100, "花" * 66)],
)
def test_a_numbered_name_suits_every_desktop(tmp_path, stem, safe):
    assert save_numbered(noise(), tmp_path, stem) == tmp_path / f"{safe}_001.png"
