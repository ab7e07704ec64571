"""A colour, luma, and the sRGB curve."""

import numpy as np

from .arrays import Pixels

# Red, green, blue and straight alpha, each from 0 to 255.
Colour = tuple[int, int, int, int]
# Of full-range BT.601, as in JPEG, ffmpeg and `shaders/hook_convert.frag`.
LUMA = np.array([0.299, 0.587, 0.114])
_LUMA_32 = LUMA.astype(np.float32)
# The sRGB curve of IEC 61966-2-1 is a straight line up to the knee, and an offset power above it.
# The compiled filters and the exported shaders take their numbers from here too.
SRGB_KNEE, SRGB_LINEAR_KNEE, SRGB_SLOPE = 0.04045, 0.0031308, 12.92
SRGB_OFFSET, SRGB_SCALE, SRGB_POWER = 0.055, 1.055, 2.4
# The same in 8-bit levels, as polynomials with the highest power first: powers differ between
# machines in their last bit. These are Chebyshev fits, the second in the fourth root of the light.
# fmt: off
TO_LIGHT = (-8.5744074e-19, 1.10956e-15, -6.2943704e-13, 2.1110981e-10, -5.0289316e-08,
            1.3095814e-05, 0.0019114371, 0.03512111, 0.2192703)
FROM_LIGHT = (0.0038540629, -0.07346464, 0.6200355, -3.2950687, 21.626364, 9.0622225, -15.234558)
# fmt: on
STORED_KNEE, LINEAR_KNEE = SRGB_KNEE * 255, SRGB_LINEAR_KNEE * 255


def luma_of(values: Pixels) -> Pixels:
    """The luma of H×W×C values, as one channel. Grey is its own luma."""
    return values[..., :1] if values.shape[2] < 3 else (values[..., :3] @ _LUMA_32)[..., None]


def srgb_decoded(v: Pixels) -> Pixels:
    """Linear light from sRGB values, where 1 is white."""
    curved = ((np.maximum(v, 0) + SRGB_OFFSET) / SRGB_SCALE) ** SRGB_POWER
    return np.where(v <= SRGB_KNEE, v / SRGB_SLOPE, curved)


def srgb_encoded(v: Pixels) -> Pixels:
    """sRGB values from linear light."""
    curved = SRGB_SCALE * np.maximum(v, 0) ** (1 / SRGB_POWER) - SRGB_OFFSET
    return np.where(v <= SRGB_LINEAR_KNEE, v * SRGB_SLOPE, curved)
