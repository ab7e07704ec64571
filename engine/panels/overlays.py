"""Puts the bars and the open panels over a scene. Each panel's file has `draw(frame)`."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType

from ..view.panels import PANELS, Panel, Place
from .bars import draw_status
from .buttons import draw_buttons
from .frame import Frame
from .sidebar import draw_sidebar
from .strips import place_strips


def place_tools(frame: Frame) -> None:
    """The tall ones first. If then one has no room, the newest goes first instead."""
    newest_first = [panel for panel in reversed(frame.spec.panels) if panel.place is Place.TOOL]
    for order in (sorted(newest_first, key=PANELS.index), newest_first):
        frame.layout.clear()
        frame.tools = {panel: _file_of(panel).place(frame) for panel in order}
        if all(frame.tools.values()):
            break
    place_strips(frame)


def draw_overlays(frame: Frame, draw_captions: Callable[[Frame], None]) -> None:
    def draw(place: Place) -> None:
        # From the end of the table, since the side column fills from the bottom.
        panels = [p for p in reversed(PANELS) if p.place is place and p in frame.spec.panels]
        for panel in sorted(panels, key=lambda panel: not panel.marks_panes):
            if panel not in frame.placed:
                _file_of(panel).draw(frame)

    draw(Place.TOOL)
    for draw_strip, rect in frame.strips:
        draw_strip(frame, rect)
    draw_captions(frame)
    draw(Place.CAPTION)
    if frame.spec.overlays:
        draw_status(frame)
        draw_buttons(frame)
    draw(Place.SIDE)
    if frame.spec.overlays:
        draw_sidebar(frame)
    draw(Place.DIALOG)


@cache
def _file_of(panel: Panel) -> ModuleType:
    return import_module(f".{panel.name}", __package__)
