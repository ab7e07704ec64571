"""The web page, which filters live in WebGL. Its markup, style and scripts are in `assets/page/`.

A page is a list of steps, each with the entries that a reader can switch between.
"""

import base64
import io
import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from string import Template
from typing import NamedTuple

import numpy as np

from ..analysis.difference import heat_colours
from ..analysis.responses import Scaled, kernel_graph
from ..backends.images import Halving
from ..core.arrays import Pixels
from ..core.colour import Colour
from ..core.errors import UsageError, printable
from ..core.frozen import frozen
from ..core.geometry import Point, Rect, Size
from ..core.numbers import glsl_float
from ..core.output import MARK
from ..core.paths import ASSETS
from ..filters.filter import Filter
from ..filters.options import EDGE
from ..filters.registry import builtin
from ..filters.text import filter_label, filter_title
from ..pictures.convert import has_alpha, image_of, to_8bit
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
_SCRIPTS = "view.js", "renderer.js", "scenes.js", "page.js", "input.js"
_PNG = "data:image/png;base64,"
# By the names that the page's address has. A step's own settings replace these.
_VIEW = {
    **{"scene": "single", "side": "left", "divider": 0.5, "columns": None, "gain": None},
    **{"zoom": None, "center": None, "aligned": True},
    **{"rotate": 0, "tilt": 0, "tile": False, "motion": None},
}


class StoredFrame(NamedTuple):
    """A pane as zoomlab drew it."""

    pixels: Pixels
    zoom: Point
    # The picture position of its top left corner. None if it is turned or tiled.
    corner: Point | None


@frozen
class PageEntry:
    # What the address calls it.
    name: str
    title: str
    filter: Filter
    # What the page filters; or None, if it can only show `stored`.
    picture: Picture | None
    stored: StoredFrame | None = None
    # What `picture` stands for in the step's size, if that is only a part.
    covers: Rect | None = None
    # Whether it was made elsewhere, so that `filter` only shows its pixels.
    is_file: bool = False
    # Whether the grid has it.
    is_listed: bool = True
    # Its scores, with two spaces between them, and whether no other entry has better ones.
    note: str = ""
    is_best: bool = False
    colour: Colour | None = None


@frozen
class PageStep:
    # The size that zoom and centre refer to.
    size: Size
    entries: Sequence[PageEntry]
    # As in _VIEW, with the names of the `active` entry and of the one to `compare`.
    view: Mapping[str, object]
    title: str = ""
    caption: str = ""
    background: Colour | None = None
    has_alpha: bool = False
    pixel_shape: Point = (1, 1)
    # What a browser without WebGL shows. With none, that is the first entry's picture.
    frame: Pixels | None = None
    # How many of that frame's pixels a pane's picture is wide.
    width: int = 0
    # The part of that frame with the tools that the page lacks.
    tools: Pixels | None = None
    # Whether a phone opens with the curves in sight.
    shows_tools: bool = False
    # What the view shows of `size`, if the page holds no more. A reader stays within it.
    part: Rect | None = None


def page_text(title: str, steps: Sequence[PageStep], opening: str = "") -> str:
    """ASCII, so that it survives a shell that writes another encoding.

    `opening` is the address that holds while the reader gives none.
    """
    pool = _Pool()
    heat = np.pad(heat_colours(np.arange(257) / 256), ((0, 0), (0, 1)), constant_values=255)
    data = {
        "steps": [_step(step, pool) for step in steps],
        "opening": opening,
        "heat": heat.ravel().tolist(),
        "shaders": list(pool.shaders),
        "images": list(pool.images),
    }
    return Template(_asset("page.html")).substitute(
        mark=MARK,
        title=_text(title),
        style=_asset("page.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
        frames="\n".join(map(_frame, steps)),
        data=json.dumps(data).replace("<", "\\u003c"),
    )


def webgl_page(filter: Filter, picture: Picture | None = None) -> str:
    """One filter on a spinning floor, with a plain one to compare."""
    shown = picture or sample("flower")
    if max(shown.size) > LONGEST_SIDE:
        raise UsageError(f"a page takes a picture up to {LONGEST_SIDE} pixels a side; resize it")
    other = builtin("gl-linear" if filter.last.kernel.copies_pixels else "nearest")
    entries = [PageEntry(filter_label(f), filter_title(f), f, shown) for f in (filter, other)]
    view = {"active": entries[0].name, "compare": entries[1].name}
    step = PageStep(shown.size, entries, view, caption=filter.summary, has_alpha=shown.has_alpha)
    zoom = min(max(480 / max(shown.size), 2), 8)
    floor = f"zoom={zoom:.3g}&rotate=20&tilt=70&tile&motion=spin"
    return page_text(filter_title(filter), [step], floor)


WEBGL_EXPORTER = replace(shader_exporter(webgl_page), write_showing=webgl_page)


def runs_live(filter: Filter) -> bool:
    try:
        WEBGL_EXPORTER.check(filter)
        _with_floor(filter)
    except UsageError:
        return False
    return True


@dataclass
class _Pool:
    """The page holds each shader and each image once, and names it by its place."""

    shaders: dict[str, int] = field(default_factory=dict)
    images: dict[str, int] = field(default_factory=dict)
    _places: dict[Hashable, list[int]] = field(default_factory=dict)

    def shader(self, text: str) -> int:
        return self.shaders.setdefault(text, len(self.shaders))

    def image(self, pixels: Pixels) -> int:
        return self.images.setdefault(_png(pixels), len(self.images))

    def levels(self, picture: Picture, filter: Filter | None) -> list[int]:
        """The picture, and the mipmaps that this filter reads."""
        if picture not in self._places:
            self._places[picture] = [self.image(picture.pixels)]
        if not filter:
            return self._places[picture]
        stage = halving_stage(filter.last, filter.last[EDGE])
        halving = Halving(picture, stage, False, filter.cells)
        if halving not in self._places:
            self._places[halving] = [self.image(level.pixels) for level in halving.run().levels[1:]]
        return self._places[picture] + self._places[halving]


def _step(step: PageStep, pool: _Pool) -> dict[str, object]:
    return {
        "picture": step.size,
        "part": step.part,
        "shape": step.pixel_shape,
        "entries": [_entry(entry, step.size, pool) for entry in step.entries],
        "view": {**_VIEW, **step.view},
        "title": printable(step.title),
        "caption": printable(step.caption),
        "background": _css(step.background),
        "has_alpha": step.has_alpha,
        "has_frame": step.frame is not None,
        "width": step.width,
        "tools": None if step.tools is None else pool.image(step.tools),
        "shows_tools": step.shows_tools,
    }


def _entry(entry: PageEntry, size: Size, pool: _Pool) -> dict[str, object]:
    filter, live, stored = entry.filter, None, None
    if picture := entry.picture:
        reads_mipmaps = shader_of(filter, GLSL).sampler.mipmaps != "none"
        levels = pool.levels(picture, filter if reads_mipmaps else None)
        x, y, width, height = entry.covers or (0, 0, *size)
        scale = picture.size[0] / width, picture.size[1] / height
        live = _layer(filter, levels, scale, (x, y), pool)
    if frame := entry.stored:
        levels = [pool.image(frame.pixels)]
        stored = _layer(builtin("area"), levels, frame.zoom, frame.corner, pool)
        stored["is_frame"] = True
    return {
        "name": printable(entry.name),
        "title": printable(entry.title),
        "scores": entry.note.split("  "),
        "is_best": entry.is_best,
        "colour": _css(entry.colour),
        "is_file": entry.is_file,
        "is_listed": entry.is_listed,
        "live": live,
        "stored": stored,
        "glsl": pool.shader(shader_of(filter, GLSL).text) if live and not entry.is_file else None,
        "curve": _curve(filter) if filter.has_weights and not entry.is_file else None,
    }


def _layer(
    filter: Filter, levels: list[int], scale: Point, corner: Point | None, pool: _Pool
) -> dict[str, object]:
    """All that the page needs to draw an image. `scale` is its pixels to one of the picture's."""
    shader = shader_of(filter, GLSL)
    return {
        "levels": levels,
        "scale": scale,
        "corner": corner,
        "alone": pool.shader(_with_floor(filter)),
        # With the default edge, the sampler alone decides whether the picture tiles.
        "tiled": pool.shader(_with_floor(filter.tuned(edge=EDGE.default))),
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


def _curve(filter: Filter) -> list[list[float]]:
    """The kernel as it enlarges: its x, and its y."""
    graph = kernel_graph(Scaled.at(filter, 1 / 8))
    return [
        np.round(values[:: 1 + len(values) // 320], 3).tolist() for values in (graph.x, graph.y)
    ]


def _frame(step: PageStep) -> str:
    picture = step.entries[0].picture
    pixels = picture.pixels if picture and step.frame is None else step.frame
    assert pixels is not None
    words = _text(". ".join(filter(None, [step.title, step.caption])) or "The saved frame")
    return f'<img alt="{words}" src="{_PNG}{_png(pixels)}">'


def _png(pixels: Pixels) -> str:
    """In base 64, with no metadata, and with nothing left of what was erased."""
    file, pixels = io.BytesIO(), to_8bit(pixels)
    if has_alpha(pixels):
        alpha = pixels[..., -1:]
        pixels = pixels[..., :-1] if alpha.min() == 255 else pixels * (alpha > 0)
    image_of(pixels).save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


def _css(colour: Colour | None) -> str | None:
    return colour and f"#{bytes(colour).hex()}"


def _text(text: str) -> str:
    return escape(printable(text)).encode("ascii", "xmlcharrefreplace").decode()


def _asset(name: str) -> str:
    return (ASSETS / "page" / name).read_text(encoding="ascii")
