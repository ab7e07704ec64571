"""An atlas is a grid of cells, and no tap may leave its cell.

An output pixel belongs to the cell under its centre. Plain separable kernels move their taps into
that cell, which is as quick as ever. Any other filter takes each cell as a picture of its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Indices
from ..core.errors import UsageError
from ..core.geometry import Point, Size
from ..core.numbers import size_text
from ..filters.filter import Stage
from ..filters.options import ALIGN, ANTIRING, EDGE
from .axis import Axis, inside

# A position that lies on a cell's boundary must not be rounded below it.
_NUDGE = 1e-9


class Cells(NamedTuple):
    """Along one axis, the cell of each output pixel: its first pixel, and how many it has."""

    starts: Indices
    lengths: Indices

    @classmethod
    def under(cls, positions: Floats, cell: float, size: int) -> "Cells":
        """On a mip level a cell need not be whole, and has the pixels whose centres lie in it."""
        cell = max(cell, 1)
        number = np.floor(positions.clip(0, size - 0.5) / cell + _NUDGE)
        starts, stops = (np.ceil(n * cell - 0.5).astype(np.intp) for n in (number, number + 1))
        return cls(starts, np.minimum(stops, size) - starts)

    def confine(self, pixels: Indices, edge: str) -> Indices:
        """The pixels that stand for these, which have a row for each output pixel."""
        starts, lengths = (array.reshape(-1, *[1] * (pixels.ndim - 1)) for array in self)
        return starts + inside(pixels - starts, lengths, edge)


class Piece(NamedTuple):
    """Along one axis, one cell as a picture of its own."""

    source: slice
    result: slice
    axis: Axis


def check_cells(cells: Size, size: Size) -> None:
    if size[0] % cells[0] or size[1] % cells[1]:
        raise UsageError(
            f"a picture of {size_text(size)} is no whole number of {size_text(cells)} cells; "
            "give the size of a cell with its padding, and crop any margin"
        )


def scaled_cells(cells: Point | None, old: Size, new: Size) -> Point | None:
    """Their size once the atlas has been resized."""
    return cells and (cells[0] * new[0] / old[0], cells[1] * new[1] / old[1])


def moves_taps(stage: Stage) -> bool:
    """Whether moving its taps gives what it would make of each cell alone."""
    is_plain = stage.kernel.is_separable and not stage.kernel.library and not stage[ANTIRING]
    return is_plain and stage[EDGE] in ("clamp", "mirror") and stage[ALIGN] == ALIGN.default


def pieces(axis: Axis) -> Iterator[Piece]:
    """The cells that the axis shows."""
    assert axis.cell
    cells = Cells.under(axis.positions("center"), axis.cell, axis.source)
    firsts = np.unique(cells.starts, return_index=True)[1].tolist()
    for first, stop in pairwise([*firsts, axis.count]):
        start, length = int(cells.starts[first]), int(cells.lengths[first])
        own = _of_cell(axis.part(first, stop - first), start, length)
        yield Piece(slice(start, start + length), slice(first, stop), own)


def _of_cell(axis: Axis, start: int, length: int) -> Axis:
    before, shown = (round(n * axis.zoom, 9) for n in (start - axis.start, length))
    if axis.is_resize and not axis.box and before % 1 == shown % 1 == 0:
        first = int(axis.first - before)
        return replace(axis, source=length, length=int(shown), first=first, cell=None)
    return Axis(length, shown, axis.first - before, axis.count, axis.zoom)
