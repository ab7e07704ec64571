"""From the flags of a command to a view. `frame_command.py` goes the other way.

Most settings are simply read. This file has only those that depend on one another.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from ..core.errors import UsageError
from ..core.geometry import Rect, Size
from ..core.values import closed_size
from ..filters.registry import CLASSIC, DEFAULT
from ..pictures.samples import FLOWER_SPOT
from .framing import CLOSE_ZOOM, View, shaped
from .motions import FLOOR
from .panels import INSPECTOR, LABEL, PROFILE
from .settings import Setting
from .slot import ORIGINAL, Fixed
from .source import FLOWER, Source
from .spec import (
    PREFERENCE_SETTINGS,
    SETTINGS,
    VIEW_SETTINGS,
    OneZoom,
    Preferences,
    Segment,
    ViewSpec,
    choosing,
)

ORIGINAL_WORD = "original"
# Values by the names of their settings.
Given = Mapping[str, Any]


def read_settings(texts: Given) -> Given:
    """From what was typed for each flag. Refuses all that can be known without the picture."""
    given: dict[str, Any] = _fixed_choices(texts)
    given |= {
        row.name: row.read(texts[row.name])
        for row in SETTINGS
        if row.name in texts and row.name not in given
    }
    size, limit = given.get("size", ViewSpec.size), preferences_of(given).max_pixels
    _check_limit("--size", size, limit)
    if target := given.get("target"):
        _check_limit("--target", (target[0] or 1, target[1] or 1), limit)
    if "inspected" in given and not Rect(0, 0, *size).contains(given["inspected"]):
        raise UsageError("--inspect names a pixel of the frame, so it must lie within --size")
    if "phase" in given and given.keys().isdisjoint(("motion", "tour")):
        raise UsageError("--phase is how far a motion has come; add --motion or --tour")
    if "reduce" in given and "shrink" not in given:
        raise UsageError("--reduce names the filter that shrinks; add --shrink N")
    if "added" in given:
        files, frame = dict.fromkeys(given["added"]), given.get("frame", 0)
        given["added"] = tuple(Source.open(file, limit, frame, follows=True) for file in files)
    return given


def _fixed_choices(texts: Given) -> dict[str, Fixed]:
    """Where --active or --compare names no filter, but a file or the Original."""
    found = {}
    for role in texts.keys() & {"active", "other"}:
        if texts[role] in texts.get("added", ()):
            found[role] = Fixed(texts[role])
        elif texts[role].lower() == ORIGINAL_WORD:
            if "shrink" not in texts:
                raise UsageError("the Original is a pane only beside a shrunk copy; add --shrink N")
            found[role] = ORIGINAL
    return found


def preferences_of(given: Given) -> Preferences:
    return Preferences(**_only(PREFERENCE_SETTINGS, given))


def spec_of(source: Source, given: Given) -> ViewSpec:
    """The view that these settings ask for, with the defaults that follow from them."""
    spec = replace(ViewSpec(source, **_only(VIEW_SETTINGS, given)), frame=source.frame)
    named = given.get("shortlist", ())
    first = named[0] if named else DEFAULT
    if target := spec.target and closed_size(spec.target, _shown_size(spec)):
        _check_limit("--target", target, preferences_of(given).max_pixels)
    if (line := spec.profile) and not _lies_within(line, source.picture.size):
        raise UsageError("--profile reaches beyond the picture; 0,0 is its top-left corner")
    view = opening_view(source, target)
    if "zoom" in given or spec.center:
        zoom = given.get("zoom", view.zoom)
        zoom = shaped(zoom[0], spec.pixel_shape) if isinstance(zoom, OneZoom) else zoom
        view = View(zoom, spec.center, aligned=not spec.center)
    implied = [INSPECTOR] * bool(spec.inspected) + [PROFILE] * bool(spec.profile)
    figure = tuple(dict.fromkeys([*spec.figure, *implied]))
    spec = replace(
        _with_choices(_in_motion(spec, given), given),
        shortlist=tuple(dict.fromkeys(named)) if len(named) > 1 else CLASSIC,
        recent=first if len(named) == 1 else None,
        target=target,
        zoom=view.zoom,
        center=view.center,
        aligned=view.aligned,
        figure=figure,
        opened=figure,
        inspected=spec.inspected or (spec.size[0] // 2, spec.size[1] // 2),
    )
    return _with_names(spec)


def _with_names(spec: ViewSpec) -> ViewSpec:
    if len(spec.labels) > len(spec.nameable):
        raise UsageError(
            f"--label is given {len(spec.labels)} times, for {len(spec.nameable)} panes"
        )
    names = tuple(pair for pair in zip(spec.nameable, spec.labels, strict=False) if pair[1])
    figure = (*spec.figure, LABEL) if names and spec.is_bare else spec.figure
    return replace(spec, labels=(), names=names, figure=tuple(dict.fromkeys(figure)))


def _lies_within(line: Segment, size: Size) -> bool:
    return all(0 <= value <= size[index % 2] for index, value in enumerate(line))


def _shown_size(spec: ViewSpec) -> Size:
    """In proportion to the picture as it should be seen."""
    picture = spec.source.picture
    across, down = Fraction(picture.pixel_aspect).limit_denominator().as_integer_ratio()
    return picture.size[0] * across, picture.size[1] * down


def _with_choices(spec: ViewSpec, given: Given) -> ViewSpec:
    """With no second filter named, the first is compared with the Original, or else a file."""
    named = given.get("shortlist", ())
    first = named[0] if named else DEFAULT
    second = named[1] if len(named) > 1 else DEFAULT if first == CLASSIC[0] else CLASSIC[0]
    active = given.get("active", first)
    fixed = (e for e in spec.entries if isinstance(e, Fixed) and e != active and len(named) < 2)
    other = given.get("other", next(fixed, second))
    is_right = given.get("active_is_right", other == ORIGINAL and "other" not in given)
    spec = replace(spec, active=first, other=second, active_is_right=is_right)
    return replace(spec, **choosing("active", active), **choosing("other", other))


def _in_motion(spec: ViewSpec, given: Given) -> ViewSpec:
    if spec.motion and spec.motion.needs_floor:
        return replace(spec, tile=True, tilt=given.get("tilt", FLOOR.tilt))
    return spec


def opening_view(source: Source, target: Size | None) -> View:
    """Fitted; but the flower opens magnified, where the filters differ."""
    is_flower = source.location.lower() == FLOWER and not target
    return View((CLOSE_ZOOM, CLOSE_ZOOM), FLOWER_SPOT) if is_flower else View()


def _only(rows: Sequence[Setting], given: Given) -> dict[str, Any]:
    return {row.name: given[row.name] for row in rows if row.name in given}


def _check_limit(flag: str, size: Size, max_pixels: int) -> None:
    if prod(size) > max_pixels:
        limit = f"{max_pixels:,} pixels"
        raise UsageError(
            f"{flag} {size[0]}x{size[1]} is over the limit of {limit}; see --max-pixels"
        )
