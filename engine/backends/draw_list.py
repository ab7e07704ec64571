"""A frame, as the renderers take it: clipped, tinted rectangles from images, in order."""

from struct import Struct

from ..core.colour import Colour
from ..core.geometry import Rect, Size
from ..pictures.picture import Picture
from .images import LazyImage

# A picture here has 8 bits a channel.
Image = Picture | LazyImage
WHITE: Colour = (255, 255, 255, 255)
# Where a rectangle goes, where in its image it comes from (each x, y, w, h), and its tint.
QUAD = Struct("8i4B")
_Quad = tuple[float, ...]


def quad(to: Rect, source: Rect, tint: Colour, clip: Rect) -> bytes:
    """All in whole pixels. The source is as large as `to`, or else a single texel."""
    seen = to.overlap(clip)
    if seen.is_empty:
        return b""
    if seen != to and source.size == to.size:
        source = Rect(source.x + seen.x - to.x, source.y + seen.y - to.y, seen.w, seen.h)
    return QUAD.pack(*map(int, seen), *map(int, source), *tint)


def whole_quad(image: Image, to: Rect, clip: Rect, tint: Colour = WHITE) -> bytes:
    """The whole image, pixel for pixel, with its corner at that of `to`."""
    width, height = image.size
    return quad(Rect(to.x, to.y, width, height), Rect(0, 0, width, height), tint, clip)


class DrawList:
    def __init__(self, size: Size, background: Colour) -> None:
        self.size, self.background = size, background
        # Whether the next frame follows at once, as in a drag or a motion.
        self.is_fleeting = False
        # Runs of packed quads that share an image.
        self.batches: list[tuple[Image, bytes]] = []

    def add(self, image: Image, quads: bytes) -> None:
        if self.batches and self.batches[-1][0] is image:
            quads = self.batches.pop()[1] + quads
        if quads:
            self.batches.append((image, quads))

    def changes_since(self, old: "DrawList | None") -> list[Rect]:
        """Areas outside which the two have the same pixels."""
        is_alike = old and (old.size, old.background) == (self.size, self.background)
        if not (old and is_alike and len(old.batches) == len(self.batches)):
            return [Rect(0, 0, *self.size)]
        areas: list[Rect] = []
        for (image, quads), (old_image, old_quads) in zip(self.batches, old.batches, strict=True):
            is_same_image = image is old_image or image == old_image
            if quads != old_quads or not is_same_image:
                now, before = [*QUAD.iter_unpack(quads)], [*QUAD.iter_unpack(old_quads)]
                changed = _without_same_ends(now, before) if is_same_image else now + before
                areas = _with_area(areas, _bounds(changed))
        return areas


def _without_same_ends(one: list[_Quad], other: list[_Quad]) -> list[_Quad]:
    """The quads of both, but for those that they start with or end with alike."""
    for _ in ("end", "start"):
        while one and other and one[-1] == other[-1]:
            del one[-1], other[-1]
        one, other = one[::-1], other[::-1]
    return one + other


def _bounds(quads: list[_Quad]) -> Rect:
    x, y = min(q[0] for q in quads), min(q[1] for q in quads)
    right, bottom = max(q[0] + q[2] for q in quads), max(q[1] + q[3] for q in quads)
    return Rect(x, y, right - x, bottom - y)


def _with_area(areas: list[Rect], new: Rect) -> list[Rect]:
    """Those that overlap are joined, so that no pixel is drawn twice."""
    for area in areas:
        if not area.overlap(new).is_empty:
            both = _bounds([area, new])
            return _with_area([other for other in areas if other != area], both)
    return [*areas, new]
