"""`box`, `short_side` and `enlarge` of `zoomlab.resize`."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import zoomlab
from tests.reference import noise, worst
from zoomlab import resize


@st.composite
def boxes(draw):
    """A source's size, a box in it, and a result's size."""
    source = draw(st.tuples(st.integers(2, 70), st.integers(2, 70)))
    parts = draw(st.sampled_from([1, 2, 10, 997]))
    (left, right), (top, bottom) = (
        sorted(draw(st.sets(st.integers(0, side * parts), min_size=2, max_size=2)))
        for side in source
    )
    box = tuple(corner / parts for corner in (left, top, right, bottom))
    own = tuple(max(1, round(side / parts)) for side in (right - left, bottom - top))
    sizes = st.tuples(st.integers(1, 70), st.integers(1, 70))
    return source, box, draw(sizes | st.sampled_from([own, source]))


@settings(max_examples=300)
@given(
    boxes(),
    st.sampled_from(["L", "RGB", "RGBA", "LA", "I;16"]),
    st.sampled_from(["nearest", "box", "bilinear", "hamming", "bicubic", "lanczos"]),
)
def test_a_box_through_pillows_presets_equals_pillows_own(case, mode, name):
    (width, height), box, size = case
    image = Image.frombytes(mode, (width, height), noise(height, width, 4).tobytes())
    theirs = image.resize(size, Image.Resampling[name.upper()], box)
    assert np.array_equal(resize(image, size, f"pillow-{name}", box=box), theirs)


@given(boxes())
def test_a_box_through_our_own_kernel_is_where_pillow_has_it(case):
    (width, height), box, size = case
    pixels = noise(height, width, 1)[..., 0].astype(np.float32)
    theirs = Image.fromarray(pixels).resize(size, Image.Resampling.BICUBIC, box)
    assert worst(resize(pixels, size, "catmull-rom:edge=drop", box=box), np.asarray(theirs)) < 0.02


def test_every_kind_of_filter_shows_the_same_part_of_its_whole_result():
    pixels = noise(24, 32)
    kinds = ["ewa-lanczos", "area", "gl-trilinear", "nearest+bilinear", "xbr", "zoomnet"]
    # The presets that follow a library's integer arithmetic do so only without a box.
    for text in kinds + [row.name for row in zoomlab.filters() if "nearest" in row.name]:
        part = resize(pixels, scale=2, filter=text, box=(5, 3, 21, 19))
        assert worst(part, resize(pixels, scale=2, filter=text)[6:38, 10:42]) <= 1, text


@pytest.mark.parametrize("text", ["nearest", "opencv-nearest", "torch-nearest-exact"])
def test_nearest_in_a_whole_box_equals_a_crop(text):
    labels = np.arange(700 * 3).reshape(3, 700)
    for length in 7, 333, 1021:
        cropped = resize(labels[1:, 11:690], (length, 2), text)
        assert np.array_equal(resize(labels, (length, 2), text, box=(11, 1, 690, 3)), cropped)


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        ((640, 427), {"short_side": 256}, (383, 256)),  # 383.7 is rounded down.
        ((375, 500), {"short_side": 224}, (224, 298)),
        ((9, 9), {"short_side": 4}, (4, 4)),
        ((90, 90), {"short_side": 10, "box": (0.5, 0, 80.5, 30)}, (26, 10)),
        ((40, 30), {"short_side": 60, "enlarge": False}, (40, 30)),
        ((40, 30), {"short_side": 15, "enlarge": False}, (20, 15)),
        ((40, 30), {"scale": (2, 0.5), "enlarge": False}, (40, 15)),
        ((40, 30), {"size": (80, 20), "enlarge": False}, (40, 20)),
        ((40, 30), {"size": (80, 80), "fit": "contain", "enlarge": False}, (40, 30)),
        ((40, 30), {"size": (35, 35), "fit": "cover", "enlarge": False}, (35, 30)),
        ((40, 30), {"size": (80, 80), "fit": "pad", "enlarge": False}, (80, 80)),
        ((40, 30), {"size": (80, 80), "box": (0.1, 0, 10.1, 9.5), "enlarge": False}, (10, 9)),
        ((40, 30), {"size": (8, 8), "box": (0, 0, 40, 10), "fit": "contain"}, (8, 2)),
    ],
)
def test_sizes(source, options, expected):
    assert resize(Image.new("L", source), **options).size == expected


def test_a_picture_that_is_not_enlarged_keeps_its_pixels():
    pixels = noise(30, 40)
    assert np.array_equal(resize(pixels, (50, 50), fit="contain", enlarge=False), pixels)
    assert np.array_equal(resize(pixels, (50, 50), fit="pad", enlarge=False)[10:40, 5:45], pixels)


@pytest.mark.parametrize(
    "box", [(0, 0, 9, 5), (-1, 0, 4, 4), (3, 0, 3, 4), (4, 4, 0, 0), (0, 0, np.nan, 4), (0, 0, 4)]
)
def test_a_bad_box_is_refused(box):
    with pytest.raises(ValueError, match="box"):
        resize(noise(8, 8), short_side=4, box=box)
