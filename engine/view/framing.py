"""Which part of the picture a pane shows."""

from dataclasses import dataclass
from functools import cached_property
from math import floor

from ..core.geometry import Point, Rect, Size, clamp

LEAST_ZOOM, GREATEST_ZOOM = 1 / 1024, 256.0
CLOSE_ZOOM = 8.0


@dataclass(frozen=True)
class View:
    # Device pixels per picture pixel, across and down. None keeps the picture fitted.
    zoom: Point | None = None
    # The picture position at the middle of the pane. None is the picture's own middle.
    center: Point | None = None
    # Whether the picture's corner is moved to a whole device pixel, which makes 1:1 exact.
    aligned: bool = True


@dataclass(frozen=True)
class Framing:
    """What a view comes to, for a picture and a pane of these sizes."""

    picture: Size
    pane: Size
    view: View

    @cached_property
    def zoom(self) -> Point:
        if self.view.zoom:
            return self.view.zoom
        fit = min(self.pane[0] / self.picture[0], self.pane[1] / self.picture[1])
        fit = clamp(fit, LEAST_ZOOM, GREATEST_ZOOM)
        return fit, fit

    @cached_property
    def first(self) -> Point:
        """Where the pane's corner lies on the zoomed picture, in device pixels."""
        center = self.view.center or (self.picture[0] / 2, self.picture[1] / 2)
        # Rounded, so that a centre that was printed and read back gives the very same frame.
        x, y = (round(center[i] * self.zoom[i] - self.pane[i] / 2, 6) for i in (0, 1))
        return (floor(x + 0.5), floor(y + 0.5)) if self.view.aligned else (x, y)

    @property
    def center(self) -> Point:
        (x, y), (across, down) = self.first, self.zoom
        return (x + self.pane[0] / 2) / across, (y + self.pane[1] / 2) / down

    @property
    def region(self) -> Rect:
        """What the pane shows, in picture pixels. It may reach beyond the picture."""
        (x, y), (across, down) = self.first, self.zoom
        return Rect(x / across, y / down, self.pane[0] / across, self.pane[1] / down)


def zoom_text(zoom: Point) -> str:
    across, down = (f"{z * 100:.0f}%" if z >= 0.1 else f"{z * 100:.2g}%" for z in zoom)
    return across if across == down else f"{across}×{down}"
