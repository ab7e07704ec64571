"""How steady a view is in motion, and how sharp.

The view is drawn at a few offsets of less than a pixel, and each result is moved back by its
offset. With no aliasing they would then be equal. Shimmer is how much they differ from their
mean; sharpness is how much that mean differs from pixel to pixel, so false detail does not count.
Both are root mean squares, in levels of luma.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Pixels
from ..core.geometry import Point
from .scores import luma, rmse

# A rotated grid: no two share a column or a row.
OFFSETS: tuple[Point, ...] = ((-0.375, 0.125), (-0.125, -0.375), (0.125, 0.375), (0.375, -0.125))
# The radius of the Lanczos kernel that moves a result back. So many pixels are lost on each side.
MARGIN = 6


class Steadiness(NamedTuple):
    shimmer: float
    sharpness: float


def steadiness(moments: Sequence[Sequence[Pixels]]) -> Steadiness:
    """For each moment, the RGBA pixels of one rectangle at each of OFFSETS."""
    squares = []
    for drawn in moments:
        planes = np.array([_moved_back(*each) for each in zip(drawn, OFFSETS, strict=True)])
        mean = planes.mean(axis=0)
        steps = rmse(mean[1:], mean[:-1]) ** 2 + rmse(mean[:, 1:], mean[:, :-1]) ** 2
        squares.append((planes.var(axis=0).mean(), steps / 2))
    return Steadiness(*map(float, np.sqrt(np.mean(squares, axis=0))))


def _moved_back(pixels: Pixels, offset: Point) -> Floats:
    plane = luma(pixels[..., :3] * (pixels[..., 3:] / 255))
    for axis, by in zip((1, 0), offset, strict=True):
        away = np.arange(-MARGIN, MARGIN + 1) + by
        weights = np.sinc(away) * np.sinc(away / MARGIN) * (abs(away) < MARGIN)
        windows = np.lib.stride_tricks.sliding_window_view(plane, len(weights), axis)
        plane = windows @ (weights / weights.sum())
    return plane
