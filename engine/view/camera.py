"""Which part of the picture a pane shows, and how that glides from one place to the next."""

from dataclasses import dataclass, replace
from math import floor

from ..core.geometry import Point, Rect, Size, clamp

LEAST_ZOOM, GREATEST_ZOOM = 1 / 1024, 256.0
CLOSE_ZOOM = 8.0
_GLIDE_SECONDS = 0.12
# Where + and − land: 100%, 150%, 200%, 300% and so on, and their inverses.
_ENLARGEMENTS = sorted(base * 2**power for base in (1, 1.5) for power in range(11))
_ROUND_ZOOMS = sorted({*_ENLARGEMENTS, *(1 / zoom for zoom in _ENLARGEMENTS)})


@dataclass(frozen=True)
class View:
    # Device pixels per picture pixel, across and down. None keeps the picture fitted.
    zoom: Point | None = None
    # The picture position at the middle of the pane. None is the picture's own middle.
    center: Point | None = None
    # Whether the picture's corner is moved to a whole device pixel, which makes 1:1 exact.
    aligned: bool = True


class Camera:
    """Actions set `goal`. `zoom` and `first` say what is on screen, on the way there."""

    def __init__(self, picture: Size, view: View) -> None:
        self.picture = picture
        self.pane: Size = (1, 1)
        self.goal = self._shown = view
        self._seconds_left = 0.0
        self._before_close_look: View | None = None

    @property
    def zoom(self) -> Point:
        return self._zoom_of(self._shown)

    @property
    def goal_zoom(self) -> Point:
        return self._zoom_of(self.goal)

    @property
    def first(self) -> Point:
        """Where the pane's corner lies on the zoomed picture, in device pixels."""
        return self._first_of(self._shown)

    @property
    def center(self) -> Point:
        return self._center_of(self._shown)

    @property
    def region(self) -> Rect:
        """What the pane shows, in picture pixels. It may reach beyond the picture."""
        (x, y), (across, down) = self.first, self.zoom
        return Rect(x / across, y / down, self.pane[0] / across, self.pane[1] / down)

    def advance(self, seconds: float) -> bool:
        """Move toward the goal; says whether anything moved."""
        if not self._seconds_left:
            return False
        if seconds >= self._seconds_left:
            self.jump(self.goal)
            return True
        done = 1 - (1 - seconds / self._seconds_left) ** 2
        self._seconds_left -= seconds
        start, end = self.zoom, self.goal_zoom
        zoom = tuple(a * (b / a) ** done for a, b in zip(start, end, strict=True))
        # With the centre linear in 1/zoom, the point under the pointer stays under it.
        if abs(start[0] / end[0] - 1) > 1e-6:
            done = (1 / zoom[0] - 1 / start[0]) / (1 / end[0] - 1 / start[0])
        (x, y), (goal_x, goal_y) = self.center, self._center_of(self.goal)
        center = x + (goal_x - x) * done, y + (goal_y - y) * done
        self._shown = View((zoom[0], zoom[1]), center, aligned=False)
        return True

    def jump(self, view: View) -> None:
        self.goal = self._shown = view
        self._seconds_left = 0

    def glide(self, view: View) -> None:
        self.goal, self._seconds_left = self.within_reach(view), _GLIDE_SECONDS

    def within_reach(self, view: View) -> View:
        """The view with its centre on the picture, so that the picture cannot be lost."""
        if view.center is None:
            return view
        (x, y), (width, height) = view.center, self.picture
        return replace(view, center=(clamp(x, 0, width), clamp(y, 0, height)))

    def pan(self, pixels: Point, *, gliding: bool = False) -> None:
        """Move the view by so many device pixels."""
        (x, y), zoom = self._center_of(self.goal), self.goal_zoom
        view = View(zoom, (x + pixels[0] / zoom[0], y + pixels[1] / zoom[1]), self.goal.aligned)
        (self.glide if gliding else self.jump)(self.within_reach(view))

    def look_at(self, center: Point) -> None:
        self.jump(self.within_reach(View(self.goal_zoom, center)))

    def zoom_by(self, factor: float, about: Point | None = None) -> None:
        """`about` is a point of the pane that stays where it is; by default the middle."""
        old = self.goal_zoom
        factor = clamp(factor, LEAST_ZOOM / min(old), GREATEST_ZOOM / max(old))
        across, down = (_tidied(zoom * factor) for zoom in old)
        if about is None:
            self.glide(View((across, down), self.goal.center))
            return
        (x, y), shown = self.center, self.zoom
        dx, dy = about[0] - self.pane[0] / 2, about[1] - self.pane[1] / 2
        center = x + dx / shown[0] - dx / across, y + dy / shown[1] - dy / down
        self.glide(View((across, down), center, aligned=across.is_integer()))

    def zoom_by_wheel(self, notches: float, about: Point | None = None) -> None:
        """Three notches double the zoom."""
        self.zoom_by(2 ** (notches / 3), about)

    def zoom_to_round(self, direction: int) -> None:
        now = self.goal_zoom[0]
        ahead = [zoom for zoom in _ROUND_ZOOMS[::direction] if (zoom / now - 1) * direction > 0.02]
        self.zoom_by(ahead[0] / now if ahead else 2.0**direction)

    def look_closely(self, about: Point) -> None:
        """To 800% at this point of the pane, or back from there."""
        if self.goal_zoom[0] == CLOSE_ZOOM:
            self.glide(self._before_close_look or View())
        else:
            self._before_close_look = self.goal
            self.zoom_by(CLOSE_ZOOM / self.goal_zoom[0], about)

    def _zoom_of(self, view: View) -> Point:
        if view.zoom:
            return view.zoom
        fit = min(self.pane[0] / self.picture[0], self.pane[1] / self.picture[1])
        fit = clamp(fit, LEAST_ZOOM, GREATEST_ZOOM)
        return fit, fit

    def _first_of(self, view: View) -> Point:
        center, zoom = view.center or (self.picture[0] / 2, self.picture[1] / 2), view.zoom
        zoom = zoom or self._zoom_of(view)
        # Rounded, so that a centre that was printed and read back gives the very same frame.
        x = round(center[0] * zoom[0] - self.pane[0] / 2, 6)
        y = round(center[1] * zoom[1] - self.pane[1] / 2, 6)
        return (floor(x + 0.5), floor(y + 0.5)) if view.aligned else (x, y)

    def _center_of(self, view: View) -> Point:
        (x, y), (across, down) = self._first_of(view), self._zoom_of(view)
        return (x + self.pane[0] / 2) / across, (y + self.pane[1] / 2) / down


def _tidied(zoom: float) -> float:
    """So that three notches of the wheel give 200%, and not 199.99999999999997%."""
    closest = min(_ROUND_ZOOMS, key=lambda round_zoom: abs(round_zoom / zoom - 1))
    return float(closest) if abs(closest / zoom - 1) < 1e-9 else zoom


def zoom_text(zoom: Point) -> str:
    across, down = (f"{z * 100:.0f}%" if z >= 0.1 else f"{z * 100:.2g}%" for z in zoom)
    return across if across == down else f"{across}×{down}"
