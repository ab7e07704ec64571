"""From stored values to the ones that are filtered, and back: light curves, alpha and contrast.

Both stay on the stored type's scale (0 to 255 for bytes), so a plain picture needs only a cast.
`shaders/finish.glsl` is the GLSL version of `Encoding.encode`.
"""

from functools import lru_cache
from math import exp
from typing import Any

import numpy as np

from ..core.arrays import Pixels, peak_of
from ..core.colour import srgb_decoded, srgb_encoded
from ..core.frozen import frozen

# libplacebo's and ImageMagick's usual sigmoid.
SIGMOID_SLOPE, SIGMOID_CENTRE = 6.5, 0.75
SIGMOID_LOW, SIGMOID_HIGH = (1 / (1 + exp(SIGMOID_SLOPE * (SIGMOID_CENTRE - v))) for v in (0, 1))
# Added before rounding, in levels. Without it, float32's last bit decides which way an
# exact half goes, and rows that should be alike differ by a level.
TIE_NUDGE = 5e-4
# A shorter vector has no direction but that of its rounding errors.
SHORTEST_NORMAL = 1e-3
_GREATEST_HALF = 65504


@frozen
class Encoding:
    light: str
    has_alpha: bool
    premultiplies: bool
    contrast: float
    # Whether colour times alpha is rounded to levels, and divided by alpha in whole numbers.
    rounds_alpha: bool = False

    @property
    def is_curved(self) -> bool:
        return self.light in ("linear", "sigmoid")

    def decode(self, stored: Pixels, values: Pixels, peak: float) -> Pixels:
        """Fills and returns `values`, a float array of the same shape. `peak` is white."""
        if not self.is_curved:
            np.copyto(values, stored)
        else:
            if stored.dtype.kind == "u" and stored.dtype.itemsize <= 2:
                _curve_table(self.light, peak, values.dtype).take(stored, out=values, mode="clip")
            else:
                values[...] = _to_light(stored.astype(values.dtype) / peak, self.light) * peak
            if self.has_alpha:
                values[..., -1] = stored[..., -1]
        if self.premultiplies:
            opacity = values[..., -1] / peak
            for channel in range(values.shape[-1] - 1):  # far quicker than broadcasting over 3
                values[..., channel] *= opacity
            if self.rounds_alpha:
                np.rint(values, out=values)
        return values

    def encode(self, values: Pixels, out: Pixels, peak: float) -> None:
        """Store filtered `values` in `out`, using them as scratch space."""
        if self.premultiplies and self.rounds_alpha:
            levels = values.clip(0, peak, out=values)[..., -1:]
            np.floor_divide(values[..., :-1] * peak, levels, out=values[..., :-1], where=levels > 0)
        elif self.premultiplies:
            alpha = values[..., -1]
            gain = np.divide(peak, alpha, out=np.zeros_like(alpha), where=alpha > 0)
            for channel in range(values.shape[-1] - 1):
                values[..., channel] *= gain
        colour = values[..., :-1] if self.has_alpha else values
        if self.is_curved:
            colour[...] = _from_light(colour / peak, self.light) * peak
        elif self.light == "normal" and colour.shape[-1] >= 3:
            colour[..., :3] = _unit_vectors(colour[..., :3] / peak) * peak
        if self.contrast != 1:
            colour[...] = (colour - peak / 2) * self.contrast + peak / 2
        store(values, out)


def store(values: Pixels, out: Pixels) -> None:
    """Round and clip floats into the type of `out`, using them as scratch space."""
    if out.dtype.kind == "u":
        values += 0.5 + TIE_NUDGE
        values.clip(0, _greatest(out.dtype), out=out, casting="unsafe")
    elif out.dtype.kind == "i":
        np.floor(values + (0.5 + TIE_NUDGE), out=values)
        values.clip(np.iinfo(out.dtype).min, _greatest(out.dtype), out=out, casting="unsafe")
    else:
        if out.itemsize == 2:  # A halo on the greatest half float must not become infinite.
            values.clip(-_GREATEST_HALF, _GREATEST_HALF, out=values, where=np.isfinite(values))
        np.copyto(out, values)


def _unit_vectors(v: Pixels) -> Pixels:
    """Of a normal map, where 0 to 1 stands for −1 to 1. One of no length faces the viewer."""
    vectors = 2 * v - 1
    lengths = np.sqrt(np.square(vectors).sum(axis=-1, keepdims=True))
    return np.where(lengths < SHORTEST_NORMAL, (0.5, 0.5, 1), vectors / (2 * lengths + 1e-30) + 0.5)


def _greatest(dtype: np.dtype[Any]) -> float:
    """As a float, the peak of a 64-bit type is one too many, and would wrap round."""
    return peak_of(dtype) if dtype.itemsize < 8 else float(np.nextafter(peak_of(dtype), 0))


@lru_cache
def _curve_table(light: str, peak: float, dtype: np.dtype[Any]) -> Pixels:
    return (_to_light(np.arange(peak + 1) / peak, light) * peak).astype(dtype)


def _to_light(v: Pixels, light: str) -> Pixels:
    linear = srgb_decoded(v)
    if light == "linear":
        return linear
    scaled = np.clip(linear, 0, 1) * (SIGMOID_HIGH - SIGMOID_LOW) + SIGMOID_LOW
    return np.asarray(SIGMOID_CENTRE - np.log(1 / scaled - 1) / SIGMOID_SLOPE)


def _from_light(v: Pixels, light: str) -> Pixels:
    if light == "sigmoid":
        # Division by a tiny alpha can give any value, and exp must not overflow on it.
        curved = 1 / (1 + np.exp(SIGMOID_SLOPE * (SIGMOID_CENTRE - np.maximum(v, -10))))
        v = (curved - SIGMOID_LOW) / (SIGMOID_HIGH - SIGMOID_LOW)
    return srgb_encoded(v)
