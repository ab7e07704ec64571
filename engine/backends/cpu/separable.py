"""A separable plan on the CPU: two products with banded matrices.

The band is cut into small dense blocks, because BLAS multiplies those, zeros and all, several
times as fast as NumPy can gather the taps.
"""

from math import ceil, prod
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...core.arrays import Pixels, working_type
from ...filters.arithmetic import Arithmetic
from ...filters.onnx import EXTRAPOLATION
from ...filters.options import ANTIRING, EDGE
from ...plan.fixed_point import block_averages, rounded
from ...plan.plan import Plan
from ...plan.taps import Taps
from .reading import Readable, read, read_parts

# Source values held as floats at one time, by one thread.
_CHUNK = 1 << 21
# Output pixels in one block when enlarging. Shrinking reads more for each, and takes fewer.
_RUN_ACROSS, _RUN_DOWN = 16, 16
# OpenBLAS starts threads of its own for larger products. They fight with ours, and round otherwise.
_SMALL_PRODUCT = 1 << 18


class Scratch:
    """Arrays that are used again by name, since fresh memory costs more than the sums in it."""

    def __init__(self, dtype: type[np.floating[Any]]) -> None:
        self._dtype, self._arrays = dtype, dict[str, Pixels]()

    def __call__(self, name: str, *shape: int) -> Pixels:
        size = prod(shape)
        if name not in self._arrays or self._arrays[name].size < size:
            self._arrays[name] = np.empty(size + size // 8, self._dtype)
        return self._arrays[name][:size].reshape(shape)


class SeparableBand:
    """Filters one band of output columns, a strip of rows at a time."""

    def __init__(self, source: Readable, plan: Plan, columns: Taps, peak: float) -> None:
        self._source, self._plan, self._columns, self._peak = source, plan, columns, peak
        self._between, self._arithmetic = plan.rounding_between(source.dtype), plan.arithmetic
        exact = (self._arithmetic or Arithmetic()).in_order or np.float64
        self._dtype = exact if self._between or self._arithmetic else working_type(source.dtype)
        self._in_order = bool(self._arithmetic and self._arithmetic.in_order)
        self._span = columns.span
        self._scratch = Scratch(self._dtype)
        self._make_blocks(source.shape[2])

    def fill(self, rows: Taps, out: Pixels) -> None:
        plan, span = self._plan, rows.span
        starts = rows.starts - span.start
        matrix = np.zeros((len(rows), len(span)), self._dtype)
        matrix[np.arange(len(rows))[:, None], starts[:, None] + np.arange(rows.width)] = rows.values

        widest = max(len(self._span) * self._columns.block, len(self._columns)) * out.shape[2]
        chunk = len(span) if rows.near is not None else max(1, _CHUNK // (widest * rows.block))
        for top in range(0, len(span), chunk):
            block = self._decoded(span[top : top + chunk], rows.block)
            if not plan.vertical_first:
                block = rounded(self._across(block), self._between)
            part = self._scratch("part" if top else "down", len(rows), *block.shape[1:])
            if top == 0:
                result = part
            if self._in_order or (self._arithmetic and self._arithmetic.products):
                self._down_by_taps(rows.values, starts - top, block, result, is_first=top == 0)
                continue
            self._down(matrix[:, top : top + chunk], starts - top, rows.width, block, part)
            if top:
                result += part
        if rows.near is not None:
            self._antiring(result, [block[near - span.start] for near in rows.near_pixels()])
        if plan.vertical_first:
            result = self._across(rounded(result, self._between))
        if self._arithmetic:
            if self._arithmetic.products and rows.lift is not None:
                result += rows.lift[:, None, None]
            rounded(result, self._arithmetic.result)
        plan.encoding.encode(result, out, self._peak)
        if rows.outside is not None and self._columns.outside is not None:
            out[rows.outside[:, None] | self._columns.outside] = self._extrapolation(out.dtype)

    def _decoded(self, rows: range, run: int) -> Pixels:
        """With `run` above 1, `rows` count the averages of runs of so many."""
        rows, columns = _in_pixels(rows, run), _in_pixels(self._span, self._columns.block)
        encoding, edge = self._plan.encoding, self._plan.stage[EDGE]
        if run > 1 and not encoding.premultiplies:  # Bytes are summed far sooner than floats.
            stored = read(self._source, rows, columns, edge)
            return block_averages(stored, run, 0).astype(self._dtype)
        block = self._scratch("decoded", len(rows), len(columns), self._source.shape[2])
        for place, stored in read_parts(self._source, rows, columns, edge):
            encoding.decode(stored, block[place], self._peak)
        return block_averages(block, run, 0)

    def _make_blocks(self, channels: int) -> None:
        """One matrix for each run of output pixels, from interleaved channels to the same."""
        columns, count = self._columns, len(self._columns)
        run = min(count, max(2, round(_RUN_ACROSS / max(1, self._plan.x.step))))
        runs = -(-count // run)
        starts = columns.starts - self._span.start
        run_of, place = np.divmod(np.arange(count), run)
        depth = int((starts - starts[::run][run_of]).max()) + columns.width
        firsts = np.minimum(starts[::run], len(self._span) - depth)
        taps = (starts - firsts[run_of])[:, None] + np.arange(columns.width)

        blocks = np.zeros((runs, depth, channels, run, channels), self._dtype)
        for channel in range(channels):
            blocks[run_of[:, None], taps, channel, place[:, None], channel] = columns.values
        if columns.chroma is not None:
            blocks[run_of[:, None], taps, :3, place[:, None], :3] = columns.between_channels()
        self._blocks = blocks.reshape(runs, depth * channels, run * channels)
        # Evenly spaced blocks can read the picture where it lies, with no copy.
        strides = set(np.diff(firsts).tolist())
        self._firsts: Pixels | slice = firsts * channels
        if len(strides) == 1 and (stride := strides.pop() * channels):
            self._firsts = slice(firsts[0] * channels, firsts[-1] * channels + 1, stride)

    def _across(self, block: Pixels) -> Pixels:
        block = block_averages(block, self._columns.block, 1)
        height, width, channels = block.shape
        columns, (runs, depth, run) = self._columns, self._blocks.shape
        if self._in_order or self._has_holes(block):
            result = _by_taps(block, columns, self._span.start)
        else:
            flat = block.reshape(height, -1)
            row_bytes, size = flat.strides[0], flat.itemsize
            shape = (width * channels - depth + 1, height, depth)
            windows = as_strided(flat, shape, (size, row_bytes, size))[self._firsts]
            padded = self._scratch("across", height, runs, run)
            tallest = max(2, _SMALL_PRODUCT // (depth * run))
            for top in range(0, height, tallest):
                rows = slice(top, top + tallest)
                np.matmul(windows[:, rows], self._blocks, out=padded[rows].transpose(1, 0, 2))
            result = padded.reshape(height, -1, channels)[:, : len(columns)]
        if columns.near is not None:
            offset = self._span.start
            self._antiring(result, [block.take(at - offset, 1) for at in columns.near_pixels()])
        return result

    def _down(self, matrix: Pixels, starts: Pixels, taps: int, block: Pixels, out: Pixels) -> None:
        flat, result = block.reshape(len(block), -1), out.reshape(len(out), -1)
        if self._has_holes(block):
            for row, weights in zip(result, matrix, strict=True):
                row[:] = weights[weights != 0] @ flat[weights != 0]
            return
        run = max(4, round(_RUN_DOWN / max(1, self._plan.y.step)))
        depth = min(len(flat), taps + ceil(run * self._plan.y.step))
        # All the pieces of a row go in one call, and what is left over in another.
        pieces = -(-flat.shape[1] * run * depth // _SMALL_PRODUCT)
        even = flat.shape[1] // pieces * pieces
        flats, results = (
            array[:, :even].reshape(len(array), pieces, even // pieces).transpose(1, 0, 2)
            for array in (flat, result)
        )
        firsts = starts.tolist()
        for top in range(0, len(firsts), run):
            rows = slice(top, top + run)
            used = slice(max(0, firsts[top]), max(0, firsts[rows][-1] + taps))
            np.matmul(matrix[rows, used], flats[:, used], out=results[:, rows])
            if even < flat.shape[1]:
                np.matmul(matrix[rows, used], flat[used, even:], out=result[rows, even:])

    def _down_by_taps(
        self, weights: Pixels, starts: Pixels, block: Pixels, sums: Pixels, *, is_first: bool
    ) -> None:
        """Adds to `sums` the taps that lie in this block, one by one as a library does."""
        assert self._arithmetic
        if is_first:
            sums[...] = 0
        for tap, column in enumerate(weights.T.astype(self._dtype)):
            rows = slice(*np.searchsorted(starts + tap, (0, len(block))))
            products = block[starts[rows] + tap]
            products *= column[rows, None, None]
            sums[rows] += rounded(products, self._arithmetic.products)

    def _extrapolation(self, dtype: np.dtype[Any]) -> float:
        value = self._plan.stage[EXTRAPOLATION]
        if dtype.kind == "f":
            return value
        return min(max(round(value), np.iinfo(dtype).min), np.iinfo(dtype).max)

    def _has_holes(self, block: Pixels) -> bool:
        """A block's zeros would spread NaN and infinity beyond the kernel's reach."""
        return self._source.dtype.kind == "f" and not np.isfinite(block).all()

    def _antiring(self, values: Pixels, near: list[Pixels]) -> None:
        pull_toward(values, near, self._plan.stage[ANTIRING])


def pull_toward(values: Pixels, near: list[Pixels], amount: float) -> None:
    """Antiringing: move `values` that far toward the range of the pixels `near` them."""
    low, high = near[0].copy(), near[0].copy()
    for pixels in near[1:]:
        np.minimum(low, pixels, out=low)
        np.maximum(high, pixels, out=high)
    limited = np.minimum(np.maximum(values, low, out=low), high, out=high)
    values *= 1 - amount
    values += amount * limited


def _by_taps(block: Pixels, columns: Taps, offset: int) -> Pixels:
    result = np.zeros((len(block), len(columns), block.shape[2]), block.dtype)
    for tap, weights in enumerate(columns.values.T.astype(block.dtype)):
        products = block.take(columns.starts + (tap - offset), axis=1)
        products[:, weights == 0] = 0
        flat = products.reshape(len(block), -1)
        flat *= weights.repeat(block.shape[2])  # far quicker than broadcasting over 3
        result += products
    return result


def _in_pixels(runs: range, length: int) -> range:
    return range(runs.start * length, runs.stop * length)
