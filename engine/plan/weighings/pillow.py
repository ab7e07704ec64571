"""Pillow's `Resample.c`. The order of its operations settles the ties of 16 and 32 bits."""

from collections.abc import Callable
from math import ceil

import numpy as np

from ...core.arrays import Floats
from ...filters.catalogue import cubic
from ...filters.curve import Curve
from ...filters.kernels import TENT
from ...filters.windows import windowed_sinc
from .weights import Pass, Weights


def rounded_support(along: Pass) -> Weights:
    axis, curve = along.axis, along.stage.curve
    if axis.is_resize and axis.step == 1 and axis.start % 1 == 0:  # Such a pass is a copy.
        return Weights(int(axis.start) + np.arange(axis.count), np.ones((axis.count, 1)))
    u, stretch = axis.positions("center")[:, None], max(1.0, axis.step)
    support = curve.radius * stretch
    pixels = np.floor(u - support + 0.5).astype(np.intp) + np.arange(ceil(2 * support) + 1)
    values = _AS_WRITTEN.get(curve, curve)((pixels - u + 0.5) * (1 / stretch))
    values[pixels >= np.floor(u + support + 0.5)] = 0
    values = values[:, : np.flatnonzero(values.any(axis=0))[-1] + 1]
    return Weights(pixels[:, 0], values).dropped(axis.source).normalised()


def _catmull_rom(x: Floats) -> Floats:
    x = abs(x)
    inner, outer = (1.5 * x - 2.5) * x * x + 1, (((x - 5) * x + 8) * x - 4) * -0.5
    return np.where(x < 1, inner, np.where(x < 2, outer, 0))


def _hamming(x: Floats) -> Floats:
    """Its constants are float32."""
    window = float(np.float32(0.54)) + float(np.float32(0.46)) * np.cos(x * np.pi)
    return np.where(x == 0, 1, np.where(abs(x) < 1, np.sinc(x) * window, 0))


_AS_WRITTEN: dict[Curve, Callable[[Floats], Floats]] = {
    TENT: lambda x: np.maximum(1 - abs(x), 0),
    windowed_sinc(3, "sinc"): lambda x: np.where(abs(x) < 3, np.sinc(x) * np.sinc(x / 3), 0),
    cubic(0, 0.5): _catmull_rom,
    windowed_sinc(1, "hamming"): _hamming,
}
