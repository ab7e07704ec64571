"""The hotkeys: each action with its keys, its words and its function, in `KEY_TABLE`.

The window's keys, its search and its buttons' tips all come from that table.
"""

import sys
from collections.abc import Callable, Hashable
from functools import partial
from math import inf
from typing import NamedTuple

from .actions import go_to, movement, shortlist, tuning, workspace
from .framing import Viewpoint
from .motions import DRIFT
from .panels import LABEL, PANELS
from .scenes import SCENES
from .state import State
from .view import Comparison

Action = Callable[[State], object]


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


class Hotkey(NamedTuple):
    action: str
    # What the search calls it. If it has a button, this starts with the button's word.
    title: str
    # With spaces between them. The first is the one that is shown. With none, it is only searched.
    chords: str = ""
    # With none, the action toggles the panel of its name, pushes a scene of `scenes/stack.py`, or
    # needs the window, and is in `Viewer.actions` in `app/viewer.py`.
    function: Action | None = None
    repeats: bool = False


# By the arrow keys: across and down.
ARROWS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}

# fmt: off
# They choose the dock's tiles. With Shift too, since that is how an AZERTY keyboard types digits.
DIGIT_KEYS = tuple(
    Hotkey(f"listed {n}", f"Switch to tile {n}", f"{n} shift+{n} keypad{n} alt+{n} alt+shift+{n}",
           partial(shortlist.select_tile, index=n - 1))
    for n in range(1, 10)
)

KEY_TABLE: dict[str, tuple[Hotkey, ...]] = {
    "Files": (
        Hotkey("open", "Open a picture or a filter; or drop a file", "o ctrl+o"),
        Hotkey("save view", "Screenshot: save the view as a new PNG", "s"),
        Hotkey("save window", "Screenshot of the whole window", "shift+s"),
        Hotkey("save as", "Save a screenshot, a picture, a recording or a shader", "ctrl+s"),
        Hotkey("save resized", "Save the resized picture", "ctrl+shift+s"),
        Hotkey("record", "Record the motion", "ctrl+r f9"),
        Hotkey("export", "Export the filter as a shader or as code", "ctrl+e"),
        Hotkey("save page", "Save a web page that compares the filters"),
        Hotkey("label", "Label the panes; give a title and a caption", "ctrl+l"),
        Hotkey("previous picture", "Previous picture", "pageup"),
        Hotkey("next picture", "Next picture", "pagedown"),
        Hotkey("last view", "Back to the view of last time", "shift+r"),
    ),
    "Filters": (
        *DIGIT_KEYS,
        Hotkey("next filter", "Switch to the next filter", "tab space",
               partial(shortlist.cycle, step=1)),
        Hotkey("previous filter", "Switch to the previous filter", "shift+tab shift+space",
               partial(shortlist.cycle, step=-1)),
        Hotkey("best", "Best: find the best filter for this picture", "ctrl+b"),
        Hotkey("choose", "All filters, and the shortlist", "k"),
        Hotkey("plots", "Curve of the kernel", "p", workspace.toggle_plots),
        Hotkey("responses", "Plot the frequency and step responses", "shift+p"),
        Hotkey("tuning", "Tune the filter's options", "t"),
        Hotkey("previous option", "Previous option", "shift+up",
               partial(tuning.pick_option, step=-1), repeats=True),
        Hotkey("next option", "Next option", "shift+down",
               partial(tuning.pick_option, step=1), repeats=True),
        Hotkey("lower option", "Lower the option", "shift+left",
               partial(tuning.step_option, direction=-1), repeats=True),
        Hotkey("raise option", "Raise the option", "shift+right",
               partial(tuning.step_option, direction=1), repeats=True),
        Hotkey("reset options", "Reset the filter's options", "", tuning.reset_options),
        Hotkey("keep", "Keep the filter under a name", "shift+t"),
        Hotkey("add stage", "Add a stage, to make a chain", "shift+k"),
        Hotkey("change stage", "Change the stage of a chain", "ctrl+shift+k"),
        Hotkey("remove stage", "Remove the stage of a chain", "delete backspace",
               tuning.remove_stage),
        Hotkey("copy text", "Copy the filter's text", "ctrl+c"),
        Hotkey("copy glsl", "Copy the filter as GLSL", "ctrl+shift+c"),
    ),
    "Compare": (
        *(Hotkey(s.name, f"{s.name.title()}: {s.help.lower()}", s.key,
                 partial(workspace.toggle_scene, scene=s)) for s in SCENES),
        Hotkey("other side", "Change the other side", "e", shortlist.change_side),
        Hotkey("swap sides", "Swap the sides", "shift+e", workspace.swap_sides),
        Hotkey("less", "Move the divider left; lower the gain", "[ ,",
               partial(workspace.turn_knob, direction=-1), repeats=True),
        Hotkey("more", "Move the divider right; raise the gain", "] .",
               partial(workspace.turn_knob, direction=1), repeats=True),
        Hotkey("peek", "Show the other filter while the key is held", "b",
               lambda state: state.change(Comparison, peeking=True)),
        Hotkey("target", "Magnify the resized result", "x", go_to.toggle_target),
        Hotkey("inspector", "Inspect the weights behind a pixel", "i"),
        Hotkey("profile", "Profile: the values along a line", "shift+i"),
        Hotkey("add file", "Add a result made elsewhere, as a pane", "shift+o"),
        Hotkey("compare", "Score the filters against the original", "shift+c"),
        Hotkey("identify", "Identify the filter that made a copy", "shift+d"),
        Hotkey("shrink", "Shrink first: 2, 3 or 4 times, or off", "shift+x", shortlist.next_shrink),
        Hotkey("blind test", "Blind test", "shift+b"),
        Hotkey("brighter", "Brighter exposure", "j"),
        Hotkey("darker", "Darker exposure", "shift+j"),
    ),
    "Zoom and pan": (
        Hotkey("zoom in", "Zoom in; or wheel, or double-click", "+ = shift+= keypad+",
               lambda state: state.camera.zoom_to_round(1), repeats=True),
        Hotkey("zoom out", "Zoom out", "- keypad-",
               lambda state: state.camera.zoom_to_round(-1), repeats=True),
        Hotkey("fit", "Fit the whole picture", "0 shift+0 keypad0",
               lambda state: state.camera.glide(Viewpoint())),
        Hotkey("actual size", "1:1, the actual size", "z", go_to.actual_size),
        Hotkey("reset", "Reset the view", "r", go_to.reset),
        Hotkey("go to", "Type a zoom, a centre or a target size", "ctrl+g"),
        *(Hotkey(f"pan {way}", f"Pan {way}; or drag", way, partial(go_to.pan, by=by), repeats=True)
          for way, by in ARROWS.items()),
    ),
    "Turn and move": (
        Hotkey("turn right", "Turn right; or drag with the right button", "a alt+right",
               partial(movement.turn, direction=1), repeats=True),
        Hotkey("turn left", "Turn left", "shift+a alt+left",
               partial(movement.turn, direction=-1), repeats=True),
        Hotkey("floor", "Tilt it like a floor", "v", movement.toggle_tilt),
        Hotkey("tilt more", "Tilt more", "alt+up",
               partial(movement.tilt, direction=1), repeats=True),
        Hotkey("tilt less", "Tilt less", "alt+down",
               partial(movement.tilt, direction=-1), repeats=True),
        Hotkey("flatten", "Flat again", "shift+v", movement.flatten),
        Hotkey("tile", "Tile the picture without end", "l",
               lambda state: movement.set_tile(state, not state.view.camera.tile)),
        Hotkey("tint mips", "Mips: tint each mipmap level", "shift+l", movement.toggle_tint),
        Hotkey("motion", "Motion on or off, to see shimmer", "y", movement.toggle),
        Hotkey("drift", "Drift by less than a pixel", "w", partial(movement.toggle, motion=DRIFT)),
        Hotkey("next motion", "Next kind of motion", "shift+y", movement.next_motion),
        Hotkey("play", "Play or pause the motion", "enter", movement.play_or_pause),
        Hotkey("step", "Step the motion on", "n",
               partial(movement.step, direction=1), repeats=True),
        Hotkey("step back", "Step the motion back", "shift+n",
               partial(movement.step, direction=-1), repeats=True),
        Hotkey("slower", "Slower motion", "< shift+, shift+<",
               partial(movement.change_speed, direction=-1)),
        Hotkey("faster", "Faster motion", "> shift+. shift+>",
               partial(movement.change_speed, direction=1)),
    ),
    "Clips": (
        Hotkey("play clip", "Play or pause the clip", "shift+enter", movement.play_or_pause_clip),
        Hotkey("previous frame", "Previous frame", "shift+pageup ctrl+left",
               partial(movement.step_frame, by=-1), repeats=True),
        Hotkey("next frame", "Next frame", "shift+pagedown ctrl+right",
               partial(movement.step_frame, by=1), repeats=True),
        Hotkey("first frame", "First frame", "home", partial(movement.go_to_frame, frame=0)),
        Hotkey("last frame", "Last frame", "end", partial(movement.go_to_frame, frame=inf)),
    ),
    "Lessons": (
        Hotkey("tour", "Tour: a minute that plays by itself", "f2"),
        Hotkey("game", "Game: play a small one through this filter", "f6"),
        Hotkey("kernels lesson", "Lesson: from nearest to bicubic, step by step", "f3"),
        Hotkey("add step", "Add this view to your lesson, as a step", "f4"),
        Hotkey("add step with words", "Add a step with a title and a caption", "shift+f4"),
        Hotkey("replace step", "Replace this step of your lesson by the view", "shift+f3"),
        Hotkey("open lesson", "Open your lesson", "f5"),
        Hotkey("save lesson", "Save your lesson as one web page", "shift+f5"),
    ),
    "Window": (
        Hotkey("search", "Search every action, filter and sample", "ctrl+k"),
        Hotkey("help", "Help: the ten essentials", "h ? shift+? shift+/ f1"),
        Hotkey("overlays", "Show the picture alone", "u", workspace.toggle_overlays),
        Hotkey("dock", "Fold the dock away, or show it", "shift+u", workspace.toggle_dock),
        Hotkey("minimap", "Minimap on or off", "m"),
        Hotkey("full screen", "Full screen", "f f11"),
        Hotkey("back", "Back: close what was opened last", "escape"),
        Hotkey("quit", "Quit", "q ctrl+q"),
    ),
}
# fmt: on

_ROWS = [row for rows in KEY_TABLE.values() for row in rows]
_CHORDS = {row.action: row.chords.split() for row in _ROWS if row.chords}
_SHORT_NAMES = {"Escape": "Esc", "Pageup": "PgUp", "Pagedown": "PgDn"}

BINDINGS = {chord: action for action, chords in _CHORDS.items() for chord in chords}
REPEATING = {row.action for row in _ROWS if row.repeats}
# What happens when the key of an action is let go.
ON_RELEASE = {"peek": "end peek"}
# Every action that only changes the state, also those that have no row.
ACTIONS: dict[str, Action] = {
    **{row.action: row.function for row in _ROWS if row.function},
    **{p.name: partial(workspace.toggle_panel, panel=p) for p in PANELS if p is not LABEL},
    **{f"probe {way}": partial(workspace.move_probe, by=by) for way, by in ARROWS.items()},
    "end peek": lambda state: state.change(Comparison, peeking=False),
    "close tool": workspace.close_tool,
    "dismiss": lambda state: state.session.toasts.keep(lambda _: False),
}


def key_of(action: str) -> str:
    """The action's first chord, in the words on this machine's keyboard. Empty if it has none."""
    names = _SHORT_NAMES | ({"Ctrl": "Cmd", "Alt": "Opt"} if sys.platform == "darwin" else {})
    keys = _CHORDS.get(action, [""])[0].title().split("+")
    return "+".join(names.get(key, key) for key in keys)


def with_key(tip: str, action: str) -> str:
    return f"{tip} ({key_of(action)})" if action in _CHORDS else tip
