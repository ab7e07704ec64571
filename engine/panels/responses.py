"""The kernel, the frequency response and the step response, side by side."""

from ..core.geometry import Rect
from ..filters.text import filter_title
from ..ui.widgets import link, panel
from ..view.panels import PLOT, RESPONSES
from .charts import COLOURS, FREQUENCY, KERNEL, STEP, draw_plot
from .frame import Frame


def place(frame: Frame) -> Rect | None:
    layout = frame.layout
    widths = (width for width in (min(layout.free.w, 840), 690, 560, 470) if width >= 470)
    return next(filter(None, (layout.place(width, 190, (0, 1)) for width in widths)), None)


def draw(frame: Frame) -> None:
    if not (rect := frame.tools[RESPONSES]):
        return
    ui, filters = frame.ui, frame.plotted
    names, rest = panel(ui, rect, "responses").inset(0, -4).cut_top(22, 4)
    if frame.spec.overlays:
        names = link(ui, names, "Close", "responses", "")
    for filter, colour in zip(filters, COLOURS, strict=False):
        title = filter_title(filter)
        name, names = names.cut_left(min(ui.measure(title), rest.w / len(filters) - 40), 18)
        ui.text(name, title, colour)
    for plot, room in zip((KERNEL, FREQUENCY, STEP), rest.columns(3, 22), strict=True):
        draw_plot(ui, room, plot, filters, frame.step)
    frame.placed.add(PLOT)
