"""A filter as one web page that shows it on a spinning floor. The page itself is `webgl.html`."""

import base64
import io
import json
from dataclasses import replace
from html import escape
from importlib.resources import files
from string import Template

from ..backends.images import Halving
from ..core.arrays import Pixels
from ..core.errors import UsageError, printable
from ..core.numbers import glsl_float
from ..filters.filter import Filter
from ..filters.options import EDGE
from ..filters.registry import builtin
from ..filters.text import filter_label, filter_title
from ..pictures.convert import image_of, to_8bit
from ..pictures.picture import Picture
from ..pictures.samples import sample
from ..plan.mipmaps import halving_stage
from ..plan.warp_plan import ENLARGING
from .shader.dialect import GL_WRAPS, GLSL, gl_minifier
from .shader.function import shader_exporter, shader_of
from .shader.sums import GROWS, LIMIT
from .shader_files import floor_function

# What nearly every WebGL 2 device takes, phones too.
LONGEST_SIDE = 4096


def webgl_page(filter: Filter, picture: Picture | None = None) -> str:
    shown = picture or sample("flower")
    if max(shown.size) > LONGEST_SIDE:
        raise UsageError(f"a page takes a picture up to {LONGEST_SIDE} pixels a side; resize it")
    other = builtin("gl-linear" if filter.last.kernel.copies_pixels else "nearest")
    halving = halving_stage(filter.last, filter.last[EDGE])
    settings = {
        "glsl": shader_of(filter, GLSL).text,
        "filter": _drawing(filter),
        "other": _drawing(other),
        "zoom": min(max(480 / max(shown.size), 2), 8),
        "levels": [
            _data_url(level.pixels) for level in Halving(shown, halving, False).run().levels
        ],
    }
    page = Template(files(__package__).joinpath("webgl.html").read_text(encoding="utf-8"))
    words = {
        "title": filter_title(filter),
        "label": filter_label(filter),
        "summary": filter.summary,
    }
    return page.substitute(
        # As character references, so that the page survives a shell that writes another encoding.
        {key: _ascii(escape(printable(text))) for key, text in words.items()},
        settings=json.dumps(settings, indent=2).replace("<", "\\u003c"),
    )


def _drawing(filter: Filter) -> dict[str, object]:
    """All that the page needs to draw with a filter."""
    shader = shader_of(filter, GLSL)
    return {
        "title": filter_title(filter),
        "alone": _with_floor(filter),
        # With the default edge, the sampler alone decides whether the picture tiles.
        "tiled": _with_floor(filter.tuned(edge=EDGE.default)),
        "limit": shader.limit or 1,
        "minifier": gl_minifier(shader.sampler),
        "wrap": GL_WRAPS[shader.sampler.edge],
        "anisotropy": shader.sampler.anisotropy,
    }


def _with_floor(filter: Filter) -> str:
    """The limit becomes a uniform, so that the page can lower it while a slow machine moves."""
    shader = shader_of(filter, GLSL)
    constant = f"const float {LIMIT} = {glsl_float(shader.limit or 0)};"
    text = shader.text.replace(constant, f"uniform float {LIMIT};")
    text = text.replace(GROWS, f"< {glsl_float(ENLARGING)}")  # The floor's derivatives are exact.
    return f"{text}\n\n{floor_function(filter, shader)}"


def _data_url(pixels: Pixels) -> str:
    """A PNG with no metadata, and with nothing left of what was erased."""
    file, pixels = io.BytesIO(), to_8bit(pixels)
    if pixels.shape[2] in (2, 4):
        pixels = pixels * (pixels[..., -1:] > 0)
    image_of(pixels).save(file, "PNG")
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def _ascii(text: str) -> str:
    return text.encode("ascii", "xmlcharrefreplace").decode()


WEBGL_EXPORTER = replace(shader_exporter(webgl_page), write_showing=webgl_page)
