"""The table of settings: all that changes a saved frame, and the user's preferences.

A row is a field, a flag and a part of the stored command, in this order.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from ..analysis.metrics import CHANNELS
from ..backends.kernel_files import read_kernel
from ..core.colour import Colour
from ..core.geometry import Point, Size
from ..core.numbers import number_text
from ..core.values import (
    BadValue,
    number,
    pair,
    parse_colour,
    parse_open_size,
    parse_pixel_count,
    parse_scale,
    parse_size,
    whole_number,
)
from ..filters.filter import MOST_STAGES, Filter
from ..filters.registry import CLASSIC, DEFAULT, builtin
from ..filters.text import filter_argument, parse_filter
from ..pictures.picture import MAX_PIXELS
from ..plan.warp import GREATEST_TILT, Turn
from .framing import GREATEST_ZOOM, LEAST_ZOOM, Framing, View
from .motions import MOTIONS, Motion
from .panels import DEFAULT_PANELS, INSPECTOR, PANELS, PROFILE, SHIMMER, TUNING, Panel
from .scenes import DIFF, GREATEST_GAIN, GRID, SCENES, SINGLE, SPLIT, Scene, Shows
from .settings import Form, choice_form, list_form, number_form, setting, settings_of, whole_form
from .slot import ORIGINAL, Entry, Fixed, Slot
from .source import Source

_FARTHEST = 2**31
MOST_STOPS = 32
# From x, y to x, y.
Segment = tuple[float, ...]
OVERLAID, CAPTIONED = "overlaid", "captioned"
_SQUARES = builtin("nearest")


class OneZoom(tuple[float, float]):
    """Given as one number, so it keeps the shape of pixels that are not square."""


def _zoom(text: str) -> Point | None:
    if text.lower() == "fit":
        return None
    zoom = parse_scale(text, LEAST_ZOOM, GREATEST_ZOOM)
    return zoom if re.search(r"[xX×]\s*\S", text) else OneZoom(zoom)


def _segment(text: str) -> Segment:
    ends = tuple(map(number(-_FARTHEST, _FARTHEST), text.split(",")))
    if len(ends) != 4 or ends[:2] == ends[2:]:
        raise BadValue(f"must be two different points, as in 10,20,90,20, not {text!r}")
    return ends


def _gain(text: str) -> float | None:
    return None if text.lower() == "auto" else number(1, GREATEST_GAIN)(text)


def _joined(separator: str) -> Callable[[Iterable[float]], str]:
    return lambda numbers: separator.join(map(number_text, numbers))


_FILTER = Form("FILTER", partial(parse_filter, load=read_kernel), filter_argument)
# `command.py` loads the files, once it knows the limit on their size.
_FILES = Form("FILE", str, str, repeats=True)
_SIZE = Form("WxH", parse_size, _joined("x"))
_ZOOM = Form("Z", _zoom, lambda zoom: _joined("x")(dict.fromkeys(zoom)))
_POINT = Form("X,Y", pair(number(-_FARTHEST, _FARTHEST)), _joined(","))
_PIXEL = _POINT._replace(parse=pair(whole_number(-_FARTHEST, _FARTHEST)))
_COLOUR = Form("COLOUR", parse_colour, lambda colour: "#" + bytes(colour).hex())
_GAIN = Form("G", _gain, number_text)
_SCENE = choice_form({scene.name: scene for scene in SCENES})
_MOTION = choice_form({motion.name: motion for motion in MOTIONS})
_PANELS = list_form(choice_form({panel.name: panel for panel in PANELS}))


# fmt: off
@dataclass(frozen=True)
class ViewSpec:
    source: Source

    # In the window, `source` may not have caught up with it yet.
    frame: int = setting(
        0, "--frame", whole_form("N", 0, _FARTHEST), "of a clip, or the page of a TIFF, from 0")
    shortlist: tuple[Filter, ...] = setting(
        CLASSIC, "-k --kernel", _FILTER._replace(repeats=True),
        "such as lanczos3:light=linear, mine.glsl or nearest+bilinear; repeated, the shortlist")
    added: tuple[Source, ...] = setting(
        (), "--with", _FILES, "a result made elsewhere, as a pane after the filters; repeatable")
    shrink: int | None = setting(
        None, "--shrink", whole_form("N", 2, 64),
        "let the filters enlarge a copy N times smaller, beside the Original")
    reduce: Filter = setting(
        DEFAULT, "--reduce", _FILTER, "the filter that shrinks (default catmull-rom)",
        lambda spec: spec.shrink and spec.reduce != DEFAULT)
    active: Filter = setting(
        DEFAULT, "--active", _FILTER,
        "the active filter, a file of --with or `original` (default: the first -k)")
    other: Filter = setting(
        CLASSIC[0], "--compare", _FILTER, "the other one, likewise (default: the second -k)")
    active_is_right: bool = setting(
        False, "--side", choice_form({"left": False, "right": True}), "of the active filter",
        lambda spec: spec.overlays and spec.is_comparing and spec.active_is_right)
    peeking: bool = setting(
        False, "--peek", None, "as if B were held",
        lambda spec: spec.overlays or spec.is_comparing)
    size: Size = setting(
        (1280, 720), "--size", _SIZE, "of the window or the frame (default 1280x720)",
        lambda spec: True)
    zoom: Point | None = setting(
        None, "--zoom", _ZOOM, "Z, ZXxZY or fit (default fit); 1/1024 to 256")
    center: Point | None = setting(
        None, "--center --centre", _POINT, "the picture position at the middle of the view")
    target: Size | None = setting(
        None, "--target", _SIZE._replace(parse=parse_open_size),
        "resize to this size with each filter first, and show that result's pixels")
    rotate: float = setting(
        0.0, "--rotate", number_form("A", -3600, 3600), "turn the picture clockwise, in degrees")
    tilt: float = setting(
        0.0, "--tilt", number_form("T", 0, GREATEST_TILT), "lay it down like a floor, 0 to 85")
    tile: bool = setting(False, "--tile", None, "repeat the picture without end")
    tint_mips: bool = setting(False, "--tint-mips", None, "give each mip level a colour")
    motion: Motion | None = setting(None, "--motion", _MOTION, "what moves")
    tour: bool = setting(False, "--tour", None, "start the guided tour")
    phase: float = setting(
        0.0, "--phase", number_form("F", 0, 1), "how far into the motion or the tour, 0 to 1")
    exposure: float = setting(
        0.0, "--exposure", number_form("STOPS", -MOST_STOPS, MOST_STOPS),
        "show the picture with 2^STOPS times the light")
    scene: Scene = setting(SINGLE, "--scene", _SCENE, "(default single)")
    columns: int | None = setting(
        None, "--columns", whole_form("N", 1, 64), "of the grid", lambda spec: spec.scene is GRID)
    divider: float = setting(
        0.5, "--divider", number_form("F", 0, 1), "of the split, 0 to 1",
        lambda spec: spec.scene is SPLIT)
    gain: float | None = setting(
        None, "--gain", _GAIN, "of the difference: 1 to 256, or auto (default)",
        lambda spec: spec.scene is DIFF)
    background: Colour | None = setting(
        None, "--background", _COLOUR, "a name, #rrggbb or transparent")
    style: str = setting(
        CAPTIONED, "--style", choice_form({name: name for name in (CAPTIONED, OVERLAID)}),
        "each pane's label under it (default), or on it",
        lambda spec: not spec.overlays and spec.has_lettering)
    title: str = setting("", "--title", Form("TEXT", str, str), "a heading over the figure")
    labels: tuple[str, ...] = setting(
        (), "--label", Form("TEXT", str, str, repeats=True),
        "a pane's name; repeated, for the panes in turn, where an empty one keeps its own")
    overlays: bool = setting(False, "--ui", None, "include the window's bars and dock")
    is_folded: bool = setting(
        False, "--no-dock", None, "fold the dock away", lambda spec: spec.overlays)
    figure: tuple[Panel, ...] = setting(
        (), "--show", _PANELS, f"from {', '.join(panel.name for panel in PANELS)}")
    hidden: tuple[Panel, ...] = setting(
        (), "--hide", _PANELS, "plot, minimap or shimmer, from the overlays")
    caption: str = setting("", "--caption", Form("TEXT", str, str), "a line under the picture")
    tuned_stage: int = setting(
        1, "--stage", whole_form("N", 1, MOST_STAGES), "of a chain, for the tuning panel to show",
        lambda spec: TUNING in spec.panels and spec.stage_index > 0)
    inspected: tuple[int, int] | None = setting(
        None, "--inspect", _PIXEL, "explain this pixel of the frame",
        lambda spec: INSPECTOR in spec.panels)
    profile: Segment | None = setting(
        None, "--profile", Form("X,Y,X,Y", _segment, _joined(",")),
        "plot each slot's values along the line between these picture positions",
        lambda spec: PROFILE in spec.panels)
    channel: str = setting(
        CHANNELS[0], "--channel", choice_form({name: name for name in CHANNELS}),
        "that the profile plots (default luma)",
        lambda spec: PROFILE in spec.panels and spec.channel != CHANNELS[0])
    frame_ms: float | None = setting(
        None, "--frame-time", number_form("MS", 0, 1e9), "to print in the bottom bar",
        lambda spec: spec.overlays)
    ui_scale: float | None = setting(
        None, "--ui-scale", number_form("S", 0.5, 8), "of text and panels, 0.5 to 8",
        lambda spec: spec.has_lettering)

    # These have no flags of their own: a command gives them through the others.
    # The last filter used that is not on the shortlist. It is listed, to be found again.
    recent: Filter | None = None
    # The Original or a file, where that is chosen in place of `active` or of `other`.
    active_fixed: Fixed | None = None
    other_fixed: Fixed | None = None
    # What the user calls an entry.
    names: tuple[tuple[Entry, str], ...] = ()
    plays_clip: bool = False
    # Whether the picture's corner is moved to a whole device pixel, which makes 1:1 exact.
    aligned: bool = True
    # The panels that the overlays have besides the default ones, the newest last.
    opened: tuple[Panel, ...] = ()
    # Whether the overlays have the controls of a turn and of a motion.
    shows_controls: bool = True

    @property
    def view(self) -> View:
        return View(self.zoom, self.center, self.aligned)

    @property
    def turn(self) -> Turn:
        return Turn(self.rotate, self.tilt, self.tile)

    def framing(self, pane: Size) -> Framing:
        """Where a motion starts from."""
        return Framing(self.picture_size, pane, self.view, self.turn, shape=self.pixel_shape)

    @property
    def pixel_shape(self) -> Point:
        """How far a pixel is stretched each way, of which one is 1. A target's are square."""
        aspect = 1 if self.target else self.source.picture.pixel_aspect
        return max(aspect, 1), max(1 / aspect, 1)

    def moving_framing(self, pane: Size) -> Framing:
        """What is seen now."""
        framing = self.framing(pane)
        return self.motion.move(framing, self.phase) if self.motion and self.phase else framing

    @property
    def picture_size(self) -> Size:
        """Of what zoom and centre refer to."""
        return self.target or self.original.picture.size

    @property
    def original(self) -> Source:
        return self.source.cropped(self.shrink) if self.shrink else self.source

    @property
    def filtered_source(self) -> Source:
        """What the filters read."""
        return self.source.shrunk(self.shrink, self.reduce) if self.shrink else self.source

    @property
    def listed(self) -> tuple[Filter, ...]:
        """The filters among the entries."""
        if self.recent and self.recent not in self.shortlist:
            return *self.shortlist, self.recent
        return self.shortlist

    @property
    def entries(self) -> tuple[Entry, ...]:
        """What the dock lists, Tab cycles and the grid shows."""
        files = (Fixed(source.location) for source in self.added)
        return *([ORIGINAL] if self.shrink else []), *self.listed, *files

    @property
    def active_entry(self) -> Entry:
        return self.active_fixed or self.active

    @property
    def other_entry(self) -> Entry:
        return self.other_fixed or self.other

    @property
    def flipped(self) -> Entry:
        """The active entry, or the one that stands in its place while they flip."""
        if not (self.motion and self.motion.flips):
            return self.active_entry
        entries = tuple(dict.fromkeys([*self.entries, self.active_entry]))
        flips = int(self.phase * len(entries) + 1e-6)
        return entries[(entries.index(self.active_entry) + flips) % len(entries)]

    @property
    def sides(self) -> tuple[Entry, Entry]:
        active, other = self.flipped, self.other_entry
        return (other, active) if self.active_is_right else (active, other)

    @property
    def shown_entry(self) -> Entry:
        return self.other_entry if self.peeking else self.flipped

    @property
    def shown_filter(self) -> Filter:
        return self.slot_of(self.shown_entry).filter

    @property
    def slots(self) -> list[Slot]:
        """What the scene shows, in its order."""
        entries = {Shows.ONE: (self.shown_entry,), Shows.PAIR: self.sides, Shows.ALL: self.entries}
        return [self.slot_of(entry) for entry in entries[self.scene.shows]]

    @property
    def plotted_slots(self) -> list[Slot]:
        """The pair that is compared; or else all."""
        entries = self.sides if self.is_comparing else self.entries
        return [self.slot_of(entry) for entry in dict.fromkeys(entries)]

    def step_at(self, zoom: Point) -> float:
        """Source pixels to one of a filter's output pixels, across."""
        width = self.filtered_source.picture.size[0]
        return width / self.picture_size[0] / (1 if self.target else zoom[0])

    @property
    def nameable(self) -> tuple[Entry, ...]:
        """In the order of `--label`: the panes, and then what else is listed."""
        return tuple(dict.fromkeys([*(slot.entry for slot in self.slots), *self.entries]))

    def slot_of(self, entry: Entry) -> Slot:
        slot, name = self.unnamed_slot(entry), dict(self.names).get(entry)
        return replace(slot, name=name) if name else slot

    def unnamed_slot(self, entry: Entry) -> Slot:
        if isinstance(entry, Filter):
            return Slot(self.filtered_source, entry, self.exposure)
        if entry.location is None:
            return Slot(self.original, _SQUARES, self.exposure, entry, "Original")
        source = next(source for source in self.added if source.location == entry.location)
        if self.shrink and source.picture.size == self.source.picture.size:
            source = source.cropped(self.shrink)
        return Slot(source, _SQUARES, self.exposure, entry, self.name_of(entry.location))

    def name_of(self, location: str) -> str:
        """An added file's name, with only those folders that tell it from the others in view."""
        mine = PurePath(location).parts
        others = {PurePath(s.location).parts for s in (self.source, *self.added)} - {mine}
        counts = (n for n in range(1, len(mine)) if all(o[-n:] != mine[-n:] for o in others))
        return PurePath(*mine[-next(counts, len(mine)) :]).as_posix()

    @property
    def is_comparing(self) -> bool:
        return self.scene.shows is Shows.PAIR

    @property
    def is_bare(self) -> bool:
        """Whether a saved frame holds filtered pixels and nothing under them, so alpha is kept."""
        return self.scene is SINGLE and not (self.overlays or self.title)

    @property
    def has_lettering(self) -> bool:
        return not self.is_bare or bool(self.panels or self.caption)

    @property
    def is_overlaid(self) -> bool:
        """Whether each label lies on its pane. The window's never do."""
        return self.style == OVERLAID and not self.overlays

    @property
    def overlay_panels(self) -> tuple[Panel, ...]:
        figures = [SHIMMER] if self.motion and self.shows_controls else []
        panels = dict.fromkeys((*DEFAULT_PANELS, *self.opened, *figures))
        return tuple(panel for panel in panels if panel not in self.hidden)

    @property
    def panels(self) -> tuple[Panel, ...]:
        """Those that show now."""
        return self.overlay_panels if self.overlays else self.figure

    @property
    def stage_index(self) -> int:
        """Of the active filter's stage that is being tuned."""
        return min(self.tuned_stage, len(self.active.stages)) - 1


@dataclass(frozen=True)
class Preferences:
    """What holds from picture to picture, and is no part of a view."""

    # The two renderers may differ by a level, so a stored command names the unusual one.
    renderer: str = setting(
        "auto", "--renderer", choice_form({name: name for name in ("auto", "gl", "cpu")}),
        "auto falls back to cpu and says so", lambda preferences: preferences.renderer == "cpu")
    max_pixels: int = setting(
        MAX_PIXELS, "--max-pixels", Form("N", parse_pixel_count, str),
        f"refuse pictures with more pixels (default {MAX_PIXELS // 10**6}MP)",
        lambda preferences: preferences.max_pixels > MAX_PIXELS)
    save_dir: Path = setting(
        Path(), "--save-dir", Form("DIR", Path, str), "where screenshots go", lambda _: False)
# fmt: on


def choosing(role: str, entry: Entry) -> dict[str, Any]:
    """The settings that make this entry the "active" or the "other" one."""
    if isinstance(entry, Filter):
        return {role: entry, f"{role}_fixed": None}
    return {f"{role}_fixed": entry}


VIEW_SETTINGS, PREFERENCE_SETTINGS = settings_of(ViewSpec), settings_of(Preferences)
SETTINGS = VIEW_SETTINGS + PREFERENCE_SETTINGS
