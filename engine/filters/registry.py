"""Every built-in kernel by its name, in the order in which lists show them."""

from dataclasses import replace

from .catalogue import FAMILIES
from .filter import Filter, Stage
from .presets import PRESETS

KERNELS = {
    kernel.name: replace(kernel, family=family)
    for family, kernels in FAMILIES.items()
    for kernel in kernels
} | {kernel.name: kernel for kernel in PRESETS}


def builtin(name: str) -> Filter:
    """The filter of exactly this name, with no options changed."""
    return Filter((Stage(KERNELS[name]),))


CLASSIC = tuple(builtin(kernel.name) for kernel in FAMILIES["Classic"])
DEFAULT = builtin("catmull-rom")
# Chains that are worth finding in the chooser: the "sharp bilinear" of emulators, and two steps.
EXAMPLE_CHAINS = ("nearest:times=auto+bilinear", "lanczos3:times=2+mitchell")
