"""A whole resize on the CPU, the same for the command and for the Python call."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Pixels, is_no_data, peak_of
from ..core.errors import UsageError
from ..core.frozen import frozen
from ..core.geometry import Box, Point, Rect, Size
from ..core.values import closed_size
from ..filters.filter import Filter
from ..filters.options import CONTRAST, LIGHT, NODATA
from ..filters.registry import builtin
from ..pictures.convert import strips
from ..pictures.picture import Picture
from ..plan.cells import check_cells
from ..plan.plan import Plan
from ..plan.resize import (
    FITS,
    Fitted,
    box_plan,
    check_cost,
    fitted,
    not_enlarged,
    resize_plan,
    with_short_side,
)
from ..plan.runs import file_notices, idle_notices, uses_of
from ..plan.whole_shaders import without_renderer
from .cpu.in_order import InOrder, in_order
from .cpu.reading import AsFloats, Readable
from .on_cpu import filtered

# The matrices of a separable filter grow with the square of the bands that it takes at once.
_BANDS_AT_ONCE = 8
_THINNEST_BOX = 1e-6


@frozen
class Resizing:
    """Give one of `size`, of which one side may be open, `scale` and `short_side`."""

    filter: Filter
    size: tuple[int | None, int | None] | None = None
    scale: tuple[float, float] | None = None
    fit: str = "stretch"
    # Whether each band is held to the range that it has in the source.
    clip: bool = False
    # The only pixels of the result that are wanted.
    part: Rect | None = None
    # Whether the pixels must be those of `zoomlab resize` to the bit. If not, NumPy does all.
    is_final: bool = True
    short_side: int | None = None
    # The part of the source that is resized. The filter also reads the pixels around it.
    box: Box | None = None
    # If not, a side that would grow keeps its own length.
    enlarge: bool = True
    # Whether the user named no filter, so that `for_type` may choose another.
    filter_is_default: bool = False
    # The width of a source pixel over its height. A size that keeps the shape reckons with it.
    pixel_aspect: float = 1
    # If the source is an atlas: the size of its cells, which no tap leaves.
    cells: Size | None = None

    def __post_init__(self) -> None:
        if [self.size, self.scale, self.short_side].count(None) != 2:
            raise UsageError("give one of a size, a scale and a short side")
        if self.fit not in FITS:
            raise UsageError(f"fit must be one of {', '.join(FITS)}, not {self.fit!r}")
        if not self.size and self.fit != "stretch":
            given = "a scale" if self.scale else "a short side"
            raise UsageError(f"the fit {self.fit} needs a size to fit into; give one, not {given}")
        if self.box and not all(_THINNEST_BOX <= side < inf for side in self.extent((0, 0))):
            raise UsageError("a box is left, top, right and bottom, with right and bottom greater")

    @property
    def copies_pixels(self) -> bool:
        return all(s.kernel.copies_pixels and s[CONTRAST] == 1 for s in self.filter.stages)

    @property
    def markers(self) -> list[float]:
        """The values that stand for no data."""
        return [float(s[NODATA]) for s in self.filter.stages if s[NODATA] != NODATA.default]

    def for_type(self, dtype: np.dtype[Any]) -> tuple["Resizing", list[str]]:
        """And notices. Wide integers are usually labels, and mixing them would invent new ones."""
        if not (self.filter_is_default and dtype.kind in "iu" and dtype.itemsize >= 4):
            return self, []
        notice = f"{dtype.name} values are taken for labels and resized by nearest; "
        return replace(self, filter=builtin("nearest")), [notice + "name a filter to choose"]

    def without_light(self, *kinds: str) -> "Resizing":
        stages = (s.tuned(light="encoded") if s[LIGHT] in kinds else s for s in self.filter.stages)
        return replace(self, filter=Filter(tuple(stages)))

    def sizes(self, source: Size) -> Fitted:
        extent, fit = self.extent(source), "stretch"
        if not self.scale:
            extent = extent[0] * self.pixel_aspect, extent[1]
        if self.size:
            size = closed_size(self.size, extent)
            fit = self.fit if all(self.size) else fit  # An open side has kept the shape.
        elif self.short_side:
            size = with_short_side(extent, self.short_side)
        else:
            rounded, (x, y) = self.filter.last.kernel.convention.rounds_size, self._factors
            size = max(1, rounded(extent[0] * x)), max(1, rounded(extent[1] * y))
        sizes = fitted(extent, size, fit)
        return sizes if self.enlarge else not_enlarged(sizes, extent, fit)

    def aspect_after(self, source: Size) -> float:
        """Of the result's pixels. Square ones stay square, and others keep the picture's shape."""
        (width, height), extent = self.sizes(source).resized, self.extent(source)
        aspect = self.pixel_aspect * extent[0] / extent[1] * height / width
        is_rounding = abs(aspect - 1) * min(width, height) <= 1.5
        return 1 if self.pixel_aspect == 1 or is_rounding else aspect

    def extent(self, source: Size) -> Point:
        """The size of what is resized: the box, or else all of the source."""
        return (self.box[2] - self.box[0], self.box[3] - self.box[1]) if self.box else source

    @property
    def _factors(self) -> Point:
        assert self.scale
        return self.scale if self.enlarge else (min(self.scale[0], 1), min(self.scale[1], 1))

    def notices(self, source: Size) -> list[str]:
        """Of doubtful lines in users' files, and of upscalers that do nothing at this size."""
        if not self.filter.upscales:
            return file_notices(self.filter)
        resized, extent = self.sizes(source).resized, self.extent(source)
        x, y = (resized[i] * source[i] / extent[i] for i in (0, 1))
        idle = idle_notices(uses_of(self.filter, source, (x, y)))
        return [*file_notices(self.filter), *idle.values()]

    def apply(self, source: Readable, has_alpha: bool, cancel: Event | None = None) -> Pixels:
        """In the source's type, and not yet padded."""
        if isinstance(source, np.ndarray) and source.shape[2] > _BANDS_AT_ONCE:
            return self._apply_in_groups(source, has_alpha, cancel)
        plan = self.plan((source.shape[1], source.shape[0]), has_alpha)
        check_cost(plan)
        if source.dtype == np.bool_:
            return filtered(AsFloats(source), plan, cancel) >= 0.5
        pixels = filtered(source, plan, cancel, is_final=self.is_final)
        if self.clip and not self.copies_pixels:
            low, high = self.band_ranges(source)
            for rows in strips(*pixels.shape[:2]):
                strip = pixels[rows]
                np.copyto(strip, strip.clip(low, high), where=self.is_data(strip))
        return pixels

    def in_order(self, shape: tuple[int, ...], dtype: np.dtype[Any], alpha: bool) -> InOrder | None:
        """What does all of `apply` and `padded`, into memory that the caller lays out; or None."""
        is_all = self.is_final and not (self.clip or self.fit == "pad" or self.filter.is_chain)
        return _in_order(self, shape, dtype, alpha) if is_all else None

    def apply_to(self, picture: Picture, cancel: Event) -> Pixels:
        """For one `part` after another: an upscaler that makes all of it does so only once."""
        return filtered(picture.pixels, self.plan(picture.size, picture.has_alpha), cancel, picture)

    def padded(self, pixels: Pixels, source: Size, fill: Sequence[float] | Pixels) -> Pixels:
        """On its canvas. `fill` has a value for each band."""
        sizes, (height, width, bands) = self.sizes(source), pixels.shape
        if sizes.canvas == (width, height):
            return pixels
        canvas, (left, top) = np.empty((*sizes.canvas[::-1], bands), pixels.dtype), sizes.margins
        canvas[...] = fill
        canvas[top : top + height, left : left + width] = pixels
        return canvas

    def is_data(self, samples: Pixels) -> NDArray[np.bool_]:
        counts = np.asarray(samples == samples)  # All but NaN.
        for marker in self.markers:
            counts &= ~is_no_data(samples, marker)
        return counts

    def band_ranges(self, source: Readable) -> tuple[Pixels, Pixels]:
        """The least and the greatest value of each band."""
        height, width, bands = source.shape
        least, most = _limits(source.dtype)
        low, high = np.full(bands, most, source.dtype), np.full(bands, least, source.dtype)
        for rows in strips(height, width):
            strip = source[rows, slice(0, width)]
            counts = self.is_data(strip)
            for band in range(bands):  # Far quicker than one call over two axes.
                values, where = strip[..., band], counts[..., band]
                low[band] = values.min(initial=low[band], where=where)
                high[band] = values.max(initial=high[band], where=where)
        return low, high

    def _apply_in_groups(self, source: Pixels, has_alpha: bool, cancel: Event | None) -> Pixels:
        """A few bands at a time. Alpha goes with each group."""
        width, height = self.plan((source.shape[1], source.shape[0]), has_alpha).size
        pixels = np.empty((height, width, source.shape[2]), source.dtype)
        colours, step = range(source.shape[2] - has_alpha), _BANDS_AT_ONCE - has_alpha
        for first in colours[::step]:
            group = (
                [*colours[first : first + step], -1] if has_alpha else slice(first, first + step)
            )
            # Only the first three bands are a vector.
            resizing = self.without_light("normal") if first else self
            pixels[..., group] = resizing.apply(source[..., group], has_alpha, cancel)
        return pixels

    def plan(self, source: Size, has_alpha: bool) -> Plan:
        filter = without_renderer(self.filter, has_alpha) if self.filter.needs_gl else self.filter
        if self.cells:
            check_cells(self.cells, source)
            filter = filter.in_cells(self.cells)
        if self.scale and not self.box:
            return resize_plan(filter, source, scale=self._factors, has_alpha=has_alpha)
        sizes = self.sizes(source)
        plan = box_plan(filter, source, self.box or (0, 0, *source), sizes.resized, has_alpha)
        if not self.part and self.fit != "cover":
            return plan
        left, top, width, height = map(int, self.part or (*sizes.margins, *sizes.canvas))
        return plan.part(range(left, left + width), range(top, top + height))


@lru_cache(maxsize=16)  # A small picture is filtered in the time that planning takes.
def _in_order(
    resizing: Resizing, shape: tuple[int, ...], dtype: np.dtype[Any], has_alpha: bool
) -> InOrder | None:
    check_cost(plan := resizing.plan((shape[1], shape[0]), has_alpha))
    return in_order(plan, dtype, shape[2])


def exact_samples(values: Sequence[float], dtype: np.dtype[Any]) -> Pixels:
    """Raises UsageError for a value that the type cannot hold."""
    least, most = _limits(dtype)
    for value in values:
        if dtype.kind != "f" and not (least <= value <= most and value == int(value)):
            raise UsageError(f"the background {value:g} is no {dtype.name} value; give another")
    with np.errstate(over="ignore"):
        return np.array(values, dtype)


def _limits(dtype: np.dtype[Any]) -> tuple[float, float]:
    if dtype.kind in "iu":
        return np.iinfo(dtype).min, np.iinfo(dtype).max
    return (-np.inf, np.inf) if dtype.kind == "f" else (0, peak_of(dtype))
