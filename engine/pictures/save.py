"""The one saver behind the window and every command."""

import errno
import itertools
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from ..core.arrays import Pixels
from ..core.errors import Failure, UsageError, printable
from .atomic import write_whole
from .convert import standard_type
from .encode import SUBSAMPLINGS, encode, fit_to_format
from .formats import format_of

_LONGEST_STEM_BYTES = 200  # Names end at 255 bytes on most file systems.


class Exists(Failure):
    """The file is already there, and was not to be replaced."""


def check_format(path: Path) -> None:
    """Raise UsageError unless the extension names a format that can be written."""
    format_of(path)


def save_picture(
    pixels: Pixels,
    path: Path,
    *,
    profile: bytes | None = None,
    quality: int | None = None,
    subsampling: str | None = None,
    text: Mapping[str, str] | None = None,
    overwrite: bool = True,
    background: tuple[int, int, int] = (255, 255, 255),
) -> list[str]:
    """Write H×W×C pixels, whole or not at all. Returns a notice for each thing that was lost."""
    target = format_of(path)
    if quality is not None and not 0 <= quality <= 100:
        raise UsageError(f"quality {quality} is out of range; use 0 to 100")
    if subsampling is not None and subsampling not in SUBSAMPLINGS:
        raise UsageError(f"unknown subsampling {subsampling!r}; use {', '.join(SUBSAMPLINGS)}")
    try:
        if max(pixels.shape[:2]) > target.longest_side:
            raise ValueError(f"{target.name} holds at most {target.longest_side:,} pixels a side")
        fitted, profile, notices = fit_to_format(standard_type(pixels), profile, target, background)
        write = partial(
            encode,
            pixels=fitted,
            target=target,
            profile=profile,
            quality=quality,
            subsampling=subsampling,
            text=text or {},
        )
        write_whole(path, write, overwrite=overwrite)
    except Exception as error:  # Each of Pillow's encoders fails with its own kind of exception.
        kind = Exists if isinstance(error, FileExistsError) else Failure
        raise kind(printable(f"cannot save {path}: {_explain(error)}")) from error
    return [printable(f"{path.name}: {notice}") for notice in notices]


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
