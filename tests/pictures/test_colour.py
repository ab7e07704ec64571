import cv2
import numpy as np
import pytest
from PIL import Image

from tests.pictures.files import encoded, error, flat, noise, png_of, rgba, tiff
from zoomlab.core.colour_space import ColourSpace
from zoomlab.pictures.metadata import Metadata
from zoomlab.pictures.raster import Raster
from zoomlab.pictures.save import save_rasters

ORANGE_IN_P3, ORANGE_IN_SRGB = [200, 100, 50], [215, 93, 31]
# Linear Display P3 to linear sRGB, from the two sets of primaries.
P3_TO_SRGB = np.array(
    [[1.22494, -0.22494, 0], [-0.04206, 1.04206, 0], [-0.01964, -0.07864, 1.09827]]
)


@pytest.fixture
def profile(corpus):
    return lambda name: next((corpus / "colour").glob(f"{name}*.icc")).read_bytes()


@pytest.mark.parametrize("format_name", ["PNG", "JPEG", "TIFF", "WebP", "AVIF"])
def test_display_p3_is_converted_for_the_view_and_kept_for_resizing(load, profile, format_name):
    p3 = profile("DisplayP3")
    data = encoded(flat(ORANGE_IN_P3), format_name, icc_profile=p3, quality=100, lossless=True)
    shown, kept = load(data), load(data, to_srgb=False)
    assert error(shown.pixels, ORANGE_IN_SRGB) <= 2
    assert error(kept.pixels, ORANGE_IN_P3) <= 1
    assert (shown.colour.profile, kept.colour.profile) == (None, p3)


def test_deep_colour_is_converted_at_full_depth_and_alpha_is_left(load, profile):
    stored = noise(4, np.uint16)
    stored[..., :3] = stored[..., :3] // 4 + 24000
    linear = ((stored[..., :3] / 65535 + 0.055) / 1.055) ** 2.4 @ P3_TO_SRGB.T
    picture = load(png_of(stored, profile("DisplayP3")))
    assert error(picture.pixels[..., :3], 65535 * (1.055 * linear ** (1 / 2.4) - 0.055)) < 32
    assert np.array_equal(picture.pixels[..., 3], stored[..., 3])


@pytest.mark.parametrize("name", ["AdobeCompat", "DisplayP3", "ProPhoto"])
def test_deep_conversion_agrees_with_littlecms(load, profile, name):
    stored = noise() // 4 + 96
    by_littlecms = load(png_of(stored, profile(name))).pixels
    assert error(by_littlecms, stored) > 5
    for deep in stored * np.uint16(257), stored / np.float32(255):
        picture = load(tiff(deep, iccprofile=profile(name)))
        assert picture.pixels.dtype == deep.dtype
        assert error(rgba(picture)[..., :3], by_littlecms) <= 2


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize(("name", "channels"), [("sRGB", 3), ("sGrey", 1), ("sGrey", 2)])
def test_srgb_profiles_change_nothing(load, profile, name, channels, dtype):
    picture = load(png_of(noise(channels, dtype), profile(name)))
    assert np.array_equal(picture.pixels, noise(channels, dtype))
    assert picture.notices == ()


@pytest.mark.parametrize(
    "curve",
    [b"curv" + bytes(8), b"curv" + bytes(7) + b"\2\0\0\xff\xff", b"para" + bytes(9) + b"\1\0\0"],
    ids=["identity", "table", "power"],
)
def test_linear_grey_is_encoded(load, profile, curve):
    grey = profile("sGrey")
    start = grey.index(b"para")
    linear = grey[:start] + curve + grey[start + len(curve) :]
    stored = np.array([[[0], [1], [128], [255]]], np.uint8)
    assert load(png_of(stored, linear)).pixels.ravel().tolist() == [0, 13, 188, 255]


@pytest.mark.parametrize("format_name", ["JPEG", "TIFF"])
@pytest.mark.parametrize("to_srgb", [True, False])
def test_cmyk_goes_through_its_profile_and_drops_it(load, profile, format_name, to_srgb):
    cyan = Image.new("CMYK", (8, 8), (255, 0, 0, 0))
    picture = load(encoded(cyan, format_name, icc_profile=profile("CGATS")), to_srgb=to_srgb)
    assert error(picture.pixels, [0, 174, 239]) <= 3
    assert (picture.colour.profile, picture.notices) == (None, ())


def test_cmyk_with_a_damaged_profile_is_still_shown(load):
    picture = load(encoded(Image.new("CMYK", (8, 8), (255, 0, 0, 0)), "TIFF", icc_profile=b"junk"))
    assert error(picture.pixels, [0, 255, 255]) == 0
    assert "was ignored" in picture.notices[0]


def test_a_palette_goes_through_its_profile(load, profile):
    paletted = Image.fromarray(flat(ORANGE_IN_P3)).quantize(2)
    data = encoded(paletted, "PNG", icc_profile=profile("DisplayP3"))
    assert error(load(data).pixels, ORANGE_IN_SRGB) <= 1


def test_lab_is_converted(load):
    # Half of the lightness scale is level 119 in sRGB.
    assert error(load(tiff(flat([128, 0, 0]), photometric="cielab")).pixels, 119) <= 2


@pytest.mark.parametrize("to_srgb", [True, False])
def test_an_unusable_profile_is_ignored_with_a_notice(load, profile, to_srgb):
    for unusable in b"nonsense", profile("DisplayP3")[:200], profile("CGATS"), profile("sGrey"):
        picture = load(png_of(noise(), unusable), to_srgb=to_srgb)
        assert np.array_equal(picture.pixels, noise())
        assert picture.colour.profile is None
        assert "was ignored" in picture.notices[0]


def save_with(pixels, path, profile):
    return save_rasters([Raster(pixels, metadata=Metadata(ColourSpace(profile=profile)))], path)


@pytest.mark.parametrize("name", ["a.png", "a.jpg", "a.tif", "a.webp", "a.avif"])
@pytest.mark.parametrize(("dtype", "scale"), [(np.uint8, 1), (np.uint16, 257)])
def test_a_saved_file_keeps_values_and_profile(tmp_path, profile, name, dtype, scale):
    save_with(flat(ORANGE_IN_P3, dtype) * scale, tmp_path / name, profile("DisplayP3"))
    with Image.open(tmp_path / name) as image:
        assert image.info["icc_profile"] == profile("DisplayP3")
        assert error(image, ORANGE_IN_P3) <= 2


@pytest.mark.parametrize("name", ["a.bmp", "a.ppm", "a.gif"])
def test_a_format_without_profiles_gets_srgb(tmp_path, profile, name):
    pixels = flat(ORANGE_IN_P3)
    notices = save_with(pixels, tmp_path / name, profile("DisplayP3"))
    assert error(cv2.imread(str(tmp_path / name))[..., ::-1], ORANGE_IN_SRGB) <= 1
    assert "converted to sRGB" in notices[0]
    assert (pixels == ORANGE_IN_P3).all()


def test_a_grey_profile_is_not_put_on_colour(tmp_path, profile):
    save_with(flat([90]), tmp_path / "a.webp", profile("sGrey"))
    with Image.open(tmp_path / "a.webp") as image:
        assert not image.info.get("icc_profile")
        assert error(image, 90) == 0
