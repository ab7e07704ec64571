"""Boxes and lines of text as packed quads from the atlas. Most recur, so they are cached."""

from collections.abc import Iterator
from functools import lru_cache
from math import floor

from ..backends.draw_list import quad
from ..core.colour import Colour
from ..core.errors import printable
from ..core.geometry import Rect
from . import fonts
from .font_atlas import WHITE_TEXEL, FontAtlas

_CAP_HEIGHT = 0.7


@lru_cache(maxsize=4096)
def in_pixels(rect: Rect, scale: float) -> Rect:
    """Edges are rounded, not sizes, so that neighbours still meet."""
    x, y = floor(rect.x * scale + 0.5), floor(rect.y * scale + 0.5)
    right, bottom = floor((rect.x + rect.w) * scale + 0.5), floor((rect.y + rect.h) * scale + 0.5)
    return Rect(x, y, max(right - x, rect.w > 0), max(bottom - y, rect.h > 0))


@lru_cache(maxsize=4096)
def box(
    atlas: FontAtlas,
    scale: float,
    clip: Rect,
    rect: Rect,
    colour: Colour,
    radius: float,
    line: float,
) -> bytes:
    """Filled if `line` is 0, else an outline that thick."""
    x, y, w, h = map(int, in_pixels(rect, scale))
    r = max(0, min(round(radius * scale), w // 2, h // 2))
    t = min(max(1, round(line * scale)), (min(w, h) + 1) // 2) if line else max(w, h)
    if line:
        end = max(r, t)
        solids = [Rect(x + r, top, w - 2 * r, t) for top in (y, y + h - t)]
        solids += [Rect(left, y + end, t, h - 2 * end) for left in (x, x + w - t)]
    else:
        solids = [Rect(x + r, top, w - 2 * r, r) for top in (y, y + h - r)]
        solids.append(Rect(x, y + r, w, h - 2 * r))
    quads = [quad(solid, WHITE_TEXEL, colour, clip) for solid in solids]
    for right in (False, True) if r else ():
        for lower in (False, True):
            place = Rect(x + right * (w - r), y + lower * (h - r), r, r)
            quads.append(quad(place, atlas.corner(r, min(t, r), right, lower), colour, clip))
    return b"".join(quads)


@lru_cache(maxsize=4096)
def line_of_text(
    atlas: FontAtlas,
    scale: float,
    clip: Rect,
    rect: Rect,
    text: str,
    colour: Colour,
    size: float,
    align: float,
) -> bytes:
    """Centred in height, on whole pixels, and shortened if it does not fit."""
    area, pixels = in_pixels(rect, scale), font_pixels(size, scale)
    text = _shortened(printable(text), pixels, int(area.w) + 1)
    pen = area.x + int((area.w - width_of(text, pixels)) * align)
    baseline = area.y + (area.h + round(pixels * _CAP_HEIGHT) + 1) // 2
    quads = []
    for font, piece in _pieces(text):
        for source, left, top in atlas.text(font, pixels, piece):
            place = Rect(pen + left, baseline + top, source.w, source.h)
            quads.append(quad(place, source, colour, clip))
        pen += fonts.advance(font, pixels, piece)
    return b"".join(quads)


@lru_cache(maxsize=256)
def icon(
    atlas: FontAtlas, scale: float, clip: Rect, rect: Rect, name: str, colour: Colour, size: float
) -> bytes:
    area, side = in_pixels(rect, scale), font_pixels(size, scale)
    place = Rect(area.x + (area.w - side) // 2, area.y + (area.h - side) // 2, side, side)
    return quad(place, atlas.icon(name, side), colour, clip)


def font_pixels(size: float, scale: float) -> int:
    return max(6, round(size * scale))


@lru_cache(maxsize=4096)
def width_of(text: str, pixels: int) -> int:
    return sum(fonts.advance(font, pixels, piece) for font, piece in _pieces(printable(text)))


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Our own font goes glyph by glyph. Other scripts may need shaping, so stay whole."""
    for font, run in fonts.runs(text):
        for piece in run if font == fonts.OWN else [run]:
            yield font, piece


def _shortened(text: str, pixels: int, room: int) -> str:
    """The middle goes first: names differ most at their ends."""
    if width_of(text, pixels) <= room:
        return text

    def keeping(count: int) -> str:
        tail = count * 2 // 5
        return text[: count - tail].rstrip() + "…" + text[len(text) - tail :].lstrip()

    low, high = 0, len(text)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if width_of(keeping(middle), pixels) <= room else (low, middle)
    return keeping(low) if low else ""
