"""Moves the view: pans, zooms, turns, and glides from one place to the next."""

from dataclasses import replace
from math import inf
from typing import Protocol

from ..core.geometry import Point, clamp
from ..plan.warp import GREATEST_TILT
from .framing import CLOSE_ZOOM, GREATEST_ZOOM, LEAST_ZOOM, Framing, Viewpoint
from .view import Camera, View

_GLIDE_SECONDS, _TURN_SECONDS = 0.12, 0.3
# Degrees for each pixel of a drag, and how near a quarter turn must be to be landed on.
_DRAG_DEGREES, _SNAP = 0.25, 2.5
# A drag cannot grab a tilted floor further away than this many times the view's middle.
_FARTHEST_HOLD = 4
# Where + and − land: 100%, 150%, 200%, 300% and so on, and their inverses.
_ENLARGEMENTS = sorted(base * 2**power for base in (1, 1.5) for power in range(11))
_ROUND_ZOOMS = sorted({*_ENLARGEMENTS, *(1 / zoom for zoom in _ENLARGEMENTS)})


class _HasView(Protocol):
    view: View


class CameraControl:
    """Actions set `goal`, and each frame moves the view's camera towards it."""

    def __init__(self, state: _HasView) -> None:
        self._state = state
        self.goal = state.view.camera.viewpoint
        # The size of a pane in the last frame.
        self.pane = state.view.figure.size
        self.goal_angles = state.view.camera.rotate, state.view.camera.tilt
        self._seconds_left = self._turn_seconds_left = 0.0
        self._before_close_look: Viewpoint | None = None

    @property
    def zoom(self) -> Point:
        return self.framing.zoom

    @property
    def center(self) -> Point:
        return self.framing.center

    @property
    def framing(self) -> Framing:
        return self._framed(self._state.view.camera.viewpoint)

    @property
    def goal_zoom(self) -> Point:
        return self._framed(self.goal).zoom

    @property
    def is_moving(self) -> bool:
        return bool(self._seconds_left or self._turn_seconds_left)

    def advance(self, seconds: float) -> bool:
        """Move towards the goal. Returns True if anything moved."""
        return self._advance_viewpoint(seconds) | self._advance_angles(seconds)

    def _advance_angles(self, seconds: float) -> bool:
        if not self._turn_seconds_left:
            return False
        done = 1 - max(0, 1 - seconds / self._turn_seconds_left) ** 2
        self._turn_seconds_left = max(0, self._turn_seconds_left - seconds)
        now, (rotate, tilt) = self._state.view.camera, self.goal_angles
        to_go = (rotate - now.rotate + 180) % 360 - 180  # the short way round
        self._show_angles(rotate - to_go * (1 - done), tilt - (tilt - now.tilt) * (1 - done))
        return True

    def _advance_viewpoint(self, seconds: float) -> bool:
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
        self._show(Viewpoint((zoom[0], zoom[1]), center, aligned=False))
        return True

    def jump(self, at: Viewpoint) -> None:
        self.goal, self._seconds_left = at, 0
        self._show(at)

    def glide(self, at: Viewpoint) -> None:
        self.goal, self._seconds_left = self.within_reach(at), _GLIDE_SECONDS

    def within_reach(self, at: Viewpoint) -> Viewpoint:
        """With its centre moved onto the picture, so that the picture cannot be lost."""
        if at.center is None or self._state.view.camera.tile:
            return at
        (x, y), (width, height) = at.center, self._state.view.picture_size
        return replace(at, center=(clamp(x, 0, width), clamp(y, 0, height)))

    def pan(self, pixels: Point, *, gliding: bool = False, to: Point | None = None) -> None:
        """Move the view by so many device pixels. `to` is the pointer's place in the pane."""
        (x, y), zoom = self._framed(self.goal).center, self.goal_zoom
        end = to or (self.pane[0] / 2, self.pane[1] / 2)
        held, now = self._offset((end[0] + pixels[0], end[1] + pixels[1])), self._offset(end)
        across, down = ((held[i] - now[i]) * self.zoom[i] / zoom[i] for i in (0, 1))
        at = Viewpoint(zoom, (x + across, y + down), self.goal.aligned)
        (self.glide if gliding else self.jump)(self.within_reach(at))

    def look_at(self, center: Point) -> None:
        shown = self._state.view.moving_framing(self.pane).center
        x, y = (center[i] - (shown[i] - self.center[i]) for i in (0, 1))
        self.jump(self.within_reach(Viewpoint(self.goal_zoom, (x, y))))

    def turn_to(
        self, rotate: float, tilt: float, *, gliding: bool = False, snaps: bool = False
    ) -> None:
        view, quarter = self._state.view, round(rotate / 90) * 90
        self.goal_angles = rotate, clamp(tilt, 0, GREATEST_TILT)
        self._turn_seconds_left = _TURN_SECONDS * gliding
        if not self.goal.zoom and rotate != view.camera.rotate:  # or fitting would zoom as it turns
            self.jump(replace(self.goal, zoom=self.goal_zoom))
        if not gliding:
            is_near = snaps and abs(rotate - quarter) < _SNAP
            self._show_angles(quarter if is_near else rotate, self.goal_angles[1])

    def orbit(self, pixels: Point) -> None:
        """A drag across turns the view, and one upward lays it down."""
        (rotate, tilt), (across, down) = self.goal_angles, pixels
        self.turn_to(rotate + across * _DRAG_DEGREES, tilt - down * _DRAG_DEGREES, snaps=True)
        if self.goal_angles[1] < _SNAP:
            self._show_angles(self._state.view.camera.rotate, 0)

    def zoom_by(self, factor: float, about: Point | None = None) -> None:
        """`about` is a point of the pane that stays where it is; by default the middle."""
        old = self.goal_zoom
        factor = clamp(factor, LEAST_ZOOM / min(old), GREATEST_ZOOM / max(old))
        across, down = (_tidied(zoom * factor) for zoom in old)
        if about is None:
            self.glide(Viewpoint((across, down), self.goal.center))
            return
        (x, y), shown, (dx, dy) = self.center, self.zoom, self._offset(about)
        center = x + dx * (1 - shown[0] / across), y + dy * (1 - shown[1] / down)
        self.glide(Viewpoint((across, down), center, aligned=across.is_integer()))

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
            self.glide(self._before_close_look or Viewpoint())
        else:
            self._before_close_look = self.goal
            self.zoom_by(CLOSE_ZOOM / self.goal_zoom[0], about)

    def _framed(self, at: Viewpoint) -> Framing:
        return replace(self._state.view.framing(self.pane), viewpoint=at)

    def _offset(self, point: Point) -> Point:
        """On the picture, from the centre to what is seen at this point of the pane."""
        warp = self._state.view.moving_framing(self.pane).warp
        highest = warp.ground(warp.slope[0] / _FARTHEST_HOLD).y or -inf
        return warp.offset(point[0] - self.pane[0] / 2, max(point[1], highest) - self.pane[1] / 2)

    def _show_angles(self, rotate: float, tilt: float) -> None:
        angles = float(round(rotate, 6) % 360), float(round(tilt, 6))
        self._state.view = self._state.view.changed(Camera, rotate=angles[0], tilt=angles[1])

    def _show(self, at: Viewpoint) -> None:
        self._state.view = self._state.view.with_viewpoint(at)


def _tidied(zoom: float) -> float:
    """So that three notches of the wheel give 200%, and not 199.99999999999997%."""
    closest = min(_ROUND_ZOOMS, key=lambda round_zoom: abs(round_zoom / zoom - 1))
    return float(closest) if abs(closest / zoom - 1) < 1e-9 else zoom
