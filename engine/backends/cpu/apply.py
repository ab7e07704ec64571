"""Run a plan on the CPU, in tiles, so that its memory does not grow with the picture."""

from collections import deque
from concurrent.futures import CancelledError
from itertools import product
from math import ceil
from threading import Event
from typing import Any

import numpy as np

from ...core.arrays import Pixels, peak_of, working_type
from ...core.geometry import includes
from ...plan.libraries.emulation import emulated
from ...plan.mipmaps import flat_terms
from ...plan.plan import Plan
from .bands import band_for
from .in_order import in_order
from .reading import Readable
from .threads import run_parts, thread_count

# The widest side of a band, in source or in output pixels.
_BAND = 2048
# Values in a tile, and its most rows. With smaller ones, threads would queue for the GIL.
_TILE, _TALLEST = 1 << 20, 256
# From what cost on a band is cut into how many shares for threads.
_SHARES = (64e6, 12), (8e6, 4), (2e6, 2), (0, 1)


def apply_plan(
    source: Readable,
    plan: Plan,
    cancel: Event | None = None,
    *,
    deep: bool = False,
    is_final: bool = False,
) -> Pixels:
    """The filtered pixels. Raises CancelledError once `cancel` is set.

    They have the source's type. With `deep`, bytes become sixteen bits, for a stage to read.
    `is_final` asks for the very pixels of `zoomlab resize`, which the compiled filters may make.
    """
    assert not plan.first.upscaling, "`on_cpu.filtered` takes these"
    dtype = np.uint16 if deep and source.dtype == np.uint8 else source.dtype
    out = np.empty((plan.y.count, plan.x.count, source.shape[2]), dtype)
    may_go_in_order = out.size and is_final and dtype == source.dtype
    job = in_order(plan, source.dtype, source.shape[2]) if may_go_in_order else None
    if job:
        job.fill([(source, out)], cancel)
        return out
    plan = emulated(plan, None if deep else source.dtype, source.shape[2])

    def fill(part: tuple[range, range], stop: Event) -> None:
        watched = _Watched(source, [stop, cancel] if cancel else [stop], out.dtype)
        _fill(watched, plan, out, part)

    if out.size:
        # BLAS may round by the shape of a product, so the cuts never depend on the threads.
        cost = sum(stage.cost for stage in plan.chain)
        shares = next(count for least, count in _SHARES if cost >= least)
        run_parts(fill, _parts(plan, shares), thread_count(cost))
    return out


def _parts(plan: Plan, shares: int) -> list[tuple[range, range]]:
    """Columns and rows: bands of the result, each cut into so many shares."""
    width, height = plan.size
    widest = max(width, round(width * plan.x.step))
    band, share = ceil(width / ceil(widest / _BAND)), ceil(height / shares)
    return [
        (range(left, min(left + band, width)), range(top, min(top + share, height)))
        for left, top in product(range(0, width, band), range(0, height, share))
    ]


def _fill(source: Readable, plan: Plan, out: Pixels, part: tuple[range, range]) -> None:
    if plan.stage.kernel.reads_mipmaps:
        _fill_from_levels(source, plan, out, part)
        return
    widest = max(plan.x.count, round(plan.x.count * plan.x.step))
    tile = _TILE // 16 if plan.is_radial else _TILE
    height = tile * ceil(widest / _BAND) / (widest * source.shape[2] * max(1, plan.y.step))
    height = min(max(round(height), 1), _TALLEST)
    columns, rows = slice(part[0].start, part[0].stop), part[1]
    read = _StageResult(source, plan.before) if plan.before else source
    band = band_for(read, plan, plan.columns[columns], peak_of(source.dtype))
    with np.errstate(invalid="ignore", over="ignore"):  # floats may hold NaN or infinity
        for top in rows[::height]:
            strip = slice(top, min(top + height, rows.stop))
            band.fill(plan.rows[strip], out[strip, columns])


def _fill_from_levels(source: Readable, plan: Plan, out: Pixels, part: tuple[range, range]) -> None:
    """A game's sampler, flat, is a weighted sum of `gl-linear` on some levels of the pyramid."""
    peak, dtype, columns = peak_of(source.dtype), working_type(source.dtype), part[0]
    encoding, tall = plan.encoding, max(1, _TILE // len(columns))
    for top in part[1][::tall]:
        rows = range(top, min(top + tall, part[1].stop))
        sums = np.zeros((len(rows), len(columns), source.shape[2]), dtype)
        for share, term in flat_terms(plan.part(columns, rows)):
            pixels = np.empty_like(sums)
            _fill(source, term, pixels, (range(len(columns)), range(len(rows))))
            sums += share * encoding.decode(pixels, np.empty_like(sums), peak)
        encoding.encode(sums, out[rows.start : rows.stop, columns.start : columns.stop], peak)


class _StageResult:
    """The picture that an earlier stage makes, worked out in floats as its parts are read."""

    def __init__(self, source: Readable, plan: Plan) -> None:
        self._source, self._plan = source, plan
        self.shape = plan.y.count, plan.x.count, source.shape[2]
        self.dtype = np.dtype(working_type(source.dtype))
        # The last few, since the next stage reads the rows between two strips twice.
        self._blocks: deque[tuple[range, range, Pixels]] = deque(maxlen=6)

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        rows, columns = (range(*side.indices(n)) for side, n in zip(part, self.shape, strict=False))
        top, left, block = self._block_with(rows, columns)
        return block[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]

    def _block_with(self, rows: range, columns: range) -> tuple[int, int, Pixels]:
        for held_rows, held_columns, block in self._blocks:
            if includes(held_rows, rows) and includes(held_columns, columns):
                return held_rows.start, held_columns.start, block
        ahead = min(_TILE // 4 // len(columns), _TALLEST)
        rows = range(rows.start, min(max(rows.stop, rows.start + ahead), self.shape[0]))
        plan = self._plan.part(columns, rows)
        block = np.empty((len(rows), len(columns), self.shape[2]), self.dtype)
        for part in _parts(plan, 1):
            _fill(self._source, plan, block, part)
        if self._source.dtype.kind in "iu":
            limits = np.iinfo(self._source.dtype)
            block.clip(float(limits.min), float(limits.max), out=block)
        self._blocks.appendleft((rows, columns, block))
        return rows.start, columns.start, block


class _Watched:
    """A source that raises CancelledError once an event is set. All work reads it often."""

    def __init__(self, source: Readable, events: list[Event], dtype: np.dtype[Any]) -> None:
        self._source, self._events = source, events
        self.shape, self.dtype = source.shape, dtype

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        if any(event.is_set() for event in self._events):
            raise CancelledError
        pixels = self._source[part]
        if pixels.dtype == self.dtype:
            return pixels
        return np.asarray(pixels * self.dtype.type(peak_of(self.dtype) / peak_of(pixels.dtype)))
