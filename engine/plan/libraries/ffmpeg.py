"""`initFilter` of ffmpeg's `libswscale/utils.c`."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Indices
from ...filters import functions
from ...filters.kernels import TENT, Area
from ..axis import Axis
from ..nearest import FIXED_ONE, fixed_step
from .weights import PlanAxis, Weights, sampled

# Weights at either end are cut off for as long as their sum is under this.
_FAINT = 0.002
# A step within this many units of 1 is not scaled at all.
_UNSCALED = 10
_MOST_TAPS = 256
# Further than any of our curves may reach.
_SPLINE_RADIUS = 10


def trimmed(along: PlanAxis) -> Weights | None:
    axis = along.axis
    if not axis.is_resize:
        is_tent = isinstance(along.stage.kernel, Area) and axis.step < 1
        return sampled(TENT, axis.positions("center")) if is_tent else None
    luma = _of_plane(along)
    if along.is_vertical or not (along.arithmetic and along.arithmetic.halves_chroma):
        return luma
    pairs = Axis.of_resize(-(-axis.source // 2), axis.count)
    chroma = replace(_of_plane(replace(along, axis=pairs)), block=2).on_pixels()
    # Both on the same pixels.
    pixels = np.hstack([luma.pixels, chroma.pixels.clip(0, axis.source - 1)])
    of_luma = luma.with_values(np.hstack([luma.values, 0 * chroma.values])).moved(pixels)
    of_chroma = luma.with_values(np.hstack([0 * luma.values, chroma.values])).moved(pixels)
    return replace(of_luma, chroma=of_chroma.values)


def _of_plane(along: PlanAxis) -> Weights:
    axis, curve = along.axis, along.stage.curve
    is_area = isinstance(along.stage.kernel, Area)
    if curve.function is functions.cardinal:
        curve = replace(curve, radius=_SPLINE_RADIUS)
    step, outputs = fixed_step(axis), np.arange(axis.count)
    if abs(step - FIXED_ONE) < _UNSCALED:
        return Weights(outputs, np.ones((axis.count, 1)))
    if is_area and step <= FIXED_ONE:
        weights = sampled(TENT, (outputs * step + step // 2) / FIXED_ONE)
        return _without_ends(weights, _FAINT, along).folded(axis.source).normalised()

    stretch = axis.step if step > FIXED_ONE else 1
    # The window is cut to the picture, and so is the kernel with it.
    width = max(1, min(1 + int(np.ceil(2 * curve.radius * stretch - 1e-9)), axis.source - 2))
    at = (outputs + 0.5) * (step / FIXED_ONE) - 0.5
    starts = np.trunc(at - (width - 2) / 2).astype(np.intp)
    x = abs(starts[:, None] + np.arange(width) - at[:, None]) / stretch
    values = np.clip(0.5 - (x - 0.5) * (step / FIXED_ONE), 0, 1) if is_area else curve(x)
    # Its cubic is six times ours until it is normalised.
    faint = _FAINT / 6 if curve.function is functions.cubic else _FAINT
    weights = _without_ends(Weights(starts, values), faint, along).folded(axis.source)
    sums = weights.values.sum(axis=1, keepdims=True)
    # Where a tiny picture leaves no weight at all it gives black. We take the pixel.
    own_pixel = np.arange(weights.values.shape[1]) == 0
    weights = weights.with_values(np.where(abs(sums) < 1e-9, own_pixel, weights.values))
    return _with_plain_end(weights.normalised())


def _with_plain_end(weights: Weights) -> Weights:
    """The last two rows come from plain C, which rounds no products, so their lift is smaller.

    The same goes for all rows of a kernel so wide that swscale would take it in two steps.
    """
    assert weights.lift is not None
    lift = weights.lift.copy()
    rows = np.s_[:] if lift[0] >= _lift(_MOST_TAPS) else np.s_[-2:]
    lift[rows] = _lift((abs(weights.values[rows]) > 2**-13).sum(axis=1))
    return replace(weights, lift=lift)


def _lift(taps: Indices | int) -> Floats:
    """Half of the eighth of a level that each product can lose, even one whose weight is 0."""
    return np.asarray(np.maximum(taps - 1, 0) // 2 / 8)


def _without_ends(weights: Weights, faint: float, along: PlanAxis) -> Weights:
    """All rows keep one width, so most keep more on the right than they need."""
    sizes, width = abs(weights.values), weights.values.shape[1]
    left = np.minimum((sizes.cumsum(axis=1) <= faint).sum(axis=1), width - 1)
    starts = np.minimum.accumulate((weights.starts + left)[::-1])[::-1]
    cut = starts - weights.starts
    right = (sizes[:, ::-1].cumsum(axis=1) <= faint).sum(axis=1)
    kept = max(1, int((width - right - cut).max()))
    if kept > 1 or not along.is_vertical:  # Its vector code on x86 takes taps in groups.
        kept += -kept % (2 if along.is_vertical else 4)
    padded = np.pad(weights.values, ((0, 0), (0, kept)))
    values = np.take_along_axis(padded, cut[:, None] + np.arange(kept), axis=1)
    return Weights(starts, values, lift=np.full(len(starts), _lift(kept)))
