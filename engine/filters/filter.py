"""A filter is a chain of stages, and a stage is a kernel with values for its parameters."""

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import Any, TypeVar

from ..core.arrays import Floats
from ..core.errors import UsageError
from ..core.frozen import frozen
from ..core.geometry import Point
from .curve import Curve
from .kernels import Area, Convolution, Kernel, Upscaler
from .options import ANTIALIAS, AUTO, RESHAPING, TIMES, Reshaping, Weigh
from .parameters import Parameter, Value

MOST_STAGES = 12
# How much the stages before the last may enlarge together. Their work grows with its square.
MOST_TIMES = 64
_Value = TypeVar("_Value", float, str)


@frozen
class Stage:
    kernel: Kernel
    # The values that differ from the kernel's defaults, by name. Make them with `tuned`.
    changes: tuple[tuple[str, Value], ...] = ()

    def __getitem__(self, parameter: Parameter[_Value]) -> _Value:
        """A parameter that the kernel does not take has its default."""
        values: dict[str, Any] = self._values
        value: _Value = values.get(parameter.name, parameter.default)
        return value

    @property
    def parameters(self) -> list[Parameter[Any]]:
        """Those that apply, given the values of the others: `beta` needs `window=kaiser`."""
        values = {parameter.name: self[parameter] for parameter in self.kernel.parameters}
        return [p for p in self.kernel.parameters if not p.needs or p.needs in values.items()]

    @property
    def is_plain(self) -> bool:
        """Whether no option is changed. `times` does not count, as it only sets a size."""
        return all(name == TIMES.name for name, _ in self.changes)

    @property
    def upscales(self) -> bool:
        return isinstance(self.kernel, Upscaler)

    @property
    def widens(self) -> bool:
        """Whether it reads more source pixels the more the picture shrinks."""
        antialiases = isinstance(self.kernel, Convolution) and self[ANTIALIAS] == "on"
        return antialiases or isinstance(self.kernel, Area)

    def tuned(self, /, **values: Value) -> "Stage":
        """With these values too. Those that the kernel does not take are left out."""
        plain = Stage(self.kernel)
        wanted = Stage(self.kernel, tuple((dict(self.changes) | values).items()))
        taken = wanted.parameters if self.upscales else (TIMES, *wanted.parameters)
        changed = [p for p in taken if wanted[p] != plain[p]]
        if self.kernel.settings:  # A user's kernel may fail at these values, and must do so now.
            self.kernel.curve_for([wanted[p] for p in self.kernel.own])
        return Stage(self.kernel, tuple((p.name, wanted[p]) for p in changed))

    @cached_property
    def curve(self) -> Curve:
        curve = self.kernel.curve_for([self[parameter] for parameter in self.kernel.own])
        assert curve, f"{self.kernel.name} has no curve"
        return curve

    @cached_property
    def radius(self) -> float:
        """How far `weigh` reaches."""
        return self.curve.radius + sum(option.growth for option in RESHAPING if self[option])

    def weigh(self, x: Floats) -> Floats:
        """The weight at signed distances, before any widening."""
        weigh: Weigh = self.curve
        for option in RESHAPING:
            if self[option]:
                weigh = _reshaped(weigh, option, self[option])
        return weigh(x)

    @cached_property
    def _values(self) -> dict[str, Value]:
        return {**self.kernel.defaults, **dict(self.changes)}


@frozen
class Filter:
    """`text.py` turns it to text and back. Raises UsageError for a chain that is too much."""

    stages: tuple[Stage, ...]
    # The size of the cells of an atlas, which no tap leaves. It is no part of filter text.
    cells: Point | None = None

    def __post_init__(self) -> None:
        if isinstance(last := self.last.kernel, Upscaler):
            object.__setattr__(self, "stages", (*self.stages, Stage(last.finisher)))
        if len(self.stages) > MOST_STAGES:
            raise UsageError(f"a chain has at most {MOST_STAGES} stages")
        kernels = [stage for stage in self.stages[:-1] if not stage.upscales]
        times = prod(stage[TIMES] for stage in kernels if stage[TIMES] != AUTO)
        if times > MOST_TIMES:
            raise UsageError(f"a chain may enlarge {MOST_TIMES} times on its way, not {times:g}")

    @classmethod
    def of(cls, kernel: Kernel, **values: Value) -> "Filter":
        return cls((Stage(kernel).tuned(**values),))

    @classmethod
    def chained(cls, stages: Sequence[Stage]) -> "Filter":
        """The last stage loses its `times`, since it draws to the wanted size."""
        return cls((*stages[:-1], stages[-1].tuned(times=TIMES.default)))

    @property
    def last(self) -> Stage:
        return self.stages[-1]

    @property
    def is_chain(self) -> bool:
        return len(self.stages) > 1

    @property
    def written(self) -> tuple[Stage, ...]:
        """The stages that its text names: not one that finishes an upscaler by default."""
        before = self.stages[-2].kernel if self.is_chain else None
        is_implied = isinstance(before, Upscaler) and self.last == Stage(before.finisher)
        return self.stages[:-1] if is_implied else self.stages

    @property
    def needs_gl(self) -> bool:
        return any(stage.kernel.needs_gl for stage in self.stages)

    @property
    def upscales(self) -> bool:
        return any(stage.upscales for stage in self.stages)

    @property
    def has_weights(self) -> bool:
        """Whether each pixel is a weighted sum, which can be plotted and explained."""
        return not (self.needs_gl or self.upscales)

    @property
    def summary(self) -> str:
        if len(self.written) > 1:
            return ", then ".join(stage.kernel.title for stage in self.written)
        return self.stages[0].kernel.summary

    def with_stage(self, index: int, stage: Stage) -> "Filter":
        return Filter.chained([*self.stages[:index], stage, *self.stages[index + 1 :]])

    def tuned(self, **values: Value) -> "Filter":
        """With these values in every kernel that takes them. A file's settings are its own."""
        stages = [stage if stage.upscales else stage.tuned(**values) for stage in self.stages]
        return Filter.chained(stages).in_cells(self.cells)

    def in_cells(self, cells: Point | None) -> "Filter":
        return self if cells == self.cells else Filter(self.stages, cells)


def _reshaped(weigh: Weigh, option: Reshaping, amount: float) -> Weigh:
    return lambda x: option.reshape(weigh, x, amount)
