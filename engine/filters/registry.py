"""Every built-in kernel and upscaler by its name, in the order in which lists show them."""

from dataclasses import replace

from ..upscalers.built_in import BUILT_IN
from .catalogue import FAMILIES
from .filter import Filter, Stage
from .presets import PRESETS
from .upscalers import upscaler

KERNELS = {
    kernel.name: replace(kernel, family=family)
    for family, kernels in FAMILIES.items()
    for kernel in kernels
} | {kernel.name: kernel for kernel in PRESETS}
_FINISHER = KERNELS["catmull-rom"]
UPSCALERS = {
    row.name: upscaler(row.name, row.title, row.summary, row, _FINISHER, "Upscalers")
    for row in BUILT_IN
}
# All that filter text can name. The presets are many, so they come last.
NAMED = {name: k for name, k in KERNELS.items() if k not in PRESETS} | UPSCALERS | KERNELS


def builtin(name: str) -> Filter:
    """The filter of exactly this name, with no options changed."""
    return Filter((Stage(NAMED[name]),))


CLASSIC = tuple(builtin(kernel.name) for kernel in FAMILIES["Classic"])
DEFAULT = builtin("catmull-rom")
# What the first screen offers, and the keys from 1 on choose. Only the seven are listed at first.
FEATURED = (*CLASSIC, builtin("zoomnet"))
# Chains that are worth finding in the chooser: the "sharp bilinear" of emulators, and two steps.
EXAMPLE_CHAINS = ("nearest:times=auto+bilinear", "lanczos3:times=2+mitchell")
