"""The part of a picture that a page may hold: what its view shows, and the filter's reach."""

from collections.abc import Sequence
from math import ceil, floor
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from ..core.geometry import Point, Rect, Size, bounding_box, sides
from ..filters.catalogue import BIAS
from ..filters.filter import Filter
from ..filters.options import ALIGN, BLUR, EDGE
from ..pictures.convert import to_8bit, with_alpha
from ..pictures.picture import Picture
from ..plan.mipmaps import halving_stage
from ..plan.warp import Warp

# In pixels. It does for the usual kernels and for pixel art, so they share one crop.
_LEAST_REACH = 4


class PageCrop(NamedTuple):
    """Of a picture, in its own pixels."""

    # All within `reach` of these convex outlines is kept, and the rest of `box` is left clear.
    outlines: tuple[tuple[Point, ...], ...]
    reach: int
    box: Rect

    def of(self, picture: Picture) -> Picture:
        x, y, width, height = map(int, self.box)
        mask, reach = Image.new("1", (width, height)), self.reach
        pen = ImageDraw.Draw(mask)
        for outline in self.outlines:
            points = [(floor(u) - x, floor(v) - y) for u, v in outline]
            pen.polygon(points, fill=1)
            pen.line([*points, points[0]], fill=1, width=2 * reach + 1)
            for u, v in points:
                pen.rectangle((u - reach, v - reach, u + reach, v + reach), fill=1)
        pixels, is_kept = picture.pixels[y : y + height, x : x + width], np.asarray(mask)
        if not is_kept.all():
            pixels = with_alpha(to_8bit(pixels)) * is_kept[..., None]
        return Picture(np.ascontiguousarray(pixels), picture.name)


def crop_for(filter: Filter, size: Size, warps: Sequence[Warp]) -> PageCrop | None:
    """Of a picture of this size, which the warps show at one time or another. None is all of it."""
    whole, reach, outlines = Rect(0, 0, *size), _reach(filter), []
    for warp in (warp.over(size) for warp in warps):
        # A kernel that shrinks is as wide in the pane's pixels as it otherwise is in the picture's.
        widens = warp.turn.tilt or min(warp.zoom) < 1
        margin = reach * sum(map(abs, warp.turn.cos_and_sin)) if widens else 0
        outlines.append(tuple(warp.seen(Rect(0, 0, *warp.pane).inset(-margin))))
    if not warps or any(_is_all(outline, whole) for outline in outlines):
        return None
    around = bounding_box([point for outline in outlines for point in outline])
    left, top = floor(around.x) - reach, floor(around.y) - reach
    box = Rect(left, top, ceil(around.right) + reach - left, ceil(around.bottom) + reach - top)
    box = whole if _counts_from_the_border(filter) else box.overlap(whole)
    return PageCrop(tuple(outline for outline in outlines if outline), reach, box)


def reads_afar(filter: Filter) -> bool:
    """Whether it may read any pixel, however far from the view."""
    return filter.needs_gl or filter.last[EDGE] == "wrap"


def _is_all(outline: Sequence[Point], whole: Rect) -> bool:
    """By its area. It has been cut to the picture."""
    area = sum(u * y - v * x for (u, v), (x, y) in sides(list(outline))) / 2
    return abs(area) > whole.w * whole.h - 0.5


def _reach(filter: Filter) -> int:
    last = filter.last
    if last.kernel.reads_mipmaps:  # A level's texel may be two pixels wide, or more with a bias.
        return ceil(2 ** (1 + max(last[BIAS], 0)) * (1 + halving_stage(last, last[EDGE]).radius))
    return max(_LEAST_REACH, ceil(last.radius * last[BLUR] + 0.5) if filter.has_weights else 0)


def _counts_from_the_border(filter: Filter) -> bool:
    """Then a crop must keep the picture's size."""
    last = filter.last
    return bool(filter.cells) or last.kernel.reads_mipmaps or last[ALIGN] == "corners"
