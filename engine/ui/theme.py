"""The look: neutral panels and one accent. Sizes are in points, which `Canvas` scales."""

from ..core.colour import Colour
from ..core.geometry import Size, clamp


class Ink(Colour):
    """A colour for a dark ground. A light `Canvas` draws `on_light` in its place."""

    on_light: Colour


def ink(on_dark: Colour, on_light: Colour) -> Colour:
    made = Ink(on_dark)
    made.on_light = on_light
    return made


BACKDROP = ink((15, 16, 18, 255), (255, 255, 255, 255))
# Of the bars and the dock.
GROUND = ink((24, 25, 29, 255), (243, 244, 246, 255))
DIALOG = ink((26, 27, 32, 255), (250, 250, 252, 255))
VEIL = ink((0, 0, 0, 140), (90, 94, 104, 120))
WELL = ink((0, 0, 0, 80), (20, 30, 50, 16))
EDGE = ink((255, 255, 255, 24), (20, 30, 50, 28))
LINE = ink((255, 255, 255, 64), (20, 30, 50, 76))
HOVER = ink((255, 255, 255, 26), (20, 30, 50, 20))
PRESSED = ink((255, 255, 255, 52), (20, 30, 50, 44))
TEXT = ink((236, 238, 242, 255), (24, 27, 33, 255))
DIM = ink((158, 163, 174, 255), (92, 99, 112, 255))
ACCENT = ink((112, 190, 255, 255), (0, 100, 204, 255))
ACCENT_WASH = ink((112, 190, 255, 46), (0, 110, 220, 34))
ON_ACCENT = ink((10, 22, 36, 255), (255, 255, 255, 255))
# For errors and negative weights.
WARM = ink((255, 178, 84, 255), (184, 88, 0, 255))
SHADOW = ink((0, 0, 0, 170), (255, 255, 255, 200))
# For the minimap's rectangle, and nothing else.
RED: Colour = (255, 0, 0, 255)
CHECKERS = (104, 140)
# For curves: one for each filter.
SERIES = (
    ACCENT,
    TEXT,
    WARM,
    ink((116, 214, 150, 255), (0, 132, 78, 255)),
    ink((240, 134, 196, 255), (190, 44, 134, 255)),
    ink((234, 226, 110, 255), (134, 122, 0, 255)),
    ink((170, 150, 255, 255), (108, 72, 214, 255)),
    ink((84, 214, 214, 255), (0, 130, 140, 255)),
    ink((255, 128, 112, 255), (200, 56, 40, 255)),
    ink((214, 120, 255, 255), (150, 40, 200, 255)),
    ink((176, 224, 90, 255), (92, 132, 0, 255)),
    ink((208, 168, 132, 255), (140, 90, 60, 255)),
    DIM,
)

MARGIN, GAP, PADDING, RADIUS = 12, 8, 12, 8
BAR = 40
CAPTION, CAPTION_LINE = 28, 16
TINY, SMALL, BODY, LARGE = 11, 12, 14, 18


def is_light(colour: Colour) -> bool:
    return 0.3 * colour[0] + 0.6 * colour[1] + 0.1 * colour[2] > 140


def scale_for(size: Size, density: float = 1) -> float:
    """Device pixels per point: the display's density, more in a huge frame, less in a small."""
    width, height = size
    vast = round(4 * min(width / 1536, height / 864)) / 4
    room = int(20 * min(width / 750, height / 560)) / 20
    return clamp(max(density, vast), 0.8, max(0.8, room))
