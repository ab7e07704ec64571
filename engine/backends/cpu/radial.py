"""A radial (EWA) plan on the CPU. Its weights differ for every pixel, so it goes tap by tap."""

from math import prod

import numpy as np

from ...core.arrays import Pixels, working_type
from ...filters.curve import LEAST_SUM
from ...filters.options import ANTIRING, EDGE
from ...plan.encoding import Encoding
from ...plan.plan import Plan
from ...plan.taps import Taps, radial_weights
from .reading import Readable, read
from .separable import pull_toward

# Source pixels gathered at one time, by one thread.
_CHUNK = 1 << 17


class RadialBand:
    """Filters one band of output columns, a strip of rows at a time.

    Given the `encoding` of the compiled filters, it also adds the taps in their order.
    """

    def __init__(
        self,
        source: Readable,
        plan: Plan,
        columns: Taps,
        peak: float,
        encoding: Encoding | None = None,
    ) -> None:
        self._source, self._plan, self._columns, self._peak = source, plan, columns, peak
        self._dtype, self._encoding = working_type(source.dtype), encoding or plan.encoding
        self._in_order = encoding is not None
        self._span = columns.span
        self._taps = columns.starts - self._span.start + np.arange(columns.width)[:, None]
        self._squares = np.ascontiguousarray(columns.values.T)

    def fill(self, rows: Taps, out: Pixels) -> None:
        plan, span = self._plan, rows.span
        sums = np.zeros((len(rows), out.shape[2], len(self._columns)), self._dtype)
        totals = np.zeros((len(rows), 1, len(self._columns)), self._dtype)
        chunk = max(1, _CHUNK // self._taps.size)
        for top in range(span.start, span.stop, chunk):
            part = range(top, min(top + chunk, span.stop))
            planes = np.ascontiguousarray(self._decode(part).transpose(0, 2, 1))
            has_holes = self._source.dtype.kind == "f" and not np.isfinite(planes).all()
            # Each source row is gathered once, then added to all the output rows that read it.
            for row, gathered in zip(part, planes.take(self._taps, axis=2), strict=True):
                first, stop = np.searchsorted(rows.starts, [row - rows.width, row], side="right")
                squares = rows.values[np.arange(first, stop), row - rows.starts[first:stop]]
                weights = radial_weights(plan.stage.curve, squares[:, None, None], self._squares)
                if has_holes:  # A weight of 0 must not carry NaN beyond the kernel's circle.
                    each = weights[:, None]
                    sums[first:stop] += (each * gathered).sum(axis=2, where=each != 0)
                elif self._in_order:
                    for channel, values in enumerate(gathered):
                        sums[first:stop, channel] += sum_in_order(weights * values, 1)
                else:
                    sums[first:stop] += np.einsum("ytx,ctx->ycx", weights, gathered)
                totals[first:stop, 0] += sum_in_order(weights, 1)

        result = np.ascontiguousarray((sums / np.maximum(totals, LEAST_SUM)).transpose(0, 2, 1))
        if (weak := totals[:, 0] < LEAST_SUM).any():
            result[weak] = self._pick(rows.nearest, self._columns.nearest)[weak]
        if rows.near is not None:
            columns = self._columns.near_pixels()
            near = [self._pick(y, x) for y in rows.near_pixels() for x in columns]
            pull_toward(result, near, plan.stage[ANTIRING])
        self._encoding.encode(result, out, self._peak)

    def _decode(self, rows: range) -> Pixels:
        stored = read(self._source, rows, self._span, self._plan.stage[EDGE])
        return self._encoding.decode(stored, np.empty(stored.shape, self._dtype), self._peak)

    def _pick(self, rows: Pixels, columns: Pixels) -> Pixels:
        block = self._decode(range(rows[0], rows[-1] + 1))
        lines: Pixels = block[rows - rows[0]]
        return np.asarray(lines.take(columns - self._span.start, axis=1, mode="clip"))


def sum_in_order(terms: Pixels, axis: int, out: Pixels | None = None) -> Pixels:
    """From the first term to the last. Along the innermost axis, NumPy's own sum goes by pairs."""
    if prod(terms.shape[axis + 1 :]) == 1:
        return np.asarray(terms.cumsum(axis).take(-1, axis, out))
    return np.asarray(np.add.reduce(terms, axis, out=out))
