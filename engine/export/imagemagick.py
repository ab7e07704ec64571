"""A filter as an ImageMagick command, with operators that versions 6 and 7 both have."""

import numpy as np

from ..core.errors import UsageError
from ..core.numbers import number_text
from ..filters import curves as kernels
from ..filters.kernel import Filter, Method
from ..plan.encoding import SIGMOID_CENTRE, SIGMOID_SLOPE

_SIZE = "'640x480!'"
_NAMED_CUBICS: dict[tuple[float, ...], str] = {
    (0, 0.5): "Catrom",
    (1, 0): "Spline",
    (1 / 3, 1 / 3): "Mitchell",
    (0, 0): "Hermite",
}


def imagemagick_command(filter: Filter) -> str:
    options = filter.options
    if options.sharpen:
        raise UsageError("ImageMagick cannot fold sharpening into a kernel")
    if options.antiring:
        raise UsageError("ImageMagick has no antiringing")
    if options.align != "center":
        raise UsageError("ImageMagick always aligns pixel centres")
    if options.edge in ("mirror", "wrap"):
        raise UsageError(f"ImageMagick does not {options.edge} the border when it resizes")

    steps = _resize(filter)
    if options.light == "sigmoid":
        curve = f"sigmoidal-contrast {SIGMOID_SLOPE:g},{SIGMOID_CENTRE:.0%}"
        steps = f"{_on_colour(f'+{curve}')} {steps} {_on_colour(f'-{curve}')}"
    if options.light != "encoded":
        steps = f"-colorspace RGB {steps} -colorspace sRGB"
    if options.contrast != 1:
        line = f"{options.contrast:.9g},{(1 - options.contrast) / 2:.9g}"
        steps += " " + _on_colour(f"-function Polynomial {line}")
    return f"magick input.png {steps} output.png"


def imagemagick_caveats(filter: Filter) -> list[str]:
    kernel, options = filter.kernel, filter.options
    caveats = []
    weighs = kernel.method not in (Method.NEAREST, Method.AREA) and options.antialias == "on"
    if weighs and options.edge == "clamp":
        caveats.append(
            "ImageMagick treats the border as edge=drop does, so the outer pixels differ"
        )
    rings = filter.weigh(np.linspace(0, filter.radius, 64)).min() < -1e-9
    if rings and kernel.method is not Method.RADIAL:
        caveats.append(
            "ImageMagick built without HDRI clips between its passes, which changes strong halos"
        )
    if options.light == "sigmoid":
        caveats.append("this command is for enlarging; to shrink, export light=linear")
    if kernel.method in (Method.NEAREST, Method.BOX):
        caveats.append("exactly between two pixels, ImageMagick may take the other one")
    return caveats


def _resize(filter: Filter) -> str:
    kernel, options = filter.kernel, filter.options
    if kernel.library and kernel.method in (Method.NEAREST, Method.AREA):
        raise UsageError(f"ImageMagick does not choose pixels by {kernel.library.value}'s rule")
    if kernel.method is Method.NEAREST:
        return f"-sample {_SIZE}"
    if kernel.method is Method.AREA:
        return f"-scale {_SIZE}"
    if options.antialias == "off":
        if kernel.function is kernels.tent and kernel.radius * options.blur == 1:
            return f"-interpolate Bilinear -interpolative-resize {_SIZE}"
        raise UsageError("ImageMagick always widens this kernel when it shrinks")

    name, settings = _kernel(filter)
    settings["blur"] = settings.get("blur", 1) * options.blur
    if settings["blur"] == 1:
        del settings["blur"]
    defines = [f"-define filter:{key}={number_text(value)}" for key, value in settings.items()]
    operator = "-distort Resize" if kernel.method is Method.RADIAL else "-resize"
    return " ".join([f"-filter {name}", *defines, operator, _SIZE])


def _kernel(filter: Filter) -> tuple[str, dict[str, float]]:
    """ImageMagick's name for the curve, and the `filter:` settings that give it our shape."""
    function, radius = filter.kernel.function, filter.kernel.radius
    if function is kernels.cubic:
        if filter.parameters in _NAMED_CUBICS:
            return _NAMED_CUBICS[filter.parameters], {}
        return "Cubic", dict(zip("bc", filter.parameters, strict=True))
    curves: dict[object, tuple[str, dict[str, float]]] = {
        kernels.box: ("Box", {}),
        kernels.tent: ("Triangle", {"blur": radius}),
        kernels.bell: ("Quadratic", {"blur": radius / 1.5}),
        kernels.lanczos: ("Lanczos", {} if radius == 3 else {"lobes": radius}),
        kernels.hamming: ("Hamming", {"lobes": radius}),
        kernels.gaussian: ("Gaussian", {}),
        kernels.ewa_lanczos: ("Lanczos", {}),
    }
    if function not in curves:
        raise UsageError("ImageMagick 6 has no such kernel")
    return curves[function]


def _on_colour(operator: str) -> str:
    return f"-channel RGB {operator} +channel"
