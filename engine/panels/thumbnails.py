"""A filter's thumbnail: the picture's liveliest few pixels, magnified through it."""

from collections.abc import Hashable
from math import ceil
from weakref import WeakKeyDictionary, ref

import numpy as np

from ..backends.applying import filtered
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
from ..view.slot import Slot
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
_COMING = Memo(lambda: Cache[tuple[Slot, Size], Pane](MB, 1, most=_MOST_KEPT))
# Where each picture is liveliest, as fractions of its sides.
_SPOTS: WeakKeyDictionary[Source, Point] = WeakKeyDictionary()


def draw_thumbnail(frame: Frame, slot: Slot, rect: Rect) -> None:
    ui, pixels, read = frame.ui, frame.ui.pixels(rect), frame.view.filtered_source
    kept = frame.memos[_MADE]
    # While a clip plays, they hold still.
    of = slot.source.location if frame.view.playback.plays_clip else (ref(slot.source), ref(read))
    key = of, slot.filter, pixels.size
    if not (picture := kept.get(key) or _made(frame, slot, pixels.size, key)):
        ui.fill(rect, theme.WELL)
        frame.blanks += 1
        return
    kept.put(key, picture)
    if picture.has_alpha:
        checkerboard(ui, pixels)
    ui.image(picture, pixels)


def _made(frame: Frame, slot: Slot, size: Size, key: Hashable) -> Picture | None:
    """None while it is being made. It reads a small crop, so even an upscaler is quick."""
    read, picture = frame.view.filtered_source, slot.source.picture
    if read not in _SPOTS:
        _SPOTS[read] = _spot_of(read.picture.pixels)
    finer = max(picture.size[0] / read.picture.size[0], 1 / _SHOWN[0])
    x, y = (_SPOTS[read][i] * picture.size[i] for i in (0, 1))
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
        return frame.jobs.query(key, lambda _: _on_cpu(pane), now=not slot.filter.upscales)
    coming = frame.memos[_COMING]
    if not (exact := frame.images.exact(coming.get_or_make((slot, size), lambda: pane).filtered)):
        return None
    coming.drop((slot, size))
    return Picture(frame.images.pixels(exact)[..., : 3 + exact.has_alpha].copy(), "thumbnail")


def _on_cpu(pane: FlatPane) -> Picture:
    return Picture(to_8bit(filtered(pane.picture.pixels, pane.filtered.plan)), "thumbnail")


def _spot_of(pixels: Pixels) -> Point:
    """The liveliest spot: found roughly in a subsampled copy, and then exactly."""
    rows, columns = pixels.shape[:2]
    near, left, top = pixels, 0, 0
    if (step := ceil(max(rows, columns) / (2 * _SEARCHED))) > 1:
        x, y = _liveliest(pixels[::step, ::step], (24, 24))
        near, left, top = _around(pixels, x * step, y * step, (_SEARCHED, _SEARCHED))
    x, y = _liveliest(near, _SHOWN)
    return (left + x) / columns, (top + y) / rows


def _liveliest(pixels: Pixels, size: Size) -> tuple[int, int]:
    """The middle of the box with the most slanted edges, where filters differ most."""
    grey = to_8bit(pixels)[..., : 3 if pixels.shape[2] > 2 else 1].mean(axis=2, dtype=np.float32)
    (width, height), (rows, columns) = size, grey.shape
    if rows <= height + 1 or columns <= width + 1:
        return columns // 2, rows // 2
    slant = abs(np.diff(grey, axis=0))[:, 1:] * abs(np.diff(grey, axis=1))[1:]
    sums = slant.cumsum(axis=0, dtype=np.float64).cumsum(axis=1)
    boxes = sums[height:] - sums[:-height]
    boxes = boxes[:, width:] - boxes[:, :-width]
    y, x = np.unravel_index(boxes.argmax(), boxes.shape)
    return int(x) + width // 2 + 1, int(y) + height // 2 + 1


def _around(pixels: Pixels, x: int, y: int, size: Size) -> tuple[Pixels, int, int]:
    """A crop of this size about a point, and its left and top edges."""
    left = max(0, min(x - size[0] // 2, pixels.shape[1] - size[0]))
    top = max(0, min(y - size[1] // 2, pixels.shape[0] - size[1]))
    return pixels[top : top + size[1], left : left + size[0]], left, top
