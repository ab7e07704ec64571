"""A pane is a rectangle of the window that shows the picture through one filter."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor

from ..core.geometry import Point, Rect, Size
from ..filters.kernel import Filter, Method
from ..filters.registry import builtin
from ..pictures.picture import Picture
from ..plan.axis import Axis
from ..plan.plan import Plan
from ..plan.resize import resize_plan
from .subject import Subject

# A target is worked out in blocks of this many pixels, so that panning seldom needs a new part.
_TARGET_BLOCK = 256


@dataclass(frozen=True)
class Filtered:
    """An image that is yet to be made: what `plan` gives for `source`. Equal ones look alike."""

    source: Picture
    plan: Plan

    @property
    def size(self) -> Size:
        return self.plan.x.count, self.plan.y.count

    @property
    def has_alpha(self) -> bool:
        return self.source.has_alpha


@dataclass(frozen=True)
class Pane:
    subject: Subject
    filter: Filter
    # In device pixels.
    rect: Rect
    zoom: Point
    # Where the pane's corner lies on the zoomed picture, in device pixels.
    first: Point
    # The size that the filter resizes the picture to, before it is zoomed; or None.
    target: Size | None = None
    # How far the filter's own output is moved, in its pixels.
    drift: Point = (0, 0)

    @cached_property
    def _axes(self) -> tuple[tuple[Axis, int], tuple[Axis, int]]:
        size, drift = (
            (self.target, (0, 0)) if self.target else (self.subject.picture.size, self.drift)
        )
        x, y = (
            Axis.of_view(size[i], self.zoom[i], self.first[i] + drift[i], self.rect.size[i])
            for i in (0, 1)
        )
        return x, y

    @cached_property
    def covered(self) -> Rect:
        """The part of `rect` that lies on the picture."""
        (x, left), (y, top) = self._axes
        return Rect(self.rect.x + left, self.rect.y + top, x.count, y.count)

    @cached_property
    def filtered(self) -> Filtered:
        """The filter's output: what fills `covered`, or else the part of the target in view."""
        picture, ((x, _), (y, _)) = self.subject.picture, self._axes
        if not self.target:
            return Filtered(picture, Plan(self.filter, x, y, picture.has_alpha))
        whole = resize_plan(
            self.filter, picture.size, size=self.target, has_alpha=picture.has_alpha
        )
        columns, rows = _blocks_in_view(x), _blocks_in_view(y)
        across = whole.x.part(columns.start, len(columns)).shifted(self.drift[0])
        down = whole.y.part(rows.start, len(rows)).shifted(self.drift[1])
        return Filtered(picture, replace(whole, x=across, y=down))

    def magnified(self, part: Picture) -> Filtered:
        """What fills `covered` when there is a target, given the pixels of `filtered`."""
        axes = []
        for (axis, _), size in zip(self._axes, part.size, strict=True):
            first = axis.first - _blocks_in_view(axis).start * axis.zoom
            axes.append(Axis(size, size * axis.zoom, first, axis.count, axis.zoom))
        squares = builtin("nearest" if min(self.zoom) >= 1 else "area")
        return Filtered(part, Plan(squares, axes[0], axes[1], part.has_alpha))

    def preview(self) -> Filtered:
        """A cheap likeness, to fill `covered` until the real thing is ready."""
        (x, _), (y, _) = self._axes
        level = self.subject.level_for(x.length, y.length)
        across, down = (
            Axis(size, axis.length, axis.first, axis.count, axis.length / size)
            for axis, size in zip((x, y), level.size, strict=True)
        )
        is_hard = self.filter.kernel.method is Method.NEAREST
        cheap = builtin("nearest" if is_hard else "gl-linear")
        return Filtered(level, Plan(cheap, across, down, level.has_alpha))

    def output_at(self, pixel: tuple[int, int]) -> tuple[int, int]:
        """Which pixel of `filtered` a device pixel within `covered` shows."""
        offsets = int(pixel[0] - self.covered.x), int(pixel[1] - self.covered.y)
        if not self.target:
            return offsets
        column, row = (
            min(floor((axis.first + i + 0.5) * axis.step), axis.source - 1)
            - _blocks_in_view(axis).start
            for (axis, _), i in zip(self._axes, offsets, strict=True)
        )
        return column, row

    def on_screen(self, columns: range, rows: range) -> Rect:
        """Where these pixels of the picture lie in the window."""
        (x, left), (y, top) = self._axes
        width, height = self.subject.picture.size
        across, down = x.length / width, y.length / height
        corner = self.rect.x + left - x.first, self.rect.y + top - y.first
        return Rect(
            corner[0] + columns.start * across,
            corner[1] + rows.start * down,
            len(columns) * across,
            len(rows) * down,
        )


def _blocks_in_view(axis: Axis) -> range:
    start = floor(axis.first * axis.step / _TARGET_BLOCK) * _TARGET_BLOCK
    stop = ceil(((axis.first + axis.count) * axis.step + 1) / _TARGET_BLOCK) * _TARGET_BLOCK
    return range(max(0, start), min(stop, axis.source))
