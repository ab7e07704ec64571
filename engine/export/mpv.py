"""A filter for mpv: a kernel as options, a built-in upscaler as a hook file, and a user's hook
files as the lines that name them.
"""

import re
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import UsageError
from ..core.numbers import number_text
from ..filters import functions
from ..filters.catalogue import JINC_ZEROS, WINDOWS
from ..filters.conventions import Weighing
from ..filters.filter import Filter, Stage
from ..filters.kernels import Area, Convolution, Nearest, Radial, Separable, TextureUnit, Upscaler
from ..filters.options import ANTIALIAS, ANTIRING, BLUR, EDGE, LIGHT
from ..filters.registry import MPV_SCALERS
from ..upscalers.built_in import BuiltIn
from ..upscalers.hooks import HookFile
from ..upscalers.recipe import Recipe
from .exporter import Exporter

# mpv has two outputs, `gpu` and `gpu-next`, each with its own table of scalers. These names mean
# something else in one of them, or in some version, so their filters are spelt out by shape.
_AMBIGUOUS = (
    *("bcspline", "bicubic", "hermite", "box", "sinc", "bartlett", "tukey", "kaiser", "jinc"),
    *("ewa_lanczossharp", "ewa_lanczossoft", "ewa_lanczos4sharpest", "haasnsoft"),
)
_SCALERS = {ours: mpv for mpv, ours in MPV_SCALERS.items() if mpv not in _AMBIGUOUS}
# A Gaussian this wide is flat. It stands in for a box, which is half as wide in older `gpu-next`.
_FLAT = "1000000"
_WINDOW_OPTIONS = {
    WINDOWS["box"]: {"-window": "gaussian", "-wparam": _FLAT},
    WINDOWS["bartlett"]: {"-window": "triangle"},
    WINDOWS["hann"]: {"-window": "hanning"},
} | {
    WINDOWS[name]: {"-window": name}
    for name in ("welch", "cosine", "hamming", "blackman", "sinc", "jinc")
}
# Without it, mpv rounds an OFFSET away when the hooks give just the size of the window.
_KEEP_OFFSET = "--scaler-resizes-only=no"
_EXTENSION = ".glsl"
# What both mpv.conf and a shell's $(…) take as it is.
_PLAIN_PATH = re.compile(r"[\w/\\:.,+@~-]+")


def mpv_options(filter: Filter) -> str:
    stage = filter.last
    kernel, library = stage.kernel, stage.kernel.library
    if kernel.convention.rounds_between_passes and library:
        raise UsageError(f"mpv does not round between its passes, as {library.title} does")
    if stage[EDGE] != "clamp":
        raise UsageError("mpv always repeats the border")
    if stage[LIGHT] == "linear":
        raise UsageError(
            "mpv's `gpu-next` output never enlarges in linear light; light=sigmoid shrinks in it"
        )
    if stage[ANTIRING] and not isinstance(kernel, Separable):
        raise UsageError("mpv's two outputs share antiringing only for separable kernels")

    growing = _scaler(stage)
    if isinstance(kernel, Radial) and stage.curve.function is functions.jinc:
        growing["-radius"] = number_text(stage.curve.radius)  # mpv 0.35 would cut some off at 3
    # oversample aliases when it shrinks. A box is an exact average at whole factors.
    shrinking = {"": "box", "-radius": "0.5"} if isinstance(kernel, Area) else growing
    flags = {f"scale{suffix}": value for suffix, value in growing.items()}
    flags |= {f"dscale{suffix}": value for suffix, value in shrinking.items()}
    if stage[ANTIRING]:
        flags["scale-antiring"] = number_text(stage[ANTIRING])
    # All are spelt out, since their defaults differ between versions and profiles.
    switches = {
        "correct-downscaling": stage.widens,
        "linear-downscaling": stage[LIGHT] != "encoded",
        "linear-upscaling": False,
        "sigmoid-upscaling": stage[LIGHT] == "sigmoid",
    }
    flags |= {name: "yes" if on else "no" for name, on in switches.items()}
    # mpv.conf takes an option with its dashes too, so these lines also serve on a command line.
    return "\n".join(f"--{name}={value}" for name, value in flags.items())


def mpv_caveats(filter: Filter) -> list[str]:
    stage, kernel = filter.last, filter.last.kernel
    is_area, is_radial = isinstance(kernel, Area), isinstance(kernel, Radial)
    has_step = isinstance(kernel, Separable) and not stage.curve.fades_out
    is_curved, antirings = stage[LIGHT] != "encoded", stage[ANTIRING] > 0
    differences = {
        "mpv 0.35's oversample is half a screen pixel off": is_area,
        "mpv shrinks with a box, which is a true average only at whole factors": is_area,
        "mpv reads the kernel from a table, which softens its edges": has_step,
        "with a radial kernel, mpv 0.35 is many levels off when it shrinks": is_radial,
        "mpv 0.35 blurs this kernel but not its window, and is a few levels off": stage[BLUR] > 1.1,
        "mpv filters vertically first, so its antiringing differs on diagonals": antirings,
        "ffmpeg trims its kernel at the border, which is a few levels off, and more if shrunk": (
            kernel.convention.weighing is Weighing.TRIMMED
        ),
        "mpv takes the light curve from the file, and for video it is not sRGB's": is_curved,
    }
    return hook_caveats(filter) + [text for text, applies in differences.items() if applies]


def _scaler(stage: Stage) -> dict[str, str]:
    """Values by what follows `--scale` in the option's name."""
    kernel, curve = stage.kernel, stage.curve
    if stage[LIGHT] == "normal":
        raise UsageError("mpv knows no normal maps")
    if kernel.name in _SCALERS:
        return {"": _SCALERS[kernel.name]}
    if kernel.library and not isinstance(kernel, Convolution):
        raise UsageError(f"mpv does not choose pixels by {kernel.library.title}'s rule")
    if kernel.name == "mpv-box":
        return {"": "gaussian", "-param1": _FLAT, "-radius": "1"}
    blur = {"-blur": number_text(stage[BLUR])} if stage[BLUR] != 1 else {}
    if blur and kernel.name not in MPV_SCALERS.values():
        raise UsageError("mpv's blur does not stretch a kernel's reach and window along with it")
    radius = {"-radius": number_text(curve.radius)}
    window = _WINDOW_OPTIONS.get(curve.window or WINDOWS["box"])
    # Older `gpu-next` can replace a scaler's window but not add one, so these start from Lanczos.
    match curve.function:
        case functions.cubic if isinstance(kernel, Separable):
            b, c = map(number_text, curve.arguments)
            return {"": "mitchell", "-param1": b, "-param2": c}
        case functions.sinc if window:
            return {"": "lanczos"} | radius | (window if curve.window != WINDOWS["sinc"] else {})
        case functions.jinc if (
            window and isinstance(kernel, Radial) and curve.radius == JINC_ZEROS[2]
        ):
            return {"": "ewa_lanczos"} | (window if curve.window != WINDOWS["jinc"] else {}) | blur
        case functions.tent:
            return {"": "triangle"} | radius
        case functions.box:
            return {"": "box"} | radius
        case functions.tukey:
            return {"": "hanning", "-taper": "0.5"}
        case functions.kaiser:
            return {"": "kaiser", "-param1": number_text(curve.arguments[0])}
    raise UsageError("mpv has no such kernel")


def with_hooks(upscalers: Sequence[Stage], kernel_options: str) -> str:
    recipes, options = _recipes(upscalers), [*kernel_options.split(), _KEEP_OFFSET]
    for stage, recipe in zip(upscalers, recipes, strict=True):
        if not isinstance(recipe, BuiltIn | HookFile):
            raise UsageError(f"mpv runs hook files only, and {stage.kernel.title} is none")
        if stage.changes:
            raise UsageError(f"mpv's `gpu` output has no way to set {stage.changes[0][0]}")
    own = _built_in(upscalers)
    if not own:
        return "\n".join([*map(_shader_line, upscalers), *options, ""])
    if len(own) < len(upscalers):
        raise UsageError("a built-in upscaler becomes a file of its own, so export it alone")
    if own != sorted(own, key=lambda row: row.bands != "luma"):
        raise UsageError("mpv runs an upscaler of luma before those of colour")
    lines = [f"--glsl-shaders-append=~~/{_file_name(own)}", *options]
    heading = f"// Save this as {_file_name(own)} beside mpv.conf, and add these lines to that:\n"
    heading += "".join(f"//   {line}\n" for line in lines)
    texts = [row.path.read_text(encoding="utf-8") for row in own for _ in range(row.repeats)]
    return "\n".join([heading, *texts])


def hook_caveats(filter: Filter) -> list[str]:
    own, notes = _built_in(filter.stages), []
    if own:
        notes.append("this is a hook file, and its first lines say what goes into mpv.conf")
    if any(row.bands == "luma" for row in own):
        notes.append("mpv runs it on video and grey pictures, but not on RGB ones")
    files = [stage for stage in filter.stages if stage.upscales and not _built_in([stage])]
    if not all(_PLAIN_PATH.fullmatch(_path_of(stage)) for stage in files):
        notes.append(
            "a path is quoted for mpv.conf: add the lines to that, or use mpv --include=FILE"
        )
    return notes


def _shader_line(stage: Stage) -> str:
    path = _path_of(stage)
    if _PLAIN_PATH.fullmatch(path):
        return f"--glsl-shaders-append={path}"
    if not path.isprintable():
        raise UsageError("mpv.conf cannot hold a path with a line break or the like; rename it")
    # mpv.conf quotes any text by its length in bytes. A shell cannot pass that on, so the spaces
    # round the = make `mpv $(zoomlab export …)` stop with an error, and not read another path.
    return f"--glsl-shaders-append = %{len(path.encode())}%{path}"


def _path_of(stage: Stage) -> str:
    return str(Path(stage.kernel.name).absolute())


def hook_extension(filter: Filter) -> str | None:
    return _EXTENSION if _built_in(filter.stages) else None


def _recipes(stages: Sequence[Stage]) -> list[Recipe]:
    return [stage.kernel.recipe for stage in stages if isinstance(stage.kernel, Upscaler)]


def _built_in(stages: Sequence[Stage]) -> list[BuiltIn]:
    return [recipe for recipe in _recipes(stages) if isinstance(recipe, BuiltIn)]


def _file_name(own: Sequence[BuiltIn]) -> str:
    return "+".join(row.name for row in own) + _EXTENSION


MPV_EXPORTER = Exporter(
    mpv_options,
    (Nearest, Area, TextureUnit, Separable, Radial),
    (LIGHT, ANTIRING, EDGE, ANTIALIAS),
    caveats=mpv_caveats,
    write_upscaled=with_hooks,
    extension=hook_extension,
)
