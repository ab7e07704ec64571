"""The curves of the filters in view: the kernel, or also its frequency and step response."""

from collections.abc import Sequence
from functools import partial

from ...analysis.responses import Scaled
from ...core.geometry import Rect
from ...ui import theme
from ...ui.widgets import lines_of, link, surface
from ...view.hotkeys import with_key
from ...view.panels import RESPONSES
from ..charts import (
    FREQUENCY,
    KERNEL,
    STEP,
    Chart,
    colour_of,
    draw_chart,
    draw_legend,
    legend_height,
)
from ..frame import Frame, cached_drawing

_LEAST, _MOST, _EACH_OF_THREE = 100, 220, 112
_SAVE_ROW = 24


def height(frame: Frame, width: float) -> float:
    three = 3 * _EACH_OF_THREE + _SAVE_ROW * frame.view.workspace.overlays
    return (three if RESPONSES in frame.view.panels else _LEAST) + _height_of_legend(frame, width)


def _height_of_legend(frame: Frame, width: float) -> float:
    return legend_height(frame.ui, width, _names(frame)) + 4 if len(frame.plotted) > 1 else 0


def draw(frame: Frame, rect: Rect) -> None:
    """A click changes between the kernel's chart alone and all three."""
    step = frame.step
    if step < 1 and all(Scaled.at(each, step) == Scaled.at(each, 1) for each in frame.plotted):
        step = 1  # Most curves are the same at any enlargement, so zooming repeats the drawing.
    if frame.view.workspace.overlays and all(slot.fixed for slot in frame.view.slots):
        lines_of(frame.ui, rect, "This picture is shown as it is. Choose a filter to see a curve.")
    elif RESPONSES in frame.view.panels:
        _draw_plots(frame, rect, (KERNEL, FREQUENCY, STEP), "The kernel alone", step)
    else:
        _draw_plots(frame, rect, (KERNEL,), "Frequency and step response", step)


@cached_drawing
def _draw_plots(frame: Frame, rect: Rect, plots: Sequence[Chart], tip: str, step: float) -> None:
    ui, legend = frame.ui, _height_of_legend(frame, rect.w)
    if frame.view.workspace.overlays and len(plots) > 1:
        row, rect = rect.cut_top(_SAVE_ROW - 6, 6)
        ui.text(
            draw_save_links(frame, row, "responses"), "Save these plots", theme.DIM, theme.SMALL
        )
    each = min(_MOST, (rect.h - legend + theme.GAP) / len(plots) - theme.GAP)
    rect = rect._replace(h=legend + len(plots) * (each + theme.GAP) - theme.GAP)
    if surface(ui, "plot", rect.inset(-4), partial(ui.perform, "responses")):
        ui.tip = with_key(tip, "responses"), rect
    colours = {filter: colour_of(frame.view, filter) for filter in frame.plotted}
    if legend:
        names, rect = rect.cut_top(legend)
        draw_legend(ui, names, _names(frame), colours.values())
    for plot in plots:
        room, rect = rect.cut_top(each, theme.GAP)
        draw_chart(ui, room, plot, colours, step)


def draw_save_links(frame: Frame, row: Rect, name: str) -> Rect:
    """Draw the SVG and CSV links at the right end of a row. Returns the rest of it."""
    for label, what in (("CSV", "their numbers"), ("SVG", "a drawing")):
        row = link(frame.ui, row, label, f"save {name}.{label.lower()}", f"Save as {what}")
    return row


def _names(frame: Frame) -> list[str]:
    slots = map(frame.view.slot_of, frame.plotted)
    return [slot.title + " (no curve)" * (not slot.filter.has_weights) for slot in slots]
