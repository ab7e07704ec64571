"""The ways in which a view can move by itself, a row each. Each comes back to where it began."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from itertools import product
from math import cos, hypot, sin, tau

from ..core.frozen import frozen
from ..core.geometry import Point, Size, clamp
from ..plan.warp import Turn
from .framing import GREATEST_ZOOM, LEAST_ZOOM, Framing

# Drift goes round a circle of this radius, in output pixels, once in this many seconds.
_DRIFT_RADIUS, DRIFT_SECONDS = 1.5, 8.0
# How many times the zoom doubles on the way in, and halves on the way out.
_OCTAVES = 1.5
# Device pixels a second, at the middle of the view: slow enough to follow a line by eye.
_FLYING_SPEED = 48
FLOOR = Turn(tilt=70, tile=True)


@frozen
class Motion:
    name: str
    # What the bottom bar says, and the tip.
    doing: str
    help: str
    # From a framing and a phase, 0 to 1, to the framing at that moment.
    move: Callable[[Framing, float], Framing]
    # How long one round takes in the window, from the framing and the number of listed filters.
    seconds: Callable[[Framing, int], float]
    # Whether it goes through the listed filters.
    flips: bool = False
    # Whether it needs the picture tiled, and tilts one that is not tilted yet.
    needs_floor: bool = False


def _drifted(framing: Framing, phase: float) -> Framing:
    angle = tau * phase
    return replace(framing, drift=(_DRIFT_RADIUS * sin(angle), _DRIFT_RADIUS * (1 - cos(angle))))


def _zoomed(framing: Framing, phase: float) -> Framing:
    (across, down), factor = framing.zoom, 2 ** (_OCTAVES * sin(tau * phase))
    factor = clamp(factor, LEAST_ZOOM / min(across, down), GREATEST_ZOOM / max(across, down))
    return framing.moved(zoom=(across * factor, down * factor))


@lru_cache(maxsize=4)
def _flight(picture: Size, ahead: Point) -> Point:
    """To the same spot on the neighbouring tile that lies most nearly ahead."""
    ways = [way for way in product(*((0, -side, side) for side in picture)) if any(way)]
    across, down = max(ways, key=lambda way: (way[0] * ahead[0] + way[1] * ahead[1]) / hypot(*way))
    return across, down


def _flight_of(framing: Framing) -> Point:
    (c, s), (across, down) = framing.turn.cos_and_sin, framing.zoom
    return _flight(framing.picture, (-s / across, -c / down))


def _flown(framing: Framing, phase: float) -> Framing:
    across, down = _flight_of(framing)
    return framing.moved(by=(across * phase, down * phase))


def _flying_seconds(framing: Framing, _: int) -> float:
    return hypot(*_flight_of(framing)) * framing.zoom[1] / _FLYING_SPEED


# fmt: off
MOTIONS = (
    DRIFT := Motion("drift", "drifting", "Less than a pixel at a time", _drifted,
                    lambda *_: DRIFT_SECONDS),
    Motion("spin", "spinning", "A full turn",
           lambda framing, phase: framing.moved(turned=360 * phase), lambda *_: 40),
    Motion("zoom", "zooming", "In and out", _zoomed, lambda *_: 16),
    Motion("fly", "flying", "Over a tilted floor", _flown, _flying_seconds, needs_floor=True),
    Motion("flip", "flipping", "The listed filters in turn", lambda framing, _: framing,
           lambda _, filters: 0.9 * filters, flips=True),
)
# fmt: on
