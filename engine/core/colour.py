"""A colour, and the sRGB curve."""

import numpy as np

from .arrays import Pixels

# Red, green, blue and straight alpha, each from 0 to 255.
Colour = tuple[int, int, int, int]


def srgb_decoded(v: Pixels) -> Pixels:
    return np.where(v <= 0.04045, v / 12.92, ((np.maximum(v, 0) + 0.055) / 1.055) ** 2.4)


def srgb_encoded(v: Pixels) -> Pixels:
    return np.where(v <= 0.0031308, v * 12.92, 1.055 * np.maximum(v, 0) ** (1 / 2.4) - 0.055)
