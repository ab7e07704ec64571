"""What stands round a scene's panes: the title, the caption, the bars, strips and dock."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import CENTRE
from ..view.panels import HELP
from .bars import draw_bottom_bar, draw_top_bar
from .dock import draw_dock, mark_panes
from .frame import Frame
from .help import draw_help
from .strips import STRIPS

_TITLE, _STRIP = 44, 36


@contextmanager
def workspace_round(frame: Frame) -> Iterator[None]:
    """Sets its room aside, lets the scene draw in the rest, and then draws itself."""
    ui, view, layout = frame.ui, frame.view, frame.layout
    shown = [
        strip for strip in reversed(STRIPS) if view.workspace.overlays and strip.is_shown(frame)
    ]
    strips = [(strip, layout.cut_bottom(_STRIP)) for strip in shown]
    if view.workspace.overlays:
        layout.figure = layout.stage
    title = layout.cut_top(_TITLE) if view.figure.title else None
    caption = (
        layout.cut_bottom(_caption_height(frame, layout.width)) if view.figure.caption else None
    )

    yield
    mark_panes(frame)
    if title:
        _draw_title(frame, title)
    if caption:
        _draw_caption(frame, caption)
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
    if HELP in view.panels:
        draw_help(frame)


def _draw_ground(frame: Frame, rect: Rect, edge: Rect) -> None:
    frame.ui.fill(rect, theme.GROUND)
    frame.ui.fill(edge, theme.EDGE)


_LINE, _PADDING, _MOST_LINES = 25, 20, 4


def _caption_height(frame: Frame, width: float) -> float:
    lines = len(_lines(frame, width))
    # A lesson's picture must not jump where a caption needs a second line.
    return (
        _LINE * max(lines, 2 * (not frame.view.workspace.shows_controls and width < 800)) + _PADDING
    )


def _draw_title(frame: Frame, rect: Rect) -> None:
    ui, title, room = frame.ui, frame.view.figure.title, rect.inset(theme.MARGIN, 0)
    sizes = (size for size in (20, theme.LARGE, theme.BODY) if ui.measure(title, size) <= room.w)
    ui.text(room, title, theme.TEXT, next(sizes, theme.SMALL), CENTRE)


def _draw_caption(frame: Frame, rect: Rect) -> None:
    lines = _lines(frame, rect.w)
    rest = rect.inset(_PADDING / 2, (rect.h - _LINE * len(lines)) / 2)
    for line in lines:
        place, rest = rest.cut_top(_LINE)
        frame.ui.text(place, line, theme.TEXT, theme.LARGE, CENTRE)


def _lines(frame: Frame, width: float) -> list[str]:
    return frame.ui.wrap(frame.view.figure.caption, width - 2 * _PADDING, theme.LARGE)[:_MOST_LINES]
