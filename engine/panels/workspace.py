"""What stands round a scene: a title, words, and the window's bars, strips and dock."""

from collections.abc import Callable

from ..core.geometry import Rect
from ..ui import theme
from ..view.panels import Place
from . import caption
from .bottom_bar import draw_bottom_bar
from .dock import draw_dock
from .files import file_of, mark_panes
from .frame import Frame
from .strips import STRIPS
from .top_bar import draw_top_bar

_TITLE, _STRIP = 44, 36


def draw_workspace(frame: Frame, draw_scene: Callable[[Frame], None]) -> None:
    ui, view, layout = frame.ui, frame.view, frame.layout
    shown = [
        strip for strip in reversed(STRIPS) if view.workspace.overlays and strip.is_shown(frame)
    ]
    strips = [(strip, layout.cut_bottom(_STRIP)) for strip in shown]
    if view.workspace.overlays:
        layout.figure = layout.stage
    title = layout.cut_top(_TITLE) if view.figure.title else None
    words = layout.cut_bottom(caption.height(frame, layout.width)) if view.figure.caption else None

    draw_scene(frame)
    mark_panes(frame)
    if title:
        caption.draw_title(frame, title)
    if words:
        caption.draw(frame, words)
    for strip, rect in strips:
        if rect:
            _draw_ground(frame, rect, rect.cut_top(1 / ui.scale)[0])
            with ui.clipped(ui.pixels(rect)):
                strip.draw(frame, rect.inset(theme.GAP, 5))
    if dock := layout.dock:
        if view.workspace.overlays:
            _draw_ground(frame, dock, dock.cut_left(1 / ui.scale)[0])
        if not layout.is_dock_taken:
            draw_dock(frame, dock.inset(theme.PADDING))
    if (top := layout.top) and (bottom := layout.bottom):
        _draw_ground(frame, top, top.cut_bottom(1 / ui.scale)[0])
        draw_top_bar(frame, top.inset(theme.GAP, 6))
        _draw_ground(frame, bottom, bottom.cut_top(1 / ui.scale)[0])
        draw_bottom_bar(frame, bottom.inset(theme.GAP, 6))
    for panel in view.panels:
        if panel.place is Place.DIALOG:
            file_of(panel).draw(frame)


def _draw_ground(frame: Frame, rect: Rect, edge: Rect) -> None:
    frame.ui.fill(rect, theme.GROUND)
    frame.ui.fill(edge, theme.EDGE)
