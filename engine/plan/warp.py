"""The geometry of a turned, tilted or tiled view: where each pixel of a pane looks in the picture.

x and y count from the middle of the pane, and u and v are picture positions:

    d = cos T + (y / H)·sin T          where d ≤ 0 there is sky
    p = x·cos T / d,   q = y / d
    u = center.x + (p·cos A + q·sin A) / zoom.x
    v = center.y + (q·cos A − p·sin A) / zoom.y

`shaders/warp.glsl` does the same in GLSL.
"""

from dataclasses import replace
from functools import cached_property
from math import ceil, cos, floor, radians, sin
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats
from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size, bounding_box, clipped, corners

GREATEST_TILT = 85.0
# A row whose d is less than this counts as sky. It would look a million pixels ahead.
LEAST_DEPTH = 1e-4
_Number = TypeVar("_Number", float, Floats)


class Turn(NamedTuple):
    # Degrees clockwise; degrees laid down like a floor; whether the picture repeats without end.
    rotate: float = 0
    tilt: float = 0
    tile: bool = False

    @property
    def is_upright(self) -> bool:
        return self.rotate % 360 == 0 and self.tilt == 0

    @property
    def is_flat(self) -> bool:
        return self.is_upright and not self.tile

    @property
    def cos_and_sin(self) -> Point:
        """Of the rotation. Rounded, so that a quarter turn moves pixels exactly."""
        angle = radians(self.rotate % 360)
        return round(cos(angle), 15), round(sin(angle), 15)


class Jacobian(NamedTuple):
    """The derivatives of u and v by x and y, for some pixels."""

    ux: Floats
    uy: Floats
    vx: Floats
    vy: Floats

    @property
    def row_lengths(self) -> tuple[Floats, Floats]:
        """How far a pixel reaches along each of the picture's axes."""
        return np.hypot(self.ux, self.uy), np.hypot(self.vx, self.vy)

    @property
    def singular_values(self) -> tuple[Floats, Floats]:
        """The greater and the lesser axis of a pixel's ellipse on the picture."""
        turning = np.hypot(self.ux + self.vy, self.vx - self.uy)
        mirroring = np.hypot(self.ux - self.vy, self.vx + self.uy)
        return (turning + mirroring) / 2, abs(turning - mirroring) / 2

    def picked(self, which: NDArray[Any]) -> "Jacobian":
        """By indices, or by a mask that its members are broadcast to."""
        shape = np.broadcast_shapes(*(member.shape for member in self))
        return Jacobian(*(np.broadcast_to(member, shape)[which] for member in self))

    def scaled(self, across: float, down: float) -> "Jacobian":
        return Jacobian(self.ux * across, self.uy * across, self.vx * down, self.vy * down)


@frozen
class Warp:
    picture: Size
    pane: Size
    center: Point
    zoom: Point
    turn: Turn
    # How far the pane's pixel grid is moved over the view, in device pixels.
    drift: Point = (0, 0)

    @property
    def has_rim(self) -> bool:
        """Whether the picture's edge is antialiased. An upright one ends on whole pixels."""
        return not (self.turn.tile or self.turn.is_upright)

    @cached_property
    def slope(self) -> Point:
        """d at the middle, and how much it grows with each row."""
        angle = radians(self.turn.tilt)
        return cos(angle), sin(angle) / self.pane[1]

    @cached_property
    def rows_of_turn(self) -> tuple[Point, Point]:
        """The matrix from p and q to u and v."""
        (c, s), (across, down) = self.turn.cos_and_sin, self.zoom
        return (c / across, s / across), (-s / down, c / down)

    @cached_property
    def covered(self) -> Rect:
        """The least rectangle of the pane's pixels that holds all that is not empty."""
        ground = self.ground()
        if self.turn.tile or ground.is_empty:
            return ground
        box = bounding_box([self.on_pane(*point) for point in self.seen(ground.inset(-0.25))])
        box = box.inset(-1 if self.has_rim and not box.is_empty else 0)
        left, top, right, bottom = (
            ceil(round(edge - 0.5, 7)) for edge in (box.x, box.y, box.right, box.bottom)
        )
        return Rect(left, top, right - left, bottom - top).overlap(ground)

    def ground(self, least_depth: float = LEAST_DEPTH) -> Rect:
        """The rows of the pane that lie below the horizon."""
        (middle, growth), (width, height), top = self.slope, self.pane, 0
        if growth:
            horizon = (least_depth - middle) / growth - self.from_middle(0.0, 0.5)[1]
            top = min(max(0, ceil(max(horizon, -1))), height)
        return Rect(0, top, width, height - top)

    def from_middle(self, column: _Number, row: _Number) -> tuple[_Number, _Number]:
        """x and y of a point that is counted from the pane's corner."""
        (width, height), (across, down) = self.pane, self.drift
        return column + (across - width / 2), row + (down - height / 2)

    def depth(self, y: _Number) -> _Number:
        return self.slope[0] + self.slope[1] * y

    def offset(self, x: _Number, y: _Number) -> tuple[_Number, _Number]:
        """From the centre to where this point looks."""
        nearness = 1 / self.depth(y)
        return self._turned(x * (self.slope[0] * nearness), y * nearness)

    def position(self, x: _Number, y: _Number) -> tuple[_Number, _Number]:
        across, down = self.offset(x, y)
        return self.center[0] + across, self.center[1] + down

    def jacobian(self, x: Floats, y: Floats) -> Jacobian:
        depth = self.depth(y)
        px, qy = self.slope[0] / depth, self.slope[0] / depth**2
        ux, vx = self._turned(px, np.zeros_like(px))
        uy, vy = self._turned(-x * self.slope[1] * qy, qy)
        return Jacobian(ux, uy, vx, vy)

    def coverage(self, u: Floats, v: Floats, jacobian: Jacobian) -> Floats:
        """How much of each pixel lies on the picture."""
        across, down = (
            np.clip(at / length + 0.5, 0, 1) - np.clip((at - side) / length + 0.5, 0, 1)
            for at, side, length in zip((u, v), self.picture, jacobian.row_lengths, strict=True)
        )
        return across * down

    def on_pane(self, u: float, v: float) -> Point:
        """Where a picture position is seen, from the pane's corner. It must not lie behind us."""
        (c, s), (middle, growth) = self.turn.cos_and_sin, self.slope
        across, down = (u - self.center[0]) * self.zoom[0], (v - self.center[1]) * self.zoom[1]
        p, q = across * c - down * s, across * s + down * c
        distance = max(1 - q * growth, 1e-3)
        left, top = self.from_middle(0.0, 0.0)
        return p / distance - left, q * middle / distance - top

    def outline(self, part: Rect) -> list[Point]:
        """Where the corners of this part of the pane look, with the sky left out."""
        middle, growth = self.slope
        highest = (LEAST_DEPTH / 2 - middle) / growth if growth else -np.inf
        points = (self.from_middle(*corner) for corner in corners(part))
        return [self.position(x, max(y, highest)) for x, y in points]

    def seen(self, part: Rect) -> list[Point]:
        """The same, cut to the picture."""
        return clipped(self.outline(part), Rect(0, 0, *self.picture))

    def pixels_seen(self, part: Rect, margin: float) -> tuple[range, range]:
        """The columns and rows that it shows, and a margin, which may lie beyond the border."""
        box = bounding_box(self.outline(part) if self.turn.tile else self.seen(part)).inset(-margin)
        return range(floor(box.x), ceil(box.right)), range(floor(box.y), ceil(box.bottom))

    def over(self, size: Size, area: Rect | None = None) -> "Warp":
        """The same view of another picture, which stands for this area of ours, or for all."""
        area = area or Rect(0, 0, *self.picture)
        across, down = size[0] / area.w, size[1] / area.h
        center = (self.center[0] - area.x) * across, (self.center[1] - area.y) * down
        zoom = self.zoom[0] / across, self.zoom[1] / down
        return replace(self, picture=size, center=center, zoom=zoom)

    def _turned(self, p: _Number, q: _Number) -> tuple[_Number, _Number]:
        across, down = self.rows_of_turn
        return across[0] * p + across[1] * q, down[0] * p + down[1] * q
