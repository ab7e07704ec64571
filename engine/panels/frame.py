"""One frame in the making: what scenes and panels read, and what they draw with.

Describing a frame changes no state. It reads `view` and `moment`, draws on `ui`, and asks `images`
and `jobs` for what takes time. Only the mouse's handlers get the state, later, through `bind`.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, wraps
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, Protocol, TypeVar, cast

from ..backends.draw_list import Image
from ..backends.images import LazyImage
from ..backends.renderer import Rgba
from ..backends.scheduler import Scheduler
from ..backends.upscaled import UpscaledPicture
from ..core.geometry import Point, Rect
from ..filters.filter import Filter
from ..ui import theme
from ..ui.canvas import Canvas, Recorded
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Hotspot, Pointer
from ..ui.widgets import checkerboard
from ..upscalers.recipe import Run
from ..view.framing import Framing
from ..view.pane import Pane
from ..view.scenes import Shows
from ..view.slot import Slot
from ..view.state import State
from ..view.toasts import Toast
from ..view.tools.scores import Figures, figures_of
from ..view.view import View
from .layout import Layout

_Args = ParamSpec("_Args")
_Value = TypeVar("_Value")


class Images(Protocol):
    """What a frame may ask of `backends/scheduler.py`, which describes each of these."""

    def exact(self, image: LazyImage) -> Image | None: ...
    def with_needs(self, lazy: LazyImage, /) -> LazyImage | None: ...
    def first_quick(self, previews: Iterable[LazyImage]) -> LazyImage: ...
    def pixels(self, image: Image) -> Rgba: ...
    def upscaled(self, run: Run) -> UpscaledPicture | None: ...


@dataclass(frozen=True)
class Moment:
    """What the window shows of the session. A saved frame has the defaults."""

    is_paused: bool = False
    speed: float = 1.0
    camera_is_moving: bool = False
    tuned_option: str | None = None
    toasts: tuple[Toast, ...] = ()
    working: tuple[str, float, float | None] | None = None

    @classmethod
    def of(cls, state: State) -> "Moment":
        session = state.session
        return cls(
            session.is_paused,
            session.speed,
            state.camera.is_moving,
            session.tuned_option,
            tuple(session.toasts.shown),
            session.working,
        )

    @property
    def has_messages(self) -> bool:
        return bool(self.working or self.toasts)


@dataclass(frozen=True, eq=False)
class Memo(Generic[_Value]):
    """The key of something that is kept between frames: a cache, or a stand-in for a late result.

    Declare one beside its use, and read or set it as `frame.memos[KEY]`.
    """

    default: Callable[[], _Value]
    # Such a memo is dropped when the picture changes, so that the old one can be freed.
    holds_picture: bool = True


class Memos:
    def __init__(self) -> None:
        self._values: dict[Memo[Any], Any] = {}

    def __getitem__(self, memo: Memo[_Value]) -> _Value:
        if memo not in self._values:
            self._values[memo] = memo.default()
        return cast(_Value, self._values[memo])

    def __setitem__(self, memo: Memo[_Value], value: _Value) -> None:
        self._values[memo] = value

    def forget_picture(self, *, but_panes: bool = False) -> None:
        """In a clip, the panes' images stay, to stand in for those of its next frame."""
        self._values = {
            memo: value
            for memo, value in self._values.items()
            if not memo.holds_picture or (but_panes and memo is _LAST_IMAGES)
        }


class ShownPane(NamedTuple):
    pane: Pane
    # The part of it that can be seen, in device pixels.
    clip: Rect


class _Part(NamedTuple):
    inputs: object
    drawing: Recorded
    result: object


# Panes that have been worked on ahead. A frame that has an equal one takes it, with its plans.
EXPECTED_PANES = Memo[dict[Pane, Pane]](dict)
# The last exact image of each pane, by its place in `panes`.
_LAST_IMAGES = Memo[dict[int, tuple[Pane, Image]]](dict)
# What each `cached_drawing` function drew last.
_PARTS = Memo[dict[object, _Part]](dict)
_ATLAS = Memo(FontAtlas, holds_picture=False)


class Frame:
    def __init__(
        self,
        view: View,
        state: State,
        scheduler: Scheduler,
        memos: Memos,
        pointer: Pointer | None,
        perform: Callable[[str], object],
        *,
        is_dock_taken: bool = False,
    ) -> None:
        """With no pointer it is a frame to be saved: exact, with no toasts, hover or focus."""
        self.view, self.memos, self.is_saved = view, memos, pointer is None
        self.moment = Moment.of(state) if pointer else Moment()
        self.preferences, self._state = state.preferences, state
        self.images: Images = scheduler
        self.jobs = scheduler.jobs

        if memos[_ATLAS].is_full:
            memos[_ATLAS] = FontAtlas()
        size, background = view.figure.size, view.figure.background
        scale = view.figure.ui_scale or theme.scale_for(size)
        is_light = bool(background and theme.is_light(background))
        self.ui = Canvas(
            memos[_ATLAS], size, scale, pointer or Pointer(), perform, is_light=is_light
        )
        self.layout = Layout(self.ui, view, is_dock_taken=is_dock_taken)

        # What drawing finds out, for what is drawn after it.
        self.panes: list[ShownPane] = []
        # Whether the scene has drawn the minimap itself.
        self.has_minimap = False
        # The value that the scene has chosen for its knob, where the view leaves that open.
        self.knob: float | None = None
        # How many thumbnails are blank, since they are still being made.
        self.blanks = 0

    def bind(self, action: Callable[Concatenate[State, _Args], object]) -> Callable[_Args, object]:
        """A handler for the mouse: when it is called, the action gets the state first."""
        return cast("Callable[_Args, object]", partial(action, self._state))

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
        filters = [entry for entry in dict.fromkeys(entries) if isinstance(entry, Filter)]
        return filters or [view.shown_filter]

    def figures(self, slot: Slot) -> Figures:
        """Its scores, for its label, once the scene has drawn its panes."""
        return figures_of(self.view, slot, self.framing.pane, self.jobs)

    @property
    def idle_notices(self) -> dict[str, str]:
        """By name: why an upscaler in one of the panes does nothing."""
        notices = {}
        for pane, _ in self.panes:
            for name, reason in pane.idle_notices.items():
                advice = f"{pane.slot.title} enlarges, so zoom in to see it work"
                notices[name] = advice if not self.is_saved and pane.waits_for_zoom else reason
        return notices

    def add_pane(self, slot: Slot, rect: Rect, clip: Rect | None = None) -> Pane:
        """A pane that fills these device pixels, for the inspector and the minimap to know of."""
        pane = Pane.of(self.view, slot, rect)
        pane = self.memos[EXPECTED_PANES].get(pane) or pane
        self.panes.append(ShownPane(pane, clip or rect))
        return pane

    def draw_pane(self, slot: Slot, rect: Rect, clip: Rect | None = None) -> None:
        """The zoomed quad: the slot's picture through its filter, in these device pixels."""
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
        """Let the mouse move the view of a pane. Returns True if it is hovered."""
        camera = self._state.camera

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
        """The exact image, and where it goes; or a stand-in while that is being made."""
        last, place = self.memos[_LAST_IMAGES], len(self.panes)
        if image := self.images.exact(pane.filtered):
            last[place] = pane, image
            return image, pane.on_picture
        # Another filter's exact image is a calmer stand-in than a blurred preview.
        if (old := last.get(place)) and _look_of(old[0]) == _look_of(pane):
            return old[1], old[0].on_picture
        return self.images.first_quick(pane.previews()), pane.on_picture


def _look_of(pane: Pane) -> Hashable:
    """Equal for panes that show the picture in the same place, within a few pixels of drift."""
    # Not the source itself, so that a frame of a clip stands in for the next.
    source = pane.slot.source.location, pane.slot.exposure
    return source, pane.rect, pane.target, replace(pane.framing, drift=(0, 0))


def cached_drawing(
    draw: Callable[Concatenate[Frame, _Args], _Value],
) -> Callable[Concatenate[Frame, _Args], _Value]:
    """Repeat what the function drew last, while its arguments and `view.still` stay the same.

    Whatever else it shows, such as the zoom, must come as an argument, or it would go stale.
    One that waits for something counts that in `frame.blanks`, and is then run again.
    """

    @wraps(draw)
    def draw_or_repeat(frame: Frame, /, *args: _Args.args, **named: _Args.kwargs) -> _Value:
        ui, view, parts, blanks = frame.ui, frame.view, frame.memos[_PARTS], frame.blanks
        inputs = args, named, ui.conditions, view.still, view.flipped
        if (part := parts.get(draw)) and part.inputs == inputs:
            ui.repeat(part.drawing)
        else:
            part = _Part(inputs, *ui.record(lambda: draw(frame, *args, **named)))
        if frame.blanks == blanks and not frame.is_saved:
            parts[draw] = part
        return cast(_Value, part.result)

    return draw_or_repeat
