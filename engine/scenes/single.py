"""The picture through one filter, in one pane. The other scenes draw their panes in this way."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from ..backends.draw_list import Image
from ..core.geometry import Point, Rect
from ..panels.frame import Frame, Memo, ShownPane
from ..panels.label import draw_ground, draw_label, lines_for
from ..ui import theme
from ..ui.pointer import Hotspot
from ..ui.widgets import checkerboard
from ..view.pane import Pane
from ..view.panels import LABEL, SHIMMER
from ..view.slot import Slot
from ..view.state import State

# Panes that have been worked on ahead. A frame that has an equal one takes it, with its plans.
EXPECTED_PANES = Memo[dict[Pane, Pane]](dict)
# The last exact image of each pane, by its place in `panes`.
LAST_IMAGES = Memo[dict[int, tuple[Pane, Image]]](dict)


def draw(frame: Frame) -> None:
    view, slot = frame.view, frame.view.slots[0]
    has_label = not view.is_bare or LABEL in view.panels or SHIMMER in view.panels
    lines = lines_for(frame, frame.layout.width - 32)
    rect, caption = frame.captioned(frame.whole, lines) if has_label else (frame.whole, None)
    draw_pane(frame, slot, rect)
    pan_and_zoom(frame, "single", rect)
    if caption:
        draw_ground(frame, caption)
        note = slot.filter.summary if view.workspace.overlays and not slot.fixed else ""
        draw_label(frame, frame.panes[0].pane, caption.inset(theme.MARGIN + 4, 0), note=note)


def draw_pane(frame: Frame, slot: Slot, rect: Rect, clip: Rect | None = None) -> None:
    """The zoomed quad: the slot's picture through its filter, in these device pixels."""
    pane, clip = add_pane(frame, slot, rect, clip), clip or rect
    if pane.on_picture.overlap(clip).is_empty:
        return
    image, place = _image_for(frame, pane)
    is_bare = frame.is_saved and frame.view.is_bare
    with frame.ui.clipped(clip):
        if pane.picture.has_alpha and not is_bare and not frame.view.figure.background:
            checkerboard(frame.ui, place if pane.framing.turn.is_upright else rect)
        frame.ui.image(image, place)


def add_pane(frame: Frame, slot: Slot, rect: Rect, clip: Rect | None = None) -> Pane:
    """A pane that fills these device pixels, for the inspector and the minimap to know of."""
    pane = Pane.of(frame.view, slot, rect)
    pane = frame.memos[EXPECTED_PANES].get(pane) or pane
    frame.panes.append(ShownPane(pane, clip or rect))
    return pane


def pan_and_zoom(
    frame: Frame, key: Hashable, rect: Rect, click: Callable[[], object] | None = None
) -> bool:
    """Let the mouse move the view of a pane. Returns True if it is hovered."""
    scale = frame.ui.scale  # The handlers must not keep the frame alive.

    def local(at: Point) -> Point:
        return at[0] + 0.5 - rect.x, at[1] + 0.5 - rect.y

    def drag(state: State, at: Point, by: Point) -> None:
        if any(by):
            state.camera.pan((-by[0], -by[1]), to=local(at))

    def orbit(state: State, _: Point, by: Point) -> None:
        state.camera.orbit((by[0] / scale, by[1] / scale))

    def wheel(state: State, notches: float, at: Point) -> None:
        state.camera.zoom_by_wheel(notches, local(at))

    def double_click(state: State, at: Point) -> None:
        state.camera.look_closely(local(at))

    if not (click or frame.view.workspace.overlays):  # The mouse alone must find the way back.
        click = partial(frame.ui.perform, "overlays")
    bind = frame.bind
    handlers = click, bind(drag), bind(wheel), bind(double_click)
    frame.ui.hotspots.append(Hotspot(("pane", key), rect, *handlers, other_drag=bind(orbit)))
    return frame.ui.hovered == ("pane", key)


def _image_for(frame: Frame, pane: Pane) -> tuple[Image, Rect]:
    """The exact image, and where it goes; or a stand-in while that is being made."""
    last, place = frame.memos[LAST_IMAGES], len(frame.panes)
    if image := frame.images.exact(pane.filtered):
        frame.memos[LAST_IMAGES] = last | {place: (pane, image)}
        return image, pane.on_picture
    # Another filter's exact image is a calmer stand-in than a blurred preview.
    if (old := last.get(place)) and _look_of(old[0]) == _look_of(pane):
        return old[1], old[0].on_picture
    return frame.images.first_quick(pane.previews()), pane.on_picture


def _look_of(pane: Pane) -> Hashable:
    """Equal for panes that show the picture in the same place, within a few pixels of drift."""
    # Not the source itself, so that a frame of a clip stands in for the next.
    source = pane.slot.source.location, pane.slot.exposure
    return source, pane.rect, pane.target, replace(pane.framing, drift=(0, 0))
