"""Source pixels and weights along one axis. Only this file widens, drops and normalises."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ..core.arrays import Floats, Indices
from ..filters.kernel import Filter, Library, Method
from .axis import Axis, inside
from .nearest import nearest_pixels, opencv_positions

# Weights that sum to less than this cannot be normalised: the nearest pixel is taken instead.
LEAST_SUM = 0.05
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


def stretch(filter: Filter, axis: Axis) -> float:
    """How many source pixels one unit of the kernel covers."""
    widened = max(1.0, axis.step) if filter.options.antialias == "on" else 1.0
    return widened * filter.options.blur


def reach(filter: Filter, axis: Axis) -> float:
    """How far from its position an output pixel reads."""
    method = filter.kernel.method
    if method is Method.NEAREST:
        return 0.5
    if method is Method.AREA:
        return axis.step / 2 + 0.5
    # A box is at full height at its very edge, so rounding must not cut a tap off.
    margin = 0.5 if method is Method.BOX else 0.0
    return filter.radius * stretch(filter, axis) + margin


def tap_count(filter: Filter, axis: Axis) -> int:
    return ceil(2 * reach(filter, axis))


def separable_taps(filter: Filter, axis: Axis, antiring: bool, any_axis_grows: bool) -> Taps:
    kernel = filter.kernel
    if kernel.method is Method.NEAREST:
        pixels = nearest_pixels(filter, axis)
        return Taps(pixels, np.ones((axis.count, 1)), pixels)

    positions = axis.positions(filter.options.align)
    if kernel.method is Method.AREA and kernel.library is Library.OPENCV and any_axis_grows:
        pixels, weights = _opencv_enlarging_area(axis, positions)
    else:
        pixels = _pixels_in_reach(filter, axis, positions)
        weights = _weights(filter, axis, pixels, positions[:, None])
    if filter.options.edge == "drop":
        weights[(pixels < 0) | (pixels >= axis.source)] = 0

    nearest = _pixels_under(positions, axis)
    sums = weights.sum(axis=1, keepdims=True)
    weights /= np.maximum(sums, LEAST_SUM)
    if (weak := sums[:, 0] < LEAST_SUM).any():
        own_tap = np.clip(nearest[weak, None], pixels[weak, :1], pixels[weak, -1:])
        weights[weak] = pixels[weak] == own_tap
    if pixels.shape[1] > axis.source:
        pixels, weights = _folded(pixels, weights, axis.source, filter.options.edge)
    return Taps(pixels[:, 0], weights, nearest, _near(positions) if antiring else None)


def radial_taps(filter: Filter, axis: Axis, antiring: bool) -> Taps:
    positions = axis.positions(filter.options.align)
    pixels = _pixels_in_reach(filter, axis, positions)
    squares = ((pixels + 0.5 - positions[:, None]) / stretch(filter, axis)) ** 2
    if filter.options.edge == "drop":
        squares[(pixels < 0) | (pixels >= axis.source)] = FAR
    near = _near(positions) if antiring else None
    return Taps(pixels[:, 0], squares, _pixels_under(positions, axis), near)


def _pixels_in_reach(filter: Filter, axis: Axis, positions: Floats) -> Indices:
    starts = np.floor(positions + (0.5 - reach(filter, axis))).astype(np.intp)
    return starts[:, None] + np.arange(tap_count(filter, axis))


def _pixels_under(positions: Floats, axis: Axis) -> Indices:
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def _near(positions: Floats) -> Indices:
    ends = np.ceil(positions - 0.5 - ANTIRING_REACH), np.floor(positions - 0.5 + ANTIRING_REACH)
    return np.stack(ends, axis=1).astype(np.intp)


def _weights(filter: Filter, axis: Axis, pixels: Indices, u: Floats) -> Floats:
    if filter.kernel.method is Method.AREA:
        half = axis.step / 2
        overlap = np.minimum(pixels + 1, u + half) - np.maximum(pixels, u - half)
        return np.asarray(np.maximum(overlap, 0) / axis.step)

    s = stretch(filter, axis)
    if filter.kernel.library is not Library.PILLOW:
        return filter.weigh((pixels + 0.5 - u) / s)
    # Pillow's order of operations decides on which side of a box's edge a tie falls.
    support = filter.radius * s
    kept = (np.floor(u - support + 0.5) <= pixels) & (pixels < np.floor(u + support + 0.5))
    return np.where(kept, filter.weigh((pixels - u + 0.5) * (1 / s)), 0.0)


def _opencv_enlarging_area(axis: Axis, positions: Floats) -> tuple[Indices, Floats]:
    """OpenCV's INTER_AREA once any axis grows: two taps on both axes, however much one shrinks."""
    shift = positions - axis.positions("center")  # zero, unless `align` asks for one
    left = np.floor(opencv_positions(axis) + shift)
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
