"""Makes the plan of a filter at a geometry, and works out the sizes of `--fit`."""

from dataclasses import replace
from math import floor

import numpy as np

from ..core.errors import UsageError
from ..core.frozen import frozen
from ..core.geometry import Box, Point, Size
from ..core.numbers import number_text, size_text
from ..core.values import closed_size
from ..filters.conventions import Convention, Lengths
from ..filters.filter import Filter, Stage
from ..filters.options import AUTO, CONTRAST, TIMES
from ..filters.registry import DEFAULT, builtin
from ..upscalers.recipe import Run, Task
from ..upscalers.regions import LONGEST_SIDE
from .axis import Axis
from .cells import Piece, moves_taps
from .libraries.emulation import stage_plan
from .libraries.weighings import weighing_of
from .plan import Plan, Upscaling
from .taps import tap_count
from .upscaling import edge_of, finisher_of, from_size, groups_of, run_of

# The weights along a side are all held at once, in a few arrays of float64.
_MOST_WEIGHTS = 1 << 24
# A radial kernel costs as much as a picture that has the longer width and the longer height.
_MOST_SKEW, _QUICK_COST = 16, 200_000_000
FITS = ("stretch", "contain", "cover", "pad")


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
        x, y = _sized(filter.last.kernel.convention, source, size)
    elif scale is not None and size is None:
        x, y = _scaled(filter.last.kernel.convention, source, scale)
    else:
        raise UsageError("give either a size or a scale")
    return _shrinking_first(filter_plan(filter, x, y, has_alpha))


def box_plan(filter: Filter, source: Size, box: Box, size: Size, has_alpha: bool = False) -> Plan:
    """Resizes a part of the source. As in Pillow, the filter also reads the pixels around it."""
    left, top, right, bottom = box
    if not (0 <= left < right <= source[0] and 0 <= top < bottom <= source[1]):
        corners = ",".join(map(number_text, box))
        raise UsageError(f"the box {corners} must lie within the picture's {size_text(source)}")
    if box == (0, 0, *source):
        return resize_plan(filter, source, size=size, has_alpha=has_alpha)
    x, y = (_box_axis(filter, source[i], box[i], box[i + 2], size[i]) for i in (0, 1))
    return filter_plan(filter, x, y, has_alpha)


def _box_axis(filter: Filter, source: int, start: float, stop: float, length: int) -> Axis:
    kernel = filter.last.kernel
    if not filter.is_chain and kernel.convention.takes_box:
        extent = float(np.float32(stop) - np.float32(start)) or stop - start
        box = None if (start, stop) == (0, source) else (float(np.float32(start)), extent)
        return Axis(source, length, 0, length, is_resize=True, box=box)
    if not filter.is_chain and (kernel.copies_pixels or not kernel.convention.weighing):
        return Axis(source, length, 0, length, box=(start, stop - start))
    # Chains and the other libraries know no box, so it becomes a view of the whole picture.
    zoom = length / (stop - start)
    return Axis(source, source * zoom, start * zoom, length, zoom)


def check_cost(plan: Plan) -> None:
    """Refuse the few resizes whose time or memory would be out of all proportion."""
    if plan.upscaling and max(plan.upscaling.run.size) > LONGEST_SIDE:
        return  # The upscaler's own refusal follows, and names its file.
    for axis in plan.x, plan.y:
        count = axis.length if plan.stage.kernel.library and axis.is_resize else axis.count
        if count * tap_count(plan.stage, axis) > _MOST_WEIGHTS:
            raise UsageError(
                f"a side of {max(axis.source, axis.count):,} pixels is over the limit of "
                f"{_MOST_WEIGHTS:,} weights a side; resize it in pieces, or by a narrower kernel"
            )
    skew = min(max(plan.x.step, plan.y.step), max(plan.x.zoom, plan.y.zoom))
    if plan.is_radial and skew > _MOST_SKEW and plan.cost > _QUICK_COST:
        raise UsageError(
            f"a radial kernel cannot shrink one long side and enlarge the other, both past the "
            f"limit of {_MOST_SKEW} times; take a separable kernel, such as lanczos3"
        )
    if plan.before:
        check_cost(plan.chain[-2])


def filter_plan(filter: Filter, x: Axis, y: Axis, has_alpha: bool = False) -> Plan:
    """The plan of the last stage, which holds those of the stages before it."""
    if filter.cells:
        x, y = replace(x, cell=filter.cells[0]), replace(y, cell=filter.cells[1])
        if not all(map(moves_taps, filter.stages)):
            return replace(stage_plan(filter.last, x, y, has_alpha), by_cell=filter.in_cells(None))
    if not filter.is_chain:
        return stage_plan(filter.last, x, y, has_alpha)
    return _Chain(filter, x, y, has_alpha).last_plan()


def cell_plan(plan: Plan, across: Piece, down: Piece) -> Plan:
    """Of one cell, for a plan that goes by cell."""
    assert plan.by_cell
    return _shrinking_first(filter_plan(plan.by_cell, across.axis, down.axis, plan.has_alpha))


def upscaler_runs(filter: Filter, x: Axis, y: Axis) -> list[tuple[tuple[Stage, ...], Run]]:
    """Each run in the chain with its stages, the idle ones too."""
    return _Chain(filter, x, y, False).runs


def as_made(upscaling: Upscaling) -> Plan:
    """The plan that copies an upscaler's result."""
    x, y = (Axis.of_resize(side, side) for side in upscaling.run.size)
    return Plan(builtin("nearest").last, x, y, upscaling.has_alpha, upscaling=upscaling)


class _Chain:
    """The stages before the last, and the axes that are left for the last."""

    def __init__(self, filter: Filter, x: Axis, y: Axis, has_alpha: bool) -> None:
        self._last, self._x, self._y, self._has_alpha = filter.last, x, y, has_alpha
        self._edge = edge_of(filter.stages)
        self._made: Plan | Upscaling | None = None
        self.runs: list[tuple[tuple[Stage, ...], Run]] = []
        for stages in groups_of(filter.stages[:-1]):
            if stages[0].upscales:
                self._upscale(stages)
            else:
                self._enlarge(stages[0])

    def last_plan(self) -> Plan:
        last, x, y, made = self._last, self._x, self._y, self._made
        if isinstance(made, Upscaling) and made.run.is_for_screen:
            # It already has the screen's size. Like a player, show it pixel for pixel.
            x, y = (Axis(a.source, a.source, round(a.first), a.count, 1.0) for a in (x, y))
            if made.run.is_finished and not last.kernel.needs_gl:
                last = builtin("nearest").last.tuned(contrast=last[CONTRAST])
        return self._plan(last, x, y)

    def _enlarge(self, stage: Stage) -> None:
        x, y = self._x, self._y
        across, down = _times(stage, x), _times(stage, y)
        whole = (
            replace(Axis.of_resize(x.source, x.source * across), cell=x.cell),
            replace(Axis.of_resize(y.source, y.source * down), cell=y.cell),
        )
        self._made, self._x, self._y = self._plan(stage, *whole), x.after(across), y.after(down)

    def _upscale(self, stages: tuple[Stage, ...]) -> None:
        x, y, before = self._x, self._y, self._made
        shown = max(1, floor(x.length + 0.5)), max(1, floor(y.length + 0.5))
        run = run_of(stages, Task((x.source, y.source), shown, edge=self._edge))
        self.runs.append((stages, run))
        if run.is_idle:
            return
        finisher = finisher_of(self._last)
        if isinstance(before, Upscaling):
            copy = as_made(before)
            before = self._plan(finisher, copy.x, copy.y) if any(before.run.offset) else copy
        if run.bands != "luma" and not self._has_alpha and not run.scales:
            finisher = DEFAULT.last  # It is unused, so tuning it must not run the passes again.
        title = "+".join(stage.kernel.title for stage in stages)
        self._made = Upscaling(run, finisher, self._has_alpha, before, title)
        self._x, self._y = from_size(x, run.size[0]), from_size(y, run.size[1])

    def _plan(self, stage: Stage, x: Axis, y: Axis) -> Plan:
        if not isinstance(made := self._made, Upscaling):
            return stage_plan(stage, x, y, self._has_alpha, made)
        across, down = made.run.offset
        x, y = x.shifted(across * x.zoom), y.shifted(down * y.zoom)
        return stage_plan(stage, x, y, self._has_alpha, upscaling=made)


def _times(stage: Stage, axis: Axis) -> int:
    """`auto` is the whole part of the scale that is left; 2.9999999999999996 counts as 3."""
    return max(1, floor(axis.zoom + 1e-9)) if stage[TIMES] == AUTO else int(stage[TIMES])


def _shrinking_first(plan: Plan) -> Plan:
    """As two plans, if that is the library's way where one axis shrinks and the other grows."""
    axes = plan.x, plan.y
    applies = plan.stage.kernel.convention.shrinks_first and all(a.is_resize for a in axes)
    is_mixed = min(a.step for a in axes) < 1 < max(a.step for a in axes)
    if not (applies and is_mixed and weighing_of(plan.stage)) or plan.upscaling or plan.by_cell:
        return plan
    x, y = (a.whole if a.step > 1 else Axis.of_resize(a.source, a.source) for a in axes)
    before = replace(plan, stage=plan.stage.tuned(contrast=1), x=x, y=y)
    x, y = (replace(a, source=int(a.length), scale=None) if a.step > 1 else a for a in axes)
    return replace(plan, x=x, y=y, before=before)


def _sized(convention: Convention, source: Size, size: Size) -> list[Axis]:
    axes = [Axis.of_resize(*sides) for sides in zip(source, size, strict=True)]
    if convention.keeps_shape:
        for leading in sorted(axes, key=lambda axis: -axis.source):
            scale = 1 / leading.step
            if all(convention.rounds_size(axis.source * scale) == axis.length for axis in axes):
                return [replace(axis, scale=scale) for axis in axes]
    return axes


def _scaled(convention: Convention, source: Size, scale: tuple[float, float]) -> list[Axis]:
    lengths = [max(1, convention.rounds_size(source[i] * scale[i])) for i in (0, 1)]
    sides = [Lengths(source[i], lengths[i]) for i in (0, 1)]
    return [
        replace(
            Axis.of_resize(source[i], lengths[i]),
            scale=scale[i] if convention.steps_by_scale(sides[i], sides[1 - i]) else None,
        )
        for i in (0, 1)
    ]


@frozen
class Fitted:
    # What the whole picture is resized to.
    resized: Size
    # The result. It shares its middle with the resized picture, which it cuts or surrounds.
    canvas: Size

    @property
    def margins(self) -> Size:
        """Left and top: what is cut off, or added. The other sides get any odd pixel."""
        x, y = (abs(a - b) // 2 for a, b in zip(self.resized, self.canvas, strict=True))
        return x, y


def fitted(source: Point, size: Size, fit: str) -> Fitted:
    if fit == "stretch":
        return Fitted(size, size)
    is_wider = source[0] * size[1] > size[0] * source[1]
    by_width = is_wider != (fit == "cover")
    resized = closed_size((size[0], None) if by_width else (None, size[1]), source)
    return Fitted(resized, resized if fit == "contain" else size)


def not_enlarged(sizes: Fitted, source: Point, fit: str) -> Fitted:
    """A side that would grow keeps its own length. Padding still fills the whole canvas."""
    own = (max(1, int(round(side, 6))) for side in source)
    width, height = map(min, sizes.resized, own)
    cut = min(sizes.canvas[0], width), min(sizes.canvas[1], height)
    return Fitted((width, height), sizes.canvas if fit == "pad" else cut)


def with_short_side(source: Point, length: int) -> Size:
    """The long side is rounded down, as in torchvision's `Resize`."""
    long = max(length, int(length * max(source) / min(source)))
    return (length, long) if source[0] <= source[1] else (long, length)
