"""An upscaler as a kernel, and the settings of a user's file as that kernel's parameters."""

from collections.abc import Sequence
from dataclasses import replace
from math import isfinite
from typing import Any

from ..core.frozen import frozen_by_identity
from ..upscalers.recipe import Link, Recipe, Setting, VideoPlanes
from .filter import Filter, Stage
from .kernels import PASS, Kernel, Upscaler
from .options import NODATA, TIMES
from .parameters import Choice, Number, Parameter, squash

# These mean something for every stage, so a file's own setting of that name gets a prefix.
_TAKEN = {PASS.name, TIMES.name, NODATA.name}


@frozen_by_identity
class _OpenNumber(Number):
    """Its slider ends at `low` and `high`, but the file allows more."""

    bounds: Number

    @property
    def allowed(self) -> str:
        return self.bounds.allowed

    def parse(self, text: str) -> float | None:
        return self.bounds.parse(text)


def upscaler(
    name: str, title: str, summary: str, recipe: Recipe, finisher: Kernel, family: str
) -> Upscaler:
    kernel = Upscaler(name, title, summary, recipe, finisher, family=family, notices=recipe.notices)
    return replace(kernel, settings=recipe.settings, own=parameters_of(recipe.settings))


def reads_planes(filter: Filter) -> bool:
    """Whether it starts with a hook file, which takes video as it is stored."""
    first = filter.stages[0].kernel
    return isinstance(first, Upscaler) and first.recipe.reads_planes


def given_planes(kernel: Kernel, planes: VideoPlanes) -> Kernel:
    assert isinstance(kernel, Upscaler)
    return replace(kernel, planes=planes)


def link_of(stage: Stage) -> Link:
    assert isinstance(stage.kernel, Upscaler)
    return Link(stage.kernel.recipe, setting_values(stage), int(stage[PASS]))


def setting_values(stage: Stage) -> dict[str, float]:
    """By their names in the user's file."""
    return {
        setting.name: own.values.index(stage[own]) if isinstance(own, Choice) else stage[own]
        for setting, own in zip(stage.kernel.settings, stage.kernel.own, strict=True)
    }


def parameters_of(
    settings: Sequence[Setting], options: Sequence[Parameter[Any]] = ()
) -> tuple[Parameter[Any], ...]:
    """One that is named as any of these options gets a prefix."""
    taken = _TAKEN | {option.name for option in options}
    return tuple(_parameter(setting, taken) for setting in settings)


def _parameter(setting: Setting, taken: set[str]) -> Parameter[Any]:
    name, default, low, high, help, whole, words = setting
    name = f"its_{name}" if squash(name) in taken else name
    if words:
        spellings = {word.lower(): word for word in words}
        return Choice(name, words[int(default)], help, words, spellings=spellings)
    bounds = Number(name, float(default), help, max(low, -1e9), min(high, 1e9), whole=whole)
    if isfinite(low) and isfinite(high):
        return bounds
    span = max(1.0, 4 * abs(default))
    low = low if isfinite(low) else 0 if default > 0 else -span
    return _OpenNumber(name, bounds.default, help, low, min(high, span), bounds, whole=whole)
