"""pygame's `transform.smoothscale`, as its SSE code does it."""

import numpy as np

from ..axis import Axis
from .weights import PlanAxis, Weights, around, overlaps

# The fixed-point units of a position when it shrinks, and of a weight when it enlarges.
_PIXEL, _PHASES = 1 << 14, 256


def smoothscale(along: PlanAxis) -> Weights:
    return _averaged(along.axis) if along.axis.step >= 1 else _interpolated(along.axis)


def _averaged(axis: Axis) -> Weights:
    units = _PIXEL * axis.source // int(axis.length) if axis.is_resize else _PIXEL * axis.step
    step = units / _PIXEL
    low = axis.outputs()[:, None] * step
    pixels = around(low[:, 0] + step / 2, step / 2 + 0.5)
    gain = (1 << 30) // units / (1 << 16)  # 1 / step, to 16 binary places
    return Weights(pixels[:, 0], overlaps(pixels, low, low + step), gain=gain)


def _interpolated(axis: Axis) -> Weights:
    """The result spans the first pixel's centre to the last one's, and stops short of that."""
    left, phase = np.divmod(axis.outputs() * (axis.source - 1) * _PHASES // axis.length, _PHASES)
    return Weights(left.astype(np.intp), np.stack([_PHASES - phase, phase], axis=1) / _PHASES)
