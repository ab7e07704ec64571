"""Which part of the picture a pane shows."""

from dataclasses import replace
from functools import cached_property
from math import floor

from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size, clamp
from ..plan.warp import Turn, Warp

LEAST_ZOOM, GREATEST_ZOOM = 1 / 1024, 256.0
CLOSE_ZOOM = 8.0
FLAT = Turn()


@frozen
class Viewpoint:
    # Device pixels per picture pixel, across and down. None keeps the picture fitted.
    zoom: Point | None = None
    # The picture position at the middle of the pane. None is the picture's own middle.
    center: Point | None = None
    # Whether the picture's corner is moved to a whole device pixel, which makes 1:1 exact.
    aligned: bool = True


@frozen
class Framing:
    """A viewpoint worked out for a picture and a pane of these sizes."""

    picture: Size
    pane: Size
    viewpoint: Viewpoint
    turn: Turn = FLAT
    # How far the filter's own output is moved, in its pixels.
    drift: Point = (0, 0)
    # How a fitted picture's pixels are stretched, as those of some videos must be.
    shape: Point = (1, 1)

    @cached_property
    def zoom(self) -> Point:
        if self.viewpoint.zoom:
            return self.viewpoint.zoom
        # A turned picture is fitted whole.
        w, h = (self.picture[i] * self.shape[i] for i in (0, 1))
        c, s = (1, 0) if self.turn.tile else self.turn.cos_and_sin
        width, height = w * abs(c) + h * abs(s), w * abs(s) + h * abs(c)
        return shaped(min(self.pane[0] / width, self.pane[1] / height), self.shape)

    @cached_property
    def first(self) -> Point:
        """Where the pane's corner would lie on the zoomed picture if it were upright."""
        center = self.viewpoint.center or (self.picture[0] / 2, self.picture[1] / 2)
        # Rounded, so that a centre that was printed and read back gives the very same frame.
        x, y = (round(center[i] * self.zoom[i] - self.pane[i] / 2, 6) for i in (0, 1))
        if not self.viewpoint.aligned or self.turn.tilt or self.turn.rotate % 90:
            return x, y
        # After a quarter turn, the picture's width runs along the pane's height.
        half = (self.pane[0] - self.pane[1]) % 2 / 2 if self.turn.rotate % 180 else 0
        return floor(x + half + 0.5) - half, floor(y + half + 0.5) - half

    @property
    def center(self) -> Point:
        (x, y), (across, down) = self.first, self.zoom
        return (x + self.pane[0] / 2) / across, (y + self.pane[1] / 2) / down

    @property
    def region(self) -> Rect:
        """What a flat pane shows, in picture pixels. It may reach beyond the picture."""
        (x, y), (across, down) = self.first, self.zoom
        return Rect(x / across, y / down, self.pane[0] / across, self.pane[1] / down)

    @cached_property
    def warp(self) -> Warp:
        (x, y), (width, height) = self.center, self.picture
        center = (x % width, y % height) if self.turn.tile else (x, y)
        return Warp(self.picture, self.pane, center, self.zoom, self.turn, self.drift)

    def moved(
        self, *, zoom: Point | None = None, by: Point = (0, 0), turned: float = 0
    ) -> "Framing":
        """Zoomed, panned or turned from exactly here, without fitting or aligning again."""
        (x, y), turn = self.center, self.turn._replace(rotate=self.turn.rotate + turned)
        at = Viewpoint(zoom or self.zoom, (x + by[0], y + by[1]), aligned=False)
        return replace(self, viewpoint=at, turn=turn)


def shaped(zoom: float, shape: Point) -> Point:
    zoom = clamp(zoom, LEAST_ZOOM, GREATEST_ZOOM / max(shape))
    return zoom * shape[0], zoom * shape[1]


def zoom_text(zoom: Point) -> str:
    across, down = (f"{z * 100:.0f}%" if z >= 0.1 else f"{z * 100:.2g}%" for z in zoom)
    return across if across == down else f"{across}×{down}"
