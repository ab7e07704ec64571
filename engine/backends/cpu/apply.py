"""Run a plan on the CPU, in tiles, so that its memory does not grow with the picture."""

import os
from collections import deque
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from itertools import product
from math import ceil
from threading import Event

import numpy as np

from ...core.arrays import Pixels, peak_of, working_type
from ...core.geometry import includes
from ...plan.plan import Plan
from .bands import band_for
from .reading import Readable

# The widest side of a band, in source or in output pixels.
_BAND = 2048
# Values in a tile, and its most rows. With smaller ones, threads would queue for the GIL.
_TILE, _TALLEST = 1 << 20, 256
# Below this cost, starting threads takes longer than they save.
_WORTH_THREADS = 2_000_000
# More threads gain little, since the work is bound by memory, and each holds a few megabytes.
_MOST_THREADS = 6


def apply_plan(source: Readable, plan: Plan, cancel: Event | None = None) -> Pixels:
    """The filtered pixels, in the source's type. Raises CancelledError once `cancel` is set."""
    out = np.empty((plan.y.count, plan.x.count, source.shape[2]), source.dtype)
    if not out.size:
        return out
    stop = Event()
    source = _Watched(source, [stop, cancel] if cancel else [stop])
    is_heavy = sum(stage.cost for stage in plan.chain) > _WORTH_THREADS
    threads = min(os.cpu_count() or 1, _MOST_THREADS) if is_heavy else 1
    if threads == 1:
        for part in _parts(plan, 1):
            _fill(source, plan, out, part)
        return out
    with ThreadPoolExecutor(threads) as pool:
        try:
            list(pool.map(partial(_fill, source, plan, out), _parts(plan, threads)))
        finally:
            stop.set()  # so that Ctrl+C does not wait for the other parts
    return out


def _parts(plan: Plan, threads: int) -> list[tuple[range, range]]:
    """Columns and rows: bands of the result, each shared out among the threads."""
    width, height = plan.size
    widest = max(width, round(width * plan.x.step))
    band, share = ceil(width / ceil(widest / _BAND)), ceil(height / threads)
    return [
        (range(left, min(left + band, width)), range(top, min(top + share, height)))
        for left, top in product(range(0, width, band), range(0, height, share))
    ]


def _fill(source: Readable, plan: Plan, out: Pixels, part: tuple[range, range]) -> None:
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

    def __init__(self, source: Readable, events: list[Event]) -> None:
        self._source, self._events = source, events
        self.shape, self.dtype = source.shape, source.dtype

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        if any(event.is_set() for event in self._events):
            raise CancelledError
        return self._source[part]
