"""A filter's three curves: its kernel, its frequency response and its step response."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil

import numpy as np

from ..resample.apply import apply_plan
from ..resample.axis import Axis
from ..resample.kernel import Filter
from ..resample.kernels import Floats
from ..resample.plan import Plan

NYQUIST, HIGHEST_FREQUENCY = 0.5, 1.5
# Responses are measured by really enlarging a line or an edge this many times.
_ZOOM = 64


@dataclass(frozen=True, eq=False)
class Curve:
    x: Floats
    y: Floats

    def at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.y))


def half_width(filter: Filter) -> int:
    """Whole pixels to each side that hold the kernel."""
    return max(2, ceil(filter.radius * filter.options.blur))


@lru_cache(maxsize=32)
def kernel_curve(filter: Filter) -> Curve:
    """Weight by distance in pixels, before the weights are divided by their sum."""
    x = np.linspace(-1, 1, 961) * half_width(filter)
    return Curve(x, filter.weigh(x / filter.options.blur))


@lru_cache(maxsize=32)
def frequency_response(filter: Filter) -> Curve:
    """Gain by cycles per source pixel. Only the linear part of a filter has one."""
    linear = replace(filter.options, light="encoded", antiring=0, contrast=1)
    line = _enlarged(replace(filter, options=linear), edge=False).y
    padded = 128 * _ZOOM
    gain = np.abs(np.fft.rfft(line, padded)) / line.sum()
    frequency = np.fft.rfftfreq(padded, 1 / _ZOOM).astype(np.float64)
    shown = frequency <= HIGHEST_FREQUENCY
    return Curve(frequency[shown], gain[shown])


@lru_cache(maxsize=32)
def step_response(filter: Filter) -> Curve:
    """An edge from 0 to 1, enlarged and not clipped, by distance in pixels."""
    return _enlarged(filter, edge=True)


def overshoot(filter: Filter) -> float:
    """How far an edge rises above its bright side, in percent of its height."""
    y = step_response(filter).y
    return float(100 * (y.max() - y[-1]) / (y[-1] - y[0])) if y[-1] > y[0] else 0.0


def _enlarged(filter: Filter, *, edge: bool) -> Curve:
    reach = half_width(filter) + 1
    middle = 2 * reach
    picture = np.zeros((2 * middle + 1, 2 * middle + 1, 1))
    picture[:, middle : None if edge else middle + 1] = 1
    whole = Axis.of_resize(len(picture), len(picture) * _ZOOM)
    across = whole.part(reach * _ZOOM, 2 * reach * _ZOOM)
    filter = replace(filter, options=replace(filter.options, align="center"))
    row = apply_plan(picture, Plan(filter, across, whole.part(middle * _ZOOM + _ZOOM // 2, 1)))
    return Curve(across.positions("center") - middle, row[0, :, 0])
