"""What a scene is, and what it is given to draw with."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..backends.scheduler import Scheduler
from ..core.geometry import Point, Rect
from ..filters.kernel import Filter
from ..ui import theme
from ..ui.canvas import Canvas
from ..ui.pointer import Hotspot
from ..ui.widgets import checkerboard
from ..view.pane import Pane
from ..view.state import State
from .layout import Layout


class Shown(NamedTuple):
    pane: Pane
    # The part of it that can be seen, in device pixels.
    clip: Rect


@dataclass
class Frame:
    """One frame in the making."""

    ui: Canvas
    state: State
    scheduler: Scheduler
    layout: Layout
    # A saved frame leaves out what is only for the moment: toasts, hover and focus.
    is_saved: bool
    # Whether it holds filtered pixels and nothing under them, so that alpha is kept.
    is_bare: bool
    panes: list[Shown] = field(default_factory=list)
    # Where each open tool goes; None if there is no room for it.
    tools: dict[str, Rect | None] = field(default_factory=dict)
    # The panels that the scene has found a place of its own for.
    placed: set[str] = field(default_factory=set)

    @property
    def panels(self) -> list[str]:
        return self.state.shown_panels

    def pane(self, filter: Filter, rect: Rect, clip: Rect | None = None) -> Pane:
        """A pane that fills these device pixels. Its size becomes the camera's."""
        self.state.camera.pane = rect.size
        pane = self.state.pane(filter, rect)
        self.panes.append(Shown(pane, clip or rect))
        return pane

    def draw_pane(self, filter: Filter, rect: Rect, clip: Rect | None = None) -> None:
        pane, clip = self.pane(filter, rect, clip), clip or rect
        if pane.covered.overlap(clip).is_empty:
            return
        image, place = self.scheduler.image(pane, slot=len(self.panes))
        with self.ui.clipped(clip):
            if image.has_alpha and not self.is_bare and not self.state.background:
                checkerboard(self.ui, place)
            self.ui.image(image, place)

    def steer(self, key: Hashable, rect: Rect, click: Callable[[], object] | None = None) -> bool:
        """Let the mouse pan and zoom a pane; says whether it is hovered."""
        camera = self.state.camera

        def local(at: Point) -> Point:
            return at[0] + 0.5 - rect.x, at[1] + 0.5 - rect.y

        def drag(_: Point, by: Point) -> None:
            if any(by):
                camera.pan((-by[0], -by[1]))

        def wheel(notches: float, at: Point) -> None:
            camera.zoom_by_wheel(notches, local(at))

        def double_click(at: Point) -> None:
            camera.look_closely(local(at))

        self.ui.hotspots.append(Hotspot(("pane", key), rect, click, drag, wheel, double_click))
        return self.ui.hovered == ("pane", key)

    @property
    def clear_of_tools(self) -> Rect:
        """In points: what the overlays leave, right of the tall tools and above the wide one."""
        room = self.layout.free if self.state.overlays else self.ui.bounds.inset(theme.MARGIN / 2)
        for rect in filter(None, self.tools.values()):
            if rect.w > 2 * rect.h:
                room = room.cut_top(min(room.h, rect.y - theme.GAP - room.y))[0]
            else:
                room = room.cut_left(max(0, rect.right + theme.GAP - room.x))[1]
        return room

    @property
    def whole(self) -> Rect:
        return Rect(0, 0, *self.ui.size)


class Scene:
    """The bottom scene of the stack shows the picture; those above it take the keys first."""

    # Whether typed text goes to `type`, and no longer to the key table.
    takes_text = False
    is_closed = False

    def draw(self, frame: Frame) -> None:
        raise NotImplementedError

    def draw_captions(self, frame: Frame) -> None:
        """What takes the room that the open tools have left."""

    def press(self, chord: str) -> bool:
        """Says whether the scene has used the key."""
        return False

    def type(self, text: str) -> None:
        pass

    def close(self) -> None:
        self.is_closed = True
