"""`View`: everything that decides what a frame shows, as a picture and five small records.

A field declared with `setting` gets its flag, its keyword in `zoomlab.shot` and its place in a
saved frame from that line. Saved frames use the names of the fields, so those must not change.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any, ParamSpec, TypeVar

from ..analysis.degrade import AUTO, DEGRADE_HELP, Degradation
from ..analysis.scores import BY_HELP, BY_NAME, CHANNELS, MATCH_HELP, SSIMULACRA2, Score
from ..core.colour import Colour
from ..core.frozen import frozen
from ..core.geometry import Point, Size
from ..core.values import parse_pixel_count
from ..filters.filter import MOST_STAGES, Filter
from ..filters.registry import CLASSIC, DEFAULT, builtin
from ..pictures.folders import distinct_end
from ..pictures.picture import MAX_PIXELS
from ..plan.cells import scaled_cells
from ..plan.warp import GREATEST_TILT, Turn
from .framing import Framing, Viewpoint
from .motions import MOTIONS, Motion
from .panels import DEFAULT_PANELS, INSPECTOR, PANELS, PROFILE, SHIMMER, TUNING, Panel
from .scenes import DIFF, GRID, SCENES, SINGLE, SPLIT, Arrangement, Shows
from .settings import (
    COLOUR,
    FARTHEST,
    GAIN,
    PIXEL,
    POSITION,
    SEGMENT,
    SIDE,
    SIZE,
    SWITCH,
    TEXT,
    ZOOM,
    Segment,
    ValueType,
    choice_type,
    list_type,
    number_type,
    setting,
    settings_of,
    whole_type,
    word_type,
)
from .slot import ORIGINAL, Entry, Fixed, Slot
from .source import Source

MOST_STOPS, GREATEST_UI_SCALE = 32, 8
OVERLAID, CAPTIONED = "overlaid", "captioned"
_SQUARES = builtin("nearest")
_PANELS = list_type(choice_type({panel.name: panel for panel in PANELS}))


# fmt: off
@frozen
class Camera:
    """Where the view looks, and how the picture is lit and resized on its way there."""

    zoom: Point | None = setting(
        None, ZOOM, "--zoom",
        "Z, ZXxZY or fit (default fit); 1/1024 to 256")
    center: Point | None = setting(
        None, POSITION, "--center --centre",
        "the picture position at the middle of the view")
    # Whether the picture's corner is moved to a whole device pixel, which makes 1:1 exact.
    aligned: bool = setting(True, SWITCH)
    target: Size | None = setting(
        None, SIZE, "--target",
        "resize to this size with each filter first, and show that result's pixels")
    rotate: float = setting(
        0.0, number_type("A", -3600, 3600), "--rotate", "turn the picture clockwise, in degrees")
    tilt: float = setting(
        0.0, number_type("T", 0, GREATEST_TILT), "--tilt", "lay it down like a floor, 0 to 85")
    tile: bool = setting(False, SWITCH, "--tile", "repeat the picture without end")
    cells: Size | None = setting(
        None, SIZE, "--cells", "the picture is an atlas, and no tap leaves its cell")
    tint_mips: bool = setting(False, SWITCH, "--tint-mips", "give each mip level a colour")
    exposure: float = setting(
        0.0, number_type("STOPS", -MOST_STOPS, MOST_STOPS), "--exposure",
        "show the picture with 2^STOPS times the light")

    @property
    def viewpoint(self) -> Viewpoint:
        return Viewpoint(self.zoom, self.center, self.aligned)

    @property
    def turn(self) -> Turn:
        return Turn(self.rotate, self.tilt, self.tile)


@frozen
class Comparison:
    """Which filters and files are compared, and how their panes are arranged."""

    # The fields that hold filters and files have their flags in `options.py`.
    shortlist: tuple[Filter, ...] = CLASSIC
    # The last filter used that is not on the shortlist. It is listed too, to be found again.
    recent: Filter | None = None
    # Results that were made elsewhere.
    added: tuple[Source, ...] = ()
    active: Filter = DEFAULT
    other: Filter = CLASSIC[0]
    # The Original or an added file, while it is chosen in place of `active` or of `other`.
    active_fixed: Fixed | None = None
    other_fixed: Fixed | None = None
    # The user's own names for entries.
    names: tuple[tuple[Entry, str], ...] = ()
    # The filter that makes the copy of `shrink`.
    reduce: Filter = DEFAULT

    shrink: int | None = setting(
        None, whole_type("N", 2, 64), "--shrink",
        "let the filters enlarge a copy N times smaller, beside the Original")
    by: Score = setting(SSIMULACRA2, choice_type(BY_NAME), "--by", BY_HELP)
    degrade: Degradation = setting(
        AUTO, ValueType("HOW", Degradation.parse, str, str), "--degrade", DEGRADE_HELP,
        matters=lambda view: view.comparison.shrink)
    match: str = setting(
        "time", word_type("time", "frame"), "--match", MATCH_HELP,
        matters=lambda view: view.source.clip and view.comparison.added)
    scene: Arrangement = setting(
        SINGLE, choice_type({scene.name: scene for scene in SCENES}), "--scene",
        "how the filters are laid out (default single)")
    columns: int | None = setting(
        None, whole_type("N", 1, 64), "--columns", "of the grid",
        matters=lambda view: view.comparison.scene is GRID)
    divider: float = setting(
        0.5, number_type("F", 0, 1), "--divider", "of the split, 0 to 1",
        is_rare=True, matters=lambda view: view.comparison.scene is SPLIT)
    gain: float | None = setting(
        None, GAIN, "--gain",
        "of the difference: 1 to 256, or auto (default)",
        matters=lambda view: view.comparison.scene is DIFF)
    active_is_right: bool = setting(
        False, SIDE, "--side", "of the active filter",
        is_rare=True, matters=lambda view: view.is_comparing)
    peeking: bool = setting(False, SWITCH, "--peek", "as if B were held", is_rare=True)


@frozen
class Figure:
    """The frame's size, its words and what is drawn beside the panes. A lesson's step takes its
    title and caption from here.
    """

    size: Size = setting(
        (1280, 720), SIZE, "--size", "of the window or the frame (default 1280x720)")
    background: Colour | None = setting(
        None, COLOUR, "--background", "a name, #rrggbb or transparent")
    style: str = setting(
        CAPTIONED, word_type(CAPTIONED, OVERLAID), "--style",
        "each pane's label under it (default), or on it",
        matters=lambda view: view.is_overlaid and view.has_lettering)
    title: str = setting("", TEXT, "--title", "a heading over the figure")
    caption: str = setting("", TEXT, "--caption", "a line under the picture")
    # Those of a frame without the window's bars and dock.
    panels: tuple[Panel, ...] = setting(
        (), _PANELS, "--show", f"from {', '.join(panel.name for panel in PANELS)}")
    ui_scale: float | None = setting(
        None, number_type("S", 0.5, GREATEST_UI_SCALE), "--ui-scale",
        "of text and panels, 0.5 to 8", matters=lambda view: view.has_lettering)


@frozen
class Workspace:
    """The window's bars and dock, and what their tools point at."""

    overlays: bool = setting(False, SWITCH, "--ui", "include the window's bars and dock")
    is_folded: bool = setting(False, SWITCH, "--no-dock", "fold the dock away", is_rare=True)
    # The panels that are open besides the default ones, the newest last.
    opened: tuple[Panel, ...] = setting((), _PANELS)
    hidden: tuple[Panel, ...] = setting(
        (), _PANELS, "--hide", "plot, minimap or shimmer, from the window", is_rare=True)
    # Whether the controls of a turn and of a motion are drawn.
    shows_controls: bool = setting(True, SWITCH)
    hint: str = setting(
        "", TEXT, "--hint", "what to look for, under the window's picture",
        is_rare=True, matters=lambda view: view.workspace.overlays)
    explains: bool = setting(
        False, SWITCH, "--explain", "the window's inspector has the curve above it, and no tiles",
        is_rare=True, matters=lambda view: view.workspace.overlays)
    tuned_stage: int = setting(
        1, whole_type("N", 1, MOST_STAGES), "--stage", "of a chain, for the tuning panel to show",
        is_rare=True, matters=lambda view: TUNING in view.panels and view.stage_index > 0)
    inspected: tuple[int, int] | None = setting(
        None, PIXEL, "--inspect", "explain this pixel of the frame",
        is_rare=True, matters=lambda view: INSPECTOR in view.panels)
    # That pixel as `Pane.spot_at` gives it, since a lesson's step plays in other layouts.
    inspected_spot: Point | None = setting(None, POSITION)
    profile: Segment | None = setting(
        None, SEGMENT, "--profile",
        "plot each slot's values along the line between these picture positions",
        is_rare=True, matters=lambda view: PROFILE in view.panels)
    channel: str = setting(
        CHANNELS[0], word_type(*CHANNELS), "--channel", "that the profile plots (default luma)",
        is_rare=True, matters=lambda view: PROFILE in view.panels)
    frame_ms: float | None = setting(
        None, number_type("MS", 0, 1e9), "--frame-time", "to print in the bottom bar", is_rare=True)


@frozen
class Playback:
    """The moment that is shown: of a clip, of a motion or of the tour."""

    # In the window, the view's `source` may not have caught up with it yet.
    frame: int = setting(
        0, whole_type("N", 0, FARTHEST), "--frame", "of a clip, or the page of a TIFF, from 0")
    plays_clip: bool = setting(False, SWITCH)
    motion: Motion | None = setting(
        None, choice_type({motion.name: motion for motion in MOTIONS}), "--motion", "what moves")
    tour: bool = setting(False, SWITCH, "--tour", "start the guided tour")
    phase: float = setting(
        0.0, number_type("F", 0, 1), "--phase", "how far into the motion or the tour, 0 to 1",
        is_rare=True, matters=lambda view: view.playback.motion or view.playback.tour)


@frozen
class Preferences:
    """What holds from picture to picture, and is no part of a view."""

    renderer: str = setting(
        "auto", word_type("auto", "gl", "cpu"), "--renderer", "auto falls back to cpu and says so")
    max_pixels: int = setting(
        MAX_PIXELS, ValueType("N", parse_pixel_count), "--max-pixels",
        f"refuse pictures with more pixels (default {MAX_PIXELS // 10**6}MP)")
    save_dir: Path = setting(Path(), ValueType("DIR", Path), "--save-dir", "where screenshots go")
# fmt: on


Record = Camera | Comparison | Figure | Workspace | Playback
# The view's field for each record, and the record's settings.
RECORDS: dict[Callable[..., Record], str] = {
    Camera: "camera",
    Comparison: "comparison",
    Figure: "figure",
    Workspace: "workspace",
    Playback: "playback",
}
SETTINGS = {name: settings_of(record) for record, name in RECORDS.items()}  # type: ignore[arg-type]
# What a frame that lacks a setting was drawn with, where that is not today's default.
FORMER_DEFAULTS = {"by": "psnr", "degrade": "none", "match": "frame"}
Changes = ParamSpec("Changes")
_Record = TypeVar("_Record", bound=Record | Preferences)


@frozen
class View:
    source: Source
    camera: Camera = Camera()
    comparison: Comparison = Comparison()
    figure: Figure = Figure()
    workspace: Workspace = Workspace()
    playback: Playback = Playback()

    def changed(
        self, record: Callable[Changes, Record], /, *_: Changes.args, **changes: Changes.kwargs
    ) -> "View":
        """A copy with some fields of one record changed: `view.changed(Camera, tile=True)`.

        mypy checks the keywords against that record's fields.
        """
        name = RECORDS[record]
        old = vars(self)[name]
        if changes.items() <= vars(old).items():  # It then keeps what it has worked out.
            return self
        return replace(self, **{name: replace(old, **changes)})

    def with_settings(self, values: Mapping[str, Any]) -> "View":
        """Like `changed`, for names that come from a table or a file."""
        records = {name: updated(getattr(self, name), values) for name in RECORDS.values()}
        return replace(self, **records)

    def with_active(self, entry: Entry) -> "View":
        """A click on the last frame's tile may name what has gone since. That changes nothing."""
        if isinstance(entry, Filter):
            return self.changed(Comparison, active=entry, active_fixed=None)
        return self.changed(Comparison, active_fixed=entry) if entry in self.entries else self

    def with_other(self, entry: Entry) -> "View":
        if isinstance(entry, Filter):
            return self.changed(Comparison, other=entry, other_fixed=None)
        return self.changed(Comparison, other_fixed=entry) if entry in self.entries else self

    def with_viewpoint(self, at: Viewpoint) -> "View":
        return self.changed(Camera, zoom=at.zoom, center=at.center, aligned=at.aligned)

    def at(self, frame: int) -> "View":
        """With that frame of a clip decoded, and the added clips in step with it."""
        source, by_time = self.source.at(frame), self.comparison.match == "time"
        added = tuple(each.following(source, by_time=by_time) for each in self.comparison.added)
        return replace(self, source=source).changed(Comparison, added=added)

    @cached_property
    def still(self) -> "View":
        """Without what changes from frame to frame: a key for what is drawn once and kept."""
        view = self.with_viewpoint(Viewpoint()).changed(Playback, phase=0.0)
        return view.changed(Workspace, inspected=None, frame_ms=None)

    # Geometry

    def framing(self, pane: Size) -> Framing:
        """What a pane of this size shows before any motion."""
        camera = self.camera
        return Framing(
            self.picture_size, pane, camera.viewpoint, camera.turn, shape=self.pixel_shape
        )

    def moving_framing(self, pane: Size) -> Framing:
        """What it shows at this moment of the motion."""
        framing, motion, phase = self.framing(pane), self.playback.motion, self.playback.phase
        return motion.move(framing, phase) if motion and phase else framing

    @property
    def pixel_shape(self) -> Point:
        """How far a pixel is stretched each way, of which one is 1. A target's are square."""
        aspect = 1 if self.camera.target else self.source.picture.pixel_aspect
        return max(aspect, 1), max(1 / aspect, 1)

    @property
    def picture_size(self) -> Size:
        """The size that zoom and centre refer to."""
        return self.camera.target or self.original.picture.size

    def step_at(self, zoom: Point) -> float:
        """Source pixels to one of a filter's output pixels, across."""
        width = self.filtered_source.picture.size[0]
        return width / self.picture_size[0] / (1 if self.camera.target else zoom[0])

    # Pictures and filters

    @property
    def original(self) -> Source:
        shrink = self.comparison.shrink
        return self.source.cropped(shrink) if shrink else self.source

    @property
    def filtered_source(self) -> Source:
        """What the filters read."""
        now = self.comparison
        return (
            self.source.shrunk(now.shrink, now.reduce, now.degrade) if now.shrink else self.source
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        """A line on how the shrunk copy is spoilt, if it is."""
        return self.filtered_source.picture.notices if self.comparison.shrink else ()

    @property
    def listed(self) -> tuple[Filter, ...]:
        """The filters among the entries."""
        shortlist, recent = self.comparison.shortlist, self.comparison.recent
        return (*shortlist, recent) if recent and recent not in shortlist else shortlist

    @property
    def entries(self) -> tuple[Entry, ...]:
        """What the dock lists, Tab cycles and the grid shows."""
        files = (Fixed(source.location) for source in self.comparison.added)
        return *([ORIGINAL] if self.comparison.shrink else []), *self.listed, *files

    @property
    def active_entry(self) -> Entry:
        return self.comparison.active_fixed or self.comparison.active

    @property
    def other_entry(self) -> Entry:
        return self.comparison.other_fixed or self.comparison.other

    @property
    def flipped(self) -> Entry:
        """The active entry, or the one whose turn it is during the `flip` motion."""
        if not (self.playback.motion and self.playback.motion.flips):
            return self.active_entry
        entries = tuple(dict.fromkeys([*self.entries, self.active_entry]))
        flips = int(self.playback.phase * len(entries) + 1e-6)
        return entries[(entries.index(self.active_entry) + flips) % len(entries)]

    @property
    def sides(self) -> tuple[Entry, Entry]:
        """The compared pair, left and right."""
        active, other = self.flipped, self.other_entry
        return (other, active) if self.comparison.active_is_right else (active, other)

    @property
    def shown_entry(self) -> Entry:
        return self.other_entry if self.comparison.peeking else self.flipped

    @property
    def shown_filter(self) -> Filter:
        return self.slot_of(self.shown_entry).filter

    @property
    def is_comparing(self) -> bool:
        return self.comparison.scene.shows is Shows.PAIR

    @cached_property
    def slots(self) -> list[Slot]:
        """What the scene shows, in its order."""
        entries = {Shows.ONE: (self.shown_entry,), Shows.PAIR: self.sides, Shows.ALL: self.entries}
        return [self.slot_of(entry) for entry in entries[self.comparison.scene.shows]]

    @property
    def plotted_slots(self) -> list[Slot]:
        """The pair that is compared; or else all."""
        entries = self.sides if self.is_comparing else self.entries
        return [self.slot_of(entry) for entry in dict.fromkeys(entries)]

    @property
    def nameable(self) -> tuple[Entry, ...]:
        """In the order of `--label`: the panes, and then what else is listed."""
        return tuple(dict.fromkeys([*(slot.entry for slot in self.slots), *self.entries]))

    def slot_of(self, entry: Entry) -> Slot:
        slot, name = self.unnamed_slot(entry), dict(self.comparison.names).get(entry)
        return replace(slot, name=name) if name else slot

    def unnamed_slot(self, entry: Entry) -> Slot:
        exposure, shrink = self.camera.exposure, self.comparison.shrink
        if isinstance(entry, Filter):
            source = self.filtered_source
            cells = scaled_cells(self.camera.cells, self.original.picture.size, source.picture.size)
            return Slot(source, entry, exposure, cells=cells)
        if entry.location is None:
            return Slot(self.original, _SQUARES, exposure, entry, "Original")
        source = next(each for each in self.comparison.added if each.location == entry.location)
        if shrink and source.picture.size == self.source.picture.size:
            source = source.cropped(shrink)
        return Slot(source, _SQUARES, exposure, entry, self._name_of(entry.location))

    def _name_of(self, location: str) -> str:
        """An added file's name, with only those folders that tell it from the others in view."""
        paths = (PurePath(each.location).parts for each in (self.source, *self.comparison.added))
        return PurePath(*distinct_end(PurePath(location).parts, paths)).as_posix()

    # Lettering and panels

    @property
    def is_bare(self) -> bool:
        """Whether a saved frame holds filtered pixels and nothing under them, so alpha is kept."""
        is_framed = self.workspace.overlays or self.figure.title
        return self.comparison.scene is SINGLE and not is_framed

    @property
    def has_lettering(self) -> bool:
        return not self.is_bare or bool(self.panels or self.figure.caption)

    @property
    def is_overlaid(self) -> bool:
        """Whether each label lies on its pane. The window's never do."""
        return self.figure.style == OVERLAID and not self.workspace.overlays

    @cached_property
    def overlay_panels(self) -> tuple[Panel, ...]:
        """Those of the window."""
        workspace = self.workspace
        figures = [SHIMMER] if self.playback.motion and workspace.shows_controls else []
        panels = dict.fromkeys((*DEFAULT_PANELS, *workspace.opened, *figures))
        return tuple(panel for panel in panels if panel not in workspace.hidden)

    @property
    def panels(self) -> tuple[Panel, ...]:
        """Those that show now."""
        return self.overlay_panels if self.workspace.overlays else self.figure.panels

    @property
    def stage_index(self) -> int:
        """Of the active filter's stage that is being tuned."""
        return min(self.workspace.tuned_stage, len(self.comparison.active.stages)) - 1


def updated(record: _Record, values: Mapping[str, Any]) -> _Record:
    """The record with those of these values that are its own."""
    return replace(record, **{name: values[name] for name in vars(record) if name in values})
