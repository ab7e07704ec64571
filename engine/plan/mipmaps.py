"""Pyramids of halved copies, and where OpenGL's specification samples them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import ceil, floor

import numpy as np

from ..core.arrays import Floats
from ..core.geometry import Point, Size
from ..filters.catalogue import BIAS, MIPS, SAMPLES
from ..filters.filter import Stage
from ..filters.kernels import Mipmapped
from ..filters.options import ALIGN, ALPHA, EDGE, LIGHT, NODATA
from ..filters.registry import builtin
from .axis import Axis
from .plan import Plan
from .warp import Jacobian

# Makes the levels that a widened kernel reads. A box would alias, and show where they start.
_SMOOTH = "catmull-rom"
# So that a round footprint takes one sample, whatever its rounding errors.
SLACK = 1e-3


@lru_cache(maxsize=32)
def halving_stage(stage: Stage, edge: str) -> Stage:
    """What makes each level, from the one before it, for this stage to read."""
    name = stage[MIPS] if isinstance(stage.kernel, Mipmapped) else _SMOOTH
    light = stage[LIGHT].replace("sigmoid", "linear")
    return builtin(name).last.tuned(
        light=light, edge=edge, alpha=stage[ALPHA], nodata=stage[NODATA]
    )


def level_sizes(size: Size) -> list[Size]:
    """Down to one pixel, rounded down as OpenGL does."""
    levels = range(max(size).bit_length())
    return [(max(1, size[0] >> level), max(1, size[1] >> level)) for level in levels]


def halving_plan(
    halving: Stage, size: Size, has_alpha: bool, before: Plan | None = None, cells: Point = (0, 0)
) -> Plan:
    """An atlas's cells are kept apart for as long as each has a pixel of the result."""
    x, y = (
        replace(Axis.of_resize(side, max(1, side // 2)), cell=cell if cell >= 2 else None)
        for side, cell in zip(size, cells, strict=True)
    )
    return Plan(halving, x, y, has_alpha, before)


def most_samples(stage: Stage) -> int:
    return int(stage[SAMPLES]) if SAMPLES in stage.kernel.own else 1


def mip_samples(
    stage: Stage, jacobian: Jacobian
) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """For each sample that any pixel takes: its level, its share, and its offset in u and v.

    A fraction of a level mixes two. The formulas are those of OpenGL 4.6, section 8.14.
    """
    assert isinstance(stage.kernel, Mipmapped)
    ux, uy, vx, vy = jacobian
    by_x, by_y = np.hypot(ux, vx), np.hypot(uy, vy)
    major, minor = np.maximum(by_x, by_y), np.minimum(by_x, by_y)
    count = np.clip(np.ceil(major / np.maximum(minor, 1) - SLACK), 1, most_samples(stage))
    level = np.maximum(np.log2(major / count) + stage[BIAS], 0)
    if not stage.kernel.mixes_levels:
        level = np.ceil(level + 0.5) - 1
    across, down = np.where(by_x > by_y, ux, uy), np.where(by_x > by_y, vx, vy)
    for sample in range(1, int(count.max()) + 1):
        along = sample / (count + 1) - 0.5
        yield level, (sample <= count) / count, along * across, along * down


def flat_terms(plan: Plan) -> Iterator[tuple[float, Plan]]:
    """In a flat plan all pixels sample alike: plans of `gl-linear`, each with its share."""
    stage, sizes = plan.stage, level_sizes((plan.x.source, plan.y.source))
    halving, levels = halving_stage(stage, stage[EDGE]), [plan.before]
    for size in sizes[:-1]:
        levels.append(halving_plan(halving, size, plan.has_alpha, levels[-1]))
    linear = builtin("gl-linear").last.tuned(
        light=plan.encoding.light, edge=stage[EDGE], alpha=stage[ALPHA], nodata=stage[NODATA]
    )
    jacobian = Jacobian(*np.array([[plan.x.step], [0], [0], [plan.y.step]]))
    for (level,), (share,), (across,), (down,) in mip_samples(stage, jacobian):
        level = min(level, len(sizes) - 1)
        for whole in {floor(level), ceil(level)}:
            x = _on_level(plan.x, stage[ALIGN], across, sizes[whole][0])
            y = _on_level(plan.y, stage[ALIGN], down, sizes[whole][1])
            term = Plan(linear, x, y, plan.has_alpha, levels[whole])
            yield float(share * (1 - abs(level - whole))), term


def _on_level(axis: Axis, align: str, offset: float, side: int) -> Axis:
    """The axis that looks at the same places, moved by `offset`, on a level of this side."""
    first, stride = axis.line(align)
    stride = stride or 1  # of a single pixel
    zoom = axis.source / side / stride
    return Axis(side, side * zoom, (first + offset) / stride - 0.5, axis.count, zoom)
