"""Which source pixels made one output pixel of a flat or turned view, and their weights."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import floor

import numpy as np

from ..backends.cpu.reading import read
from ..core.arrays import Floats, Pixels
from ..core.frozen import frozen
from ..core.geometry import Polygon, Rect, corners
from ..filters.curve import LEAST_SUM
from ..filters.filter import Stage
from ..filters.options import ALIGN, EDGE, NODATA
from ..plan.axis import Axis, inside, pixels_behind
from ..plan.cells import pieces
from ..plan.encoding import Encoding
from ..plan.footprints import tap_rows
from ..plan.plan import Plan
from ..plan.resize import cell_plan
from ..plan.taps import Taps, radial_weights
from ..plan.warp_plan import Probe, WarpPlan

# Beyond this many source pixels, only their extent is given.
_MOST_PIXELS = 1 << 18
# And beyond this many pixels of a radial stage, since each has weights of its own.
_MOST_RADIAL = 4096
NO_WEIGHT = 1e-12


@frozen
class Explanation:
    # Where the output pixel looks, in source pixels.
    position: tuple[float, float]
    # The source pixels that count. They may reach beyond the border.
    columns: range
    rows: range
    # Rows × columns, summing to 1, and the stored values that they weigh; None if too many.
    weights: Floats | None
    pixels: Pixels | None
    # What happens to the values besides the weighted sum.
    steps: tuple[str, ...]
    # Under a warp: the corners of the output pixel, in the pixels that `columns` and `rows` count.
    footprint: Polygon = ()
    # The levels of a pyramid that it reads, each with its share; none if only the picture itself.
    levels: tuple[tuple[int, float], ...] = ()


def explain(source: Pixels, plan: Plan, column: int, row: int) -> Explanation:
    """Of a chain, the weights of all its stages together. Of a target, the pixel that is shown."""
    if plan.before and plan.before.is_target:
        column, row = _shown(plan.x, column), _shown(plan.y, row)
        plan = plan.before
    columns, rows = range(column, column + 1), range(row, row + 1)
    plan = plan.part(columns, rows)
    if plan.by_cell:
        return _in_its_cell(source, plan)
    x, y = (axis.line(plan.stage[ALIGN])[0] / axis.source for axis in (plan.x, plan.y))
    position, steps = (x * source.shape[1], y * source.shape[0]), _steps(plan)

    weights, columns, rows = _traced_back(plan, np.ones((1, 1)))
    while before := plan.before:
        edge, (width, height) = plan.stage[EDGE], before.size
        behind = pixels_behind(columns, width, edge), pixels_behind(rows, height, edge)
        if weights is not None and len(behind[0]) * len(behind[1]) <= _MOST_PIXELS:
            weights = _folded(_folded(weights, rows, height, edge).T, columns, width, edge).T
        else:
            weights = None
        plan = before.part(*behind)
        weights, columns, rows = _traced_back(plan, weights)
    pixels = None if weights is None else read(source, rows, columns, plan.stage[EDGE])
    return Explanation(position, columns, rows, weights, pixels, steps)


def _in_its_cell(source: Pixels, plan: Plan) -> Explanation:
    (across,), (down,) = pieces(plan.x), pieces(plan.y)
    own = explain(source[down.source, across.source], cell_plan(plan, across, down), 0, 0)
    left, top = across.source.start, down.source.start
    return replace(
        own,
        position=(own.position[0] + left, own.position[1] + top),
        columns=range(own.columns.start + left, own.columns.stop + left),
        rows=range(own.rows.start + top, own.rows.stop + top),
    )


def _shown(axis: Axis, output: int) -> int:
    return min(floor((axis.first + output + 0.5) * axis.step), axis.source - 1)


def _traced_back(plan: Plan, weights: Floats | None) -> tuple[Floats | None, range, range]:
    """From weights on the pixels that a stage makes to weights on those that it reads."""
    columns, rows = _reach(plan.columns), _reach(plan.rows)
    most = _MOST_RADIAL if plan.is_radial else _MOST_PIXELS
    if plan.stage.kernel.reads_mipmaps and max(plan.x.step, plan.y.step) > 1:
        weights = None  # They lie on other levels, which only a view of it can show.
    if weights is None or weights.size > most or len(columns) * len(rows) > _MOST_PIXELS:
        return None, columns, rows
    if plan.is_radial:
        weights = _through_radial(plan, weights, columns, rows)
    else:
        weights = _matrix(plan.rows).T @ weights @ _matrix(plan.columns)
    return _trimmed(weights, columns, rows)


def _trimmed(weights: Floats, columns: range, rows: range) -> tuple[Floats, range, range]:
    """Without the outer rows and columns that have no weight."""
    across, down = (np.flatnonzero(abs(weights).max(axis) > NO_WEIGHT) for axis in (0, 1))
    used = slice(down[0], down[-1] + 1), slice(across[0], across[-1] + 1)
    return weights[used], columns[used[1]], rows[used[0]]


def _reach(taps: Taps) -> range:
    return range(taps.starts[0], taps.starts[-1] + taps.width)


def _matrix(taps: Taps) -> Floats:
    matrix = np.zeros((len(taps), len(_reach(taps))))
    places = taps.starts[:, None] - taps.starts[0] + np.arange(taps.width)
    np.put_along_axis(matrix, places, taps.values, axis=1)
    return matrix


def _through_radial(plan: Plan, weights: Floats, columns: range, rows: range) -> Floats:
    across, down, result = plan.columns, plan.rows, np.zeros((len(rows), len(columns)))
    for (y, x), weight in np.ndenumerate(weights):
        own = np.float64(1) * radial_weights(
            plan.stage.curve, down.values[y, :, None], across.values[x]
        )
        top, left = down.starts[y] - rows.start, across.starts[x] - columns.start
        if own.sum() < LEAST_SUM:
            top = np.clip(down.nearest[y] - rows.start, 0, len(rows) - 1)
            left = np.clip(across.nearest[x] - columns.start, 0, len(columns) - 1)
            own = np.ones((1, 1))
        result[top : top + len(own), left : left + own.shape[1]] += weight * own / own.sum()
    return result


def _folded(weights: Floats, rows: range, size: int, edge: str) -> Floats:
    """With the rows beyond the border added to the real ones that stand for them."""
    real = inside(np.arange(rows.start, rows.stop), size, edge)
    folded = np.zeros((np.ptp(real) + 1, weights.shape[1]))
    np.add.at(folded, real - real.min(), weights)
    return folded


def encoding_steps(stage: Stage, encoding: Encoding) -> tuple[str, ...]:
    steps = {
        f"in {encoding.light} light": encoding.is_curved,
        "made unit length": encoding.light == "normal",
        "weighed by alpha": encoding.premultiplies,
        f"without {stage[NODATA]}": stage[NODATA] != NODATA.default,
        f"contrast {encoding.contrast:g}": encoding.contrast != 1,
    }
    return tuple(step for step, happens in steps.items() if happens)


def _steps(last: Plan) -> tuple[str, ...]:
    found = [f"{len(last.chain)} stages, each clipped"] if last.before else []
    for plan in last.chain:
        found += encoding_steps(plan.stage, plan.encoding)
        found += ["rounded between passes"] * (plan.rounds_between_passes and not plan.before)
        found += ["antiringed"] * (plan.columns.near is not None or plan.rows.near is not None)
    return tuple(dict.fromkeys(found))


def explain_warp(levels: Sequence[Pixels], plan: WarpPlan, column: int, row: int) -> Explanation:
    """Of this pixel of the pane, on the finest level that it reads.

    The weights of a coarser level are spread evenly over the finer pixels beneath them.
    """
    warp = plan.warp
    x, y = warp.from_middle(np.array([column + 0.5]), np.array([row + 0.5]))
    (u, v), jacobian = warp.position(x, y), warp.jacobian(x, y)
    if warp.turn.tile:
        u, v = u % warp.picture[0], v % warp.picture[1]
    probes = list(plan.probes(u, v, jacobian))
    finest = min(probe.level for probe in probes)
    height, width = levels[finest].shape[:2]
    placed = [_on_level(plan, probe, levels, finest) for probe in probes]

    spans = [columns for _, columns, _ in placed], [rows for _, _, rows in placed]
    left, top = (min(span.start for span in axis) for axis in spans)
    right, bottom = (max(span.stop for span in axis) for axis in spans)
    weights, shares = np.zeros((bottom - top, right - left)), defaultdict[int, float](float)
    for probe, (own, columns, rows) in zip(probes, placed, strict=True):
        part = np.s_[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]
        weights[part] += probe.share[0] * own
        shares[probe.level] += float(probe.share[0])
    weights, columns, rows = _trimmed(weights, range(left, right), range(top, bottom))

    (ux, uy, vx, vy), scale = (d[0] for d in jacobian), np.divide((width, height), warp.picture)
    square = np.array(corners(Rect(-0.5, -0.5, 1, 1))) @ [[ux, vx], [uy, vy]] + [u[0], v[0]]
    steps = ("by OpenGL's formulas",) * plan.stage.kernel.reads_mipmaps
    return Explanation(
        (float(u[0]), float(v[0])),
        columns,
        rows,
        weights,
        read(levels[finest], rows, columns, plan.edge),
        steps + encoding_steps(plan.stage, plan.encoding) + ("antiringed",) * bool(plan.antiring),
        footprint=tuple((float(x), float(y)) for x, y in square * scale),
        levels=tuple(sorted(shares.items())) if max(shares) else (),
    )


def _on_level(
    plan: WarpPlan, probe: Probe, levels: Sequence[Pixels], finest: int
) -> tuple[Floats, range, range]:
    """A probe's weights, which sum to 1, with the columns and rows of the finest level."""
    own, fine = levels[probe.level].shape[1::-1], levels[finest].shape[1::-1]
    weights, left, top = _weights(plan, probe, (own[0], own[1]) if plan.edge == "drop" else None)
    spans = []
    for axis, first in ((0, left), (1, top)):
        count = weights.shape[1 - axis]
        ends = np.rint((first + np.arange(count + 1)) * fine[axis] / own[axis]).astype(np.intp)
        repeats = np.diff(ends)
        weights = np.repeat(weights / np.expand_dims(repeats, axis), repeats, axis=1 - axis)
        spans.append(range(ends[0], ends[-1]))
    return weights, spans[0], spans[1]


def _weights(plan: WarpPlan, probe: Probe, kept: tuple[int, int] | None) -> tuple[Floats, int, int]:
    """On the probe's own level, with the column and the row where they start."""
    nearest = np.ones((1, 1)), int(np.floor(probe.u[0])), int(np.floor(probe.v[0]))
    if plan.stage.kernel.copies_pixels:
        return nearest
    rows = list(tap_rows(plan.stage, probe.u, probe.v, probe.footprint, kept))
    taps = [probe.confined(row.row, row.columns, plan.stage[EDGE]) for row in rows]
    lines, columns = (np.concatenate(side, axis=None) for side in zip(*taps, strict=True))
    top, left = lines.min(), columns.min()
    weights = np.zeros((np.ptp(lines) + 1, np.ptp(columns) + 1))
    for (line, at), row in zip(taps, rows, strict=True):
        np.add.at(weights[line[0] - top], at[0] - left, row.weights[0] * row.row_weight[0])
    if weights.sum() < LEAST_SUM:
        return nearest
    return weights / weights.sum(), int(left), int(top)
