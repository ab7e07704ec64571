"""Finds the file of a row of `view/panels.py`.

A tool's file has `height(frame, width)`, the least that it needs, and `draw(frame, rect)`.
It may have `mark_panes(frame)`, to draw on the picture.
"""

from functools import cache
from importlib import import_module
from types import ModuleType

from ..view.panels import Panel, tools_among
from .frame import Frame


@cache
def file_of(panel: Panel) -> ModuleType:
    return import_module(f".{panel.name}", __package__)


def mark_panes(frame: Frame) -> None:
    view = frame.view
    for tool in (
        () if view.workspace.overlays and view.workspace.is_folded else tools_among(view.panels)
    ):
        if mark := getattr(file_of(tool), "mark_panes", None):
            mark(frame)
