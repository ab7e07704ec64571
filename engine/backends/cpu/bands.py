"""A band fills some of a result's columns, a strip of rows at a time. Each kind has its own."""

from dataclasses import replace
from functools import reduce
from typing import Protocol

import numpy as np

from ...core.arrays import Pixels, is_no_data, working_type
from ...core.errors import UsageError
from ...filters.curve import LEAST_SUM
from ...filters.options import ANTIRING, EDGE, NODATA
from ...plan.libraries.emulation import LibraryPlan
from ...plan.plan import Plan
from ...plan.taps import Taps
from .radial import RadialBand
from .reading import Readable, pick, read
from .separable import LibraryBand, SeparableBand, pull_toward


class Band(Protocol):
    def fill(self, rows: Taps, out: Pixels) -> None: ...


def band_for(source: Readable, plan: Plan, columns: Taps, peak: float) -> Band:
    """`peak` is the value of white."""
    if plan.stage[NODATA] != NODATA.default:
        return NoDataBand(source, plan, columns, peak)
    kernel = plan.stage.kernel
    if kernel.needs_gl:
        raise UsageError(f"{kernel.name} is a whole shader, which only runs on OpenGL: use `shot`")
    if isinstance(plan, LibraryPlan) and not kernel.copies_pixels:
        return LibraryBand(source, plan, columns, peak)
    band = NearestBand if kernel.copies_pixels else RadialBand if plan.is_radial else SeparableBand
    return band(source, plan, columns, peak)


class NearestBand:
    """Copies pixels as they are, so that every type stays exact."""

    def __init__(self, source: Readable, plan: Plan, columns: Taps, peak: float) -> None:
        self._source, self._columns = source, columns.starts
        self._encoding, self._peak = plan.encoding, peak

    def fill(self, rows: Taps, out: Pixels) -> None:
        picked = pick(self._source, rows.starts, self._columns)
        if self._encoding.contrast == 1 and np.can_cast(picked.dtype, out.dtype):
            out[...] = picked
        else:
            self._encoding.encode(picked.astype(np.float64), out, self._peak)


class NoDataBand:
    """Leaves marked samples out: the filtered rest is divided by its filtered mask."""

    def __init__(self, source: Readable, plan: Plan, columns: Taps, peak: float) -> None:
        self._source, self._plan, self._columns, self._peak = source, plan, columns, peak
        self._masked = _Masked(source, plan, peak)
        linear = plan.stage.tuned(nodata="none", light="encoded", contrast=1)
        inner = replace(plan, stage=linear, has_alpha=False)
        self._band = band_for(self._masked, inner, columns, peak)
        if columns.near is None and plan.rows.near is None:
            self._ringing_band = None
        else:
            self._ringing_band = band_for(self._masked, inner, replace(columns, near=None), peak)

    def fill(self, rows: Taps, out: Pixels) -> None:
        values, totals = self._means(self._band, rows, out)
        if self._ringing_band:
            # Beside a hole, antiringing must come after the division, and look only at data.
            ringing, totals = self._means(self._ringing_band, replace(rows, near=None), out)
            pull_toward(ringing, self._range_near(rows, ringing), self._plan.stage[ANTIRING])
            values = np.where(abs(totals - 1) > 1e-5, ringing, values)
        self._plan.encoding.encode(values, out, self._peak)
        if (weak := totals < LEAST_SUM).any():
            out[weak] = pick(self._source, rows.nearest, self._columns.nearest)[weak]

    def _means(self, band: Band, rows: Taps, out: Pixels) -> tuple[Pixels, Pixels]:
        """The weighted means of the data, and the sums of their weights."""
        sums = np.empty((*out.shape[:2], 2 * out.shape[2]), self._masked.dtype)
        band.fill(rows, sums)
        values, totals = np.split(sums, 2, axis=2)
        return values / np.maximum(totals, LEAST_SUM), totals

    def _range_near(self, rows: Taps, otherwise: Pixels) -> list[Pixels]:
        """The least and the greatest of the data near each output pixel, where there is any."""
        block = read(self._masked, rows.span, self._columns.span, self._plan.stage[EDGE])
        values, counts = np.split(block, 2, axis=2)
        ends = []
        for choose in np.fmin, np.fmax:
            end = np.where(counts > 0, values, np.nan)
            for axis, taps in enumerate((rows, self._columns)):
                every = taps.starts + np.arange(taps.width)[:, None]
                near = every if taps.near is None else taps.near_pixels()
                end = reduce(choose, (end.take(at - taps.span.start, axis) for at in near))
            ends.append(np.where(np.isnan(end), otherwise, end))
        return ends


class _Masked:
    """A source's decoded channels, 0 where they are marked; and then as many of 1 where not."""

    def __init__(self, source: Readable, plan: Plan, peak: float) -> None:
        self._source, self._encoding, self._peak = source, plan.encoding, peak
        self._marker = float(plan.stage[NODATA])
        self.shape = (*source.shape[:2], 2 * source.shape[2])
        self.dtype = np.dtype(working_type(source.dtype))

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        stored = self._source[part]
        counts = ~is_no_data(stored, self._marker)
        values = self._encoding.decode(stored, np.empty(stored.shape, self.dtype), self._peak)
        return np.concatenate([np.where(counts, values, 0), counts], axis=2, dtype=self.dtype)
