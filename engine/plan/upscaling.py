"""Lowers an upscaler's stages to a run, and finds the parts that it reads and must make."""

from dataclasses import replace
from functools import lru_cache
from math import ceil, prod

from ..core.errors import Failure
from ..core.geometry import Part, Point, Size, in_blocks
from ..filters.filter import Stage
from ..filters.kernels import Mipmapped, Upscaler
from ..filters.options import ALIGN, EDGE
from ..filters.registry import DEFAULT
from ..filters.upscalers import link_of
from ..upscalers.passes import SOURCE
from ..upscalers.recipe import Run, Task
from ..upscalers.regions import (
    BLEED,
    LARGEST_WHOLE,
    LONGEST_SIDE,
    MARGIN,
    MOST_BYTES,
    SURE_SIDE,
    fits,
    parts_held,
)
from .axis import Axis, pixels_behind
from .plan import Plan, Upscaling
from .taps import pixels_read, reach

# A result is made in blocks, so that panning seldom needs another part. Where the reach is
# known, only the new blocks are made; where it is not, all of the part is made again.
_BLOCK, _BLOCK_MADE_AGAIN = 64, 512
# A part that does not fit in memory is halved, down to this side.
LEAST_BLOCK = 256
_LIMIT = f"{MOST_BYTES / 1e9:g} GB, or {SURE_SIDE} pixels on a side"


@lru_cache(maxsize=32)
def run_of(stages: tuple[Stage, ...], task: Task) -> Run:
    """The run of one upscaler, or of several hook files that run together."""
    links = [link_of(stage) for stage in stages]
    first = stages[0].kernel
    planes = first.planes if isinstance(first, Upscaler) and task.edge == "clamp" else None
    run = links[0].recipe.lower(links, task._replace(planes=planes))
    if task.edge == "clamp" or run.is_idle:
        return run
    copies = 1 + 2 * max(1, ceil((run.reach or 0) / min(task.source)))

    def tiled(size: Size) -> Size:
        return copies * size[0], copies * size[1]

    tiling = links[0].recipe.lower(links, Task(tiled(task.source), tiled(task.shown)))
    if tiling.size != tiled(run.size) or tiling.is_idle:
        return replace(run, refusal=f"has no whole tile of this size; drop edge={task.edge}")
    return replace(run, tiling=tiling, edge=task.edge, refusal=tiling.refusal)


def edge_of(stages: tuple[Stage, ...]) -> str:
    """What upscalers read beyond the border. They tile if a kernel in their chain does."""
    edges = (stage[EDGE] for stage in reversed(stages) if not stage.upscales)
    return next((edge for edge in edges if edge in ("wrap", "mirror")), "clamp")


def groups_of(stages: tuple[Stage, ...]) -> list[tuple[Stage, ...]]:
    """Each stage by itself, except that neighbouring hook files form one group."""
    groups: list[tuple[Stage, ...]] = []
    for stage in stages:
        kind = _joining_kind(stage)
        joins = bool(groups and kind and kind is _joining_kind(groups[-1][-1]))
        groups.append((*groups.pop(), stage) if joins else (stage,))
    return groups


def finisher_of(last: Stage) -> Stage:
    """The finishing kernel for use inside a run, without the options that apply once at the end."""
    if last.kernel.needs_gl or last.kernel.library or isinstance(last.kernel, Mipmapped):
        return DEFAULT.last
    return last.tuned(contrast=1, edge="clamp", align="center", nodata="none")


def from_size(axis: Axis, side: int) -> Axis:
    """The same output, from a source that has been resized to this side."""
    return replace(axis, source=side, scale=axis.scale and axis.scale * axis.source / side)


def from_part(axis: Axis, held: range) -> Axis:
    """The same output, from these pixels of the source alone."""
    if held == range(axis.source):
        return axis
    zoom = axis.zoom
    return Axis(len(held), len(held) * zoom, axis.first - held.start * zoom, axis.count, zoom)


def scaling_axes(
    source: Size, held: Part, size: Size, made: Part, offset: Point
) -> tuple[Axis, Axis]:
    """From a part of one image to a part of another, which reads it at u + offset."""
    axes = (Axis(source[i], size[i], made[i].start, len(made[i])) for i in (0, 1))
    x, y = (from_part(a.shifted(offset[i] * a.zoom), held[i]) for i, a in enumerate(axes))
    return x, y


def upscaled_part(plan: Plan) -> tuple[Upscaling, Part] | None:
    """The upscaler's result that a plan's first stage reads, if any, and how much of it."""
    if not (upscaling := plan.first.upscaling):
        return None
    stage, run, whole = plan.first.stage, upscaling.run, Part.whole(upscaling.run.size)
    needs_all = stage.kernel.needs_gl or stage.kernel.library or stage[ALIGN] != ALIGN.default
    is_small = run.reach is None and prod(run.size) <= LARGEST_WHOLE
    if needs_all or is_small or max(run.size) > LONGEST_SIDE:  # The last will be refused.
        return upscaling, whole
    first, block = plan.chain[0], _BLOCK_MADE_AGAIN if run.reach is None else _BLOCK
    read = (pixels_behind(pixels_read(stage, a), a.source, stage[EDGE]) for a in (first.x, first.y))
    return upscaling, Part(*(in_blocks(pixels, block) for pixels in read)).overlap(whole)


def over_part(plan: Plan, part: Part) -> Plan:
    """The same plan, for a source that is this part of the upscaler's result."""
    if plan.before:
        return replace(plan, before=over_part(plan.before, part))
    x, y = from_part(plan.x, part.columns), from_part(plan.y, part.rows)
    return replace(plan, x=x, y=y, upscaling=None)


def bypass_plan(plan: Upscaling, held: Part, made: Part, has_alpha: bool) -> Plan:
    """Enlarges alpha or chroma by the finishing kernel, in line with the run's own bands."""
    run = plan.run
    x, y = (-run.offset[i] * run.source[i] / run.size[i] for i in (0, 1))
    axes = scaling_axes(run.source, held, run.size, made, (x, y))
    return Plan(plan.finisher.tuned(light="encoded"), *axes, has_alpha)


def in_tiling(run: Run, wanted: Part) -> tuple[Run, Part]:
    """The run that really makes these pixels, and where they lie in its result."""
    if not run.tiling:
        return run, wanted
    x, y = ((run.tiling.size[i] - run.size[i]) // 2 for i in (0, 1))
    return run.tiling, wanted.moved(x, y)


def part_read(plan: Upscaling, wanted: Part) -> Part:
    """What is read of the source to make this part. With a tiling, it may cross the border."""
    run, wanted = in_tiling(plan.run, wanted)
    axes = (Axis.of_resize(*sides) for sides in zip(run.source, run.size, strict=True))
    kernel = max(reach(plan.finisher, axis) for axis in axes) + max(map(abs, run.offset))
    margin = ceil(kernel) + 1 + BLEED * plan.has_alpha
    read = parts_held(run, wanted)[SOURCE].widened(margin).overlap(Part.whole(run.source))
    return read.moved(*((plan.run.source[i] - run.source[i]) // 2 for i in (0, 1)))


def source_part(plan: Upscaling, wanted: Part) -> Part:
    """The source's own pixels behind `part_read`."""
    sides = zip(part_read(plan, wanted), plan.run.source, strict=True)
    return Part(*(pixels_behind(pixels, side, plan.run.edge) for pixels, side in sides))


def check_limits(plan: Upscaling, wanted: Part, most_pixels: int) -> None:
    """Raises Failure, before any work is done."""
    if plan.run.refusal:
        raise Failure(f"{plan.title} {plan.run.refusal}")
    run, wanted = in_tiling(plan.run, wanted)
    if (side := max(map(max, [run.size, *(step.size for step in run.passes)]))) > LONGEST_SIDE:
        raise Failure(f"{plan.title} makes an image {side} pixels long; the most is {LONGEST_SIDE}")
    if prod(wanted.size) > most_pixels:
        amount = f"{prod(wanted.size) / 1e6:.0f} MP at once; the most is {most_pixels / 1e6:g}"
        raise Failure(f"{plan.title} would make {amount}. Take a smaller picture, or less of it")
    middle = (pixels[max(0, len(pixels) - LEAST_BLOCK) // 2 :][:LEAST_BLOCK] for pixels in wanted)
    if not fits(run, wanted) and not fits(run, Part(*middle)):
        raise Failure(f"the passes of {plan.title} take over {_LIMIT}; check their sizes")


def reading_far(plan: Upscaling, wanted: Part, is_source_cropped: bool) -> Upscaling:
    """The plan with all its images held whole. Raises Failure if they are too large for that."""
    far = f"{plan.title} reads over {MARGIN} pixels away, so its images must be held whole"
    advice = "use a smaller picture or scale"
    if is_source_cropped:
        limit = f"{LARGEST_WHOLE / 1e6:g} MP"
        raise Failure(f"{far}, and the upscaler before it makes over {limit}; {advice}")
    tiling = plan.run.tiling and replace(plan.run.tiling, reads_far=True)
    run = replace(plan.run, reads_far=True, tiling=tiling)
    if not fits(*in_tiling(run, Part(*(pixels[:LEAST_BLOCK] for pixels in wanted)))):
        raise Failure(f"{far}, and they take over {_LIMIT}; {advice}")
    return replace(plan, run=run)


def _joining_kind(stage: Stage) -> type | None:
    kernel = stage.kernel
    return type(kernel.recipe) if isinstance(kernel, Upscaler) and kernel.recipe.joins else None
