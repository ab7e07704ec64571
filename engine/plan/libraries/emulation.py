"""Lowers a preset's plan to its library's own arithmetic, so that the result is equal to the bit.

Fixed-point numbers are held as floats, in which they and their sums are exact.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Pixels
from ...core.colour import LUMA
from ...filters.conventions import Arithmetic, Case, FixedWeights, Rounding, Rule
from ...filters.options import ANTIRING, EDGE, LIGHT, NODATA
from ..axis import Axis
from ..encoding import Encoding
from ..plan import Plan
from ..taps import Taps, cut_from_whole, float_weights, nearest_taps, own_weights, taps_of
from .weighings import library_weights, weighing_of
from .weights import PlanAxis

# As in `shaders/finish.glsl`.
_NEAR_HALF = 0.5001
_MOST_BITS, _INT16 = 22, 1 << 15
# ffmpeg takes RGB through studio-range YUV.
_CHROMA = (np.eye(3) - LUMA) / (1 - LUMA[:, None]) * 112
_TO_YUV = np.stack([LUMA * 219, _CHROMA[2], _CHROMA[0]], axis=1) / 255
_YUV_OF_BLACK = np.array([16, 128, 128])


@dataclass(frozen=True)
class LibraryTaps(Taps):
    """Taps with what some libraries add. `Weights` explains the fields."""

    block: int = 1
    outside: NDArray[np.bool_] | None = None
    lift: Floats | None = None
    chroma: Floats | None = None
    gain: float | None = None

    @property
    def has_extras(self) -> bool:
        """Whether there is more to do than a weighted sum."""
        extras = self.outside, self.lift, self.chroma, self.gain
        return self.block > 1 or any(extra is not None for extra in extras)

    def between_channels(self) -> Floats:
        """With `chroma`: weights by output, tap, and the channels of RGB that they join."""
        assert self.chroma is not None
        chroma, luma = self.chroma[..., None, None], self.values[..., None, None]
        return np.asarray(chroma * np.eye(3) + (luma - chroma) * LUMA[:, None])


@dataclass(frozen=True)
class LibraryPlan(Plan):
    """A preset's resize, whose taps are `LibraryTaps`."""

    # What the library chooses its code path by. None if it could not do this plan itself.
    case: Case | None = None

    @cached_property
    def arithmetic(self) -> Arithmetic | None:
        """None for floats."""
        if not self.case or self.stage.kernel.copies_pixels:
            return None
        return self.stage.kernel.convention.arithmetic(self.case)

    @cached_property
    def encoding(self) -> Encoding:
        rounds = bool(self.arithmetic and self.arithmetic.rounds_alpha) and not self._is_copy
        return replace(super().encoding, rounds_alpha=rounds)

    @property
    def vertical_first(self) -> bool:
        """Where sums are rounded, the order counts: across first, unless the library has a rule."""
        is_fixed = self.arithmetic and not self.stage.kernel.convention.vertical_first
        return not is_fixed and super().vertical_first

    def _taps(self, axis: Axis, other: Axis, *, is_vertical: bool) -> Taps:
        stage = self.stage
        if stage.kernel.copies_pixels or self._is_copy:
            picked = nearest_taps(stage, axis, stage.kernel.convention.picking_for(self.case))
            return LibraryTaps(**vars(picked))
        along = PlanAxis(
            stage, axis, other, is_vertical, self.has_alpha, self.case, self.arithmetic
        )
        antiring = stage[ANTIRING] > 0 and axis.step < 1
        if axis.is_resize:
            return cut_from_whole(_library_taps, along, antiring)
        return _library_taps(along, antiring)


def emulated(plan: Plan, dtype: np.dtype[Any] | None, channels: int) -> Plan:
    """The plan as its library runs it on such samples. With no `dtype`, it stays in floats."""
    stage, convention, before = plan.stage, plan.stage.kernel.convention, plan.before
    if not (convention.library or before):
        return plan
    # Only a library's own first step shrinks. In a chain, the earlier stages enlarge.
    is_second_step = before and max(before.x.step, before.y.step) > 1 and not before.before
    is_alone = (not before or is_second_step) and not plan.upscaling
    is_ours = stage[LIGHT] != LIGHT.default or stage[NODATA] != NODATA.default or stage[ANTIRING]
    is_theirs = convention.library and not is_ours and weighing_of(stage) == convention.weighing
    case = None
    if dtype is not None and is_theirs and is_alone and plan.x.is_resize and plan.y.is_resize:
        source, steps = (plan.x.source, plan.y.source), (1 / plan.x.zoom, 1 / plan.y.zoom)
        case = Case(dtype.newbyteorder("="), channels, source, steps)
    if before and (lowered := emulated(before, dtype if case else None, channels)) is not before:
        plan = replace(plan, before=lowered)
    if not (convention.library and (plan.x.is_resize or plan.y.is_resize)):
        return plan
    return LibraryPlan(**{f.name: getattr(plan, f.name) for f in fields(Plan)}, case=case)


@lru_cache(maxsize=16)
def _library_taps(along: PlanAxis, antiring: bool) -> LibraryTaps:
    if not (arithmetic := along.arithmetic):
        weights = float_weights(along)
        return LibraryTaps(**vars(taps_of(weights, along, antiring)), outside=weights.outside)
    weights = library_weights(along) or own_weights(along)
    if fixed := arithmetic.weights:
        if fixed.folds_first:
            weights = weights.folded(along.axis.source, along.stage[EDGE])
        weights = weights.with_values(fixed_weights(weights.values, fixed, along.is_vertical))
    weights = weights.within_blocks(along.axis.source)
    # Products that are rounded one by one must stay apart.
    may_fold = weights.chroma is None and not (arithmetic.products or weights.gain)
    taps = taps_of(weights, along, antiring, may_fold=may_fold)
    added = {name: getattr(weights, name) for name in ("block", "lift", "chroma", "gain")}
    return LibraryTaps(**vars(taps), **added)


def rounded(values: Pixels, rounding: Rounding | None) -> Pixels:
    """In place."""
    if not rounding:
        return values
    if rounding.steps != 1:
        values *= rounding.steps
    _to_whole(values, rounding.rule)
    if rounding.steps != 1:
        values /= rounding.steps
    if rounding.limits_yuv:
        yuv = values[..., :3] @ _TO_YUV + _YUV_OF_BLACK
        values[..., :3] -= (yuv - yuv.clip(*rounding.limits)) @ np.linalg.inv(_TO_YUV)
    elif rounding.limits != (-inf, inf):
        values.clip(*rounding.limits, out=values)
    return values


def fixed_weights(weights: Floats, fixed: FixedWeights, is_vertical: bool) -> Floats:
    """Of a whole axis."""
    if fixed.bits:
        bits = fixed.bits[is_vertical]
    else:
        greatest = weights.max()
        fitting = (n for n in range(_MOST_BITS, 0, -1) if int(0.5 + greatest * 2**n) < _INT16)
        bits = next(fitting, 0)
    return rounded(weights.copy(), Rounding(fixed.rule, 1 << bits))


def block_averages(levels: Pixels, length: int, axis: int) -> Pixels:
    """Of each run of so many 8-bit values, as libvips does it: by a reciprocal of 24 bits."""
    if length == 1:
        return levels
    runs = levels.reshape(*levels.shape[:axis], -1, length, *levels.shape[axis + 1 :])
    sums = runs.sum(axis + 1, np.uint32 if levels.dtype.kind == "u" else None)
    return np.asarray(np.floor((sums + length // 2) * ((1 << 24) // length / (1 << 24))))


def _to_whole(values: Pixels, rule: Rule) -> None:
    match rule:
        case Rule.HALF_UP | Rule.NEAR_HALF_UP:
            values += 0.5 if rule is Rule.HALF_UP else _NEAR_HALF
            np.floor(values, out=values)
        case Rule.HALF_AWAY:
            np.trunc(values + np.copysign(0.5, values), out=values)
        case Rule.HALF_EVEN:
            values[...] = np.rint(values.astype(np.float32))
        case Rule.DOWN_FROM_SHORTS:
            values += 0.5 / 257
            np.floor(values, out=values)
        case Rule.DOWN:
            np.floor(values, out=values)
        case Rule.TOWARD_ZERO:
            np.trunc(values, out=values)
        case Rule.CARRIED:
            values[...] = np.diff(np.floor(values.cumsum(axis=1) + 0.5), axis=1, prepend=0)
