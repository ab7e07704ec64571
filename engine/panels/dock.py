"""The dock beside the picture: the shortlist, the tabs, the open tool and the minimap."""

from functools import cache, partial
from importlib import import_module
from types import ModuleType

from ..core.geometry import Rect, clamp
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import scrolled, surface
from ..view.hotkeys import with_key
from ..view.panels import INSPECTOR, MINIMAP, PASSES, PLOT, TOOLS, Panel, tools_among
from . import minimap
from .frame import Frame, cached_drawing
from .shortlist import draw_shortlist

_TAB, _CLOSE = 26, 14
_LEAST_MAP, _MOST_MAP = 72, 230


def draw_dock(frame: Frame, room: Rect) -> None:
    """The tools get the room that they need, and the minimap takes what is left."""
    ui, view = frame.ui, frame.view
    tools = tools_among(view.panels)
    # An upscaler has no curve, so its passes take that place, and that tab.
    is_upscaler = view.workspace.overlays and view.comparison.active.upscales
    tools = [PASSES if tool is PLOT and is_upscaler else tool for tool in tools]
    if view.workspace.overlays and view.workspace.explains and tools == [INSPECTOR]:
        tools = [PLOT, INSPECTOR]  # They take the tiles' room.
    elif view.workspace.overlays:
        room = _draw_tabs(frame, draw_shortlist(frame, room), tools)
    heights = [_file_of(tool).height(frame, room.w) for tool in tools]
    needed = sum(heights) + theme.PADDING * (len(tools) - 1)
    has_map = MINIMAP in view.panels and not frame.has_minimap
    if has_map and (spare := room.h - needed - theme.PADDING) >= _LEAST_MAP:
        across, down = view.picture_size
        height = clamp(
            room.w * down / across, 24, min(_MOST_MAP, (spare + 2 * _LEAST_MAP) / 1.6, spare)
        )
        foot, room = room.cut_bottom(height, theme.PADDING)
        minimap.draw(frame, foot)
    if tools and not room.is_empty:
        extra = max(0, room.h - needed) / len(tools)
        with scrolled(ui, tuple(tools), room, needed) as rest:
            for tool, height in zip(tools, heights, strict=True):
                rect, rest = rest.cut_top(height + extra, theme.PADDING)
                ui.hot(tool.name, rect)
                _file_of(tool).draw(frame, rect)


@cached_drawing
def _draw_tabs(frame: Frame, room: Rect, tools: list[Panel]) -> Rect:
    """Returns the room under the tabs."""
    ui, (row, room) = frame.ui, room.cut_top(_TAB, theme.GAP + 2)
    firsts = sorted({tool.tab: tool for tool in reversed(TOOLS)}.values(), key=TOOLS.index)
    shown = {
        tab: next((tool for tool in tools if tool.tab == tab.tab), None)
        for tab in firsts
        if tab in tools or not tab.is_rare
    }
    widths = [
        ui.measure(_title(frame, tab), theme.SMALL) + _CLOSE * bool(tool)
        for tab, tool in shown.items()
    ]
    ui.fill(row, theme.WELL, 6)
    spare = (row.w - sum(widths)) / len(shown)
    for (tab, tool), width in zip(shown.items(), widths, strict=True):
        rect, row = row.cut_left(width + spare)
        _draw_tab(frame, rect, tab, tool)
    return room


def _draw_tab(frame: Frame, rect: Rect, tab: Panel, open_tool: Panel | None) -> None:
    ui, action = frame.ui, "plots" if tab is PLOT else tab.name
    title = _title(frame, tab)
    hovered = surface(ui, ("tab", tab.name), rect, partial(ui.perform, action), on=bool(open_tool))
    if hovered:
        ui.tip = (
            with_key("Close" if open_tool else tab.tip if title == tab.tab else PASSES.tip, action),
            rect,
        )
    if open_tool:
        rect = rect.centred(ui.measure(title, theme.SMALL) + _CLOSE, rect.h)
        cross, rect = rect.cut_right(_CLOSE)
        ui.icon(cross._replace(x=cross.x + 2), "close", theme.ACCENT, 12)
    colour = theme.ACCENT if open_tool else theme.TEXT if hovered else theme.DIM
    ui.text(rect, title, colour, theme.SMALL, CENTRE)


def _title(frame: Frame, tab: Panel) -> str:
    return "Passes" if tab is PLOT and frame.view.comparison.active.upscales else tab.tab


@cache
def _file_of(panel: Panel) -> ModuleType:
    """A tool's file, which is imported when the tool is first opened."""
    return import_module(f".tools.{panel.module or panel.name}", __package__)


def mark_panes(frame: Frame) -> None:
    """Let the open tools draw on the picture."""
    view = frame.view
    for tool in (
        () if view.workspace.overlays and view.workspace.is_folded else tools_among(view.panels)
    ):
        if mark := getattr(_file_of(tool), "mark_panes", None):
            mark(frame)
