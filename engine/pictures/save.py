"""The one saver behind the window and every command."""

import errno
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.arrays import Pixels
from ..core.errors import Failure, printable
from ..core.geometry import Size
from . import exr
from .atomic import check_writable, write_whole
from .conform import WHITE
from .encode import BEST, Quality, encode
from .formats import Format, format_of
from .metadata import Metadata
from .raster import Raster
from .reader import Refused
from .sequences import conform_all

_LONGEST_STEM_BYTES = 200  # Names end at 255 bytes on most file systems.


class Exists(Failure):
    """The file is already there, and was not to be replaced."""


def check_output(path: Path, size: Size | None = None) -> None:
    """Refuse, before any work, what would stop a picture of this size from being saved there."""
    target = format_of(path)
    with explaining(path):
        _check_format(target, size or (1, 1))
        check_writable(path)


def save_picture(
    pixels: Pixels,
    path: Path,
    *,
    profile: bytes | None = None,
    quality: int | None = None,
    subsampling: str | None = None,
    text: Mapping[str, str] | None = None,
    overwrite: bool = True,
    background: tuple[int, int, int] = WHITE,
) -> list[str]:
    """As `save_rasters`, for plain H×W×C pixels. `text` goes only where the format holds it."""
    metadata = Metadata(profile, text=text if text and "text" in format_of(path).holds else {})
    return save_rasters(
        [Raster(pixels, metadata=metadata)],
        path,
        Quality(quality, subsampling),
        overwrite=overwrite,
        background=background,
    )


def save_rasters(
    rasters: Sequence[Raster],
    path: Path,
    quality: Quality = BEST,
    *,
    overwrite: bool = True,
    background: tuple[int, int, int] = WHITE,
) -> list[str]:
    """Write a picture, frames or pages, whole or not at all. Returns a notice for each loss."""
    target = format_of(path)
    with explaining(path):
        for raster in rasters:
            _check_format(target, raster.size)
        fitted, notices = conform_all(rasters, target, background)
        write_whole(
            path,
            lambda file: notices.extend(encode(file, fitted, target, quality)),
            overwrite=overwrite,
        )
    return [printable(f"{path.name}: {notice}") for notice in dict.fromkeys(notices)]


def _check_format(target: Format, size: Size) -> None:
    if max(size) > target.longest_side:
        raise ValueError(f"{target.name} holds at most {target.longest_side:,} pixels a side")
    if target.name == "OpenEXR":
        exr.library()


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Each of Pillow's encoders fails with its own kind of exception.
        kind = Exists if isinstance(error, FileExistsError) else Failure
        raise kind(printable(f"cannot save {path}: {_explain(error)}")) from error


def save_numbered(
    pixels: Pixels, folder: Path, stem: str, text: Mapping[str, str] | None = None
) -> Path:
    """Write STEM_001.png, or the first number that is free. Never replaces a file."""
    paths = numbered_paths(folder, stem, ".png")
    while True:
        with suppress(Exists):
            save_picture(pixels, path := next(paths), text=text, overwrite=False)
            return path


def numbered_paths(folder: Path, stem: str, extension: str) -> Iterator[Path]:
    # The stem may come from a picture's or a filter's name, and must suit every desktop.
    stem = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]', "-", stem)
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    return (folder / f"{stem}_{number:03}{extension}" for number in itertools.count(1))


def _explain(error: Exception) -> str:
    match error:
        case Refused():
            return str(error)
        case MemoryError():
            return "there is not enough memory; close other programs or choose a smaller size"
        case FileExistsError():
            return "it already exists; choose another name"
        case FileNotFoundError() | NotADirectoryError():
            return "its folder does not exist; create it or choose another"
        case IsADirectoryError():
            return "it is a folder; choose another name"
        case PermissionError():
            return "permission denied; choose a file and a folder that you may write to"
        case OSError(errno=errno.ENOSPC | errno.EDQUOT):
            return "the disk is full; free some space or save elsewhere"
        case OSError(errno=errno.ENAMETOOLONG):
            return "the name is too long; choose a shorter one"
        case OSError(strerror=str(reason)):
            return f"{reason.lower()}; save elsewhere"
    return f"{' '.join(str(error).split())}; choose another format or a smaller size"
