"""Keeps an exported shader to one cell of an atlas, by having it take that cell for its texture."""

from math import gcd

from ...core.geometry import Point
from ...core.numbers import glsl_float
from .dialect import Lines

_FETCH = """\
// The size of the atlas's cells, in texels.
const vec2 RESAMPLE_CELL = vec2({width}, {height});

// uv runs over one cell, whose corner and size in the texture are cell.xy and cell.zw.
vec4 resampleFetch(sampler2D tex, vec4 cell, vec2 uv, float lod) {{
    lod = min(lod, {last}); // On smaller mipmaps, cells share texels.
    vec2 rim = 0.5 * exp2(ceil(lod)) / RESAMPLE_CELL;
    return textureLod(tex, cell.xy + clamp(uv, rim, 1.0 - rim) * cell.zw, lod);
}}"""


def fetch_function(cells: Point) -> str:
    side = gcd(*map(int, cells))
    last = (side & -side).bit_length() - 1
    width, height = map(glsl_float, cells)
    return _FETCH.format(width=width, height=height, last=glsl_float(last))


def prologue(*, has_gradients: bool) -> Lines:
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
