"""A convention is all that a library does in its own way, whichever kernel it uses.

That includes its arithmetic on integer pictures: where it rounds, to what, and which way.
"""

from collections.abc import Callable
from enum import Enum
from math import floor, inf
from typing import Any, NamedTuple

import numpy as np

from ..core.frozen import frozen


class Rule(Enum):
    """`plan/libraries/emulation.py` has the arithmetic of each."""

    HALF_UP = "to the nearest, and a half goes up"
    HALF_AWAY = "to the nearest, and a half goes away from zero"
    HALF_EVEN = "to float32, then to the nearest, and a half goes to the even side"
    NEAR_HALF_UP = "to the nearest, and all that float32 could take for a half goes up"
    DOWN = "toward minus infinity"
    DOWN_FROM_SHORTS = "to the nearest of 16 bits, and from there down to 8"
    TOWARD_ZERO = "toward zero"
    CARRIED = "to the nearest, and what one weight loses goes to the next"


@frozen
class Rounding:
    rule: Rule = Rule.HALF_UP
    # How many steps make one level of the picture.
    steps: int = 1
    # In levels. What lies beyond is clipped.
    limits: tuple[float, float] = (-inf, inf)
    # Whether the limits hold not for R, G and B, but for the Y, U and V of video that they make.
    limits_yuv: bool = False


@frozen
class FixedWeights:
    rule: Rule
    # Binary places, across and down. None: as many as leave the greatest weight in an int16.
    bits: tuple[int, int] | None
    # Whether weights beyond the border are added to the border's own before they are rounded.
    folds_first: bool = False


@frozen
class Arithmetic:
    """Whatever is None stays in floats."""

    weights: FixedWeights | None = None
    between: Rounding | None = None
    # Of each product of the vertical pass, before they are summed.
    products: Rounding | None = None
    result: Rounding = Rounding()
    # The floats in which taps are summed one by one, where the order of the sums settles ties.
    in_order: type[np.floating[Any]] | None = None
    # Whether colour times alpha is rounded to levels, and divided by alpha in whole numbers.
    rounds_alpha: bool = False
    # Whether colour differences are averaged in pairs, across, before they are filtered.
    halves_chroma: bool = False


class Picking(Enum):
    """How the nearest pixel is found. `plan/nearest.py` has the arithmetic of each."""

    CENTRE = "by pixel centres, in whole numbers"
    CENTRE_LOWER = "by pixel centres, and a tie goes to the lower pixel"
    CENTRE_FLOAT64 = "by pixel centres, in float64"
    CENTRE_FLOAT32 = "by pixel centres, in float32"
    CENTRE_FIXED = "by pixel centres, with a step of 16 binary places"
    RUNNING_SUM = "by pixel centres, in a running sum that drifts"
    CORNER = "by pixel corners"
    CORNER_FLOAT32 = "by pixel corners, in float32"
    CORNER_EXACT = "by pixel corners, in whole numbers"

    @property
    def by_corners(self) -> bool:
        return self in (Picking.CORNER, Picking.CORNER_FLOAT32, Picking.CORNER_EXACT)


class Weighing(Enum):
    """How a library makes weights that no options give. `plan/libraries/` has the code."""

    ROUNDED_SUPPORT = "the kernel's ends are rounded to whole pixels, which settles a box's ties"
    FLOAT32 = "positions and weights in float32"
    TABLE = "positions in float32, and weights from a table of 1024 phases"
    PHASES_256 = "positions rounded to 1/256 of a pixel"
    TRIMMED = "a step of 16 binary places, and the kernel's faint ends cut off"
    TRIMMED_OR_TENT = "the same, and bilinear along an axis that grows"
    BY_DIRECTION = "Mitchell to enlarge, with alpha, and for 8-bit grey"
    SAMPLED_FIRST = "the same, from pixels that are picked at five times the size"
    STAGED = "from pixels that are picked at four times the size, and averaged to twice"
    BLOCKS_FIRST = "blocks of pixels are averaged first; Catmull-Rom to enlarge; 64 phases"
    GAUSSIAN_FIRST = "a Gaussian blur first, as wide as the step asks"
    AREA_OR_CORNERS = "areas to shrink; bilinear between the outer pixels' centres to enlarge"
    ATTRIBUTES = "by the attributes of ONNX's Resize"

    @property
    def changes_kernel(self) -> bool:
        """Whether its weights differ from the preset's curve by more than rounding."""
        return self not in _SAME_KERNEL


_SAME_KERNEL = (
    Weighing.ROUNDED_SUPPORT,
    Weighing.FLOAT32,
    Weighing.TABLE,
    Weighing.PHASES_256,
    Weighing.TRIMMED,
)


class Lengths(NamedTuple):
    """The length of one axis, before a resize and after it."""

    old: float
    new: float


class Case(NamedTuple):
    """The picture and the scale of one resize, by which a library chooses its code path."""

    dtype: np.dtype[Any]
    channels: int
    source: tuple[int, int]
    # Source pixels to one output pixel: across, and down.
    steps: tuple[float, float]


@frozen
class Library:
    title: str
    # What its presets' names start with; the first is the one that is printed.
    prefixes: tuple[str, ...]
    summary: str
    # For `export --as python`: its imports, what it takes, and a function's body with {} for the
    # mode. With no imports it cannot be called from Python, and `call` is in its own language.
    imports: str
    takes: str
    call: str
    # The argument that stands for align=corners, where it does not widen; if it has one.
    corners: str | None = None


@frozen
class Convention:
    """The defaults are our own way."""

    library: Library | None = None
    picking: Picking = Picking.CENTRE
    # Where 16-bit pictures take another code path.
    picking_of_shorts: Picking | None = None
    weighing: Weighing | None = None
    widens: bool = True
    edge: str = "clamp"
    align: str = "center"
    # Whether `area` has only two taps once any axis grows.
    area_has_two_taps: bool = False
    # How a resize of integers is computed; None for in floats.
    arithmetic: Callable[[Case], Arithmetic | None] = lambda _: None
    # Whether a view, which leaves that arithmetic out, still clips and rounds between the passes.
    rounds_between_passes: bool = False
    # From the two axes, x first. None takes the order that has less to do.
    vertical_first: Callable[[Lengths, Lengths], bool] | None = None
    # Whether a resize in which one axis shrinks and the other grows is two: first the shrinking.
    shrinks_first: bool = False
    # If not, alpha is a channel like any other.
    premultiplies: bool = True
    # Whether a resize to the picture's own size is a copy.
    copies_same_size: bool = False
    # How it rounds a side that has been multiplied by a scale.
    rounds_size: Callable[[float], int] = lambda length: floor(length + 0.5)
    # Given a scale, whether it steps by 1 / scale and not by the rounded sizes. Takes both axes.
    steps_by_scale: Callable[[Lengths, Lengths], bool] = lambda *_: False
    # Whether both axes take one side's step, if that gives the size that is asked for.
    keeps_shape: bool = False
    # Whether the library itself resizes a box, whose corners it holds in float32.
    takes_box: bool = False

    def picking_for(self, case: Case | None) -> Picking:
        are_shorts = case is not None and case.dtype == np.uint16
        return (self.picking_of_shorts if are_shorts else None) or self.picking


OWN = Convention()
