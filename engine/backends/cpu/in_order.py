"""The usual resize: bytes through one of our kernels, by NumPy or by the compiled filters.

The two give the same pixels to the bit, so either may take any tile. Both work in float32, go down
and then across, and add the taps one by one in the same order. Neither uses BLAS or a fused
multiply-add. Change this file and `fast/filters.py` together.

BLAS is twice as quick as these sums in NumPy, so it does the work where Numba is not installed.
"""

from concurrent.futures import CancelledError
from functools import lru_cache
from itertools import product
from math import ceil
from threading import Event

import numpy as np

from ...core.arrays import Indices, Pixels
from ...core.colour import SRGB_KNEE, SRGB_LINEAR_KNEE, SRGB_SLOPE
from ...filters.options import ANTIRING, CONTRAST, EDGE, NODATA
from ...plan.axis import inside
from ...plan.encoding import Encoding, store
from ...plan.plan import Plan
from ...plan.taps import Taps, radial_table
from .fast.linking import COMPILED, SIDE, Cut, TileTaps
from .radial import RadialBand, sum_in_order
from .reading import Readable
from .separable import Scratch
from .threads import cores, run_parts, thread_count

# The sRGB curve in levels, as polynomials with the highest power first: powers differ between
# machines in their last bit. These are Chebyshev fits, the second in the fourth root of the light.
# fmt: off
TO_LIGHT = (-8.5744074e-19, 1.10956e-15, -6.2943704e-13, 2.1110981e-10, -5.0289316e-08,
            1.3095814e-05, 0.0019114371, 0.03512111, 0.2192703)
FROM_LIGHT = (0.0038540629, -0.07346464, 0.6200355, -3.2950687, 21.626364, 9.0622225, -15.234558)
# fmt: on
STORED_KNEE, LINEAR_KNEE = SRGB_KNEE * 255, SRGB_LINEAR_KNEE * 255

# The most pixels along a tile, in the source or in the result, and about how many it has in all.
_BAND, _TILE, _RADIAL_TILE = 1024, 1 << 20, 1 << 16
# A tile holds all that 16 output rows read, which is too much beyond this.
_LONGEST_STEP = 256
# The compiled filters start a thread for each so much of a plan's cost.
_COST_OF_A_THREAD = 8_000_000
# Rough seconds that NumPy takes for a call, and for each unit of a plan's cost.
_CALL_SECONDS, _SECONDS, _RADIAL_SECONDS = 5e-4, 7e-10, 5e-9
# How many floats NumPy decodes at a time, and how many it multiplies, so that they stay in cache.
_DECODED, _PRODUCTS = 1 << 19, 1 << 17
# The output rows that NumPy makes at a time: going down, and going across.
_STRIP, _TALLEST = 32, 384


def can_go_in_order(source: Readable, plan: Plan) -> bool:
    stage, channels, encoding = plan.stage, source.shape[2], plan.encoding
    return (
        source.dtype == np.uint8
        and (channels == 4 if plan.has_alpha else channels <= 4)
        and all(axis.is_resize or axis.box for axis in (plan.x, plan.y))
        and (stage.kernel.is_separable or stage.kernel.is_radial)
        and not (stage.kernel.copies_pixels or stage.kernel.library or plan.before)
        and encoding.light in ("encoded", "linear")
        and encoding.premultiplies == plan.has_alpha
        and (stage[ANTIRING], stage[CONTRAST], stage[NODATA]) == (0, 1, NODATA.default)
        and stage[EDGE] != "wrap"
        and max(plan.x.step, plan.y.step) <= _LONGEST_STEP
    )


def apply_in_order(source: Readable, plan: Plan, out: Pixels, cancel: Event | None) -> None:
    """Fill `out`. The compiled filters take over as soon as they are ready."""
    encoding, cost, tiles = _prepared(plan)
    table = radial_table(plan.stage.curve)[0] if plan.is_radial else None
    seconds = _CALL_SECONDS + cost * (_RADIAL_SECONDS if plan.is_radial else _SECONDS)

    def fill(tile: tuple[Cut, Cut], stop: Event) -> None:
        if stop.is_set() or (cancel and cancel.is_set()):
            raise CancelledError
        y, x = tile
        part = out[y.out, x.out]
        if COMPILED.is_ready():
            COMPILED.filter(source[y.read, x.read], part, y, x, encoding, table)
        elif plan.is_radial:
            RadialBand(source, plan, plan.columns[x.out], 255, encoding).fill(
                plan.rows[y.out], part
            )
        else:
            with np.errstate():  # which restores the buffer's size
                np.setbufsize(256)  # With a larger one, NumPy copies each weight for a short row.
                _filter_separable(source[y.read, x.read], part, y.taps, x.taps, encoding)

    is_compiled = COMPILED.expect(seconds)
    threads = min(cores(), ceil(cost / _COST_OF_A_THREAD)) if is_compiled else thread_count(cost)
    run_parts(fill, tiles, min(threads, len(tiles)))


class ByteEncoding(Encoding):
    """Linear light and alpha, step for step as the compiled filters do them."""

    def decode(self, stored: Pixels, values: Pixels, peak: float) -> Pixels:
        if self.is_curved:
            _light_of_levels().take(stored, out=values, mode="clip")
        else:
            np.copyto(values, stored)
        if self.premultiplies:
            opacity = stored[..., 3] * np.float32(1 / 255)
            for channel in range(3):  # far quicker than broadcasting over 3
                values[..., channel] *= opacity
            values[..., 3] = stored[..., 3]
        return values

    def encode(self, values: Pixels, out: Pixels, peak: float) -> None:
        if self.premultiplies or self.is_curved:
            planes = list(np.moveaxis(values, -1, 0))
            if self.premultiplies:
                alpha = planes.pop()
                gain = np.divide(255, alpha, out=np.zeros_like(alpha), where=alpha > 0)
            for plane in planes:
                if self.premultiplies:
                    plane *= gain
                if self.is_curved:
                    light = plane.clip(0, 255)
                    curved = _polynomial(FROM_LIGHT, np.sqrt(np.sqrt(light)))
                    plane[...] = np.where(light > LINEAR_KNEE, curved, light * SRGB_SLOPE)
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


@lru_cache(maxsize=16)  # For a small picture, this takes as long as the filtering.
def _prepared(plan: Plan) -> tuple[Encoding, float, list[tuple[Cut, Cut]]]:
    """The encoding, the cost and the tiles."""
    x_step, y_step, edge = max(1, plan.x.step), max(1, plan.y.step), plan.stage[EDGE]
    width = ceil(plan.x.count / ceil(plan.x.count * x_step / _BAND))
    row = max(width * x_step, _BAND / 4) * y_step  # A narrow tile must not be endlessly tall.
    down, across = plan.rows.values, plan.columns.values
    if plan.is_radial:  # The sum of the two is then an index into the table of weights.
        per_square = radial_table(plan.stage.curve)[1]
        down, across = down * per_square + 0.5, across * per_square
    height = ceil(_RADIAL_TILE / row) if plan.is_radial else SIDE * ceil(_TILE / row / SIDE)
    strips = _cuts(plan.rows, down, height, plan.y.source, edge)
    bands = _cuts(plan.columns, across, width, plan.x.source, edge)
    return ByteEncoding(**vars(plan.encoding)), plan.cost, list(product(strips, bands))


def _cuts(taps: Taps, values: Pixels, length: int, size: int, edge: str) -> list[Cut]:
    """Of `length` output pixels each, from a source of `size`."""
    cuts, values = [], np.ascontiguousarray(values, np.float32)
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
                values = encoding.decode(stored, scratch("decoded", *stored.shape), 255)
                sums = _weighed(values.reshape(len(values), -1), lines - first, weights, scratch)
                turned[left * channels : (left + piece) * channels, strip] = sums.T
        for left in range(0, part.shape[1], 2 * _STRIP):
            run = slice(left, left + 2 * _STRIP)
            sums = _weighed(turned.reshape(width, -1), across[:, run], columns.values[run], scratch)
            sums = sums.reshape(-1, channels, len(part)).transpose(2, 0, 1)
            levels = np.empty_like(sums, np.uint8)
            encoding.encode(sums, levels, 255)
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
        sum_in_order(products, 0, sums[outputs])
    return sums
