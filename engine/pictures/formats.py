"""The formats that can be written, and what each can hold."""

from dataclasses import dataclass
from pathlib import Path

from ..core.errors import UsageError, printable


@dataclass(frozen=True)
class Format:
    name: str
    extensions: tuple[str, ...]
    bits: int = 8  # 32 stands for floats.
    alpha: bool = False
    profile: bool = False
    colours: tuple[int, ...] = (1, 3)  # How many channels it can have besides alpha.
    longest_side: int = 2**31 - 1


FORMATS = (
    Format("PNG", (".png",), bits=16, alpha=True, profile=True),
    Format("JPEG", (".jpg", ".jpeg", ".jpe", ".jfif"), profile=True, longest_side=65500),
    Format("TIFF", (".tif", ".tiff"), bits=32, alpha=True, profile=True),
    Format("WebP", (".webp",), alpha=True, profile=True, colours=(3,), longest_side=16383),
    Format("AVIF", (".avif",), alpha=True, profile=True, colours=(3,), longest_side=32768),
    Format("BMP", (".bmp",)),
    Format("TGA", (".tga",), alpha=True, longest_side=65535),
    Format("GIF", (".gif",), alpha=True, colours=(3,), longest_side=65535),
    Format("PPM", (".ppm",), bits=16, colours=(3,)),
    Format("PGM", (".pgm",), bits=16, colours=(1,)),
    Format("PNM", (".pnm",), bits=16),
)


def format_of(path: Path) -> Format:
    for candidate in FORMATS:
        if path.suffix.lower() in candidate.extensions:
            return candidate
    known = ", ".join(candidate.extensions[0] for candidate in FORMATS)
    cause = f"{path.suffix} files cannot be written" if path.suffix else "it has no extension"
    raise UsageError(printable(f"cannot save {path}: {cause}; end the name in one of {known}"))
