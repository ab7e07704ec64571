"""A filter as one self-contained GLSL function that magnifies a texture.

In the generated code `p` is the position in texels, counted from the first texel's centre.
"""

import re

from ..core.errors import UsageError, printable
from ..core.numbers import glsl_float
from ..filters.curve import LEAST_SUM
from ..filters.filter import Filter, Stage
from ..filters.functions import tent
from ..filters.kernels import Area, Nearest, Radial, WholeShader
from ..filters.options import (
    ALIGN,
    ANTIALIAS,
    ANTIRING,
    AUTO,
    BLUR,
    CONTRAST,
    EDGE,
    LIGHT,
    SHARPEN,
    TIMES,
)
from ..filters.text import filter_label
from ..plan.encoding import SIGMOID_CENTRE, SIGMOID_HIGH, SIGMOID_LOW, SIGMOID_SLOPE
from ..plan.nearest import view_offset
from ..plan.taps import ANTIRING_REACH
from .fetches import tap_groups, tap_range, texture_unit_can_blend
from .target import Target

_SIGNATURE = "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize)"
_POSITIONS = {
    "center": "uv * srcSize - 0.5",
    "origin": "(uv * dstSize - 0.5) * srcSize / dstSize",
    "corners": "(uv * dstSize - 0.5) * (srcSize - 1.0) / max(dstSize - 1.0, 1.0)",
}
_CLAMP = "j = clamp(j, vec2(0.0), size - 1.0);"
# Half a texel keeps `mod` away from exact multiples, where a GPU may round either way.
_EDGES = {
    "clamp": [_CLAMP],
    "drop": [_CLAMP],
    "wrap": ["j = mod(j + 0.5, size);"],
    "mirror": ["j = size - abs(mod(j + 0.5, 2.0 * size) - size);"],
}
# Keeps rounding errors from moving a texel that lies exactly on a box's edge to the other side.
_BOX_NUDGE = 1 / 4096

Lines = list[str]


def glsl_function(filter: Filter) -> str:
    if filter.is_chain:
        return _sharp_bilinear(filter)
    stage = filter.last
    if stage[LIGHT] == "normal":
        raise UsageError("a game normalises its vectors itself, so drop light=normal")
    match stage.kernel:
        case WholeShader(source=source):
            return _tidied(source)
        case Nearest():
            return _nearest(stage)
        case Radial():
            return _radial(stage)
        case _ if not texture_unit_can_blend(stage):
            return _separable(stage)
        case Area():
            return _one_blend(stage, "clamp((f - 0.5) * dstSize / srcSize + 0.5, 0.0, 1.0)")
    if stage.curve.function is tent and stage.radius * stage[BLUR] == 1:
        body = [f"return textureLod(tex, {_centred_uv(stage)}, 0.0);"]
        return _file(stage, [], body, fetches=1, blends=True)
    groups = tap_groups(stage)
    if all(len(group) == 1 for group in groups):
        return _separable(stage)
    if len(groups) == 1:
        weights = "vec2 w0 = resampleWeight(-f), w1 = resampleWeight(1.0 - f);"
        return _one_blend(stage, "w1 / (w0 + w1)", weights)
    return _blended(stage, groups)


def _sharp_bilinear(filter: Filter) -> str:
    """The one chain that comes to a single fetch."""
    first, last = filter.stages[0], filter.last
    names = [stage.kernel.name for stage in filter.stages if stage.is_plain]
    if len(filter.stages) > 2 or names not in (["nearest", "bilinear"], ["nearest", "gl-linear"]):
        raise UsageError("one shader is one stage, so of all chains only nearest+bilinear fits")
    auto = "max(floor(dstSize / srcSize + 1e-4), 1.0)"
    times = auto if first[TIMES] == AUTO else glsl_float(first[TIMES])
    text = _one_blend(last, f"clamp((f - 0.5) * {times} + 0.5, 0.0, 1.0)")
    return text.replace(last.kernel.name, filter_label(filter), 1)


def _nearest(stage: Stage) -> str:
    align = "origin" if stage.kernel.convention.picking.by_corners else stage[ALIGN]
    excess = glsl_float(0.5 + view_offset(align))
    body = [
        f"vec2 p = {_POSITIONS[align]};",
        "// The small excess settles exact ties, which each library rounds in its own way.",
        f"vec4 colour = resampleTexel(tex, floor(p + {excess}), srcSize);",
        *_finish(stage),
    ]
    return _file(stage, [_texel_function(stage)], body, fetches=1)


def _one_blend(stage: Stage, fraction: str, weights: str | None = None) -> str:
    body = [
        *_position(stage),
        *([weights] if weights else []),
        f"f = {fraction};",
        "return textureLod(tex, (base + 0.5 + f) / srcSize, 0.0);",
    ]
    helpers = _weight_functions(stage) if weights else []
    return _file(stage, helpers, body, fetches=1, blends=True)


def _blended(stage: Stage, groups: list[list[int]]) -> str:
    taps, count = [tap for group in groups for tap in group], len(groups)
    name = {tap: f"w{index}" for index, tap in enumerate(taps)}
    sums = [" + ".join(name[tap] for tap in group) for group in groups]
    places = [
        f"{glsl_float(group[0])} + {name[group[1]]} / w[{index}]"
        if len(group) == 2
        else f"vec2({glsl_float(group[0])})"
        for index, group in enumerate(groups)
    ]
    body = [
        *_position(stage),
        *(f"vec2 {name[tap]} = resampleWeight({glsl_float(tap)} - f);" for tap in taps),
        "// Neighbours whose weights have one sign share a fetch, placed between them.",
        f"vec2 w[{count}] = vec2[]({', '.join(sums)});",
        f"vec2 at[{count}] = vec2[]({', '.join(places)});",
        "vec4 sum = vec4(0.0);",
        *_for("y", count, _for("x", count, [
            "vec2 texel = base + 0.5 + vec2(at[x].x, at[y].y);",
            "sum += w[x].x * w[y].y * textureLod(tex, texel / srcSize, 0.0);",
        ])),
        f"vec2 total = {' + '.join(f'w[{index}]' for index in range(count))};",
        "return sum / (total.x * total.y);",
    ]  # fmt: skip
    return _file(stage, _weight_functions(stage), body, fetches=count**2, blends=True)


def _separable(stage: Stage) -> str:
    count, is_area = len(tap_range(stage)), isinstance(stage.kernel, Area)
    weight = (
        "clamp((0.5 - abs(j - p)) * dstSize / srcSize + 0.5, 0.0, 1.0)"
        if is_area
        else "resampleWeight(j - p)"
    )
    if stage[EDGE] == "drop":
        weight += " * step(0.0, j) * step(j, srcSize - 1.0)"
    least = glsl_float(LEAST_SUM)
    across = _accumulate(stage, "row", "x", count, "texel", [
        "vec4 texel = resampleTexel(tex, first + vec2(x, y), srcSize);"
    ])  # fmt: skip
    if stage.kernel.convention.rounds_between_passes and stage[LIGHT] == "encoded":
        across.append("row = floor(clamp(row, 0.0, 1.0) * 255.0 + 0.5) / 255.0;  // as Pillow does")
    body = [
        *_first_and_nearest(stage),
        f"vec2 w[{count}], total = vec2(0.0);",
        *_for("i", count, ["vec2 j = first + float(i);", f"w[i] = {weight};", "total += w[i];"]),
        "// Weights with next to no sum cannot be normalised: take the nearest texel.",
        *_for("i", count, [
            "vec2 alone = vec2(equal(first + float(i), nearest));",
            f"w[i] = mix(alone, w[i] / max(total, {least}), step({least}, total));",
        ]),
        *_accumulate(stage, "colour", "y", count, "row", across),
        *_finish(stage),
    ]  # fmt: skip
    helpers = [*([] if is_area else _weight_functions(stage)), _texel_function(stage)]
    return _file(stage, helpers, body, fetches=count**2)


def _accumulate(stage: Stage, sum: str, axis: str, count: int, term: str, make: Lines) -> Lines:
    """One pass along `axis`, in which the lines of `make` compute each `term`."""
    start, step = [f"vec4 {sum} = vec4(0.0);"], [*make, f"{sum} += w[{axis}].{axis} * {term};"]
    if not stage[ANTIRING]:
        return start + _for(axis, count, step)
    is_near = f"abs(first.{axis} + float({axis}) - p.{axis}) <= {glsl_float(ANTIRING_REACH)}"
    declare, note, pull = _antiring(stage, sum, term, is_near)
    return start + declare + _for(axis, count, step + note) + pull


def _radial(stage: Stage) -> str:
    count = len(tap_range(stage))
    declare, note, pull = _antiring(
        stage,
        "colour",
        "texel",
        f"all(lessThanEqual(abs(j - p), vec2({glsl_float(ANTIRING_REACH)})))",
    )
    drop = "if (j != clamp(j, vec2(0.0), srcSize - 1.0)) w = 0.0;"
    body = [
        *_first_and_nearest(stage),
        "vec4 sum = vec4(0.0), under = vec4(0.0);",
        "float total = 0.0;",
        *declare,
        *_for("y", count, _for("x", count, [
            "vec2 j = first + vec2(x, y);",
            "vec4 texel = resampleTexel(tex, j, srcSize);",
            "float w = resampleWeight(length(j - p));",
            *([drop] if stage[EDGE] == "drop" else []),
            "sum += w * texel;",
            "total += w;",
            "if (j == nearest) under = texel;",
            *note,
        ])),
        f"vec4 colour = total < {glsl_float(LEAST_SUM)} ? under : sum / total;",
        *pull,
        *_finish(stage),
    ]  # fmt: skip
    helpers = [*_weight_functions(stage), _texel_function(stage)]
    return _file(stage, helpers, body, fetches=count**2)


def _antiring(stage: Stage, sum: str, term: str, is_near: str) -> tuple[Lines, Lines, Lines]:
    """What goes before the loop over taps, inside it, and after it."""
    if not stage[ANTIRING]:
        return [], [], []
    low, high, amount = f"{sum}Low", f"{sum}High", glsl_float(stage[ANTIRING])
    return (
        [f"vec4 {low} = vec4(1e9), {high} = vec4(-1e9);"],
        _block(
            f"if ({is_near})", [f"{low} = min({low}, {term});", f"{high} = max({high}, {term});"]
        ),
        [f"{sum} = mix({sum}, clamp({sum}, {low}, {high}), {amount});"],
    )


def _weight_functions(stage: Stage) -> list[str]:
    """The kernel's own GLSL, and `resampleWeight`, which adds its cut-off, blur and sharpening."""
    curve = stage.curve
    texts = [_tidied(text) for text in curve.glsl_functions()]
    inside = f"abs(x) < {glsl_float(curve.radius)}"
    if curve.is_half_open:
        low, high = (glsl_float(side * curve.radius + _BOX_NUDGE) for side in (-1, 1))
        inside = f"x > {low} && x <= {high}"
    cut_off = f"{inside} ? {curve.glsl_call('abs(x)')} : 0.0"

    body = [f"x /= {glsl_float(stage[BLUR])};"] if stage[BLUR] != 1 else []
    if stage[SHARPEN]:
        texts.append(_function("float resampleSoft(float x)", [f"return {cut_off};"]))
        own, other = glsl_float(1 + stage[SHARPEN] / 2), glsl_float(stage[SHARPEN] / 4)
        neighbours = "resampleSoft(x - 1.0) + resampleSoft(x + 1.0)"
        body.append(f"return {own} * resampleSoft(x) - {other} * ({neighbours});")
    else:
        body.append(f"return {cut_off};")
    texts.append(_function("float resampleWeight(float x)", body))
    if not isinstance(stage.kernel, Radial):
        both = "return vec2(resampleWeight(d.x), resampleWeight(d.y));"
        texts.append(_function("vec2 resampleWeight(vec2 d)", [both]))
    return texts


def _texel_function(stage: Stage) -> str:
    light, fetch = stage[LIGHT], "texelFetch(tex, ivec2(j), 0)"
    body = list(_EDGES[stage[EDGE]])
    if light == "encoded":
        body.append(f"return {fetch};")
    else:
        body += [
            f"vec4 texel = {fetch};",
            "vec3 v = texel.rgb;",
            "v = mix(v / 12.92, pow((v + 0.055) / 1.055, vec3(2.4)), step(0.04045, v));",
        ]
        if light == "sigmoid":
            slope, centre, low, span = _sigmoid_constants()
            body.append(f"v = {centre} - log(1.0 / (v * {span} + {low}) - 1.0) / {slope};")
        body.append("return vec4(v, texel.a);")
    return _function("vec4 resampleTexel(sampler2D tex, vec2 j, vec2 size)", body)


def _finish(stage: Stage) -> Lines:
    light, contrast = stage[LIGHT], stage[CONTRAST]
    steps = []
    if light == "sigmoid":
        slope, centre, low, span = _sigmoid_constants()
        steps.append(f"v = (1.0 / (1.0 + exp({slope} * ({centre} - v))) - {low}) / {span};")
    if light != "encoded":
        curve = "1.055 * pow(max(v, 1e-6), vec3(1.0 / 2.4)) - 0.055"
        steps.append(f"v = mix(v * 12.92, {curve}, step(0.0031308, v));")
    if contrast != 1:
        steps.append(f"v = (v - 0.5) * {glsl_float(contrast)} + 0.5;")
    if not steps:
        return ["return colour;"]
    return ["vec3 v = colour.rgb;", *steps, "return vec4(v, colour.a);"]


def _sigmoid_constants() -> list[str]:
    constants = SIGMOID_SLOPE, SIGMOID_CENTRE, SIGMOID_LOW, SIGMOID_HIGH - SIGMOID_LOW
    return [glsl_float(constant) for constant in constants]


def _position(stage: Stage) -> Lines:
    return [f"vec2 p = {_POSITIONS[stage[ALIGN]]};", "vec2 base = floor(p), f = p - base;"]


def _centred_uv(stage: Stage) -> str:
    align = stage[ALIGN]
    return "uv" if align == "center" else f"({_POSITIONS[align]} + 0.5) / srcSize"


def _first_and_nearest(stage: Stage) -> Lines:
    before = -tap_range(stage).start
    return [
        f"vec2 p = {_POSITIONS[stage[ALIGN]]};",
        f"vec2 first = floor(p){f' - {glsl_float(before)}' if before else ''};",
        "vec2 nearest = clamp(floor(p + 0.5), vec2(0.0), srcSize - 1.0);",
    ]


def _tidied(source: str) -> str:
    """Without the blank lines that the loader leaves in place of a user's comments."""
    return re.sub(r"\s*\n\s*\n", "\n\n", source).strip()


def _file(stage: Stage, helpers: list[str], body: Lines, fetches: int, blends: bool = False) -> str:
    sampler = "GL_LINEAR, GL_CLAMP_TO_EDGE" if blends else "any, as texels are fetched one by one"
    curved = stage[LIGHT] != "encoded" or stage[CONTRAST] != 1
    texture = "opaque, with no sRGB decoding" if curved else "opaque, or with premultiplied alpha"
    header = [
        f"// {printable(filter_label(Filter((stage,))))}, exported by zoomlab.",
        "// Version: GLSL 3.30, or GLSL ES 3.00 with highp floats and samplers.",
        f"// Sampler: {sampler}.",
        f"// Fetches: {fetches}.",
        f"// Texture: {texture}.",
        "// uv runs from 0 to 1; srcSize and dstSize are the texture's own size and its size on",
        "// screen. It is for magnifying: the kernel does not widen when the picture shrinks.",
    ]
    return "\n\n".join(["\n".join(header), *helpers, _function(_SIGNATURE, body)])


def _function(signature: str, body: Lines) -> str:
    return "\n".join(_block(signature, body))


def _for(index: str, count: int, body: Lines) -> Lines:
    return _block(f"for (int {index} = 0; {index} < {count}; {index}++)", body)


def _block(head: str, body: Lines) -> Lines:
    return [f"{head} {{", *(f"    {line}" for line in body), "}"]


TARGET = Target(
    glsl_function,
    (LIGHT, BLUR, SHARPEN, ANTIRING, CONTRAST, EDGE, ANTIALIAS, ALIGN),
    takes_chains=True,
    takes_shaders=True,
)
