"""The filters that Numba compiles. `in_order.py` does the same sums in NumPy, to the bit."""

from typing import Any

import numpy as np
from numba import types

from ....core.arrays import Pixels
from ....core.colour import SRGB_SLOPE
from ....filters.curve import LEAST_SUM
from ....plan.encoding import TIE_NUDGE
from ..in_order import FROM_LIGHT, LINEAR_KNEE, STORED_KNEE, TO_LIGHT
from .linking import RUN, SIDE, TileTaps
from .vectors import (
    alpha_of,
    array_reader,
    filled,
    if_above,
    inlined,
    load,
    loader,
    prefetch,
    sqrt,
    store,
    transpose,
    with_alpha,
)

_load_side, _load_pixel = loader(SIDE), loader(4)
_bytes = array_reader(types.Array(types.uint8, 2, "A"))
_indices, _entries = array_reader(types.intp[::1]), array_reader(types.uint32[::1])
_floats, _weights = array_reader(types.float32[::1]), array_reader(types.float32[:, ::1])


def filter_tile(given: Any) -> None:
    """The entry point. `given` is the table of arguments that `CompiledFilters.filter` makes."""
    source, out, rows, columns = (
        _bytes(given, 0),
        _bytes(given, 1),
        _side(given, 2),
        _side(given, 6),
    )
    channels, is_linear, premultiplies = given[60], given[61] != 0, given[62] != 0
    if given[63]:
        _filter_radial(source, out, rows, columns, channels, is_linear, premultiplies, given)
    else:
        _filter_separable(source, out, rows, columns, channels, is_linear, premultiplies, given)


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
def decoded(stored: Any, is_linear: bool, premultiplies: bool) -> Any:
    values = stored
    if is_linear:
        curved = _polynomial(TO_LIGHT, stored)
        values = if_above(stored, STORED_KNEE, curved, stored * (1 / SRGB_SLOPE))
    if premultiplies:
        values = with_alpha(values * (alpha_of(stored) * (1 / 255)), stored)
    return values


@inlined
def encoded(sums: Any, is_linear: bool, premultiplies: bool) -> Any:
    """Ready to be rounded down and clipped."""
    values = sums
    if premultiplies:
        alpha = alpha_of(sums)
        values = if_above(alpha, 0, values * (255 / alpha), 0)
    if premultiplies or is_linear:
        values = if_above(values, 0, values, 0)
        values = if_above(255, values, values, 255)
    if is_linear:
        curved = _polynomial(FROM_LIGHT, sqrt(sqrt(values)))
        values = if_above(values, LINEAR_KNEE, curved, values * SRGB_SLOPE)
    if premultiplies:
        values = with_alpha(values, sums)
    return values + (0.5 + TIE_NUDGE)


@inlined
def _weigh_by(
    taps: int, lines: Pixels, origin: int, step: int, side: TileTaps, outputs: range, out: Pixels
) -> None:
    for n in range(outputs.stop - outputs.start):
        # Unsigned, since Numba tests a signed index for being below 0.
        i, to = np.uintp(outputs.start + n), n * step
        at, weight = (side.starts[i] - origin) * step, side.values[i, 0]
        if step == RUN:
            total = weight * load(lines, at)
            for tap in range(1, taps):
                total += side.values[i, tap] * load(lines, at + tap * RUN)
            store(out, to, total)
        else:  # With under three channels, the next pixel overwrites the sums that are too many.
            red = weight * _load_side(lines, at)
            green = weight * _load_side(lines, at + SIDE)
            blue = weight * _load_side(lines, at + 2 * SIDE)
            for tap in range(1, taps):
                at, weight = at + step, side.values[i, tap]
                red += weight * _load_side(lines, at)
                green += weight * _load_side(lines, at + SIDE)
                blue += weight * _load_side(lines, at + 2 * SIDE)
            store(out, to, red)
            store(out, to + SIDE, green)
            store(out, to + 2 * SIDE, blue)


@inlined
def _weigh(
    lines: Pixels, origin: int, step: int, side: TileTaps, outputs: range, out: Pixels
) -> None:
    """Each line of `out` is a weighted sum of `lines`, of which the first is pixel `origin`.

    A line is `step` floats long. The loops of the usual enlargements are compiled unrolled.
    """
    taps = side.values.shape[1]
    if taps == 4:
        _weigh_by(4, lines, origin, step, side, outputs, out)
    elif taps == 6:
        _weigh_by(6, lines, origin, step, side, outputs, out)
    else:
        _weigh_by(taps, lines, origin, step, side, outputs, out)


@inlined
def _filter_separable(
    source: Pixels,
    out: Pixels,
    rows: TileTaps,
    columns: TileTaps,
    channels: int,
    is_linear: bool,
    premultiplies: bool,
    given: Any,
) -> None:
    """16 output rows at a time: down, and then across.

    Between the passes the rows are transposed, so that a vector holds one value of each. Both
    passes are then the same weighted sum of whole vectors, whatever the step.
    """
    values, out_values, pixel = source.shape[1], out.shape[1], channels * SIDE
    origin = min(0, columns.starts[0])
    lines, sums = _floats(given, 11), _floats(given, 12)
    down, across = _floats(given, 13), _floats(given, 14)
    sums[:] = 0  # A strip of under 16 rows still has 16 lanes.

    for top in range(0, len(out), SIDE):
        strip = range(top, min(top + SIDE, len(out)))
        first, stop = rows.starts[top], rows.starts[strip.stop - 1] + rows.values.shape[1]
        read = rows.pixels[first - rows.starts[0] : stop - rows.starts[0]]
        for left in range(0, values, RUN):
            left = min(left, values - RUN)  # The last run overlaps the one before.
            for line, row in enumerate(read):
                prefetch(source, (row, left + 2 * RUN))
                stored = load(source, (row, left))
                store(lines, line * RUN, decoded(stored, is_linear, premultiplies))
            _weigh(lines, first, RUN, rows, strip, sums)
            for lane in range(0, RUN, SIDE):
                transpose(sums, lane, RUN, down, (left + lane) * SIDE - origin * pixel, SIDE)

        for x, real in enumerate(columns.pixels, columns.starts[0]):
            if x != real:  # Beyond the border.
                for lane in range(0, pixel, SIDE):
                    copy = _load_side(down, (real - origin) * pixel + lane)
                    store(down, (x - origin) * pixel + lane, copy)

        for left in range(0, out_values, RUN):
            left = min(left, out_values - RUN)
            run = range(left // channels, min(-(-(left + RUN) // channels), len(columns.starts)))
            _weigh(down, origin, pixel, columns, run, across)
            for lane in range(0, RUN, SIDE):
                transpose(across, (left % channels + lane) * SIDE, SIDE, sums, lane, RUN)
            for y in strip:
                prefetch(out, (y, left + 2 * RUN))
                filtered = load(sums, (y - top) * RUN)
                store(out, (y, left), encoded(filtered, is_linear, premultiplies))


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
def _filter_radial(
    source: Pixels,
    out: Pixels,
    rows: TileTaps,
    columns: TileTaps,
    channels: int,
    is_linear: bool,
    premultiplies: bool,
    given: Any,
) -> None:
    """Each source row is decoded once, and added to the output rows that read it.

    The sum of a row's value and a column's is an index into the table of weights.
    """
    values, out_values, origin = source.shape[1], out.shape[1], min(0, columns.starts[0])
    table, across, count = _floats(given, 10), _floats(given, 7), len(columns.starts)
    line, sums, entries = _floats(given, 11), _floats(given, 12), _entries(given, 13)
    result, last = _floats(given, 14), np.float32(len(table) - 1)
    line[:], sums[:], result[:] = 0, 0, 0

    for place, row in enumerate(rows.pixels, rows.starts[0]):
        for left in range(0, values, RUN):
            left = min(left, values - RUN)
            stored = load(source, (row, left))
            store(line, left - origin * channels, decoded(stored, is_linear, premultiplies))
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
            store(out, (y, left), encoded(load(result, left), is_linear, premultiplies))
        for x in range(len(columns.starts)):
            if sums[5 * (y * count + x) + 4] < np.float32(LEAST_SUM):
                first = columns.nearest[x] * channels
                is_clear = premultiplies and source[rows.nearest[y], first + 3] == 0
                for c in range(channels):
                    out[y, x * channels + c] = 0 if is_clear else source[rows.nearest[y], first + c]
