"""OpenCV's `resize.cpp`, whose float32 decides which way a weight is rounded to fixed point."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...filters import functions
from ...filters.kernels import Area
from ...filters.library_conventions import are_whole
from ..axis import Axis
from ..nearest import corner_positions
from .weights import PlanAxis, Weights, around, overlaps

_Singles = NDArray[np.float32]
# A pixel counts for an area only if more than this of it lies inside.
_LEAST_OVERLAP = 1e-3


def in_float32(along: PlanAxis) -> Weights | None:
    axis, curve = along.axis, along.stage.curve
    if not axis.is_resize:
        return None
    if isinstance(along.stage.kernel, Area):
        return None if along.any_axis_grows else _area(along)
    if along.arithmetic and not along.arithmetic.weights:  # IPP keeps positions in float64.
        return None
    at = _positions(axis).astype(np.float32)
    left = np.floor(at)
    values = _WEIGHTS[curve.function](at - left).astype(np.float64)
    return Weights(left.astype(np.intp) + 1 - int(curve.radius), values)


def in_256_phases(along: PlanAxis) -> Weights:
    at = _positions(along.axis)
    left = np.floor(at)
    right = np.rint((at - left) * 256) / 256
    return Weights(left.astype(np.intp), np.stack([1 - right, right], axis=1))


def _positions(axis: Axis) -> Floats:
    """Counted from the first pixel's centre."""
    return (axis.outputs() + 0.5) * (1 / axis.zoom) - 0.5


def _area(along: PlanAxis) -> Weights:
    axis, step = along.axis, 1 / along.axis.zoom
    low = axis.outputs()[:, None] * step
    pixels = around(low[:, 0] + step / 2, step / 2 + 0.5)
    covered = overlaps(pixels, low, np.minimum(low + step, axis.source))
    covered[covered <= _LEAST_OVERLAP] = 0
    shares = covered / np.minimum(step, axis.source - low)
    if not are_whole(step, other := 1 / along.other.zoom):
        return Weights(pixels[:, 0], shares.astype(np.float32).astype(np.float64))
    # It sums a whole block first, and multiplies once.
    gain = float(np.float32(1 / round(step * other))) if along.is_vertical else 1
    return Weights(pixels[:, 0], np.round(shares * step, 9) * gain)


def _linear(t: _Singles) -> _Singles:
    return np.stack([1 - t, t], axis=1)


def _cubic(t: _Singles) -> _Singles:
    def inner(x: _Singles) -> Any:
        return (1.25 * x - 2.25) * x * x + 1

    first = ((-0.75 * (t + 1) + 3.75) * (t + 1) - 6) * (t + 1) + 3
    second, third = inner(t), inner(1 - t)
    return np.stack([first, second, third, 1 - first - second - third], axis=1)


def _lanczos4(t: _Singles) -> _Singles:
    """sin(πx) is the same for all taps but for its sign, so it cancels."""
    taps = np.arange(8, dtype=np.float32)
    x = (t[:, None] + 3 - taps).astype(np.float64)
    angles = -x * np.pi * 0.25
    with np.errstate(divide="ignore", invalid="ignore"):
        values = (-1.0) ** taps * np.sin(angles[:, :1] + taps.astype(float) * np.pi / 4) / angles**2
    singles = np.where(abs(x) < 1e-6, 1e30, values).astype(np.float32)
    return np.asarray(singles * (1 / singles.cumsum(axis=1)[:, -1:]))


_WEIGHTS: dict[object, Callable[[_Singles], _Singles]] = {
    functions.tent: _linear,
    functions.cubic: _cubic,
    functions.sinc: _lanczos4,
}


def two_tap_area(axis: Axis, positions: Floats) -> Weights:
    """OpenCV's INTER_AREA once any axis grows: two taps on both axes, however much one shrinks."""
    shift = positions - axis.positions("center")  # zero, unless `align` asks for one
    left = np.floor(corner_positions(axis) + shift)
    excess = (axis.outputs() + shift * axis.zoom + 1 - (left + 1) * axis.zoom).astype(np.float32)
    right_weight = np.where(excess > 0, excess % 1, 0).astype(np.float64)
    return Weights(left.astype(np.intp), np.stack([1 - right_weight, right_weight], axis=1))
