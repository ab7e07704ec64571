"""`--cells`: each cell of an atlas comes out as it would alone, and shows nothing of the others."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from tests import reference
from tests.cli.running import saved, zoomlab
from tests.export.drawing import draw, in_levels, quad
from tests.export.test_glsl import MAIN
from tests.export.views import SIZE, View
from tests.frames import view
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.analysis.explain import explain, explain_warp
from zoomlab.export.targets import export, refusal
from zoomlab.filters.text import parse_filter
from zoomlab.plan.resize import resize_plan
from zoomlab.plan.warp import Turn, Warp
from zoomlab.plan.warp_plan import WarpPlan

# A cell is noise in either red or blue, so a pixel that has both has left its cell.
IS_RED = (np.indices((64, 64)) // 16).sum(axis=0) % 2 == 0
ATLAS = (noise(64, 64, 1) // 2 + 100) * np.dstack([IS_RED, 0 * IS_RED, ~IS_RED]).astype(np.uint8)
MOVED = ["area", "gl-linear", "lanczos3", "mitchell:edge=mirror", "nearest+bilinear"]
BY_CELL = ["ewa-lanczos", "lanczos3:antiring=1", "bell:edge=wrap", "bilinear:align=corners"]


def bleeding(pixels):
    return np.minimum(pixels[..., 0], pixels[..., 2]).max()


def each_alone(pixels, counts, change):
    rows = np.vsplit(pixels, counts[1])
    return np.vstack([np.hstack([change(c) for c in np.hsplit(row, counts[0])]) for row in rows])


def pairs(most):
    return st.tuples(st.integers(1, most), st.integers(1, most))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from([*MOVED, *BY_CELL, "bilinear:edge=drop"]), pairs(9), pairs(3), pairs(14))
def test_each_cell_is_resized_by_the_definition(text, cell, counts, size):
    pixels = noise(cell[1] * counts[1], cell[0] * counts[0])
    made = resize(pixels, (size[0] * counts[0], size[1] * counts[1]), text, cells=cell)
    assert worst(made, each_alone(pixels, counts, lambda c: reference.resize(c, size, text))) <= 1


@pytest.mark.filterwarnings("ignore:no pass of")
@pytest.mark.parametrize("text", ["xbr", "scale2x+lanczos3", "pillow-bicubic", "gl-trilinear"])
@pytest.mark.parametrize("scale", [3, 0.5])
def test_any_filter_takes_each_cell_as_a_picture(text, scale):
    pixels = noise(16, 24, 4) & 0xC0
    alone = each_alone(pixels, (3, 2), lambda cell: resize(cell, None, text, scale=scale))
    assert np.array_equal(resize(pixels, None, text, scale=scale, cells=(8, 8)), alone)


@pytest.mark.parametrize("text", ["lanczos3", "ewa-lanczos", "xbr", "pillow-bicubic"])
@pytest.mark.parametrize("box", [None, (5.5, 9.25, 50, 60)])
def test_cells_need_not_come_out_whole(text, box):
    assert bleeding(resize(ATLAS, (101, 83), text, box=box)) > 20
    assert bleeding(resize(ATLAS, (101, 83), text, box=box, cells=(16, 16))) == 0


def test_too_many_cells_are_refused():
    with pytest.raises(ValueError, match="at most 262,144"):
        resize(noise(600, 600), None, "ewa-lanczos", scale=1, cells=(1, 1))


def test_the_command_keeps_to_cells_and_refuses_ones_that_do_not_fit(tmp_path):
    words = "resize", saved(ATLAS, tmp_path / "a.png"), "--scale", 3, "-o", tmp_path / "b.png"
    assert zoomlab(*words, "--cells", "15x16").refused(1, "64×64 is no whole number of 15×16")
    assert zoomlab(*words, "--cells", "16x16").status == 0
    assert bleeding(np.asarray(Image.open(tmp_path / "b.png"))) == 0


@pytest.mark.parametrize("text", [*MOVED, "ewa-robidoux:antiring=1", "xbr", "gl-aniso"])
@pytest.mark.parametrize(
    ("zoom", "more"),
    [
        (3.4, {}),
        (0.41, {}),
        (2.5, {"rotate": 25}),
        (0.7, {"tile": True, "tilt": 30}),
        (0.2, {"tile": True, "rotate": 10}),
        (1, {"target": (50, 45)}),
    ],
)
def test_a_view_shows_no_line_from_the_next_cell(gl, cpu, text, zoom, more):
    where = (48, 32), zoom, (30.3, 33.7)
    frames = [view(renderer, ATLAS, *where, text, cells=(16, 16), **more) for renderer in (gl, cpu)]
    assert frames[0][..., :3].max() > 100
    assert bleeding(frames[0]) == bleeding(frames[1]) == 0
    assert worst(*frames) <= 2


@pytest.mark.parametrize("text", ["catmull-rom", "ewa-robidoux", "xbr"])
def test_a_view_is_the_resize(renderer, text):
    frame = view(renderer, ATLAS, (192, 192), 3, (32, 32), text, cells=(16, 16))
    assert worst(frame[..., :3], resize(ATLAS, (192, 192), text, cells=(16, 16))) <= 1


@pytest.mark.parametrize("text", ["lanczos3", "ewa-robidoux"])
def test_the_inspector_shows_taps_in_one_cell(text):
    filter = parse_filter(text).in_cells((16, 16))
    warp = Warp((64, 64), (9, 9), (16.4, 31.6), (4, 4), Turn(10))
    flat = explain(ATLAS, resize_plan(filter, (64, 64), size=(256, 256)), 64, 127)
    for told in flat, explain_warp([ATLAS], WarpPlan.of(filter, warp, False), 4, 4):
        assert (told.pixels[..., 2] == 0).all() and told.weights.sum() == pytest.approx(1)


@pytest.mark.parametrize("text", [*MOVED, *BY_CELL, "pixel-art", "catmull-rom", "scale2x+bilinear"])
def test_an_export_draws_what_the_view_shows(gl, text):
    camera = View(3.4, (30.3, 33.7))
    code = export(parse_filter(text).in_cells((16, 16)), "glsl")
    (frame,) = map(in_levels, draw(code + MAIN, ATLAS, [quad(camera, ATLAS)]))
    assert bleeding(frame) == 0
    left, top = np.subtract(camera.center, np.divide(SIZE, 2 * 3.4))
    box = left, top, left + SIZE[0] / 3.4, top + SIZE[1] / 3.4
    assert worst(frame, resize(ATLAS, SIZE, text, box=box, cells=(16, 16))) <= 2


def test_an_export_keeps_to_its_cell_on_mipmaps(gl):
    code = zoomlab("export", "-k", "bilinear", "--cells", "16x16").out
    atlas = np.tile(ATLAS, (16, 16, 1))
    (frame,) = map(in_levels, draw(code + MAIN, atlas, [quad(View(0.09, (500, 500)), atlas)]))
    assert frame.max() > 100 and bleeding(frame) == 0


def test_what_cannot_keep_to_cells_is_refused():
    for text, target in ("gl-trilinear", "glsl"), ("bilinear", "mpv"), ("bilinear", "pygame"):
        assert "cells" in refusal(parse_filter(text).in_cells((16, 16)), target)
    assert "cells=(16, 8)" in zoomlab("export", "--as", "python", "--cells", "16x8").out
