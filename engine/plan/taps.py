"""Source pixels and weights along one axis. Only this file and `libraries/` make weights."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, floor
from typing import Any, Self, TypeVar

import numpy as np

from ..core.arrays import Floats, Indices, Pixels
from ..filters.conventions import Picking
from ..filters.curve import LEAST_SUM, Curve
from ..filters.filter import Stage
from ..filters.kernels import Area, Nearest, WholeShader
from ..filters.options import ALIGN, ANTIALIAS, BLUR, EDGE
from .axis import Axis, inside
from .cells import Cells
from .libraries.weighings import extra_reach, library_weights
from .libraries.weights import PlanAxis, Weights, around, overlaps
from .nearest import corner_positions, nearest_pixels

# Antiringing looks at the pixels whose centres lie this near. The excess settles exact ties.
ANTIRING_REACH = 1 + 1 / 4096
# A squared distance that is beyond every radial kernel.
FAR = 1e4
# Entries in the table: so many that the nearest one is as good as the function.
_TABLE_SIZE = 1 << 18


@dataclass(frozen=True)
class Taps:
    """Output pixel i reads the source pixels from `starts[i]` on, one for each of `values[i]`.

    Starts never decrease, and may lie beyond the border, where `axis.inside` finds their pixels.
    """

    starts: Indices
    # Weights that sum to 1; for a radial kernel, squared distances.
    values: Floats
    # The pixel under each output pixel.
    nearest: Indices
    # The first and last pixel of the range that antiringing keeps to; None without antiringing.
    near: Indices | None = None

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, part: slice) -> Self:
        fields: Any = (v[part] if isinstance(v, np.ndarray) else v for v in vars(self).values())
        return type(self)(*fields)

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def span(self) -> range:
        """Every source pixel that is read."""
        start, stop = int(self.starts[0]), int(self.starts[-1]) + self.width
        if self.near is not None:
            start, stop = min(start, int(self.near[0, 0])), max(stop, int(self.near[-1, 1]) + 1)
        return range(start, stop)

    def near_pixels(self) -> tuple[Indices, Indices, Indices]:
        """Antiringing's two or three pixels; where there are two, one comes twice."""
        assert self.near is not None
        return self.near[:, 0], self.near[:, 0] + 1, self.near[:, 1]


def stretch(stage: Stage, axis: Axis) -> float:
    """How many source pixels one unit of the kernel covers."""
    widened = max(1.0, axis.step) if stage[ANTIALIAS] == "on" else 1.0
    return widened * stage[BLUR]


def reach(stage: Stage, axis: Axis) -> float:
    """How far from its position an output pixel reads."""
    match stage.kernel:
        case Nearest() | WholeShader():
            return 0.5
        case Area():
            return axis.step / 2 + 0.5
    # A box is at full height at its very edge, so rounding must not cut a tap off.
    margin = 0.5 if stage.curve.is_half_open else 0.0
    return stage.radius * stretch(stage, axis) + margin


def tap_count(stage: Stage, axis: Axis) -> int:
    return ceil(2 * reach(stage, axis))


@lru_cache(maxsize=32)
def pixels_read(stage: Stage, axis: Axis) -> range:
    """The source pixels in reach, with some to spare for rounding and antiringing."""
    first, stride = axis.line(stage[ALIGN])
    last = first + stride * (axis.count - 1)
    spare = reach(stage, axis) + 2 + extra_reach(stage, axis)
    if axis.cell:  # Taps that were moved are followed by some of no weight.
        spare += reach(stage, axis)
    start, stop = floor(first - spare), floor(last + spare) + 1
    if tap_count(stage, axis) + 2 * extra_reach(stage, axis) > axis.source:  # Such taps are folded.
        return range(min(start, 0), max(stop, axis.source))
    return range(start, stop)


def nearest_taps(stage: Stage, axis: Axis, picking: Picking) -> Taps:
    pixels = nearest_pixels(axis, picking, stage[ALIGN])
    return Taps(pixels, np.ones((axis.count, 1)), pixels)


_Taps = TypeVar("_Taps", bound=Taps)


def separable_taps(along: PlanAxis, antiring: bool) -> Taps:
    if along.axis.is_resize and along.stage.kernel.library:
        return cut_from_whole(_kept_taps, along, antiring)
    return _float_taps(along, antiring)


def cut_from_whole(
    make: Callable[[PlanAxis, bool], _Taps], along: PlanAxis, antiring: bool
) -> _Taps:
    """A library's weights can depend on the whole axis, so make them all, and then slice."""
    axis, other = along.axis, along.other.whole if along.other.is_resize else along.other
    whole = make(replace(along, axis=axis.whole, other=other), antiring)
    return whole[int(axis.first) : int(axis.first) + axis.count]


def _float_taps(along: PlanAxis, antiring: bool) -> Taps:
    return taps_of(float_weights(along), along, antiring)


_kept_taps = lru_cache(maxsize=16)(_float_taps)


def float_weights(along: PlanAxis) -> Weights:
    if not (theirs := library_weights(along)):
        return own_weights(along)
    return theirs.within_blocks(along.axis.source).on_pixels().normalised()


def taps_of(weights: Weights, along: PlanAxis, antiring: bool, *, may_fold: bool = True) -> Taps:
    stage, axis = along.stage, along.axis
    positions = axis.positions(stage[ALIGN])
    if axis.cell:
        cells = Cells.under(positions, axis.cell, axis.source)
        weights = weights.moved(cells.confine(weights.pixels, stage[EDGE]))
    elif may_fold and weights.values.shape[1] > axis.source:
        weights = _folded(weights, axis.source, stage[EDGE])
    near = _near(positions) if antiring else None
    return Taps(weights.starts, weights.values, _pixels_under(positions, axis), near)


def own_weights(along: PlanAxis) -> Weights:
    stage, axis = along.stage, along.axis
    positions = axis.positions(stage[ALIGN])
    is_area = isinstance(stage.kernel, Area)
    if is_area and stage.kernel.convention.area_has_two_taps and along.any_axis_grows:
        return _two_tap_area(axis, positions)
    pixels, u = around(positions, reach(stage, axis)), positions[:, None]
    if is_area:
        weights = overlaps(pixels, u - axis.step / 2, u + axis.step / 2) / axis.step
    else:
        weights = stage.weigh((pixels + 0.5 - u) / stretch(stage, axis))
    if stage[EDGE] == "drop":
        weights[(pixels < 0) | (pixels >= axis.source)] = 0

    sums = weights.sum(axis=1, keepdims=True)
    weights /= np.maximum(sums, LEAST_SUM)
    if (weak := sums[:, 0] < LEAST_SUM).any():
        nearest = _pixels_under(positions[weak, None], axis)
        weights[weak] = pixels[weak] == np.clip(nearest, pixels[weak, :1], pixels[weak, -1:])
    return Weights(pixels[:, 0], weights)


def radial_taps(stage: Stage, axis: Axis, antiring: bool) -> Taps:
    positions = axis.positions(stage[ALIGN])
    pixels = around(positions, reach(stage, axis))
    squares = ((pixels + 0.5 - positions[:, None]) / stretch(stage, axis)) ** 2
    if stage[EDGE] == "drop":
        squares[(pixels < 0) | (pixels >= axis.source)] = FAR
    near = _near(positions) if antiring else None
    return Taps(pixels[:, 0], squares, _pixels_under(positions, axis), near)


def _pixels_under(positions: Floats, axis: Axis) -> Indices:
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def _near(positions: Floats) -> Indices:
    ends = np.ceil(positions - 0.5 - ANTIRING_REACH), np.floor(positions - 0.5 + ANTIRING_REACH)
    return np.stack(ends, axis=1).astype(np.intp)


def _two_tap_area(axis: Axis, positions: Floats) -> Weights:
    """OpenCV's INTER_AREA once any axis grows: two taps on both axes, however much one shrinks."""
    shift = positions - axis.positions("center")  # zero, unless `align` asks for one
    left = np.floor(corner_positions(axis) + shift)
    excess = (axis.outputs() + shift * axis.zoom + 1 - (left + 1) * axis.zoom).astype(np.float32)
    right_weight = np.where(excess > 0, excess % 1, 0).astype(np.float64)
    return Weights(left.astype(np.intp), np.stack([1 - right_weight, right_weight], axis=1))


def _folded(weights: Weights, size: int, edge: str) -> Weights:
    """One tap for each real pixel, so that a kernel far wider than the picture stays cheap."""
    count = len(weights.starts)
    cells = inside(weights.pixels, size, edge) + size * np.arange(count)[:, None]
    summed = np.bincount(cells.ravel(), weights.values.ravel(), count * size).astype(np.float64)
    return replace(weights, starts=np.zeros(count, np.intp), values=summed.reshape(count, size))


def radial_weights(curve: Curve, row_squares: Pixels, column_squares: Pixels) -> Pixels:
    """A radial kernel's weights, unnormalised, for squared distances that broadcast together."""
    table, per_square = radial_table(curve)
    down = (row_squares * per_square + 0.5).astype(np.float32)
    across = (column_squares * per_square).astype(np.float32)
    return table.take((down + across).astype(np.intp), mode="clip")


@lru_cache(maxsize=8)
def radial_table(curve: Curve) -> tuple[Pixels, float]:
    """Weights by squared distance, and the factor from one to its index. The last one is 0."""
    per_square = (_TABLE_SIZE - 1) / curve.radius**2
    # The function is smooth and costly, so it is interpolated from a coarser grid.
    coarse = np.linspace(0, curve.radius, 8193)
    distances = np.sqrt(np.arange(_TABLE_SIZE) / per_square)
    table = np.interp(distances, coarse, curve(coarse)).astype(np.float32)
    table[-1] = 0
    return table, per_square
