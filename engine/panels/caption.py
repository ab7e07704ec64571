"""A line of words at the foot of the picture, as the tour has them; and a figure's title."""

from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import CENTRE
from .frame import Frame

_LINE, _PADDING, _MOST_LINES = 25, 20, 4


def height(frame: Frame, width: float) -> float:
    lines = len(_lines(frame, width))
    # A lesson's picture must not jump where a caption needs a second line.
    return (
        _LINE * max(lines, 2 * (not frame.view.workspace.shows_controls and width < 800)) + _PADDING
    )


def draw(frame: Frame, rect: Rect) -> None:
    _draw_lines(frame, rect, _lines(frame, rect.w))


def draw_title(frame: Frame, rect: Rect) -> None:
    ui, title, room = frame.ui, frame.view.figure.title, rect.inset(theme.MARGIN, 0)
    sizes = (size for size in (20, theme.LARGE, theme.BODY) if ui.measure(title, size) <= room.w)
    ui.text(room, title, theme.TEXT, next(sizes, theme.SMALL), CENTRE)


def _draw_lines(frame: Frame, rect: Rect, lines: list[str]) -> None:
    rest = rect.inset(_PADDING / 2, (rect.h - _LINE * len(lines)) / 2)
    for line in lines:
        place, rest = rest.cut_top(_LINE)
        frame.ui.text(place, line, theme.TEXT, theme.LARGE, CENTRE)


def _lines(frame: Frame, width: float) -> list[str]:
    return frame.ui.wrap(frame.view.figure.caption, width - 2 * _PADDING, theme.LARGE)[:_MOST_LINES]
