"""All in one: the same region through every listed filter."""

from functools import partial
from math import ceil

from ..analysis.responses import half_width
from ..core.geometry import Rect, Size
from ..filters.kernel import Filter
from ..panels.minimap import draw_minimap, minimap_size
from ..panels.plots import KERNEL, draw_plot
from ..ui import theme
from ..ui.widgets import panel, tag, tag_width
from ..view.state import State
from .scene import Frame, Scene

_GAP = theme.MARGIN // 2
_LEAST_STAGE = 64
_WELL = (27, 28, 32, 255)
# Of two layouts, the one whose panes hold the larger box of this shape wins.
_PLEASING_ASPECT = 1.2


class Grid(Scene):
    def draw(self, frame: Frame) -> None:
        ui, state = frame.ui, frame.state
        filters = state.filters.listed
        cells = _cells(stage_of(frame), len(filters), state.columns, round(_GAP * ui.scale))
        spare = cells[len(filters) :]
        if spare and not state.overlays and "minimap" in frame.panels:
            room = ui.points(spare[-1])
            draw_minimap(ui, room.centred(*minimap_size(state, room.w, room.h)), state)
            frame.placed.add("minimap")
        elif spare:  # A short last row is centred.
            shift = (spare[-1].x - cells[len(filters) - 1].x) // 2
            cells = [c._replace(x=c.x + shift * (c.y == spare[0].y)) for c in cells]

        for index, (filter, cell) in enumerate(zip(filters, cells, strict=False)):
            rect = ui.points(cell)
            if not state.background:
                ui.fill(rect, _WELL)
            frame.draw_pane(filter, cell)
            if frame.steer(index, cell, click=partial(_open, state, filter)):
                ui.outline(rect.inset(-2), theme.ACCENT, line=2)
        # Apart from the panes, so that all the labels are one batch.
        for pane, cell in frame.panes:
            is_roomy = pane.covered.w >= cell.w / 2 and pane.covered.h >= 60 * ui.scale
            _draw_captions(frame, pane.filter, ui.points(pane.covered if is_roomy else cell))
        if not state.overlays:
            frame.placed.add("plot")


def stage_of(frame: Frame) -> Rect:
    """The device pixels that the grid has to itself, with its margin."""
    stage = frame.ui.pixels(frame.clear_of_tools.inset(-_GAP))
    return frame.whole if min(stage.size) < _LEAST_STAGE else stage


def _cells(stage: Rect, count: int, columns: int | None, gap: int) -> list[Rect]:
    """All of one size, so that all show the same region."""

    def size(columns: int) -> Size:
        rows = ceil(count / columns)
        return int(stage.w - gap) // columns - gap, int(stage.h - gap) // rows - gap

    def merit(columns: int) -> tuple[float, int]:
        width, height = size(columns)
        return min(width, height * _PLEASING_ASPECT), width * height

    columns = min(columns, count) if columns else max(range(1, count + 1), key=merit)
    rows = ceil(count / columns)
    width, height = (max(1, side) for side in size(columns))
    left = stage.x + (stage.w + gap - columns * (width + gap)) // 2
    top = stage.y + (stage.h + gap - rows * (height + gap)) // 2
    return [
        Rect(left + column * (width + gap), top + row * (height + gap), width, height)
        for row in range(rows)
        for column in range(columns)
    ]


def _draw_captions(frame: Frame, filter: Filter, rect: Rect) -> None:
    ui, state, room = frame.ui, frame.state, rect.inset(_GAP)
    title = theme.title_of(filter)
    size = theme.BODY if tag_width(ui, title) <= room.w else theme.TINY
    if room.h >= theme.ROW:
        label = Rect(room.x, room.y, min(tag_width(ui, title, size), room.w), theme.ROW)
        tag(ui, label, title, on=state.overlays and filter == state.filters.active, size=size)
    if "plot" in frame.panels and not state.overlays and room.w >= 216 and room.h >= 130:
        corner = Rect(room.right - 216, room.bottom - 96, 216, 96)
        reach = max(map(half_width, state.filters.listed))  # so that the curves can be compared
        draw_plot(ui, panel(ui, corner, corner).inset(-4), KERNEL, [filter], state.step, reach)


def _open(state: State, filter: Filter) -> None:
    state.select(filter)
    state.scene = "single"
