"""The functions that an exported shader calls for each tap, to weigh it and to read its texel.

In an atlas the shader takes one cell for its texture, which keeps it to that cell.
"""

import re
from math import gcd

import numpy as np

from ...core import colour as c
from ...core.frozen import frozen
from ...core.geometry import Point
from ...core.numbers import glsl_float
from ...filters.curve import Curve
from ...filters.filter import Stage
from ...filters.options import BLUR, CONTRAST, EDGE, LIGHT, SHARPEN
from ...plan.encoding import SIGMOID_CENTRE, SIGMOID_HIGH, SIGMOID_LOW, SIGMOID_SLOPE
from .dialect import Lines, function

# Keeps rounding errors from moving a texel that lies exactly on a box's edge to the other side.
BOX_NUDGE = 1 / 4096
_GREATEST_ERROR, _GREATEST_DEGREE = 1e-5, 20
_CELL_FETCH = """\
// The size of the atlas's cells, in texels.
const vec2 RESAMPLE_CELL = vec2({width}, {height});

// uv runs over one cell, whose corner and size in the texture are cell.xy and cell.zw.
vec4 resampleFetch(sampler2D tex, vec4 cell, vec2 uv, float lod) {{
    lod = min(lod, {last}); // On smaller mipmaps, cells share texels.
    vec2 rim = 0.5 * exp2(ceil(lod)) / RESAMPLE_CELL;
    return textureLod(tex, cell.xy + clamp(uv, rim, 1.0 - rim) * cell.zw, lod);
}}"""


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


_PLAIN = "sampler2D tex, vec2 j, vec2 size"
# The other edges are left to the sampler, so that one which repeats makes the texture tile.
_WRAP = "j -= size * floor((j + 0.5) / size);"
_MIRROR = [
    "j -= 2.0 * size * floor((j + 0.5) / (2.0 * size));",
    "j = size - 0.5 - abs(j + 0.5 - size);",
]
_TO_LINEAR = (
    f"v = mix(v / {c.SRGB_SLOPE}, pow(abs(v + {c.SRGB_OFFSET}) / {c.SRGB_SCALE}, "
    f"vec3({c.SRGB_POWER})), step({c.SRGB_KNEE}, v));"
)
_TO_SRGB = (
    f"v = mix(v * {c.SRGB_SLOPE}, {c.SRGB_SCALE} * pow(max(v, 1e-6), vec3(1.0 / {c.SRGB_POWER})) "
    f"- {c.SRGB_OFFSET}, step({c.SRGB_LINEAR_KNEE}, v));"
)
_EDGES = {"wrap": [_WRAP], "mirror": _MIRROR}
_SLOPE, _CENTRE, _LOW, _SPAN = map(
    glsl_float, (SIGMOID_SLOPE, SIGMOID_CENTRE, SIGMOID_LOW, SIGMOID_HIGH - SIGMOID_LOW)
)


@frozen
class TexelCode:
    """From a stored texel to the value that is summed, and from the sum to the result."""

    stage: Stage
    straight_alpha: bool
    # Whether the caller has a `lod`, and reads the mipmaps by it.
    has_levels: bool = False
    # Whether the caller has a `factor`, and reads the texels that an upscaler makes.
    is_upscaled: bool = False

    def read(self, j: str) -> str:
        """An expression for the texel whose index is `j`."""
        return f"{self._name}({', '.join(['tex', j, 'srcSize', *self._extras])})"

    def reader(self) -> str:
        light = self.stage[LIGHT]
        lod = "lod" if self.has_levels else "0.0"
        fetch, is_straight = f"textureLod(tex, (j + 0.5) / size, {lod})", self.straight_alpha
        if self.is_upscaled:
            fetch, is_straight = f"resampleUpscaled(tex, j, size, factor, {lod})", False
        body = list(_EDGES.get(self.stage[EDGE], ()))
        if light == "encoded" and not is_straight:
            body.append(f"return {fetch};")
        else:
            colour = "texel.rgb" if is_straight else "texel.rgb / max(texel.a, 1e-6)"
            body += [f"vec4 texel = {fetch};", f"vec3 v = {colour};"]
            if light != "encoded":
                body.append(_TO_LINEAR)
            if light == "sigmoid":
                scaled = f"clamp(v, 0.0, 1.0) * {_SPAN} + {_LOW}"
                body.append(
                    f"if (enlarges) v = {_CENTRE} - log(1.0 / ({scaled}) - 1.0) / {_SLOPE};"
                )
            body.append("return vec4(v * texel.a, texel.a);")
        extras = "".join(f", {kind} {name}" for name, (kind, _) in self._extras.items())
        return function(f"vec4 {self._name}({_PLAIN}{extras})", body)

    def plain_reader(self) -> list[str]:
        """`resampleTexel`, which users' code may call, where the filter itself needs more."""
        values = ", ".join(value for _, value in self._extras.values())
        body = [f"return {self._name}(tex, j, size, {values});"]
        return [function(f"vec4 resampleTexel({_PLAIN})", body)] if values else []

    def finish(self) -> Lines:
        """Returns `colour`."""
        light, contrast = self.stage[LIGHT], self.stage[CONTRAST]
        steps = []
        if light == "sigmoid":
            curved = f"1.0 / (1.0 + exp({_SLOPE} * ({_CENTRE} - max(v, -10.0))))"
            steps.append(f"if (enlarges) v = ({curved} - {_LOW}) / {_SPAN};")
        if light != "encoded":
            steps.append(_TO_SRGB)
        if contrast != 1:
            steps.append(f"v = (v - 0.5) * {glsl_float(contrast)} + 0.5;")
        if not steps and not self.straight_alpha:
            return ["return colour;"]
        result = f"return vec4({'v' if self.straight_alpha else 'v * colour.a'}, colour.a);"
        return ["vec3 v = colour.rgb / max(colour.a, 1e-6);", *steps, result]

    @property
    def _name(self) -> str:
        return "resampleTap" if self._extras else "resampleTexel"

    @property
    def _extras(self) -> dict[str, tuple[str, str]]:
        """The caller's variables that it needs: their types, and their values when magnifying."""
        extras = {"lod": ("float", "0.0")} if self.has_levels else {}
        extras |= {"factor": ("float", "1.0")} if self.is_upscaled else {}
        return extras | ({"enlarges": ("bool", "true")} if self.stage[LIGHT] == "sigmoid" else {})


def cell_fetch(cells: Point) -> str:
    side = gcd(*map(int, cells))
    last = (side & -side).bit_length() - 1
    width, height = map(glsl_float, cells)
    return _CELL_FETCH.format(width=width, height=height, last=glsl_float(last))


def cell_prologue(*, has_gradients: bool) -> Lines:
    return [
        "// From here on, the texture is the cell under uv.",
        "vec2 cells = srcSize / RESAMPLE_CELL, corner = floor(uv * cells);",
        "vec4 cell = vec4(corner / cells, 1.0 / cells);",
        "uv = uv * cells - corner;",
        "srcSize = RESAMPLE_CELL;",
        "dstSize /= cells;",
        *(["dx *= cells;", "dy *= cells;"] if has_gradients else []),
    ]


def with_cell(code: str) -> str:
    """The cell is handed on wherever the texture is."""
    code = code.replace("textureLod(tex,", "resampleFetch(tex,").replace("(tex,", "(tex, cell,")
    return code.replace("sampler2D tex,", "sampler2D tex, vec4 cell,")
