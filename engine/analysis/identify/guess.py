"""A guess at how a copy was made: a filter, and where its result lies."""

from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from ...core.frozen import frozen
from ...core.geometry import Size
from ...filters.filter import Filter
from ...plan.axis import Axis
from ...plan.plan import Plan
from ...plan.resize import filter_plan, resize_plan

Scale = tuple[float, float]


class Certainty(Enum):
    EXACT = "exact"
    VERY_LIKELY = "very likely"
    NEAREST_ONLY = "nearest only"


class Span(NamedTuple):
    """On one axis, the original from `start` to `stop` becomes `length` pixels."""

    start: float
    stop: float
    length: int
    # Where those begin in the copy: below 0 they are cut, and above 0 padded.
    offset: int = 0

    @property
    def step(self) -> float:
        return (self.stop - self.start) / self.length


@frozen
class Placement:
    x: Span
    y: Span
    # Whether the filter reads beyond the spans, which may then be fractions. If not, they crop.
    is_box: bool = False
    # What the library was given in place of a size.
    scale: Scale | None = None

    @classmethod
    def whole(cls, source: Size, size: Size) -> "Placement":
        return cls(Span(0, source[0], size[0]), Span(0, source[1], size[1]))

    @property
    def spans(self) -> tuple[Span, Span]:
        return self.x, self.y

    @property
    def size(self) -> Size:
        return self.x.length, self.y.length

    @property
    def corners(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        return self.x.start, self.y.start, self.x.stop, self.y.stop

    def with_span(self, axis: int, span: Span) -> "Placement":
        return replace(self, y=span) if axis else replace(self, x=span)

    def takes_all(self, source: Size) -> bool:
        return self.corners == (0, 0, *source)

    def fills(self, size: Size) -> bool:
        """Whether nothing is cut off or added afterwards."""
        return self.size == size and not self.x.offset and not self.y.offset

    def is_shift(self, source: Size) -> bool:
        sides = zip(self.spans, source, strict=True)
        return self.is_box and all(abs(s.stop - s.start - side) < 1e-9 for s, side in sides)

    def plan(self, filter: Filter, source: Size, has_alpha: bool) -> Plan:
        """It reads the crop, or for a box the whole original."""
        if self.is_box:
            x, y = (
                Axis(side, side / span.step, span.start / span.step, span.length, 1 / span.step)
                for span, side in zip(self.spans, source, strict=True)
            )
            return filter_plan(filter, x, y, has_alpha)
        crop = int(self.x.stop - self.x.start), int(self.y.stop - self.y.start)
        size = None if self.scale else self.size
        return resize_plan(filter, crop, size=size, scale=self.scale, has_alpha=has_alpha)


@frozen
class Guess:
    filter: Filter
    placement: Placement
    # Pillow's argument of this name, if it first averaged blocks of pixels, as `thumbnail` does.
    reducing_gap: float | None = None
    # How many times smaller Pillow decoded the original's JPEG file, as `thumbnail` also does.
    draft: int | None = None
    # How the result became bytes, if not in the filter's own way: "down" or "nearest".
    rounding: str | None = None

    def tuned(self, **values: float | str) -> "Guess":
        return replace(self, filter=self.filter.tuned(**values))

    def placed(self, placement: Placement) -> "Guess":
        return replace(self, placement=placement)
