"""Every built-in kernel and upscaler by name, as JSON, and by other programs' names."""

from dataclasses import replace
from typing import Any

from ..upscalers.built_in import BUILT_IN
from .catalogue import FAMILIES
from .filter import Filter, Stage
from .kernels import Kernel
from .parameters import Choice, Number, Parameter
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
FEATURED = (*CLASSIC, builtin("zoomnet"), builtin("lanczos3"))
# Chains that are worth finding in the chooser: the "sharp bilinear" of emulators, and two steps.
EXAMPLE_CHAINS = ("nearest:times=auto+bilinear", "lanczos3:times=2+mitchell")


def kernel_record(kernel: Kernel) -> dict[str, object]:
    plain = Stage(kernel)
    return {
        "name": kernel.name,
        "title": kernel.title,
        "family": kernel.family,
        "summary": kernel.summary,
        "radius": 0.0 if plain.upscales else float(plain.curve.radius),
        "aliases": list(kernel.aliases),
        "options": {parameter.name: plain[parameter] for parameter in kernel.parameters},
        "parameters": [_parameter(parameter, plain) for parameter in kernel.parameters],
    }


def _parameter(parameter: Parameter[Any], plain: Stage) -> dict[str, object]:
    record = {"name": parameter.name, "default": plain[parameter], "help": parameter.help}
    if isinstance(parameter, Number):
        return record | {"low": parameter.low, "high": parameter.high, "whole": parameter.whole}
    return record | ({"values": list(parameter.values)} if isinstance(parameter, Choice) else {})


# With the program's name before it, each of these means what it means there: `mpv-bicubic`,
# `imagemagick-cubic`. The exporters read the tables backward, and take the first name they find.
# fmt: off
MPV_SCALERS = {
    "bilinear": "gl-linear", "bicubic_fast": "bicubic-fast", "oversample": "area",
    "nearest": "nearest", "box": "mpv-box", "triangle": "bilinear", "gaussian": "gaussian",
    "spline16": "spline16", "spline36": "spline36", "spline64": "spline64",
    "sinc": "mpv-sinc", "lanczos": "lanczos3", "ginseng": "ginseng",
    "bicubic": "bspline", "bcspline": "bcspline", "hermite": "hermite",
    "catmull_rom": "catmull-rom", "mitchell": "mitchell",
    "robidoux": "robidoux", "robidouxsharp": "robidoux-sharp",
    "jinc": "mpv-jinc", "ewa_lanczos": "ewa-lanczos", "ewa_hanning": "ewa-hanning",
    "ewa_ginseng": "ewa-ginseng", "ewa_lanczossharp": "ewa-lanczos-sharp",
    "ewa_lanczos4sharpest": "ewa-lanczos4-sharpest", "ewa_lanczossoft": "ewa-lanczos-soft",
    "haasnsoft": "haasnsoft",
    "ewa_robidoux": "ewa-robidoux", "ewa_robidouxsharp": "ewa-robidoux-sharp",
    # mpv takes a window as a scaler too, with no sinc under it.
    "bartlett": "bilinear", "cosine": "mpv-cosine", "hanning": "hanning", "tukey": "tukey",
    "hamming": "mpv-hamming", "quadric": "quadratic", "welch": "mpv-welch",
    "kaiser": "mpv-kaiser", "blackman": "mpv-blackman", "sphinx": "sphinx",
}
# As `-resize` uses them.
IMAGEMAGICK_FILTERS = {
    "Point": "nearest", "Box": "box", "Triangle": "bilinear", "Gaussian": "gaussian",
    "Quadratic": "quadratic", "Spline": "bspline", "Cubic": "bspline", "Hermite": "hermite",
    "Catrom": "catmull-rom", "Mitchell": "mitchell", "Lagrange": "lagrange",
    "Robidoux": "robidoux", "RobidouxSharp": "robidoux-sharp",
    "Lanczos": "lanczos3", "LanczosRadius": "lanczos3", "LanczosSharp": "lanczos-sharp",
    "Lanczos2": "lanczos2", "Lanczos2Sharp": "lanczos2-sharp",
    "Sinc": "imagemagick-sinc", "SincFast": "imagemagick-sinc", "Jinc": "imagemagick-jinc",
    "Bartlett": "bartlett", "Blackman": "blackman", "Bohman": "bohman", "Cosine": "cosine",
    "Hann": "hann", "Hanning": "hann", "Hamming": "imagemagick-hamming", "Kaiser": "kaiser",
    "Parzen": "parzen", "Welch": "welch",
    "CubicSpline": "spline16", "MagicKernelSharp2013": "mks2013", "MagicKernelSharp2021": "mks2021",
}
# fmt: on

PREFIXED = {
    f"{prefix}-{theirs}": ours
    for prefix, names in (
        ("mpv", MPV_SCALERS),
        ("imagemagick", IMAGEMAGICK_FILTERS),
        ("im", IMAGEMAGICK_FILTERS),
    )
    for theirs, ours in names.items()
}
