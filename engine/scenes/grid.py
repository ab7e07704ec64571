"""All in one: the same region through every listed filter."""

from functools import partial
from math import ceil

from ..resample.kernel import Filter
from ..ui import theme
from ..ui.minimap import draw_minimap, minimap_size
from ..ui.plots import KERNEL, draw_plot
from ..ui.widgets import panel, tag, tag_width
from ..view.geometry import Rect, Size
from ..view.state import State
from .scene import Frame, Scene

_GAP = 6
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
        for filter, cell in zip(filters, cells, strict=False):
            _draw_captions(frame, filter, ui.points(cell))
        if not state.overlays:
            frame.placed.add("plot")


def stage_of(frame: Frame) -> Rect:
    """The device pixels that the grid has to itself, with its margin."""
    if not frame.state.overlays:
        return frame.whole
    stage = frame.ui.pixels(frame.layout.free.inset(-_GAP))
    return frame.whole if stage.is_empty else stage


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
    if "plot" in frame.panels and not state.overlays and room.w >= 200 and room.h >= 130:
        corner = Rect(room.right - 200, room.bottom - 96, 200, 96)
        draw_plot(ui, panel(ui, corner, corner).inset(-4), KERNEL, [filter])


def _open(state: State, filter: Filter) -> None:
    state.select(filter)
    state.scene = "single"
