"""A plan is a stage at a geometry: its taps, encoding and cost. Executors apply it."""

from dataclasses import field, replace
from functools import cached_property

from ..core.frozen import frozen
from ..core.geometry import Size
from ..filters.filter import Filter, Stage
from ..filters.options import ALPHA, ANTIRING, CONTRAST, EDGE, LIGHT
from ..upscalers.recipe import Run
from .axis import Axis, pixels_behind
from .encoding import Encoding
from .taps import Taps, nearest_taps, own_weights, pixels_read, radial_taps, tap_count, taps_of


@frozen
class Upscaling:
    """An upscaler's run, with the picture that it reads."""

    run: Run
    # The kernel for the channels that bypass the run, and for its `Scaling` steps.
    finisher: Stage
    has_alpha: bool
    # The plan of the whole picture that it reads; None if it reads the source itself.
    before: "Plan | None"
    title: str = field(compare=False)


@frozen
class Plan:
    """For our own kernels. `stage_plan` in `libraries/emulation.py` takes presets too."""

    stage: Stage
    x: Axis
    y: Axis
    has_alpha: bool = False
    # The plan of the whole picture that this one reads; None if it reads the source itself.
    before: "Plan | None" = None
    # Whether the result is a target: rounded as in a file, for the next stage to magnify.
    is_target: bool = False
    # Of a first stage: what it reads in place of the source. That is made before any of the plan.
    upscaling: Upscaling | None = None
    # If set, this whole filter takes each cell of an atlas as a picture of its own.
    by_cell: Filter | None = None

    @cached_property
    def columns(self) -> Taps:
        return self._taps(self.x, is_vertical=False)

    @cached_property
    def rows(self) -> Taps:
        return self._taps(self.y, is_vertical=True)

    @cached_property
    def encoding(self) -> Encoding:
        return encoding_of(self.stage, self.has_alpha, enlarges=self._enlarges)

    @property
    def size(self) -> Size:
        return self.x.count, self.y.count

    @property
    def first(self) -> "Plan":
        return self.before.first if self.before else self

    @property
    def is_radial(self) -> bool:
        return self.stage.kernel.is_radial

    @property
    def rounds_between_passes(self) -> bool:
        """Whether the first pass is rounded and clipped, if the stage reads integers."""
        return False

    @property
    def vertical_first(self) -> bool:
        # Without antiringing the order changes nothing, so take the one with less to do.
        return self.y.step > 1 and not self._limits_ringing

    @property
    def cost(self) -> float:
        """About how many values this stage reads, for choosing where to run."""
        across, down = tap_count(self.stage, self.x), tap_count(self.stage, self.y)
        outputs = self.x.count * self.y.count
        if self.is_radial:
            return outputs * across * down
        if self.vertical_first:
            return outputs * across + (self.x.count * self.x.step + across) * self.y.count * down
        return outputs * down + (self.y.count * self.y.step + down) * self.x.count * across

    @property
    def chain(self) -> list["Plan"]:
        """All the stages, the first one first, each cut to the part that the next one reads."""
        if not self.before:
            return [self]
        columns, rows = (
            pixels_behind(pixels_read(self.stage, axis), axis.source, self.stage[EDGE])
            for axis in (self.x, self.y)
        )
        return [*self.before.part(columns, rows).chain, self]

    def part(self, columns: range, rows: range) -> "Plan":
        """The plan of these pixels of the result."""
        x, y = self.x.part(columns.start, len(columns)), self.y.part(rows.start, len(rows))
        return replace(self, x=x, y=y)

    @property
    def _limits_ringing(self) -> bool:
        return self.stage[ANTIRING] > 0 and min(self.x.step, self.y.step) < 1

    @property
    def _enlarges(self) -> bool:
        return min(self.x.step, self.y.step) < 1 and max(self.x.step, self.y.step) <= 1

    def _taps(self, axis: Axis, *, is_vertical: bool) -> Taps:
        stage, antiring = self.stage, self.stage[ANTIRING] > 0
        if self.is_radial:
            return radial_taps(stage, axis, antiring and self._enlarges)
        if stage.kernel.copies_pixels:
            return nearest_taps(stage, axis)
        return taps_of(own_weights(stage, axis), stage, axis)


def encoding_of(stage: Stage, has_alpha: bool, *, enlarges: bool) -> Encoding:
    light = "linear" if stage[LIGHT] == "sigmoid" and not enlarges else stage[LIGHT]
    weighs_alpha = stage[ALPHA] == "weighted" and not stage.kernel.copies_pixels
    return Encoding(light, has_alpha, has_alpha and weighs_alpha, stage[CONTRAST])
