"""One frame in the making: what scenes and panels read, and what they draw with."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from ..backends.draw_list import Image
from ..backends.scheduler import Scheduler
from ..core.geometry import Point, Rect
from ..core.jobs import Jobs
from ..filters.filter import Filter
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.pointer import Hotspot
from ..ui.widgets import checkerboard
from ..view.framing import Framing
from ..view.pane import Pane
from ..view.panels import Panel
from ..view.scenes import Shows
from ..view.slot import Slot, name_of
from ..view.state import State
from ..view.tools.scores import Figures, figures_of
from ..view.view import View
from .layout import Layout


class Shown(NamedTuple):
    pane: Pane
    # The part of it that can be seen, in device pixels.
    clip: Rect


class Reading(NamedTuple):
    """A measurement in a pane's caption."""

    name: str
    value: str
    # For a narrow caption.
    short_name: str = ""
    # The widest that the value may be, which keeps the caption still while it changes.
    widest: str = ""
    tip: str = ""


@dataclass
class Frame:
    """Drawing reads `view` and changes no state. Only the mouse's handlers touch `state`."""

    ui: Canvas
    view: View
    state: State
    scheduler: Scheduler
    layout: Layout
    # A saved frame leaves out what is only for the moment: toasts, hover and focus.
    is_saved: bool
    # Images that scenes keep from frame to frame, to show while new ones are being made.
    stand_ins: dict[Hashable, Any]
    panes: list[Shown] = field(default_factory=list)
    # The panels that a scene has drawn itself.
    placed: set[Panel] = field(default_factory=set)
    # The value that the scene has chosen for its knob, where the view leaves that open.
    knob: float | None = None
    # What the `kept` functions have drawn, for the next frame.
    parts: dict[object, Any] = field(default_factory=dict)
    # How many thumbnails it has had to leave blank, since they are still being made.
    blanks: int = 0
    # What a tool's `mark_panes` has found, for its `draw`.
    found: dict[Panel, Any] = field(default_factory=dict)

    @property
    def jobs(self) -> Jobs:
        """For `query`, by which a frame asks for what takes too long to work out in it."""
        return self.scheduler.jobs

    @property
    def whole(self) -> Rect:
        """The device pixels that the scene has to itself, for its panes and their captions."""
        return self.layout.stage

    def caption_height(self, lines: int) -> int:
        return round((theme.CAPTION + theme.CAPTION_LINE * (lines - 1)) * self.ui.scale)

    def captioned(self, rect: Rect, lines: int = 1) -> tuple[Rect, Rect | None]:
        """Divide device pixels into a pane and, if there is room, its caption in points."""
        height = self.caption_height(lines)
        if rect.h < 1.5 * height:
            return rect, None
        caption, pane = rect.cut_bottom(height)
        return rect if self.view.is_overlaid else pane, self.ui.points(caption)

    @cached_property
    def framing(self) -> Framing:
        """What the scene's panes show now, once it has drawn them."""
        return (
            self.panes[0].pane.framing if self.panes else self.view.moving_framing(self.whole.size)
        )

    @property
    def step(self) -> float:
        """Source pixels to one of the filter's output pixels, across."""
        return self.view.step_at(self.framing.zoom)

    @property
    def plotted(self) -> Sequence[Filter]:
        """The filters of the panes, the active one first."""
        view = self.view
        entries = [view.flipped, view.other_entry] if view.is_comparing else [view.shown_entry]
        if view.comparison.scene.shows is Shows.ALL:
            entries = sorted(view.entries, key=lambda entry: entry != view.flipped)
        return [entry for entry in entries if isinstance(entry, Filter)] or [view.shown_filter]

    def figures(self, slot: Slot) -> Figures:
        """Its PSNR and SSIM, for its label, once the scene has drawn its panes."""
        return figures_of(self.view, slot, self.framing.pane, self.jobs)

    @property
    def idle_notices(self) -> dict[str, str]:
        """Of the upscalers in its panes that do nothing, by their names."""
        notices = {}
        for pane, _ in self.panes:
            for name, reason in pane.idle_notices.items():
                advice = f"{name_of(pane.slot)} enlarges, so zoom in to see it work"
                notices[name] = advice if not self.is_saved and pane.waits_for_zoom else reason
        return notices

    def add_pane(self, slot: Slot, rect: Rect, clip: Rect | None = None) -> Pane:
        """A pane that fills these device pixels, for the inspector and the minimap to know of."""
        pane = Pane.of(self.view, slot, rect)
        pane = self.stand_ins.get("expected", {}).get(pane) or pane
        self.panes.append(Shown(pane, clip or rect))
        return pane

    def draw_pane(self, slot: Slot, rect: Rect, clip: Rect | None = None) -> None:
        pane, clip = self.add_pane(slot, rect, clip), clip or rect
        if pane.on_picture.overlap(clip).is_empty:
            return
        image, place = self._image_for(pane)
        is_bare = self.is_saved and self.view.is_bare
        with self.ui.clipped(clip):
            if pane.picture.has_alpha and not is_bare and not self.view.figure.background:
                checkerboard(self.ui, place if pane.framing.turn.is_upright else rect)
            self.ui.image(image, place)

    def pan_and_zoom(
        self, key: Hashable, rect: Rect, click: Callable[[], object] | None = None
    ) -> bool:
        """Let the mouse move the view of a pane; says whether it is hovered."""
        camera = self.state.camera

        def local(at: Point) -> Point:
            return at[0] + 0.5 - rect.x, at[1] + 0.5 - rect.y

        def drag(at: Point, by: Point) -> None:
            if any(by):
                camera.pan((-by[0], -by[1]), to=local(at))

        def orbit(_: Point, by: Point) -> None:
            camera.orbit((by[0] / self.ui.scale, by[1] / self.ui.scale))

        def wheel(notches: float, at: Point) -> None:
            camera.zoom_by_wheel(notches, local(at))

        def double_click(at: Point) -> None:
            camera.look_closely(local(at))

        if not (click or self.view.workspace.overlays):  # The mouse alone must find the way back.
            click = partial(self.ui.perform, "overlays")
        spot = Hotspot(("pane", key), rect, click, drag, wheel, double_click, other_drag=orbit)
        self.ui.hotspots.append(spot)
        return self.ui.hovered == ("pane", key)

    def _image_for(self, pane: Pane) -> tuple[Image, Rect]:
        key = "pane", len(self.panes)
        if image := self.scheduler.exact(pane.filtered):
            self.stand_ins[key] = pane, image
            return image, pane.on_picture
        # Another filter's exact image is a calmer stand-in than a blurred preview.
        old, image = self.stand_ins.get(key, (None, None))
        if old and _look_of(old) == _look_of(pane):
            return image, old.on_picture
        return self.scheduler.first_quick(pane.previews()), pane.on_picture


def _look_of(pane: Pane) -> Hashable:
    """All that places the picture, but for less than a few pixels of drift."""
    # Not the source itself, so that a frame of a clip stands in for the next.
    source = pane.slot.source.location, pane.slot.exposure
    return source, pane.rect, pane.target, replace(pane.framing, drift=(0, 0))
