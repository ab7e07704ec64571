"""The CPU resizer against the float64 reference, exact values and properties."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests import reference, reference_warp
from tests.reference import CHAINS, NAMES, WINDOWED, WITH_OPTIONS, noise, worst
from zoomlab import resize
from zoomlab.filters import functions
from zoomlab.filters.catalogue import JINC_ZEROS
from zoomlab.filters.options import CHROMA, options_but
from zoomlab.filters.registry import KERNELS, builtin
from zoomlab.filters.text import parse_filter
from zoomlab.plan.axis import Axis
from zoomlab.plan.plan import Plan

SIZES = [(29, 23), (5, 4), (31, 3), (13, 11), (1, 1)]
INTERPOLATING = [
    *("nearest", "gl-linear", "bilinear", "catmull-rom", "hermite", "cubic", "hamming", "area"),
    *("box", "lanczos2", "lanczos3", "lanczos4", "spline16", "spline36", "spline64"),
]
WIDENED = [name for name in NAMES if name not in ("nearest", "gl-linear", "bicubic-fast")]
sides = st.integers(1, 40)


def test_the_reference_knows_every_kernel():
    assert {*NAMES, *reference_warp.SAMPLERS} == {
        name for name, kernel in KERNELS.items() if not kernel.library
    }


def test_every_value_of_every_option_is_tried():
    tried = [dict(parse_filter(text).last.changes) for text in WITH_OPTIONS]
    # Only video has subsampled chroma, and tests/pictures/test_planes.py tries that option.
    for option in options_but(CHROMA):
        values = {changes[option.name] for changes in tried if option.name in changes}
        assert values, option.name
        assert values >= set(getattr(option, "values", ())) - {option.default}


@pytest.mark.parametrize("text", NAMES + WITH_OPTIONS + WINDOWED + CHAINS)
@pytest.mark.parametrize("channels", [3, 4])
def test_matches_the_reference(text, channels):
    pixels = noise(11, 13, channels)
    for size in SIZES:
        assert worst(resize(pixels, size, text), reference.resize(pixels, size, text)) <= 1, size


@pytest.mark.parametrize(
    "text",
    ["nearest", "lanczos3:antiring=1", "spline36:edge=wrap", "mitchell+lanczos2:edge=mirror"],
)
@pytest.mark.parametrize("size", [(4500, 150), (700, 9), (3, 200)])
def test_tiles_and_threads_leave_no_seams(text, size):
    pixels = noise(90, 4300, 1)
    assert worst(resize(pixels, size, text), reference.resize(pixels, size, text)) <= 1


def test_a_long_kernel_is_summed_in_chunks():
    pixels = noise(1500, 600)
    assert worst(resize(pixels, (7, 2)), reference.resize(pixels, (7, 2), "catmull-rom")) <= 1
    pixels = pixels[:900, :300]
    expected = reference.resize(pixels, (3, 2), "ewa-robidoux")
    assert worst(resize(pixels, (3, 2), "ewa-robidoux"), expected) <= 1


def test_weights_are_exact_fractions():
    plan = Plan(builtin("catmull-rom").last, Axis.of_resize(8, 16), Axis.of_resize(1, 1))
    assert plan.columns.starts[7] == 2
    weights = [Fraction(weight).limit_denominator(10**9) for weight in plan.columns.values[7]]
    assert weights == [Fraction(n, 128) for n in (-9, 111, 29, -3)]


@pytest.mark.parametrize("text", ["mpv-hamming", "mpv-kaiser", "sinc:radius=1.5,window=box"])
def test_a_pixel_exactly_at_the_radius_of_a_kernel_that_ends_in_a_step_never_counts(text):
    row = noise(1, 39, 1) / 255
    for width in range(1, 80):
        mirrored = resize(row[:, ::-1], (width, 1), text)[:, ::-1]
        assert resize(row, (width, 1), text) == pytest.approx(mirrored, abs=1e-9), width


def test_known_values():
    ramp = np.array([[0, 255]], np.uint8)
    assert resize(ramp, (4, 1), "bilinear").tolist() == [[0, 64, 191, 255]]
    corners = np.array([[0, 100], [200, 40]], np.uint8)
    assert resize(corners, (4, 4), "bilinear")[1:3, 1:3].tolist() == [[59, 76], [126, 79]]
    assert builtin("bell").last.weigh(np.array([2 / 3])) == pytest.approx(0.5)
    assert not builtin("bspline").last.weigh(np.array([2, 2.5, -7.0])).any()


@pytest.mark.parametrize("name", WIDENED)
def test_a_halved_checkerboard_is_grey(name):
    board = (np.indices((48, 48)).sum(0) % 2 * 255).astype(np.uint8)
    for text, grey in ((name, 128), (f"{name}:light=linear", 188)):
        assert np.abs(resize(board, (24, 24), text)[5:-5, 5:-5] - float(grey)).max() <= 1


@pytest.mark.parametrize("name", WIDENED)
def test_antiringing_stops_all_overshoot(name):
    step = np.repeat(np.array([[60] * 8 + [190] * 8], np.uint8), 4, axis=0)
    for picture in (step, step.T):
        result = resize(picture, scale=3.5, filter=f"{name}:antiring=1")
        assert (result.min(), result.max()) == (60, 190)


@given(st.sampled_from(list(KERNELS)), sides, sides, sides, sides, st.integers(0, 255))
def test_flat_stays_flat(name, width, height, new_width, new_height, level):
    flat = np.full((height, width, 3), level, np.uint8)
    assert (resize(flat, (new_width, new_height), name) == level).all()


@given(st.sampled_from(NAMES), sides, sides, sides, sides)
def test_flips_and_transposes_commute(name, width, height, new_width, new_height):
    if name in ("nearest", "box", "mpv-box"):  # they break ties to one side; these sizes have none
        width, height = width | 1, height | 1
        new_width, new_height = 2 * width * (new_width % 3 + 1), 2 * height * (new_height % 3 + 1)
    pixels, size = noise(height, width), (new_width, new_height)
    result = resize(pixels, size, name)
    assert worst(resize(pixels[::-1, ::-1], size, name)[::-1, ::-1], result) <= 1
    assert worst(resize(pixels.swapaxes(0, 1), size[::-1], name).swapaxes(0, 1), result) <= 1


@given(st.sampled_from(INTERPOLATING), sides, sides)
def test_interpolating_kernels_change_nothing_at_one_to_one(name, width, height):
    pixels = noise(height, width)
    assert (resize(pixels, (width, height), name) == pixels).all()


@pytest.mark.parametrize("name", ["catmull-rom", "area", "ewa-robidoux"])
@pytest.mark.parametrize("marker", [np.nan, -9999])
def test_nodata_leaves_samples_out_and_a_large_hole_stays_one(name, marker):
    heights = noise(12, 14, 1).astype(np.float32)
    heights[3:9, 4:11] = heights[0, 0] = heights[10, 2] = marker
    for size in ((33, 29), (6, 5)):
        result, expected = (
            f(heights, size, f"{name}:nodata={marker}") for f in (resize, reference.resize)
        )
        assert result == pytest.approx(expected, abs=0.05, nan_ok=True)
    assert resize(heights, (33, 29), f"{name}:nodata={marker}")[14, 17] == pytest.approx(
        marker, nan_ok=True
    )


def test_sharp_bilinear_blends_only_across_the_seam():
    result = resize(np.array([[0, 240]], np.uint8), (7, 1), "nearest:times=auto+bilinear")
    assert result.tolist() == [[0, 0, 0, 120, 240, 240, 240]]


def test_a_chain_clips_an_integer_picture_between_stages_but_rounds_nothing():
    step = np.array([[0, 0, 0, 255, 255, 255]], np.uint8)
    halos = resize(step.astype(float), (12, 2), "lanczos3")
    assert halos.min() < -20
    for picture, between in ((step, halos.clip(0, 255)), (step.astype(float), halos)):
        expected = resize(between, (5, 1), "box")
        assert resize(picture, (5, 1), "lanczos3+box") == pytest.approx(expected, abs=0.5)
    # Rounded in between, the second pixel would be 0.5, and come out as 1.
    assert (
        resize(np.array([[0, 1]], np.uint8), (1, 1), "bilinear:times=3+nearest:align=origin") == 0
    )


@given(st.sampled_from(CHAINS), sides, sides, sides, sides)
def test_a_chain_equals_its_stages_run_one_after_another(
    text, width, height, new_width, new_height
):
    pixels, size = noise(height, width) / 255, (new_width, new_height)
    assert resize(pixels, size, text) == pytest.approx(
        reference.resize(pixels, size, text), abs=2e-4
    )


def test_jinc_is_the_bessel_function_out_to_its_last_lobe():
    x = np.linspace(0, JINC_ZEROS[-1], 999)
    assert functions.jinc(x) == pytest.approx(reference.jinc(x), abs=1e-12)
    assert pytest.approx(reference.JINC_ZEROS, abs=1e-12) == JINC_ZEROS
