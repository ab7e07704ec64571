"""A pane is a rectangle of the window that shows a slot."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import cos, sin, tau

from ..backends.filtered import Filtered
from ..core.geometry import Point, Rect, Size
from ..filters.registry import builtin
from ..pictures.picture import Picture
from ..plan.axis import Axis
from ..plan.plan import Plan
from ..plan.resize import filter_plan, resize_plan
from .framing import Framing
from .slot import Slot
from .spec import ViewSpec

# Drift goes round a circle of this radius, in output pixels, once in this many seconds.
_DRIFT_RADIUS, _DRIFT_PERIOD = 1.5, 8.0


@dataclass(frozen=True)
class Pane:
    slot: Slot
    # In device pixels.
    rect: Rect
    zoom: Point
    # Where the pane's corner lies on the zoomed picture, in device pixels.
    first: Point
    # The size that the filter resizes the picture to, before it is zoomed; or None.
    target: Size | None = None
    # How far the filter's own output is moved, in its pixels.
    drift: Point = (0, 0)

    @classmethod
    def of(cls, spec: ViewSpec, slot: Slot, rect: Rect) -> "Pane":
        framing = Framing(spec.picture_size, rect.size, spec.view)
        angle = tau * (spec.drift or 0) / _DRIFT_PERIOD
        drift = _DRIFT_RADIUS * sin(angle), _DRIFT_RADIUS * (1 - cos(angle))
        return cls(slot, rect, framing.zoom, framing.first, spec.target, drift)

    @property
    def picture(self) -> Picture:
        return self.slot.source.picture

    @cached_property
    def _axes(self) -> tuple[tuple[Axis, int], tuple[Axis, int]]:
        size, drift = (self.target, (0, 0)) if self.target else (self.picture.size, self.drift)
        x, y = (
            Axis.of_view(size[i], self.zoom[i], self.first[i] + drift[i], self.rect.size[i])
            for i in (0, 1)
        )
        return x, y

    @cached_property
    def on_picture(self) -> Rect:
        """The part of `rect` that lies on the picture."""
        (x, left), (y, top) = self._axes
        return Rect(self.rect.x + left, self.rect.y + top, x.count, y.count)

    @cached_property
    def filtered(self) -> Filtered:
        """What fills `on_picture`. A target makes the chain one stage longer."""
        picture, filter, ((x, _), (y, _)) = self.picture, self.slot.filter, self._axes
        if not self.target:
            return Filtered(picture, filter_plan(filter, x, y, picture.has_alpha))
        whole = resize_plan(filter, picture.size, size=self.target, has_alpha=picture.has_alpha)
        across, down = whole.x.shifted(self.drift[0]), whole.y.shifted(self.drift[1])
        target = replace(whole, x=across, y=down, is_target=True)
        squares = builtin("nearest" if min(self.zoom) >= 1 else "area").last
        return Filtered(picture, Plan(squares, x, y, picture.has_alpha, before=target))

    def preview(self) -> Filtered:
        """A cheap likeness, to fill `on_picture` until the real thing is ready."""
        (x, _), (y, _) = self._axes
        level = self.slot.source.level_for(x.length, y.length)
        across, down = (
            Axis(size, axis.length, axis.first, axis.count, axis.length / size)
            for axis, size in zip((x, y), level.size, strict=True)
        )
        is_hard = self.slot.filter.stages[0].kernel.copies_pixels
        cheap = builtin("nearest" if is_hard else "gl-linear").last
        return Filtered(level, Plan(cheap, across, down, level.has_alpha))

    def on_screen(self, columns: range, rows: range) -> Rect:
        """Where these pixels of the picture lie in the window."""
        (x, left), (y, top) = self._axes
        width, height = self.picture.size
        across, down = x.length / width, y.length / height
        corner = self.rect.x + left - x.first, self.rect.y + top - y.first
        return Rect(
            corner[0] + columns.start * across,
            corner[1] + rows.start * down,
            len(columns) * across,
            len(rows) * down,
        )
