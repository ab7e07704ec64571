"""The panel of filters: the shortlist, what the active one is good for, and its curve."""

from functools import partial

from ..core.geometry import Rect
from ..filters.registry import CLASSIC
from ..filters.text import filter_title
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT, Canvas
from ..ui.widgets import link, panel, surface
from ..view.keys import key_of
from ..view.panels import PLOT, TUNING
from ..view.shortlist import select
from .charts import KERNEL, draw_plot
from .frame import Frame
from .plot import HEIGHT as PLOT_HEIGHT

_HEADER, _SUMMARY, _EDGE = 30, 30, 6
_DIGITS = {filter: str(number) for number, filter in enumerate(CLASSIC, 1)}


def _list_height(rows: int) -> float:
    return _EDGE + _HEADER + rows * theme.ROW + _SUMMARY


def draw_sidebar(frame: Frame) -> None:
    """In the side column. If that is short, the plot goes first, and then the list scrolls."""
    ui, spec, room, listed = frame.ui, frame.spec, frame.layout.side, frame.spec.listed
    if not room:
        return
    with_plot = PLOT in spec.panels and PLOT not in frame.placed
    with_plot = with_plot and _list_height(min(len(listed), 7)) + PLOT_HEIGHT <= room.h
    rows = min(len(listed), int((room.h - _list_height(0) - with_plot * PLOT_HEIGHT) // theme.ROW))
    if rows < 1:
        return
    rect = room._replace(h=_list_height(rows) + with_plot * PLOT_HEIGHT)
    panel(ui, rect, "sidebar")
    header, rest = rect.inset(_EDGE).cut_top(theme.ROW, _HEADER - theme.ROW)
    header = link(
        ui, header, "All", "choose", f"All filters, and the shortlist ({key_of('choose')})"
    )
    tip = f"Tune this filter ({key_of('tuning')})"
    header = link(ui, header, "Tune", "tuning", tip, on=TUNING in spec.panels)

    place = listed.index(spec.active) if spec.active in listed else 0
    first = max(0, min(place - rows // 2, len(listed) - rows))
    title = "Filter" if rows == len(listed) else f"Filter {place + 1} of {len(listed)}"
    ui.text(header.inset(6, 0), title, theme.DIM, theme.SMALL)
    ui.hot("filters", rest._replace(h=rows * theme.ROW), notch=partial(_turn, ui))
    described = shown = spec.shown_filter
    for index, filter in enumerate(listed[first : first + rows], first):
        row, rest = rest.cut_top(theme.ROW)
        is_shown = filter == shown
        if surface(ui, ("filter", index), row, partial(select, frame.state, filter), on=is_shown):
            described = filter
            if index < 9 and _DIGITS.get(filter) != str(index + 1):
                ui.tip = key_of(f"listed {index + 1}"), row
        digit, text = row.cut_left(22, 4)
        ui.text(digit, _DIGITS.get(filter, ""), theme.DIM, theme.SMALL, CENTRE)
        if spec.is_comparing and filter in spec.sides:
            side, text = text.cut_right(18, 2)
            ui.text(
                side.inset(4, 0),
                "AB"[spec.sides.index(filter)],
                theme.DIM,
                theme.SMALL,
                RIGHT,
            )
        ui.text(text, filter_title(filter), theme.ACCENT if is_shown else theme.TEXT)
    summary, rest = rest.cut_top(_SUMMARY)
    ui.text(summary.inset(6, 0), described.summary, theme.DIM, theme.SMALL)

    if with_plot:
        ui.fill(Rect(rect.x + 1, rest.y, rect.w - 2, 1), theme.EDGE)
        area = Rect(rest.x, rest.y + 5, rest.w, rest.h - 5)
        if surface(ui, "plot", area, partial(ui.perform, "responses")):
            ui.tip = f"Frequency and step response ({key_of('responses')})", area
        draw_plot(ui, area.inset(6, 4), KERNEL, frame.plotted, frame.step)


def _turn(ui: Canvas, notches: int) -> None:
    ui.perform("previous filter" if notches > 0 else "next filter")
