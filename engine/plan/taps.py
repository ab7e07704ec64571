"""Source pixels and weights along one axis. Only this file widens, drops and normalises."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, floor

import numpy as np

from ..core.arrays import Floats, Indices
from ..filters.conventions import Convention
from ..filters.curve import LEAST_SUM
from ..filters.filter import Stage
from ..filters.kernels import Area, Nearest, WholeShader
from ..filters.options import ALIGN, ANTIALIAS, BLUR, EDGE
from .axis import Axis, inside
from .nearest import corner_positions, nearest_pixels

# Antiringing looks at the pixels whose centres lie this near. The excess settles exact ties.
ANTIRING_REACH = 1 + 1 / 4096
# A squared distance that is beyond every radial kernel.
FAR = 1e4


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

    def __getitem__(self, part: slice) -> "Taps":
        near = None if self.near is None else self.near[part]
        return Taps(self.starts[part], self.values[part], self.nearest[part], near)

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
    # A preset's nearest pixel lies up to half a step off.
    spare = reach(stage, axis) + 2 + (axis.step / 2 if stage.kernel.library else 0)
    start, stop = floor(first - spare), floor(last + spare) + 1
    if tap_count(stage, axis) > axis.source:  # Such taps are folded onto the picture.
        return range(min(start, 0), max(stop, axis.source))
    return range(start, stop)


def separable_taps(stage: Stage, axis: Axis, antiring: bool, any_axis_grows: bool) -> Taps:
    positions = axis.positions(stage[ALIGN])
    match stage.kernel:
        case Nearest():
            pixels = nearest_pixels(stage, axis)
            return Taps(pixels, np.ones((axis.count, 1)), pixels)
        case Area(convention=Convention(area_has_two_taps=True)) if any_axis_grows:
            pixels, weights = _two_tap_area(axis, positions)
        case Area():
            pixels = _pixels_in_reach(stage, axis, positions)
            weights = _overlaps(axis, pixels, positions[:, None])
        case _:
            pixels = _pixels_in_reach(stage, axis, positions)
            weights = _weights(stage, axis, pixels, positions[:, None])
    if stage[EDGE] == "drop":
        weights[(pixels < 0) | (pixels >= axis.source)] = 0

    nearest = _pixels_under(positions, axis)
    sums = weights.sum(axis=1, keepdims=True)
    weights /= np.maximum(sums, LEAST_SUM)
    if (weak := sums[:, 0] < LEAST_SUM).any():
        own_tap = np.clip(nearest[weak, None], pixels[weak, :1], pixels[weak, -1:])
        weights[weak] = pixels[weak] == own_tap
    if pixels.shape[1] > axis.source:
        pixels, weights = _folded(pixels, weights, axis.source, stage[EDGE])
    return Taps(pixels[:, 0], weights, nearest, _near(positions) if antiring else None)


def radial_taps(stage: Stage, axis: Axis, antiring: bool) -> Taps:
    positions = axis.positions(stage[ALIGN])
    pixels = _pixels_in_reach(stage, axis, positions)
    squares = ((pixels + 0.5 - positions[:, None]) / stretch(stage, axis)) ** 2
    if stage[EDGE] == "drop":
        squares[(pixels < 0) | (pixels >= axis.source)] = FAR
    near = _near(positions) if antiring else None
    return Taps(pixels[:, 0], squares, _pixels_under(positions, axis), near)


def _pixels_in_reach(stage: Stage, axis: Axis, positions: Floats) -> Indices:
    starts = np.floor(positions + (0.5 - reach(stage, axis))).astype(np.intp)
    return starts[:, None] + np.arange(tap_count(stage, axis))


def _pixels_under(positions: Floats, axis: Axis) -> Indices:
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def _near(positions: Floats) -> Indices:
    ends = np.ceil(positions - 0.5 - ANTIRING_REACH), np.floor(positions - 0.5 + ANTIRING_REACH)
    return np.stack(ends, axis=1).astype(np.intp)


def _overlaps(axis: Axis, pixels: Indices, u: Floats) -> Floats:
    half = axis.step / 2
    overlap = np.minimum(pixels + 1, u + half) - np.maximum(pixels, u - half)
    return np.asarray(np.maximum(overlap, 0) / axis.step)


def _weights(stage: Stage, axis: Axis, pixels: Indices, u: Floats) -> Floats:
    s = stretch(stage, axis)
    if not stage.kernel.convention.rounds_support:
        return stage.weigh((pixels + 0.5 - u) / s)
    # This order of operations decides on which side of a box's edge a tie falls.
    support = stage.radius * s
    kept = (np.floor(u - support + 0.5) <= pixels) & (pixels < np.floor(u + support + 0.5))
    return np.where(kept, stage.weigh((pixels - u + 0.5) * (1 / s)), 0.0)


def _two_tap_area(axis: Axis, positions: Floats) -> tuple[Indices, Floats]:
    """OpenCV's INTER_AREA once any axis grows: two taps on both axes, however much one shrinks."""
    shift = positions - axis.positions("center")  # zero, unless `align` asks for one
    left = np.floor(corner_positions(axis) + shift)
    excess = (axis.outputs() + shift * axis.zoom + 1 - (left + 1) * axis.zoom).astype(np.float32)
    right_weight = np.where(excess > 0, excess % 1, 0).astype(np.float64)
    pixels = left.astype(np.intp)[:, None] + np.arange(2)
    return pixels, np.stack([1 - right_weight, right_weight], axis=1)


def _folded(pixels: Indices, weights: Floats, size: int, edge: str) -> tuple[Indices, Floats]:
    """One tap for each real pixel, so that a kernel far wider than the picture stays cheap."""
    count = len(pixels)
    cells = inside(pixels, size, edge) + size * np.arange(count)[:, None]
    summed = np.bincount(cells.ravel(), weights.ravel(), count * size).astype(np.float64)
    return np.zeros((count, 1), np.intp), summed.reshape(count, size)
