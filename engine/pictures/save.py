"""The one saver behind the window and every command."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..core.arrays import Pixels
from ..core.errors import printable
from ..core.geometry import Size
from ..core.output import Overwrite, explaining, write_numbered, write_output
from . import exr
from .conform import WHITE
from .encode import BEST, Quality, encode
from .formats import format_of
from .metadata import Metadata
from .raster import Raster
from .sequences import conform_all


def check_format(path: Path, size: Size = (1, 1)) -> None:
    """Refuse, before any work, a format that cannot be written, or not at this size."""
    target = format_of(path)
    with explaining(path):
        if max(size) > target.longest_side:
            raise ValueError(f"{target.name} holds at most {target.longest_side:,} pixels a side")
        if target.name == "OpenEXR":
            exr.library()


def save_picture(
    pixels: Pixels,
    path: Path,
    *,
    profile: bytes | None = None,
    quality: int | None = None,
    subsampling: str | None = None,
    text: Mapping[str, str] | None = None,
    overwrite: Overwrite = Overwrite.OURS,
    background: tuple[int, int, int] = WHITE,
) -> list[str]:
    """As `save_rasters`, for plain H×W×C pixels. `text` goes only where the format holds it."""
    metadata = Metadata(profile, text=text if text and "text" in format_of(path).holds else {})
    notices = save_rasters(
        [Raster(pixels, metadata=metadata)],
        path,
        Quality(quality, subsampling),
        overwrite=overwrite,
        background=background,
    )
    return [printable(f"{path.name}: {notice}") for notice in notices]


def save_rasters(
    rasters: Sequence[Raster],
    path: Path,
    quality: Quality = BEST,
    *,
    overwrite: Overwrite = Overwrite.OURS,
    background: tuple[int, int, int] = WHITE,
) -> list[str]:
    """Write a picture, frames or pages, whole or not at all. Returns a notice for each loss."""
    target = format_of(path)
    for raster in rasters:
        check_format(path, raster.size)
    with explaining(path):
        fitted, notices = conform_all(rasters, target, background)
    write_output(
        path, lambda file: notices.extend(encode(file, fitted, target, quality)), overwrite
    )
    return list(dict.fromkeys(notices))


def save_numbered(
    pixels: Pixels, folder: Path, stem: str, text: Mapping[str, str] | None = None
) -> Path:
    """Write STEM_001.png, or the first number that is free. Never replaces a file."""
    raster = Raster(pixels, metadata=Metadata(text=text or {}))
    png = format_of(Path("frame.png"))
    return write_numbered(lambda file: encode(file, [raster], png, BEST), folder, stem, ".png")
