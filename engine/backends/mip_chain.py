"""The mip levels of a game's texture."""

from itertools import pairwise
from math import ceil

import numpy as np

from ..core.arrays import Pixels
from ..core.geometry import Size
from ..filters.filter import Filter
from ..pictures.convert import has_alpha, to_8bit
from ..plan.cells import check_cells
from ..plan.mipmaps import level_sizes
from .renderer import as_rgba
from .resizing import Resizing


def mip_chain(pixels: Pixels, filter: Filter, cells: Size | None = None) -> list[Pixels]:
    """RGBA bytes, down to 1×1. Each level is made from the picture, so no error adds up."""
    source = pixels.shape[1], pixels.shape[0]
    if cells:
        check_cells(cells, source)
    levels = [pixels]
    for size in level_sizes(source)[1:]:
        resizing = Resizing(filter, size, cells=cells and _kept_apart(cells, source, size))
        levels.append(resizing.apply(pixels, has_alpha(pixels)))
    levels = [as_rgba(to_8bit(level)) for level in levels]
    for coarser, level in pairwise(reversed(levels[1:])):
        _fill_clear_texels(level, coarser)
    return levels


def alpha_cut(threshold: float) -> int:
    """The least byte that passes an alpha test at this threshold, from 0 to 1."""
    return ceil(round(threshold * 255, 9))


def keep_coverage(levels: list[Pixels], cut: int) -> None:
    """Changes alpha, so that the same share of each level passes the alpha test as of the first."""
    share = float(np.mean(levels[0][..., 3] >= cut))
    for level in levels[1:]:
        alpha = level[..., 3].ravel()
        level[..., 3] = _with_passing(alpha, round(share * alpha.size), cut).reshape(
            level.shape[:2]
        )


def _with_passing(alpha: Pixels, count: int, cut: int) -> Pixels:
    """The `count` most opaque texels come to pass. Alpha is stretched to either side of them."""
    if np.count_nonzero(alpha >= cut) == count:
        return alpha
    # A hard mask shrinks to few values, so chance must settle the ties.
    chance = np.random.default_rng(0).random(alpha.size)
    last = np.argpartition(-(alpha + chance), max(count - 1, 0))[: max(count, 1)]
    passes = np.zeros(alpha.size, bool)
    passes[last[:count]] = True
    pivot = np.clip(alpha[last].min(), 1, 254)
    stretched = np.rint(np.interp(alpha, (0, pivot, 255), (0, cut, 255)))
    return np.where(passes, np.maximum(stretched, cut), np.minimum(stretched, cut - 1))


def _kept_apart(cells: Size, source: Size, size: Size) -> Size:
    """Along an axis on which cells must share their texels, the picture is one cell."""
    x, y = (
        cell if cell * new >= old else old
        for cell, old, new in zip(cells, source, size, strict=True)
    )
    return x, y


def _fill_clear_texels(level: Pixels, coarser: Pixels) -> None:
    """Weighing by alpha leaves them black, which a game's sampler would show as a dark fringe."""
    rows, columns = np.nonzero(~level.any(axis=2))
    (height, width, _), (coarse_height, coarse_width, _) = level.shape, coarser.shape
    above = coarser[rows * coarse_height // height, columns * coarse_width // width]
    level[rows, columns, :3] = above[:, :3]
