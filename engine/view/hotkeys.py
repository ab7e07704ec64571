"""The hotkeys. The window's keys, the help and the buttons' tips all come from `KEY_TABLE`."""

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
    # What it types, if no `Typed` will follow.
    text: str = ""


class Typed(NamedTuple):
    """Text has been typed or pasted."""

    text: str


class Touch(NamedTuple):
    """A button, the wheel or a dropped file. The pointer handles it, after the scenes see it."""

    # The key of the hotspot under the pointer.
    hotspot: Hashable


# Input, as scenes get it.
Event = Key | Typed | Touch


@dataclass(frozen=True)
class Hotkey:
    # What the help panel shows.
    label: str
    help: str
    # Each action's chords, with spaces between them. A row about the mouse has none.
    chords: dict[str, str]
    repeats: bool = False


# With Shift too, since that is how an AZERTY keyboard types digits.
_DIGITS = {filter_text(f): f"{n} shift+{n} keypad{n}" for n, f in enumerate(FEATURED, 1)}

# fmt: off
KEY_TABLE: dict[str, tuple[Hotkey, ...]] = {
    "Filters": (
        Hotkey("1 to 8", "The classic seven; zoomnet", _DIGITS),
        Hotkey("Alt+1 to 9", "The shortlist, by place",
            {f"listed {n}": f"alt+{n} alt+shift+{n}" for n in range(1, 10)}),
        Hotkey("Tab, Space", "Next filter; with Shift, previous",
            {"next filter": "tab space", "previous filter": "shift+tab shift+space"}),
        Hotkey("K", "All filters, and the shortlist", {"choose": "k"}),
        Hotkey("T", "Tune the filter", {"tuning": "t"}),
        Hotkey("Shift+arrows", "Pick and change an option",
            {"previous option": "shift+up", "next option": "shift+down",
             "lower option": "shift+left", "raise option": "shift+right"}, repeats=True),
        Hotkey("Shift+T", "Keep it under a name", {"keep": "shift+t"}),
        Hotkey("Shift+K", "Add a stage, to make a chain", {"add stage": "shift+k"}),
        Hotkey("Ctrl+K, Del", "Change the stage; remove it",
            {"change stage": "ctrl+k", "remove stage": "delete backspace"}),
        Hotkey("Ctrl+C", "Copy its text; with Shift, GLSL",
            {"copy text": "ctrl+c", "copy glsl": "ctrl+shift+c"}),
    ),
    "Compare": (
        *(Hotkey(s.key.title(), s.help, {s.name: s.key}) for s in SCENES if s.key),
        Hotkey("E", "Other side; with Shift, swap", {"other side": "e", "swap sides": "shift+e"}),
        Hotkey("[  ]", "Move the divider; change the gain", {"less": "[ ,", "more": "] ."},
            repeats=True),
        Hotkey("Hold B", "Show the other filter", {"peek": "b"}),
        Hotkey("X", "Magnify the resized result", {"target": "x"}),
        Hotkey("I", "Inspect a pixel; with Shift, a line",
            {"inspector": "i", "profile": "shift+i"}),
        Hotkey("Shift+C", "Scores against the original", {"compare": "shift+c"}),
        Hotkey("Shift+D", "Identify what made a copy", {"identify": "shift+d"}),
        Hotkey("Shift+X", "Shrink first: 2, 3, 4 times, off", {"shrink": "shift+x"}),
        Hotkey("Shift+B", "Blind test", {"blind test": "shift+b"}),
        Hotkey("J", "Brighter; with Shift, darker", {"brighter": "j", "darker": "shift+j"}),
    ),
    "Turn and move": (
        Hotkey("Right drag", "Turn and tilt; or Ctrl+drag", {}),
        Hotkey("A", "Turn; with Shift, the other way",
            {"turn right": "a alt+right", "turn left": "shift+a alt+left"}, repeats=True),
        Hotkey("V", "Floor; with Shift, flat again", {"floor": "v", "flatten": "shift+v"}),
        Hotkey("Alt+Up, Down", "Tilt more; less",
            {"tilt more": "alt+up", "tilt less": "alt+down"}, repeats=True),
        Hotkey("L", "Tile; with Shift, tint mip levels", {"tile": "l", "tint mips": "shift+l"}),
        Hotkey("Y, W", "Motion on and off; drift", {"motion": "y", "drift": "w"}),
        Hotkey("Shift+Y", "Next kind of motion", {"next motion": "shift+y"}),
        Hotkey("Enter", "Play and pause", {"play": "enter"}),
        Hotkey("N", "Step; with Shift, back", {"step": "n", "step back": "shift+n"}, repeats=True),
        Hotkey("<  >", "Slower; faster",
            {"slower": "< shift+, shift+<", "faster": "> shift+. shift+>"}),
    ),
    "Zoom and pan": (
        Hotkey("Wheel", "Zoom about the pointer", {}),
        Hotkey("+  -", "Zoom in; out",
            {"zoom in": "+ = shift+= keypad+", "zoom out": "- keypad-"}, repeats=True),
        Hotkey("Double click", "To 800%, and back", {}),
        Hotkey("Drag, arrows", "Pan; arrows move an open probe",
            {f"pan {way}": way for way in ("left", "right", "up", "down")}, repeats=True),
        Hotkey("Ctrl+G", "Type a zoom, centre or target", {"go to": "ctrl+g"}),
        Hotkey("0, Z, R", "Fit; 1:1; reset",
            {"fit": "0 shift+0 keypad0", "actual size": "z", "reset": "r"}),
    ),
    "Files": (
        Hotkey("O, Ctrl+O", "Open; or drop a file", {"open": "o ctrl+o"}),
        Hotkey("Shift+O", "Add a file as a pane", {"add file": "shift+o"}),
        Hotkey("Shift+R", "Back to the view of last time", {"last view": "shift+r"}),
        Hotkey("PgUp, PgDn", "Previous; next picture",
            {"previous picture": "pageup", "next picture": "pagedown"}),
        Hotkey("S", "Save; with Shift, overlays too", {"save view": "s", "save window": "shift+s"}),
        Hotkey("Ctrl+S", "Save as", {"save as": "ctrl+s"}),
        Hotkey("Ctrl+L", "Label the panes; a title", {"label": "ctrl+l"}),
        Hotkey("Ctrl+R", "Record the motion", {"record": "ctrl+r f9"}),
        Hotkey("Ctrl+E", "Export the filter", {"export": "ctrl+e"}),
    ),
    "Clips": (
        Hotkey("Shift+PgUp/Dn", "Previous; next frame",
            {"previous frame": "shift+pageup ctrl+left", "next frame": "shift+pagedown ctrl+right"},
            repeats=True),
        Hotkey("Home, End", "First; last frame", {"first frame": "home", "last frame": "end"}),
        Hotkey("Shift+Enter", "Play and pause the clip", {"play clip": "shift+enter"}),
    ),
    "Window": (
        Hotkey("U", "Picture alone; with Shift, dock", {"overlays": "u", "dock": "shift+u"}),
        Hotkey("M", "Minimap", {"minimap": "m"}),
        Hotkey("P", "Plots; with Shift, responses", {"plots": "p", "responses": "shift+p"}),
        Hotkey("F, F11", "Full screen", {"full screen": "f f11"}),
        Hotkey("H, ?, F1", "Help", {"help": "h ? shift+? shift+/ f1"}),
        Hotkey("F2", "Guided tour", {"tour": "f2"}),
        Hotkey("Esc, Q", "Back; quit", {"back": "escape", "quit": "q ctrl+q"}),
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
