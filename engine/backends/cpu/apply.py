"""Run a plan on the CPU, in tiles, so that its memory does not grow with the picture."""

import os
from concurrent.futures import CancelledError, ThreadPoolExecutor
from itertools import product
from threading import Event

import numpy as np

from ...core.arrays import Pixels
from ...core.errors import UsageError
from ...filters.kernel import Method
from ...plan.plan import Plan
from ...plan.taps import Taps
from .radial import RadialBand
from .separable import SeparableBand
from .source import Source

# The widest side of a band, in source or in output pixels.
_BAND = 2048
# Values in a tile, and its most rows. With smaller ones, threads would queue for the GIL.
_TILE, _TALLEST = 1 << 20, 256
# Below this cost, starting threads takes longer than they save.
_WORTH_THREADS = 2_000_000
# More threads gain little, since the work is bound by memory, and each holds a few megabytes.
_MOST_THREADS = 6


class NearestBand:
    """Copies pixels as they are, so that every type stays exact."""

    def __init__(self, source: Source, plan: Plan, columns: Taps) -> None:
        self._source, self._colour, self._columns = source, plan.encoding, columns.starts

    def fill(self, rows: Taps, out: Pixels) -> None:
        top, left = rows.starts[0], self._columns[0]
        block = self._source[top : rows.starts[-1] + 1, left : self._columns[-1] + 1]
        distinct, repeats = np.unique(rows.starts - top, return_inverse=True)
        picked = block[distinct].take(self._columns - left, axis=1)
        if self._colour.contrast != 1:
            self._colour.encode(picked.astype(np.float64), picked)
        out[...] = picked[repeats]


def apply_plan(source: Source, plan: Plan, cancel: Event | None = None) -> Pixels:
    """The filtered pixels, in the source's type. Raises CancelledError once `cancel` is set."""
    kernel = plan.filter.kernel
    if kernel.method is Method.SHADER:
        raise UsageError(f"{kernel.name} is a whole shader, which only runs on OpenGL: use `shot`")
    out = np.empty((plan.y.count, plan.x.count, source.shape[2]), source.dtype)
    if not out.size:
        return out

    bands: dict[Method, type[NearestBand | RadialBand | SeparableBand]]
    bands = {Method.NEAREST: NearestBand, Method.RADIAL: RadialBand}
    make_band = bands.get(kernel.method, SeparableBand)
    threads = min(os.cpu_count() or 1, _MOST_THREADS) if plan.cost > _WORTH_THREADS else 1
    widest = max(plan.x.count, round(plan.x.count * plan.x.step))
    band_count = -(-widest // _BAND)
    width = -(-plan.x.count // band_count)
    tile = _TILE // 16 if plan.is_radial else _TILE
    height = round(tile * band_count / (widest * source.shape[2] * max(1, plan.y.step)))
    height = min(max(height, 1), _TALLEST)
    share = -(-plan.y.count // threads)
    stop = Event()

    def fill_part(corner: tuple[int, int]) -> None:
        columns, start = slice(corner[0], corner[0] + width), corner[1]
        band = make_band(source, plan, plan.columns[columns])
        with np.errstate(invalid="ignore", over="ignore"):  # floats may hold NaN or infinity
            for top in range(start, min(start + share, plan.y.count), height):
                if stop.is_set() or (cancel and cancel.is_set()):
                    raise CancelledError
                rows = slice(top, min(top + height, start + share))
                band.fill(plan.rows[rows], out[rows, columns])

    corners = list(product(range(0, plan.x.count, width), range(0, plan.y.count, share)))
    if threads == 1:
        for corner in corners:
            fill_part(corner)
        return out
    with ThreadPoolExecutor(threads) as pool:
        try:
            list(pool.map(fill_part, corners))
        finally:
            stop.set()  # so that Ctrl+C does not wait for the other parts
    return out
