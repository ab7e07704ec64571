"""One frame in the making: what scenes and panels read, and what they draw with.

A frame cannot change the `State`. It reads `view` and `moment`, draws on `ui`, and asks `images`
and `jobs` for what takes time. The mouse's handlers run later, as actions.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, wraps
from threading import Event
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, Protocol, TypeVar, cast

from ..backends.draw_list import Image
from ..backends.images import LazyImage
from ..backends.renderer import Rgba
from ..backends.scheduler import Scheduler
from ..backends.upscaling import UpscaledPicture
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import Rect
from ..filters.filter import Filter
from ..ui import theme
from ..ui.canvas import Canvas, Recorded
from ..ui.font_atlas import FontAtlas
from ..ui.pointer import Pointer
from ..upscalers.recipe import Run
from ..view.framing import Framing
from ..view.hotkeys import Action
from ..view.pane import Pane
from ..view.scenes import Shows
from ..view.slot import Slot
from ..view.state import State
from ..view.toasts import Toast
from ..view.tools.scores import Figures, figures_of
from ..view.view import Preferences, View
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


@frozen
class Moment:
    """What the window shows of the session. A saved frame has the defaults."""

    is_paused: bool = False
    speed: float = 1.0
    camera_is_moving: bool = False
    tuned_option: str | None = None
    toasts: tuple[Toast, ...] = ()
    working: tuple[str, float, float | None, Event | None] | None = None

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


@frozen_by_identity
class Memo(Generic[_Value]):
    """The typed key of something that outlasts a frame. Declare one beside its use.

    It is a cache, which any frame may fill; or a value that stands in for a late result, which a
    frame never changes, but replaces: `frame.memos[KEY] = value`.
    """

    default: Callable[[], _Value]
    # Such a memo is dropped when the picture changes, so that the old one can be freed.
    holds_picture: bool = True


class Memos:
    """A frame has its own, over the window's. What it sets reaches those only through `keep`."""

    def __init__(self, under: "Memos | None" = None) -> None:
        self._own: dict[Memo[Any], Any] = {}
        self._kept: dict[Memo[Any], Any] = under._own if under else self._own

    def __getitem__(self, memo: Memo[_Value]) -> _Value:
        values = self._own if memo in self._own else self._kept
        if memo not in values:
            values[memo] = memo.default()
        return cast(_Value, values[memo])

    def __setitem__(self, memo: Memo[_Value], value: _Value) -> None:
        self._own[memo] = value

    def keep(self, of_frame: "Memos") -> None:
        self._own |= of_frame._own

    def forget_picture(self, *but: Memo[Any]) -> None:
        for memo in [memo for memo in self._own if memo.holds_picture and memo not in but]:
            del self._own[memo]


class ShownPane(NamedTuple):
    pane: Pane
    # The part of it that can be seen, in device pixels.
    clip: Rect


class _Part(NamedTuple):
    inputs: object
    drawing: Recorded
    result: object


# What each `cached_drawing` function drew last.
_PARTS = Memo[dict[object, _Part]](dict)
_ATLAS = Memo(FontAtlas, holds_picture=False)


class Frame:
    def __init__(
        self,
        view: View,
        moment: Moment,
        preferences: Preferences,
        scheduler: Scheduler,
        memos: Memos,
        pointer: Pointer | None,
        perform: Callable[[str | Action], object],
        *,
        is_dock_taken: bool = False,
    ) -> None:
        """With no pointer it is a frame to be saved: exact, with no toasts, hover or focus."""
        self.view, self.memos, self.is_saved = view, Memos(memos), pointer is None
        self.moment, self.preferences, self._perform = moment, preferences, perform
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
        perform = self._perform  # and not the frame, which the handler would keep alive

        def handler(*args: _Args.args, **named: _Args.kwargs) -> None:
            perform(lambda state: action(state, *args, **named))

        return handler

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
