"""A kernel under a warp: how it is widened at each pixel, and the weights that this gives.

`shaders/warp_kernel.frag` does the same in GLSL.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import floor
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Indices, Pixels
from ..filters.curve import LEAST_SUM
from ..filters.filter import Stage
from ..filters.kernels import Area, Radial
from ..filters.options import BLUR
from .warp import Jacobian

# A footprint up to this long is read from the picture itself. Longer ones come from its pyramid.
LONGEST_EXACT = 8.0
# Over this much of an octave, a level fades into the next, so that no seam shows.
FADE = 0.5
LONGEST = LONGEST_EXACT * 2**FADE
# A box keeps its +edge and not its −edge. This settles the tie alike in float32 and in float64.
TIE = 1e-5
_TABLE_SIZE = 16384


class Footprint(NamedTuple):
    """The kernel's stretch: a tap at dx, dy weighs as at (dx − shear·dy) / across, dy / down."""

    across: Floats
    down: Floats
    shear: Floats


class TapRow(NamedTuple):
    """For each of N output pixels: a source row, some columns of it, and their weights."""

    row: Indices
    columns: Indices
    # A tap weighs its own weight times its row's.
    weights: Pixels
    row_weight: Pixels


def level_of(jacobian: Jacobian) -> Floats:
    """The mip level that a widened kernel reads. A fraction mixes two levels."""
    octaves = np.log2(np.maximum(jacobian.singular_values[0] / LONGEST_EXACT, 1))
    return np.asarray(np.floor(octaves) + np.minimum(octaves % 1 / FADE, 1))


def footprint_of(stage: Stage, jacobian: Jacobian) -> Footprint:
    across, down = (np.minimum(length, LONGEST) for length in jacobian.row_lengths)
    blur, level = stage[BLUR], np.zeros_like(across)
    if isinstance(stage.kernel, Area):
        return Footprint(across, down, level)
    if not stage.widens:
        return Footprint(level + blur, level + blur, level)
    if not isinstance(stage.kernel, Radial):
        return Footprint(blur * np.maximum(across, 1), blur * np.maximum(down, 1), level)
    # J·Jᵀ has the ellipse's axes. With its eigenvalues clamped it is gain·J·Jᵀ + rest.
    greater, lesser = (value**2 for value in jacobian.singular_values)
    major, minor = (np.clip(value, 1, LONGEST**2) for value in (greater, lesser))
    gain = np.minimum((major - minor) / np.maximum(greater - lesser, 1e-9), 1)
    vv = gain * (jacobian.vx**2 + jacobian.vy**2 - lesser) + minor
    uv = gain * (jacobian.ux * jacobian.vx + jacobian.uy * jacobian.vy)
    return Footprint(blur * np.sqrt(major * minor / vv), blur * np.sqrt(vv), uv / vv)


def reach_of(stage: Stage, stretch: Floats) -> Floats:
    """How far from the position the centres of the pixels that count lie, along one axis."""
    if isinstance(stage.kernel, Area):
        return stretch / 2 + 0.5
    return (stage.radius + 2 * TIE) * stretch


def farthest_reach(stage: Stage) -> float:
    """The most source pixels that a tap can lie from its position, on any mip level."""
    if stage.kernel.needs_gl:
        return 1
    return float(reach_of(stage, np.array(stage[BLUR] * (LONGEST if stage.widens else 1)))) + 1


def tap_rows(
    stage: Stage, u: Floats, v: Floats, footprint: Footprint, kept: tuple[int, int] | None
) -> Iterator[TapRow]:
    """From the top down. Pixels beyond a picture of the size `kept` get no weight."""
    width, height = kept or (None, None)
    if not isinstance(stage.kernel, Radial):
        columns, across = axis_weights(stage, u, footprint.across, width)
        rows, down = axis_weights(stage, v, footprint.down, height)
        for tap in range(rows.shape[1]):
            yield TapRow(rows[:, tap], columns, across, down[:, tap])
        return
    table, per_unit = weight_table(stage)
    reach = reach_of(stage, footprint.across)
    for row in _in_reach(v, reach_of(stage, footprint.down))[0].T:
        below = row + 0.5 - v
        columns, beside = _in_reach(u + footprint.shear * below, reach)
        beside /= footprint.across.astype(np.float32)[:, None]
        squares = beside**2 + np.square(below / footprint.down, dtype=np.float32)[:, None]
        weights = table.take((squares * per_unit).astype(np.intp), mode="clip")
        yield TapRow(
            row, columns, _kept(weights, columns, width), _kept(np.ones(len(v)), row, height)
        )


def axis_weights(
    stage: Stage, at: Floats, stretch: Floats, kept: int | None
) -> tuple[Indices, Pixels]:
    """Of a separable kernel: for each position its pixels, and their weights, which sum to 1."""
    pixels, away = _in_reach(at, reach_of(stage, stretch))
    stretch = stretch[:, None]
    if isinstance(stage.kernel, Area):
        away = pixels + (0.5 - at[:, None])  # Far magnified, a box is too short for float32.
        overlap = np.minimum(away + 0.5, stretch / 2) - np.maximum(away - 0.5, -stretch / 2)
        weights = (np.maximum(overlap, 0) / stretch).astype(np.float32)
    else:
        table, per_unit = weight_table(stage)
        cells = (away / stretch - TIE) * per_unit + len(table) // 2
        weights = table.take(cells.astype(np.intp), mode="clip")
    weights = _kept(weights, pixels, kept)
    sums = weights.sum(axis=1, keepdims=True)
    weights /= np.maximum(sums, LEAST_SUM)
    if (weak := sums[:, 0] < LEAST_SUM).any():
        pixels[weak] = np.floor(at[weak, None]).astype(np.intp) + np.arange(pixels.shape[1])
        weights[weak] = np.arange(pixels.shape[1]) == 0
    return pixels, weights


@lru_cache(maxsize=16)
def weight_table(stage: Stage, longest: int = _TABLE_SIZE) -> tuple[Pixels, float]:
    """The kernel at the middles of equal cells, and how many cells make a unit. Its ends are 0.

    A separable kernel's goes by signed distance, from its middle. Cells end on every half, where
    boxes have their steps. A radial kernel's goes by squared distance, from its start.
    """
    size = min(longest, _TABLE_SIZE)
    middles = np.arange(size) + 0.5
    if isinstance(stage.kernel, Radial):
        per_unit = (size - 1) / stage.radius**2
        return stage.weigh(np.sqrt(middles / per_unit)).astype(np.float32), per_unit
    per_unit = 2.0 * floor((size / 4 - 1) / stage.radius)
    return stage.weigh((middles - size // 2) / per_unit).astype(np.float32), per_unit


def _in_reach(at: Floats, reach: Floats) -> tuple[Indices, Pixels]:
    """The same number of pixels for each position, and how far their centres lie from it."""
    starts = np.floor(at + 0.5 - reach)
    taps = np.arange(max(1, int((np.floor(at - 0.5 + reach) - starts).max()) + 1))
    away = (starts + 0.5 - at).astype(np.float32)[:, None] + taps.astype(np.float32)
    return starts.astype(np.intp)[:, None] + taps, away


def _kept(weights: Pixels, pixels: Indices, size: int | None) -> Pixels:
    return weights if size is None else weights * ((pixels >= 0) & (pixels < size))
