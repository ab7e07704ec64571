"""The tools that open over the picture: where each goes, and what it is shown."""

from ..analysis.explain import explain
from ..core.geometry import Rect, clamp
from ..filters.kernel import Method
from ..panels import inspector, marks, tuning
from ..panels.plots import COLOURS, FREQUENCY, KERNEL, STEP, draw_plot
from ..panels.sidebar import plotted
from ..ui import theme
from ..ui.widgets import dot, link, panel
from ..view.state import TOOLS
from .scene import Frame


def place_tools(frame: Frame) -> dict[str, Rect | None]:
    """The tall ones first. If then one has no room, the newest goes first instead."""
    newest_first = [name for name in reversed(frame.panels) if name in TOOLS]
    for order in ([name for name in TOOLS if name in newest_first], newest_first):
        frame.layout.clear()
        places = {name: _place(frame, name) for name in order}
        if all(places.values()):
            break
    return places


def _place(frame: Frame, name: str) -> Rect | None:
    layout, free = frame.layout, frame.layout.free
    if name == "tuning":
        return layout.place(tuning.WIDTH, tuning.tuning_height(frame.state, free.h), (0, 0))
    if name == "inspector":
        return layout.place(inspector.SIZE[0], clamp(free.h, 280, inspector.SIZE[1]), (0, 0))
    widths = (width for width in (min(free.w, 840), 690, 560, 470) if width >= 470)
    return next(filter(None, (layout.place(width, 190, (0, 1)) for width in widths)), None)


def draw_responses(frame: Frame, rect: Rect) -> None:
    ui, filters = frame.ui, plotted(frame.state)
    names, rest = panel(ui, rect, "responses").inset(0, -4).cut_top(22, 4)
    if frame.state.overlays:
        names = link(ui, names, "Close", "responses", "")
    for filter, colour in zip(filters, COLOURS, strict=False):
        title = theme.title_of(filter)
        name, names = names.cut_left(min(ui.measure(title), rest.w / len(filters) - 40), 18)
        ui.text(name, title, colour)
    for plot, place in zip((KERNEL, FREQUENCY, STEP), rest.columns(3, 22), strict=True):
        draw_plot(ui, place, plot, filters, frame.state.step)


def draw_inspection(frame: Frame, rect: Rect | None) -> None:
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
