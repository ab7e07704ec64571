"""What panels draw on. It takes points, and appends whole device pixels to a draw list."""

import re
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from ..backends.draw_list import WHITE, DrawList, Image, whole_quad
from ..core.colour import Colour
from ..core.geometry import Rect, Size
from . import shapes, theme
from .font_atlas import FontAtlas
from .pointer import Hotspot, Pointer

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
# Quads from the atlas; or another image with its quad.
_Layer = list[bytes] | tuple[Image, bytes]
_Result = TypeVar("_Result")


class Recorded(NamedTuple):
    """All that some calls added to a canvas."""

    layers: list[_Layer]
    hotspots: list[Hotspot]
    tip: tuple[str, Rect] | None
    warning: tuple[str, Rect] | None


class Canvas:
    def __init__(
        self,
        atlas: FontAtlas,
        size: Size,
        scale: float,
        pointer: Pointer,
        perform: Callable[[str], object],
        *,
        is_light: bool = False,
    ) -> None:
        self.size, self.scale, self.perform, self.is_light = size, scale, perform, is_light
        self.bounds = Rect(0, 0, size[0] / scale, size[1] / scale)
        self.hovered, self.pointer_at = pointer.hovered, pointer.position
        self.held = pointer.held.key if pointer.held else None
        self.hotspots: list[Hotspot] = []
        # A hovered button's tip and place, to be drawn over everything else.
        self.tip: tuple[str, Rect] | None = None
        self.has_read_tip = self.hovered == pointer.pressed
        # Like a tip, but it shows wherever the pointer is.
        self.warning: tuple[str, Rect] | None = None
        # How far each area is scrolled, by its key.
        self.scrolled = pointer.scrolled
        self._atlas, self._pointer = atlas, pointer
        self._clip = Rect(0, 0, *size)
        self._quads: list[bytes] = []
        self._layers: list[_Layer] = [self._quads]

    @property
    def conditions(self) -> tuple[object, ...]:
        """All that drawing depends on besides its calls, as a key for caching it."""
        mouse = self._pointer, self.hovered, self.held, self.has_read_tip, {**self.scrolled}
        look = self._atlas, self.size, self.scale, self.is_light, self._clip
        return *mouse, *look, self.tip, self.warning

    def record(self, draw: Callable[[], _Result]) -> tuple[Recorded, _Result]:
        """Draw, and keep what that adds, to `repeat` on another canvas."""
        layer, spot = len(self._layers), len(self.hotspots)
        self._add_layers()
        result = draw()
        drawing = Recorded(self._layers[layer:], self.hotspots[spot:], self.tip, self.warning)
        self._add_layers()
        return drawing, result

    def repeat(self, drawing: Recorded) -> None:
        self._add_layers(*drawing.layers)
        self.hotspots += drawing.hotspots
        self.tip, self.warning = drawing.tip, drawing.warning

    def pixels(self, rect: Rect) -> Rect:
        return shapes.in_pixels(rect, self.scale)

    def points(self, pixels: Rect) -> Rect:
        (x, y, w, h), scale = pixels, self.scale
        return Rect(x / scale, y / scale, w / scale, h / scale)

    def shade(self, colour: Colour) -> Colour:
        """The colour to draw: on a light canvas, a theme colour's light variant."""
        return colour.on_light if self.is_light and isinstance(colour, theme.Ink) else colour

    def fill(self, rect: Rect, colour: Colour, radius: float = 0) -> None:
        self.outline(rect, colour, radius, 0)

    def outline(self, rect: Rect, colour: Colour, radius: float = 0, line: float = 1) -> None:
        where = self._atlas, self.scale, self._clip, rect
        self._quads.append(shapes.box(*where, self.shade(colour), radius, line))

    def icon(self, rect: Rect, name: str, colour: Colour = theme.TEXT, size: float = 16) -> None:
        """One of `font_atlas.ICONS`, in the middle of the rectangle."""
        where = self._atlas, self.scale, self._clip, rect
        self._quads.append(shapes.icon(*where, name, self.shade(colour), size))

    def text(
        self,
        rect: Rect,
        text: str,
        colour: Colour = theme.TEXT,
        size: float = theme.BODY,
        align: float = LEFT,
    ) -> None:
        where = self._atlas, self.scale, self._clip, rect
        self._quads.append(shapes.line_of_text(*where, text, self.shade(colour), size, align))

    def measure(self, text: str, size: float = theme.BODY) -> float:
        return shapes.width_of(text, shapes.font_pixels(size, self.scale)) / self.scale

    def wrap(self, text: str, width: float, size: float = theme.BODY, at: str = " ") -> list[str]:
        """Lines that fit the width, broken after any character of `at`."""
        lines = [""]
        for word in re.split(f"(?<=[{re.escape(at)}])", text):
            is_long = at == " " and self.measure(word.rstrip(), size) > width  # such as a path
            for piece in re.split(r"(?<=[/\\_])", word) if is_long else [word]:
                if lines[-1] and self.measure((lines[-1] + piece).rstrip(), size) > width + 1e-6:
                    lines.append("")
                lines[-1] += piece
        return [line.rstrip() for line in lines]

    def image(self, image: Image, pixels: Rect, tint: Colour = WHITE) -> None:
        """Draw an image unscaled, with its corner at that of `pixels`."""
        self._add_layers((image, whole_quad(image, pixels, self._clip, self.shade(tint))))

    @contextmanager
    def clipped(self, pixels: Rect) -> Iterator[None]:
        before, self._clip = self._clip, self._clip.overlap(pixels)
        yield
        self._clip = before

    def hot(self, key: Hashable, rect: Rect, **handlers: Any) -> bool:
        """Make a rectangle answer the mouse (see Hotspot). Returns True if it is hovered."""
        if not (seen := self.pixels(rect).overlap(self._clip)).is_empty:
            self.hotspots.append(Hotspot(key, seen, **handlers))
        return key == self.hovered

    def finish(self, background: Colour) -> DrawList:
        frame = DrawList(self.size, self.shade(background))
        for layer in self._layers:
            if isinstance(layer, tuple):
                frame.add(*layer)
            elif quads := b"".join(layer):
                frame.batches.append((self._atlas.picture, quads))
        return frame

    def _add_layers(self, *layers: _Layer) -> None:
        """Add these layers, and then start a new batch of quads."""
        self._quads = []
        self._layers += [*layers, self._quads]
