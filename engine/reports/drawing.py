"""Charts of lines, dots and text on white, with their axes. They come out alike as SVG and PNG."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from math import ceil, floor, log10
from typing import NamedTuple

from PIL import Image, ImageDraw
from PIL.PngImagePlugin import PngInfo

from ..core.errors import printable
from ..core.frozen import frozen
from ..core.geometry import Point, Rect
from ..core.output import MARK
from ..ui.fonts import advance, mask, runs

# Where text lies from its position: after it, about it or before it.
START, MIDDLE, END = 0.0, 0.5, 1.0
_ANCHORS = {START: "start", MIDDLE: "middle", END: "end"}
# A PNG has two pixels to a unit, and is drawn at twice that to smooth its edges.
_DENSITY, _FINE = 2, 4
# From the middle of a line of text down to its baseline, in ems.
_BASELINE = 0.35
INK, DIM, GRID = "#1b1d22", "#666b76", "#e3e5ea"
Range = tuple[float, float]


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


def padded(low: float, high: float, part: float) -> Range:
    """A little wider, and never empty."""
    margin = (high - low) * part if high > low else 0.5
    return low - margin, high + margin


def ticks(low: float, high: float, most: int = 8) -> list[float]:
    """Round numbers in the range."""
    power = 10.0 ** floor(log10((high - low) / most))
    step = next(n * power for n in (1, 2, 5, 10) if (high - low) / (n * power) <= most)
    return [round(n * step, 9) for n in range(ceil(low / step), floor(high / step + 1e-9) + 1)]


@frozen
class Axes:
    area: Rect
    x: Range
    y: Range
    # Whether x is the logarithm of what its ticks say.
    is_logarithmic: bool = False

    def place(self, x: float, y: float) -> Point:
        (left, right), (low, high), area = self.x, self.y, self.area
        across, up = (x - left) / (right - left), (y - low) / (high - low)
        return area.x + across * area.w, area.bottom - up * area.h

    def draw(self, drawing: Drawing, x_name: str, y_name: str) -> None:
        area, add = self.area, drawing.marks.append
        for value, label in self._x_ticks():
            x = self.place(value, 0)[0]
            add(Line([(x, area.y), (x, area.bottom)], GRID))
            add(Text((x, area.bottom + 13), label, DIM, 11, MIDDLE))
        for value in ticks(*self.y):
            y = self.place(0, value)[1]
            add(Line([(area.x, y), (area.right, y)], GRID))
            add(Text((area.x - 7, y), f"{value:g}", DIM, 11, END))
        add(Line([(area.x, area.y), (area.x, area.bottom), (area.right, area.bottom)], DIM))
        add(Text((area.middle[0], area.bottom + 33), x_name, DIM, 12, MIDDLE))
        add(Text((area.x, area.y - 13), y_name, DIM))

    def _x_ticks(self) -> list[tuple[float, str]]:
        if not self.is_logarithmic:
            return [(value, f"{value:g}") for value in ticks(*self.x)]
        low, high = self.x
        rounds = [n * 10.0**p for p in range(floor(low), ceil(high)) for n in (1, 2, 5)]
        values = [value for value in rounds if low <= log10(value) <= high]
        values = values if len(values) > 2 else ticks(10**low, 10**high, 6)
        return [(log10(value), f"{value:g}") for value in values]
