import cv2
import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.reference import noise
from zoomlab import resize
from zoomlab.analysis.identify import identify, winners
from zoomlab.filters.registry import KERNELS
from zoomlab.filters.text import filter_text


@pytest.fixture(scope="module")
def photo(corpus):
    return np.asarray(Image.open(corpus / "photos/daisies.jpg").crop((800, 500, 1003, 651)))


def named(original, copy):
    matches = identify(np.atleast_3d(original), np.atleast_3d(copy))
    return [filter_text(match.filter) for match in winners(matches)]


def by_library(name, pixels, size):
    library, mode = name.upper().split("-")
    if library == "PILLOW":
        return np.asarray(Image.fromarray(pixels).resize(size, Image.Resampling[mode]))
    return cv2.resize(pixels, size, interpolation=getattr(cv2, f"INTER_{mode}"))


@pytest.mark.parametrize("size", [(87, 64), (333, 240)])
@pytest.mark.parametrize("name", [name for name in KERNELS if name.startswith(("pil", "opencv"))])
def test_what_pillow_and_opencv_made(photo, name, size):
    found = named(photo, by_library(name, photo, size))
    assert name in found
    assert len(found) <= 8


@pytest.mark.parametrize(
    ("mode", "scale"),
    [
        ("cubic", (0.37, 0.37)),
        ("area", (1 / 3, 1 / 3)),
        ("nearest", (0.613, 1.7)),
        ("linear", (0.731234, 0.731234)),
    ],
)
def test_opencvs_scale_rule(photo, mode, scale):
    flag = getattr(cv2, f"INTER_{mode.upper()}")
    copy = cv2.resize(photo, None, fx=scale[0], fy=scale[1], interpolation=flag)
    found = {match.filter.last.kernel.name: match.scale for match in winners(identify(photo, copy))}
    assert found[f"opencv-{mode}"] == pytest.approx(scale, abs=1e-4)


def test_pytorchs_scale_rule(photo):
    copy = resize(photo, scale=0.45, filter="torch-bicubic-aa")
    (match,) = winners(identify(photo, copy))
    assert (match.filter.last.kernel.name, match.scale) == ("torch-bicubic-aa", (0.45, 0.45))


@pytest.mark.parametrize(
    ("text", "size"),
    [
        ("spline36", (17, 13)),
        ("mitchell:light=linear", (17, 13)),
        ("lanczos3:light=sigmoid,align=corners", (50, 41)),
        ("bell:edge=wrap,antialias=off,align=origin", (17, 13)),
        ("ewa-robidoux:light=linear", (50, 41)),
    ],
)
def test_kernels_and_their_options(text, size):
    assert named(noise(24, 31), reference.resize(noise(24, 31), size, text)) == [text]


def test_detail_is_found_in_an_empty_picture():
    page = np.full((400, 600, 3), 255, np.uint8)
    page[250:280, 90:130] = noise(30, 40)
    assert "opencv-lanczos4" in named(page, by_library("opencv-lanczos4", page, (410, 270)))


def test_the_whole_picture_has_the_last_word(photo):
    copy = resize(photo, (333, 240))
    copy[120, 5] ^= 8
    matches = identify(photo, copy)
    assert not winners(matches)
    assert (filter_text(matches[0].filter), matches[0].max_error) == ("catmull-rom", 8)


@pytest.mark.parametrize("name", ["pillow-bicubic", "opencv-cubic"])
def test_transparent_pictures(photo, name):
    original = np.dstack([photo, photo[::-1, :, 0]])
    assert name in named(original, by_library(name, original, (87, 64)))


def test_the_copy_may_be_stored_in_another_way():
    grey = noise(24, 31, 1)
    copy = reference.resize(grey, (17, 13), "gaussian")
    rgba = np.dstack([copy, copy, copy, np.full_like(copy, 255)])
    assert named(grey, rgba) == named(grey * np.uint16(257), copy) == ["gaussian"]


def test_everything_ties_on_one_flat_pixel():
    flat = np.full((9, 1, 3), 77, np.uint8)
    assert set(named(flat[:1], flat)) == {name for name in KERNELS if not KERNELS[name].own}


def test_pillows_thumbnail_is_named_with_its_first_step():
    original = noise(300, 400)
    thumbnail = Image.fromarray(original)
    thumbnail.thumbnail((44, 44))
    (match,) = winners(identify(original, np.asarray(thumbnail)))
    assert (match.filter.last.kernel.name, match.reducing_gap) == ("pillow-bicubic", 2)
