"""A loaded picture."""

from ..core.arrays import Pixels
from ..core.colour_space import UNTAGGED, ColourSpace
from ..core.frozen import frozen_by_identity
from .raster import Raster, plain_bands

MAX_PIXELS = 400_000_000
SAMPLE_PREFIX = "sample:"


@frozen_by_identity
class Picture:
    """Pixels to show, and what came with them. Compared by identity, so it can key a cache."""

    # Height × width × (grey, grey and alpha, RGB or RGBA), upright, top row first.
    # uint8, uint16, or finite float32 where 1.0 is white. Alpha is straight, not premultiplied.
    pixels: Pixels
    # The file's name without its folder, or "sample:NAME".
    name: str
    # What the pixels mean. It is sRGB, unless they were loaded as stored.
    colour: ColourSpace = UNTAGGED
    # What the user should know about how the file was read.
    notices: tuple[str, ...] = ()
    # The file's own samples, where `pixels` only stand for them: data, a palette, other colours
    # or the planes of video.
    stored: Raster | None = None
    # The stored values that are shown as black and as white, if they were stretched.
    stretch: tuple[float, float] | None = None
    # How many frames or pages the file has.
    frame_count: int = 1
    # How long it is shown as a frame of a clip, in milliseconds.
    delay: float | None = None
    # A pixel's width over its height.
    pixel_aspect: float = 1
    # The stored value that marks missing samples, if the file names one and has any.
    no_data: float | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def has_alpha(self) -> bool:
        return self.pixels.shape[2] in (2, 4)

    @property
    def is_hdr(self) -> bool:
        return bool(self.stored and (self.stored.is_linear or self.stored.metadata.colour.is_hdr))

    def values_at(self, x: int, y: int) -> list[tuple[str, float]]:
        """The name and true value of each band. Whole numbers come as `int`, and are exact."""
        if self.stored and self.stored.planes:
            return self.stored.planes.values_at(x, y)
        samples = self.stored.samples if self.stored else self.pixels
        bands = self.stored.bands if self.stored else plain_bands(samples.shape[2])
        values = samples[y, x].tolist()
        if self.stored and (bits := self.stored.metadata.bits):  # They were scaled to 16 bits.
            values = [round(value * (2**bits - 1) / 65535) for value in values]
        return list(zip(bands, values, strict=True))
