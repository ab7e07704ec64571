"""Turning stored pixels upright, as the Exif orientation tag asks."""

import numpy as np

from ..core.arrays import Pixels

# Tag value: (swap the axes, then the step through rows, then the step through columns).
_TURNS = {
    2: (False, 1, -1),
    3: (False, -1, -1),
    4: (False, -1, 1),
    5: (True, 1, 1),
    6: (True, 1, -1),
    7: (True, -1, -1),
    8: (True, -1, 1),
}
_BLOCK = 256


def swaps_axes(orientation: object) -> bool:
    return isinstance(orientation, int) and orientation in _TURNS and _TURNS[orientation][0]


def upright(pixels: Pixels, orientation: object) -> Pixels:
    """A value that the standard does not define leaves the pixels as they are."""
    if not isinstance(orientation, int) or orientation not in _TURNS:
        return pixels
    swap, row_step, column_step = _TURNS[orientation]
    # Whole pixels, in blocks that fit the cache, copy several times faster than single samples.
    pixel = np.dtype((np.void, pixels.shape[2] * pixels.itemsize))
    stored = np.ascontiguousarray(pixels).view(pixel)[..., 0]
    turned = (stored.T if swap else stored)[::row_step, ::column_step]
    result = np.empty(turned.shape, pixel)
    for top in range(0, turned.shape[0], _BLOCK):
        for left in range(0, turned.shape[1], _BLOCK):
            block = np.s_[top : top + _BLOCK, left : left + _BLOCK]
            result[block] = turned[block]
    return result[..., None].view(pixels.dtype)
