"""The `zoomlab shot` command that draws a view. A frame carries it for people to read and run."""

import re
import shlex
from collections.abc import Mapping
from math import prod

from ...core.numbers import number_text
from ...filters.filter import Filter
from ...filters.registry import CLASSIC, DEFAULT
from ..options import OPTIONS
from ..panels import DEFAULT_PANELS, SHIMMER
from ..slot import Entry, Fixed
from ..view import SETTINGS, Preferences, View
from .format_2 import fixed_argument, stage_arguments

# The texts of each option, by its name. A flag that takes no value has one empty text.
_Texts = dict[str, list[str]]


def command_for(view: View, preferences: Preferences, names: Mapping[str, str]) -> str:
    """Quoted for a POSIX shell. `names` has what to call each file, by its path."""
    texts = _plain(view) | _entries(view, names) | _camera(view) | _panels(view)
    for name, value in view.source.overrides.given.items():
        texts[name] = ["" if value is True else str(value)]
    # The two renderers may differ by a level, so the unusual one is named.
    texts["renderer"] = ["cpu"] * (preferences.renderer == "cpu")
    limit = max(preferences.max_pixels, prod(view.camera.target or ()))
    texts["max_pixels"] = [str(limit)] * (limit > Preferences.max_pixels)
    words = ["zoomlab", "shot", names.get(view.source.location, view.source.location)]
    for name, row in OPTIONS.items():
        for text in texts.get(name, ()):
            if text.startswith("-"):  # or it would pass for an option
                words.append(f"{row.flags[0]}={text}")
            else:
                words += [row.flags[0], text] if row.type.metavar else [row.flags[0]]
    return " ".join(map(_quoted, [*words, "-o", "redrawn.png"]))


def _plain(view: View) -> _Texts:
    """Each setting that makes a difference."""
    texts = {}
    for record, rows in SETTINGS.items():
        for row in rows:
            value = getattr(getattr(view, record), row.name)
            if (value != row.default or row.name == "size") and row.matters(view):
                texts[row.name] = [row.type.text(value) if row.type.metavar else ""]
    return texts


def _entries(view: View, names: Mapping[str, str]) -> _Texts:
    """The inverse of `Options._with_filters`."""

    def text(entry: Entry) -> str:
        if isinstance(entry, Filter):
            return "+".join(stage_arguments(entry, names))
        return fixed_argument(entry, names)

    comparison, listed = view.comparison, view.listed
    if comparison.shortlist != CLASSIC:
        named = listed * (2 if len(listed) == 1 else 1)  # One -k alone would be no shortlist.
    else:
        named = listed[len(CLASSIC) :] or (comparison.active,) * (comparison.active in CLASSIC)
    active: list[Entry] = [comparison.active] * (comparison.active != (*named, DEFAULT)[0])
    active += filter(None, [comparison.active_fixed])
    shows_other = view.is_comparing or comparison.peeking
    other = [view.other_entry] * (shows_other and named[1:2] != (view.other_entry,))
    labels = [dict(comparison.names).get(entry, "") for entry in view.nameable]
    while labels and not labels[-1]:
        labels.pop()
    return {
        "shortlist": list(map(text, named)),
        "added": [text(Fixed(source.location)) for source in comparison.added],
        "reduce": [text(comparison.reduce)] * (comparison.reduce != DEFAULT),
        "active": list(map(text, active)),
        "other": list(map(text, other)),
        "labels": labels,
    }


def _camera(view: View) -> _Texts:
    texts, zoom, motion = {}, view.camera.zoom, view.playback.motion
    # Where pixels are not square, one number would be another zoom.
    if zoom and zoom[0] == zoom[1] and view.pixel_shape == (1, 1):
        texts["zoom"] = [number_text(zoom[0])]
    if motion and motion.needs_floor:  # It tilts the picture unless a tilt is given, even none.
        texts["tilt"] = [number_text(view.camera.tilt)]
    if view.source.clip:
        texts["frame"] = [str(view.source.frame)]
    return texts


def _panels(view: View) -> _Texts:
    if not view.workspace.overlays:
        return {}
    usual = (*DEFAULT_PANELS, SHIMMER) if view.playback.motion else DEFAULT_PANELS
    shown = () if view.panels == usual else view.panels
    hidden = tuple(panel for panel in usual if panel not in view.panels)
    text = OPTIONS["panels"].type.text
    return {"panels": [text(shown)] * bool(shown), "hidden": [text(hidden)] * bool(hidden)}


def _quoted(word: str) -> str:
    """A byte of a file's name that is not UTF-8 is spelt through printf."""
    parts = re.split("([\udc80-\udcff])", word)
    quoted = (
        f"\"$(printf '\\{ord(part) - 0xDC00:o}')\"" if index % 2 else shlex.quote(part)
        for index, part in enumerate(parts)
        if part or not word
    )
    return "".join(quoted)
