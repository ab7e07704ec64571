"""What a filter's function does, chosen once by the kind of its kernel."""

from dataclasses import dataclass, field

from ...core.errors import UsageError
from ...core.numbers import glsl_float
from ...filters.catalogue import BIAS
from ...filters.filter import Filter, Stage
from ...filters.kernels import Area, Mipmapped, Nearest, Radial, Sampler
from ...filters.options import ALIGN, ANTIRING, AUTO, EDGE, LIGHT, TIMES
from ...plan.mipmaps import most_samples
from ...plan.nearest import view_offset
from .blends import Blend, blend, sharp_bilinear
from .dialect import Dialect, SamplerState
from .fetches import most_shrink, tap_range, widens
from .lines import Lines, block
from .sums import DOES_NOT_SHRINK, GROWS, ellipse, radial_sum, separable_sum
from .texels import Texels
from .weights import weight_functions

_POSITIONS = {
    "center": "uv * srcSize - 0.5",
    "origin": "(uv * dstSize - 0.5) * srcSize / dstSize",
    "corners": "(uv * dstSize - 0.5) * (srcSize - 1.0) / max(dstSize - 1.0, 1.0)",
}
_ENLARGES = [
    "// Sigmoid light is for enlarging. dstSize decides for all pixels, so that no seam shows.",
    "vec2 ratio = srcSize / dstSize;",
    f"bool enlarges = min(ratio.x, ratio.y) {GROWS} && max(ratio.x, ratio.y) {DOES_NOT_SHRINK};",
]


@dataclass(frozen=True)
class Body:
    lines: Lines
    # When magnifying.
    fetches: int
    helpers: list[str] = field(default_factory=list)
    sampler: SamplerState = field(default_factory=SamplerState)
    # Whether the lines read `dx` and `dy`, the derivatives of uv.
    takes_gradients: bool = False
    # The value of RESAMPLE_MAX_SHRINK, if the kernel widens.
    limit: int | None = None


def body_of(filter: Filter, dialect: Dialect) -> Body:
    stage = filter.last
    if stage[LIGHT] == "normal":
        raise UsageError("a game normalises its vectors itself, so drop light=normal")
    if filter.is_chain:
        return _sharp_bilinear(filter, dialect)
    if isinstance(stage.kernel, Nearest):
        return _nearest(stage, dialect)
    if isinstance(stage.kernel, Mipmapped):
        return _mipmapped(stage, stage.kernel, dialect)
    if stage.curve.source and not dialect.is_glsl:
        raise UsageError("your own kernel is GLSL, which is not translated")
    return _weighted(stage, dialect, blend(stage))


def _nearest(stage: Stage, dialect: Dialect) -> Body:
    align = "origin" if stage.kernel.convention.picking.by_corners else stage[ALIGN]
    texels = Texels(stage, dialect.straight_alpha)
    lines = [
        f"vec2 p = {_POSITIONS[align]};",
        "// The small excess settles exact ties, which each library rounds in its own way.",
        f"vec4 colour = {texels.read(f'floor(p + {glsl_float(0.5 + view_offset(align))})')};",
        *texels.finish(),
    ]
    return Body(lines, 1, [texels.reader()])


def _mipmapped(stage: Stage, kernel: Mipmapped, dialect: Dialect) -> Body:
    if stage[LIGHT] != "encoded":
        raise UsageError(
            "a sampler gets linear light from an sRGB texture, so drop the option light"
        )
    if stage[EDGE] == "drop":
        raise UsageError("a sampler cannot drop the border")
    at = "uv" if stage[ALIGN] == "center" else f"({_POSITIONS[stage[ALIGN]]} + 0.5) / srcSize"
    lines = [f"vec4 colour = texture(tex, {at}, {glsl_float(stage[BIAS])});"]
    lines += ["colour.rgb *= colour.a;"] if dialect.straight_alpha else []
    lines += Texels(stage, dialect.straight_alpha).finish()
    levels = "linear" if kernel.mixes_levels else "nearest"
    return Body(lines, 1, sampler=SamplerState(levels, most_samples(stage), stage[EDGE]))


def _sharp_bilinear(filter: Filter, dialect: Dialect) -> Body:
    """The one chain that comes to a single fetch."""
    names = [stage.kernel.name for stage in filter.stages if stage.is_plain]
    if len(filter.stages) > 2 or names not in (["nearest", "bilinear"], ["nearest", "gl-linear"]):
        raise UsageError("one shader is one stage, so of all chains only nearest+bilinear fits")
    fixed, auto = filter.stages[0][TIMES], "max(floor(dstSize / srcSize + 1e-3), 1.0)"
    times = auto if fixed == AUTO else f"vec2({glsl_float(fixed)})"
    return _weighted(filter.last, dialect, sharp_bilinear(), times)


def _weighted(stage: Stage, dialect: Dialect, quick: Blend | None, times: str = "") -> Body:
    """`quick` serves while no axis shrinks. `times` is how often each texel is repeated first."""
    is_wide, is_radial = widens(stage), isinstance(stage.kernel, Radial)
    if dialect.straight_alpha and not isinstance(stage.kernel, Sampler):
        quick = None
    takes_gradients = is_wide or stage[ANTIRING] > 0
    texels = Texels(stage, dialect.straight_alpha, has_levels=is_wide)

    lines = [f"vec2 p = {_POSITIONS[stage[ALIGN]]};"]
    lines += [f"vec2 times = {times};"] if times else []
    if is_radial and takes_gradients:
        lines += ellipse()
    elif takes_gradients:
        lines.append(f"vec2 shrink = sqrt(dx * dx + dy * dy) * srcSize{' * times' * bool(times)};")
    if stage[LIGHT] == "sigmoid":
        lines += _ENLARGES

    has_sum = is_wide or not quick
    if quick:
        magnifies = f"if (max(shrink.x, shrink.y) {DOES_NOT_SHRINK})"
        lines += block(magnifies, quick.lines) if has_sum else quick.lines
    helpers = []
    blend_weighs = bool(quick and quick.needs_weights)
    if blend_weighs or (has_sum and not isinstance(stage.kernel, Area)):
        for_both_axes = blend_weighs or (dialect.is_glsl and not is_radial)
        helpers += weight_functions(stage, for_both_axes=for_both_axes)
    if has_sum:
        helpers += [texels.reader(), *(texels.plain_reader() if dialect.is_glsl else ())]
        if is_radial:
            lines += radial_sum(stage, texels)
        else:
            lines += separable_sum(stage, texels, is_enlarged=bool(times))

    edge = "clamp" if stage[EDGE] == "drop" else stage[EDGE]
    return Body(
        lines,
        quick.fetches if quick else len(tap_range(stage)) ** 2,
        helpers,
        SamplerState("linear" if is_wide else "none", edge=edge),
        takes_gradients,
        most_shrink(stage) if is_wide else None,
    )
