"""Every key, from the key table."""

from ..ui import theme
from ..ui.widgets import dialog
from ..view.keys import KEY_TABLE
from .frame import Frame

_COLUMNS = (("Filters", "Zoom and pan"), ("Compare", "Files"), ("Turn and move", "Window"))
# In a narrow window.
_TWO_COLUMNS = (("Filters", "Compare", "Files"), ("Zoom and pan", "Turn and move", "Window"))
_LINE, _KEYS, _COLUMN = 23, 104, 350


def draw(frame: Frame) -> None:
    ui = frame.ui
    columns = _COLUMNS if ui.bounds.w >= 3 * _COLUMN + 60 else _TWO_COLUMNS
    lines = max(sum(len(KEY_TABLE[name]) + 1.5 for name in names) for names in columns) - 0.5
    width, height = len(columns) * _COLUMN + 40, lines * _LINE + 68
    room = dialog(ui, width, height, "Keys", lambda: ui.perform("help"))
    line = min(_LINE, room.h / lines)
    size = theme.BODY if room.w >= 680 and line >= 18 else theme.TINY
    for names, rest in zip(columns, room.columns(len(columns), 20), strict=True):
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
