"""The kernels that come of users' files, once those have been read and tried."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.errors import Failure
from ..upscalers.formats import SUFFIXES
from ..upscalers.parameters import UserCode, with_constants
from ..upscalers.recipe import Recipe
from .curve import LEAST_SUM, Curve
from .filter import Stage
from .kernels import Convolution, Kernel, Separable, WholeShader
from .options import OPTIONS
from .registry import DEFAULT
from .upscalers import parameters_of, upscaler

LARGEST_RADIUS = 8
SAMPLES_PER_UNIT = 4096
# One unit more, since the widest built-in curve is sampled in the same way.
DISTANCES = np.arange((LARGEST_RADIUS + 1) * SAMPLES_PER_UNIT, dtype=np.float64) / SAMPLES_PER_UNIT
FAMILY = "Yours"


def is_filter_file(path: str) -> bool:
    return path.lower().endswith(SUFFIXES)


def file_upscaler(path: str, recipe: Recipe) -> Kernel:
    count = recipe.pass_count
    summary = f"{recipe.kind}{f' of {count} passes' * (count > 1)}; reloads when saved"
    return upscaler(path, Path(path).name, summary, recipe, DEFAULT.last.kernel, FAMILY)


def shader_kernel(path: str, code: UserCode) -> Kernel:
    summary = "Your shader; reloads when saved"
    return _with_settings(WholeShader(path, Path(path).name, summary, code.source), code)


def curve_kernel(
    path: str, code: UserCode, sample: Callable[[str], tuple[float, Floats]]
) -> Kernel:
    """`sample` gives the RADIUS of a text, and its weights at DISTANCES. Raises Failure."""

    @lru_cache(maxsize=16)
    def curve(*values: float) -> Curve:
        named = {setting.name: v for setting, v in zip(code.settings, values, strict=True)}
        source = with_constants(code.source, named)
        title = ", ".join([path, *(f"{name}={value:g}" for name, value in named.items())])
        return _checked_curve(title, source, *sample(source))

    default = curve(*(setting.default for setting in code.settings))
    summary = "Your kernel; reloads when saved"
    kernel = Separable(path, Path(path).name, summary, curve if code.settings else default)
    return _with_settings(kernel, code)


def _with_settings(kernel: Kernel, code: UserCode) -> Kernel:
    own = parameters_of(code.settings, OPTIONS)
    return replace(kernel, family=FAMILY, own=own, settings=code.settings, notices=code.notices)


def _checked_curve(path: str, source: str, radius: float, samples: Floats) -> Curve:
    """`samples` are the weights at DISTANCES; beyond the radius, the one just inside it."""
    if not 0 < radius <= LARGEST_RADIUS:
        # A compiler that sees that weight() cannot return leaves all of the results at 0.
        hint = ". An endless loop can cause this too" if radius == 0 else ""
        raise Failure(f"{path}: RADIUS is {radius:g}; it must be above 0, and at most 8{hint}")
    if (bad := ~np.isfinite(samples)).any():
        x, value = min(DISTANCES[bad][0], radius), samples[bad][0]
        what = "NaN" if np.isnan(value) else "infinite"
        raise Failure(f"{path}: weight({x:.4g}) is {what}; look for a division by zero")
    inside = samples[radius > DISTANCES]
    total = (2 * inside.sum() - inside[0]) / SAMPLES_PER_UNIT
    if total < LEAST_SUM:
        amount = "zero" if abs(total) < 1e-3 else f"{total:.2g}"
        raise Failure(f"{path}: its weights sum to {amount}; the sum must be at least {LEAST_SUM}")
    return Curve(interpolated(samples), radius, source=source)


def built_in_curve(stage: Stage) -> Curve | None:
    """The stage's curve, if that is in `shaders/kernels/`."""
    is_ours = isinstance(stage.kernel, Convolution) and not stage.curve.source
    return stage.curve if is_ours else None


def with_sampled_curve(stage: Stage, source: str, samples: Floats) -> Stage:
    """With the curve of this GLSL in place of its own. `samples` are its weights at DISTANCES."""
    kernel, old = stage.kernel, stage.curve
    assert isinstance(kernel, Convolution)
    curve = Curve(interpolated(samples), old.radius, is_half_open=old.is_half_open, source=source)
    return replace(stage, kernel=replace(kernel, curve=curve))


def interpolated(samples: Floats) -> Callable[[Floats], Floats]:
    """The function that has these values at DISTANCES."""

    def weight(x: Floats) -> Floats:
        return np.asarray(np.interp(x, DISTANCES[: len(samples)], samples))

    return weight
