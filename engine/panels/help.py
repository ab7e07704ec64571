"""Every command and its key, from the key table. A click on one performs it."""

from functools import partial

from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import dialog, scrolled, surface
from ..view.hotkeys import KEY_TABLE, ON_RELEASE, Hotkey, key_names, key_of
from ..view.panels import HELP
from ..view.state import State
from .frame import Frame

_LINE, _LEAST_LINE, _KEYS, _COLUMN = 23, 18, 104, 350
_MOST_NAMED = 4


def draw_help(frame: Frame) -> None:
    ui = frame.ui
    columns = _columns(3 if ui.bounds.w >= 3 * _COLUMN + 60 else 2)
    lines = max(map(_lines, columns)) - 0.5
    width, height = len(columns) * _COLUMN + 40, lines * _LINE + 68
    room = dialog(ui, width, height, "Press a key, or click a row", lambda: ui.perform("help"))
    line = max(_LEAST_LINE, min(_LINE, room.h / lines))
    size = theme.BODY if room.w >= 680 else theme.TINY
    with scrolled(ui, "help", room, lines * line) as inner:
        for names, rest in zip(columns, inner.columns(len(columns), 20), strict=True):
            for name in names:
                heading, rest = rest.cut_top(line)
                ui.text(heading, name, theme.DIM, theme.SMALL)
                rule = heading.cut_left(ui.measure(name, theme.SMALL), 8)[1]
                ui.fill(rule.inset(0, line / 2 - 0.5), theme.EDGE)
                for row in KEY_TABLE[name]:
                    place, rest = rest.cut_top(line)
                    _draw_row(frame, row, place, size)
                rest = rest.cut_top(line / 2)[1]


def _columns(count: int) -> list[list[str]]:
    """Each section goes to the column that is the shortest so far."""
    columns: list[list[str]] = [[] for _ in range(count)]
    for name in KEY_TABLE:
        min(columns, key=_lines).append(name)
    return columns


def _lines(names: list[str]) -> float:
    return sum(len(KEY_TABLE[name]) + 1.5 for name in names)


def _draw_row(frame: Frame, row: Hotkey, rect: Rect, size: float) -> None:
    """Under the pointer, a row of several actions turns into a button for each."""
    ui, actions = frame.ui, list(row.chords)
    is_split = len(actions) > 1 and any(ui.hovered == ("action", action) for action in actions)
    for action, place in zip(
        actions, rect.inset(-4, 0).columns(len(actions) or 1, 0), strict=False
    ):
        if is_split:
            ui.fill(place.inset(1), theme.EDGE, 5)
            name = action.capitalize() if len(actions) <= _MOST_NAMED else key_of(action)[-1]
            ui.text(place, name, theme.TEXT, theme.TINY if len(actions) > 2 else size, CENTRE)
        surface(ui, ("action", action), place, partial(frame.bind(_perform), ui, action))
    if not is_split:
        keys, text = rect.cut_left(_KEYS * size / theme.BODY)
        ui.text(keys, key_names(row.label), theme.ACCENT, size)
        ui.text(text, key_names(row.help), theme.TEXT, size)


def _perform(state: State, ui: Canvas, action: str) -> None:
    """Close the help and perform the action. A click toggles one whose key must be held."""
    state.close_panel(HELP)
    if action != "help":
        is_held = action in ON_RELEASE and state.view.comparison.peeking
        ui.perform(ON_RELEASE[action] if is_held else action)
