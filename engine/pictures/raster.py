"""One frame or page as a file stores it: any type, any bands, and what came with them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..core.arrays import Pixels
from ..core.geometry import Size
from ..filters.filter import Filter
from .convert import map_strips, white_of
from .metadata import Metadata
from .planes import Planes, chroma_filter

GREY, RGB, ALPHA, INDEX = ("Y",), ("R", "G", "B"), ("A",), ("index",)
# In milliseconds. For stills and pages; and, as in browsers, for frames that claim to last no time.
USUAL_DELAY = 100.0
DIVIDED_BY_ALPHA = "its premultiplied colours are divided by alpha"


@dataclass(eq=False)
class Raster:
    # Height × width × bands, in the machine's byte order.
    samples: Pixels
    # A name for each band: colour comes first. Left out, they are those of a plain picture.
    bands: tuple[str, ...] = ()
    metadata: Metadata = field(default_factory=Metadata)
    # Rows of 8-bit RGB or RGBA, where the samples are indices.
    palette: Pixels | None = None
    # Whether the samples are linear light, which may be brighter than white.
    is_linear: bool = False
    is_premultiplied: bool = False
    # Whether black and white are still video's 16 and 235. None if a decoder has settled that.
    is_limited_range: bool | None = False
    # How long a frame of an animation is shown, in milliseconds.
    delay: float | None = None
    # A pixel's width over its height.
    pixel_aspect: float = 1
    # Of a frame of video: the planes that the samples were made from.
    planes: Planes | None = None
    # The value of the Exif tag, until the loader has turned the samples by it.
    orientation: object = None
    # What was guessed or lost in reading; shown wherever the file is used.
    notices: list[str] = field(default_factory=list)
    # What a saved copy will lack; shown only when one is written.
    losses: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.bands = self.bands or plain_bands(self.samples.shape[2])

    @property
    def size(self) -> Size:
        return self.samples.shape[1], self.samples.shape[0]

    @property
    def colours(self) -> int:
        return 3 if self.bands[:3] == RGB else 1

    @property
    def has_alpha(self) -> bool:
        """Only if alpha is the one band after the colours. Among more bands it is plain data."""
        return self.bands[self.colours :] == ALPHA

    @property
    def visible_bands(self) -> int:
        """How many of the first bands make a plain picture."""
        return self.colours + (self.bands[self.colours :][:1] == ALPHA)

    def note_scaled_from(self, white: int) -> None:
        peak = white_of(self.samples.dtype)
        self.losses.append(f"its levels of 0 to {white} are scaled to run from 0 to {peak}")

    def with_samples(self, samples: Pixels) -> "Raster":
        """A copy with other samples, which are a plain picture with no palette."""
        return replace(self, samples=samples, bands=(), palette=None, planes=None)

    def with_chroma(self, filter: Filter) -> "Raster":
        """A frame of video with its chroma enlarged as the filter's option `chroma` says."""
        if self.planes and (kernel := chroma_filter(filter)):
            return replace(self, samples=self.planes.rgb(kernel), notices=list(self.notices))
        return self

    def without_palette(self) -> "Raster":
        if (palette := self.palette) is None:
            return self
        # An index beyond the palette is opaque black.
        table = np.vstack([palette, np.array([0, 0, 0, 255], np.uint8)[: palette.shape[1]]])
        colours = map_strips(lambda strip: table.take(strip[..., 0], 0, mode="clip"), self.samples)
        return self.with_samples(colours)


def plain_bands(count: int) -> tuple[str, ...]:
    known = {1: GREY, 2: GREY + ALPHA, 3: RGB, 4: RGB + ALPHA}
    return known.get(count) or numbered_bands(GREY, count)


def numbered_bands(first: tuple[str, ...], count: int) -> tuple[str, ...]:
    """The bands that a file does not name go by their numbers, from 1."""
    return first + tuple(str(number + 1) for number in range(len(first), count))
