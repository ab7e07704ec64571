"""The kernel's own GLSL, and `resampleWeight`, which adds its cut-off, blur and sharpening."""

import re

import numpy as np

from ...core.numbers import glsl_float
from ...filters.curve import Curve
from ...filters.filter import Stage
from ...filters.options import BLUR, SHARPEN
from .lines import function

# Keeps rounding errors from moving a texel that lies exactly on a box's edge to the other side.
BOX_NUDGE = 1 / 4096
_GREATEST_ERROR, _GREATEST_DEGREE = 1e-5, 20


def weight_functions(stage: Stage, *, for_both_axes: bool) -> list[str]:
    curve = stage.curve
    texts, call = [tidied(text) for text in curve.glsl_functions()], curve.glsl_call("abs(x)")
    # Bessel functions take a loop for each weight, which is too much for a game.
    if not curve.source and "for (" in "".join(texts) and (fitted := _polynomial(curve)):
        texts, call = [fitted], "resampleCurve(x)"
    inside = f"abs(x) < {glsl_float(curve.radius)}"
    if curve.is_half_open:
        low, high = (glsl_float(side * curve.radius + BOX_NUDGE) for side in (-1, 1))
        inside = f"x > {low} && x <= {high}"
    cut_off = f"{inside} ? {call} : 0.0"

    body = [f"x /= {glsl_float(stage[BLUR])};"] if stage[BLUR] != 1 else []
    if stage[SHARPEN]:
        texts.append(function("float resampleSoft(float x)", [f"return {cut_off};"]))
        own, other = glsl_float(1 + stage[SHARPEN] / 2), glsl_float(stage[SHARPEN] / 4)
        neighbours = "resampleSoft(x - 1.0) + resampleSoft(x + 1.0)"
        body.append(f"return {own} * resampleSoft(x) - {other} * ({neighbours});")
    else:
        body.append(f"return {cut_off};")
    texts.append(function("float resampleWeight(float x)", body))
    if for_both_axes:
        both = "return vec2(resampleWeight(d.x), resampleWeight(d.y));"
        texts.append(function("vec2 resampleWeights(vec2 d)", [both]))
    return texts


def _polynomial(curve: Curve) -> str | None:
    """The curve as a polynomial in the squared distance; None if it has a kink."""
    x = np.linspace(0, curve.radius, 1024, endpoint=False)
    scale = 2 / curve.radius**2
    t, wanted = x * x * scale - 1, curve(x)
    for degree in range(2, _GREATEST_DEGREE + 1):
        terms = np.polynomial.chebyshev.cheb2poly(
            np.polynomial.chebyshev.chebfit(t, wanted, degree)
        )
        fitted = np.polyval(terms[::-1].astype(np.float32), t.astype(np.float32))
        if np.abs(fitted - wanted).max() < _GREATEST_ERROR:
            first, *others = terms[::-1]
            body = [f"float t = x * x * {glsl_float(scale)} - 1.0, w = {glsl_float(first)};"]
            body += [f"w = w * t {'-' if c < 0 else '+'} {glsl_float(abs(c))};" for c in others]
            note = f"// A polynomial that lies within {_GREATEST_ERROR:.5f} of the kernel."
            return f"{note}\n{function('float resampleCurve(float x)', [*body, 'return w;'])}"
    return None


def tidied(source: str) -> str:
    """Without the blank lines that the loader leaves in place of a user's comments."""
    return re.sub(r"\s*\n\s*\n", "\n\n", source).strip()
