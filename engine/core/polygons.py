"""Convex polygons, as lists of corners."""

from collections.abc import Sequence

from .geometry import Point, Rect

Polygon = Sequence[Point]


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
