"""The filters and options that are worth trying, all read from the registry."""

from functools import cache
from itertools import product

import numpy as np

from ...backends.cpu.apply import apply_plan
from ...filters.filter import Filter
from ...filters.kernels import Kernel
from ...filters.options import ALIGN, ANTIALIAS, EDGE, LIGHT
from ...filters.parameters import Choice, Number, Value
from ...filters.registry import KERNELS, builtin
from ...plan.resize import resize_plan
from .guess import Guess


def _usual_forms(kernel: Kernel) -> list[Filter]:
    """A preset with parameters of its own stands for many: its first one picks the kernel."""
    if not kernel.own:
        return [Filter.of(kernel)]
    if not (kernel.library and isinstance(first := kernel.own[0], Choice)):
        return []
    forms = product(first.values, ANTIALIAS.values)
    return [Filter.of(kernel, **{first.name: value, ANTIALIAS.name: way}) for value, way in forms]


# The game samplers are left out: they make no files.
_SEARCHED = [k for k in KERNELS.values() if not k.reads_mipmaps and not k.needs_gl]
SEPARABLE = [f for k in _SEARCHED if not k.is_radial for f in _usual_forms(k)]
RADIAL = [f for k in _SEARCHED if k.is_radial for f in _usual_forms(k)]
TUNABLE = [Filter.of(k) for k in _SEARCHED if k.own and not k.library and not k.is_radial]
# One of each shape, to find the options and the geometry with before the kernel is known.
PROBES = [
    *map(builtin, ("bilinear", "catmull-rom", "lanczos3", "area", "gaussian")),
    *(builtin(name).tuned(antialias="off") for name in ("bilinear", "catmull-rom")),
]
PILLOW = [k for k in _SEARCHED if k.name.startswith("pillow-") and not k.copies_pixels]


def values_of(guess: Guess, option: Choice) -> list[str]:
    return [value for value in option.values if _may_choose(guess.filter, option.name, value)]


def _may_choose(filter: Filter, name: str, value: Value) -> bool:
    """A preset takes only the options that its library has, or it would be no preset."""
    kernel = filter.last.kernel
    if all(parameter.name != name for parameter in filter.last.parameters):
        return False
    if not kernel.library or name in (LIGHT.name, *(parameter.name for parameter in kernel.own)):
        return True
    has_corners = bool(kernel.library.corners) and not kernel.convention.widens
    return has_corners and (name, value) == (ALIGN.name, "corners")


def options_of(guess: Guess) -> dict[str, Value]:
    """Those that are worth trying on other kernels."""
    stage = guess.filter.last
    options = [ALIGN, ANTIALIAS, LIGHT, *([] if stage.kernel.library else [EDGE])]
    return {option.name: stage[option] for option in options if stage[option] != option.default}


def with_options(filter: Filter, options: dict[str, Value]) -> Filter:
    return filter.tuned(**{k: v for k, v in options.items() if _may_choose(filter, k, v)})


def own_choices(guess: Guess) -> list[Choice]:
    return [each for each in guess.filter.last.kernel.own if isinstance(each, Choice)]


def own_numbers(guess: Guess) -> list[Number]:
    stage = guess.filter.last
    own = [each for each in stage.kernel.own if each in stage.parameters]
    return [each for each in own if isinstance(each, Number) and not each.whole]


def rounds_down(filter: Filter) -> bool:
    """ImageMagick 6 does when it writes a PNG, as its presets do; but not when it writes a JPEG."""
    return bool(filter.last.kernel.library) and _rounds_down(filter.last.kernel)


@cache
def _rounds_down(kernel: Kernel) -> bool:
    plan = resize_plan(Filter.of(kernel), (9, 9), size=(7, 7))
    pixels = np.random.default_rng(0).integers(64, 192, (9, 9, 3), np.uint8)
    deep = apply_plan(pixels * np.uint16(257), plan)
    return bool((deep % 257).any()) and np.array_equal(apply_plan(pixels, plan), deep // 257)


def is_centred(filter: Filter) -> bool:
    kernel = filter.last.kernel
    by_corners = kernel.copies_pixels and kernel.convention.picking.by_corners
    return filter.last[ALIGN] == "center" and not by_corners
