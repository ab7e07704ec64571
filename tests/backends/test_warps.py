"""Turned, tilted and tiled views on both renderers: against the reference, and outside judges."""

import subprocess
from functools import cache

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests import reference, reference_warp
from tests.desktop import need
from tests.frames import kernel_of, pane_of, state_of, view
from tests.reference import noise, worst
from zoomlab.backends.renderer import runs_on_cpu
from zoomlab.backends.scheduler import Scheduler
from zoomlab.core.geometry import Rect
from zoomlab.core.jobs import finished
from zoomlab.filters.filter import Filter
from zoomlab.filters.registry import KERNELS
from zoomlab.pictures.samples import sample

# Size, zoom, centre and turn, for a 23×17 picture.
VIEWS = {
    "turned": ((15, 11), 1.7, (3.21, 4.13), {"rotate": 31}),
    "tilted": ((13, 15), (0.8, 1.1), (11.37, 8.61), {"rotate": 200, "tilt": 50}),
    "floor": ((11, 15), 0.7, (2.3, 15.2), {"rotate": -17, "tilt": 68, "tile": True}),
    # Not rotated, so that a separable kernel takes two passes.
    "ahead": ((13, 15), (0.8, 1.1), (11.37, 8.61), {"tilt": 55}),
}
WITHOUT_NODATA = [text for text in reference.WITH_OPTIONS if "nodata" not in text]


@cache
def expected_of(text, name, channels):
    size, zoom, center, turn = VIEWS[name]
    return reference_warp.view(noise(17, 23, channels), size, zoom, center, text, **turn)


def error_of(renderer, text, name, channels=3):
    (size, zoom, center, turn), (expected, settled) = VIEWS[name], expected_of(text, name, channels)
    frame = view(renderer, noise(17, 23, channels), size, zoom, center, text, **turn)
    assert (expected[settled, 3] > 0).sum() > 10
    return worst(frame[settled][None], expected[settled][None])


def allowed(text):
    return 2 if text.startswith("gl-linear") else 1


@pytest.mark.parametrize("text", [*reference.NAMES, *WITHOUT_NODATA, *reference.CHAINS])
def test_every_filter_matches_the_reference(renderer, text):
    for name in VIEWS:
        assert error_of(renderer, text, name) <= allowed(text), name


@pytest.mark.parametrize("channels", [1, 2, 4])
@pytest.mark.parametrize(
    "text", ["nearest", "gl-linear", "area", "lanczos3:light=linear", "ewa-robidoux", "box+bell"]
)
def test_grey_and_alpha(renderer, text, channels):
    for name in VIEWS:
        assert error_of(renderer, text, name, channels) <= allowed(text), name


@settings(max_examples=25)
@given(
    st.sampled_from(["catmull-rom", "area", "ewa-robidoux", "nearest"]),
    st.floats(0.2, 40),
    st.floats(-360, 360),
    st.floats(0, 85),
    st.booleans(),
    st.tuples(st.integers(1, 30), st.integers(1, 30)),
)
def test_any_view_matches_the_reference(gl, cpu, text, zoom, rotate, tilt, tile, shape):
    where, turn = ((11, 9), zoom, (0.37 * shape[1], 0.61 * shape[0]), text), (rotate, tilt, tile)
    expected, settled = reference_warp.view(noise(*shape), *where, *turn)
    for renderer in (gl, cpu):
        frame = view(renderer, noise(*shape), *where, rotate=rotate, tilt=tilt, tile=tile)
        assert not settled.any() or worst(frame[settled][None], expected[settled][None]) <= 1


@pytest.mark.parametrize("text", ["nearest", "catmull-rom", "area"])
@pytest.mark.parametrize("quarters", [1, 2, 3])
@pytest.mark.parametrize("size", [(40, 40), (41, 40), (17, 22)])
def test_a_quarter_turn_moves_pixels_exactly(renderer, text, quarters, size):
    pixels = noise(17, 22)
    turned = np.rot90(pixels, -quarters)
    size = turned.shape[1::-1] if size == (17, 22) else size
    frame = view(renderer, pixels, size, 1, None, text, rotate=90 * quarters)
    assert set(np.unique(frame[..., 3])) <= {0, 255}
    assert np.array_equal(frame[frame[..., 3] > 0, :3].reshape(turned.shape), turned)


def test_a_turned_picture_is_fitted_whole(renderer):
    frame = view(
        renderer, np.full((20, 40, 3), 200, np.uint8), (60, 60), None, None, "area", rotate=45
    )
    assert frame[..., 3].sum() / 255 == pytest.approx(20 * 40 * 2, rel=0.01)
    assert all(side[..., 3].any() for side in (frame[0], frame[-1], frame[:, 0], frame[:, -1]))


@pytest.mark.parametrize("text", ["nearest", "gl-trilinear", "lanczos3", "ewa-lanczos"])
def test_the_rim_is_antialiased_over_a_pixel_and_keeps_its_colour(renderer, text):
    frame = view(renderer, np.full((9, 9, 3), 200, np.uint8), (64, 64), 4, None, text, rotate=20)
    alpha = frame[..., 3] / 255
    assert alpha.sum() == pytest.approx(36 * 36, rel=0.002)
    assert 0.8 * 4 * 36 < ((alpha > 0) & (alpha < 1)).sum() < 1.1 * 4 * 36
    assert abs(frame[alpha > 0, :3].astype(int) - 200).max() <= 1


@pytest.mark.parametrize("text", ["lanczos3", "ewa-robidoux", "area"])
def test_a_tiled_view_reads_across_the_seams(renderer, text):
    pixels = noise(7, 9)
    expected = reference.view(np.tile(pixels, (9, 9, 1)), (40, 30), 1.3, (40.2, 31.3), text)
    assert worst(view(renderer, pixels, (40, 30), 1.3, (4.2, 3.3), text, tile=True), expected) <= 1


@pytest.mark.parametrize("text", ["area", "catmull-rom", "ewa-robidoux", "bell:light=linear"])
@pytest.mark.parametrize("rotate", [0, 10])
def test_toward_the_horizon_the_renderers_agree_and_no_seam_shows(gl, cpu, text, rotate):
    where, turn = ((96, 400), 0.6, (10, 20), text), {"rotate": rotate, "tilt": 70, "tile": True}
    pixels = sample("road").pixels
    assert worst(view(gl, pixels, *where, **turn), view(cpu, pixels, *where, **turn)) <= 1

    # Stripes that run into the distance keep their contrast until the pyramid blurs them.
    stripes = np.broadcast_to(np.uint8([[0], [0], [255], [255]] * 16), (64, 64, 1))
    frame = view(gl, stripes, (64, 2000), 2, (0, 0), text, tilt=75, tile=True)
    contrast = frame[frame[:, 0, 3] > 0, 28:36, 0].std(axis=1)
    assert contrast[0] < 1 < 30 < contrast[-1]
    assert abs(np.diff(contrast)).max() < 8


def test_the_cost_of_a_pixel_is_bounded_toward_the_horizon():
    state = state_of(noise(512, 512), ["catmull-rom"], 1 / 64, tilt=85, tile=True)
    assert pane_of(state, Rect(0, 0, 640, 480)).filtered.plan.row_costs.max() < 1.3 * 46**2


def test_presets_keep_their_kernel_and_their_widening(renderer):
    size, zoom, center, turn = VIEWS["floor"]
    for preset, like in {
        "pillow-lanczos": "lanczos3",
        "opencv-cubic": "cubic:c=0.75,antialias=off",
        "torch-bicubic-aa": "catmull-rom",
    }.items():
        (expected, settled), pixels = expected_of(like, "floor", 3), noise(17, 23)
        frame = view(renderer, pixels, size, zoom, center, preset, **turn)
        assert worst(frame[settled], expected[settled]) <= 1


def test_every_kernel_keeps_a_flat_floor_flat(gl):
    flat = np.full((5, 7, 3), 128, np.uint8)
    for name in KERNELS:
        frame = view(gl, flat, (24, 24), 0.9, None, name, rotate=33, tilt=80, tile=True)
        assert (frame[frame[..., 3] > 0] == (128, 128, 128, 255)).all(), name


def test_marked_samples_are_left_out(renderer):
    pixels = np.where(noise(17, 23, 1) < 60, 0, 200).astype(np.uint8)
    frame = view(renderer, pixels, (20, 20), 0.4, None, "bell:nodata=0", rotate=30, tile=True)
    assert (frame[..., :3] == 200).all()


def test_a_target_is_turned_as_squares(renderer):
    pixels = noise(17, 23)
    small = reference.resize(pixels, (8, 6), "lanczos3").repeat(3, 0).repeat(3, 1)
    frame = view(renderer, pixels, (18, 24), 3, None, "lanczos3", target=(8, 6), rotate=90)
    assert worst(frame[..., :3], np.rot90(small, -1)) <= 1


@pytest.mark.parametrize("text", ["catmull-rom", "gl-linear", "gl-trilinear", "nearest+bilinear"])
@pytest.mark.parametrize("tile", [False, True])
def test_a_picture_larger_than_any_texture_is_exact_far_from_its_corner(renderer, text, tile):
    end, wide = noise(40, 60), np.zeros((40, 120_000, 3), np.uint8)
    wide[:, -60:], wide[:, :60] = end, end
    turn = {"rotate": 25, "tilt": 30, "tile": tile}
    frame = view(renderer, wide, (40, 30), 5, (119_998.3, 20.1), text, **turn)
    expected = view(renderer, end, (40, 30), 5, (58.3, 20.1), text, **turn)
    assert worst(frame, expected) <= 2 if text.startswith("gl-") else worst(frame, expected) <= 1


def test_a_whole_shader_gets_the_turned_uv_with_derivatives(gl, tmp_path):
    (path := tmp_path / "j.glsl").write_text(
        "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {"
        " return vec4(uv, length(dFdy(uv * srcSize)) / 4.0, 1.0); }"
    )
    where, turn = ((60, 200), 1.5, (150, 140)), {"rotate": 40, "tilt": 35}
    frame = view(gl, noise(300, 300), *where, Filter.of(kernel_of(gl, str(path))), **turn)
    for row, column, at, j in reference_warp.geometry(*where, **turn):
        if at.min() > 2:
            expected = 255 * np.array([*at / 300, np.hypot(*j[:, 1]) / 4])
            assert abs(frame[row, column, :3] - expected).max() < 1.5


@pytest.mark.parametrize(
    ("text", "tile"),
    [("lanczos3", True), ("mitchell:edge=drop", False), ("bell:edge=mirror", False)],
)
def test_two_passes_read_crops_in_several_strips(gl, cpu, text, tile, monkeypatch):
    monkeypatch.setattr("zoomlab.backends.gl.crops.HELD_WHOLE", 0)
    monkeypatch.setattr("zoomlab.backends.gl.crops._BLOCK", 8)
    where, turn = (noise(300, 230), (60, 300), 1.3, (215, 200), text), {"tilt": 60, "tile": tile}
    assert worst(view(gl, *where, **turn), view(cpu, *where, **turn)) <= 1


@pytest.mark.parametrize("rotate", [0, 10])
def test_work_in_steps_gives_the_same_pixels_and_pauses_often(gl, rotate, monkeypatch):
    state = state_of(noise(64, 64), ["lanczos3"], 0.7, rotate=rotate, tilt=70, tile=True)
    image = Scheduler(gl, None, print).with_needs(pane_of(state, Rect(0, 0, 150, 90)).filtered)
    assert not runs_on_cpu(image, gl)
    monkeypatch.setattr(gl, "_budget", 1e12)
    at_once = gl.read(image)
    monkeypatch.setattr(gl, "_budget", 1e5)
    assert sum(1 for _ in gl.read_in_steps(image)) > 10
    assert np.array_equal(finished(gl.read_in_steps(image)), at_once)


JUDGED = (160, 120), 1.2, (61.3, 47.7)


def homography(rotate, tilt):
    """From the frame to the picture, by four points."""
    size, zoom, center = JUDGED
    frame = np.array([(0, 0), (size[0], 0), size, (0, size[1])], float)
    rest = size[1], zoom, np.array(center), rotate, tilt
    return frame, np.array(
        [reference_warp.looks_at(*xy - np.divide(size, 2), *rest) for xy in frame]
    )


def settled_and_shown(rotate, tilt):
    mask = np.zeros(JUDGED[0][::-1], bool)
    for row, column, at, j in reference_warp.geometry(*JUDGED, rotate, tilt):
        is_inside = min(*at, 128 - at[0], 96 - at[1]) > np.linalg.norm(j, 2) + 1
        mask[row, column] = is_inside and np.linalg.norm(j, 2) <= reference_warp.EXACT
    return mask


@pytest.mark.parametrize(("rotate", "tilt"), [(30, 0), (-20, 50)])
def test_gl_linear_is_opencvs_warp_perspective(renderer, rotate, tilt):
    pixels, (frame, picture) = noise(96, 128), homography(rotate, tilt)
    matrix = cv2.getPerspectiveTransform(np.float32(frame - 0.5), np.float32(picture - 0.5))
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    theirs = cv2.warpPerspective(np.float32(pixels), matrix, JUDGED[0], flags=flags)
    ours, mask = (
        view(renderer, pixels, *JUDGED, "gl-linear", rotate=rotate, tilt=tilt),
        settled_and_shown(rotate, tilt),
    )
    assert abs(ours[mask, :3] - np.rint(theirs[mask])).max() <= 2


@pytest.mark.parametrize(("rotate", "tilt"), [(30, 0), (-20, 50)])
@pytest.mark.parametrize(
    ("text", "theirs"), [("ewa-lanczos", "Lanczos"), ("ewa-robidoux", "Robidoux")]
)
def test_ewa_is_imagemagicks_perspective(renderer, tmp_path, text, theirs, rotate, tilt):
    need("convert")
    pixels, (frame, picture) = noise(96, 128), homography(rotate, tilt)
    Image.fromarray(pixels).save(tmp_path / "in.png")
    points = " ".join(",".join(map(repr, row)) for row in np.hstack([picture, frame]).tolist())
    options = f"-filter {theirs} -virtual-pixel edge -define distort:viewport=160x120+0+0".split()
    command = ["convert", "in.png", *options, "-distort", "Perspective", points, "PNG24:out.png"]
    subprocess.run(command, cwd=tmp_path, check=True)
    ours, mask = (
        view(renderer, pixels, *JUDGED, text, rotate=rotate, tilt=tilt),
        settled_and_shown(rotate, tilt),
    )
    assert worst(ours[mask, :3], np.asarray(Image.open(tmp_path / "out.png"))[mask]) <= 2


@pytest.mark.parametrize("turn", [{}, {"rotate": 180}])
def test_a_whole_shader_that_discards_shows_nothing_of_an_older_frame(gl, tmp_path, turn):
    (path := tmp_path / "holes.glsl").write_text(
        "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {"
        " discard; return vec4(1); }"
    )
    holes = Filter.of(kernel_of(gl, str(path)))
    for filter in ("bell", "box", holes):
        frame = view(gl, noise(9, 9), (18, 18), 2, None, filter, **turn)
    assert not frame[..., :3].any()
