"""The filters that Numba compiles. `in_order.py` does the same sums in NumPy, to the bit."""

from typing import Any

import numpy as np
from numba import types

from ....core.arrays import Indices, Pixels
from ....core.colour import FROM_LIGHT, LINEAR_KNEE, SRGB_SLOPE, STORED_KNEE, TO_LIGHT
from ....filters.curve import LEAST_SUM
from ....plan.encoding import TIE_NUDGE
from .linking import DOUBLES, FIXED, RUN, SIDE, SKIPPING, CallOptions, TileTaps
from .vectors import (
    array_reader,
    converted,
    filled,
    floor,
    if_above,
    inlined,
    load,
    loader,
    packed,
    prefetch,
    record_reader,
    rint,
    shuffler,
    sqrt,
    store,
    transpose,
    unpacked,
)

_load_side, _load_pixel, _load_words = loader(SIDE), loader(4), loader(RUN, types.int32)
_bytes, _shorts, _singles = (
    array_reader(types.Array(kind, 2, "A")) for kind in (types.uint8, types.uint16, types.float32)
)
_indices, _entries = array_reader(types.intp[::1]), array_reader(types.uint32[::1])
_floats, _weights = array_reader(types.float32[::1]), array_reader(types.float32[:, ::1])
_options = record_reader(CallOptions)
# Lines to sum, and the pixel that the first stands for; then the first pixel of each output, the
# outputs that are wanted, and the lines that they go to.
_Run = tuple[Pixels, int, Indices, range, Pixels]
# For each lane of a run of RGBA, the lane with its alpha. A run is 16 pixels side by side, or, when
# it is transposed, the four channels of a column of 16.
_SIDE_BY_SIDE, _TRANSPOSED = [i | 3 for i in range(RUN)], [i | 3 * SIDE for i in range(RUN)]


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
    square, even, odd = x * x, filled(coefficients[0], x), filled(coefficients[1], x)
    for index in range(2, len(coefficients) - 1, 2):
        even, odd = even * square + coefficients[index], odd * square + coefficients[index + 1]
    return odd * x + (even * square + coefficients[-1])


def _for_each_type(work: Any) -> Any:
    """Makes a function that calls `work(array, peak, ...)` on the source (0) or the result (1)."""
    work = inlined(work)

    def typed(given: Any, which: int, *rest: Any) -> None:
        size = _options(given, 15).out_size if which else _options(given, 15).source_size
        if size == 1:
            work(_bytes(given, which), 255, *rest)
        elif size == 2:
            work(_shorts(given, which), 65535, *rest)
        else:
            work(_singles(given, which), 1, *rest)

    return inlined(typed)


@inlined
def _prefetch(array: Pixels, row: int, left: int) -> None:
    """The run after the next."""
    for line in range(array.itemsize):  # of the processor's cache
        prefetch(array, (row, left + 2 * RUN + line * (RUN // array.itemsize)))


def _coders(alphas: list[int]) -> tuple[Any, Any, Any]:
    """Makes the steps between samples and lines, for runs whose alpha lies in these lanes.

    Lines hold float32, or int32 if the sums are FIXED.
    """
    alpha_of = shuffler(alphas)
    with_alpha = shuffler([i + RUN * (i == alphas[i]) for i in range(RUN)])

    def decode(samples: Any, peak: int, lines: Pixels, at: int, options: CallOptions) -> None:
        if options.sums == FIXED and not options.premultiplies:
            store(lines, at, converted(samples, np.int32))
            return
        values = stored = converted(samples, np.float32)
        if peak == 255 and options.is_linear:
            curved = _polynomial(TO_LIGHT, stored)
            values = if_above(stored, STORED_KNEE, curved, stored * (1 / SRGB_SLOPE))
        if options.premultiplies:
            values = with_alpha(values * (alpha_of(stored, stored) * (1 / peak)), stored)
            if options.rounds_alpha:
                values = rint(values)
        if options.sums == FIXED:
            store(lines, at, converted(values, np.int32))
        else:
            store(lines, at, values)

    @inlined
    def as_floats(lines: Pixels, at: int, peak: int, options: CallOptions) -> Any:
        is_fixed = options.sums == FIXED
        sums = converted(_load_words(lines, at), np.float32) if is_fixed else load(lines, at)
        values, alpha = sums, alpha_of(sums, sums)
        if options.divides and options.rounds_alpha:
            alpha = _clipped(alpha, peak)
            values = with_alpha(if_above(alpha, 0, floor(values * peak / alpha), values), sums)
        elif options.divides:
            values = values * if_above(alpha, 0, peak / alpha, 0)
            values = with_alpha(_clipped(values, peak) if peak > 1 else values, sums)
        if peak == 255 and options.is_linear:
            light = _clipped(values, peak)
            curved = _polynomial(FROM_LIGHT, sqrt(sqrt(light)))
            values = if_above(light, LINEAR_KNEE, curved, light * SRGB_SLOPE)
            values = with_alpha(values, sums) if options.divides else values
        return rint(values) if options.rounds_to_even else values

    def as_levels(lines: Pixels, at: int, peak: int, options: CallOptions) -> Any:
        if options.sums == FIXED and not options.divides:
            return _clipped(_load_words(lines, at), peak)
        values = as_floats(lines, at, peak, options) + (0.5 + TIE_NUDGE)
        return _clipped(converted(values, np.int32), peak)

    return inlined(decode), as_floats, inlined(as_levels)


_decode, _as_floats, _as_levels = _coders(_SIDE_BY_SIDE)
_decode_transposed, _transposed_floats, _transposed_levels = _coders(_TRANSPOSED)


@_for_each_type
def _read(
    source: Pixels, peak: int, rows: Indices, left: int, lines: Pixels, options: CallOptions
) -> None:
    """Decodes a run of each of these rows."""
    for line in range(len(rows)):
        _prefetch(source, rows[line], left)
        _decode(load(source, (rows[line], left)), peak, lines, line * RUN, options)


@_for_each_type
def _read_transposed(
    source: Pixels,
    peak: int,
    top: int,
    left: int,
    words: Pixels,
    lines: Pixels,
    options: CallOptions,
) -> None:
    """The same for 16 rows. Narrow samples are transposed while they are still packed."""
    for row in range(top, top + SIDE):
        _prefetch(source, row, left)
    for square in range(source.itemsize):
        at = top, left + square * (RUN // source.itemsize)
        transpose(source, at, source.strides[0], words, square * SIDE * SIDE, 4 * SIDE)
    for part in range(SIDE):
        if peak == 1:
            _decode_transposed(load(words, part * RUN), peak, lines, part * RUN, options)
        else:
            levels = unpacked(_load_words(words, part * SIDE * source.itemsize), source)
            _decode_transposed(levels, peak, lines, part * RUN, options)


@_for_each_type
def _write(
    out: Pixels, peak: int, rows: range, left: int, sums: Pixels, options: CallOptions
) -> None:
    """Encodes a run of each of these rows."""
    for row in rows:
        _prefetch(out, row, left)
        at = (row - rows.start) * RUN
        if peak == 1:
            store(out, (row, left), _as_floats(sums, at, peak, options) + 0)  # −0 becomes 0.
        else:
            store(out, (row, left), converted(_as_levels(sums, at, peak, options), out.dtype))


@_for_each_type
def _write_transposed(
    out: Pixels, peak: int, top: int, left: int, sums: Pixels, options: CallOptions
) -> None:
    """The same for 16 rows. Narrow samples are packed first, which leaves less to transpose."""
    for row in range(top, top + SIDE):
        _prefetch(out, row, left)
    for part in range(SIDE):
        if peak == 1:
            store(sums, part * RUN, _transposed_floats(sums, part * RUN, peak, options) + 0)
        else:
            levels = _transposed_levels(sums, part * RUN, peak, options)
            store(sums, part * SIDE * out.itemsize, packed(levels, out))
    for square in range(out.itemsize):
        to = top, left + square * (RUN // out.itemsize)
        transpose(sums, square * SIDE * SIDE, 4 * SIDE, out, to, out.strides[0])


@inlined
def _clipped(values: Any, peak: int) -> Any:
    values = if_above(values, 0, values, 0)
    return if_above(peak, values, values, peak)


@inlined
def _single_product(values: Any, weight: Any, skips: int) -> Any:
    product = values * weight
    return if_above(filled(abs(weight), values), 0, product, 0) if skips else product


@inlined
def _single_sum(total: Any, options: CallOptions) -> Any:
    return total


@inlined
def _double_product(values: Any, weight: Any, _: int) -> Any:
    return converted(values, np.float64) * weight


@inlined
def _double_sum(total: Any, options: CallOptions) -> Any:
    steps = options.steps
    total = floor(total * steps + options.halves / 2) * (1 / steps) if steps else total
    return converted(total, np.float32)


@inlined
def _fixed_product(values: Any, weight: Any, shift: int) -> Any:
    return (values * weight) >> shift


@inlined
def _fixed_sum(total: Any, options: CallOptions) -> Any:
    return (total + (options.halves << options.shift >> 1)) >> options.shift


def _summer(lanes: int, dtype: Any, product: Any, finished: Any) -> Any:
    """Makes the loop of weighted sums, for weights of this type.

    `product` gets the `detail`: for floats, whether to skip weights of 0; for int32, a shift.
    """
    load = loader(lanes, dtype if dtype == types.int32 else None)
    read_weights = array_reader(dtype[:, ::1])

    def sum_lines(run: _Run, given: Any, row: int, taps: int, detail: int) -> None:
        (lines, origin, starts, outputs, out), weights = run, read_weights(given, row)
        options = _options(given, 15)
        for n in range(outputs.stop - outputs.start):
            i = np.uintp(outputs.start + n)  # Numba would test a signed index for being below 0.
            at = (starts[i] - origin) * lanes
            total = product(load(lines, at), weights[i, 0], detail)
            for tap in range(1, taps):
                total += product(load(lines, at + tap * lanes), weights[i, tap], detail)
            store(out, n * lanes, finished(total, options))

    return inlined(sum_lines)


def _weigher(lanes: int) -> Any:
    """Makes `weigh`, which picks the arithmetic. The usual enlargements are compiled unrolled."""
    in_singles = _summer(lanes, types.float32, _single_product, _single_sum)
    in_doubles = _summer(lanes, types.float64, _double_product, _double_sum)
    in_fixed_point = _summer(lanes, types.int32, _fixed_product, _fixed_sum)
    # With plain numbers, Numba would compile each function anew for each.
    no, yes, two, four, six = map(np.intp, (0, 1, 2, 4, 6))

    def weigh(run: _Run, given: Any, row: int) -> None:
        taps, options = _weights(given, row).shape[1], _options(given, 15)
        if options.sums == FIXED and taps == 2:
            in_fixed_point(run, given, row, two, options.product_shift)
        elif options.sums == FIXED:
            in_fixed_point(run, given, row, taps, no)
        elif options.sums == DOUBLES:
            in_doubles(run, given, row, taps, no)
        elif options.sums == SKIPPING and taps == 4:
            in_singles(run, given, row, four, yes)
        elif options.sums == SKIPPING:
            in_singles(run, given, row, taps, yes)
        elif taps == 4:
            in_singles(run, given, row, four, no)
        elif taps == 6:
            in_singles(run, given, row, six, no)
        else:
            in_singles(run, given, row, taps, no)

    return inlined(weigh)


_weigh_1, _weigh_2, _weigh_3, _weigh_4 = (_weigher(channels * SIDE) for channels in (1, 2, 3, 4))


@inlined
def _filter_separable(rows: TileTaps, columns: TileTaps, options: CallOptions, given: Any) -> None:
    """16 output rows at a time: down, and then across.

    Between the passes the rows are transposed, so that a vector holds one value of each. Both
    passes are then the same weighted sum of whole vectors, whatever the step.
    """
    (height, out_values), channels = _bytes(given, 1).shape, options.channels
    height = height if options.keeps_rows else len(rows.starts)
    values = out_values if options.keeps_columns else _bytes(given, 0).shape[1]
    origin, pixel = min(0, columns.starts[0]), channels * SIDE
    lines, sums = _floats(given, 11), _floats(given, 12)
    down, across = _floats(given, 13), _floats(given, 14)
    sums[:] = 0  # A tile of under 16 rows still has 16 lanes.

    for top in range(0, height, SIDE):
        top = max(0, min(top, height - SIDE))  # The last strip overlaps the one before.
        strip = range(top, min(top + SIDE, height))
        for left in range(0, values, RUN):
            left = min(left, values - RUN)  # So does the last run.
            turned = down[left * SIDE - origin * pixel :]
            if options.keeps_rows:
                _read_transposed(given, 0, top, left, sums, turned, options)
                continue
            first, stop = rows.starts[top], rows.starts[strip.stop - 1] + rows.values.shape[1]
            read = rows.pixels[first - rows.starts[0] : stop - rows.starts[0]]
            _read(given, 0, read, left, lines, options)
            _weigh_4((lines, first, rows.starts, strip, sums), given, np.intp(3))
            if options.keeps_columns:
                _write(given, 1, strip, left, sums, options)
            else:
                for lane in range(0, RUN, SIDE):
                    transpose(sums, lane, 4 * RUN, turned, lane * SIDE, 4 * SIDE)
        if options.keeps_columns:
            continue

        for x, real in enumerate(columns.pixels, columns.starts[0]):
            if x != real:  # Beyond the border.
                for lane in range(0, pixel, SIDE):
                    copy = _load_side(down, (real - origin) * pixel + lane)
                    store(down, (x - origin) * pixel + lane, copy)

        for left in range(0, out_values, RUN):
            left = min(left, out_values - RUN)
            outputs = range(
                left // channels, min(-(-(left + RUN) // channels), len(columns.starts))
            )
            run = down, origin, columns.starts, outputs, across
            if channels == 1:
                _weigh_1(run, given, np.intp(7))
            elif channels == 2:
                _weigh_2(run, given, np.intp(7))
            elif channels == 3:  # The next pixel overwrites the sums that are too many.
                _weigh_3(run, given, np.intp(7))
            else:
                _weigh_4(run, given, np.intp(7))
            _write_transposed(given, 1, top, left, across[left % channels * SIDE :], options)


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
def _filter_radial(rows: TileTaps, columns: TileTaps, options: CallOptions, given: Any) -> None:
    """Each source row is decoded once, and added to the output rows that read it.

    The sum of a row's value and a column's is an index into the table of weights.
    """
    source, out, channels = _bytes(given, 0), _bytes(given, 1), options.channels
    values, out_values, origin = source.shape[1], out.shape[1], min(0, columns.starts[0])
    table, across, count = _floats(given, 10), _floats(given, 7), len(columns.starts)
    line, sums, entries = _floats(given, 11), _floats(given, 12), _entries(given, 13)
    result, last = _floats(given, 14), np.float32(len(table) - 1)
    line[:], sums[:], result[:] = 0, 0, 0

    for index in range(len(rows.pixels)):
        row, place = rows.pixels[index : index + 1], rows.starts[0] + index
        for left in range(0, values, RUN):
            left = min(left, values - RUN)
            _read(given, 0, row, left, line[left - origin * channels :], options)
        for x, real in enumerate(columns.pixels, columns.starts[0]):
            if x != real:  # Beyond the border.
                for c in range(channels):
                    line[(x - origin) * channels + c] = line[(real - origin) * channels + c]
        for y, start in enumerate(rows.starts):
            tap = place - start
            if 0 <= tap < rows.values.shape[1] and rows.values[y, tap] < last:
                _find_entries(rows.values[y, tap], across, last, entries)
                _add_line(line, channels, columns, table, entries, sums[5 * y * count :])

    for y in range(len(rows.starts)):
        for x in range(len(columns.starts)):
            at = 5 * (y * count + x)
            store(result, x * channels, _load_pixel(sums, at) / sums[at + 4])
        for left in range(0, out_values, RUN):
            left = min(left, out_values - RUN)
            _write(given, 1, range(y, y + 1), left, result[left:], options)
        for x in range(len(columns.starts)):
            if sums[5 * (y * count + x) + 4] < np.float32(LEAST_SUM):
                first = columns.nearest[x] * channels
                is_clear = options.premultiplies and source[rows.nearest[y], first + 3] == 0
                for c in range(channels):
                    out[y, x * channels + c] = 0 if is_clear else source[rows.nearest[y], first + c]
