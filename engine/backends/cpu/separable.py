"""A separable plan on the CPU: two products with banded matrices.

The band is cut into small dense blocks, because BLAS multiplies those, zeros and all, several
times as fast as NumPy can gather the taps.
"""

from math import ceil, prod
from typing import Any, cast

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ...core.arrays import Floats, Pixels, peak_of, working_type
from ...filters.conventions import Arithmetic, Rounding, Rule
from ...filters.onnx import EXTRAPOLATION
from ...filters.options import ANTIRING, EDGE
from ...plan.libraries.emulation import LibraryPlan, LibraryTaps, block_averages, rounded
from ...plan.plan import Plan
from ...plan.taps import Taps
from .reading import Readable, read, read_parts

# Source values held as floats at one time, by one thread.
_CHUNK = 1 << 21
# Output pixels in one block when enlarging. Shrinking reads more for each, and takes fewer.
_RUN_ACROSS, _RUN_DOWN = 16, 16
# OpenBLAS starts threads of its own for larger products. They fight with ours, and round otherwise.
_SMALL_PRODUCT = 1 << 18
_DOWN = Rounding(Rule.DOWN)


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
        self._between, self._dtype = self._precision()
        self._span, self._scratch = columns.span, Scratch(self._dtype)
        self._make_blocks(source.shape[2])

    def fill(self, rows: Taps, out: Pixels) -> None:
        plan, span = self._plan, rows.span
        chunk = len(span) if rows.near is not None else max(1, _CHUNK // self._row_size(rows))
        for top in range(0, len(span), chunk):
            block = self._decoded(span[top : top + chunk], rows)
            if not plan.vertical_first:
                block = rounded(self._across(block), self._between)
            if top == 0:
                result = self._scratch("down", len(rows), *block.shape[1:])
            self._add_down(rows, top, block, result)
        if rows.near is not None:
            self._antiring(result, [block[near - span.start] for near in rows.near_pixels()])
        if plan.vertical_first:
            result = self._across(rounded(result, self._between))
        self._store(result, rows, out)

    def _precision(self) -> tuple[Rounding | None, type[np.floating[Any]]]:
        """How the first pass is rounded, and the floats of the sums."""
        dtype = self._source.dtype
        if self._plan.rounds_between_passes and dtype.kind == "u":
            return Rounding(Rule.NEAR_HALF_UP, limits=(0, peak_of(dtype))), np.float64
        return None, working_type(dtype)

    def _row_size(self, rows: Taps) -> int:
        """How many values each source row takes."""
        return max(len(self._span), len(self._columns)) * self._source.shape[2]

    def _decoded(self, rows: range, taps: Taps) -> Pixels:
        return self._read(rows, self._span)

    def _read(self, rows: range, columns: range) -> Pixels:
        block = self._scratch("decoded", len(rows), len(columns), self._source.shape[2])
        for place, stored in read_parts(self._source, rows, columns, self._plan.stage[EDGE]):
            self._plan.encoding.decode(stored, block[place], self._peak)
        return block

    def _add_down(self, rows: Taps, top: int, block: Pixels, sums: Pixels) -> None:
        """Add the taps in `block`, which starts `top` rows into their span. At 0, start afresh."""
        span = rows.span
        starts = rows.starts - span.start
        if top == 0:
            self._matrix = np.zeros((len(rows), len(span)), self._dtype)
            taps = starts[:, None] + np.arange(rows.width)
            self._matrix[np.arange(len(rows))[:, None], taps] = rows.values
        part = self._scratch("part", *sums.shape) if top else sums
        self._down(self._matrix[:, top : top + len(block)], starts - top, rows.width, block, part)
        if top:
            sums += part

    def _store(self, sums: Pixels, rows: Taps, out: Pixels) -> None:
        self._plan.encoding.encode(sums, out, self._peak)

    def _mixing_weights(self) -> Floats | None:
        """Weights by output, tap and two of R, G and B, if the channels are not kept apart."""
        return None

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
        if (mixing := self._mixing_weights()) is not None:
            blocks[run_of[:, None], taps, :3, place[:, None], :3] = mixing
        self._blocks = blocks.reshape(runs, depth * channels, run * channels)
        # Evenly spaced blocks can read the picture where it lies, with no copy.
        strides = set(np.diff(firsts).tolist())
        self._firsts: Pixels | slice = firsts * channels
        if len(strides) == 1 and (stride := strides.pop() * channels):
            self._firsts = slice(firsts[0] * channels, firsts[-1] * channels + 1, stride)

    def _across(self, block: Pixels) -> Pixels:
        height, width, channels = block.shape
        columns, (runs, depth, run) = self._columns, self._blocks.shape
        if self._has_holes(block):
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

    def _has_holes(self, block: Pixels) -> bool:
        """A block's zeros would spread NaN and infinity beyond the kernel's reach."""
        return self._source.dtype.kind == "f" and not np.isfinite(block).all()

    def _antiring(self, values: Pixels, near: list[Pixels]) -> None:
        pull_toward(values, near, self._plan.stage[ANTIRING])


class LibraryBand(SeparableBand):
    """The same for a `LibraryPlan`, with each step as its library does it."""

    _columns: LibraryTaps

    def __init__(self, source: Readable, plan: LibraryPlan, columns: Taps, peak: float) -> None:
        self._arithmetic = plan.arithmetic
        super().__init__(source, plan, columns, peak)

    def _precision(self) -> tuple[Rounding | None, type[np.floating[Any]]]:
        if not self._arithmetic:
            return super()._precision()
        return self._arithmetic.between, self._arithmetic.in_order or np.float64

    def _row_size(self, rows: Taps) -> int:
        widest = max(len(self._span) * self._columns.block, len(self._columns))
        return widest * self._source.shape[2] * cast(LibraryTaps, rows).block

    def _decoded(self, rows: range, taps: Taps) -> Pixels:
        """With blocks, `rows` count their averages."""
        run = cast(LibraryTaps, taps).block
        rows, columns = _in_pixels(rows, run), _in_pixels(self._span, self._columns.block)
        if run > 1 and not self._plan.encoding.premultiplies:  # Bytes are quicker to sum.
            stored = read(self._source, rows, columns, self._plan.stage[EDGE])
            return block_averages(stored, run, 0).astype(self._dtype)
        return block_averages(self._read(rows, columns), run, 0)

    def _mixing_weights(self) -> Floats | None:
        return None if self._columns.chroma is None else self._columns.between_channels()

    def _across(self, block: Pixels) -> Pixels:
        block = block_averages(block, self._columns.block, 1)
        if gain := self._columns.gain:
            return _by_taps(block, self._columns, self._span.start, _DOWN) * gain
        if self._arithmetic and self._arithmetic.in_order:
            return _by_taps(block, self._columns, self._span.start)
        return super()._across(block)

    def _add_down(self, rows: Taps, top: int, block: Pixels, sums: Pixels) -> None:
        arithmetic = self._arithmetic or Arithmetic()
        rounding = _DOWN if cast(LibraryTaps, rows).gain else arithmetic.products
        if not (arithmetic.in_order or rounding):
            super()._add_down(rows, top, block, sums)
            return
        if top == 0:
            sums[...] = 0
        starts = rows.starts - rows.span.start - top
        for tap, column in enumerate(rows.values.T.astype(self._dtype)):  # one by one
            lines = slice(*np.searchsorted(starts + tap, (0, len(block))))
            products = block[starts[lines] + tap]
            products *= column[lines, None, None]
            sums[lines] += rounded(products, rounding)

    def _store(self, sums: Pixels, rows: Taps, out: Pixels) -> None:
        assert isinstance(rows, LibraryTaps)
        if self._arithmetic:
            if self._arithmetic.products and rows.lift is not None:
                sums += rows.lift[:, None, None]
            if rows.gain:
                sums *= rows.gain
            rounded(sums, self._arithmetic.result)
        super()._store(sums, rows, out)
        if rows.outside is not None and self._columns.outside is not None:
            value = self._plan.stage[EXTRAPOLATION]
            if out.dtype.kind != "f":
                value = min(max(round(value), np.iinfo(out.dtype).min), np.iinfo(out.dtype).max)
            out[rows.outside[:, None] | self._columns.outside] = value


def pull_toward(values: Pixels, near: list[Pixels], amount: float) -> None:
    """Antiringing: move `values` that far toward the range of the pixels `near` them."""
    low, high = near[0].copy(), near[0].copy()
    for pixels in near[1:]:
        np.minimum(low, pixels, out=low)
        np.maximum(high, pixels, out=high)
    limited = np.minimum(np.maximum(values, low, out=low), high, out=high)
    values *= 1 - amount
    values += amount * limited


def _by_taps(block: Pixels, columns: Taps, offset: int, rounding: Rounding | None = None) -> Pixels:
    result = np.zeros((len(block), len(columns), block.shape[2]), block.dtype)
    for tap, weights in enumerate(columns.values.T.astype(block.dtype)):
        products = block.take(columns.starts + (tap - offset), axis=1)
        products[:, weights == 0] = 0
        flat = products.reshape(len(block), -1)
        flat *= weights.repeat(block.shape[2])  # far quicker than broadcasting over 3
        result += rounded(products, rounding)
    return result


def _in_pixels(runs: range, length: int) -> range:
    return range(runs.start * length, runs.stop * length)
