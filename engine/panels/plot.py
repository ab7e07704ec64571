"""The kernel's curve, for each filter that a pane shows."""

from collections.abc import Sequence

from ..core.geometry import Rect
from ..ui import theme
from ..ui.widgets import lines_of, link, surface
from ..view.keys import with_key
from ..view.slot import name_of
from .charts import KERNEL, Plot, draw_legend, draw_plot, legend_height
from .frame import Frame
from .kept import kept

_LEAST, _MOST = 100, 220
SAVE_ROW = 24


def height(frame: Frame, width: float) -> float:
    return _LEAST + height_of_legend(frame, width)


def draw(frame: Frame, rect: Rect) -> None:
    draw_plots(frame, rect, [KERNEL], "Frequency and step response")


def height_of_legend(frame: Frame, width: float) -> float:
    return legend_height(frame.ui, width, _names(frame)) + 4 if len(frame.plotted) > 1 else 0


def draw_plots(frame: Frame, rect: Rect, plots: Sequence[Plot], tip: str) -> None:
    """One under another. A click changes between the kernel alone and all of them."""
    if frame.view.workspace.overlays and all(slot.fixed for slot in frame.view.slots):
        lines_of(frame.ui, rect, "This picture is shown as it is. Choose a filter to see a curve.")
    else:
        _draw_plots(frame, rect, plots, tip, frame.step)


@kept
def _draw_plots(frame: Frame, rect: Rect, plots: Sequence[Plot], tip: str, step: float) -> None:
    ui, legend = frame.ui, height_of_legend(frame, rect.w)
    if frame.view.workspace.overlays and len(plots) > 1:
        row, rect = rect.cut_top(SAVE_ROW - 6, 6)
        ui.text(
            draw_save_links(frame, row, "responses"), "Save these plots", theme.DIM, theme.SMALL
        )
    each = min(_MOST, (rect.h - legend + theme.GAP) / len(plots) - theme.GAP)
    rect = rect._replace(h=legend + len(plots) * (each + theme.GAP) - theme.GAP)
    if surface(ui, "plot", rect.inset(-4), lambda: ui.perform("responses")):
        ui.tip = with_key(tip, "responses"), rect
    if legend:
        names, rect = rect.cut_top(legend)
        draw_legend(ui, names, _names(frame))
    for plot in plots:
        room, rect = rect.cut_top(each, theme.GAP)
        draw_plot(ui, room, plot, frame.plotted, step)


def draw_save_links(frame: Frame, row: Rect, name: str) -> Rect:
    """At the right end of a row. Returns the rest of the row."""
    for label, what in (("CSV", "their numbers"), ("SVG", "a drawing")):
        row = link(frame.ui, row, label, f"save {name}.{label.lower()}", f"Save as {what}")
    return row


def _names(frame: Frame) -> list[str]:
    slots = map(frame.view.slot_of, frame.plotted)
    return [name_of(slot) + " (no curve)" * (not slot.filter.has_weights) for slot in slots]
