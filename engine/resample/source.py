"""Reading a rectangle of source pixels that may reach beyond the border."""

from typing import Any, Protocol

import numpy as np

from .axis import Indices, inside
from .colour import Pixels


class Source(Protocol):
    """Height × width × channels. An array is one; so is anything that can be sliced like one."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __getitem__(self, part: tuple[slice, slice], /) -> Pixels: ...


def read(source: Source, rows: range, columns: range, edge: str) -> Pixels:
    """A view of the source where it can be, else a copy."""
    height, width = source.shape[:2]
    if rows.start >= 0 and rows.stop <= height and columns.start >= 0 and columns.stop <= width:
        return source[rows.start : rows.stop, columns.start : columns.stop]
    block = np.empty((len(rows), len(columns), source.shape[2]), source.dtype)
    for to_rows, from_rows, row_order in _pieces(rows, height, edge):
        for to_columns, from_columns, column_order in _pieces(columns, width, edge):
            block[to_rows, to_columns] = source[from_rows, from_columns][row_order][:, column_order]
    return block


def _pieces(wanted: range, size: int, edge: str) -> list[tuple[slice, slice, slice | Indices]]:
    """Before, on and after the picture: where each part goes, where it comes from, its order."""
    cuts = [wanted.start, *(min(max(cut, wanted.start), wanted.stop) for cut in (0, size))]
    pieces: list[tuple[slice, slice, slice | Indices]] = []
    for start, stop in zip(cuts, [*cuts[1:], wanted.stop], strict=True):
        if start == stop:
            continue
        to = slice(start - wanted.start, stop - wanted.start)
        if start >= 0 and stop <= size:
            pieces.append((to, slice(start, stop), slice(None)))
        else:
            pixels = inside(np.arange(start, stop), size, edge)
            least = int(pixels.min())
            pieces.append((to, slice(least, int(pixels.max()) + 1), pixels - least))
    return pieces
