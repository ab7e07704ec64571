import cv2
import numpy as np
import pytest

from tests.pictures.files import error, rgba
from zoomlab.core.errors import Failure
from zoomlab.pictures.load import load_picture, load_rasters


@pytest.mark.parametrize(
    ("folder", "count", "may_refuse"),
    [("pngsuite", 161, ()), ("bmpsuite", 23, ("rgb32bf.bmp",)), ("tga", 20, ())],
)
def test_conformance_files_give_their_expected_pixels(corpus, folder, count, may_refuse):
    references = np.load(corpus / folder / "expected.npz")
    assert len(references) == count
    wrong = {}
    for name, expected in references.items():
        try:
            difference = abs(rgba(load_picture(corpus / folder / name)) - expected)
        except Failure as failure:
            if name not in may_refuse or "rare kind" not in str(failure):
                wrong[name] = str(failure)
            continue
        difference[expected[..., 3] == 0, :3] = 0
        if difference.max() > 1:
            wrong[name] = difference.max()
    assert not wrong


@pytest.mark.parametrize(
    ("first", "pattern", "size"),
    [
        ("orientation/Landscape_1.jpg", "orientation/Landscape_{}.jpg", (1800, 1200)),
        ("mixed/g4_orientation_1.tif", "mixed/g4_orientation_{}.tif", (590, 88)),
        ("mixed/hopper.webp", "mixed/hopper_orientation_{}.webp", (128, 128)),
    ],
)
def test_an_orientation_series_looks_alike(corpus, first, pattern, size):
    upright = load_picture(corpus / first).pixels
    for number in range(2, 9):
        picture = load_picture(corpus / pattern.format(number))
        assert picture.size == size
        # The files are compressed apart, and some have their number drawn on them.
        assert cv2.absdiff(picture.pixels, upright).mean() < 5


@pytest.mark.parametrize("stem", ["tiff_16bit_RGB", "tiff_16bit_RGBa"])
def test_deep_tiffs_match_their_targets(corpus, stem):
    picture = load_picture(corpus / "mixed" / f"{stem}.tiff")
    assert picture.pixels.dtype == np.uint16
    ours, target = rgba(picture), rgba(load_picture(corpus / "mixed" / f"{stem}_target.png"))
    assert error(ours[..., 3], target[..., 3]) <= 1
    # The target was divided by alpha at 8 bits, so its faint pixels have only rough colours.
    assert error((ours - target)[..., :3] * (target[..., 3:] / 255), 0) <= 2


@pytest.mark.parametrize(
    "name",
    [
        "16_bit_binary.pgm",
        "16bit.MM.cropped.tif",
        "16bit.cropped.tif",
        "16bit.deflate.tif",
        "tiff_16bit_RGB.tiff",
        "hopper.gif",
        "hopper.iccprofile.tif",
        "hopper.webp",
        "icc_profile.png",
        "transparent.gif",
        "transparent.webp",
    ],
)
def test_mixed_files_agree_with_opencv(corpus, name):
    picture = load_picture(corpus / "mixed" / name)
    theirs = np.atleast_3d(cv2.imread(str(corpus / "mixed" / name), cv2.IMREAD_UNCHANGED))
    channels = picture.pixels.shape[2]
    theirs = theirs[..., [2, 1, 0, 3][:channels]] if channels > 2 else theirs
    visible = theirs[..., -1] > 0 if picture.has_alpha else ...
    assert picture.pixels.dtype == theirs.dtype
    assert np.array_equal(picture.pixels[visible], theirs[visible])
    assert np.array_equal(picture.pixels[..., -1], theirs[..., -1])
    assert picture.notices == ()


@pytest.mark.parametrize("name", ["dispose_bgnd.gif", "iss634.webp"])
def test_animations_say_that_only_one_frame_is_used(corpus, name):
    notices = load_picture(corpus / "mixed" / name).notices
    assert notices == (f"{name}: only the first frame is used",)


@pytest.mark.parametrize(
    ("name", "twin"),
    [
        ("colour/flower_small.cmyk.jpg", "colour/flower_small.rgb.png"),
        ("mixed/tiff_strip_cmyk_jpeg.tif", "mixed/pil_sample_cmyk.jpg"),
    ],
)
def test_cmyk_files_look_like_their_twins(corpus, name, twin):
    picture = load_picture(corpus / name)
    assert abs(rgba(picture) - rgba(load_picture(corpus / twin))).mean() < 2
    assert "approximate" in picture.notices[0]


def test_a_profile_that_swaps_the_primaries_is_obeyed(corpus):
    path = corpus / "colour" / "rgb-to-gbr-test.png"
    shown, stored = load_picture(path).pixels, load_picture(path, to_srgb=False).pixels
    assert error(shown, stored) == 255
    # Its tone curve is a plain power of 2.2, up to 9 levels from that of sRGB.
    assert error(shown, stored[..., [2, 0, 1, 3]]) <= 9


def test_wide_gamut_bars_fall_on_their_srgb_neighbours(corpus):
    path = corpus / "colour" / "P3-sRGB-color-bars.png"
    shown, stored = load_picture(path).pixels, load_picture(path, to_srgb=False).pixels
    for primary in 255 * np.eye(3, dtype=np.uint8):
        in_p3 = (stored == primary).all(axis=2)
        in_srgb = cv2.absdiff(shown, np.full_like(shown, primary)).max(axis=2) <= 8
        assert in_srgb[in_p3].all()
        assert in_p3.any()


def test_animated_pngs_are_composed_by_the_specification(corpus):
    references = np.load(corpus / "apng" / "frames.npz")
    assert len(references) == 35
    for name, frames in references.items():
        path = corpus / "apng" / name
        assert len(list(load_rasters(path))) == len(frames), name
        for index in {0, len(frames) // 2, len(frames) - 1}:
            difference = abs(rgba(load_picture(path, frame=index)) - frames[index])
            difference[frames[index][..., 3] == 0, :3] = 0
            assert difference.max() <= 1, (name, index)
