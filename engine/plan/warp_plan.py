"""The plan of a stage in a turned, tilted or tiled view, for the CPU, GL and the inspector."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Indices
from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size
from ..filters.filter import Filter, Stage
from ..filters.kernels import Area, Convolution, Mipmapped
from ..filters.options import ALIGN, ANTIRING, EDGE
from ..filters.registry import builtin
from .axis import Axis
from .cells import Cells, scaled_cells
from .encoding import Encoding
from .footprints import LONGEST, LONGEST_EXACT, Footprint, footprint_of, level_of, reach_of
from .mipmaps import level_sizes, mip_samples, most_samples
from .nearest import view_offset
from .plan import Plan, encoding_of
from .resize import as_made, filter_plan, resize_plan
from .warp import Jacobian, Warp

# A step below this enlarges, and gets antiringing. Rounding errors leave a turned 1:1 above it.
ENLARGING = 1 - 1e-4
# So that float32 on the GPU and float64 here put a position on a boundary in the same cell.
CELL_NUDGE = 1 / 512


class MipRows(NamedTuple):
    """Rows of the pane that read one mip level."""

    level: int
    rows: range
    # Whether its pixels may also blend in the next level, or belong to another band.
    is_mixed: bool


class Probe(NamedTuple):
    """One use of the kernel on one level, for some of the output pixels."""

    level: int
    which: Indices
    # How much of each of these pixels it makes.
    share: Floats
    # In the level's own pixels.
    u: Floats
    v: Floats
    jacobian: Jacobian
    footprint: Footprint
    # In an atlas: the cells that the taps must keep to, across and down.
    cells: tuple[Cells, Cells] | None = None

    def confined(self, rows: Indices, columns: Indices, edge: str) -> tuple[Indices, Indices]:
        """The pixels that stand for these taps."""
        if not self.cells:
            return rows, columns
        return self.cells[1].confine(rows, edge), self.cells[0].confine(columns, edge)


@frozen
class WarpPlan:
    stage: Stage
    # Its picture is the one that this stage reads.
    warp: Warp
    # The pixels of the pane that it makes.
    rect: Rect
    has_alpha: bool = False
    # The plan of the whole, flat picture that it reads; None if it reads the source itself.
    before: Plan | None = None
    # An upscaler's: it reads that picture at u + offset.
    offset: Point = (0, 0)
    # If the picture that it reads is an atlas: the size of its cells.
    cells: Point | None = None

    @classmethod
    def of(cls, filter: Filter, warp: Warp, has_alpha: bool) -> "WarpPlan":
        flat = filter_plan(filter.in_cells(None), *_axes(warp), has_alpha)
        before = as_made(flat.upscaling) if flat.upscaling else flat.before
        read = warp.over((flat.x.source, flat.y.source)) if before else warp
        offset = flat.upscaling.run.offset if flat.upscaling else (0, 0)
        if filter.cells and before:
            earlier = Filter((*filter.stages[:-1], builtin("nearest").last), filter.cells)
            before = resize_plan(earlier, warp.picture, size=read.picture, has_alpha=has_alpha)
        cells = scaled_cells(filter.cells, warp.picture, read.picture)
        return cls(filter.last, read, warp.covered, has_alpha, before, offset, cells)

    @property
    def size(self) -> Size:
        return self.rect.size

    @property
    def edge(self) -> str:
        return "wrap" if self.warp.turn.tile else self.stage[EDGE]

    @property
    def antiring(self) -> float:
        return self.stage[ANTIRING]

    @property
    def weighs(self) -> bool:
        """Whether it has weights of its own. If not, it is a texture unit's work."""
        return isinstance(self.stage.kernel, Area | Convolution)

    @cached_property
    def encoding(self) -> Encoding:
        """Sigmoid light is for enlarging. The middle of the view decides for all of it."""
        (across, down), foreshortening = self.warp.zoom, self.warp.slope[0]
        enlarges = max(across, down) > 1 and min(across, down) * foreshortening >= 1
        return encoding_of(self.stage, self.has_alpha, enlarges=enlarges)

    @cached_property
    def alignment(self) -> tuple[Point, Point]:
        """What `align` does to a position, on each axis: a factor, and then a sum."""
        align, lines = self.stage[ALIGN], []
        for axis, offset in zip(_axes(self.warp), self.offset, strict=True):
            first, stride = axis.line(align)
            nudge = view_offset(align) if self.stage.kernel.copies_pixels else 0
            lines.append((stride * axis.zoom, first - stride / 2 + nudge + offset))
        return lines[0], lines[1]

    @cached_property
    def bands(self) -> list[MipRows]:
        """The rows of the pane, by the levels that they read. Far ones are in several bands."""
        top, bottom = int(self.rect.y), int(self.rect.bottom)
        if not (self.stage.widens and self.reads_pyramid):
            return [MipRows(0, range(top, bottom), is_mixed=False)]
        warp, last = self.warp, len(level_sizes(self.warp.picture)) - 1
        rows = np.arange(top + 0.5, bottom, dtype=np.float64)
        x, y = warp.from_middle(np.array([[0.0], [warp.pane[0]]]), rows)
        # A footprint is longest at an end of its row, and no shorter than its zoomed depth.
        longest = warp.jacobian(x, y).singular_values[0].max(axis=0) * 1.001
        depth = warp.depth(y)
        shortest = warp.slope[0] / np.minimum(depth, depth**2) / max(warp.zoom) * 0.999

        def end_of(lengths: Floats, limit: float) -> int:
            """The first row within the limit. Footprints shorten from the top down."""
            return top + int(np.count_nonzero(lengths > limit))

        near = end_of(longest, LONGEST_EXACT)
        bands = [MipRows(0, range(near, bottom), is_mixed=False)]
        for level in range(last + 1):
            start = end_of(shortest, LONGEST * 2**level) if level < last else top
            stop = end_of(longest, LONGEST * 2 ** (level - 1)) if level else near
            bands.append(MipRows(level, range(start, stop), is_mixed=True))
        return [band for band in bands if band.rows]

    @cached_property
    def reads_pyramid(self) -> bool:
        if isinstance(self.stage.kernel, Mipmapped):
            return True
        if not self.stage.widens or self.rect.is_empty:
            return False
        ends, top = np.array([self.rect.x, self.rect.right]), np.array(self.rect.y + 0.5)
        return bool(level_of(self.warp.jacobian(*self.warp.from_middle(ends, top))).max() > 0)

    @cached_property
    def row_costs(self) -> Floats:
        """About how many values a pixel reads, in each row."""
        rect, stage = self.rect, self.stage
        if not self.weighs:
            return np.full(int(rect.h), float(most_samples(stage)))
        rows = np.arange(rect.y, rect.bottom) + 0.5
        jacobian = self.warp.jacobian(*self.warp.from_middle(np.array(rect.x + rect.w / 5), rows))
        level = level_of(jacobian)
        footprint = footprint_of(stage, Jacobian(*(d / 2 ** np.floor(level) for d in jacobian)))
        across, down = (2 * reach_of(stage, stretch) for stretch in footprint[:2])
        return np.asarray(across * down * np.where(level % 1, 1.3, 1))

    @property
    def cost(self) -> float:
        return float(self.row_costs.sum() * self.rect.w)

    def part(self, rect: Rect) -> "WarpPlan":
        """The plan of these pixels of the pane."""
        return replace(self, rect=rect.overlap(self.rect))

    def aligned(self, u: Floats, v: Floats) -> tuple[Floats, Floats]:
        across, down = self.alignment
        return u * across[0] + across[1], v * down[0] + down[1]

    def probes(self, u: Floats, v: Floats, jacobian: Jacobian) -> Iterator[Probe]:
        """For output pixels that look at these positions. Each pixel's shares sum to 1."""
        sizes, (u, v), none = level_sizes(self.warp.picture), self.aligned(u, v), np.zeros(len(u))
        if isinstance(self.stage.kernel, Mipmapped):
            samples = list(mip_samples(self.stage, jacobian))
        else:
            samples = [(level_of(jacobian) if self.reads_pyramid else none, none + 1, none, none)]
        for levels, shares, across, down in samples:
            levels = np.minimum(levels, len(sizes) - 1)
            for level in range(int(levels.min()), int(np.ceil(levels.max())) + 1):
                share = shares * np.maximum(1 - abs(levels - level), 0)
                if len(which := np.flatnonzero(share)):
                    x, y = (sizes[level][axis] / sizes[0][axis] for axis in (0, 1))
                    own = jacobian.picked(which).scaled(x, y)
                    at = (u + across)[which] * x, (v + down)[which] * y
                    cells = self._cells_under((u[which] * x, v[which] * y), sizes[level])
                    footprint = footprint_of(self.stage, own)
                    yield Probe(level, which, share[which], *at, own, footprint, cells)

    def _cells_under(self, at: tuple[Floats, Floats], level: Size) -> tuple[Cells, Cells] | None:
        """None also on a level where cells share their pixels."""
        cells = scaled_cells(self.cells, self.warp.picture, level)
        if not cells or min(cells) < 1:
            return None
        found = []
        for positions, cell, side in zip(at, cells, level, strict=True):
            nudged = positions + CELL_NUDGE
            tiles = (nudged // side).astype(np.intp) * side * self.warp.turn.tile
            starts, lengths = Cells.under(nudged - tiles, cell, side)
            found.append(Cells(starts + tiles, lengths))
        return found[0], found[1]


def _axes(warp: Warp) -> tuple[Axis, Axis]:
    """Of the flat picture at the warp's zoom."""
    x, y = (
        Axis(side, side * zoom, 0, 1, zoom)
        for side, zoom in zip(warp.picture, warp.zoom, strict=True)
    )
    return x, y
