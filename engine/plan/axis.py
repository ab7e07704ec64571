"""Geometry along one axis: where each output pixel looks in the source.

Source pixel j covers [j, j + 1), so its centre is j + 0.5.
"""

from dataclasses import field, replace
from math import ceil

import numpy as np

from ..core.arrays import Floats, Indices
from ..core.frozen import frozen


@frozen
class Axis:
    """`count` pixels, from `first` on, of a source that is resized to `length`.

    A view is a piece of a resize whose length and first pixel need not be whole numbers.
    """

    source: int
    length: float
    first: float
    count: int
    # Output pixels per source pixel where that, and not the length, sets the step.
    scale: float | None = None
    # Whether the length and the first pixel are whole, so that a library's own sums apply.
    is_resize: bool = field(default=False, kw_only=True)
    # If only a part of the source is resized to `length`: where that starts, and how long it is.
    box: tuple[float, float] | None = field(default=None, kw_only=True)
    # If the source is an atlas: the length of its cells. See `cells.py`.
    cell: float | None = field(default=None, kw_only=True)

    @classmethod
    def of_resize(cls, source: int, length: int) -> "Axis":
        return cls(source, length, 0, length, is_resize=True)

    @classmethod
    def of_view(cls, source: int, zoom: float, first: float, count: int) -> tuple["Axis", int]:
        """The part of a view that lies on the picture, and the view's pixel where it starts."""
        length = source * zoom
        start = min(max(ceil(-0.5 - first), 0), count)
        stop = min(max(ceil(round(length - 0.5 - first, 7)), start), count)
        return cls(source, length, first + start, stop - start, zoom), start

    @property
    def start(self) -> float:
        return self.box[0] if self.box else 0

    @property
    def extent(self) -> float:
        return self.box[1] if self.box else self.source

    @property
    def step(self) -> float:
        """Source pixels per output pixel."""
        return 1 / self.scale if self.scale else self.extent / self.length

    @property
    def zoom(self) -> float:
        return self.scale or self.length / self.extent

    @property
    def whole(self) -> "Axis":
        """Of a resize: all of it."""
        is_whole = (self.first, self.count) == (0, self.length)
        return self if is_whole else replace(self, first=0, count=int(self.length))

    def part(self, start: int, count: int) -> "Axis":
        return replace(self, first=self.first + start, count=count)

    def after(self, times: int) -> "Axis":
        """The same output, from a source that has been enlarged so many times."""
        scale, box = self.scale and self.scale / times, self.box
        box = box and (box[0] * times, box[1] * times)
        cell = self.cell and self.cell * times
        return replace(self, source=self.source * times, scale=scale, box=box, cell=cell)

    def shifted(self, pixels: float) -> "Axis":
        """The same, moved by any fraction of an output pixel."""
        if not pixels:
            return self
        return replace(self, first=self.first + pixels, scale=self.zoom, is_resize=False)

    def outputs(self) -> Floats:
        return self.first + np.arange(self.count, dtype=np.float64)

    def line(self, align: str) -> tuple[float, float]:
        """The source position of the first output pixel, and the distance to the next."""
        if align == "center":
            return self.start + (self.first + 0.5) * self.step, self.step
        stride = self.step
        if align == "corners":
            stride = max(0, self.extent - 1) / (self.length - 1) if self.length > 1 else 0.0
        return self.start + self.first * stride + 0.5, stride

    def positions(self, align: str) -> Floats:
        if align == "center":
            return self.start + (self.outputs() + 0.5) * self.step
        return self.start + self.outputs() * self.line(align)[1] + 0.5


def inside(indices: Indices, size: int | Indices, edge: str) -> Indices:
    """The real pixels that stand for indices beyond the border."""
    if edge == "wrap":
        return indices % size
    if edge == "mirror":
        folded = indices % (2 * size)
        return np.asarray(np.minimum(folded, 2 * size - 1 - folded))
    return np.minimum(np.maximum(indices, 0), size - 1)


def pixels_behind(wanted: range, size: int, edge: str) -> range:
    """The least run of real pixels that stands for these, which may lie beyond the border."""
    if wanted.start >= 0 and wanted.stop <= size:
        return wanted
    if len(wanted) >= 2 * size:
        return range(size)
    pixels = inside(np.arange(wanted.start, wanted.stop), size, edge)
    return range(int(pixels.min()), int(pixels.max()) + 1)
