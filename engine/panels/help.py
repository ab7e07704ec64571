"""The help: ten essentials, in the words of their buttons. A click on one performs it."""

from functools import partial

from ..ui import theme
from ..ui.canvas import RIGHT, Canvas
from ..ui.widgets import dialog, key_hint, key_hint_width, keycap, scrolled, surface
from ..view.hotkeys import key_of
from ..view.panels import HELP
from ..view.state import State
from .bars import DIGITS
from .frame import Frame

# A word, its action, and what it is for.
ESSENTIALS = (
    ("Open", "open", "A picture, a clip or a sample; or drop a file"),
    ("Switch", "next filter", "Choose the filter with that number"),
    ("Fit", "fit", "The whole picture. The wheel zooms, and a drag pans"),
    ("Split", "split", "Compare two filters across a divider"),
    ("Grid", "grid", "Compare the whole shortlist at once"),
    ("Best", "best", "Find the best filter for this picture"),
    ("Tune", "tuning", "Change the filter's options"),
    ("Screenshot", "save view", "Save the view as a new PNG"),
    ("Save", "save as", "The resized picture, a recording or the shader"),
    ("Search", "search", "Every other action, with its key"),
)
_GUIDES = (("Take the tour", "tour"), ("Learn how kernels work", "kernels lesson"))
_WIDTH, _ROW, _KEY, _WORD = 540, 32, 56, 92


def draw_help(frame: Frame) -> None:
    ui, perform, height = frame.ui, frame.bind(_perform), len(ESSENTIALS) * _ROW
    room = dialog(ui, _WIDTH, height + 112, "The essentials", lambda: ui.perform("help"))
    foot, room = room.cut_bottom(30, 9)
    ui.fill(foot._replace(y=foot.y - 6, h=1 / ui.scale), theme.EDGE)
    for word, action in _GUIDES:
        place, foot = foot.cut_left(key_hint_width(ui, key_of(action), word), theme.GAP)
        key_hint(ui, place, key_of(action), word, partial(perform, ui, action))
    with scrolled(ui, "help", room, height) as rest:
        for word, action, about in ESSENTIALS:
            row, rest = rest.cut_top(_ROW)
            surface(ui, ("action", action), row, partial(perform, ui, action))
            key, row = row.cut_left(_KEY, theme.PADDING)
            keycap(ui, key, DIGITS if action == "next filter" else key_of(action), RIGHT)
            name, row = row.cut_left(_WORD)
            ui.text(name, word)
            ui.text(row, about, theme.DIM, theme.SMALL)


def _perform(state: State, ui: Canvas, action: str) -> None:
    state.close_panel(HELP)
    ui.perform(action)
