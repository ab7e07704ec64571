"""Source pixels and weights along one axis. Only this file and `libraries/` make weights."""

from dataclasses import replace
from functools import lru_cache
from math import ceil, floor
from typing import Any, Self

import numpy as np

from ..core.arrays import Floats, Indices, Pixels
from ..core.frozen import frozen_by_identity
from ..filters.conventions import Picking
from ..filters.curve import LEAST_SUM, Curve
from ..filters.filter import Stage
from ..filters.kernels import Area, Nearest, WholeShader
from ..filters.options import ALIGN, ANTIALIAS, ANTIRING, BLUR, EDGE
from .axis import Axis, inside
from .cells import Cells
from .libraries.weighings import extra_reach
from .libraries.weights import Weights, around, overlaps
from .nearest import nearest_pixels

# Antiringing looks at the pixels whose centres lie this near. The excess settles exact ties.
ANTIRING_REACH = 1 + 1 / 4096
# A squared distance that is beyond every radial kernel.
FAR = 1e4
# Entries in the table: so many that the nearest one is as good as the function.
_TABLE_SIZE = 1 << 18


@frozen_by_identity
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


def nearest_taps(stage: Stage, axis: Axis, picking: Picking = Picking.CENTRE) -> Taps:
    pixels = nearest_pixels(axis, picking, stage[ALIGN])
    return Taps(pixels, np.ones((axis.count, 1)), pixels)


def taps_of(weights: Weights, stage: Stage, axis: Axis, *, may_fold: bool = True) -> Taps:
    positions = axis.positions(stage[ALIGN])
    if axis.cell:
        cells = Cells.under(positions, axis.cell, axis.source)
        weights = weights.moved(cells.confine(weights.pixels, stage[EDGE]))
    elif may_fold and weights.values.shape[1] > axis.source:
        weights = _folded(weights, axis.source, stage[EDGE])
    near = _near(positions) if stage[ANTIRING] > 0 and axis.step < 1 else None
    return Taps(weights.starts, weights.values, _pixels_under(positions, axis), near)


def own_weights(stage: Stage, axis: Axis) -> Weights:
    positions = axis.positions(stage[ALIGN])
    pixels, u = around(positions, reach(stage, axis)), positions[:, None]
    if isinstance(stage.kernel, Area):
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
