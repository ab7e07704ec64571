"""A loaded picture."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

MAX_PIXELS = 400_000_000
SAMPLE_PREFIX = "sample:"


@dataclass(frozen=True, eq=False)
class Picture:
    """Pixels and what came with them. Compared by identity, so it can key a cache."""

    # Height × width × (grey, grey and alpha, RGB or RGBA), upright, top row first.
    # uint8, uint16, or float32 where 1.0 is white. Alpha is straight, not premultiplied.
    pixels: NDArray[Any]
    # The file's name without its folder, or "sample:NAME".
    name: str
    # The ICC profile that describes the pixels; None means sRGB.
    profile: bytes | None = None
    # What the user should know about how the file was read.
    notices: tuple[str, ...] = ()

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    @property
    def has_alpha(self) -> bool:
        return self.pixels.shape[2] in (2, 4)
