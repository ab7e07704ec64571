"""Which source pixels made one pixel of a turned view, and how much each counted."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..backends.cpu.reading import read
from ..core.arrays import Floats, Pixels
from ..core.geometry import Rect
from ..core.polygons import corners
from ..filters.curve import LEAST_SUM
from ..plan.footprints import tap_rows
from ..plan.warp_plan import Probe, WarpPlan
from .explain import NO_WEIGHT, Explanation, encoding_steps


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
    across, down = (np.flatnonzero(abs(weights).max(axis) > NO_WEIGHT) for axis in (0, 1))
    columns = range(left + across[0], left + across[-1] + 1)
    rows = range(top + down[0], top + down[-1] + 1)

    (ux, uy, vx, vy), scale = (d[0] for d in jacobian), np.divide((width, height), warp.picture)
    square = np.array(corners(Rect(-0.5, -0.5, 1, 1))) @ [[ux, vx], [uy, vy]] + [u[0], v[0]]
    steps = ("by OpenGL's formulas",) * plan.stage.kernel.reads_mipmaps
    return Explanation(
        (float(u[0]), float(v[0])),
        columns,
        rows,
        weights[down[0] : down[-1] + 1, across[0] : across[-1] + 1],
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
    left = min(row.columns[0, 0] for row in rows)
    weights = np.zeros((len(rows), max(row.columns[0, -1] for row in rows) - left + 1))
    for line, row in zip(weights, rows, strict=True):
        line[row.columns[0] - left] = row.weights[0] * row.row_weight[0]
    if weights.sum() < LEAST_SUM:
        return nearest
    return weights / weights.sum(), int(left), int(rows[0].row[0])
