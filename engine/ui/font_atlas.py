"""The font atlas: one image with every glyph, icon and rounded corner, so they share a batch."""

from collections.abc import Callable, Hashable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..core.geometry import Point, Rect
from ..pictures.picture import Picture
from . import fonts

_WIDTH, _FULL_HEIGHT = 1024, 4096
WHITE_TEXEL = Rect(0, 0, 1, 1)


class FontAtlas:
    """Packed in rows. It grows downward, so the places that it has given out stay valid."""

    def __init__(self) -> None:
        self._coverage = np.zeros((64, _WIDTH), np.uint8)
        self._coverage[0, 0] = 255
        self._x, self._y, self._shelf = 1, 0, 1
        self._places: dict[Hashable, list[tuple[Rect, int, int]]] = {}
        self._picture: Picture | None = None

    @property
    def picture(self) -> Picture:
        """White with the coverage as alpha. A new object whenever something was added."""
        if not self._picture:
            white = np.full_like(self._coverage, 255)
            self._picture = Picture(np.dstack([white, self._coverage]), "atlas")
        return self._picture

    @property
    def is_full(self) -> bool:
        return len(self._coverage) >= _FULL_HEIGHT

    def text(self, font: str, size: int, text: str) -> list[tuple[Rect, int, int]]:
        """A glyph's or a shaped run's rectangles in the atlas, with their offsets from the pen."""
        return self._place((font, size, text), lambda: fonts.mask(font, size, text))

    def icon(self, name: str, side: int) -> Rect:
        return self._place((name, side), lambda: (_icon_coverage(name, side), 0, 0))[0][0]

    def corner(self, radius: int, thickness: int, right: bool, lower: bool) -> Rect:
        """A quarter of a ring."""

        def quarter() -> fonts.Mask:
            steps = np.arange(radius) + 0.5
            inside = radius - np.hypot(steps[:, None], steps)
            coverage = np.clip(inside + 0.5, 0, 1)
            if thickness < radius:
                coverage -= np.clip(inside + 0.5 - thickness, 0, 1)
            turned = coverage[:: 1 if lower else -1, :: 1 if right else -1]
            return np.rint(255 * turned).astype(np.uint8), 0, 0

        return self._place((radius, thickness, right, lower), quarter)[0][0]

    def _place(self, key: Hashable, make: Callable[[], fonts.Mask]) -> list[tuple[Rect, int, int]]:
        if key not in self._places:
            coverage, left, top = make()
            self._places[key] = [
                (self._store(coverage[:, start : start + _WIDTH]), left + start, top)
                for start in range(0, coverage.shape[1], _WIDTH)
            ]
        return self._places[key]

    def _store(self, coverage: NDArray[np.uint8]) -> Rect:
        height, width = coverage.shape
        if self._x + width > _WIDTH:
            self._x, self._y, self._shelf = 0, self._y + self._shelf, 0
        while self._y + height > len(self._coverage):
            self._coverage = np.vstack([self._coverage, np.zeros_like(self._coverage)])
        x, y = self._x, self._y
        self._coverage[y : y + height, x : x + width] = coverage
        self._x, self._shelf, self._picture = x + width, max(self._shelf, height), None
        return Rect(x, y, width, height)


# Icons are strokes of a round pen on a square of 16.
_PEN = 1.4
ICONS: dict[str, tuple[tuple[Point, ...], ...]] = {
    "close": (((4.5, 4.5), (11.5, 11.5)), ((11.5, 4.5), (4.5, 11.5))),
    "previous": (((10, 4), (6, 8), (10, 12)),),
    "next": (((6, 4), (10, 8), (6, 12)),),
    "open": (((4, 6), (8, 10), (12, 6)),),
    "dock": (
        ((1.5, 2.5), (14.5, 2.5), (14.5, 13.5), (1.5, 13.5), (1.5, 2.5)),
        ((9.5, 3), (9.5, 13)),
    ),
    "add": (((8, 3), (8, 13)), ((3, 8), (13, 8))),
    "play": (((5, 3.5), (12, 8), (5, 12.5), (5, 3.5)),),
    "pause": (((5.5, 4), (5.5, 12)), ((10.5, 4), (10.5, 12))),
}


def _icon_coverage(name: str, side: int) -> NDArray[np.uint8]:
    steps = (np.arange(side) + 0.5) * 16 / side
    points, distance = steps + 1j * steps[:, None], np.full((side, side), np.inf)
    for stroke in ICONS[name]:
        for start, end in pairwise(complex(*point) for point in stroke):
            along = ((points - start) / (end - start)).real.clip(0, 1)
            distance = np.minimum(distance, abs(points - start - along * (end - start)))
    covered = ((_PEN / 2 - distance) * side / 16 + 0.5).clip(0, 1)
    return np.asarray(np.rint(255 * covered), np.uint8)
