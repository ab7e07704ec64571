"""The formats that can be written, and what each can hold."""

from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from ..core.errors import UsageError, printable
from .reader import LONGEST_SIDE


class Palettes(IntEnum):
    """Each kind includes those before it."""

    NONE = 0
    OPAQUE = 1
    WITH_A_CLEAR_ENTRY = 2
    WITH_ALPHA = 3


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    # The sample types, the deepest last.
    types: tuple[str, ...] = ("uint8",)
    alpha: bool = False
    colours: tuple[int, ...] = (1, 3)  # How many channels it can have besides alpha.
    any_bands: bool = False
    is_linear: bool = False
    is_lossy: bool = False
    palettes: Palettes = Palettes.NONE
    # The fields of `Metadata`.
    holds: tuple[str, ...] = ()
    # The least and the most pixels to the inch.
    densities: tuple[float, float] = (0.02, 5e7)
    pages: bool = False
    # The step of an animation's delays, in milliseconds; 0 where it holds no animation.
    tick: float = 0
    longest_side: int = LONGEST_SIDE

    @property
    def holds_several(self) -> bool:
        return self.pages or self.tick > 0


_DEEP = ("uint8", "uint16")
_NUMBERS = (
    *(f"{sign}int{bits}" for bits in (8, 16, 32, 64) for sign in ("u", "")),
    *("float16", "float32", "float64"),
)
_USUAL = ("profile", "density", "exif", "xmp")

# fmt: off
FORMATS = (
    Format("PNG", (".png", ".apng"), _DEEP, alpha=True, palettes=Palettes.WITH_ALPHA, tick=1e-3,
           holds=(*_USUAL, "colour_chunks", "text", "loop")),
    Format("JPEG", (".jpg", ".jpeg", ".jpe", ".jfif"), is_lossy=True, holds=(*_USUAL, "comment"),
           densities=(1, 65535), longest_side=65500),
    Format("TIFF", (".tif", ".tiff"), _NUMBERS, alpha=True, any_bands=True,
           palettes=Palettes.OPAQUE, holds=_USUAL, densities=(1e-9, 4e9), pages=True),
    Format("WebP", (".webp",), alpha=True, colours=(3,), holds=(*_USUAL, "loop"), tick=1,
           longest_side=16383),
    Format("AVIF", (".avif",), alpha=True, colours=(3,), is_lossy=True, holds=_USUAL, tick=1,
           longest_side=32768),
    Format("BMP", (".bmp",), palettes=Palettes.OPAQUE, holds=("density",)),
    Format("TGA", (".tga",), alpha=True, palettes=Palettes.OPAQUE, longest_side=65535),
    Format("GIF", (".gif",), alpha=True, palettes=Palettes.WITH_A_CLEAR_ENTRY, tick=10,
           holds=("comment", "loop"), longest_side=65535),
    Format("PPM", (".ppm",), _DEEP, colours=(3,)),
    Format("PGM", (".pgm",), _DEEP, colours=(1,)),
    Format("PNM", (".pnm",), _DEEP),
    Format("NumPy", (".npy",), ("bool", *_NUMBERS), alpha=True, any_bands=True),
    Format("Radiance", (".hdr",), ("float32",), colours=(3,), is_linear=True),
    Format("OpenEXR", (".exr",), ("uint32", "float16", "float32"), alpha=True, any_bands=True,
           is_linear=True),
)
# fmt: on


def format_of(path: Path) -> Format:
    for candidate in FORMATS:
        if path.suffix.lower() in candidate.extensions:
            return candidate
    known = ", ".join(candidate.extensions[0] for candidate in FORMATS)
    cause = f"{path.suffix} files cannot be written" if path.suffix else "it has no extension"
    raise UsageError(printable(f"cannot save {path}: {cause}; end the name in one of {known}"))
