"""The filters that Numba compiles. `in_order.py` does the same sums in NumPy, to the bit."""

from typing import Any

import numpy as np
from numba import types

from ....core.arrays import Indices, Pixels
from ....core.colour import FROM_LIGHT, LINEAR_KNEE, SRGB_SLOPE, STORED_KNEE, TO_LIGHT
from ....filters.curve import LEAST_SUM
from ....plan.encoding import TIE_NUDGE
from .linking import DOUBLES, FIXED, PLACES, RUN, SIDE, SKIPPING, Options, TileTaps
from .vectors import (
    alpha_of,
    array_reader,
    filled,
    floor,
    if_above,
    inlined,
    load,
    loader,
    prefetch,
    record_reader,
    rint,
    sqrt,
    store,
    transpose,
    with_alpha,
)

_load_side, _load_pixel = loader(SIDE), loader(4)
_bytes, _shorts, _singles = (
    array_reader(types.Array(kind, 2, "A")) for kind in (types.uint8, types.uint16, types.float32)
)
_indices, _entries = array_reader(types.intp[::1]), array_reader(types.uint32[::1])
_floats, _weights = array_reader(types.float32[::1]), array_reader(types.float32[:, ::1])
_options = record_reader(Options)
# Lines to sum, the pixel that the first stands for, and the floats from one to the next; then the
# first pixel of each output, the outputs that are wanted, and the lines that they go to.
_Run = tuple[Pixels, int, int, Indices, range, Pixels]


def filter_tile(given: Any) -> None:
    """The entry point. `given` is the table of arguments that `CompiledFilters.filter` makes."""
    options = _options(given, 15)
    if options.is_radial:
        _filter_radial(_side(given, 2), _side(given, 6), options, given)
    else:
        _filter_separable(_side(given, 2), _side(given, 6), options, given)


@inlined
def _side(given: Any, row: int) -> TileTaps:
    starts, values = _indices(given, row), _weights(given, row + 1)
    return TileTaps(starts, values, _indices(given, row + 2), _indices(given, row + 3))


@inlined
def _polynomial(coefficients: Any, x: Any) -> Any:
    square, even, odd = x * x, filled(coefficients[0]), filled(coefficients[1])
    for index in range(2, len(coefficients) - 1, 2):
        even, odd = even * square + coefficients[index], odd * square + coefficients[index + 1]
    return odd * x + (even * square + coefficients[-1])


@inlined
def _read(given: Any, row: int, left: int, options: Options) -> Any:
    """A run of the source, decoded."""
    size, ahead = options.source_size, (left + 2 * RUN) * options.source_size
    for line in range(size):  # of the processor's cache
        prefetch(_bytes(given, 0), (row, ahead + line * RUN))
    if size == 1:
        stored, peak = load(_bytes(given, 0), (row, left)), 255
    elif size == 2:
        stored, peak = load(_shorts(given, 0), (row, left)), 65535
    else:
        stored, peak = load(_singles(given, 0), (row, left)), 1
    values = stored
    if options.is_linear:
        curved = _polynomial(TO_LIGHT, stored)
        values = if_above(stored, STORED_KNEE, curved, stored * (1 / SRGB_SLOPE))
    if options.premultiplies:
        values = with_alpha(values * (alpha_of(stored) * (1 / peak)), stored)
        if options.rounds_alpha:
            values = rint(values)
    return values


@inlined
def _write(given: Any, row: int, left: int, sums: Any, options: Options) -> None:
    """A run of the result, encoded."""
    size, ahead = options.out_size, (left + 2 * RUN) * options.out_size
    for line in range(size):
        prefetch(_bytes(given, 1), (row, ahead + line * RUN))
    values, peak = sums, 255 if size == 1 else 65535 if size == 2 else 1
    if options.divides and options.rounds_alpha:
        alpha = _clipped(alpha_of(sums), peak)
        values = if_above(alpha, 0, floor(values * peak / alpha), values)
    elif options.divides:
        alpha = alpha_of(sums)
        values = values * if_above(alpha, 0, peak / alpha, 0)
        if size < 4:
            values = _clipped(values, peak)
    if options.is_linear:
        values = _clipped(values, peak)
        curved = _polynomial(FROM_LIGHT, sqrt(sqrt(values)))
        values = if_above(values, LINEAR_KNEE, curved, values * SRGB_SLOPE)
    if options.divides:
        values = with_alpha(values, sums)
    if options.rounds_to_even:
        values = rint(values)
    if size == 1:
        store(_bytes(given, 1), (row, left), values + (0.5 + TIE_NUDGE))
    elif size == 2:
        store(_shorts(given, 1), (row, left), values + (0.5 + TIE_NUDGE))
    else:
        store(_singles(given, 1), (row, left), values + 0)  # which turns −0 into 0


@inlined
def _clipped(values: Any, peak: int) -> Any:
    values = if_above(values, 0, values, 0)
    return if_above(peak, values, values, peak)


@inlined
def _plain_product(product: Any, weight: Any, options: Options) -> Any:
    return product


@inlined
def _plain_sum(total: Any, options: Options) -> Any:
    return total


@inlined
def _unless_weightless(product: Any, weight: Any, options: Options) -> Any:
    return if_above(abs(weight), 0, product, 0)


@inlined
def _rounded_product(product: Any, weight: Any, options: Options) -> Any:
    steps = options.product_steps
    return floor(product * steps) * (1 / steps) if steps else product


@inlined
def _rounded_sum(total: Any, options: Options) -> Any:
    steps = options.steps
    return floor(total * steps + options.halves / 2) * (1 / steps) if steps else total


@inlined
def _whole_levels(total: Any, options: Options) -> Any:
    return (total + (1 << (PLACES - 1))) >> PLACES


def _summer(lanes: int, dtype: Any, term: Any = _plain_product, finished: Any = _plain_sum) -> Any:
    """Makes the loop of weighted sums. `term` changes each product, and `finished` each sum."""
    load, read_weights = loader(lanes, dtype), array_reader(dtype[:, ::1])

    def sum_lines(run: _Run, given: Any, row: int, taps: int, options: Options) -> None:
        (lines, origin, step, starts, outputs, out), weights = run, read_weights(given, row)
        for n in range(outputs.stop - outputs.start):
            i = np.uintp(outputs.start + n)  # Numba would test a signed index for being below 0.
            at, weight = (starts[i] - origin) * step, weights[i, 0]
            total = term(weight * load(lines, at), weight, options)
            for tap in range(1, taps):
                weight = weights[i, tap]
                total += term(weight * load(lines, at + tap * step), weight, options)
            store(out, n * step, finished(total, options))

    return inlined(sum_lines)


def _weigher(lanes: int) -> Any:
    """Makes `weigh`, which picks the arithmetic. The usual enlargements are compiled unrolled."""
    in_singles = _summer(lanes, types.float32)
    skipping = _summer(lanes, types.float32, _unless_weightless)
    in_doubles = _summer(lanes, types.float64, _rounded_product, _rounded_sum)
    in_fixed_point = _summer(lanes, types.int32, finished=_whole_levels)

    def weigh(run: _Run, given: Any, row: int, options: Options) -> None:
        taps = _weights(given, row).shape[1]
        if options.sums == FIXED:
            in_fixed_point(run, given, row, taps, options)
        elif options.sums == DOUBLES:
            in_doubles(run, given, row, taps, options)
        elif options.sums == SKIPPING:
            skipping(run, given, row, taps, options)
        elif taps == 4:
            in_singles(run, given, row, 4, options)
        elif taps == 6:
            in_singles(run, given, row, 6, options)
        else:
            in_singles(run, given, row, taps, options)

    return inlined(weigh)


_weigh_grey, _weigh_colour, _weigh_run = map(_weigher, (SIDE, 3 * SIDE, RUN))


@inlined
def _filter_separable(rows: TileTaps, columns: TileTaps, options: Options, given: Any) -> None:
    """16 output rows at a time: down, and then across.

    Between the passes the rows are transposed, so that a vector holds one value of each. Both
    passes are then the same weighted sum of whole vectors, whatever the step.
    """
    (height, out_values), channels = _bytes(given, 1).shape, options.channels
    values = out_values if options.keeps_columns else _bytes(given, 0).shape[1]
    origin, pixel = min(0, columns.starts[0]), channels * SIDE
    lines, sums = _floats(given, 11), _floats(given, 12)
    down, across = _floats(given, 13), _floats(given, 14)
    sums[:] = 0  # A strip of under 16 rows still has 16 lanes.

    for top in range(0, height, SIDE):
        strip = range(top, min(top + SIDE, height))
        first, stop = rows.starts[top], rows.starts[strip.stop - 1] + rows.values.shape[1]
        read = rows.pixels[first - rows.starts[0] : stop - rows.starts[0]]
        for left in range(0, values, RUN):
            left = min(left, values - RUN)  # The last run overlaps the one before.
            decoded = sums if options.keeps_rows else lines
            for line, row in enumerate(read):
                store(decoded, line * RUN, _read(given, row, left, options))
            if not options.keeps_rows:
                _weigh_run((lines, first, RUN, rows.starts, strip, sums), given, 3, options)
            if options.keeps_columns:
                for y in strip:
                    _write(given, y, left, load(sums, (y - top) * RUN), options)
            else:
                for lane in range(0, RUN, SIDE):
                    transpose(sums, lane, RUN, down, (left + lane) * SIDE - origin * pixel, SIDE)
        if options.keeps_columns:
            continue

        for x, real in enumerate(columns.pixels, columns.starts[0]):
            if x != real:  # Beyond the border.
                for lane in range(0, pixel, SIDE):
                    copy = _load_side(down, (real - origin) * pixel + lane)
                    store(down, (x - origin) * pixel + lane, copy)

        for left in range(0, out_values, RUN):
            left = min(left, out_values - RUN)
            run = range(left // channels, min(-(-(left + RUN) // channels), len(columns.starts)))
            if channels == 1:
                _weigh_grey((down, origin, SIDE, columns.starts, run, across), given, 7, options)
            elif channels == 4:
                _weigh_run((down, origin, RUN, columns.starts, run, across), given, 7, options)
            else:  # The next pixel overwrites the sums that are too many.
                _weigh_colour((down, origin, pixel, columns.starts, run, across), given, 7, options)
            for lane in range(0, RUN, SIDE):
                transpose(across, (left % channels + lane) * SIDE, SIDE, sums, lane, RUN)
            for y in strip:
                _write(given, y, left, load(sums, (y - top) * RUN), options)


@inlined
def _find_entries(down: np.float32, across: Pixels, last: np.float32, entries: Pixels) -> None:
    """In a loop of its own, which the compiler turns into vectors."""
    for i in range(len(entries)):
        entries[i] = np.int32(min(down + across[i], last))


@inlined
def _add_line(
    line: Pixels, channels: int, columns: TileTaps, table: Pixels, entries: Pixels, sums: Pixels
) -> None:
    """For each output pixel, `sums` has four channels and then the sum of the weights."""
    origin, taps = min(0, columns.starts[0]), columns.values.shape[1]
    for x in range(len(columns.starts)):
        at = (columns.starts[x] - origin) * channels
        total = table[entries[np.uintp(x * taps)]]
        colour = total * _load_pixel(line, at)
        for tap in range(1, taps):
            weight = table[entries[np.uintp(x * taps + tap)]]
            colour += weight * _load_pixel(line, at + tap * channels)
            total += weight
        store(sums, 5 * x, _load_pixel(sums, 5 * x) + colour)
        sums[5 * x + 4] += total


@inlined
def _filter_radial(rows: TileTaps, columns: TileTaps, options: Options, given: Any) -> None:
    """Each source row is decoded once, and added to the output rows that read it.

    The sum of a row's value and a column's is an index into the table of weights.
    """
    source, out, channels = _bytes(given, 0), _bytes(given, 1), options.channels
    values, out_values, origin = source.shape[1], out.shape[1], min(0, columns.starts[0])
    table, across, count = _floats(given, 10), _floats(given, 7), len(columns.starts)
    line, sums, entries = _floats(given, 11), _floats(given, 12), _entries(given, 13)
    result, last = _floats(given, 14), np.float32(len(table) - 1)
    line[:], sums[:], result[:] = 0, 0, 0

    for place, row in enumerate(rows.pixels, rows.starts[0]):
        for left in range(0, values, RUN):
            left = min(left, values - RUN)
            store(line, left - origin * channels, _read(given, row, left, options))
        for x, real in enumerate(columns.pixels, columns.starts[0]):
            if x != real:  # Beyond the border.
                for c in range(channels):
                    line[(x - origin) * channels + c] = line[(real - origin) * channels + c]
        for y, start in enumerate(rows.starts):
            tap = place - start
            if 0 <= tap < rows.values.shape[1] and rows.values[y, tap] < last:
                _find_entries(rows.values[y, tap], across, last, entries)
                _add_line(line, channels, columns, table, entries, sums[5 * y * count :])

    for y in range(len(out)):
        for x in range(len(columns.starts)):
            at = 5 * (y * count + x)
            store(result, x * channels, _load_pixel(sums, at) / sums[at + 4])
        for left in range(0, out_values, RUN):
            left = min(left, out_values - RUN)
            _write(given, y, left, load(result, left), options)
        for x in range(len(columns.starts)):
            if sums[5 * (y * count + x) + 4] < np.float32(LEAST_SUM):
                first = columns.nearest[x] * channels
                is_clear = options.premultiplies and source[rows.nearest[y], first + 3] == 0
                for c in range(channels):
                    out[y, x * channels + c] = 0 if is_clear else source[rows.nearest[y], first + c]
