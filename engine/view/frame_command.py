"""From a view to the `zoomlab shot` command that draws it, which a saved PNG file carries.

Most settings are simply written. This file has only those that depend on one another.
"""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from math import prod
from pathlib import Path

from ..core.geometry import Point
from ..core.numbers import number_text
from ..filters.filter import Filter
from ..filters.registry import CLASSIC
from ..filters.text import filter_argument, filter_label
from ..pictures.picture import SAMPLE_PREFIX
from .command import ORIGINAL_WORD, Given
from .framing import zoom_text
from .panels import DEFAULT_PANELS, LABEL, SHIMMER
from .scenes import Shows
from .settings import Setting, Spelt
from .slot import ORIGINAL, Entry, Fixed, Slot
from .spec import (
    PREFERENCE_SETTINGS,
    VIEW_SETTINGS,
    Preferences,
    ViewSpec,
    choosing,
)

FORMAT_VERSION = "1"


def frame_metadata(spec: ViewSpec, preferences: Preferences) -> dict[str, str]:
    """For a view whose zoom, centre and scale are those that its frame came to."""
    if spec.motion and spec.motion.flips and not spec.overlays:  # It may name only one filter.
        spec = replace(spec, **choosing("active", spec.flipped), motion=None, phase=0.0)
    picture = _file_argument(spec.source.picture.name, spec.source.location)
    limit = max(preferences.max_pixels, prod(spec.target or ()))
    words = ["zoomlab", "shot", picture]
    instead = _stored_filters(spec) | _stored_panels(spec) | _stored_motion(spec)
    instead |= _stored_clip(spec) | {"labels": _stored_labels(spec)}
    words += _words(VIEW_SETTINGS, spec, instead)
    words += _words(PREFERENCE_SETTINGS, replace(preferences, max_pixels=limit), {})
    command = " ".join(map(_quoted, [*words, "-o", "redrawn.png"]))
    return {"zoomlab:format": FORMAT_VERSION, "zoomlab:command": command}


def frame_stem(spec: ViewSpec, zoom: Point) -> str:
    """What a screenshot is named, less its number: `flower_catmull-rom_800pct`."""
    filters = f"_{spec.scene.joiner}_".join(map(_stem_of, spec.slots))
    what = spec.scene.name if spec.scene.shows is Shows.ALL else re.sub("[:,]", "_", filters)
    percent = zoom_text(zoom).replace("%×", "x").replace("%", "pct")
    frame = f"_frame{spec.source.frame}" if spec.source.clip else ""
    return f"{Path(spec.source.title).stem}{frame}_{what}_{percent}"


def _stem_of(slot: Slot) -> str:
    return (
        Path(slot.source.title if slot.fixed.location else "Original").stem
        if slot.fixed
        else filter_label(slot.filter)
    )


def _file_argument(name: str, location: str) -> str:
    """A file's name must not pass for an option or a sample."""
    is_sample = location.startswith(SAMPLE_PREFIX)
    return f"./{name}" if name.startswith("-") or (":" in name and not is_sample) else name


def _entry_argument(spec: ViewSpec, entry: Entry) -> Spelt:
    if isinstance(entry, Filter):
        return Spelt(filter_argument(entry))
    if entry.location is None:
        return Spelt(ORIGINAL_WORD)
    name = _file_argument(spec.name_of(entry.location), entry.location)
    # Nor must it pass for the Original or a filter.
    return Spelt(name if re.search("[./:]", name) else f"./{name}")


def _words(rows: Sequence[Setting], record: object, instead: Given) -> list[str]:
    """`instead` has the values that are not the record's own; None leaves a flag out."""
    words = []
    for row in rows:
        value = instead.get(row.name, getattr(record, row.name))
        is_needed = row.stored_if(record) if row.stored_if else value != row.default
        if value is not None and (is_needed or row.name in instead):
            words += row.words(value)
    return words


def _stored_filters(spec: ViewSpec) -> dict[str, object]:
    """Only those that the frame shows or lists, so that no other's file is needed."""
    named: Sequence[Filter]
    active: Entry | None = None
    other: Entry | None = None
    entries = spec.entries
    if not spec.overlays and spec.scene.shows is not Shows.ALL:
        entries = tuple(slot.entry for slot in spec.slots)
        named = [entry for entry in entries if isinstance(entry, Filter)]
        if len(named) < len(entries):
            active, other = entries[0], entries[1] if spec.is_comparing else None
    elif spec.listed == tuple(dict.fromkeys([*CLASSIC, spec.active])):
        named = [spec.active]
    else:
        named = spec.listed * (2 if len(spec.listed) == 1 else 1)
    if spec.overlays:
        active = spec.active_entry if spec.active_entry != named[0] else None
        other = spec.other_entry if spec.is_comparing or spec.peeking else None
    files = [entry for entry in entries if isinstance(entry, Fixed) and entry != ORIGINAL]
    return {
        "shortlist": named,
        "added": [_entry_argument(spec, file) for file in dict.fromkeys(files)],
        "active": active and _entry_argument(spec, active),
        "other": other and _entry_argument(spec, other),
    }


def _stored_labels(spec: ViewSpec) -> list[str]:
    shown = dict.fromkeys(slot.entry for slot in spec.slots)
    is_named = not spec.is_bare or LABEL in spec.panels
    labels = [
        dict(spec.names).get(entry, "") for entry in (spec.nameable if spec.overlays else shown)
    ]
    while labels and not (is_named and labels[-1]):
        labels.pop()
    return labels


def _stored_clip(spec: ViewSpec) -> dict[str, object]:
    """Where pixels are not square, one number would be another zoom."""
    stored: dict[str, object] = {"frame": spec.source.frame if spec.source.clip else None}
    if spec.zoom and spec.pixel_shape != (1, 1):
        stored["zoom"] = Spelt("x".join(map(number_text, spec.zoom)))
    return stored


def _stored_motion(spec: ViewSpec) -> dict[str, object]:
    # A floor is tilted unless a tilt is given, so even none must be.
    return {"tilt": spec.tilt} if spec.motion and spec.motion.needs_floor else {}


def _stored_panels(spec: ViewSpec) -> dict[str, object]:
    usual = (*DEFAULT_PANELS, SHIMMER) if spec.motion else DEFAULT_PANELS
    is_default = spec.overlays and spec.panels == usual
    hidden = [panel for panel in usual if spec.overlays and panel not in spec.panels]
    return {"figure": None if is_default else spec.panels or None, "hidden": hidden or None}


def _quoted(word: str) -> str:
    """For a POSIX shell. A byte of a file's name that is not UTF-8 is spelt through printf."""
    parts = re.split("([\udc80-\udcff])", word)
    quoted = (
        f"\"$(printf '\\{ord(part) - 0xDC00:o}')\"" if index % 2 else shlex.quote(part)
        for index, part in enumerate(parts)
        if part or not word
    )
    return "".join(quoted)
