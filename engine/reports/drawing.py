"""A drawing of lines, dots and text on white, which comes out the same as SVG and as PNG."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from PIL import Image, ImageDraw
from PIL.PngImagePlugin import PngInfo

from ..core.errors import printable
from ..core.geometry import Point
from ..core.output import MARK
from ..ui.fonts import advance, mask, runs

# Where text lies from its position: after it, about it or before it.
START, MIDDLE, END = 0.0, 0.5, 1.0
_ANCHORS = {START: "start", MIDDLE: "middle", END: "end"}
# A PNG has two pixels to a unit, and is drawn at twice that to smooth its edges.
_DENSITY, _FINE = 2, 4
# From the middle of a line of text down to its baseline, in ems.
_BASELINE = 0.35


class Line(NamedTuple):
    points: Sequence[Point]
    colour: str
    width: float = 1


class Dot(NamedTuple):
    at: Point
    colour: str
    radius: float


class Text(NamedTuple):
    at: Point
    text: str
    colour: str
    size: int = 12
    anchor: float = START


def text_width(text: str, size: int) -> float:
    return sum(advance(font, size * _FINE, piece) for font, piece in _pieces(text)) / _FINE


def _pieces(text: str) -> list[tuple[str, str]]:
    """Each with its font. Spaces and hyphens go alone, since `fonts` gives them more room."""
    found = runs(printable(text))
    return [(font, piece) for font, run in found for piece in re.findall("[- ×]|[^- ×]+", run)]


@dataclass
class Drawing:
    width: int
    height: int
    marks: list[Line | Dot | Text] = field(default_factory=list)

    def svg(self) -> bytes:
        size = f'width="{self.width}" height="{self.height}"'
        lines = [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
            f'viewBox="0 0 {self.width} {self.height}" font-family="Helvetica, Arial, sans-serif">',
            f"<!-- Drawn by {MARK} -->",
            f'<rect {size} fill="#fff"/>',
            *map(_element, self.marks),
            "</svg>\n",
        ]
        return "\n".join(lines).encode()

    def png(self) -> bytes:
        image = Image.new("RGB", (self.width * _FINE, self.height * _FINE), "white")
        pen = ImageDraw.Draw(image)
        for mark in self.marks:
            _paint(pen, mark)
        info = PngInfo()
        info.add_text("Software", MARK)
        image.reduce(_FINE // _DENSITY).save(file := io.BytesIO(), "PNG", pnginfo=info)
        return file.getvalue()


def _element(mark: Line | Dot | Text) -> str:
    match mark:
        case Line(points, colour, width):
            path = " ".join(f"{x:.2f},{y:.2f}" for x, y in points)
            pen = f'stroke="{colour}" stroke-width="{width:g}" stroke-linejoin="round"'
            return f'<polyline points="{path}" fill="none" {pen}/>'
        case Dot((x, y), colour, radius):
            return f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:g}" fill="{colour}"/>'
        case Text((x, y), text, colour, size, anchor):
            place = f'x="{x:.2f}" y="{y + _BASELINE * size:.2f}" text-anchor="{_ANCHORS[anchor]}"'
            words = escape(printable(text))
            return f'<text {place} font-size="{size}" fill="{colour}">{words}</text>'


def _paint(pen: ImageDraw.ImageDraw, mark: Line | Dot | Text) -> None:
    match mark:
        case Line(points, colour, width):
            path = [(x * _FINE, y * _FINE) for x, y in points]
            pen.line(path, colour, round(width * _FINE), joint="curve")
        case Dot((x, y), colour, radius):
            pen.circle((x * _FINE, y * _FINE), radius * _FINE, colour)
        case Text((x, y), text, colour, size, anchor):
            x, y = (x - anchor * text_width(text, size)) * _FINE, (y + _BASELINE * size) * _FINE
            for font, piece in _pieces(text):
                coverage, left, top = mask(font, size * _FINE, piece)
                if coverage.size:
                    pen.bitmap((round(x) + left, round(y) + top), Image.fromarray(coverage), colour)
                x += advance(font, size * _FINE, piece)
