"""The key table. The window's keys, the help panel and the buttons' tips all come from it."""

import sys
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from ..filters.registry import FEATURED
from ..filters.text import filter_text
from .scenes import SCENES


class Key(NamedTuple):
    """A key has been pressed."""

    # Such as `ctrl+s`.
    chord: str
    is_repeat: bool = False
    # What it types, if no `Text` will follow.
    text: str = ""


class Text(NamedTuple):
    """Typed or pasted."""

    text: str


class Touch(NamedTuple):
    """A button, the wheel or a dropped file. The pointer handles it, after the scenes see it."""

    # The key of the hotspot under the pointer.
    hotspot: Hashable


# Input, as scenes get it.
Event = Key | Text | Touch


@dataclass(frozen=True)
class Row:
    # What the help panel shows.
    label: str
    help: str
    # Each action's chords, with spaces between them. A row about the mouse has none.
    chords: dict[str, str]
    repeats: bool = False


# With Shift too, since that is how an AZERTY keyboard types digits.
_DIGITS = {filter_text(f): f"{n} shift+{n} keypad{n}" for n, f in enumerate(FEATURED, 1)}

# fmt: off
KEY_TABLE: dict[str, tuple[Row, ...]] = {
    "Filters": (
        Row("1 to 8", "The classic seven; zoomnet", _DIGITS),
        Row("Alt+1 to 9", "The shortlist, by place",
            {f"listed {n}": f"alt+{n} alt+shift+{n}" for n in range(1, 10)}),
        Row("Tab, Space", "Next filter; with Shift, previous",
            {"next filter": "tab space", "previous filter": "shift+tab shift+space"}),
        Row("K", "All filters, and the shortlist", {"choose": "k"}),
        Row("T", "Tune the filter", {"tuning": "t"}),
        Row("Shift+arrows", "Pick and change an option",
            {"previous option": "shift+up", "next option": "shift+down",
             "lower option": "shift+left", "raise option": "shift+right"}, repeats=True),
        Row("Shift+T", "Keep it under a name", {"keep": "shift+t"}),
        Row("Shift+K", "Add a stage, to make a chain", {"add stage": "shift+k"}),
        Row("Ctrl+K, Del", "Change the stage; remove it",
            {"change stage": "ctrl+k", "remove stage": "delete backspace"}),
        Row("Ctrl+C", "Copy its text; with Shift, GLSL",
            {"copy text": "ctrl+c", "copy glsl": "ctrl+shift+c"}),
    ),
    "Compare": (
        *(Row(s.key.title(), s.help, {s.name: s.key}) for s in SCENES if s.key),
        Row("E", "Other side; with Shift, swap", {"other side": "e", "swap sides": "shift+e"}),
        Row("[  ]", "Move the divider; change the gain", {"less": "[ ,", "more": "] ."},
            repeats=True),
        Row("Hold B", "Show the other filter", {"peek": "b"}),
        Row("X", "Magnify the resized result", {"target": "x"}),
        Row("I", "Inspect a pixel; with Shift, a line", {"inspector": "i", "profile": "shift+i"}),
        Row("Shift+C", "Scores against the original", {"compare": "shift+c"}),
        Row("Shift+D", "Identify what made a copy", {"identify": "shift+d"}),
        Row("Shift+X", "Shrink first: 2, 3, 4 times, off", {"shrink": "shift+x"}),
        Row("Shift+B", "Blind test", {"blind test": "shift+b"}),
        Row("J", "Brighter; with Shift, darker", {"brighter": "j", "darker": "shift+j"}),
    ),
    "Turn and move": (
        Row("Right drag", "Turn and tilt; or Ctrl+drag", {}),
        Row("A", "Turn; with Shift, the other way",
            {"turn right": "a alt+right", "turn left": "shift+a alt+left"}, repeats=True),
        Row("V", "Floor; with Shift, flat again", {"floor": "v", "flatten": "shift+v"}),
        Row("Alt+Up, Down", "Tilt more; less",
            {"tilt more": "alt+up", "tilt less": "alt+down"}, repeats=True),
        Row("L", "Tile; with Shift, tint mip levels", {"tile": "l", "tint mips": "shift+l"}),
        Row("Y, W", "Motion on and off; drift", {"motion": "y", "drift": "w"}),
        Row("Shift+Y", "Next kind of motion", {"next motion": "shift+y"}),
        Row("Enter", "Play and pause", {"play": "enter"}),
        Row("N", "Step; with Shift, back", {"step": "n", "step back": "shift+n"}, repeats=True),
        Row("<  >", "Slower; faster",
            {"slower": "< shift+, shift+<", "faster": "> shift+. shift+>"}),
    ),
    "Zoom and pan": (
        Row("Wheel", "Zoom about the pointer", {}),
        Row("+  -", "Zoom in; out",
            {"zoom in": "+ = shift+= keypad+", "zoom out": "- keypad-"}, repeats=True),
        Row("Double click", "To 800%, and back", {}),
        Row("Drag, arrows", "Pan; arrows move an open probe",
            {f"pan {way}": way for way in ("left", "right", "up", "down")}, repeats=True),
        Row("Ctrl+G", "Type a zoom, centre or target", {"go to": "ctrl+g"}),
        Row("0, Z, R", "Fit; 1:1; reset",
            {"fit": "0 shift+0 keypad0", "actual size": "z", "reset": "r"}),
    ),
    "Files": (
        Row("O, Ctrl+O", "Open; or drop a file", {"open": "o ctrl+o"}),
        Row("Shift+O", "Add a file as a pane", {"add file": "shift+o"}),
        Row("Shift+R", "Back to the view of last time", {"last view": "shift+r"}),
        Row("PgUp, PgDn", "Previous; next picture",
            {"previous picture": "pageup", "next picture": "pagedown"}),
        Row("S", "Save; with Shift, overlays too", {"save view": "s", "save window": "shift+s"}),
        Row("Ctrl+S", "Save as", {"save as": "ctrl+s"}),
        Row("Ctrl+L", "Label the panes; a title", {"label": "ctrl+l"}),
        Row("Ctrl+R", "Record the motion", {"record": "ctrl+r f9"}),
        Row("Ctrl+E", "Export the filter", {"export": "ctrl+e"}),
    ),
    "Clips": (
        Row("Shift+PgUp, Dn", "Previous; next frame",
            {"previous frame": "shift+pageup ctrl+left", "next frame": "shift+pagedown ctrl+right"},
            repeats=True),
        Row("Home, End", "First; last frame", {"first frame": "home", "last frame": "end"}),
        Row("Shift+Enter", "Play and pause the clip", {"play clip": "shift+enter"}),
    ),
    "Window": (
        Row("U", "Picture alone; with Shift, dock", {"overlays": "u", "dock": "shift+u"}),
        Row("M", "Minimap", {"minimap": "m"}),
        Row("P", "Plots; with Shift, responses", {"plots": "p", "responses": "shift+p"}),
        Row("F, F11", "Full screen", {"full screen": "f f11"}),
        Row("H, ?, F1", "Help", {"help": "h ? shift+? shift+/ f1"}),
        Row("F2", "Guided tour", {"tour": "f2"}),
        Row("Esc, Q", "Back; quit", {"back": "escape", "quit": "q ctrl+q"}),
    ),
}
# fmt: on

_ROWS = [row for rows in KEY_TABLE.values() for row in rows]
_CHORDS = {action: chords.split() for row in _ROWS for action, chords in row.chords.items()}

BINDINGS = {chord: action for action, chords in _CHORDS.items() for chord in chords}
REPEATING = {action for row in _ROWS if row.repeats for action in row.chords}
# What happens when the key of an action is let go.
ON_RELEASE = {"peek": "end peek"}
# While the inspector is open, these move its probe by a device pixel, and do not pan. On a Retina
# display the pointer moves in whole points, so it reaches only one pixel in four.
PROBE_KEYS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def key_names(text: str) -> str:
    """Text that names keys, in the words on this machine's keyboard."""
    if sys.platform == "darwin":
        return text.replace("Ctrl", "Cmd").replace("Alt", "Opt")
    return text


def key_of(action: str) -> str:
    """The action's first chord, as a tip prints it."""
    return key_names(_CHORDS[action][0].title())


def with_key(tip: str, action: str) -> str:
    return f"{tip} ({key_of(action)})" if action in _CHORDS else tip
