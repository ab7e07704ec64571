"""Buttons that perform a named action, and tell its key."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.geometry import Rect
from ..ui.canvas import Canvas
from ..ui.widgets import button
from ..view.keys import with_key
from ..view.view import View
from .frame import Frame


class Button(NamedTuple):
    label: str
    action: str
    tip: str
    is_on: Callable[[View], object] = lambda _: False


def width_of(ui: Canvas, buttons: Sequence[Button]) -> float:
    return sum(28 if len(each.label) == 1 else ui.measure(each.label) + 16 for each in buttons)


def draw_group(frame: Frame, room: Rect, buttons: Sequence[Button], width: float = 0) -> None:
    """From the left, each as wide as its label unless a width is given."""
    ui = frame.ui
    for each in buttons:
        place, room = room.cut_left(width or width_of(ui, [each]))
        click, tip = partial(ui.perform, each.action), with_key(each.tip, each.action)
        button(ui, place.inset(1, 0), each.label, click, on=bool(each.is_on(frame.view)), tip=tip)
