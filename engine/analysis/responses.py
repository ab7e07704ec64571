"""A filter's three curves: its kernel, its frequency response and its step response."""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, log2

import numpy as np

from ..backends.cpu.apply import apply_plan
from ..core.arrays import Floats
from ..filters.kernel import Filter, Method
from ..plan.axis import Axis
from ..plan.plan import Plan

NYQUIST, HIGHEST_FREQUENCY = 0.5, 1.5
# Responses are measured by really enlarging a line or an edge this many times.
_ZOOM = 64
# Anything narrower would fall between the points of a plot.
_THINNEST = 1 / 64


@dataclass(frozen=True, eq=False)
class Curve:
    x: Floats
    y: Floats

    def at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.y))


@dataclass(frozen=True)
class Scaled:
    """A filter at a scale. Distances are in source pixels; when shrinking, in output pixels."""

    filter: Filter
    # A kernel that does not widen is only this part of its width. Of `area`: an edge's width.
    narrowing: float = 1
    # Of `area`: the smaller of a source and an output pixel, as a part of the larger.
    ramp: float | None = None

    @classmethod
    def at(cls, filter: Filter, step: float) -> "Scaled":
        """`step` is source pixels to one output pixel. Equal for all steps that change nothing."""
        step = 2 ** (round(16 * log2(step)) / 16)
        if filter.kernel.method is Method.AREA:
            ramp = max(min(step, 1 / step), _THINNEST)
            return cls(filter, ramp if step < 1 else 1, ramp)
        widens = filter.options.antialias == "on" and filter.kernel.method is not Method.NEAREST
        return cls(filter, 1 if widens else min(max(1 / step, _THINNEST), 1))


def half_width(filter: Filter) -> int:
    """Whole pixels to each side that hold the kernel."""
    return max(2, ceil(filter.radius * filter.options.blur))


@lru_cache(maxsize=32)
def kernel_curve(scaled: Scaled) -> Curve:
    """Weight by distance, before the weights are divided by their sum."""
    filter = scaled.filter
    x = np.linspace(-1, 1, 961) * half_width(filter)
    if scaled.ramp:
        return Curve(x, np.clip(0.5 + (0.5 - abs(x)) / scaled.ramp, 0, 1))
    return Curve(x * scaled.narrowing, filter.weigh(x / filter.options.blur))


@lru_cache(maxsize=32)
def frequency_response(scaled: Scaled) -> Curve:
    """Gain by cycles a pixel. Only the linear part of a filter has one."""
    frequency = np.arange(193) / 192 * HIGHEST_FREQUENCY
    if scaled.ramp:
        return Curve(frequency, abs(np.sinc(frequency) * np.sinc(frequency * scaled.ramp)))
    linear = scaled.filter.with_options(light="encoded", antiring=0, contrast=1)
    line = _enlarged(linear, edge=False).y
    gain = abs(np.fft.rfft(line, 128 * _ZOOM)) / line.sum()
    return Curve(frequency, np.interp(128 * frequency * scaled.narrowing, range(193), gain[:193]))


@lru_cache(maxsize=32)
def step_response(scaled: Scaled) -> Curve:
    """An edge from 0 to 1, filtered and not clipped, by distance."""
    curve = _enlarged(scaled.filter, edge=True)
    if scaled.ramp:
        rise = np.clip(0.5 + curve.x / scaled.narrowing, 0, 1)
        return Curve(curve.x, curve.y[0] + (curve.y[-1] - curve.y[0]) * rise)
    return Curve(curve.x * scaled.narrowing, curve.y)


def overshoot(scaled: Scaled) -> float:
    """How far an edge rises above its bright side, in percent of its height."""
    y = step_response(scaled).y
    return float(100 * (y.max() - y[-1]) / (y[-1] - y[0])) if y[-1] > y[0] else 0.0


def _enlarged(filter: Filter, *, edge: bool) -> Curve:
    reach = half_width(filter) + 1
    middle = 2 * reach
    picture = np.zeros((2 * middle + 1, 2 * middle + 1, 1))
    picture[:, middle : None if edge else middle + 1] = 1
    whole = Axis.of_resize(len(picture), len(picture) * _ZOOM)
    across = whole.part(reach * _ZOOM, 2 * reach * _ZOOM)
    filter = filter.with_options(align="center")
    row = apply_plan(picture, Plan(filter, across, whole.part(middle * _ZOOM + _ZOOM // 2, 1)))
    return Curve(across.positions("center") - middle, row[0, :, 0])
