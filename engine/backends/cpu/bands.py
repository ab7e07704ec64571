"""A band fills some of a result's columns, a strip of rows at a time. Each kind has its own."""

from dataclasses import replace
from math import isnan
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Pixels, working_type
from ...core.errors import UsageError
from ...filters.curve import LEAST_SUM
from ...filters.options import NODATA
from ...plan.plan import Plan
from ...plan.taps import Taps
from .radial import RadialBand
from .reading import Readable, pick
from .separable import SeparableBand


class Band(Protocol):
    def fill(self, rows: Taps, out: Pixels) -> None: ...


def band_for(source: Readable, plan: Plan, columns: Taps, peak: float) -> Band:
    """`peak` is the value of white."""
    if plan.stage[NODATA] != NODATA.default:
        return NoDataBand(source, plan, columns, peak)
    kernel = plan.stage.kernel
    if kernel.needs_gl:
        raise UsageError(f"{kernel.name} is a whole shader, which only runs on OpenGL: use `shot`")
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
        self._source, self._columns, self._encoding, self._peak = (
            source,
            columns,
            plan.encoding,
            peak,
        )
        self._masked = _Masked(source, plan, peak)
        linear = plan.stage.tuned(nodata="none", light="encoded", contrast=1)
        self._band = band_for(
            self._masked, replace(plan, stage=linear, has_alpha=False), columns, peak
        )

    def fill(self, rows: Taps, out: Pixels) -> None:
        sums = np.empty((*out.shape[:2], 2 * out.shape[2]), self._masked.dtype)
        self._band.fill(rows, sums)
        values, totals = np.split(sums, 2, axis=2)
        self._encoding.encode(values / np.maximum(totals, LEAST_SUM), out, self._peak)
        if (weak := totals < LEAST_SUM).any():
            out[weak] = pick(self._source, rows.nearest, self._columns.nearest)[weak]


class _Masked:
    """A source's decoded channels, 0 where they are marked; and then as many of 1 where not."""

    def __init__(self, source: Readable, plan: Plan, peak: float) -> None:
        self._source, self._encoding, self._peak = source, plan.encoding, peak
        self._marker = float(plan.stage[NODATA])
        self.shape = (*source.shape[:2], 2 * source.shape[2])
        self.dtype = np.dtype(working_type(source.dtype))

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        stored = self._source[part]
        counts = ~is_marked(stored, self._marker)
        values = self._encoding.decode(stored, np.empty(stored.shape, self.dtype), self._peak)
        return np.concatenate([np.where(counts, values, 0), counts], axis=2, dtype=self.dtype)


def is_marked(stored: Pixels, marker: float) -> NDArray[np.bool_]:
    return np.asarray(np.isnan(stored) if isnan(marker) else stored == marker)
