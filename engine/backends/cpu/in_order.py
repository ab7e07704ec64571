"""The usual resize: uint8, uint16 or float32 through one kernel, by NumPy or compiled filters.

The two give the same pixels to the bit, so either may take any tile. Both work in float32, go down
and then across, and add the taps one by one in the same order. Neither uses BLAS or a fused
multiply-add. Change this file and `fast/filters.py` together.

A library's fixed point is summed exactly, so there the order is free and `LibraryBand` is the twin.

BLAS is twice as quick as these sums in NumPy, so it does the work where Numba is not installed.
"""

from collections.abc import Sequence
from concurrent.futures import CancelledError
from functools import lru_cache
from itertools import product
from math import ceil, inf
from threading import Event
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ...core.arrays import Indices, Pixels, peak_of
from ...core.colour import FROM_LIGHT, LINEAR_KNEE, SRGB_SLOPE, STORED_KNEE, TO_LIGHT
from ...filters.conventions import Arithmetic, Rounding, Rule
from ...filters.options import ANTIRING, CONTRAST, EDGE, NODATA
from ...plan.axis import inside
from ...plan.encoding import Encoding, store
from ...plan.libraries.emulation import LibraryPlan, LibraryTaps, emulated
from ...plan.plan import Plan
from ...plan.taps import Taps, radial_table
from .fast.linking import (
    COMPILED,
    DOUBLES,
    FIXED,
    SIDE,
    SINGLES,
    SKIPPING,
    CallOptions,
    Cut,
    TileTaps,
)
from .radial import RadialBand, sum_in_order
from .reading import Readable
from .separable import LibraryBand, Scratch
from .threads import cores, run_parts, thread_count

# The most pixels along a tile, in the source or in the result, and about how many it has in all.
_BAND, _TILE, _RADIAL_TILE = 1024, 1 << 19, 1 << 16
# A tile holds all that 16 output rows read, which is too much beyond this.
_LONGEST_STEP = 256
# The compiled filters start a thread for each so much of a plan's cost.
_COST_OF_A_THREAD = 8_000_000
# Rough seconds that NumPy takes for a call, and for each unit of a plan's cost.
_CALL_SECONDS, _SECONDS, _SLOW_SECONDS = 1e-3, 2e-9, 5e-9
# How many floats NumPy decodes at a time, and how many it multiplies, so that they stay in cache.
_DECODED, _PRODUCTS = 1 << 19, 1 << 17
# The output rows that NumPy makes at a time: going down, and going across.
_STRIP, _TALLEST = 32, 384
# The half steps that a rule adds before it rounds down. What HALF_AWAY does below 0 is clipped.
_HALVES = {Rule.DOWN: 0, Rule.HALF_UP: 1, Rule.HALF_AWAY: 1}
# The most binary places with which int32 holds a weighted sum of bytes.
_PLACES = 22
# How each axis was last cut, and the cuts, for as long as its taps are kept.
_CUTS = WeakKeyDictionary[Taps, tuple[object, list[Cut]]]()


def in_order(plan: Plan, dtype: np.dtype[Any], channels: int) -> "InOrder | None":
    """None if the compiled filters could not do it."""
    # Other plans may hold far more than weights, and so stay out of the cache.
    is_alone = not (plan.before or plan.upscaling or plan.by_cell)
    return _prepared(plan, dtype, channels) if is_alone and COMPILED.is_installed() else None


@lru_cache(maxsize=16)  # For a small picture, this takes longer than the filtering.
def _prepared(plan: Plan, dtype: np.dtype[Any], channels: int) -> "InOrder | None":
    plan = emulated(plan, dtype, channels)
    stage, encoding, is_bytes = plan.stage, plan.encoding, dtype == np.uint8
    is_plain = (
        dtype.type in (np.uint8, np.uint16, np.float32)
        and (channels == 4 if encoding.premultiplies else channels <= 4)
        and all(axis.is_resize or axis.box for axis in (plan.x, plan.y))
        and (stage.kernel.is_separable or (is_bytes and stage.kernel.is_radial))
        and not stage.kernel.copies_pixels
        and (encoding.light == "encoded" or (is_bytes and encoding.light == "linear"))
        and (encoding.premultiplies == plan.has_alpha or not encoding.is_curved)
        and (stage[ANTIRING], stage[CONTRAST], stage[NODATA]) == (0, 1, NODATA.default)
        and stage[EDGE] != "wrap"
        and max(plan.x.step, plan.y.step) <= _LONGEST_STEP
    )
    sides = (plan.rows, plan.columns) if is_plain else ()
    if not is_plain or any(isinstance(taps, LibraryTaps) and taps.has_extras for taps in sides):
        return None
    if isinstance(plan, LibraryPlan) and plan.arithmetic:
        return _AsLibrary(plan, dtype) if _is_exact(plan, plan.arithmetic, dtype) else None
    return None if plan.rounds_between_passes and dtype.kind == "u" else InOrder(plan, dtype)


class InOrder:
    """A plan, cut into tiles. Unless it weighs by alpha, it filters each channel by itself."""

    def __init__(self, plan: Plan, dtype: np.dtype[Any]) -> None:
        self.plan, self._cost, self._peak = plan, plan.cost, peak_of(dtype)
        self._table = radial_table(plan.stage.curve)[0] if plan.is_radial else None
        self._seconds = self._cost * (_SLOW_SECONDS if plan.is_radial else _SECONDS)
        self._tiles, weighs = self._cut_into_tiles(), plan.encoding.premultiplies
        skips = dtype.kind == "f" and not (plan.rows.values.all() and plan.columns.values.all())
        self._options = CallOptions(
            is_radial=plan.is_radial,
            is_linear=plan.encoding.is_curved,
            premultiplies=weighs,
            divides=weighs,
            rounds_alpha=plan.encoding.rounds_alpha,
            sums=SKIPPING if skips else SINGLES,
        )

    def fill(
        self, pictures: Sequence[tuple[Readable, Pixels]], cancel: Event | None = None
    ) -> None:
        """Each is a source and its result. The compiled filters take over once they are ready."""

        def fill(part: tuple[tuple[Readable, Pixels], tuple[Cut, Cut]], stop: Event) -> None:
            if stop.is_set() or (cancel and cancel.is_set()):
                raise CancelledError
            (source, out), (y, x) = part
            if is_compiled or COMPILED.is_ready():
                self._compiled(source[y.read, x.read], out[y.out, x.out], y, x)
                return
            with np.errstate(invalid="ignore", over="ignore"):  # It restores the buffer's size too.
                self._by_numpy(source, out[y.out, x.out], y, x)

        is_compiled = COMPILED.expect(len(pictures) * (_CALL_SECONDS + self._seconds))
        parts, cost = list(product(pictures, self._tiles)), len(pictures) * self._cost
        wanted = ceil(cost / _COST_OF_A_THREAD) if is_compiled else thread_count(cost)
        run_parts(fill, parts, min(wanted, len(parts), cores()) if wanted > 1 else 1)

    def _cut_into_tiles(self) -> list[tuple[Cut, Cut]]:
        plan = self.plan
        x_step, y_step = max(1, plan.x.step), max(1, plan.y.step)
        width = ceil(plan.x.count / ceil(plan.x.count * x_step / _BAND))
        row = max(width * x_step, _BAND / 4) * y_step  # A narrow tile must not be endlessly tall.
        height = ceil(_RADIAL_TILE / row) if plan.is_radial else SIDE * ceil(_TILE / row / SIDE)
        rows, columns = self._cut_axis(height, is_down=True), self._cut_axis(width, is_down=False)
        return list(product(rows, columns))

    def _cut_axis(self, length: int, *, is_down: bool) -> list[Cut]:
        """Into pieces of `length` output pixels. Plans with the same taps share them."""
        taps, axis = (self.plan.rows, self.plan.y) if is_down else (self.plan.columns, self.plan.x)
        length, (dtype, factor, offset) = min(length, len(taps)), self._weights(is_down)
        how, cuts = _CUTS.get(taps, (None, []))
        if how != (length, dtype, factor):
            values = (taps.values * factor + offset).astype(dtype, "C")
            cuts = _cut_taps(taps, values, length, axis.source, self.plan.stage[EDGE])
            _CUTS[taps] = (length, dtype, factor), cuts
        return cuts

    def _weights(self, is_down: bool) -> tuple[type[Any], float, float]:
        """The type of an axis's values, what they are multiplied by, and what is then added."""
        if self.plan.is_radial:  # The sum of the two is then an index into the table of weights.
            return np.float32, radial_table(self.plan.stage.curve)[1], 0.5 * is_down
        return np.float32, 1, 0

    def _compiled(self, block: Pixels, out: Pixels, y: Cut, x: Cut) -> None:
        COMPILED.filter(block, out, y, x, self._options, self._table)

    def _by_numpy(self, source: Readable, out: Pixels, y: Cut, x: Cut) -> None:
        encoding = _InOrderEncoding(**vars(self.plan.encoding))
        if (plan := self.plan).is_radial:
            band = RadialBand(source, plan, plan.columns[x.out], self._peak, encoding)
            band.fill(plan.rows[y.out], out)
        else:
            np.setbufsize(256)  # With a larger one, NumPy copies each weight for a short row.
            _filter_separable(source[y.read, x.read], out, y.taps, x.taps, encoding)


class _AsLibrary(InOrder):
    """A library's arithmetic: one call of the compiled filters for each pass, in its order."""

    plan: LibraryPlan

    def __init__(self, plan: LibraryPlan, dtype: np.dtype[Any]) -> None:
        assert plan.arithmetic
        self._arithmetic = arithmetic = plan.arithmetic
        between, is_down = arithmetic.between, plan.vertical_first
        if between and arithmetic.weights and _fits_int32(plan):
            first = last = FIXED
        else:
            last = SINGLES if arithmetic.in_order is np.float32 else DOUBLES
            first = last if between else SINGLES
        self._sums = {is_down: first, not is_down: last}
        # In fixed point, each step of the first pass is a unit of what the second one reads.
        finer = between.steps.bit_length() - 1 if between and first == FIXED else 0
        self._places = _PLACES - finer
        super().__init__(plan, dtype)
        self._seconds = self._cost * _SLOW_SECONDS
        # Storing in the picture's own type does the clipping. Only OpenCV's linear keeps finer
        # steps, and its sums are never below 0.
        is_clipped = between and between.limits[0] == 0
        self._between = dtype.type if is_clipped else np.uint16 if finer else np.float32
        products = arithmetic.products
        kept = products.steps.bit_length() - 1 if products else _PLACES
        self._passes = (
            self._pass(between, is_down)._replace(divides=False, shift=self._places - finer),
            self._pass(arithmetic.result, not is_down)._replace(
                premultiplies=False, product_shift=_PLACES - kept, shift=kept
            ),
        )

    def _pass(self, rounding: Rounding | None, is_down: bool) -> CallOptions:
        options = self._options._replace(
            sums=self._sums[is_down], keeps_columns=is_down, keeps_rows=not is_down
        )
        if rounding and rounding.rule in _HALVES:
            return options._replace(steps=rounding.steps, halves=_HALVES[rounding.rule])
        return options._replace(rounds_to_even=rounding is not None)

    def _weights(self, is_down: bool) -> tuple[type[Any], float, float]:
        if (sums := self._sums[is_down]) == FIXED:
            return np.int32, 2**self._places, 0
        return np.float64 if sums == DOUBLES else np.float32, 1, 0

    def _compiled(self, block: Pixels, out: Pixels, y: Cut, x: Cut) -> None:
        tall, wide = (out, block) if self._passes[0].keeps_columns else (block, out)
        between = np.empty((len(tall), *wide.shape[1:]), self._between)
        COMPILED.filter(block, between, y, x, self._passes[0])
        COMPILED.filter(between, out, y, x, self._passes[1])

    def _by_numpy(self, source: Readable, out: Pixels, y: Cut, x: Cut) -> None:
        band = LibraryBand(source, self.plan, self.plan.columns[x.out], self._peak)
        for top in range(0, len(out), _TALLEST):
            strip = slice(top, top + _TALLEST)
            band.fill(self.plan.rows[y.out][strip], out[strip])


def _fits_int32(plan: Plan) -> bool:
    return all(abs(taps.values).sum(axis=1).max() < 2 for taps in (plan.rows, plan.columns))


def _is_exact(plan: Plan, arithmetic: Arithmetic, dtype: np.dtype[Any]) -> bool:
    """Whether the compiled filters round as the library does, from sums that equal NumPy's."""

    def has_places(taps: Taps, count: int) -> bool:
        return not np.modf(taps.values * 2.0**count)[0].any()

    between, is_down = arithmetic.between, plan.vertical_first
    first, last = (plan.rows, plan.columns) if is_down else (plan.columns, plan.rows)
    # With so few binary places, float64 holds every sum, and float32 one that is not rounded.
    most = _PLACES if between else 11
    fits = (between and arithmetic.weights) or (has_places(first, most) and has_places(last, 32))
    ways = (1, (0, peak_of(dtype))), (1, (-inf, inf)), (128, (-inf, inf))
    return (
        bool(fits or arithmetic.in_order)
        and (not between or (between.rule in _HALVES and (between.steps, between.limits) in ways))
        and arithmetic.result.rule in (*_HALVES, Rule.HALF_EVEN)
        and (not arithmetic.products or (last.width == 2 and _fits_int32(plan)))
        and (arithmetic.rounds_alpha or not plan.encoding.premultiplies)
    )


class _InOrderEncoding(Encoding):
    """Linear light and alpha, step for step as the compiled filters do them."""

    def decode(self, stored: Pixels, values: Pixels, peak: float) -> Pixels:
        if self.is_curved:
            _light_of_levels().take(stored, out=values, mode="clip")
        else:
            np.copyto(values, stored)
        if self.premultiplies:
            opacity = stored[..., 3] * np.float32(1 / peak)
            for channel in range(3):  # far quicker than broadcasting over 3
                values[..., channel] *= opacity
            values[..., 3] = stored[..., 3]
        return values

    def encode(self, values: Pixels, out: Pixels, peak: float) -> None:
        if self.premultiplies or self.is_curved:
            planes = list(np.moveaxis(values, -1, 0))
            if self.premultiplies:
                alpha = planes.pop()
                gain = np.divide(peak, alpha, out=np.zeros_like(alpha), where=alpha > 0)
            for plane in planes:
                if self.premultiplies:
                    plane *= gain
                if self.is_curved:
                    light = plane.clip(0, 255)
                    curved = _polynomial(FROM_LIGHT, np.sqrt(np.sqrt(light)))
                    plane[...] = np.where(light > LINEAR_KNEE, curved, light * SRGB_SLOPE)
        if out.dtype.kind == "f":
            values += 0  # which turns −0 into 0
        store(values, out)


@lru_cache(maxsize=1)
def _light_of_levels() -> Pixels:
    levels = np.arange(256, dtype=np.float32)
    return np.where(levels > STORED_KNEE, _polynomial(TO_LIGHT, levels), levels * (1 / SRGB_SLOPE))


def _polynomial(coefficients: tuple[float, ...], x: Pixels) -> Pixels:
    """Of an even degree. Its even and odd powers are summed apart, which halves the latency."""
    square, (even, odd) = x * x, (np.full_like(x, first) for first in coefficients[:2])
    for index, coefficient in enumerate(coefficients[2:]):
        value = odd if index % 2 else even
        value *= square
        value += coefficient
    return np.asarray(odd * x + even)


def _cut_taps(taps: Taps, values: Pixels, length: int, size: int, edge: str) -> list[Cut]:
    """Into pieces of `length` output pixels, each with what it reads of `size` source pixels."""
    cuts = []
    for first in range(0, len(taps), length):
        out = slice(first, first + length)
        starts, nearest = taps.starts[out], taps.nearest[out]
        pixels = inside(np.arange(starts[0], starts[-1] + taps.width), size, edge)
        low, high = int(min(pixels.min(), nearest[0])), int(max(pixels.max(), nearest[-1]))
        side = TileTaps(starts - low, values[out], nearest - low, pixels - low)
        cuts.append(Cut(out, slice(low, high + 1), side))
    return cuts


def _filter_separable(
    source: Pixels, out: Pixels, rows: TileTaps, columns: TileTaps, encoding: Encoding
) -> None:
    """Between the passes the rows are transposed, so that both passes add whole lines."""
    (width, channels), down, across = source.shape[1:], _lines_read(rows), _lines_read(columns)
    height, scratch = ceil(len(out) / ceil(len(out) / _TALLEST)), Scratch(np.float32)
    peak = peak_of(source.dtype)
    for top in range(0, len(out), height):
        part = out[top : top + height]
        turned = scratch("turned", width * channels, len(part))
        for y in range(0, len(part), _STRIP):
            strip = slice(y, min(y + _STRIP, len(part)))
            lines, weights = down[:, top:][:, strip], rows.values[top:][strip]
            first, last = lines.min(), lines.max()
            piece = ceil(width / ceil((last + 1 - first) * width * channels / _DECODED))
            for left in range(0, width, piece):
                stored = source[first : last + 1, left : left + piece]
                values = encoding.decode(stored, scratch("decoded", *stored.shape), peak)
                sums = _weighed(values.reshape(len(values), -1), lines - first, weights, scratch)
                turned[left * channels : (left + piece) * channels, strip] = sums.T
        for left in range(0, part.shape[1], 2 * _STRIP):
            run = slice(left, left + 2 * _STRIP)
            sums = _weighed(turned.reshape(width, -1), across[:, run], columns.values[run], scratch)
            sums = sums.reshape(-1, channels, len(part)).transpose(2, 0, 1)
            levels = np.empty_like(sums, out.dtype)
            encoding.encode(sums, levels, peak)
            part[:, run] = levels


def _lines_read(side: TileTaps) -> Indices:
    """By tap, and then by output pixel."""
    taps = np.arange(side.values.shape[1])[:, None]
    return np.asarray(side.pixels[side.starts - side.starts[0] + taps])


def _weighed(lines: Pixels, read: Indices, weights: Pixels, scratch: Scratch) -> Pixels:
    """For each output, the weighted sum of the lines that it reads."""
    sums = scratch("sums", len(weights), lines.shape[1])
    count = max(1, _PRODUCTS // (len(read) * lines.shape[1]))
    for first in range(0, len(sums), count):
        outputs = slice(first, first + count)
        products = scratch("products", *read[:, outputs].shape, lines.shape[1])
        lines.take(read[:, outputs], 0, products, "clip")
        products *= weights[outputs].T[..., None]
        products[weights[outputs].T == 0] = 0  # NaN and infinity must not spread by these.
        sum_in_order(products, 0, sums[outputs])
    return sums
