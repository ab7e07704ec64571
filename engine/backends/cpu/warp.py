"""A warp on the CPU. Every pixel has weights of its own, so its taps are gathered one by one."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from itertools import product
from threading import Event

import numpy as np

from ...core.arrays import Floats, Indices, Pixels, is_no_data, peak_of
from ...core.geometry import Rect
from ...filters.curve import LEAST_SUM
from ...filters.options import EDGE, NODATA
from ...plan.axis import inside
from ...plan.footprints import tap_rows
from ...plan.taps import ANTIRING_REACH
from ...plan.warp_plan import ENLARGING, Probe, WarpPlan
from .separable import pull_toward
from .threads import run_parts, thread_count

# Small enough for the footprints in one to be alike, since all take the longest one's taps.
_TILE_WIDTH, _TILE_HEIGHT = 320, 24
# So that the time per tile goes to its pixels, and not to Python.
_TILE_HEIGHT_OF_COPIES = 192
_ONE = np.ones((1, 1), np.float32)
# From rows and columns that broadcast together to their pixels' decoded values.
_Gather = Callable[[Indices, Indices], Pixels]


def apply_warp(levels: Sequence[Pixels], plan: WarpPlan, cancel: Event | None = None) -> Pixels:
    """The filtered pixels, in the source's type, and with alpha if the picture has a rim."""
    channels = levels[0].shape[2] + (plan.warp.has_rim and not plan.has_alpha)
    out = np.zeros((*plan.size[::-1], channels), levels[0].dtype)
    levels = [np.ascontiguousarray(level) for level in levels]
    (left, top, _, _), (width, height) = plan.rect, plan.size
    tall = _TILE_HEIGHT_OF_COPIES if plan.stage.kernel.copies_pixels else _TILE_HEIGHT

    def fill(corner: tuple[int, int], stop: Event) -> None:
        if stop.is_set() or (cancel and cancel.is_set()):
            raise CancelledError
        y, x = corner
        tile = out[y : y + tall, x : x + _TILE_WIDTH]
        _fill(levels, plan, Rect(left + x, top + y, tile.shape[1], tile.shape[0]), tile)

    corners = list(product(range(0, height, tall), range(0, width, _TILE_WIDTH)))
    run_parts(fill, corners, thread_count(20 * plan.cost))
    return out


def _fill(levels: Sequence[Pixels], plan: WarpPlan, rect: Rect, out: Pixels) -> None:
    warp, (_, _, channels) = plan.warp, levels[0].shape
    x, y = warp.from_middle(
        np.arange(rect.x, rect.right) + 0.5, np.arange(rect.y, rect.bottom)[:, None] + 0.5
    )
    u, v = warp.position(x, y)
    is_copy = plan.stage.kernel.copies_pixels
    if is_copy and not warp.has_rim and plan.encoding.contrast == 1:
        out[...] = _nearest(levels[0], plan, *plan.aligned(u, v))
        return
    jacobian = warp.jacobian(x, y)
    coverage = warp.coverage(u, v, jacobian) if warp.has_rim else np.ones_like(u)
    if not (shown := coverage > 0).any():
        return
    u, v, peak = u[shown], v[shown], peak_of(out.dtype)
    if is_copy:
        values = _nearest(levels[0], plan, *plan.aligned(u, v)).astype(np.float32)
    else:
        values = np.zeros((len(u), channels), np.float32)
        for probe in plan.probes(u, v, jacobian.picked(shown)):
            filtered = _filtered(levels[probe.level], plan, probe)
            values[probe.which] += probe.share[:, None] * filtered
    pixels = np.full((len(u), out.shape[2]), peak, out.dtype)
    with np.errstate(invalid="ignore", over="ignore"):  # floats may hold NaN or infinity
        plan.encoding.encode(values, pixels[:, :channels], peak)
    if warp.has_rim:
        pixels[:, -1] = pixels[:, -1] * coverage[shown] + 0.5 * (out.dtype.kind != "f")
    out[shown] = pixels


def _nearest(level: Pixels, plan: WarpPlan, u: Floats, v: Floats) -> Pixels:
    return _stored(level, plan.edge, np.floor(v).astype(np.intp), np.floor(u).astype(np.intp))


def _stored(level: Pixels, edge: str, rows: Indices, columns: Indices) -> Pixels:
    height, width, channels = level.shape
    places = inside(rows, height, edge) * width + inside(columns, width, edge)
    return np.asarray(level.reshape(-1, channels).take(places, axis=0))


def _filtered(level: Pixels, plan: WarpPlan, probe: Probe) -> Pixels:
    """Decoded values, a row for each of the probe's pixels."""
    marker, peak = plan.stage[NODATA], peak_of(level.dtype)

    def decoded(stored: Pixels) -> Pixels:
        return plan.encoding.decode(stored, np.empty(stored.shape, np.float32), peak)

    def gather(rows: Indices, columns: Indices) -> Pixels:
        """With one more channel of ones for each that may have marked samples, to count them."""
        stored = _stored(level, plan.edge, *probe.confined(rows, columns, plan.stage[EDGE]))
        if marker == NODATA.default:
            return decoded(stored)
        counts = ~is_no_data(stored, float(marker))
        return np.concatenate([np.where(counts, decoded(stored), 0), counts], -1, dtype=np.float32)

    kept = (level.shape[1], level.shape[0]) if plan.edge == "drop" else None
    sums, totals = _weighed(gather, plan, probe, kept)
    if marker != NODATA.default:
        sums, totals = np.split(sums, 2, axis=1)
    values = sums / np.maximum(totals, LEAST_SUM)
    if (weak := totals < LEAST_SUM).any():
        values = np.where(weak, decoded(_nearest(level, plan, probe.u, probe.v)), values)
    return np.asarray(values)


def _weighed(
    gather: _Gather, plan: WarpPlan, probe: Probe, kept: tuple[int, int] | None
) -> tuple[Pixels, Pixels]:
    """The sums of weights times values, and of weights."""
    is_radial, amount = plan.stage.kernel.is_radial, np.float32(plan.antiring)
    if amount:
        columns, rows = _near(probe.u), _near(probe.v)
        across, down = ((length < ENLARGING)[:, None] for length in probe.jacobian.row_lengths)

    def row_sum(row: Indices, taps: Indices, weights: Pixels) -> Pixels:
        line: Pixels = (weights[:, None, :] @ gather(row[:, None], taps))[:, 0]
        if amount and not is_radial:
            line = _antiringed(line, [gather(row, column) for column in columns], amount, across)
        return line

    sums: Pixels = np.zeros((1, 1), np.float32)
    totals: Pixels = np.zeros((1, 1), np.float32)
    for row, taps, weights, row_weight in tap_rows(
        plan.stage, probe.u, probe.v, probe.footprint, kept
    ):
        sums = sums + row_weight[:, None] * row_sum(row, taps, weights)
        # A separable kernel's weights sum to 1 already.
        totals = totals + (row_weight * weights.sum(axis=1))[:, None] if is_radial else _ONE
    if amount and is_radial:
        greater, lesser = (value[:, None] for value in probe.jacobian.singular_values)
        near = [totals * gather(row, column) for row in rows for column in columns]
        sums = _antiringed(sums, near, amount, (lesser < ENLARGING) & (greater * ENLARGING < 1))
    elif amount:
        sums = _antiringed(sums, [row_sum(row, taps, weights) for row in rows], amount, down)
    return sums, totals


def _near(at: Floats) -> list[Indices]:
    """Antiringing's two or three pixels; where there are two, one comes twice."""
    first, last = np.ceil(at - 0.5 - ANTIRING_REACH), np.floor(at - 0.5 + ANTIRING_REACH)
    return [pixels.astype(np.intp) for pixels in (first, first + 1, last)]


def _antiringed(values: Pixels, near: list[Pixels], amount: np.float32, where: Pixels) -> Pixels:
    pulled = values.copy()
    pull_toward(pulled, near, float(amount))
    return np.where(where, pulled, values)
