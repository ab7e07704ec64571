"""How two 8-bit RGBA images of one size differ."""

from dataclasses import dataclass
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .metrics import psnr_of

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
    levels = np.maximum(one, other)
    levels -= np.minimum(one, other)
    # Pillow counts and looks up bytes several times as fast as NumPy.
    counts = np.reshape(Image.fromarray(levels).histogram(), (4, 256))[: 3 + has_alpha].sum(axis=0)
    squares = int(counts @ np.arange(256) ** 2)
    psnr = psnr_of(sqrt(squares / int(counts.sum())))

    if has_alpha:  # A difference in alpha alone shows as grey.
        levels = np.maximum(levels, levels[..., 3:])
    table = [min(int(level * gain + 0.5), 255) for level in range(256)]
    amplified = np.asarray(Image.fromarray(levels).point(table * 3 + [255] * 256))
    return Difference(amplified, int(np.flatnonzero(counts)[-1]), psnr)


def _premultiplied(rgba: Bytes) -> Bytes:
    """A colour counts as much as it shows."""
    return np.asarray(Image.fromarray(rgba).convert("RGBa"))
