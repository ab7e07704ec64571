"""Faults of widely copied shaders and of other viewers, each with its right result."""

import numpy as np
import pytest

from tests.frames import view
from tests.reference import CLASSIC, NAMES, noise, worst
from zoomlab.filters.kernels import Radial
from zoomlab.filters.registry import KERNELS

SEPARABLE = [name for name in NAMES if not isinstance(KERNELS[name], Radial)]


def whole(renderer, pixels, size, text):
    """The picture stretched to fill a frame."""
    pixels = np.atleast_3d(np.asarray(pixels, np.uint8))
    zoom = size[0] / pixels.shape[1], size[1] / pixels.shape[0]
    return view(renderer, pixels, size, zoom, None, text)


def test_bilinear_equals_the_texture_unit_when_magnified(renderer):
    frames = (whole(renderer, noise(9, 11), (55, 45), text) for text in ("bilinear", "gl-linear"))
    assert worst(*frames) <= 2


@pytest.mark.parametrize("text", CLASSIC)
def test_switching_kernels_moves_nothing(renderer, text):
    pixels = np.zeros((9, 9))
    pixels[4, 4] = 255
    spot = whole(renderer, pixels, (72, 72), text)[..., 0].astype(float)
    for axis in (0, 1):
        assert spot.sum(axis) @ (np.arange(72) + 0.5) / spot.sum() == pytest.approx(36, abs=0.05)


def test_bell_has_no_hole_where_its_pieces_meet(renderer):
    row = whole(renderer, [[0, 0, 0, 255, 0, 0, 0]], (21, 1), "bell")[0, :, 0]
    # At a distance of 2/3 the weight is 0.5, beside 0.6875, 0.125 and 0.03125.
    assert row[8] == row[12] == round(255 * 0.5 / 1.34375)


def test_bspline_ends_at_its_radius(renderer):
    row = whole(renderer, [[0] * 4 + [255] + [0] * 4], (27, 1), "bspline")[0, :, 0]
    assert not row[:8].any()
    assert row[13] == 170


def test_bilinear_corners_and_ramp(renderer):
    middle = whole(renderer, [[0, 100], [200, 40]], (4, 4), "bilinear")[1:3, 1:3, 0]
    assert middle.tolist() == [[59, 76], [126, 79]]
    assert whole(renderer, [[0, 255]], (4, 1), "bilinear")[0, :, 0].tolist() == [0, 64, 191, 255]


@pytest.mark.parametrize("text", SEPARABLE)
def test_stripes_have_no_seams(renderer, text):
    stripes = np.tile([0, 255], (20, 10))
    for side in (30, 60):
        frame = whole(renderer, stripes, (side, side), text)
        assert (frame == frame[:1]).all()


@pytest.mark.parametrize("text", NAMES)
def test_flat_stays_flat(renderer, text):
    for side in (5, 15):
        assert (whole(renderer, np.full((5, 5), 128), (side, side), text)[..., :3] == 128).all()
    assert (whole(renderer, np.full((3, 3), 255), (4, 4), text) == 255).all()


@pytest.mark.parametrize("text", CLASSIC)
def test_transparency_has_no_fringe(renderer, text):
    frame = whole(renderer, [[[255] * 4] * 2 + [[0] * 4] * 2], (16, 4), text)
    assert (frame[frame[..., 3] > 0][:, :3] == 255).all()
    assert frame[0, 0, 3] == 255
    assert frame[0, -1, 3] == 0


def test_rows_need_not_be_aligned_and_are_not_flipped(renderer):
    pixels = np.arange(18, dtype=np.uint8).reshape(2, 3, 3)
    for text in ("nearest", "catmull-rom"):
        assert np.array_equal(whole(renderer, pixels, (3, 2), text)[..., :3], pixels)


def test_one_to_one_is_exact_for_odd_sizes(renderer):
    pixels = noise(5, 7)
    frame = view(renderer, pixels, (12, 10), 1, None, "catmull-rom")
    assert np.array_equal(frame[frame[..., 3] == 255][:, :3], pixels.reshape(-1, 3))


def test_a_fitted_picture_keeps_its_aspect(renderer):
    alpha = view(renderer, noise(10, 40), (80, 60), None, None, "bell")[..., 3]
    assert (alpha[20:40] == 255).all()
    assert alpha.sum() == 255 * 80 * 20


@pytest.mark.parametrize("text", ["bilinear", "catmull-rom", "lanczos3", "area", "ewa-lanczos"])
def test_a_halved_checkerboard_is_grey(renderer, text):
    board = np.indices((40, 40)).sum(axis=0) % 2 * 255
    for options, grey in (("", 128), (":light=linear", 188)):
        frame = whole(renderer, board, (20, 20), text + options)
        assert abs(frame[5:-5, 5:-5, :3].astype(int) - grey).max() <= 1


@pytest.mark.parametrize("text", ["catmull-rom", "lanczos4", "ewa-lanczos"])
def test_antiringing_ends_the_overshoot(renderer, text):
    step = [[60] * 6 + [200] * 6] * 3
    assert whole(renderer, step, (60, 15), text)[..., 0].max() > 203
    calm = whole(renderer, step, (60, 15), f"{text}:antiring=1")[..., 0]
    assert (calm.min(), calm.max()) == (60, 200)
