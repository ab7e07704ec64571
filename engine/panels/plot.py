"""The kernel's curve, as a panel of its own. With the overlays, the sidebar holds it."""

from ..ui.widgets import panel
from .charts import KERNEL, draw_plot
from .frame import Frame

HEIGHT = 132


def draw(frame: Frame) -> None:
    side = frame.layout.side
    if not frame.spec.overlays and side and side.h >= HEIGHT:
        room = panel(frame.ui, side._replace(h=HEIGHT), "plot")
        draw_plot(frame.ui, room, KERNEL, frame.plotted, frame.step)
