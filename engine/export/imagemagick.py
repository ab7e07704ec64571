"""A filter as an ImageMagick command, with operators that versions 6 and 7 both have."""

import numpy as np

from ..core.errors import UsageError
from ..core.numbers import number_text
from ..filters import functions
from ..filters.catalogue import JINC_ZEROS
from ..filters.conventions import Library
from ..filters.curve import Curve
from ..filters.filter import Filter, Stage
from ..filters.kernels import Area, Convolution, Nearest, Radial, Separable, TextureUnit
from ..filters.libraries import IMAGEMAGICK, IMAGEMAGICK_7
from ..filters.options import ANTIALIAS, ANTIRING, AUTO, BLUR, CONTRAST, EDGE, LIGHT, TIMES
from ..plan.encoding import SIGMOID_CENTRE, SIGMOID_SLOPE
from ..plan.libraries.weighings import weighing_of
from .exporter import Exporter

# In double quotes, which cmd reads too. Bash leaves a ! alone when the closing quote follows it.
_SIZE = '"640x480!"'
_NAMED_CUBICS: dict[tuple[float, ...], str] = {
    (0, 0.5): "Catrom",
    (1, 0): "Spline",
    (1 / 3, 1 / 3): "Mitchell",
    (0, 0): "Hermite",
}
# The filter that is a sinc, or under -distort a jinc, with this window.
_WINDOWED = {
    functions.tent: "Bartlett",
    functions.hann: "Hann",
    functions.hamming: "Hamming",
    functions.blackman: "Blackman",
    functions.bohman: "Bohman",
    functions.parzen: "Parzen",
    functions.kaiser: "Kaiser",
    functions.welch: "Welch",
    functions.cosine: "Cosine",
    functions.sinc: "Sinc",
    functions.jinc: "Jinc",
    functions.box: "Box",
}
_OWN = (IMAGEMAGICK, IMAGEMAGICK_7)
_Settings = dict[str, float | str]


def imagemagick_command(filter: Filter) -> str:
    *earlier, last = filter.stages
    if any(stage[TIMES] == AUTO for stage in earlier):
        raise UsageError("ImageMagick has no times=auto")
    steps = [_stage(stage, f"{stage[TIMES]:.0%}") for stage in earlier] + [_stage(last, _SIZE)]
    return f"magick input.png {' '.join(steps)} output.png"


def imagemagick_caveats(filter: Filter) -> list[str]:
    return list(dict.fromkeys(caveat for stage in filter.stages for caveat in _caveats(stage)))


def _caveats(stage: Stage) -> list[str]:
    kernel = stage.kernel
    if _is_operator(stage) and kernel.library and kernel.convention.weighing:
        return [f"this is what {kernel.library.title} does; the other version differs"]
    clamps = isinstance(kernel, Convolution) and stage.widens and stage[EDGE] == "clamp"
    has_halos = stage.weigh(np.linspace(0, stage.radius, 64)).min() < -1e-9
    clips = has_halos and isinstance(kernel, Separable)
    has_ties = not isinstance(kernel, Area) and not stage.curve.fades_out
    differences = {
        "ImageMagick treats the border as edge=drop does, so the outer pixels differ": clamps,
        "ImageMagick built without HDRI clips between its passes, which changes strong halos": (
            clips
        ),
        "this command is for enlarging; to shrink, export light=linear": stage[LIGHT] == "sigmoid",
        "exactly between two pixels, ImageMagick may take the other one": has_ties,
    }
    return [text for text, applies in differences.items() if applies]


def _stage(stage: Stage, size: str) -> str:
    if stage[EDGE] in ("mirror", "wrap"):
        raise UsageError(f"ImageMagick does not {stage[EDGE]} the border when it resizes")
    if stage[LIGHT] == "normal" or stage[ANTIRING]:
        raise UsageError("ImageMagick has no antiringing and no normal maps")
    steps = _resize(stage, size)
    if stage[LIGHT] == "sigmoid":
        curve = f"sigmoidal-contrast {SIGMOID_SLOPE:g},{SIGMOID_CENTRE:.0%}"
        steps = f"{_on_colour(f'+{curve}')} {steps} {_on_colour(f'-{curve}')}"
    if stage[LIGHT] != "encoded":
        steps = f"-colorspace RGB {steps} -colorspace sRGB"
    if stage[CONTRAST] != 1:
        line = f"{stage[CONTRAST]:.9g},{(1 - stage[CONTRAST]) / 2:.9g}"
        steps += " " + _on_colour(f"-function Polynomial {line}")
    return steps


def _is_operator(stage: Stage) -> bool:
    """Whether it is a preset of ImageMagick's, with the weights that ImageMagick gives it."""
    kernel = stage.kernel
    return kernel.library in _OWN and weighing_of(stage) == kernel.convention.weighing


def _resize(stage: Stage, size: str) -> str:
    match stage.kernel:
        case _ if _is_operator(stage):
            return f"{stage.kernel.mode} {size}"
        case Nearest(library=Library(title=title)) | Area(library=Library(title=title)):
            raise UsageError(f"ImageMagick does not choose pixels by {title}'s rule")
        case Nearest():
            return f"-sample {size}"
        case Area():
            return f"-scale {size}"
        case _ if stage[ANTIALIAS] == "off":
            if stage.curve.function is functions.tent and stage.radius * stage[BLUR] == 1:
                return f"-interpolate Bilinear -interpolative-resize {size}"
            raise UsageError("ImageMagick always widens this kernel when it shrinks")
    is_radial = isinstance(stage.kernel, Radial)
    name, settings = _filter(stage.curve, is_radial)
    blur = float(settings.pop("blur", 1)) * stage[BLUR]
    settings |= {} if blur == 1 else {"blur": blur}
    texts = {key: v if isinstance(v, str) else number_text(v) for key, v in settings.items()}
    words = [f"-filter {name}", *(f"-define filter:{key}={text}" for key, text in texts.items())]
    words += ["-distort Resize" if is_radial else "-resize", size]
    # A setting lasts, and would reach a later stage. Version 6 also keeps it in the picture.
    undo = [f"+define filter:{key} +set option:filter:{key}" for key in texts if size != _SIZE]
    return " ".join(words + undo)


def _filter(curve: Curve, is_radial: bool) -> tuple[str, _Settings]:
    """ImageMagick's name for the curve, and the `filter:` settings that give it our shape."""
    match curve.function:
        case functions.cubic if curve.arguments in _NAMED_CUBICS:
            return _NAMED_CUBICS[curve.arguments], {}
        case functions.cubic:
            return "Cubic", dict(zip("bc", curve.arguments, strict=True))
        case functions.sinc | functions.jinc if curve.window:
            return _windowed(curve, curve.window, is_radial)
        case functions.box:
            return "Box", {}
        case functions.tent:
            return "Triangle", {"blur": curve.radius}
        case functions.bell | functions.quadratic:
            return "Quadratic", {"blur": curve.radius / 1.5}
        case functions.gaussian:
            return "Gaussian", {}
        case functions.lagrange:
            return "Lagrange", {}
    raise UsageError("ImageMagick 6 has no such kernel")


def _windowed(curve: Curve, window: Curve, is_radial: bool) -> tuple[str, _Settings]:
    is_jinc, name = curve.function is functions.jinc, _WINDOWED.get(window.function)
    lobes = JINC_ZEROS.index(curve.radius) + 1 if is_jinc else curve.radius
    settings: _Settings = {"lobes" if lobes % 1 == 0 else "support": lobes}
    if window.function is curve.function:
        return "Lanczos", {} if lobes == 3 else settings
    if is_jinc and not is_radial:
        return "Jinc", settings
    if not name:
        raise UsageError("ImageMagick 6 has no such window")
    if window.function is functions.kaiser:
        settings["kaiser-beta"] = window.arguments[0]
    return "Jinc" if is_jinc else "Sinc", {"window": name} | settings


def _on_colour(operator: str) -> str:
    return f"-channel RGB {operator} +channel"


IMAGEMAGICK_EXPORTER = Exporter(
    imagemagick_command,
    (Nearest, Area, TextureUnit, Separable, Radial),
    (LIGHT, BLUR, CONTRAST, EDGE, ANTIALIAS),
    takes_chains=True,
    caveats=imagemagick_caveats,
    libraries=_OWN,
)
