"""A filter as options for mpv's GPU video output."""

from dataclasses import replace

from ..core.errors import UsageError
from ..core.numbers import number_text
from ..filters import curves as kernels
from ..filters.kernel import Filter, Library, Method

# Filters that mpv knows by a name of its own, as long as their shape is left as it is.
_NAMES = {
    "gl-linear": "bilinear",
    "catmull-rom": "catmull_rom",
    "mitchell": "mitchell",
    "robidoux": "robidoux",
    "spline16": "spline16",
    "spline36": "spline36",
    "spline64": "spline64",
    "gaussian": "gaussian",
    "nearest": "nearest",
    "area": "oversample",
    "ewa-lanczos": "ewa_lanczos",
    "ewa-lanczos-sharp": "ewa_lanczossharp",
    "ewa-robidoux": "ewa_robidoux",
}
_MISSING = {
    "blur": "mpv's blur does not stretch a kernel's reach and window along with it",
    "sharpen": "mpv cannot fold sharpening into a kernel",
    "contrast": "mpv's contrast does not turn about middle grey",
    "edge": "mpv always repeats the border",
    "align": "mpv always aligns pixel centres",
}


def mpv_options(filter: Filter) -> str:
    kernel, options = filter.kernel, filter.options
    if kernel.library is Library.PILLOW:
        raise UsageError("mpv does not round between its passes or drop the border, as Pillow does")
    if kernel.library and kernel.method in (Method.NEAREST, Method.AREA):
        raise UsageError(f"mpv does not choose pixels by {kernel.library.value}'s rule")
    allowed = replace(kernel.defaults, edge="clamp")
    for option, reason in _MISSING.items():
        if getattr(options, option) != getattr(allowed, option):
            raise UsageError(reason)
    if options.antiring and kernel.method is not Method.SEPARABLE:
        raise UsageError("mpv's `gpu` output has antiringing only for separable kernels")

    settings = _scaler(filter)
    if options.antiring:
        settings["-antiring"] = number_text(options.antiring)
    flags = {"scale" + suffix: value for suffix, value in settings.items()}
    flags |= {
        "dscale" + suffix: value for suffix, value in settings.items() if suffix != "-antiring"
    }
    # All are spelt out, since their defaults differ between versions and profiles.
    switches = {
        "correct-downscaling": options.antialias == "on" and kernel.method is not Method.NEAREST,
        "linear-downscaling": options.light != "encoded",
        "linear-upscaling": options.light == "linear",
        "sigmoid-upscaling": options.light == "sigmoid",
    }
    flags |= {name: "yes" if on else "no" for name, on in switches.items()}
    return " ".join(f"--{name}={value}" for name, value in flags.items())


def mpv_caveats(filter: Filter) -> list[str]:
    method, options = filter.kernel.method, filter.options
    caveats = []
    if method is Method.AREA:
        caveats.append("mpv 0.35's oversample is half a screen pixel off, and aliases if shrunk")
    if method is Method.BOX:
        caveats.append("mpv reads the box from a table, which softens its edges")
    if method is Method.RADIAL:
        caveats.append("mpv 0.35's radial kernels are a few levels off ours, and more if shrunk")
    if options.antiring:
        caveats.append("mpv filters vertically first, so its antiringing differs on diagonals")
    if options.light != "encoded":
        caveats.append("mpv takes the light curve from the file, and for video it is not sRGB's")
    return caveats


def _scaler(filter: Filter) -> dict[str, str]:
    """Values by what follows `--scale` in the option's name."""
    kernel, radius = filter.kernel, number_text(filter.kernel.radius)
    if kernel.name in _NAMES:
        return {"": _NAMES[kernel.name]}
    if kernel.function is kernels.cubic:
        b, c = map(number_text, filter.parameters)
        return {"": "bcspline", "-param1": b, "-param2": c}
    if kernel.function is kernels.lanczos:
        return {"": "lanczos", "-radius": radius}
    if kernel.function is kernels.tent:
        return {"": "triangle", "-radius": radius}
    if kernel.function is kernels.hamming:
        return {"": "sinc", "-window": "hamming", "-radius": radius}
    if kernel.function is kernels.box:
        return {"": "box", "-radius": radius}
    raise UsageError("mpv has no such kernel")
