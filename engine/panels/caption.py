"""A line of words at the foot of the picture, as the tour has them."""

from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from .frame import Frame

_LINE, _PADDING, _MOST_LINES = 25, 20, 4


def size_of(frame: Frame) -> tuple[float, float]:
    lines = _lines(frame)
    width = max(frame.ui.measure(line, theme.LARGE) for line in lines)
    return min(width + 2 * _PADDING, frame.layout.free.w), _LINE * len(lines) + _PADDING


def draw_caption(frame: Frame, rect: Rect) -> None:
    ui = frame.ui
    ui.fill(rect, theme.DIALOG, theme.RADIUS)
    ui.outline(rect, theme.LINE, theme.RADIUS)
    rest = rect.inset(_PADDING / 2)
    for line in _lines(frame):
        place, rest = rest.cut_top(_LINE)
        ui.text(place, line, theme.TEXT, theme.LARGE, CENTRE)
    if frame.tour_done is not None and not frame.is_saved:
        _draw_progress(ui, rect, frame.tour_done)


def _draw_progress(ui: Canvas, rect: Rect, done: float) -> None:
    track = Rect(rect.x + _PADDING, rect.bottom - 6, rect.w - 2 * _PADDING, 2)
    ui.fill(track, theme.EDGE, 1)
    ui.fill(track._replace(w=track.w * done), theme.ACCENT, 1)


def _lines(frame: Frame) -> list[str]:
    room = frame.layout.free.w - 2 * _PADDING
    return frame.ui.wrap(frame.spec.caption, room, theme.LARGE)[:_MOST_LINES]
