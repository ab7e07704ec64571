"""From 640×480 to 4K, by the draw list: nothing lies on the picture or on text, or is cut off."""

from itertools import combinations

import numpy as np
import pytest

from tests.frames import capture, source_of, state_of
from tests.reference import noise
from zoomlab.backends.draw_list import QUAD
from zoomlab.backends.images import TINTS, Filtered, Warped
from zoomlab.backends.scheduler import Scheduler
from zoomlab.core.geometry import Rect
from zoomlab.core.jobs import Jobs
from zoomlab.filters.registry import CLASSIC
from zoomlab.reports.plots import responses_file
from zoomlab.scenes.best import Best
from zoomlab.scenes.stack import SceneStack
from zoomlab.ui import shapes
from zoomlab.ui.pointer import Pointer
from zoomlab.view.actions.shortlist import select
from zoomlab.view.motions import MOTIONS
from zoomlab.view.options import Options
from zoomlab.view.panels import TOOLS
from zoomlab.view.samples import SHOWCASES
from zoomlab.view.scenes import SCENES
from zoomlab.view.source import Source
from zoomlab.view.state import State
from zoomlab.view.view import Figure, Workspace

PIXELS = noise(24, 32)
SIZES = [(640, 480), (800, 600), (1024, 600), (1280, 720), (900, 1400), (1920, 1080), (3840, 2160)]
CASES = {
    **{scene.name: {"scene": scene.name} for scene in SCENES},
    **{tool.name: {"panels": [tool.name], "scene": "split"} for tool in TOOLS},
    "scored grid": {"scene": "grid", "shrink": 2, "added": (source_of(PIXELS, "other.png"),)},
    "scored split": {"scene": "split", "shrink": 2, "title": "A title", "caption": "Some words"},
    "moving": {"scene": "grid", "rotate": 20, "motion": MOTIONS[0]},
    "upscaled": {"filters": ["scale2x", "bell"], "scene": "split"},
    "folded": {"is_folded": True},
    "chain": {"filters": ["sinc:window=kaiser+cubic:b=1,c=1"], "panels": ["tuning"]},
}


def rects_of(quads):
    return [Rect(*numbers[:4]) for numbers in QUAD.iter_unpack(quads)]


def bounds(rects):
    x, y = min(r.x for r in rects), min(r.y for r in rects)
    return Rect(x, y, max(r.right for r in rects) - x, max(r.bottom for r in rects) - y)


@pytest.fixture
def lettering(monkeypatch):
    """Each line of text that is drawn: its words, its ink, and whether its ends are lost."""
    lines, draw = [], shapes.line_of_text

    def spy(atlas, scale, clip, rect, text, colour, size, align):
        quads = draw(atlas, scale, clip, rect, text, colour, size, align)
        if quads:
            whole = draw(
                atlas, scale, Rect(-999, -999, 9999, 9999), rect, text, colour, size, align
            )
            ink, all_ink = bounds(rects_of(quads)), bounds(rects_of(whole))
            room = shapes.in_pixels(rect, scale).w + 1
            is_short = shapes.width_of(text, shapes.font_pixels(size, scale)) > room
            # Only what scrolls may lose its top or its foot.
            is_scrolled = clip.y > 0 and not clip.y <= all_ink.y <= all_ink.bottom <= clip.bottom
            lines.append((text, ink, is_short or (ink != all_ink and not is_scrolled)))
        return quads

    monkeypatch.setattr(shapes, "line_of_text", spy)
    return lines


def window_frame(cpu, state, size):
    jobs = Jobs()  # Nothing polls them, so no large pane is filtered.
    stack = SceneStack(state, Scheduler(cpu, jobs, print), print)
    return stack.describe(state.view.changed(Figure, size=size), Pointer())


@pytest.mark.parametrize("size", [SIZES[0], SIZES[-1], (700, 1000)], ids=str)
@pytest.mark.parametrize("target", [None, (30, 20)], ids=str)
def test_best_has_room_for_all_that_it_says(cpu, lettering, size, target):
    state, jobs = state_of(noise(40, 60), target=target, overlays=True), Jobs()
    stack = SceneStack(state, Scheduler(cpu, jobs, print), print)
    stack.push(best := Best(state, None))
    jobs.query(query := best._query(), lambda cancel: query.verdict(id, cancel), now=True)
    stack.describe(state.view.changed(Figure, size=size), Pointer())
    assert "Save the result" in [text for text, *_ in lettering]
    check_lettering(lettering, size)


def check_lettering(lines, size):
    assert len(lines) > 10
    assert [text for text, ink, is_cut in lines if is_cut and "+" not in text] == []
    assert all(ink.overlap(Rect(0, 0, *size)) == ink for _, ink, _ in lines)
    pairs = combinations(lines, 2)
    assert [(a[0], b[0]) for a, b in pairs if not a[1].overlap(b[1]).is_empty] == []


@pytest.mark.parametrize("size", SIZES, ids=str)
@pytest.mark.parametrize("case", CASES)
def test_nothing_overlaps_or_is_cut_off(cpu, lettering, size, case):
    # The picture fills its panes, unless the inspector would then mark its pixels.
    state = state_of(PIXELS, zoom=4 if case == "inspector" else 200, overlays=True, **CASES[case])
    state.change(Workspace, inspected=(0, 0))
    draw_list, frame = window_frame(cpu, state, size)
    check_lettering(lettering, size)

    spots = {spot.key: spot for spot in frame.ui.hotspots}
    assert "zoom" in spots and ("dock" in spots) != frame.layout.grid_needs_room
    assert {"Open", "Save", "Screenshot", "Search", "Help", "Fit", "Grid"} <= {
        key[0] for key in spots
    }
    buttons = [spot.rect for key, spot in spots.items() if spot.click and key[0] != "remove"]
    assert all(one.overlap(other).is_empty for one, other in combinations(buttons, 2))

    panes = [clip for _, clip in frame.panes]
    divider = spots["divider"].rect.inset(-6 * frame.ui.scale, 0) if "divider" in spots else None
    for image, quads in draw_list.batches:
        if isinstance(image, Filtered | Warped) or image.name not in (
            "atlas",
            "curve",
            "thumbnail",
        ):
            continue
        for rect in rects_of(quads):
            is_ground = rect in panes or rect == frame.panes[0].pane.on_picture
            if not is_ground and not (divider and rect.overlap(divider) == rect):
                assert all(rect.overlap(pane).is_empty for pane in panes), rect


@pytest.mark.parametrize("size", SIZES, ids=str)
def test_the_help_fits(cpu, lettering, size):
    window_frame(cpu, state_of(PIXELS, zoom=4, overlays=True, panels=["help"]), size)
    first = next(n for n, (text, _, _) in enumerate(lettering) if text == "Close")
    check_lettering(lettering[first:], size)


@pytest.mark.parametrize("size", [(640, 480), (1280, 720), (3840, 2160)], ids=str)
@pytest.mark.parametrize("count", [4, 6, 7, 8, 9, 12])
def test_a_grid_is_even(cpu, size, count):
    filters = [f"bell:blur={1 + n / 16}" for n in range(count)]
    _, frame = window_frame(cpu, state_of(PIXELS, filters, 4, scene="grid", overlays=True), size)
    rects = [clip for _, clip in frame.panes]
    is_filled = frame.has_minimap
    assert len({r.x for r in rects}) * len({r.y for r in rects}) == count + is_filled


def test_the_first_screen_has_few_controls(cpu):
    _, frame = window_frame(cpu, state_of(PIXELS, zoom=4, overlays=True), (1280, 720))
    controls = [spot for spot in frame.ui.hotspots if spot.click or spot.key == "minimap"]
    assert len(controls) <= 34  # Version 0.2 had 40.


def test_in_a_small_window_the_picture_comes_first(cpu):
    _, frame = window_frame(cpu, state_of(PIXELS, zoom=4, overlays=True), (640, 480))
    assert frame.panes[0].clip.w > 2 / 3 * 640
    _, frame = window_frame(cpu, state_of(PIXELS, scene="grid", overlays=True), (640, 480))
    assert all(0.8 < clip.w / clip.h < 1.25 for _, clip in frame.panes)


@pytest.mark.parametrize("is_folded", [False, True])
def test_fit_means_the_free_area(cpu, is_folded):
    green = np.full((10, 40, 3), (0, 200, 0), np.uint8)
    state = state_of(green, ["nearest"], overlays=True, is_folded=is_folded, ui_scale=1)
    row = capture(cpu, state, (1280, 720))[346]
    width = 1280 if is_folded else 960
    assert (row[:width] == (0, 200, 0, 255)).all()
    assert is_folded or (row[width] != (0, 200, 0, 255)).any()


def test_on_a_light_background_the_panels_turn_light(cpu):
    def greys(background):
        state = state_of(PIXELS, overlays=True, background=background)
        _, frame = window_frame(cpu, state, (1280, 720))
        plot = next(spot.rect for spot in frame.ui.hotspots if spot.key == "plot")
        pixels = capture(cpu, state, (1280, 720))[..., :3].mean(axis=2)
        return [pixels[:40], pixels[-40:], pixels[plot.y : plot.bottom, plot.x : plot.right]]

    assert all(np.median(part) > 230 and part.min() < 110 for part in greys((255, 255, 255, 255)))
    assert all(np.median(part) < 40 and part.max() > 150 for part in greys((9, 9, 9, 255)))


def test_the_hint_does_not_say_that_shrunk_pictures_look_alike(cpu, lettering):
    window_frame(
        cpu,
        State.of(Source.load("sample:zoneplate", 10**7), Options.of({"overlays": True})),
        SIZES[3],
    )
    (hint,) = [text for text, _, _ in lettering if "100%" in text]
    assert "aliasing" in hint


@pytest.mark.parametrize("tool", ["plot", "responses"])
def test_the_plots_of_a_grid_show_every_filter(cpu, tool):
    state = state_of(
        PIXELS, ["box", "bell", "lanczos3"], 4, scene="grid", overlays=True, panels=[tool]
    )
    draw_list, _ = window_frame(cpu, state, (1280, 720))
    tints = [
        QUAD.unpack(quads)[8:]
        for image, quads in draw_list.batches
        if getattr(image, "name", "") == "curve"
    ]
    assert (len(tints), len(set(tints))) == (3 if tool == "plot" else 9, 3)


def test_the_minimap_shows_no_rings_that_are_not_there(cpu):
    state = State.of(
        Source.load("sample:zoneplate", 10**7), Options.of({"overlays": True, "zoom": (2, 2)})
    )
    draw_list, _ = window_frame(cpu, state, (1280, 720))
    (minimap,) = [
        i.pixels for i, _ in draw_list.batches if getattr(i, "name", "") == "sample:zoneplate"
    ]
    side = len(minimap)
    # There the rings are over twice as fine as the map's pixels.
    assert np.ptp(minimap[side // 10 : side // 5, side // 10 : side // 5]) <= 3


def images_named(name, draw_list):
    return [(i, quads) for i, quads in draw_list.batches if getattr(i, "name", "") == name]


def test_each_listed_filter_has_its_own_thumbnail_and_one_name_in_words(cpu, lettering):
    filters = ["lanczos3:light=linear", "nearest", "cubic:b=0,c=0.9"]
    state = state_of(PIXELS, filters, 4, overlays=True, panels=["tuning"])
    draw_list, _ = window_frame(cpu, state, (1280, 720))
    assert len({image.pixels.tobytes() for image, _ in images_named("thumbnail", draw_list)}) == 3
    page = " ".join(text for text, _, is_cut in lettering if not is_cut)
    assert "Lanczos 3, in linear light" in page and "=" not in page
    assert all(words in page for words in ("in linear light Lanczos 3,", "B 0, C 0.9"))


@pytest.mark.parametrize("size", SIZES, ids=str)
def test_the_buttons_of_tune_are_in_sight(cpu, size):
    _, frame = window_frame(cpu, state_of(PIXELS, zoom=4, overlays=True, panels=["tuning"]), size)
    heights = {spot.key[0]: spot.rect.h / frame.ui.scale for spot in frame.ui.hotspots}
    assert all(heights[label] > 24 for label in ("Reset", "Copy text", "Export", "Keep"))


@pytest.mark.parametrize(
    ("shape", "center", "channel"),
    [((600, 800), (100, 100), 0), ((600, 800), (700, 500), 1), ((600, 800), (400, 300), 0),
     ((40, 4000), (2000, 20), 0)],
)  # fmt: skip
def test_thumbnails_show_edges_and_those_in_view_first(cpu, shape, center, channel):
    pixels = np.zeros((*shape, 3), np.uint8)
    (rows, columns), blocks = shape, np.kron(np.indices((20, 20)).sum(0) % 2, np.ones((3, 3)))
    top = pixels[rows // 8 :, 70:][:60, :60]
    top[..., 0] = 255 * blocks[: len(top)]
    if rows > 500:
        pixels[470:530, columns - 130 : columns - 70, 1] = 120 * blocks
    state = state_of(pixels, ["nearest", "bell"], 8, center=center, overlays=True)
    thumbnail = images_named("thumbnail", window_frame(cpu, state, (1280, 720))[0])[0][0].pixels
    assert np.ptp(thumbnail[..., channel]) >= 120 and not thumbnail[..., 1 - channel].any()


def test_a_filter_keeps_its_colour_whichever_is_chosen(cpu):
    def colours(active):
        state = state_of(PIXELS, zoom=4, scene="grid", overlays=True)
        select(state, CLASSIC[active])
        draw_list, frame = window_frame(cpu, state, (1280, 720))
        tints = [QUAD.unpack(quads)[8:] for _, quads in images_named("curve", draw_list)]
        return dict(zip(frame.plotted, reversed(tints), strict=True))

    assert colours(0) == colours(4) and len(set(colours(0).values())) == len(CLASSIC)


@pytest.mark.parametrize("frame", [{"overlays": True}, {"panels": ["label"]}, {"scene": "split"}])
def test_tinted_mips_have_a_legend(cpu, lettering, frame):
    state = state_of(PIXELS, ["gl-trilinear", "area"], 4, tint_mips=True, **frame)
    pixels = capture(cpu, state, (900, 600))
    assert "Mip level" in [text for text, _, _ in lettering]
    assert all((pixels == tint).all(axis=2).sum() > 100 for tint in TINTS.values())


def test_the_saved_frequency_plot_marks_nyquist():
    view = state_of(PIXELS, zoom=4).view
    assert responses_file(view, (4, 4), ".svg").count(b">Nyquist") == 1


@pytest.mark.parametrize(("error", "gain"), [(1, 256), (3, 64), (16, 16), (17, 8), (200, 1)])
def test_the_difference_chooses_its_gain_and_has_a_scale(cpu, lettering, error, gain):
    grey, other = np.zeros((8, 8, 3), np.uint8), np.zeros((8, 8, 3), np.uint8)
    other[:, 4:, 1] = error
    added = (source_of(other, "other.png"),)
    state = state_of(grey, ["nearest"], scene="diff", added=added)
    frame = capture(cpu, state, (400, 460))
    assert {f"gain ×{gain}", f"max {error}"} <= {text for text, _, _ in lettering}
    assert frame[200, 100].tolist() == [0, 0, 0, 255]
    colour = frame[200, 300].astype(int)
    assert colour[0] > 200 and np.ptp(colour[:3]) > 30, "bright, and no grey"
    assert abs(frame[400:] - colour).max(axis=2).min() <= 4, "the scale has this colour"


@pytest.mark.parametrize("style", ["overlaid", "captioned"])
def test_a_grid_plots_the_curves_that_there_are(cpu, lettering, style):
    state = state_of(PIXELS, ["scale2x", "bell"], 1, scene="grid", panels=["plot"], style=style)
    capture(cpu, state, (900, 300))
    assert sum(text.startswith("min ") for text, _, _ in lettering) == 1


def test_each_samples_hint_is_whole_in_the_smallest_window(cpu, lettering):
    for hint in (showcase.hint for showcase in SHOWCASES.values()):
        lettering.clear()
        window_frame(cpu, state_of(PIXELS, overlays=True, panels=["tuning"], hint=hint), (640, 480))
        assert hint in " ".join(text for text, _, is_cut in lettering if not is_cut)


def test_split_shows_its_divider_on_white_and_how_to_change_the_other_side(cpu, lettering):
    state = state_of(np.full((8, 8, 3), 255, np.uint8), zoom=200, scene="split", overlays=True)
    row = capture(cpu, state, (1280, 720))[100, :960, :3]
    assert np.flatnonzero(row.max(axis=1) < 180).tolist() == [478, 481]
    assert "Click to change" in [text for text, _, _ in lettering]
