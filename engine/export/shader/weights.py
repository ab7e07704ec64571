"""The kernel's own GLSL, and `resampleWeight`, which adds its cut-off, blur and sharpening."""

import re

from ...core.numbers import glsl_float
from ...filters.filter import Stage
from ...filters.kernels import Radial
from ...filters.options import BLUR, SHARPEN
from .lines import function

# Keeps rounding errors from moving a texel that lies exactly on a box's edge to the other side.
BOX_NUDGE = 1 / 4096


def weight_functions(stage: Stage) -> list[str]:
    curve = stage.curve
    texts = [tidied(text) for text in curve.glsl_functions()]
    inside = f"abs(x) < {glsl_float(curve.radius)}"
    if curve.is_half_open:
        low, high = (glsl_float(side * curve.radius + BOX_NUDGE) for side in (-1, 1))
        inside = f"x > {low} && x <= {high}"
    cut_off = f"{inside} ? {curve.glsl_call('abs(x)')} : 0.0"

    body = [f"x /= {glsl_float(stage[BLUR])};"] if stage[BLUR] != 1 else []
    if stage[SHARPEN]:
        texts.append(function("float resampleSoft(float x)", [f"return {cut_off};"]))
        own, other = glsl_float(1 + stage[SHARPEN] / 2), glsl_float(stage[SHARPEN] / 4)
        neighbours = "resampleSoft(x - 1.0) + resampleSoft(x + 1.0)"
        body.append(f"return {own} * resampleSoft(x) - {other} * ({neighbours});")
    else:
        body.append(f"return {cut_off};")
    texts.append(function("float resampleWeight(float x)", body))
    if not isinstance(stage.kernel, Radial):
        both = "return vec2(resampleWeight(d.x), resampleWeight(d.y));"
        texts.append(function("vec2 resampleWeights(vec2 d)", [both]))
    return texts


def tidied(source: str) -> str:
    """Without the blank lines that the loader leaves in place of a user's comments."""
    return re.sub(r"\s*\n\s*\n", "\n\n", source).strip()
