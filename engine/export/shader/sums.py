"""The filter by its definition: a weighted sum over every texel in reach.

Beyond RESAMPLE_MAX_SHRINK the taps grow no more in number. They `spread` apart, and read the
mipmap whose texels are that large. A spread of 1 changes nothing, so no seam shows.
"""

from math import ceil

from ...core.numbers import glsl_float
from ...filters.curve import LEAST_SUM
from ...filters.filter import Stage
from ...filters.kernels import Area
from ...filters.options import ANTIRING, EDGE, LIGHT
from ...plan.taps import ANTIRING_REACH
from .dialect import Lines, block, loop
from .fetches import can_sum_to_nothing, most_shrink, reach, tap_range
from .helpers import BOX_NUDGE, TexelCode

LIMIT = "RESAMPLE_MAX_SHRINK"
# Derivatives are rounded, and must not make 1:1 look like a little more or less.
GROWS, DOES_NOT_SHRINK = "< 0.999", "< 1.001"
_LEAST, _NEAR = glsl_float(LEAST_SUM), glsl_float(ANTIRING_REACH)
_OFFSET = "vec2 d = first + vec2(float(x), float(y));"
_PILLOWS_ROUNDING = [
    "// Pillow rounds between its passes, but only ever resizes upright.",
    "if (abs(dx.y) + abs(dy.x) < 2e-4 * abs(dx.x))",
    "    row = floor(clamp(row, 0.0, 1.0) * 255.0 + 0.5) / 255.0;",
]
_WEAK = "// Weights with next to no sum cannot be normalised: take the nearest texel."


def separable_sum(stage: Stage, texels: TexelCode, *, is_enlarged: bool = False) -> Lines:
    """`is_enlarged`: it reads the texture as if each texel were repeated `times` times."""
    is_area, is_wide = isinstance(stage.kernel, Area), stage.widens
    lines = ["p = (p + 0.5) * times - 0.5;"] if is_enlarged else []
    if is_wide:
        lod = "log2(max(spread / max(times.x, times.y), 1.0))" if is_enlarged else "log2(spread)"
        lines += [
            *_spread("max(shrink.x, shrink.y)", lod),
            f"vec2 wide = max(shrink / spread, {'1e-4' if is_area else '1.0'});",
        ]
        extent = "0.5 * wide + 0.5" if is_area else f"{_reach(stage)} * wide"
        if is_area and stage[ANTIRING]:
            extent = f"max({extent}, {_NEAR})"
        lines += _window(stage, extent)
    else:
        lines += _fixed_window(stage)
    at = _at(stage)
    read = texels.read(f"floor(({at} + 0.5) / times)" if is_enlarged else at)
    row = _pass(stage, "row", "x", "texel", [_OFFSET, f"vec4 texel = {read};"])
    if stage.kernel.convention.rounds_between_passes and stage[LIGHT] == "encoded":
        row += _PILLOWS_ROUNDING if is_wide else _PILLOWS_ROUNDING[-1:]
    return [*lines, *_pass(stage, "colour", "y", "row", row), *texels.finish()]


def radial_sum(stage: Stage, texels: TexelCode) -> Lines:
    if stage.widens:
        lines = [
            *_spread("axes.x", "log2(spread)"),
            "vec2 wide = max(axes / spread, 1.0), minor = vec2(-major.y, major.x);",
            "vec2 along = major * wide.x, aside = minor * wide.y;",
            *_window(stage, f"{_reach(stage)} * sqrt(along * along + aside * aside)"),
        ]
        distance = "length(vec2(dot(d, major), dot(d, minor)) / wide)"
    else:
        lines, distance = _fixed_window(stage), "length(d)"
    is_near = f"max(abs(d.x), abs(d.y)) <= {_NEAR}"
    enlarges = f"axes.y {GROWS} && axes.x {DOES_NOT_SHRINK}"
    declare, note, pull = _antiring(stage, "colour", "texel", is_near, enlarges)
    drop = "if (min(j.x, j.y) < -0.5 || max(j.x - srcSize.x, j.y - srcSize.y) > -0.5) w = 0.0;"
    return [
        *lines,
        "vec4 colour = vec4(0.0);",
        "float total = 0.0;",
        *declare,
        *loop("y", _count(stage, "y"), loop("x", _count(stage, "x"), [
            _OFFSET,
            f"vec2 j = {_at(stage)};",
            f"vec4 texel = {texels.read('j')};",
            f"float w = resampleWeight({distance});",
            *([drop] if stage[EDGE] == "drop" else []),
            "colour += w * texel;",
            "total += w;",
            *note,
        ])),
        _WEAK,
        f"colour = total < {_LEAST} ? {texels.read('floor(p + 0.5)')} : colour / total;",
        *pull,
        *texels.finish(),
    ]  # fmt: skip


def ellipse() -> Lines:
    """The singular values of the derivatives, and the first of their left singular vectors."""
    return [
        "// A screen pixel covers an ellipse of texels: its two radii, and the longer one's way.",
        "vec2 du = vec2(dx.x, dy.x) * srcSize.x, dv = vec2(dx.y, dy.y) * srcSize.y;",
        "float a = dot(du, du), b = dot(du, dv), c = dot(dv, dv);",
        "float lead = 0.5 * abs(a - c) + length(vec2(0.5 * (a - c), b)) + 1e-12;",
        "float longer = sqrt(min(a, c) + lead);",
        "vec2 axes = vec2(longer, abs(du.x * dv.y - du.y * dv.x) / longer);",
        "vec2 major = normalize(a >= c ? vec2(lead, b) : vec2(b, lead));",
    ]


def _spread(shrink: str, lod: str) -> Lines:
    return [
        "// Beyond the limit the taps spread apart, and read a mipmap.",
        f"float spread = max({shrink} / {LIMIT}, 1.0), lod = {lod};",
    ]


def _window(stage: Stage, extent: str) -> Lines:
    """`first` leads from the position to the first tap."""
    # Capped as an integer, since a NaN or an infinity converts to any integer at all.
    most = ceil(2 * reach(stage) * most_shrink(stage)) + 1
    return [
        f"vec2 reach = {extent}, first = ceil(p - reach) - p;",
        f"ivec2 count = min(ivec2(floor(reach - first) + 1.0), ivec2({most}));",
    ]


def _fixed_window(stage: Stage) -> Lines:
    before = -tap_range(stage).start
    return [f"vec2 first = floor(p) - p{f' - {glsl_float(before)}' if before else ''};"]


def _reach(stage: Stage) -> str:
    return glsl_float(reach(stage) * (1 + 4 * BOX_NUDGE * stage.curve.is_half_open))


def _count(stage: Stage, axis: str) -> int | str:
    return f"count.{axis}" if stage.widens else len(tap_range(stage))


def _at(stage: Stage) -> str:
    return "p + d * spread" if stage.widens else "p + d"


def _pass(stage: Stage, sum: str, axis: str, term: str, make: Lines) -> Lines:
    """Along `axis`. The lines of `make` compute each `term`.

    Weights are computed where they are used. An array of them would cost the shader its registers.
    """
    away, weight = f"d{axis.upper()}", f"w{axis.upper()}"
    total, alone = f"{sum}Total", f"{sum}Alone"
    is_near = f"abs({away}) <= {_NEAR}"
    declare, note, pull = _antiring(stage, sum, term, is_near, f"shrink.{axis} {GROWS}")
    step = [
        *make,
        f"float {away} = first.{axis} + float({axis});",
        f"float {weight} = {_weight(stage, away, axis)};",
        f"{sum} += {weight} * {term};",
        f"{total} += {weight};",
        *note,
    ]
    divide = [f"{sum} /= {total};"]
    if can_sum_to_nothing(stage):
        declare = [f"vec4 {alone} = vec4(0.0);", *declare]
        step.append(f"if (abs({away}) <= 0.5) {alone} = {term};")
        divide = [_WEAK, f"{sum} = {total} < {_LEAST} ? {alone} : {sum} / {total};"]
    start = [f"vec4 {sum} = vec4(0.0);", f"float {total} = 0.0;", *declare]
    return [*start, *loop(axis, _count(stage, axis), step), *divide, *pull]


def _weight(stage: Stage, away: str, axis: str) -> str:
    wide = f"wide.{axis}"
    if isinstance(stage.kernel, Area):
        weight = f"clamp(min(0.5 + (0.5 - abs({away})) / {wide}, 1.0 / {wide}), 0.0, 1.0)"
    else:
        weight = f"resampleWeight({f'{away} / {wide}' if stage.widens else away})"
    if stage[EDGE] != "drop":
        return weight
    at = f"p.{axis} + {away}{' * spread' * stage.widens}"
    return f"{weight} * step(-0.5, {at}) * step({at}, srcSize.{axis} - 0.5)"


def _antiring(
    stage: Stage, sum: str, term: str, is_near: str, grows: str
) -> tuple[Lines, Lines, Lines]:
    """What goes before the loop over taps, inside it, and after it."""
    if not stage[ANTIRING]:
        return [], [], []
    low, high, amount = f"{sum}Low", f"{sum}High", glsl_float(stage[ANTIRING])
    return (
        [f"vec4 {low} = vec4(1e9), {high} = vec4(-1e9);"],
        block(
            f"if ({is_near})", [f"{low} = min({low}, {term});", f"{high} = max({high}, {term});"]
        ),
        [f"if ({grows}) {sum} = mix({sum}, clamp({sum}, {low}, {high}), {amount});"],
    )
