"""libvips' `vips_resize`: `reduceh` and `reducev` to shrink, and `affine` to enlarge."""

from math import ceil, floor

import numpy as np

from ...core.arrays import Floats, Indices
from ...filters.catalogue import cubic
from .weights import PlanAxis, Weights

_PHASES = 64
# What is left for the kernel to shrink, after the blocks, is at least this.
_GAP = 2
# It sums up positions, and starts afresh with each strip of this many rows.
_STRIP = 16
_CATMULL_ROM = cubic(0, 0.5)


def blocks_first(along: PlanAxis) -> Weights:
    axis, curve = along.axis, along.stage.curve
    step = min(1 / axis.zoom, axis.source)
    if step <= 1:
        at = _enlarged(along) if along.any_axis_grows else axis.positions("center") - 0.5
        left, phase = _phases(at)
        return Weights(left - 1, _CATMULL_ROM(np.arange(-1, 3) - phase))
    block = max(1, floor(axis.source / axis.length / _GAP))
    # What rounding added to the size is shared between the two ends.
    excess = (axis.length * step - axis.source) / block
    step /= block
    half = round(curve.radius * step)
    # Its window is centred half a pixel to the right of `left`.
    at = _summed(along, step, (excess - 1) / 2)
    left, phase = _phases(at)
    if along.is_vertical and along.other.step == 1:
        # Under a later step its strips start anywhere, so a tie may go either way: stay between.
        is_tie = abs((at - left) * _PHASES % 1 - 0.5) < 1e-6
        phase[is_tie, 0] = (at - left)[is_tie]
    values = curve((np.arange(-half, half + 1) + 0.5 - phase) / step)
    return Weights(left - half, values, block).normalised()


def _enlarged(along: PlanAxis) -> Floats:
    """Up to 8.18 it looks half an output pixel too far left, even along an axis that stays."""
    axis, other = along.axis, along.other
    step = 1 / (axis.zoom * other.zoom) * other.zoom  # as it inverts its matrix
    margin = 2  # Of its padded picture. The rounding of these sums settles ties between phases.
    at = axis.outputs() * step + 0.5 + 1
    if axis.is_resize and not along.is_vertical:
        at = np.concatenate([at[:1], np.full(len(at) - 1, step)]).cumsum()
    return at - margin


def _summed(along: PlanAxis, step: float, shift: float) -> Floats:
    """Positions, counted from the first pixel's centre."""
    at = (along.axis.outputs() + 0.5) * step - 0.5 - shift
    if not along.axis.is_resize:
        return at
    run = _STRIP if along.is_vertical else len(at)
    steps = np.full((ceil(len(at) / run), run), step)
    steps[:, 0] = at[::run]
    return steps.cumsum(axis=1).ravel()[: len(at)]


def _phases(at: Floats) -> tuple[Indices, Floats]:
    left = np.floor(at)
    return left.astype(np.intp), np.floor((at - left) * _PHASES + 0.5)[:, None] / _PHASES
