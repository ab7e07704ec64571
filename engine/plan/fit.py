"""How a picture goes into a size of another shape."""

from dataclasses import dataclass

from ..core.geometry import Point, Size
from ..core.values import closed_size

FITS = ("stretch", "contain", "cover", "pad")


@dataclass(frozen=True)
class Fitted:
    # What the whole picture is resized to.
    resized: Size
    # The result. It shares its middle with the resized picture, which it cuts or surrounds.
    canvas: Size

    @property
    def margins(self) -> Size:
        """Left and top: what is cut off, or added. The other sides get any odd pixel."""
        x, y = (abs(a - b) // 2 for a, b in zip(self.resized, self.canvas, strict=True))
        return x, y


def fitted(source: Point, size: Size, fit: str) -> Fitted:
    if fit == "stretch":
        return Fitted(size, size)
    is_wider = source[0] * size[1] > size[0] * source[1]
    by_width = is_wider != (fit == "cover")
    resized = closed_size((size[0], None) if by_width else (None, size[1]), source)
    return Fitted(resized, resized if fit == "contain" else size)


def not_enlarged(sizes: Fitted, source: Point, fit: str) -> Fitted:
    """A side that would grow keeps its own length. Padding still fills the whole canvas."""
    own = (max(1, int(round(side, 6))) for side in source)
    width, height = map(min, sizes.resized, own)
    cut = min(sizes.canvas[0], width), min(sizes.canvas[1], height)
    return Fitted((width, height), sizes.canvas if fit == "pad" else cut)


def with_short_side(source: Point, length: int) -> Size:
    """The long side is rounded down, as in torchvision's `Resize`."""
    long = max(length, int(length * max(source) / min(source)))
    return (length, long) if source[0] <= source[1] else (long, length)
