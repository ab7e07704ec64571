"""A filter as the self-contained function `resample`, under a header that says how to use it."""

from collections.abc import Callable
from dataclasses import field, replace
from textwrap import wrap

from ...core.errors import UsageError, printable
from ...core.frozen import frozen
from ...core.numbers import glsl_float
from ...filters.catalogue import BIAS, MIPS
from ...filters.filter import Filter, Stage
from ...filters.kernels import Area, Mipmapped, Nearest, Radial, Separable, TextureUnit, WholeShader
from ...filters.options import (
    ALIGN,
    ALPHA,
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
from ...filters.text import filter_label
from ...filters.upscalers import setting_values
from ...plan.mipmaps import most_samples
from ...plan.nearest import view_offset
from ...upscalers.parameters import with_constants
from ..exporter import Exporter
from .dialect import GLSL, Dialect, Lines, SamplerState, block, function
from .fetches import Blend, blend, most_shrink, sharp_bilinear, tap_range
from .helpers import TexelCode, cell_fetch, cell_prologue, tidied, weight_functions, with_cell
from .pixel_art import PIXEL_ART
from .sums import DOES_NOT_SHRINK, GROWS, LIMIT, ellipse, radial_sum, separable_sum

_PARAMETERS = "sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize"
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


@frozen
class Body:
    """The lines inside `resample`, and what they need."""

    lines: Lines
    # How many texture reads a pixel takes when the picture is magnified.
    fetches: int
    helpers: list[str] = field(default_factory=list)
    sampler: SamplerState = field(default_factory=SamplerState)
    # Whether the lines read `dx` and `dy`, the derivatives of uv.
    takes_gradients: bool = False
    # The value of RESAMPLE_MAX_SHRINK, if the kernel widens.
    limit: int | None = None


@frozen
class ShaderText:
    text: str
    sampler: SamplerState
    # Whether it has `resampleGrad`, which takes the derivatives of uv as two more arguments.
    takes_gradients: bool = False
    limit: int | None = None


def shader_of(filter: Filter, dialect: Dialect) -> ShaderText:
    kernel = filter.last.kernel
    if filter.cells and (kernel.needs_gl or kernel.reads_mipmaps):
        raise UsageError("a mipmap sampler or a whole shader cannot keep to the cells of an atlas")
    if isinstance(kernel, WholeShader) and not filter.is_chain:
        source = with_constants(kernel.source, setting_values(filter.last))
        return ShaderText(tidied(source), SamplerState())
    body = body_of(filter, dialect)
    parts = [_header(filter, body, dialect)]
    if body.limit:
        advice = "// Lower this to read fewer texels, and the mipmaps sooner. Do not raise it."
        parts.append(f"{advice}\nconst float {LIMIT} = {glsl_float(body.limit)};")
    helpers, lines = body.helpers, body.lines
    if filter.cells:
        helpers = [cell_fetch(filter.cells), *map(with_cell, helpers)]
        lines = [*cell_prologue(has_gradients=body.takes_gradients), *map(with_cell, lines)]
    parts += helpers
    if body.takes_gradients:
        grad = function(f"vec4 resampleGrad({_PARAMETERS}, vec2 dx, vec2 dy)", lines)
        parts.append(f"// For where you know the derivatives of uv yourself.\n{grad}")
        lines = ["return resampleGrad(tex, uv, srcSize, dstSize, dFdx(uv), dFdy(uv));"]
    parts.append(function(f"vec4 resample({_PARAMETERS})", lines))
    text = dialect.spell("\n\n".join(parts))
    return ShaderText(text, body.sampler, body.takes_gradients, body.limit)


def shader_exporter(write: Callable[[Filter], str], dialect: Dialect = GLSL) -> Exporter:
    """What every target can do that is built on `shader_of`."""
    whole_shaders = [WholeShader] if dialect.is_glsl else []
    kinds = (Nearest, Area, TextureUnit, Mipmapped, Separable, Radial, *whole_shaders)
    options = (LIGHT, BLUR, SHARPEN, ANTIRING, CONTRAST, EDGE, ANTIALIAS, ALIGN, ALPHA)
    return Exporter(
        write,
        kinds,
        options,
        takes_chains=True,
        takes_cells=True,
        upscalers=tuple(PIXEL_ART),
        caveats=shader_caveats,
    )


def shader_caveats(filter: Filter) -> list[str]:
    if isinstance(filter.last.kernel, WholeShader):
        return []
    body = body_of(filter, GLSL)
    notes = [f"the shader is {_shrinking(filter, body)}"]
    if filter.upscales and not filter.last.kernel.copies_pixels:
        name = filter.stages[0].kernel.name
        notes.append(f"it runs {name} for each tap of its kernel; {name}+nearest runs it once")
    return notes


def _shrinking(filter: Filter, body: Body) -> str:
    if isinstance(filter.last.kernel, Mipmapped):
        mips = f"mipmaps made with {filter.last[MIPS]}"
        return f"left to the sampler, which needs the header's settings and {mips}"
    if not body.limit:
        return "never widened, so it aliases when shrunk, as the filter does in zoomlab"
    if filter.upscales:
        return "exact at a zoom of 1 or more, turned or not; shrunk, it soon reads mipmaps"
    limit = body.limit / (max(filter.stages[0][TIMES], 1) if filter.is_chain else 1)
    return f"exact, turned or not, until shrunk {limit:.3g} times; beyond that it reads mipmaps"


def _header(filter: Filter, body: Body, dialect: Dialect) -> str:
    stage, shrinking = filter.last, _shrinking(filter, body)
    alpha = "straight" if dialect.straight_alpha or keeps_straight(filter) else "premultiplied"
    curved = stage[LIGHT] != "encoded" or stage[CONTRAST] != 1 or filter.upscales
    tiling = f" {dialect.tiling} tiles the texture." if stage[EDGE] == "clamp" else ""
    growth = " When shrunk, that grows with the area that a pixel covers." if body.limit else ""
    paragraphs = [
        f"{printable(filter_label(filter))}, exported by zoomlab.",
        f"Version: {dialect.version}.",
        f"Sampler: {dialect.sampler(body.sampler)}.{tiling}",
        f"Fetches: {'at most ' * filter.upscales}{body.fetches}.{growth}",
        f"Texture: opaque, or with {alpha} alpha{'; no sRGB decoding' * curved}.",
        f"Shrinking: {shrinking}.",
        "uv runs from 0 to 1. srcSize and dstSize are the texture's own size and its size on screen"
        + ("." if "dstSize" in "".join(body.lines) else "; this filter does not read dstSize."),
    ]
    if body.takes_gradients or body.sampler.mipmaps != "none":
        paragraphs.append("Call resample where derivatives work: outside branches that vary.")
    # A backslash at a line's end would carry the comment on into the next line.
    lines = [line.rstrip("\\") for text in paragraphs for line in wrap(text, 96)]
    return "\n".join(f"// {line}" for line in lines)


def keeps_straight(filter: Filter) -> bool:
    return (ALPHA.name, "straight") in filter.last.changes


def body_of(filter: Filter, dialect: Dialect) -> Body:
    stage = filter.last
    if stage[LIGHT] == "normal":
        raise UsageError("a game normalises its vectors itself, so drop light=normal")
    if keeps_straight(filter):
        if stage[LIGHT] != "encoded" or stage[CONTRAST] != 1 or filter.is_chain:
            raise UsageError("a shader takes alpha=straight with no light, contrast or chain")
        dialect = replace(dialect, straight_alpha=False)  # Texels are summed as they are.
    if filter.upscales:
        return _upscaled(filter, dialect)
    if filter.is_chain:
        return _sharp_bilinear(filter, dialect)
    if isinstance(stage.kernel, Nearest):
        return _nearest(stage, dialect)
    if isinstance(stage.kernel, Mipmapped):
        return _mipmapped(stage, stage.kernel, dialect)
    return _weighted(stage, dialect, blend(stage))


def _upscaled(filter: Filter, dialect: Dialect) -> Body:
    """An upscaler of pixel art, under its finishing kernel."""
    first, stage = filter.stages[0], filter.last
    if len(filter.stages) > 2 or first.changes or stage.kernel.reads_mipmaps or filter.needs_gl:
        raise UsageError(f"one shader holds only the whole of {first.kernel.name}, and one kernel")
    if isinstance(stage.kernel, Nearest):
        body = _nearest(stage, dialect, is_upscaled=True)
    else:
        body = _weighted(stage, dialect, None, is_upscaled=True)
    rules = PIXEL_ART[first.kernel.name]
    return replace(
        body,
        lines=[*rules.prologue, *body.lines],
        fetches=body.fetches * rules.fetches,
        helpers=[*rules.functions(dialect.straight_alpha), *body.helpers],
        # Each tap is costly, so the kernel widens only as far as a zoom of 1 needs.
        limit=body.limit and min(body.limit, rules.most_excess),
    )


def _nearest(stage: Stage, dialect: Dialect, *, is_upscaled: bool = False) -> Body:
    align = "origin" if stage.kernel.convention.picking.by_corners else stage[ALIGN]
    texels = TexelCode(stage, dialect.straight_alpha, is_upscaled=is_upscaled)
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
    lines += TexelCode(stage, dialect.straight_alpha).finish()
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


def _weighted(
    stage: Stage,
    dialect: Dialect,
    quick: Blend | None,
    times: str = "",
    *,
    is_upscaled: bool = False,
) -> Body:
    """`quick` serves while no axis shrinks. `times` is how often each texel is repeated first."""
    if stage.curve.source and not dialect.is_glsl:
        raise UsageError("your own kernel is GLSL, which is not translated")
    is_wide, is_radial = stage.widens, isinstance(stage.kernel, Radial)
    if dialect.straight_alpha and not isinstance(stage.kernel, TextureUnit):
        quick = None
    takes_gradients = is_wide or stage[ANTIRING] > 0
    texels = TexelCode(stage, dialect.straight_alpha, is_wide, is_upscaled)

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
