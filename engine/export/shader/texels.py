"""From a stored texel to the value that is summed, and from the sum to the result."""

from dataclasses import dataclass

from ...core import colour as c
from ...core.numbers import glsl_float
from ...filters.filter import Stage
from ...filters.options import CONTRAST, EDGE, LIGHT
from ...plan.encoding import SIGMOID_CENTRE, SIGMOID_HIGH, SIGMOID_LOW, SIGMOID_SLOPE
from .lines import Lines, function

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


@dataclass(frozen=True)
class Texels:
    stage: Stage
    straight_alpha: bool
    # Whether the caller has a `lod`, and reads the mipmaps by it.
    has_levels: bool = False

    def read(self, j: str) -> str:
        """An expression for the texel whose index is `j`."""
        return f"{self._name}({', '.join(['tex', j, 'srcSize', *self._extras])})"

    def reader(self) -> str:
        light = self.stage[LIGHT]
        fetch = f"textureLod(tex, (j + 0.5) / size, {'lod' if self.has_levels else '0.0'})"
        body = list(_EDGES.get(self.stage[EDGE], ()))
        if light == "encoded" and not self.straight_alpha:
            body.append(f"return {fetch};")
        else:
            colour = "texel.rgb" if self.straight_alpha else "texel.rgb / max(texel.a, 1e-6)"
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
        return extras | ({"enlarges": ("bool", "true")} if self.stage[LIGHT] == "sigmoid" else {})
