"""A filter as the self-contained function `resample`, under a header that says how to use it."""

from collections.abc import Callable
from dataclasses import dataclass
from textwrap import wrap

from ...core.errors import printable
from ...core.numbers import glsl_float
from ...filters.catalogue import MIPS
from ...filters.filter import Filter
from ...filters.kernels import Area, Mipmapped, Nearest, Radial, Sampler, Separable, WholeShader
from ...filters.options import (
    ALIGN,
    ANTIALIAS,
    ANTIRING,
    BLUR,
    CONTRAST,
    EDGE,
    LIGHT,
    SHARPEN,
    TIMES,
)
from ...filters.text import filter_label
from ..target import Target
from .body import Body, body_of
from .dialect import GLSL, Dialect, SamplerState
from .lines import function
from .sums import LIMIT
from .weights import tidied

_PARAMETERS = "sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize"


@dataclass(frozen=True)
class Shader:
    text: str
    sampler: SamplerState
    # Whether it has `resampleGrad`, which takes the derivatives of uv as two more arguments.
    takes_gradients: bool = False
    limit: int | None = None


def shader_of(filter: Filter, dialect: Dialect) -> Shader:
    kernel = filter.last.kernel
    if isinstance(kernel, WholeShader) and not filter.is_chain:
        return Shader(tidied(kernel.source), SamplerState())
    body = body_of(filter, dialect)
    parts = [_header(filter, body, dialect)]
    if body.limit:
        advice = "// Lower this to read fewer texels, and the mipmaps sooner. Do not raise it."
        parts.append(f"{advice}\nconst float {LIMIT} = {glsl_float(body.limit)};")
    parts += body.helpers
    lines = body.lines
    if body.takes_gradients:
        grad = function(f"vec4 resampleGrad({_PARAMETERS}, vec2 dx, vec2 dy)", lines)
        parts.append(f"// For where you know the derivatives of uv yourself.\n{grad}")
        lines = ["return resampleGrad(tex, uv, srcSize, dstSize, dFdx(uv), dFdy(uv));"]
    parts.append(function(f"vec4 resample({_PARAMETERS})", lines))
    text = dialect.spell("\n\n".join(parts))
    return Shader(text, body.sampler, body.takes_gradients, body.limit)


def shader_target(write: Callable[[Filter], str], dialect: Dialect = GLSL) -> Target:
    """What every target can do that is built on `shader_of`."""
    kinds = (
        Nearest,
        Area,
        Sampler,
        Mipmapped,
        Separable,
        Radial,
        *([WholeShader] * dialect.is_glsl),
    )
    options = (LIGHT, BLUR, SHARPEN, ANTIRING, CONTRAST, EDGE, ANTIALIAS, ALIGN)
    return Target(write, kinds, options, takes_chains=True, caveats=shader_caveats)


def shader_caveats(filter: Filter) -> list[str]:
    if isinstance(filter.last.kernel, WholeShader):
        return []
    return [f"the shader is {_shrinking(filter, body_of(filter, GLSL))}"]


def _shrinking(filter: Filter, body: Body) -> str:
    if isinstance(filter.last.kernel, Mipmapped):
        mips = f"mipmaps made with {filter.last[MIPS]}"
        return f"left to the sampler, which needs the header's settings and {mips}"
    if not body.limit:
        return "never widened, so it aliases when shrunk, as the filter does in zoomlab"
    limit = body.limit / (max(filter.stages[0][TIMES], 1) if filter.is_chain else 1)
    return f"exact, turned or not, until shrunk {limit:.3g} times; beyond that it reads mipmaps"


def _header(filter: Filter, body: Body, dialect: Dialect) -> str:
    stage, shrinking = filter.last, _shrinking(filter, body)
    alpha = "straight" if dialect.straight_alpha else "premultiplied"
    curved = stage[LIGHT] != "encoded" or stage[CONTRAST] != 1
    tiling = f" {dialect.tiling} tiles the texture." if stage[EDGE] == "clamp" else ""
    growth = " When shrunk, that grows with the area that a pixel covers." if body.limit else ""
    paragraphs = [
        f"{printable(filter_label(filter))}, exported by zoomlab.",
        f"Version: {dialect.version}.",
        f"Sampler: {dialect.sampler(body.sampler)}.{tiling}",
        f"Fetches: {body.fetches}.{growth}",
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
