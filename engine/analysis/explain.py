"""Which source pixels made one output pixel, and how much each counted."""

from dataclasses import dataclass, replace

import numpy as np

from ..backends.cpu.radial import radial_weights
from ..backends.cpu.source import read
from ..core.arrays import Floats, Pixels
from ..plan.plan import Plan
from ..plan.taps import LEAST_SUM, Taps

# Beyond this many source pixels, only their extent is given.
_MOST_PIXELS = 1 << 18
_NO_WEIGHT = 1e-12


@dataclass(frozen=True)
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


def explain(source: Pixels, plan: Plan, column: int, row: int) -> Explanation:
    plan = replace(plan, x=plan.x.part(column, 1), y=plan.y.part(row, 1))
    options = plan.filter.options
    position = plan.x.line(options.align)[0], plan.y.line(options.align)[0]
    columns, rows = _reach(plan.columns), _reach(plan.rows)
    if len(columns) * len(rows) > _MOST_PIXELS:
        return Explanation(position, columns, rows, None, None, _steps(plan))

    if not plan.is_radial:
        weights = np.outer(plan.rows.values[0], plan.columns.values[0])
    else:
        weights = np.float64(1) * radial_weights(plan, plan.rows.values.T, plan.columns.values)
        if weights.sum() < LEAST_SUM:
            weights = np.ones((1, 1))
            columns, rows = (
                range(t.nearest[0], t.nearest[0] + 1) for t in (plan.columns, plan.rows)
            )
        weights /= weights.sum()
    across, down = (np.flatnonzero(abs(weights).max(axis) > _NO_WEIGHT) for axis in (0, 1))
    used = slice(down[0], down[-1] + 1), slice(across[0], across[-1] + 1)
    rows, columns = rows[used[0]], columns[used[1]]
    pixels = read(source, rows, columns, options.edge)
    return Explanation(position, columns, rows, weights[used], pixels, _steps(plan))


def _reach(taps: Taps) -> range:
    return range(taps.starts[0], taps.starts[0] + taps.width)


def _steps(plan: Plan) -> tuple[str, ...]:
    colour = plan.encoding
    steps = {
        f"in {colour.light} light": colour.light != "encoded",
        "weighed by alpha": colour.premultiplies,
        "rounded between passes": plan.rounds_between_passes,
        "antiringed": plan.columns.near is not None or plan.rows.near is not None,
        f"contrast {colour.contrast:g}": colour.contrast != 1,
    }
    return tuple(step for step, happens in steps.items() if happens)
