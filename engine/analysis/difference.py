"""How two 8-bit RGBA images of one size differ, as a heat map and in figures."""

from functools import reduce
from math import sqrt

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..core.frozen import frozen
from .scores import psnr_of

Bytes = NDArray[np.uint8]

# From black through violet and orange to pale yellow. Each is lighter than the one before, so the
# order survives a grey print.
_STOPS = (0, 0, 0), (62, 22, 120), (170, 44, 112), (240, 112, 48), (252, 196, 64), (255, 252, 214)
# The share of the errors that a chosen gain keeps on the scale. A few large ones must not dim it.
_ON_THE_SCALE = 0.995


@frozen
class Difference:
    # Each pixel's greatest error in any channel, in false colour, as opaque RGBA.
    pixels: Bytes
    # The colour scale ends at 256 / gain levels.
    gain: float
    greatest: int
    psnr: float


def difference(one: Bytes, other: Bytes, gain: float | None, *, has_alpha: bool) -> Difference:
    """With no gain given, it chooses one."""
    if has_alpha:
        one, other = _premultiplied(one), _premultiplied(other)
    levels = np.maximum(one, other)
    levels -= np.minimum(one, other)
    # Pillow counts and looks up bytes several times as fast as NumPy.
    counts = np.reshape(Image.fromarray(levels).histogram(), (4, 256))[: 3 + has_alpha].sum(axis=0)
    squares = int(counts @ np.arange(256) ** 2)
    psnr = psnr_of(sqrt(squares / int(counts.sum())))

    image = Image.fromarray(reduce(np.maximum, (levels[..., i] for i in range(3 + has_alpha))))
    gain = gain or _gain_for(np.cumsum(image.histogram()[1:]))
    image.putpalette(heat_colours(np.arange(256) * gain / 256).tobytes())
    greatest = int(np.flatnonzero(counts)[-1])
    return Difference(np.asarray(image.convert("RGBA")), gain, greatest, psnr)


def heat_colours(fractions: NDArray[np.float64]) -> Bytes:
    """RGB for values from 0 to 1."""
    places = np.linspace(0, 1, len(_STOPS))
    channels = [np.interp(fractions, places, channel) for channel in zip(*_STOPS, strict=True)]
    return np.asarray(np.rint(np.stack(channels, axis=-1)), np.uint8)


def _gain_for(counts: NDArray[np.int_]) -> float:
    """The highest power of two that suits them. `counts[n]` errors are from 1 to n + 1 levels."""
    return float(256 >> int(np.searchsorted(counts, _ON_THE_SCALE * counts[-1])).bit_length())


def _premultiplied(rgba: Bytes) -> Bytes:
    """A colour counts as much as it shows."""
    return np.asarray(Image.fromarray(rgba).convert("RGBa"))
