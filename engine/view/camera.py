"""Moves the view: pans, zooms, and glides from one place to the next."""

from dataclasses import replace
from typing import Protocol

from ..core.geometry import Point, clamp
from .framing import CLOSE_ZOOM, GREATEST_ZOOM, LEAST_ZOOM, Framing, View
from .spec import ViewSpec

_GLIDE_SECONDS = 0.12
# Where + and − land: 100%, 150%, 200%, 300% and so on, and their inverses.
_ENLARGEMENTS = sorted(base * 2**power for base in (1, 1.5) for power in range(11))
_ROUND_ZOOMS = sorted({*_ENLARGEMENTS, *(1 / zoom for zoom in _ENLARGEMENTS)})


class _HasSpec(Protocol):
    spec: ViewSpec


class Camera:
    """Actions set `goal`. The view in the state's `spec` is what is on screen, on the way there."""

    def __init__(self, state: _HasSpec) -> None:
        self._state = state
        self.goal = state.spec.view
        # The size of a pane in the last frame.
        self.pane = state.spec.size
        self._seconds_left = 0.0
        self._before_close_look: View | None = None

    @property
    def zoom(self) -> Point:
        return self.framing.zoom

    @property
    def center(self) -> Point:
        return self.framing.center

    @property
    def framing(self) -> Framing:
        return self._framed(self._state.spec.view)

    @property
    def goal_zoom(self) -> Point:
        return self._framed(self.goal).zoom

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
        (x, y), (goal_x, goal_y) = self.center, self._framed(self.goal).center
        center = x + (goal_x - x) * done, y + (goal_y - y) * done
        self._show(View((zoom[0], zoom[1]), center, aligned=False))
        return True

    def jump(self, view: View) -> None:
        self.goal, self._seconds_left = view, 0
        self._show(view)

    def glide(self, view: View) -> None:
        self.goal, self._seconds_left = self.within_reach(view), _GLIDE_SECONDS

    def within_reach(self, view: View) -> View:
        """The view with its centre on the picture, so that the picture cannot be lost."""
        if view.center is None:
            return view
        (x, y), (width, height) = view.center, self._state.spec.picture_size
        return replace(view, center=(clamp(x, 0, width), clamp(y, 0, height)))

    def pan(self, pixels: Point, *, gliding: bool = False) -> None:
        """Move the view by so many device pixels."""
        (x, y), zoom = self._framed(self.goal).center, self.goal_zoom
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

    def _framed(self, view: View) -> Framing:
        return Framing(self._state.spec.picture_size, self.pane, view)

    def _show(self, view: View) -> None:
        state = self._state
        state.spec = replace(state.spec, zoom=view.zoom, center=view.center, aligned=view.aligned)


def _tidied(zoom: float) -> float:
    """So that three notches of the wheel give 200%, and not 199.99999999999997%."""
    closest = min(_ROUND_ZOOMS, key=lambda round_zoom: abs(round_zoom / zoom - 1))
    return float(closest) if abs(closest / zoom - 1) < 1e-9 else zoom
