"""Changing the active filter's options, by a slider, the B–C plane or a key."""

from dataclasses import replace

from ..core.geometry import clamp
from ..filters import curves as kernels
from ..filters.kernel import Filter, Kernel, Method
from ..filters.options import OPTION_VALUES, Choice
from ..filters.registry import KERNELS

_KEY_STEP = 0.05


def is_cubic(kernel: Kernel) -> bool:
    """Whether it is a point of the B–C plane. Presets and radial cubics are more than that."""
    plain = kernel.method is Method.SEPARABLE and not kernel.library
    return plain and kernel.function is kernels.cubic


NAMED_CUBICS = tuple(k for k in KERNELS.values() if is_cubic(k) and not k.tunable)


def tunable_options(filter: Filter) -> list[str]:
    """In the order of the panel: the B–C plane, the sliders, the switches."""
    names = {*filter.kernel.option_names, *("bc" if is_cubic(filter.kernel) else "")}
    listed = [name for name in OPTION_VALUES if name in names]
    return sorted(listed, key=lambda name: isinstance(OPTION_VALUES[name], Choice))


def with_cubic(filter: Filter, b: float, c: float) -> Filter:
    """The cubic at this point, by its name if it has one, with the filter's other options."""
    for kernel in NAMED_CUBICS:
        if kernel.parameters == (b, c):
            return Filter(kernel, replace(filter.options, b=kernel.defaults.b, c=kernel.defaults.c))
    return Filter(KERNELS["cubic"], replace(filter.options, b=b, c=c))


def nudged(filter: Filter, name: str, direction: int) -> Filter:
    """The filter with one option moved to its next value."""
    allowed = OPTION_VALUES[name]
    if isinstance(allowed, Choice):
        index = allowed.values.index(getattr(filter.options, name)) + direction
        return filter.with_options(**{name: allowed.values[index % len(allowed.values)]})

    def moved(value: float) -> float:
        steps = round(value / _KEY_STEP) + direction
        return clamp(round(steps * _KEY_STEP, 2), allowed.low, allowed.high)

    if name in ("b", "c"):
        b, c = filter.parameters
        return with_cubic(filter, moved(b), c) if name == "b" else with_cubic(filter, b, moved(c))
    return filter.with_options(**{name: moved(getattr(filter.options, name))})
