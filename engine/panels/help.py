"""Every key, from the key table."""

from ..ui import theme
from ..ui.widgets import dialog
from ..view.keys import KEY_TABLE
from .frame import Frame

_COLUMNS = (("Filters", "Compare"), ("Move", "Files", "Window"))
_LINES = max(sum(len(KEY_TABLE[name]) + 1.5 for name in names) for names in _COLUMNS) - 0.5
_LINE, _KEYS = 23, 104


def draw(frame: Frame) -> None:
    ui = frame.ui
    room = dialog(ui, 740, _LINES * _LINE + 68, "Keys", lambda: ui.perform("help"))
    line = min(_LINE, room.h / _LINES)
    size = theme.BODY if room.w >= 680 and line >= 18 else theme.TINY
    for names, rest in zip(_COLUMNS, room.columns(2, 20), strict=True):
        for name in names:
            heading, rest = rest.cut_top(line)
            ui.text(heading, name, theme.DIM, theme.SMALL)
            ui.fill(
                heading.cut_left(ui.measure(name, theme.SMALL), 8)[1].inset(0, line / 2 - 0.5),
                theme.EDGE,
            )
            for row in KEY_TABLE[name]:
                place, rest = rest.cut_top(line)
                keys, text = place.cut_left(_KEYS * size / theme.BODY)
                ui.text(keys, row.label, theme.ACCENT, size)
                ui.text(text, row.help, theme.TEXT, size)
            rest = rest.cut_top(line / 2)[1]
