"""Reading a rectangle of source pixels that may reach beyond the border."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Protocol

import numpy as np

from ...core.arrays import Indices, Pixels
from ...plan.axis import inside


class Readable(Protocol):
    """Height × width × channels. An array is one; so is anything that can be sliced like one."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype[Any]: ...

    def __getitem__(self, part: tuple[slice, slice], /) -> Pixels: ...


class AsFloats:
    """A mask or half floats, read as float32."""

    def __init__(self, source: Readable) -> None:
        self._source, self.shape, self.dtype = source, source.shape, np.dtype(np.float32)

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        return self._source[part].astype(self.dtype)


def as_float32(pixels: Pixels) -> Readable:
    """For a picture's pixels, which are half floats if an upscaler made them for GL."""
    return AsFloats(pixels) if pixels.dtype == np.float16 else pixels


def read(source: Readable, rows: range, columns: range, edge: str) -> Pixels:
    """A view of the source where it can be, else a copy."""
    parts = list(read_parts(source, rows, columns, edge))
    if len(parts) == 1:
        return parts[0][1]
    block = np.empty((len(rows), len(columns), source.shape[2]), source.dtype)
    for place, pixels in parts:
        block[place] = pixels
    return block


def read_parts(
    source: Readable, rows: range, columns: range, edge: str
) -> Iterator[tuple[tuple[slice, slice], Pixels]]:
    """The rectangle in up to nine parts, each with its place in it."""
    across = _pieces(columns, source.shape[1], edge)
    for to_rows, from_rows, row_order in _pieces(rows, source.shape[0], edge):
        for to_columns, from_columns, column_order in across:
            yield (to_rows, to_columns), source[from_rows, from_columns][row_order][:, column_order]


@lru_cache(maxsize=16)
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


def pick(source: Readable, rows: Indices, columns: Indices) -> Pixels:
    """The pixels where these rows and columns cross. Both are in order, and on the picture."""
    top, left = rows[0], columns[0]
    block = source[top : rows[-1] + 1, left : columns[-1] + 1]
    distinct, repeats = np.unique(rows - top, return_inverse=True)
    return np.asarray(block[distinct].take(columns - left, axis=1)[repeats])
