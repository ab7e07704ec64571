"""The kernel records of users' files. OpenGL reads the files; this knows only what came of it."""

from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.errors import Failure
from ..plan.taps import LEAST_SUM
from .kernel import Kernel, Method

LARGEST_RADIUS = 8
SAMPLES_PER_UNIT = 4096
DISTANCES = np.arange(LARGEST_RADIUS * SAMPLES_PER_UNIT, dtype=np.float64) / SAMPLES_PER_UNIT
FAMILY = "Yours"


def is_filter_file(path: str) -> bool:
    return path.lower().endswith(".glsl")


def shader_kernel(path: str, source: str) -> Kernel:
    summary = "Your shader; reloads when saved"
    return Kernel(path, Path(path).name, summary, FAMILY, method=Method.SHADER, source=source)


def curve_kernel(path: str, source: str, radius: float, samples: Floats) -> Kernel:
    """`samples` are the weights at DISTANCES; beyond the radius, the one just inside it."""
    if not 0 < radius <= LARGEST_RADIUS:
        raise Failure(f"{path}: RADIUS is {radius:g}; it must be above 0, and at most 8")
    if (bad := ~np.isfinite(samples)).any():
        x, value = min(DISTANCES[bad][0], radius), samples[bad][0]
        what = "NaN" if np.isnan(value) else "infinite"
        raise Failure(f"{path}: weight({x:.4g}) is {what}; look for a division by zero")
    inside = samples[radius > DISTANCES]
    total = (2 * inside.sum() - inside[0]) / SAMPLES_PER_UNIT
    if total < LEAST_SUM:
        amount = "zero" if abs(total) < 1e-3 else f"{total:.2g}"
        raise Failure(f"{path}: its weights sum to {amount}; the sum must be at least {LEAST_SUM}")

    def weight(x: Floats) -> Floats:
        return np.asarray(np.interp(x, DISTANCES, samples))

    summary = "Your kernel; reloads when saved"
    return Kernel(path, Path(path).name, summary, FAMILY, weight, radius, source=source)
