"""Summed-area tables, from which the average of any box is four fetches.

A table of a whole picture would outgrow float32. So each block has its own, with a margin for
the longest footprint. `shaders/warp_summed.glsl` reads them.
"""

from math import ceil

import numpy as np

from ...core.arrays import Pixels
from ...plan.footprints import LONGEST
from ..cpu.reading import read

BLOCK, MARGIN = 32, ceil(LONGEST / 2 + 0.5)
_SIDE = BLOCK + 2 * MARGIN + 1


def summed_blocks(pixels: Pixels) -> Pixels:
    """Of a tiled picture of bytes, less a half, so that the sums stay small."""
    rows, columns = (
        range(-MARGIN, ceil(side / BLOCK) * BLOCK + MARGIN) for side in pixels.shape[:2]
    )
    padded = read(pixels, rows, columns, "wrap").astype(np.float32) - 127.5
    windows = np.lib.stride_tricks.sliding_window_view(padded, (_SIDE - 1, _SIDE - 1), (0, 1))
    blocks = windows[::BLOCK, ::BLOCK].transpose(0, 3, 1, 4, 2)
    down, _, across, _, channels = blocks.shape
    tables = np.zeros((down, _SIDE, across, _SIDE, channels), np.float32)
    tables[:, 1:, :, 1:] = blocks.cumsum(axis=1).cumsum(axis=3) / 255
    return tables.reshape(down * _SIDE, across * _SIDE, channels)
