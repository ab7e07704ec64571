"""View options, as flags or as keywords of `zoomlab.shot`, and the `View` that they ask for.

Most options are the settings of `view.py`. This file adds those that name filters and files, and
the defaults that depend on other options or on the picture.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any

from ..backends.kernel_files import read_kernel
from ..core.errors import UsageError
from ..core.frozen import frozen
from ..core.geometry import Rect, Size
from ..core.values import BadValue, closed_size, parse_open_size
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.registry import CLASSIC, DEFAULT
from ..filters.text import parse_filter
from ..pictures.overrides import CODES, HELP, Overrides, flag_of, parse_override
from ..pictures.samples import FLOWER_SPOT
from .framing import CLOSE_ZOOM, Viewpoint, shaped
from .motions import FLOOR
from .panels import INSPECTOR, LABEL, PROFILE
from .settings import SWITCH, TEXT, OneZoom, ValueType, ViewSetting, settings_of
from .slot import ORIGINAL, Entry, Fixed
from .source import FLOWER, Source
from .view import (
    SETTINGS,
    Camera,
    Comparison,
    Figure,
    Playback,
    Preferences,
    View,
    Workspace,
    updated,
)

ORIGINAL_WORD = "original"
# A size with perhaps one side left open, as in 224x.
OpenSize = tuple[int | None, int | None]
_FILTER, _FILE = ValueType("FILTER", str), ValueType("FILE", str)
# fmt: off
_NAMING = (
    ViewSetting(
        _FILTER, ("-k", "--kernel"),
        "such as lanczos3:light=linear, mine.glsl or nearest+bilinear; repeated, the shortlist",
        "shortlist", repeats=True),
    ViewSetting(
        _FILE, ("--with",), "a result made elsewhere, as a pane after the filters; repeatable",
        "added", repeats=True),
    ViewSetting(_FILTER, ("--reduce",), "the filter of --shrink (default catmull-rom)", "reduce"),
    ViewSetting(
        _FILTER, ("--active",),
        "the active filter, a file of --with or `original` (default: the first -k)",
        "active", repeats=True),
    ViewSetting(
        _FILTER, ("--compare",), "the other one, likewise (default: the second -k)", "other"),
    ViewSetting(
        TEXT, ("--label",),
        "a pane's name; repeated, for the panes in turn, where an empty one keeps its own",
        "labels", repeats=True),
)
# fmt: on
OVERRIDES = tuple(
    ViewSetting(
        ValueType("NAME", partial(parse_override, field)) if field in CODES else SWITCH,
        (flag_of(field),),
        text,
        field,
        is_rare=True,
    )
    for field, text in HELP.items()
)
PREFERENCES = settings_of(Preferences)
_PLAIN = tuple(row for rows in SETTINGS.values() for row in rows if row.flags)
# Every option, by name.
OPTIONS = {row.name: row for row in (*_NAMING, *_PLAIN, *OVERRIDES, *PREFERENCES)}
# Until the picture is known, a target may have an open side.
OPTIONS["target"] = replace(
    OPTIONS["target"], type=replace(OPTIONS["target"].type, parse=parse_open_size)
)


@frozen
class Options:
    """The view that was asked for, before its picture is known."""

    # The names of the options that were given.
    given: frozenset[str]
    filters: tuple[Filter, ...]
    # Chosen in turn, so a filter stays the one to tune while a file is shown after it.
    active: tuple[Entry, ...]
    other: Entry | None
    labels: tuple[str, ...]
    target: OpenSize | None
    # The plain settings. `view_of` fills in the fields that follow from those above.
    camera: Camera
    comparison: Comparison
    figure: Figure
    workspace: Workspace
    playback: Playback
    preferences: Preferences
    overrides: Overrides

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Options":
        """From values that have been read and checked, by the names of their options."""
        later = "shortlist", "active", "other", "target"
        plain = {name: value for name, value in values.items() if name not in later}
        return cls(
            frozenset(values),
            tuple(values.get("shortlist", ())),
            tuple(values.get("active", ())),
            values.get("other"),
            tuple(values.get("labels", ())),
            values.get("target"),
            updated(Camera(), plain),
            updated(Comparison(), plain),
            updated(Figure(), plain),
            updated(Workspace(), plain),
            updated(Playback(), plain),
            updated(Preferences(), plain),
            Overrides.of(plain),
        )

    @property
    def asked(self) -> frozenset[str]:
        """What wins over the remembered set-up. One filter alone is the active one, and no list."""
        if not self.filters:
            return self.given
        return (self.given | {"active"}) - (set() if self.filters[1:] else {"shortlist"})

    @property
    def frame(self) -> int | None:
        return self.playback.frame if "frame" in self.given else None

    def check_limits(self, target: Size | None = None) -> None:
        """`target` is the whole size, once the picture has settled an open side."""
        width, height = target or self.target or (1, 1)
        limit = self.preferences.max_pixels
        for flag, size in ("--size", self.figure.size), ("--target", (width or 1, height or 1)):
            if prod(size) > limit:
                raise UsageError(
                    f"{flag} {size[0]}x{size[1]} is over the limit of {limit:,} pixels; "
                    "see --max-pixels"
                )

    def view_of(self, source: Source) -> View:
        playback = replace(self.playback, frame=source.frame)
        view = View(source, self.camera, self.comparison, self.figure, self.workspace, playback)
        check_profile(view)
        view = _with_panels(self._with_filters(self._aimed(view.at(source.frame))))
        return labelled(view, self.labels, view.nameable if self.labels else ())

    def _aimed(self, view: View) -> View:
        picture, camera, motion = view.source.picture, view.camera, view.playback.motion
        across, down = Fraction(picture.pixel_aspect).limit_denominator().as_integer_ratio()
        shape = picture.size[0] * across, picture.size[1] * down
        view = view.changed(Camera, target=self.target and closed_size(self.target, shape))
        if motion and motion.needs_floor:
            tilt = camera.tilt if "tilt" in self.given else FLOOR.tilt
            view = view.changed(Camera, tile=True, tilt=tilt)
        at = opening_viewpoint(view.source, view.camera.target)
        if "zoom" in self.given or camera.center:
            zoom = camera.zoom if "zoom" in self.given else at.zoom
            zoom = shaped(zoom[0], view.pixel_shape) if isinstance(zoom, OneZoom) else zoom
            at = Viewpoint(zoom, camera.center, aligned=not camera.center)
        return view.with_viewpoint(at)

    def _with_filters(self, view: View) -> View:
        """With no second filter named, the first is compared with the Original, or else a file."""
        named, is_list = self.filters, len(self.filters) > 1
        first = named[0] if named else DEFAULT
        view = view.changed(
            Comparison,
            shortlist=tuple(dict.fromkeys(named)) if is_list else CLASSIC,
            recent=first if len(named) == 1 else None,
            active=first,
            other=named[1] if is_list else usual_other(first),
        )
        for entry in self.active:
            view = view.with_active(entry)
        if self.other:
            return view.with_other(self.other)
        fixed = [e for e in view.entries if isinstance(e, Fixed) and e != view.active_entry]
        if is_list or not fixed:
            return view
        if "active_is_right" not in self.given:
            view = view.changed(Comparison, active_is_right=fixed[0] == ORIGINAL)
        return view.with_other(fixed[0])


def labelled(view: View, labels: Sequence[str], entries: Sequence[Entry]) -> View:
    """With these entries named in turn. An empty label leaves a name as it is."""
    if len(labels) > len(entries):
        raise UsageError(f"--label is given {len(labels)} times, for {len(entries)} panes")
    names = tuple(pair for pair in zip(entries, labels, strict=False) if pair[1])
    if names and view.is_bare:
        view = view.changed(Figure, panels=tuple(dict.fromkeys([*view.figure.panels, LABEL])))
    return view.changed(Comparison, names=names)


def read_options(
    typed: Mapping[str, object], load: Callable[[str], Kernel] = read_kernel
) -> Options:
    """From text, numbers and lists, by the names of their options. Other keys are ignored.

    Opens the files that they name. Raises UsageError, or Failure for a bad file.
    """
    values = {name: _read(row, typed[name]) for name, row in OPTIONS.items() if name in typed}
    _check_together(values)
    files = dict.fromkeys(values.get("added", ()))

    def entry(text: str) -> Entry:
        if text in files:
            return Fixed(text)
        if text.lower() != ORIGINAL_WORD:
            return parse_filter(text, load)
        if "shrink" not in values:
            raise UsageError("the Original is a pane only beside a shrunk copy; add --shrink N")
        return ORIGINAL

    limit = values.get("max_pixels", Preferences.max_pixels)
    opening: dict[str, Callable[[Any], object]] = {
        "shortlist": lambda texts: [parse_filter(text, load) for text in texts],
        "reduce": lambda text: parse_filter(text, load),
        "active": lambda texts: list(map(entry, texts)),
        "other": entry,
        "added": lambda _: tuple(
            Source.open(file, limit, 0, Overrides.of(values)) for file in files
        ),
    }
    return Options.of(values | {n: read(values[n]) for n, read in opening.items() if n in values})


def usual_other(active: Filter) -> Filter:
    """What a filter is compared with, until the user says."""
    return DEFAULT if active == CLASSIC[0] else CLASSIC[0]


def opening_viewpoint(source: Source, target: Size | None) -> Viewpoint:
    """Fitted; but the flower opens magnified, where the filters differ."""
    is_flower = source.location.lower() == FLOWER and not target
    return Viewpoint((CLOSE_ZOOM, CLOSE_ZOOM), FLOWER_SPOT) if is_flower else Viewpoint()


def check_profile(view: View) -> None:
    size, line = view.source.picture.size, view.workspace.profile or ()
    if not all(0 <= value <= size[index % 2] for index, value in enumerate(line)):
        raise UsageError("--profile reaches beyond the picture; 0,0 is its top-left corner")


def _read(row: ViewSetting, value: object) -> Any:
    try:
        if row.repeats:
            return list(map(row.type.read, value if isinstance(value, list | tuple) else [value]))
        return row.type.read(value)
    except BadValue as error:
        raise UsageError(f"{'/'.join(row.flags)}: {error}") from None


def _check_together(values: Mapping[str, Any]) -> None:
    frame = Rect(0, 0, *values.get("size", Figure.size))
    if "inspected" in values and not frame.contains(values["inspected"]):
        raise UsageError("--inspect names a pixel of the frame, so it must lie within --size")
    if "phase" in values and values.keys().isdisjoint(("motion", "tour")):
        raise UsageError("--phase is how far a motion has come; add --motion or --tour")
    if "reduce" in values and "shrink" not in values:
        raise UsageError("--reduce names the filter that shrinks; add --shrink N")


def _with_panels(view: View) -> View:
    """A pixel to inspect or a line to plot opens its tool. `--show` holds for the window too."""
    (width, height), workspace = view.figure.size, view.workspace
    implied = [INSPECTOR] * bool(workspace.inspected) + [PROFILE] * bool(workspace.profile)
    panels = tuple(dict.fromkeys([*view.figure.panels, *implied]))
    inspected = workspace.inspected or (width // 2, height // 2)
    view = view.changed(Figure, panels=panels)
    return view.changed(Workspace, opened=panels, inspected=inspected)
