"""A filter's thumbnail: the liveliest few pixels in view, magnified through it."""

from collections.abc import Hashable
from math import ceil
from weakref import ref

import numpy as np

from ..backends.on_cpu import filtered
from ..core.arrays import Pixels
from ..core.cache import MB, Cache
from ..core.geometry import Point, Rect, Size, clamp
from ..filters.user import FAMILY
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.widgets import checkerboard
from ..view.framing import Framing, Viewpoint
from ..view.pane import FlatPane, Pane
from ..view.slot import Entry, Slot
from ..view.source import Source
from .frame import Frame, Memo

# In the filters' source pixels: what a thumbnail shows, what it may read, and what is searched.
_SHOWN, _READ, _SEARCHED = (14, 6), (40, 32), 192
_MOST_KEPT = 64
_MADE = Memo(
    lambda: Cache[Hashable, Picture](8 * MB, lambda made: made.pixels.nbytes, most=_MOST_KEPT),
    holds_picture=False,
)
# The panes of those that GL is still making. Each must stay the same object until it is done.
_COMING = Memo(lambda: Cache[Hashable, Pane](MB, 1, most=_MOST_KEPT))
# The spot that they show, as fractions of the picture's sides, and each slot's last thumbnail.
_SPOT = Memo[Point | None](lambda: None)
_LAST = Memo[dict[tuple[Entry, Size], Picture]](dict)
# The liveliest spot in each part of a picture that has been searched.
_SPOTS = Memo(lambda: Cache[tuple[Source, Rect], tuple[Point, float]](MB, 1, most=_MOST_KEPT))
# A view with less than this share of the liveliest spot's edges shows too little of the filters.
_DULL = 0.02


def draw_thumbnail(frame: Frame, slot: Slot, rect: Rect, spot: Point) -> None:
    ui, pixels, read = frame.ui, frame.ui.pixels(rect), frame.view.filtered_source
    kept, last, place = frame.memos[_MADE], frame.memos[_LAST], (slot.entry, pixels.size)
    # While a clip plays, they hold still.
    plays = frame.view.playback.plays_clip
    of = slot.source.location if plays else (ref(slot.source), ref(read), spot)
    key, old = (of, slot.filter, pixels.size), last.get(place)
    if picture := kept.get(key) or _made(frame, slot, pixels.size, key, spot, can_wait=bool(old)):
        others = [pair for pair in last.items() if pair[0] != place][-_MOST_KEPT:]
        frame.memos[_LAST] = dict([*others, (place, kept.put(key, picture))])
    else:
        picture = old
        frame.blanks += 1
    if not picture:
        ui.fill(rect, theme.WELL)
        return
    if picture.has_alpha:
        checkerboard(ui, pixels)
    ui.image(picture, pixels)


def spot_in_view(frame: Frame) -> Point:
    """Where the filters differ most: in view, unless it is plain there. It waits for the camera."""
    view, is_moving = frame.view, frame.ui.held or frame.moment.camera_is_moving
    if (spot := frame.memos[_SPOT]) and (is_moving or view.playback.plays_clip):
        return spot
    source, spots = view.filtered_source, frame.memos[_SPOTS]
    whole = Rect(0, 0, *source.picture.size)

    def search(part: Rect) -> tuple[Point, float]:
        return spots.get_or_make((source, part), lambda: _spot_in(source.picture.pixels, part))

    spot, edges = search(whole)
    if view.camera.turn.is_flat:
        seen = view.framing(frame.framing.pane).region
        scales = [whole.size[i] / view.picture_size[i] for i in (0, 1)] * 2
        part = Rect(*(round(v * s) for v, s in zip(seen, scales, strict=True))).overlap(whole)
        if not (part.is_empty or part.contains((spot[0] * whole.w, spot[1] * whole.h))):
            near, near_edges = search(part)
            spot = near if near_edges > _DULL * edges else spot
    frame.memos[_SPOT] = spot
    return spot


def _made(
    frame: Frame, slot: Slot, size: Size, key: Hashable, spot: Point, *, can_wait: bool
) -> Picture | None:
    """None while it is being made. It reads a small crop, so even an upscaler is quick."""
    read, picture = frame.view.filtered_source, slot.source.picture
    finer = max(picture.size[0] / read.picture.size[0], 1 / _SHOWN[0])
    x, y = (spot[i] * picture.size[i] for i in (0, 1))
    cutting, left, top = _around(
        picture.pixels, int(x), int(y), (ceil(_READ[0] * finer), ceil(_READ[1] * finer))
    )
    patch = Source(slot.source.location, Picture(to_8bit(cutting).copy(), "thumbnail"))
    width, height = patch.picture.size
    zoom = max(size[0] / min(width, _SHOWN[0] * finer), size[1] / height)
    across, down = size[0] / zoom / 2, size[1] / zoom / 2
    center = clamp(x - left, across, width - across), clamp(y - top, down, height - down)
    framing = Framing((width, height), size, Viewpoint((zoom, zoom), center))
    pane = Pane(Slot(patch, slot.filter), Rect(0, 0, *size), framing).typed()
    is_users = any(stage.kernel.family == FAMILY for stage in slot.filter.stages)
    if isinstance(pane, FlatPane) and (slot.filter.has_weights or not is_users):
        # On GL, each would first have to be compiled. An upscaler's file has to be read first.
        return frame.jobs.query(
            key, lambda _: _on_cpu(pane), now=not (slot.filter.upscales or can_wait)
        )
    coming = frame.memos[_COMING]
    if not (exact := frame.images.exact(coming.get_or_make(key, lambda: pane).filtered)):
        return None
    coming.drop(key)
    return Picture(frame.images.pixels(exact)[..., : 3 + exact.has_alpha].copy(), "thumbnail")


def _on_cpu(pane: FlatPane) -> Picture:
    return Picture(to_8bit(filtered(pane.picture.pixels, pane.filtered.plan)), "thumbnail")


def _spot_in(picture: Pixels, part: Rect) -> tuple[Point, float]:
    """The liveliest spot of a part: found roughly in a subsampled copy, and then exactly."""
    near = picture[int(part.y) : int(part.bottom), int(part.x) : int(part.right)]
    left, top = 0, 0
    across, down = (ceil(side / _SEARCHED) for side in part.size)
    if (step := max(across, down)) > 1:
        side = max(1, min(12, _SEARCHED // step - 2))  # which the exact search covers
        x, y, _ = _liveliest(near[::down, ::across], (side, side))
        near, left, top = _around(near, x * across, y * down, (_SEARCHED, _SEARCHED))
    x, y, edges = _liveliest(near, _SHOWN)
    return ((part.x + left + x) / picture.shape[1], (part.y + top + y) / picture.shape[0]), edges


def _liveliest(pixels: Pixels, size: Size) -> tuple[int, int, float]:
    """The middle of the box with the most edges, and their sum. Slanted ones count most."""
    grey = to_8bit(pixels)[..., : 3 if pixels.shape[2] > 2 else 1].mean(axis=2, dtype=np.float32)
    rows, columns = grey.shape
    width, height = min(size[0], columns - 2), min(size[1], rows - 2)
    if min(width, height) < 1:
        return columns // 2, rows // 2, 0
    down, across = abs(np.diff(grey, axis=0))[:, 1:], abs(np.diff(grey, axis=1))[1:]
    edges = down * across + (down**2 + across**2) / 16
    sums = edges.cumsum(axis=0, dtype=np.float64).cumsum(axis=1)
    boxes = sums[height:] - sums[:-height]
    boxes = boxes[:, width:] - boxes[:, :-width]
    y, x = np.unravel_index(boxes.argmax(), boxes.shape)
    return int(x) + width // 2 + 1, int(y) + height // 2 + 1, float(boxes[y, x])


def _around(pixels: Pixels, x: int, y: int, size: Size) -> tuple[Pixels, int, int]:
    """A crop of this size about a point, and its left and top edges."""
    left = max(0, min(x - size[0] // 2, pixels.shape[1] - size[0]))
    top = max(0, min(y - size[1] // 2, pixels.shape[0] - size[1]))
    return pixels[top : top + size[1], left : left + size[0]], left, top
