"""A convention is all that a library does in its own way, whichever kernel it uses."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from math import floor
from typing import NamedTuple


class Picking(Enum):
    """How the nearest pixel is found. `plan/nearest.py` has the arithmetic of each."""

    CENTRE = "by pixel centres, in whole numbers"
    RUNNING_SUM = "by pixel centres, in a running sum that drifts"
    CORNER = "by pixel corners"
    CORNER_FLOAT32 = "by pixel corners, in float32"
    CENTRE_FLOAT32 = "by pixel centres, in float32"

    @property
    def by_corners(self) -> bool:
        return self in (Picking.CORNER, Picking.CORNER_FLOAT32)


class Side(NamedTuple):
    """The length of one axis, before a resize and after it."""

    old: float
    new: float


@dataclass(frozen=True)
class Library:
    title: str
    # What its presets' names start with; the first is the one that is printed.
    prefixes: tuple[str, ...]
    # For `export --as python`: its import, what it takes, and its call with {} for the mode.
    imports: str
    takes: str
    call: str
    # The argument that stands for align=corners, where it does not widen; if it has one.
    corners: str | None = None


@dataclass(frozen=True)
class Convention:
    """The defaults are our own way."""

    library: Library | None = None
    picking: Picking = Picking.CENTRE
    # Whether the ends of a kernel are rounded to whole pixels first, which settles a box's ties.
    rounds_support: bool = False
    widens: bool = True
    edge: str = "clamp"
    # Whether `area` has only two taps once any axis grows.
    area_has_two_taps: bool = False
    # Whether an integer picture is kept in its own type between the passes.
    rounds_between_passes: bool = False
    # The binary places of the weights for an 8-bit picture; None for floats.
    weight_bits: int | None = None
    # From the two axes, x first. None takes the order that has less to do.
    vertical_first: Callable[[Side, Side], bool] | None = None
    # If not, alpha is a channel like any other.
    premultiplies: bool = True
    # From a side times a scale to a whole size.
    rounds_size: Callable[[float], int] = lambda length: floor(length + 0.5)
    # From this axis and the other: whether a scale that is given sets the step, and not the size.
    steps_by_scale: Callable[[Side, Side], bool] = lambda *_: False


OWN = Convention()
