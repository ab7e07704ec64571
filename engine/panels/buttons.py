"""The row of buttons at the foot of the window."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.geometry import Rect
from ..ui.canvas import Canvas
from ..ui.widgets import button, panel
from ..view.keys import key_of
from ..view.scenes import GRID, SPLIT
from ..view.spec import ViewSpec
from .frame import Frame


class Button(NamedTuple):
    label: str
    action: str
    tip: str
    is_on: Callable[[ViewSpec], object] = lambda _: False


# fmt: off
_GROUPS = (
    (Button("Load", "open", "Open a picture"),
     Button("Save", "save as", "Save the view"),
     Button("Record", "record", "Save the view in motion")),
    (Button("−", "zoom out", "Zoom out"),
     Button("+", "zoom in", "Zoom in"),
     Button("Turn", "turn right", "Turn the picture; or drag with the right button",
            lambda spec: spec.rotate % 360),
     Button("Tilt", "floor", "Lay it down like a floor", lambda spec: spec.tilt),
     Button("Motion", "motion", "Set it moving, to see shimmer",
            lambda spec: spec.motion and spec.shows_controls)),
    (Button("All in one", "grid", "Every listed filter, side by side",
            lambda spec: spec.scene is GRID),
     Button("Compare", "split", "Two filters, with a divider", lambda spec: spec.scene is SPLIT)),
    (Button("Tour", "tour", "A minute's guided tour"),
     Button("?", "help", "All keys")),
)
# fmt: on
_RIM, _GAP = 3, 6


def row_width(ui: Canvas) -> float:
    return sum(width_of(ui, group) + 2 * _RIM + _GAP for group in _GROUPS) - _GAP


def draw_buttons(frame: Frame) -> None:
    """In a window too narrow for them, the groups that do not fit are left out."""
    ui, bar = frame.ui, frame.layout.bottom
    if bar.y < frame.layout.top.bottom:
        return
    for group in _GROUPS:
        if (width := width_of(ui, group) + 2 * _RIM) <= bar.w + 1e-6:
            rect, bar = bar.cut_left(width, _GAP)
            panel(ui, rect, group[0].label)
            draw_group(frame, rect.inset(_RIM), group)


def width_of(ui: Canvas, buttons: Sequence[Button]) -> float:
    return sum(28 if len(each.label) == 1 else ui.measure(each.label) + 16 for each in buttons)


def draw_group(frame: Frame, room: Rect, buttons: Sequence[Button], width: float = 0) -> None:
    """From the left, each as wide as its label unless a width is given."""
    ui = frame.ui
    for each in buttons:
        place, room = room.cut_left(width or width_of(ui, [each]))
        click, tip = partial(ui.perform, each.action), f"{each.tip} ({key_of(each.action)})"
        button(ui, place, each.label, click, on=bool(each.is_on(frame.spec)), tip=tip)
