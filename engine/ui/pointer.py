"""The mouse. Each frame lists its hotspots, and events go to the topmost one under the pointer."""

from collections.abc import Callable, Hashable
from math import dist
from typing import NamedTuple

from ..core.geometry import Point, Rect

_DOUBLE_CLICK_SECONDS = 0.4
# A press that strays by fewer device pixels than this is a click.
_STEADY = 5


class Hotspot(NamedTuple):
    """All positions are in device pixels. One with no handlers shields what lies below it."""

    key: Hashable
    rect: Rect
    click: Callable[[], object] | None = None
    # Called with the position and the movement, at the press too.
    drag: Callable[[Point, Point], object] | None = None
    wheel: Callable[[float, Point], object] | None = None
    double_click: Callable[[Point], object] | None = None
    # In place of `wheel`, for what moves in steps: called with 1 or −1 for each whole notch.
    notch: Callable[[int], object] | None = None
    # In place of `drag`, with the other button.
    other_drag: Callable[[Point, Point], object] | None = None


class Pointer:
    def __init__(self) -> None:
        self.position: Point | None = None
        self.hotspots: list[Hotspot] = []
        self.held: Hotspot | None = None
        self.scrolled: dict[Hashable, float] = {}
        # The key of the last hotspot that was pressed, until the pointer leaves it.
        self.pressed: Hashable = None
        self._pressed_at: Point = (0, 0)
        self._has_strayed = False
        # A trackpad sends fractions of a notch, which add up here.
        self._notches = 0.0
        self._last_click: tuple[Hashable, Point, float] | None = None

    @property
    def hovered(self) -> Hashable:
        """The key of the hotspot that is held, or else of the one under the pointer."""
        spot = self.held or next(iter(self._under()), None)
        return spot.key if spot else None

    def move(self, position: Point | None) -> None:
        before, self.position = self.position, position
        self.pressed = self.pressed if self.hovered == self.pressed else None
        if not (self.held and position and before):
            return
        self._has_strayed |= dist(position, self._pressed_at) >= _STEADY
        if self.held.drag:
            self.held.drag(position, (position[0] - before[0], position[1] - before[1]))

    def press(self, position: Point, time: float) -> None:
        self.position, self._pressed_at, self._has_strayed = position, position, False
        self.held = spot = next(iter(self._under()), None)
        if not spot:
            return
        self.pressed = spot.key
        last, self._last_click = self._last_click, (spot.key, position, time)
        is_double = last and last[0] == spot.key and time - last[2] < _DOUBLE_CLICK_SECONDS
        if spot.double_click and last and is_double and dist(position, last[1]) < _STEADY:
            self.held = self._last_click = None
            spot.double_click(position)
        elif spot.drag:
            spot.drag(position, (0, 0))

    def press_other(self, position: Point) -> None:
        """The other button can only drag."""
        self.position, self._last_click = position, None
        spot = next(iter(self._under()), None)
        self.held = Hotspot(spot.key, spot.rect, drag=spot.other_drag) if spot else None

    def release(self) -> None:
        spot, self.held = self.held, None
        if self._has_strayed:
            self._last_click = None
        if not (spot and spot.click and self.position and spot.rect.contains(self.position)):
            return
        if not (spot.drag and self._has_strayed):
            spot.click()

    def turn_wheel(self, notches: float) -> None:
        """The wheel passes through buttons and rows to the hotspot under them."""
        for spot in self._under():
            if spot.wheel and self.position:
                spot.wheel(notches, self.position)
            if spot.notch:
                self._step(spot.notch, notches)
            if spot.wheel or spot.notch or not (spot.click or spot.drag):
                return

    def _step(self, notch: Callable[[int], object], notches: float) -> None:
        self._notches = notches + (self._notches if self._notches * notches > 0 else 0)
        whole = int(round(self._notches, 6))
        self._notches -= whole
        for _ in range(abs(whole)):
            notch(1 if whole > 0 else -1)

    def _under(self) -> list[Hotspot]:
        at = self.position
        return [spot for spot in reversed(self.hotspots) if at and spot.rect.contains(at)]
