"""A plan is a stage at a geometry: its taps, encoding and cost. Executors apply it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..core.geometry import Size
from ..filters.conventions import Lengths
from ..filters.filter import Filter, Stage
from ..filters.options import ALPHA, ANTIRING, CONTRAST, EDGE, LIGHT
from ..upscalers.recipe import Run
from .axis import Axis, pixels_behind
from .encoding import Encoding
from .libraries.weighings import weighing_of
from .libraries.weights import PlanAxis
from .taps import Taps, nearest_taps, pixels_read, radial_taps, separable_taps, tap_count


@dataclass(frozen=True)
class Upscaling:
    """An upscaler's run, with the picture that it reads."""

    run: Run
    # The kernel for the channels that bypass the run, and for its `Scaling` steps.
    finisher: Stage
    has_alpha: bool
    # The plan of the whole picture that it reads; None if it reads the source itself.
    before: "Plan | None"
    title: str = field(compare=False)


@dataclass(frozen=True)
class Plan:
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
        return self._taps(self.x, self.y, is_vertical=False)

    @cached_property
    def rows(self) -> Taps:
        return self._taps(self.y, self.x, is_vertical=True)

    @cached_property
    def encoding(self) -> Encoding:
        encoding = encoding_of(self.stage, self.has_alpha, enlarges=self._enlarges)
        return replace(encoding, premultiplies=False) if self._is_copy else encoding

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
        kernel = self.stage.kernel
        rounds = kernel.convention.rounds_between_passes and not kernel.copies_pixels
        return rounds and self.encoding.light == "encoded"

    @property
    def vertical_first(self) -> bool:
        if self.stage[ANTIRING] and self._any_axis_grows:
            return False
        if rule := self.stage.kernel.convention.vertical_first:
            return rule(
                Lengths(self.x.source, self.x.length), Lengths(self.y.source, self.y.length)
            )
        # In floats the order changes nothing, so take the one with less to do.
        return self.y.step > 1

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
    def _any_axis_grows(self) -> bool:
        return min(self.x.step, self.y.step) < 1

    @property
    def _enlarges(self) -> bool:
        return self._any_axis_grows and max(self.x.step, self.y.step) <= 1

    @property
    def _is_copy(self) -> bool:
        if not (self.stage.kernel.convention.copies_same_size and weighing_of(self.stage)):
            return False
        return all(a.is_resize and a.step == 1 and not a.box for a in (self.x, self.y))

    def _taps(self, axis: Axis, other: Axis, *, is_vertical: bool) -> Taps:
        stage, antiring = self.stage, self.stage[ANTIRING] > 0
        if self.is_radial:
            return radial_taps(stage, axis, antiring and self._enlarges)
        if stage.kernel.copies_pixels or self._is_copy:
            return nearest_taps(stage, axis, stage.kernel.convention.picking)
        along = PlanAxis(stage, axis, other, is_vertical, self.has_alpha)
        return separable_taps(along, antiring and axis.step < 1)


def encoding_of(stage: Stage, has_alpha: bool, *, enlarges: bool) -> Encoding:
    light = "linear" if stage[LIGHT] == "sigmoid" and not enlarges else stage[LIGHT]
    weighs_alpha = stage[ALPHA] == "weighted" and not stage.kernel.copies_pixels
    return Encoding(light, has_alpha, has_alpha and weighs_alpha, stage[CONTRAST])
