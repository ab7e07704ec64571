"""A filter's kernel, frequency response and step response, and its weights as a matrix."""

from functools import lru_cache
from math import ceil, log2

import numpy as np

from ..backends.cpu.apply import apply_plan
from ..core.arrays import Floats
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import clamp
from ..filters.conventions import Weighing
from ..filters.filter import Filter, Stage
from ..filters.options import AUTO, BLUR, EDGE, TIMES
from ..plan.axis import Axis, inside
from ..plan.libraries.weighings import weighing_of
from ..plan.plan import Plan
from ..plan.resize import filter_plan

NYQUIST, HIGHEST_FREQUENCY = 0.5, 1.5
# Responses are measured by really filtering a line or an edge, at so many positions a pixel.
_ZOOM = 64
# Anything narrower would fall between the points of a plot.
_THINNEST = 1 / 64
# A chain's graphs hardly change beyond this step, and would take ever longer to measure.
_LONGEST_STEP = 8


@frozen_by_identity
class Graph:
    x: Floats
    y: Floats

    def at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.y))


@frozen
class Scaled:
    """A filter at a scale. Distances are in source pixels; when shrinking, in output pixels."""

    filter: Filter
    # A kernel that does not widen is only this part of its width. Of `area`: an edge's width.
    narrowing: float = 1
    # Of `area`: the smaller of a source and an output pixel, as a part of the larger.
    ramp: float | None = None
    # Of a chain, which has no one curve: the step at which it is measured.
    step: float | None = None

    @classmethod
    def at(cls, filter: Filter, step: float) -> "Scaled":
        """`step` is source pixels to one output pixel. Equal for all steps that change nothing."""
        if filter.is_chain or _has_no_one_curve(filter.last):
            return cls(filter, step=1 / round(1 / clamp(step, 1 / _ZOOM, _LONGEST_STEP), 2))
        stage, step = filter.last, 2 ** (round(16 * log2(step)) / 16)
        if stage.kernel.weighs_by_area:
            ramp = max(min(step, 1 / step), _THINNEST)
            return cls(filter, ramp if step < 1 else 1, ramp)
        return cls(filter, 1 if stage.widens else min(max(1 / step, _THINNEST), 1))


def _has_no_one_curve(stage: Stage) -> bool:
    """True for a preset that takes, say, one kernel to enlarge and another to shrink."""
    weighing = weighing_of(stage)
    # These two keep their curve, and could move or skip the line that is measured.
    keeps_curve = weighing in (Weighing.ATTRIBUTES, Weighing.STAGED)
    return bool(weighing and weighing.changes_kernel and not keeps_curve)


def half_width(filter: Filter) -> int:
    """Whole pixels to each side that hold the kernel; of a chain, when it enlarges."""
    width, times = 0.0, 1.0
    for stage in filter.stages:
        width += 0 if stage.kernel.needs_gl else stage.radius * stage[BLUR] / times
        times *= 1 if stage[TIMES] == AUTO else stage[TIMES]
    return max(2, ceil(width))


@lru_cache(maxsize=32)
def kernel_graph(scaled: Scaled) -> Graph:
    """Weight by distance, before the weights are divided by their sum."""
    if scaled.step:
        line = _measured(_linear_part(scaled.filter), scaled.step, edge=False)
        return Graph(line.x - 0.5 / max(1, scaled.step), line.y * max(1, scaled.step))
    stage = scaled.filter.last
    x = np.linspace(-1, 1, 961) * half_width(scaled.filter)
    if scaled.ramp:
        return Graph(x, np.clip(0.5 + (0.5 - abs(x)) / scaled.ramp, 0, 1))
    return Graph(x * scaled.narrowing, stage.weigh(x / stage[BLUR]))


@lru_cache(maxsize=32)
def frequency_response(scaled: Scaled) -> Graph:
    """Gain by cycles a pixel. Only the linear part of a filter has one."""
    frequency = np.arange(193) / 192 * HIGHEST_FREQUENCY
    if scaled.ramp:
        return Graph(frequency, abs(np.sinc(frequency) * np.sinc(frequency * scaled.ramp)))
    line = _measured(_linear_part(scaled.filter), scaled.step, edge=False).y
    gain = abs(np.fft.rfft(line, 128 * _ZOOM)) / max(line.sum(), 1e-9)
    return Graph(frequency, np.interp(128 * frequency * scaled.narrowing, range(193), gain[:193]))


@lru_cache(maxsize=32)
def step_response(scaled: Scaled) -> Graph:
    """An edge from 0 to 1, filtered and not clipped, by distance."""
    graph = _measured(scaled.filter, scaled.step, edge=True)
    if scaled.ramp:
        rise = np.clip(0.5 + graph.x / scaled.narrowing, 0, 1)
        return Graph(graph.x, graph.y[0] + (graph.y[-1] - graph.y[0]) * rise)
    return Graph(graph.x * scaled.narrowing, graph.y)


def overshoot(scaled: Scaled) -> float:
    """How far an edge rises above its bright side, in percent of its height."""
    y = step_response(scaled).y
    return float(100 * (y.max() - y[-1]) / (y[-1] - y[0])) if y[-1] > y[0] else 0.0


def _linear_part(filter: Filter) -> Filter:
    return filter.tuned(light="encoded", antiring=0, contrast=1)


@frozen
class _Sweep(Axis):
    """Outputs so close together that they trace what the filter does between its pixels."""

    # In output pixels.
    spacing: float = 1

    def outputs(self) -> Floats:
        return self.first + np.arange(self.count, dtype=np.float64) * self.spacing


def _measured(filter: Filter, step: float | None, *, edge: bool) -> Graph:
    """Across a line or an edge that starts at 0. With no step, the picture is much enlarged."""
    zoom = 1 / step if step else _ZOOM
    unit = max(1, 1 / zoom)
    reach = half_width(filter) + 1 + (ceil(filter.last.radius) if filter.is_chain else 0)
    middle = 2 * ceil(reach * unit)
    side = 2 * middle + 1
    picture = np.zeros((side, side, 1))
    picture[:, middle : None if edge else middle + 1] = 1
    first = (middle - reach * unit) * zoom
    across = _Sweep(side, side * zoom, first, 2 * reach * _ZOOM, zoom, max(1, zoom) / _ZOOM)
    down = Axis(side, side * zoom, (middle + 0.5) * zoom, 1, zoom)
    row = apply_plan(
        picture, filter_plan(filter.tuned(align="center", nodata="none"), across, down)
    )
    return Graph((across.positions("center") - middle) / unit, row[0, :, 0])


def matrix_of(plan: Plan) -> Floats:
    """A row for each output pixel, and a column for each of the source's, through all stages."""
    taps, source = plan.columns, plan.x.source
    pixels = inside(taps.starts[:, None] + np.arange(taps.width), source, plan.stage[EDGE])
    matrix = np.zeros((len(taps), source))
    np.add.at(matrix, (np.arange(len(taps))[:, None], pixels), taps.values)
    return matrix @ matrix_of(plan.before) if plan.before else matrix
