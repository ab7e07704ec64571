"""The `zoomlab shot` command that draws a frame again. Saved PNG files carry it."""

import re
import shlex
from pathlib import Path

from ..core.geometry import Size
from ..core.numbers import number_text
from ..filters.registry import CLASSIC
from ..filters.text import filter_label
from .camera import zoom_text
from .state import DEFAULT_PANELS, State

FORMAT_VERSION = "1"


def frame_metadata(state: State, size: Size, scale: float, renderer: str) -> dict[str, str]:
    picture = state.subject.picture.name
    # A file's name must not pass for an option or a sample.
    if picture.startswith("-") or (":" in picture and picture != state.subject.source):
        picture = f"./{picture}"
    words = ["zoomlab", "shot", picture, *_filter_flags(state), *_view_flags(state, size)]
    words += _overlay_flags(state, scale)
    if renderer == "cpu":  # The two renderers may differ by a level.
        words += ["--renderer", "cpu"]
    if state.max_pixels > State.max_pixels:
        words += ["--max-pixels", str(state.max_pixels)]
    command = shlex.join([*words, "-o", "redrawn.png"])
    return {"zoomlab:format": FORMAT_VERSION, "zoomlab:command": command}


def frame_stem(state: State) -> str:
    """What a screenshot is named, less its number: `flower_catmull-rom_800pct`."""
    names = {
        "single": filter_label(state.shown_filter),
        "grid": "grid",
        "split": "_vs_".join(map(filter_label, state.filters.sides)),
        "diff": "_minus_".join(map(filter_label, state.filters.sides)),
    }
    zoom = zoom_text(state.camera.zoom).replace("%×", "x").replace("%", "pct")
    return f"{Path(state.subject.title).stem}_{re.sub('[:,]', '_', names[state.scene])}_{zoom}"


def _filter_flags(state: State) -> list[str]:
    filters = state.filters
    listed = filters.listed
    if state.scene == "single" and not state.overlays:
        named = [state.shown_filter]
    elif not state.overlays and state.is_comparing:
        named = list(filters.sides)
    elif listed == list(dict.fromkeys([*CLASSIC, filters.active])):
        named = [filters.active]
    else:
        named = listed * (2 if len(listed) == 1 else 1)
    words = [word for filter in named for word in ("-k", _argument(filter_label(filter)))]
    if state.overlays:
        if filters.active != named[0]:
            words += ["--active", _argument(filter_label(filters.active))]
        if state.is_comparing or state.peeking:
            words += ["--compare", _argument(filter_label(filters.other))]
        if state.is_comparing and filters.active_is_right:
            words += ["--side", "right"]
    if state.peeking and (state.overlays or state.is_comparing):
        words += ["--peek"]
    return words


def _view_flags(state: State, size: Size) -> list[str]:
    camera = state.camera
    words = ["--size", "{}x{}".format(*size)]
    words += ["--zoom", "x".join(map(number_text, dict.fromkeys(camera.zoom)))]
    words += ["--center", ",".join(map(number_text, camera.center))]
    if state.target:
        words += ["--target", "{}x{}".format(*state.target)]
    if state.drift is not None:
        words += ["--drift", number_text(state.drift)]
    if state.scene != "single":
        words += ["--scene", state.scene]
    if state.scene == "grid" and state.columns:
        words += ["--columns", str(state.columns)]
    if state.scene == "split":
        words += ["--divider", number_text(state.divider)]
    if state.scene == "diff":
        words += ["--gain", number_text(state.gain)]
    if state.background:
        words += ["--background", "#" + bytes(state.background).hex()]
    return words


def _overlay_flags(state: State, scale: float) -> list[str]:
    panels = state.shown_panels
    words = ["--ui"] if state.overlays else []
    if panels and (not state.overlays or panels != list(DEFAULT_PANELS)):
        words += ["--show", ",".join(panels)]
    if state.overlays and (hidden := [name for name in DEFAULT_PANELS if name not in panels]):
        words += ["--hide", ",".join(hidden)]
    if "inspector" in panels and state.inspected:
        words += ["--inspect", "{},{}".format(*state.inspected)]
    if state.overlays and state.frame_ms is not None:
        words += ["--frame-time", number_text(state.frame_ms)]
    if state.overlays or panels or state.scene != "single":
        words += ["--ui-scale", number_text(scale)]
    return words


def _argument(text: str) -> str:
    return f"./{text}" if text.startswith("-") else text
