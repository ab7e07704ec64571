"""Points, sizes, rectangles and convex polygons. The origin is the top-left corner."""

from collections.abc import Sequence
from typing import NamedTuple

Size = tuple[int, int]
Point = tuple[float, float]
# Left, top, right and bottom, in pixels or fractions of one.
Box = tuple[float, float, float, float]
Polygon = Sequence[Point]


def clamp(value: float, low: float, high: float) -> float:
    return max(low, min(value, high))


def includes(outer: range, inner: range) -> bool:
    return outer.start <= inner.start and inner.stop <= outer.stop


def in_blocks(pixels: range, block: int) -> range:
    """Widened to multiples of `block`, so that a small move seldom needs other pixels."""
    return range(pixels.start // block * block, -(-pixels.stop // block) * block)


class Part(NamedTuple):
    """A rectangle of whole pixels in an image."""

    columns: range
    rows: range

    @classmethod
    def whole(cls, size: Size) -> "Part":
        return cls(range(size[0]), range(size[1]))

    @property
    def size(self) -> Size:
        return len(self.columns), len(self.rows)

    def overlap(self, other: "Part") -> "Part":
        pairs = zip(self, other, strict=True)
        return Part(*(range(max(a.start, b.start), min(a.stop, b.stop)) for a, b in pairs))

    def within(self, outer: "Part") -> tuple[slice, slice]:
        """Its rows and columns in an array that holds `outer`."""
        x, y = (
            slice(a.start - b.start, a.stop - b.start) for a, b in zip(self, outer, strict=True)
        )
        return y, x

    def moved(self, x: int, y: int) -> "Part":
        pairs = zip(self, (x, y), strict=True)
        return Part(*(range(side.start + by, side.stop + by) for side, by in pairs))

    def less(self, inner: "Part") -> list["Part"]:
        """What is left without a part of it: up to four strips."""
        (left, right), (top, bottom) = (
            (range(whole.start, hole.start), range(hole.stop, whole.stop))
            for hole, whole in zip(inner, self, strict=True)
        )
        sides = Part(left, inner.rows), Part(right, inner.rows)
        ends = Part(self.columns, top), Part(self.columns, bottom)
        return [part for part in (*sides, *ends) if all(part)]

    def halves(self) -> tuple["Part", "Part"]:
        """Cut across its longer side."""
        columns, rows = self
        x, y = len(columns) // 2, len(rows) // 2
        if len(columns) > len(rows):
            return Part(columns[:x], rows), Part(columns[x:], rows)
        return Part(columns, rows[:y]), Part(columns, rows[y:])

    def widened(self, margin: int) -> "Part":
        return Part(*(range(side.start - margin, side.stop + margin) for side in self))


class Rect(NamedTuple):
    x: float
    y: float
    w: float
    h: float

    @property
    def right(self) -> float:
        return self.x + self.w

    @property
    def bottom(self) -> float:
        return self.y + self.h

    @property
    def middle(self) -> Point:
        return self.x + self.w / 2, self.y + self.h / 2

    @property
    def size(self) -> Size:
        return int(self.w), int(self.h)

    @property
    def is_empty(self) -> bool:
        return self.w <= 0 or self.h <= 0

    def contains(self, point: Point) -> bool:
        return self.x <= point[0] < self.x + self.w and self.y <= point[1] < self.y + self.h

    def inset(self, across: float, down: float | None = None) -> "Rect":
        down = across if down is None else down
        return Rect(self.x + across, self.y + down, self.w - 2 * across, self.h - 2 * down)

    def overlap(self, other: "Rect") -> "Rect":
        (x, y, w, h), (left, top, width, height) = self, other
        right, bottom = min(x + w, left + width), min(y + h, top + height)
        x, y = max(x, left), max(y, top)
        return Rect(x, y, max(0, right - x), max(0, bottom - y))

    def less(self, other: "Rect") -> list["Rect"]:
        """What is left without `other`: up to four strips."""
        if (hole := self.overlap(other)).is_empty:
            return [self]
        strips = (
            Rect(self.x, self.y, self.w, hole.y - self.y),
            Rect(self.x, hole.bottom, self.w, self.bottom - hole.bottom),
            Rect(self.x, hole.y, hole.x - self.x, hole.h),
            Rect(hole.right, hole.y, self.right - hole.right, hole.h),
        )
        return [strip for strip in strips if not strip.is_empty]

    def centred(self, w: float, h: float) -> "Rect":
        return Rect(self.x + (self.w - w) / 2, self.y + (self.h - h) / 2, w, h)

    def cut_top(self, height: float, gap: float = 0) -> tuple["Rect", "Rect"]:
        """A strip off the top, and what is left below it."""
        x, y, w, h = self
        return Rect(x, y, w, height), Rect(x, y + height + gap, w, h - height - gap)

    def cut_bottom(self, height: float, gap: float = 0) -> tuple["Rect", "Rect"]:
        x, y, w, h = self
        return Rect(x, y + h - height, w, height), Rect(x, y, w, h - height - gap)

    def cut_left(self, width: float, gap: float = 0) -> tuple["Rect", "Rect"]:
        x, y, w, h = self
        return Rect(x, y, width, h), Rect(x + width + gap, y, w - width - gap, h)

    def cut_right(self, width: float, gap: float = 0) -> tuple["Rect", "Rect"]:
        x, y, w, h = self
        return Rect(x + w - width, y, width, h), Rect(x, y, w - width - gap, h)

    def columns(self, count: int, gap: float = 0) -> list["Rect"]:
        width = (self.w - gap * (count - 1)) / count
        return [Rect(self.x + i * (width + gap), self.y, width, self.h) for i in range(count)]


def corners(rect: Rect) -> list[Point]:
    """Clockwise from the top left."""
    x, y, right, bottom = rect.x, rect.y, rect.right, rect.bottom
    return [(x, y), (right, y), (right, bottom), (x, bottom)]


def sides(polygon: Polygon) -> list[tuple[Point, Point]]:
    return list(zip(polygon, [*polygon[1:], *polygon[:1]], strict=True))


def clipped(polygon: Polygon, rect: Rect) -> list[Point]:
    """The part within the rectangle (Sutherland and Hodgman)."""
    limits = (0, rect.x, 1), (0, rect.right, -1), (1, rect.y, 1), (1, rect.bottom, -1)
    kept = list(polygon)
    for axis, limit, inward in limits:
        whole, kept = kept, []
        for start, end in sides(whole):
            here, there = ((point[axis] - limit) * inward for point in (start, end))
            if here >= 0:
                kept.append(start)
            if here * there < 0:
                t = here / (here - there)
                x, y = (a + t * (b - a) for a, b in zip(start, end, strict=True))
                kept.append((x, y))
    return kept


def bounding_box(points: Polygon) -> Rect:
    if not points:
        return Rect(0, 0, 0, 0)
    xs, ys = zip(*points, strict=True)
    return Rect(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))
