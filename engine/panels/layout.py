"""Where the overlays go, in points, so that none covers another."""

from math import dist

from ..core.geometry import Point, Rect
from ..ui import theme

# A narrower frame has no room for the side column.
_LEAST_FOR_SIDE = 2 * theme.SIDE + 60


class Layout:
    def __init__(self, bounds: Rect, *, has_bars: bool, has_side: bool, buttons: float = 0) -> None:
        """`buttons` is the width of their row, which runs on under the side column if it must."""
        self.free = whole = bounds.inset(theme.MARGIN)
        self.side: Rect | None = None
        if has_side and (bounds.w >= _LEAST_FOR_SIDE or not has_bars):
            self.side, self.free = self.free.cut_right(min(theme.SIDE, self.free.w), theme.GAP)
        self.top, rest = self.free.cut_top(theme.BAR, theme.GAP)
        self.bottom, rest = rest.cut_bottom(theme.BAR, theme.GAP)
        if has_bars and self.side and buttons > self.bottom.w:
            self.bottom = self.bottom._replace(w=whole.w)
            self.side = self.side.cut_bottom(theme.BAR, theme.GAP)[1]
        if has_bars:
            self.free = rest
        self._taken: list[Rect] = []

    def clear(self) -> None:
        self._taken = []

    def place(
        self, width: float, height: float, toward: Point, *, in_rows: bool = False
    ) -> Rect | None:
        """Take a free spot, as near as can be to `toward`: 0,0 is top left, 1,1 bottom right.

        `in_rows` fills a row before it starts the next.
        """
        free, gap = self.free, theme.GAP
        wanted = free.x + (free.w - width) * toward[0], free.y + (free.h - height) * toward[1]
        xs = [x for rect in self._taken for x in (rect.right + gap, rect.x - gap - width)]
        ys = [y for rect in self._taken for y in (rect.bottom + gap, rect.y - gap - height)]
        spots = [Rect(x, y, width, height) for x in (wanted[0], *xs) for y in (wanted[1], *ys)]
        spots.sort(key=lambda spot: (in_rows * abs(spot.y - wanted[1]), dist(spot[:2], wanted)))
        for spot in spots:
            fits = all(edge >= -1e-6 for edge in _clearances(spot, free))
            if fits and all(spot.overlap(rect).is_empty for rect in self._taken):
                self._taken.append(spot)
                return spot
        return None


def _clearances(inner: Rect, outer: Rect) -> tuple[float, ...]:
    return (
        inner.x - outer.x,
        inner.y - outer.y,
        outer.right - inner.right,
        outer.bottom - inner.bottom,
    )
