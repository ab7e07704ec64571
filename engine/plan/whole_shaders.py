"""A user's whole shader as an upscaler, which runs in the child process and needs no renderer."""

from collections.abc import Sequence

from ..core.frozen import frozen_by_identity
from ..filters.filter import Filter, Stage
from ..filters.options import TIMES
from ..filters.user import file_upscaler
from ..upscalers.passes import SOURCE, Pass
from ..upscalers.recipe import Link, Recipe, Run, Task
from .axis import Axis
from .lowering import Crop, Samples, decode_pass, stage_pass
from .plan import Plan


def without_renderer(filter: Filter, has_alpha: bool) -> Filter:
    """With each whole shader as an upscaler."""

    def as_upscaler(stage: Stage, times: int | None) -> Stage:
        if not stage.kernel.needs_gl:
            return stage
        return Stage(file_upscaler(stage.kernel.name, _WholeShaderRecipe(stage, times, has_alpha)))

    earlier = (as_upscaler(stage, int(stage[TIMES])) for stage in filter.stages[:-1])
    return Filter((*earlier, as_upscaler(filter.last, None)))


@frozen_by_identity
class _WholeShaderRecipe(Recipe):
    stage: Stage
    # How much it enlarges: 0 for the whole part of the scale, and None for all the way.
    times: int | None
    has_alpha: bool

    kind = "whole shader"

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        def axis(side: int, shown: int) -> Axis:
            times = self.times or max(1, shown // side)
            return Axis.of_resize(side, shown if self.times is None else side * times)

        x, y = map(axis, task.source, task.shown)
        plan = Plan(self.stage, x, y, self.has_alpha)
        crop = Crop.for_plan(plan, None)
        drawn = stage_pass(plan, 0, crop, Samples(peak=0))
        assert isinstance(drawn, Pass)
        passes = decode_pass(SOURCE, crop.part, crop), drawn
        return Run(task.source, plan.size, "rgba", passes, is_for_screen=self.times is None)
