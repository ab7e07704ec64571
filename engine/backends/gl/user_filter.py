"""Trying a user's GLSL: a kernel is sampled into a curve, and a whole shader is run once."""

import re
import time

import numpy as np

from ...core.arrays import Floats
from ...core.errors import Failure
from ...filters.filter import Filter
from ...filters.kernels import Kernel
from ...filters.user import shader_kernel
from ...pictures.picture import Picture
from ...plan.resize import resize_plan
from ...upscalers.passes import OUR_FIRST_LINE
from ..images import Filtered
from ..renderer import Renderer
from .curves import sampled
from .logs import first_error
from .objects import CompileError

# A whole shader must draw a square of each side in this time. llvmpipe ends an endless loop
# by itself, but only after long enough for each pixel that a frame would take a minute.
_TRIAL_SIDES, _TRIAL_SECONDS = (24, 48, 96, 192, 384), 0.5
_KERNEL_FORM = "`const float RADIUS` and `float weight(float x)`"
_SHADER_FORM = "`vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize)`"


def try_user_filter(path: str, source: str, renderer: Renderer) -> tuple[float, Floats] | None:
    """A kernel's radius and samples; None for a whole shader that works. Raises Failure."""
    is_shader = bool(re.search(r"\bvec4\s+resample\s*\(", source))
    if not is_shader and not re.search(r"\bweight\s*\(", source):
        raise Failure(f"{path} holds no filter: define {_KERNEL_FORM}, or {_SHADER_FORM}")
    try:
        if not is_shader:
            return sampled(source)
        _try_shader(shader_kernel(path, source), renderer)
        return None
    except CompileError as error:
        form = _SHADER_FORM if is_shader else _KERNEL_FORM
        raise Failure(_explain(str(error), path, source, form)) from None


def _try_shader(kernel: Kernel, renderer: Renderer) -> None:
    noise = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
    noise[:16], noise[-16:] = 0, 255  # A loop may end on every colour but these.
    picture = Picture(noise, "trial")

    def seconds(side: int) -> float:
        started = time.perf_counter()
        renderer.prepare(
            Filtered(picture, resize_plan(Filter.of(kernel), picture.size, size=(side, side)))
        )
        return time.perf_counter() - started

    seconds(1)  # This compiles it.
    # Small ones first, so that an endless loop is soon found. Twice, in case the machine was busy.
    for side in _TRIAL_SIDES:
        if seconds(side) > _TRIAL_SECONDS and seconds(side + 1) > _TRIAL_SECONDS:
            advice = "look for an endless loop"
            raise Failure(f"{kernel.name} would take many seconds a frame; {advice}")


def _explain(log: str, path: str, source: str, form: str) -> str:
    line, message = first_error(log)
    if line is None:
        return f"{path}: {message}; it must define {form}"
    if line == 0:  # The driver does not know.
        return f"{path}: {message}"
    if line < OUR_FIRST_LINE:
        return f"{path}, line {line}: {message}"
    last = source.rstrip().count("\n") + 1
    if "syntax" in message:
        return f"{path}, line {last}: the file ends too soon; is a brace or a semicolon missing?"
    return f"{path}: {message}; it must define {form}, and no main()"
