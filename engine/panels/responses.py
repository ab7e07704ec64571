"""The kernel, the frequency response and the step response."""

from ..core.geometry import Rect
from .charts import FREQUENCY, KERNEL, STEP
from .frame import Frame
from .plot import SAVE_ROW, draw_plots, height_of_legend

_PLOTS = KERNEL, FREQUENCY, STEP


def height(frame: Frame, width: float) -> float:
    return (
        len(_PLOTS) * 112
        + SAVE_ROW * frame.view.workspace.overlays
        + height_of_legend(frame, width)
    )


def draw(frame: Frame, rect: Rect) -> None:
    draw_plots(frame, rect, _PLOTS, "The kernel alone")
