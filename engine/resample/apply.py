"""Run a plan on the CPU, in tiles that are small enough to stay in the cache."""

import os
from concurrent.futures import CancelledError, ThreadPoolExecutor
from threading import Event

import numpy as np

from ..errors import UsageError
from .colour import Pixels
from .kernel import Method
from .plan import Plan
from .radial import RadialBand
from .separable import SeparableBand
from .source import Source
from .taps import Taps

# The widest side of a band, in source or in output pixels.
_BAND = 2048
# Below this cost, starting threads takes longer than they save.
_WORTH_THREADS = 2_000_000
# More threads gain little, since the work is bound by memory, and each holds a few megabytes.
_MOST_THREADS = 6


class NearestBand:
    """Copies pixels as they are, so that every type stays exact."""

    def __init__(self, source: Source, plan: Plan, columns: Taps) -> None:
        self._source, self._colour, self._columns = source, plan.colour, columns.starts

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
    # Bands of equal width, and equally many for each thread.
    band_count = -(-max(plan.x.count, round(plan.x.count * plan.x.step)) // (_BAND * threads))
    width = -(-plan.x.count // (band_count * threads))
    height = max(1, round(32 / max(1, plan.y.step) ** 0.75))
    stop = Event()

    def fill_band(left: int) -> None:
        band = make_band(source, plan, plan.columns[left : left + width])
        with np.errstate(invalid="ignore", over="ignore"):  # floats may hold NaN or infinity
            for top in range(0, plan.y.count, height):
                if stop.is_set() or (cancel and cancel.is_set()):
                    raise CancelledError
                band.fill(
                    plan.rows[top : top + height], out[top : top + height, left : left + width]
                )

    lefts = range(0, plan.x.count, width)
    if threads == 1:
        for left in lefts:
            fill_band(left)
        return out
    with ThreadPoolExecutor(threads) as pool:
        try:
            list(pool.map(fill_band, lefts))
        finally:
            stop.set()  # so that Ctrl+C does not wait for the other bands
    return out
