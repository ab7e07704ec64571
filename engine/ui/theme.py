"""The look: dark neutral panels and one accent. Sizes are in points, which `Canvas` scales."""

from ..core.colour import Colour
from ..core.geometry import Size, clamp

BACKDROP: Colour = (15, 16, 18, 255)
PANEL: Colour = (23, 24, 28, 247)
DIALOG: Colour = (26, 27, 32, 255)
VEIL: Colour = (0, 0, 0, 140)
WELL: Colour = (0, 0, 0, 80)
EDGE: Colour = (255, 255, 255, 24)
LINE: Colour = (255, 255, 255, 64)
HOVER: Colour = (255, 255, 255, 26)
PRESSED: Colour = (255, 255, 255, 52)
TEXT: Colour = (236, 238, 242, 255)
DIM: Colour = (158, 163, 174, 255)
ACCENT: Colour = (112, 190, 255, 255)
ACCENT_WASH: Colour = (112, 190, 255, 46)
ON_ACCENT: Colour = (10, 22, 36, 255)
# For errors and negative weights.
WARM: Colour = (255, 178, 84, 255)
SHADOW: Colour = (0, 0, 0, 170)
# For the minimap's rectangle, and nothing else.
RED: Colour = (255, 0, 0, 255)
CHECKERS = (104, 140)

MARGIN, GAP, PADDING, RADIUS = 12, 8, 12, 8
BAR, ROW, SIDE = 32, 24, 240
TINY, SMALL, BODY, LARGE = 11, 12, 14, 18


def scale_for(size: Size, density: float = 1) -> float:
    """Device pixels to a point: the display's density; more in a vast frame, less in a small."""
    width, height = size
    vast = round(4 * min(width / 1536, height / 864)) / 4
    room = int(20 * min(width / 750, height / 560)) / 20
    return clamp(max(density, vast), 0.8, max(0.8, room))
