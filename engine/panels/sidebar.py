"""The panel of filters: the shortlist, what the active one is good for, and its curve."""

from collections.abc import Sequence
from functools import partial

from ..core.geometry import Rect
from ..filters.kernel import Filter
from ..filters.registry import CLASSIC
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT, Canvas
from ..ui.widgets import link, panel, surface
from ..view.keys import key_of
from ..view.state import State
from .plots import KERNEL, draw_plot

PLOT_HEIGHT = 132
_HEADER, _SUMMARY, _EDGE = 30, 30, 6
_DIGITS = {filter: str(number) for number, filter in enumerate(CLASSIC, 1)}


def list_height(rows: int) -> float:
    return _EDGE + _HEADER + rows * theme.ROW + _SUMMARY


def plotted(state: State) -> Sequence[Filter]:
    filters = state.filters
    return (filters.active, filters.other) if state.is_comparing else (state.shown_filter,)


def draw_sidebar(ui: Canvas, room: Rect, state: State, *, with_plot: bool) -> None:
    """From the top of `room`. If that is short, the plot goes first, and then the list scrolls."""
    listed = state.filters.listed
    with_plot = with_plot and list_height(min(len(listed), 7)) + PLOT_HEIGHT <= room.h
    rows = min(len(listed), int((room.h - list_height(0) - with_plot * PLOT_HEIGHT) // theme.ROW))
    if rows < 1:
        return
    rect = room._replace(h=list_height(rows) + with_plot * PLOT_HEIGHT)
    panel(ui, rect, "sidebar")
    header, rest = rect.inset(_EDGE).cut_top(theme.ROW, _HEADER - theme.ROW)
    header = link(
        ui, header, "All", "choose", f"All filters, and the shortlist ({key_of('choose')})"
    )
    tip = f"Tune this filter ({key_of('tuning')})"
    header = link(ui, header, "Tune", "tuning", tip, on="tuning" in state.panels)

    place = listed.index(state.filters.active) if state.filters.active in listed else 0
    first = max(0, min(place - rows // 2, len(listed) - rows))
    title = "Filter" if rows == len(listed) else f"Filter {place + 1} of {len(listed)}"
    ui.text(header.inset(6, 0), title, theme.DIM, theme.SMALL)
    ui.hot("filters", rest._replace(h=rows * theme.ROW), wheel=partial(_turn, ui))
    described = shown = state.shown_filter
    for index, filter in enumerate(listed[first : first + rows], first):
        row, rest = rest.cut_top(theme.ROW)
        is_shown = filter == shown
        if surface(ui, ("filter", index), row, partial(state.select, filter), on=is_shown):
            described = filter
        digit, text = row.cut_left(22, 4)
        ui.text(digit, _DIGITS.get(filter, ""), theme.DIM, theme.SMALL, CENTRE)
        if state.is_comparing and filter in state.filters.sides:
            side, text = text.cut_right(18, 2)
            ui.text(
                side.inset(4, 0),
                "AB"[state.filters.sides.index(filter)],
                theme.DIM,
                theme.SMALL,
                RIGHT,
            )
        ui.text(text, theme.title_of(filter), theme.ACCENT if is_shown else theme.TEXT)
    summary, rest = rest.cut_top(_SUMMARY)
    ui.text(summary.inset(6, 0), described.kernel.summary, theme.DIM, theme.SMALL)

    if with_plot:
        ui.fill(Rect(rect.x + 1, rest.y, rect.w - 2, 1), theme.EDGE)
        area = Rect(rest.x, rest.y + 5, rest.w, rest.h - 5)
        if surface(ui, "plot", area, partial(ui.perform, "responses")):
            ui.tip = f"Frequency and step response ({key_of('responses')})", area
        draw_plot(ui, area.inset(6, 4), KERNEL, plotted(state), state.step)


def _turn(ui: Canvas, notches: float, _: object) -> None:
    if abs(notches) >= 0.5:
        ui.perform("previous filter" if notches > 0 else "next filter")
