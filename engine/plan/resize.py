"""From a filter and a geometry to a plan: a stage after a stage, each with its sizes."""

from dataclasses import replace
from math import floor

from ..core.errors import UsageError
from ..core.geometry import Size
from ..filters.conventions import Convention, Side
from ..filters.filter import Filter, Stage
from ..filters.options import AUTO, TIMES
from .axis import Axis
from .plan import Plan


def resize_plan(
    filter: Filter,
    source: Size,
    *,
    size: Size | None = None,
    scale: tuple[float, float] | None = None,
    has_alpha: bool = False,
) -> Plan:
    """Give `size` or `scale`, as (x, y). A library preset treats a scale as its library does."""
    if size is not None and scale is None:
        x, y = (Axis.of_resize(*sides) for sides in zip(source, size, strict=True))
    elif scale is not None and size is None:
        x, y = _scaled(filter.last.kernel.convention, source, scale)
    else:
        raise UsageError("give either a size or a scale")
    return filter_plan(filter, x, y, has_alpha)


def filter_plan(filter: Filter, x: Axis, y: Axis, has_alpha: bool = False) -> Plan:
    """The plan of the last stage, which holds those of the stages before it."""
    before = None
    for stage in filter.stages[:-1]:
        across, down = _times(stage, x), _times(stage, y)
        whole = (
            Axis.of_resize(x.source, x.source * across),
            Axis.of_resize(y.source, y.source * down),
        )
        before = Plan(stage, *whole, has_alpha, before)
        x, y = x.after(across), y.after(down)
    return Plan(filter.last, x, y, has_alpha, before)


def _times(stage: Stage, axis: Axis) -> int:
    """`auto` is the whole part of the scale that is left; 2.9999999999999996 counts as 3."""
    return max(1, floor(axis.zoom + 1e-9)) if stage[TIMES] == AUTO else int(stage[TIMES])


def _scaled(convention: Convention, source: Size, scale: tuple[float, float]) -> list[Axis]:
    lengths = [max(1, convention.rounds_size(source[i] * scale[i])) for i in (0, 1)]
    sides = [Side(source[i], lengths[i]) for i in (0, 1)]
    return [
        replace(
            Axis.of_resize(source[i], lengths[i]),
            scale=scale[i] if convention.steps_by_scale(sides[i], sides[1 - i]) else None,
        )
        for i in (0, 1)
    ]
