"""A preset's plan: its library's weights and order, and in a resize its arithmetic, to the bit.

Fixed-point numbers are held as floats, in which they and their sums are exact.
"""

from dataclasses import replace
from functools import cached_property, lru_cache
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Pixels
from ...core.colour import LUMA
from ...core.frozen import frozen, frozen_by_identity
from ...filters.conventions import Arithmetic, Case, FixedWeights, Lengths, Rounding, Rule
from ...filters.filter import Stage
from ...filters.options import ALIGN, ANTIRING, EDGE, LIGHT, NODATA
from ..axis import Axis
from ..encoding import Encoding
from ..plan import Plan, Upscaling
from ..taps import Taps, nearest_taps, own_weights, tap_count, taps_of
from .opencv import two_tap_area
from .weighings import library_weights, weighing_of, weighs_alone
from .weights import PlanAxis, Weights

# As in `shaders/finish.glsl`.
_NEAR_HALF = 0.5001
_MOST_BITS, _INT16 = 22, 1 << 15
# The most weights along an axis that counts as short.
_FEW_WEIGHTS = 2560
# ffmpeg takes RGB through studio-range YUV.
_CHROMA = (np.eye(3) - LUMA) / (1 - LUMA[:, None]) * 112
_TO_YUV = np.stack([LUMA * 219, _CHROMA[2], _CHROMA[0]], axis=1) / 255
_YUV_OF_BLACK = np.array([16, 128, 128])


@frozen_by_identity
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


@frozen
class LibraryPlan(Plan):
    """The plan of a preset. Its taps are `LibraryTaps`."""

    # What the library chooses its code path by; see `emulated`. With None, all is in floats.
    case: Case | None = None

    @cached_property
    def arithmetic(self) -> Arithmetic | None:
        """None for floats."""
        if not self.case or self.stage.kernel.copies_pixels:
            return None
        return self.stage.kernel.convention.arithmetic(self.case)

    @cached_property
    def encoding(self) -> Encoding:
        if self._is_copy:
            return replace(super().encoding, premultiplies=False)
        rounds = bool(self.arithmetic and self.arithmetic.rounds_alpha)
        return replace(super().encoding, rounds_alpha=rounds)

    @property
    def rounds_between_passes(self) -> bool:
        kernel = self.stage.kernel
        rounds = kernel.convention.rounds_between_passes and not kernel.copies_pixels
        return rounds and self.encoding.light == "encoded"

    @property
    def vertical_first(self) -> bool:
        """Where sums are rounded, the order counts: across first, unless the library has a rule."""
        rule, x, y = self.stage.kernel.convention.vertical_first, self.x, self.y
        if rule and not self._limits_ringing:
            return rule(Lengths(x.source, x.length), Lengths(y.source, y.length))
        return not self.arithmetic and super().vertical_first

    @property
    def _is_copy(self) -> bool:
        if not (self.stage.kernel.convention.copies_same_size and weighing_of(self.stage)):
            return False
        return all(a.is_resize and a.step == 1 and not a.box for a in (self.x, self.y))

    def _taps(self, axis: Axis, *, is_vertical: bool) -> Taps:
        stage, other = self.stage, self.x if is_vertical else self.y
        if stage.kernel.copies_pixels or self._is_copy:
            picked = nearest_taps(stage, axis, stage.kernel.convention.picking_for(self.case))
            return LibraryTaps(**vars(picked))
        is_alone = weighs_alone(stage)  # Then pictures that share one side share its taps.
        other = axis if is_alone else other
        rest = is_vertical, self.has_alpha, None if is_alone else self.case, self.arithmetic
        if not axis.is_resize:
            return _library_taps(PlanAxis(stage, axis, other, *rest))
        # A library's weights can depend on the whole axis, so make them all, and then slice.
        along = PlanAxis(stage, axis.whole, other.whole if other.is_resize else other, *rest)
        is_short = is_alone and axis.length * tap_count(stage, axis) <= _FEW_WEIGHTS
        taps, first = (_short_taps if is_short else _long_taps)(along), int(axis.first)
        return taps if along.axis is axis else taps[first : first + axis.count]


def stage_plan(
    stage: Stage,
    x: Axis,
    y: Axis,
    has_alpha: bool = False,
    before: Plan | None = None,
    upscaling: Upscaling | None = None,
) -> Plan:
    """The plan of any one stage."""
    kind = LibraryPlan if stage.kernel.library else Plan
    return kind(stage, x, y, has_alpha, before, upscaling=upscaling)


def emulated(plan: Plan, dtype: np.dtype[Any] | None, channels: int) -> Plan:
    """The plan as its library runs it on such samples. With no `dtype`, it stays in floats."""
    stage, before = plan.stage, plan.before
    if not isinstance(plan, LibraryPlan):
        return plan
    # Only a library's own first step shrinks. In a chain, the earlier stages enlarge.
    is_second_step = before and max(before.x.step, before.y.step) > 1 and not before.before
    is_alone = (not before or is_second_step) and not plan.upscaling
    is_ours = stage[LIGHT] != LIGHT.default or stage[NODATA] != NODATA.default or stage[ANTIRING]
    is_theirs = not is_ours and weighing_of(stage) == stage.kernel.convention.weighing
    if dtype is None or not (is_theirs and is_alone and plan.x.is_resize and plan.y.is_resize):
        return plan
    source, steps = (plan.x.source, plan.y.source), (1 / plan.x.zoom, 1 / plan.y.zoom)
    case = Case(dtype.newbyteorder("="), channels, source, steps)
    return replace(plan, before=before and emulated(before, dtype, channels), case=case)


def _library_taps(along: PlanAxis) -> LibraryTaps:
    stage, axis, theirs = along.stage, along.axis, library_weights(along)
    if not (arithmetic := along.arithmetic):
        theirs = theirs and theirs.within_blocks(axis.source).on_pixels().normalised()
        weights = theirs or _plain_weights(along)
        return LibraryTaps(**vars(taps_of(weights, stage, axis)), outside=weights.outside)
    weights = theirs or _plain_weights(along)
    if fixed := arithmetic.weights:
        if fixed.folds_first:
            weights = weights.folded(axis.source, stage[EDGE])
        weights = weights.with_values(fixed_weights(weights.values, fixed, along.is_vertical))
    weights = weights.within_blocks(axis.source)
    # Products that are rounded one by one must stay apart.
    may_fold = weights.chroma is None and not (arithmetic.products or weights.gain)
    taps = taps_of(weights, stage, axis, may_fold=may_fold)
    added = {name: getattr(weights, name) for name in ("block", "lift", "chroma", "gain")}
    return LibraryTaps(**vars(taps), **added)


# A data loader meets a few hundred lengths, and filters a picture in the time that its taps take.
_short_taps, _long_taps = (lru_cache(most)(_library_taps) for most in (768, 32))


def _plain_weights(along: PlanAxis) -> Weights:
    """Where the library has no function of its own, or an option asks for what that cannot do."""
    stage, axis, kernel = along.stage, along.axis, along.stage.kernel
    if kernel.weighs_by_area and kernel.convention.area_has_two_taps and along.any_axis_grows:
        return two_tap_area(axis, axis.positions(stage[ALIGN]))
    return own_weights(stage, axis)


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
