"""A frame, as the renderers take it: clipped, tinted rectangles from images, in order."""

from struct import Struct

from ..core.colour import Colour
from ..core.geometry import Rect, Size
from ..pictures.picture import Picture
from .jobs import Unmade

# A picture here has 8 bits a channel.
Image = Picture | Unmade
WHITE: Colour = (255, 255, 255, 255)
# Where a rectangle goes, where in its image it comes from (each x, y, w, h), and its tint.
QUAD = Struct("8i4B")


def quad(to: Rect, source: Rect, tint: Colour, clip: Rect) -> bytes:
    """All in whole pixels. The source is as large as `to`, or else a single texel."""
    seen = to.overlap(clip)
    if seen.is_empty:
        return b""
    if seen != to and source.size == to.size:
        source = Rect(source.x + seen.x - to.x, source.y + seen.y - to.y, seen.w, seen.h)
    return QUAD.pack(*map(int, seen), *map(int, source), *tint)


class DrawList:
    def __init__(self, size: Size, background: Colour) -> None:
        self.size, self.background = size, background
        # Whether the next frame will show other images, so that none is worth keeping.
        self.is_fleeting = False
        # Runs of packed quads that share an image.
        self.batches: list[tuple[Image, bytes]] = []

    def add(self, image: Image, to: Rect, clip: Rect, tint: Colour = WHITE) -> None:
        """The whole image, pixel for pixel, with its corner at that of `to`."""
        whole = Rect(0, 0, *image.size)
        quads = quad(Rect(to.x, to.y, whole.w, whole.h), whole, tint, clip)
        if self.batches and self.batches[-1][0] is image:
            quads = self.batches.pop()[1] + quads
        if quads:
            self.batches.append((image, quads))
