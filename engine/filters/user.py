"""Users' .glsl files: their text, and the kernels that come of it once OpenGL has run it."""

import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..core.arrays import Floats
from ..core.errors import Failure
from .curve import LEAST_SUM, Curve
from .kernels import Kernel, Separable, WholeShader

LARGEST_RADIUS = 8
SAMPLES_PER_UNIT = 4096
# One unit more, since the widest built-in curve is sampled in the same way.
DISTANCES = np.arange((LARGEST_RADIUS + 1) * SAMPLES_PER_UNIT, dtype=np.float64) / SAMPLES_PER_UNIT
FAMILY = "Yours"
_LARGEST_FILE = 1 << 20
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)


def is_filter_file(path: str) -> bool:
    return path.lower().endswith(".glsl")


def shader_kernel(path: str, source: str) -> Kernel:
    summary = "Your shader; reloads when saved"
    return WholeShader(path, Path(path).name, summary, source, family=FAMILY)


def curve_kernel(path: str, source: str, radius: float, samples: Floats) -> Kernel:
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
    summary = "Your kernel; reloads when saved"
    curve = Curve(interpolated(samples), radius, source=source)
    return Separable(path, Path(path).name, summary, curve, family=FAMILY)


def interpolated(samples: Floats) -> Callable[[Floats], Floats]:
    """The function that has these values at DISTANCES."""

    def weight(x: Floats) -> Floats:
        return np.asarray(np.interp(x, DISTANCES[: len(samples)], samples))

    return weight


def read_bytes(path: str) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is no file name"
        raise Failure(f"cannot read {path}: {reason.lower()}; check the name") from None
    if len(data) > _LARGEST_FILE:
        raise Failure(f"{path} is over a megabyte, too large for a filter; check the name")
    return data


def code_of(path: str, data: bytes) -> str:
    """The text as every driver takes it, with each line still in its place."""
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = re.sub(r"\r\n?", "\n", data.decode(encoding, errors="replace"))
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    # Code that is pasted from a web page brings spaces of other kinds.
    text = re.sub(r"[^\S\n]|[\ufeff\u200b]", " ", text)
    if odd := re.search(r"[^\n -~]", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise Failure(f"{path}, line {line}: GLSL allows {odd[0]!r} in comments only")
    return re.sub(r"(?m)^ *# *version\b.*", "", text)
