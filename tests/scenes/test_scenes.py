"""What the scenes show, pixel by pixel."""

import numpy as np
import pytest

from tests import reference
from tests.frames import capture, described, state_of
from tests.reference import noise, worst
from zoomlab.analysis.difference import heat_colours
from zoomlab.filters.registry import KERNELS
from zoomlab.ui import theme
from zoomlab.ui.pointer import Pointer
from zoomlab.view.actions.shortlist import select
from zoomlab.view.panels import PANELS as ALL_PANELS
from zoomlab.view.scenes import SCENES
from zoomlab.view.view import Workspace

PIXELS = noise(120, 160) // 2 + 64
SIZE, ZOOM, CENTER = (640, 480), 8, (70.03, 50.03)


def hotspots(renderer, state, size):
    return {
        spot.key: spot.rect for spot in described(renderer, state, size, Pointer())[1].ui.hotspots
    }


def part(frame, rect):
    return frame[rect.y : rect.bottom, rect.x : rect.right]


@pytest.mark.parametrize("style", ["captioned", "overlaid"])
def test_each_pane_of_the_grid_shows_the_same_region_through_its_filter(renderer, style):
    state = state_of(PIXELS, [], ZOOM, CENTER, scene="grid", style=style)
    frame, spots = capture(renderer, state, SIZE), hotspots(renderer, state, SIZE)
    for index, text in enumerate(reference.CLASSIC):
        rect = spots["pane", index]
        expected = reference.view(PIXELS, rect.size, ZOOM, CENTER, text)
        assert worst(part(frame, rect)[:-28], expected[:-28]) <= 2, text
        has_label = worst(part(frame, rect)[-28:], expected[-28:]) > 2
        assert has_label == (style == "overlaid")


def test_columns_are_as_asked(cpu):
    spots = hotspots(cpu, state_of(PIXELS, scene="grid", columns=7), SIZE)
    assert len({spots["pane", index].y for index in range(7)}) == 1


def test_split_shows_each_filter_on_its_side(renderer):
    state = state_of(PIXELS, ["bspline", "lanczos3"], ZOOM, CENTER, scene="split", divider=0.25)
    frame = capture(renderer, state, SIZE)
    pane = hotspots(renderer, state, SIZE)["pane", "split"]
    for text, columns in (("bspline", slice(159)), ("lanczos3", slice(161, None))):
        expected = reference.view(PIXELS, pane.size, ZOOM, CENTER, text)
        assert worst(frame[: pane.h, columns], expected[:, columns]) <= 1


def test_diff_shows_the_amplified_difference(renderer):
    state = state_of(PIXELS, ["bspline", "bell"], ZOOM, CENTER, scene="diff", gain=4)
    size = hotspots(renderer, state, SIZE)["pane", "diff"].size
    one, other = (reference.view(PIXELS, size, ZOOM, CENTER, text) for text in ("bspline", "bell"))
    expected = abs(one.astype(int) - other).max(axis=2)
    assert expected.max() > 4
    colours = heat_colours(np.arange(64) * 4 / 256)
    shown = capture(renderer, state, SIZE)[: size[1], :, None, :3]
    assert worst((shown == colours).all(axis=3).argmax(axis=2), expected) <= 2


@pytest.mark.parametrize("scene", ["single", "grid"])
def test_the_red_rectangle_marks_what_a_pane_shows(cpu, scene):
    state = state_of(np.full((120, 160, 3), (0, 200, 0), np.uint8), [], ZOOM, (70, 50), scene=scene)
    state.change(Workspace, overlays=True)
    frame, spots = capture(cpu, state, (960, 600)), hotspots(cpu, state, (960, 600))
    panel = part(frame, spots["minimap"]).astype(int)
    rows, columns = np.nonzero(panel[..., 1] > 100)
    red_rows, red_columns = np.nonzero((panel == theme.RED).all(axis=2))
    pane = spots["pane", "single" if scene == "single" else 0]
    scale = (np.ptp(columns) + 1) / 160
    for red, start, middle, length in (
        (red_columns, columns.min(), 70, pane.w),
        (red_rows, rows.min(), 50, pane.h),
    ):
        edges = [(middle + side * length / 2 / ZOOM) * scale + start for side in (-1, 1)]
        assert [red.min(), red.max() + 1] == pytest.approx(edges, abs=0.75)


def test_transparency_shows_as_a_checkerboard_or_the_background(renderer):
    clear = np.zeros((4, 4, 4), np.uint8)
    frame = capture(renderer, state_of(clear, overlays=True), SIZE)
    assert set(frame[200:232, 200:232, 0].flat) == set(theme.CHECKERS)
    frame = capture(renderer, state_of(clear, background=(1, 2, 3, 255)), (8, 8))
    assert (frame == (1, 2, 3, 255)).all()


@pytest.mark.parametrize("scene", [scene.name for scene in SCENES])
def test_overlays_look_the_same_on_both_renderers(gl, cpu, scene):
    panels = ["plot", "minimap", "tuning", "responses", "inspector"]
    settings = {"scene": scene, "overlays": True, "panels": panels, "gain": 1}
    frames = [capture(r, state_of(PIXELS, [], 8, **settings), (1280, 720)) for r in (gl, cpu)]
    assert worst(*frames) <= 4  # pygame blends with 8 bits, a layer at a time


def test_a_long_shortlist_scrolls_to_its_active_filter(cpu):
    state = state_of(PIXELS, list(KERNELS), overlays=True)
    select(state, state.view.listed[-1])
    spots = hotspots(cpu, state, SIZE)
    assert ("filter", 0) not in spots
    assert spots["filter", len(state.view.listed) - 1].bottom < spots["minimap"].y


@pytest.mark.parametrize("scene", [scene.name for scene in SCENES])
@pytest.mark.parametrize("overlays", [False, True])
def test_describing_a_frame_changes_no_state(cpu, scene, overlays):
    panels = [panel.name for panel in ALL_PANELS]
    state = state_of(PIXELS, [], scene=scene, panels=panels, overlays=overlays)

    def everything():
        return state.view, repr(state.session), dict(vars(state.camera))

    before = everything()
    assert all(described(cpu, state, SIZE, pointer)[0].batches for pointer in (None, Pointer()))
    assert everything() == before


def test_the_minimap_of_a_grid_figure_marks_a_panes_region(cpu):
    state = state_of(PIXELS, [], 4, scene="grid", panels=["minimap"])
    frame, spots = capture(cpu, state, (960, 600)), hotspots(cpu, state, (960, 600))
    columns = np.nonzero((frame == theme.RED).all(axis=2))[1]
    share = spots["pane", 0].w / 4 / 160
    assert np.ptp(columns) == pytest.approx(share * spots["minimap"].w, abs=2)
