"""How two 8-bit RGBA images of one size differ."""

from dataclasses import dataclass
from math import inf, log10

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class Difference:
    # Each colour's absolute difference times the gain, as opaque RGBA.
    pixels: Bytes
    greatest: int
    psnr: float


def difference(one: Bytes, other: Bytes, gain: float, *, has_alpha: bool) -> Difference:
    if has_alpha:
        one, other = _premultiplied(one), _premultiplied(other)
    levels = np.maximum(one, other) - np.minimum(one, other)
    greatest = int(levels.max())
    squares = int(np.square(levels, dtype=np.uint16).sum(dtype=np.uint64))
    values = levels.size if has_alpha else levels.size * 3 // 4
    psnr = 10 * log10(255**2 * values / squares) if squares else inf

    if has_alpha:  # A difference in alpha alone shows as grey.
        levels = np.maximum(levels, levels[..., 3:])
    amplified = np.minimum(np.arange(256) * gain + 0.5, 255).astype(np.uint8).take(levels)
    amplified[..., 3] = 255
    return Difference(amplified, greatest, psnr)


def _premultiplied(rgba: Bytes) -> Bytes:
    """A colour counts as much as it shows."""
    weighted = (rgba.astype(np.uint16) * rgba[..., 3:] + 127) // 255
    weighted[..., 3] = rgba[..., 3]
    return weighted.astype(np.uint8)
