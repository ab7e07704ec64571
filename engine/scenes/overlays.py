"""The panels over the picture scenes: which are drawn, and where."""

from collections.abc import Callable

from ..lab.explain import explain
from ..resample.kernel import Method
from ..ui import inspector, marks, theme, tuning
from ..ui.bars import draw_buttons, draw_status
from ..ui.minimap import draw_minimap, minimap_size
from ..ui.plots import COLOURS, FREQUENCY, KERNEL, STEP, draw_plot
from ..ui.sidebar import PLOT_HEIGHT, draw_sidebar, plotted
from ..ui.widgets import dot, link, panel
from ..view.geometry import Rect, clamp
from .scene import Frame, Scene


def draw_overlays(frame: Frame, scene: Scene) -> None:
    places = _place_tools(frame)
    if "inspector" in places:
        _draw_inspector(frame, places["inspector"])
    scene.draw_captions(frame)
    ui, state, layout = frame.ui, frame.state, frame.layout
    if state.overlays:
        is_refining = frame.scheduler.is_busy
        draw_status(ui, layout.top, state, is_refining=is_refining, may_hint_below=not places)
        if layout.bottom.y >= layout.top.bottom:
            draw_buttons(ui, layout.bottom, state)
    if rect := places.get("tuning"):
        tuning.draw_tuning(ui, rect, state, None if frame.is_saved else state.tuned_option)
    if rect := places.get("responses"):
        _draw_responses(frame, rect)
        frame.placed.add("plot")
    if layout.side:
        _draw_side(frame, layout.side)


def _place_tools(frame: Frame) -> dict[str, Rect | None]:
    """The tall ones first. If then one has no room, the newest goes first instead."""
    newest_first = [name for name in reversed(frame.panels) if name in _PLACERS]
    for order in ([name for name in _PLACERS if name in newest_first], newest_first):
        frame.layout.clear()
        places = {name: _PLACERS[name](frame) for name in order}
        if all(places.values()):
            break
    return places


def _place_tuning(frame: Frame) -> Rect | None:
    height = tuning.tuning_height(frame.state, frame.layout.free.h)
    return frame.layout.place(tuning.WIDTH, height, (0, 0))


def _place_inspector(frame: Frame) -> Rect | None:
    width, height = inspector.SIZE
    return frame.layout.place(width, clamp(frame.layout.free.h, 280, height), (0, 0))


def _place_responses(frame: Frame) -> Rect | None:
    widths = min(frame.layout.free.w, 840), 690, 560, 470
    return next(
        filter(None, (frame.layout.place(w, 190, (0, 1)) for w in widths if w >= 440)), None
    )


_PLACERS: dict[str, Callable[[Frame], Rect | None]] = {
    "tuning": _place_tuning,
    "inspector": _place_inspector,
    "responses": _place_responses,
}


def _draw_side(frame: Frame, side: Rect) -> None:
    ui, state = frame.ui, frame.state
    wanted = set(frame.panels) - frame.placed
    if "minimap" in wanted and side.h >= (300 if state.overlays else 60):
        width, height = minimap_size(state, side.w, clamp(side.h - 380, 0.28 * side.h, 190))
        strip, side = side.cut_bottom(height, theme.GAP)
        draw_minimap(ui, strip.cut_right(width)[0], state)
    if state.overlays:
        draw_sidebar(ui, side, state, with_plot="plot" in wanted)
    elif "plot" in wanted and side.h >= PLOT_HEIGHT:
        draw_plot(ui, panel(ui, side._replace(h=PLOT_HEIGHT), "plot"), KERNEL, plotted(state))


def _draw_responses(frame: Frame, rect: Rect) -> None:
    ui, filters = frame.ui, plotted(frame.state)
    names, rest = panel(ui, rect, "responses").inset(0, -4).cut_top(22, 4)
    if frame.state.overlays:
        names = link(ui, names, "Close", "responses", "")
    for filter, colour in zip(filters, COLOURS, strict=False):
        title = theme.title_of(filter)
        name, names = names.cut_left(min(ui.measure(title), rest.w / len(filters) - 40), 18)
        ui.text(name, title, colour)
    for plot, place in zip((KERNEL, FREQUENCY, STEP), rest.columns(3, 22), strict=True):
        draw_plot(ui, place, plot, filters)


def _draw_inspector(frame: Frame, rect: Rect | None) -> None:
    ui, at = frame.ui, frame.state.inspected
    title, explanation, result = "Inspector", None, None
    for pane, clip in frame.panes:
        seen, mine = pane.covered.overlap(clip), None
        if at and seen.contains(at) and (image := frame.scheduler.exact_image(pane)):
            title = theme.title_of(pane.filter)
            x, y = int(at[0] - pane.covered.x), int(at[1] - pane.covered.y)
            result = frame.scheduler.pixels(image)[y, x, : 4 if image.has_alpha else 3].tolist()
            if pane.filter.kernel.method is not Method.SHADER:
                source = pane.subject.picture.pixels
                explanation = mine = explain(source, pane.filtered.plan, *pane.output_at(at))
        with ui.clipped(seen):
            marks.draw_pixel_grid(ui, pane, mine)
        if mine:
            with ui.clipped(pane.rect):
                marks.draw_weights(ui, pane, mine)
    if at and result and frame.is_saved:  # On screen, the pointer marks it.
        middle = (at[0] + 0.5) / ui.scale, (at[1] + 0.5) / ui.scale
        dot(ui, middle, 3, theme.SHADOW)
        dot(ui, middle, 2, theme.TEXT)
    if rect:
        inspector.draw_inspector(ui, rect, title, explanation, result)
