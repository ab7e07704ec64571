"""Finding pictures in folders and behind wildcards."""

import glob
import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..core.errors import Failure, printable
from .formats import video
from .formats.table import FORMATS, UNREAD
from .picture import SAMPLE_PREFIX

_PICTURES = {extension for format in FORMATS for extension in format.extensions}
_NOT_READ = {extension for format in UNREAD for extension in format.extensions.split()}


def looks_like_picture(path: str | Path) -> bool:
    """By the extension alone, so that listing a folder opens no file."""
    return Path(path).suffix.lower() in _PICTURES


def looks_like_video(path: str | Path) -> bool:
    """A folder does not stand for these, or a batch would take whole films."""
    return Path(path).suffix.lower() in video.EXTENSIONS.split()


def is_folder(path: str | Path) -> bool:
    """Unlike Path's tests, this never raises, and does not take an empty name for a folder."""
    return os.path.isdir(path)  # noqa: PTH112


def is_same_file(one: str | Path, other: str | Path) -> bool:
    """False if either is missing."""
    with suppress(OSError, ValueError):
        return Path(one).samefile(other)
    return False


def stamp_of(path: str) -> tuple[int, int] | None:
    """A file's size and time, which change when it is written. None if it is missing."""
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        return status.st_size, status.st_mtime_ns
    return None


def distinct_end(path: tuple[str, ...], among: Iterable[tuple[str, ...]]) -> tuple[str, ...]:
    """Of a path's parts: its name, with only those folders that tell it from the others."""
    others = set(among) - {path}
    counts = (n for n in range(1, len(path)) if all(other[-n:] != path[-n:] for other in others))
    return path[-next(counts, len(path)) :]


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that ignores case and puts 2 before 10."""
    parts = re.split(r"(\d+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def pictures_in(folder: Path) -> list[Path]:
    """The folder's pictures in natural order, without hidden files."""
    return [path for path in _listing(folder) if looks_like_picture(path) and _is_file(path)]


def expand(arguments: Sequence[str]) -> list[str]:
    """Replace folders and wildcards by the pictures that they stand for."""
    sources = []
    for argument in arguments:
        if not (pictures := search(argument).pictures):
            raise Failure(printable(f"{argument} holds no pictures; name a folder that does"))
        sources += pictures
    return sources


@dataclass
class Found:
    """The pictures behind an argument, and what a user may have expected among them."""

    pictures: list[str] = field(default_factory=list)
    folders: list[str] = field(default_factory=list)
    videos: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def add(self, file: str) -> None:
        if looks_like_picture(file):
            self.pictures.append(file)
        elif looks_like_video(file):
            self.videos.append(file)
        elif Path(file).suffix.lower() in _NOT_READ:
            self.unread.append(file)


def search(argument: str, *, recursive: bool = False, leave_out: Path | None = None) -> Found:
    """What a folder, a wildcard or a name stands for. The subfolder `leave_out` does not count."""
    if argument.startswith(SAMPLE_PREFIX):
        return Found([argument])
    if is_folder(argument):
        return _search_folder(Path(argument), recursive, leave_out)
    if os.path.lexists(argument) or not re.search(r"[*?]|\[.+\]", argument):
        return Found([argument])
    # On Windows brackets are ordinary characters, so that reading is tried first.
    for pattern in (argument.replace("[", "[[]"), argument):
        if files := sorted(filter(_is_file, glob.glob(pattern)), key=natural_order):  # noqa: PTH207
            found = Found()
            for file in files:
                found.add(file)
            return found if found.pictures else Found(files)
    raise Failure(printable(f"no file matches {argument}; check the name and the folder"))


def _search_folder(top: Path, recursive: bool, leave_out: Path | None) -> Found:
    found, folders = Found(), [top]
    seen = {os.path.realpath(folder) for folder in (top, leave_out or top)}  # Links can loop.
    for folder in folders:  # which grows on the way
        for path in _listing(folder):
            if _is_file(path):
                found.add(str(path))
            elif is_folder(path) and (real := os.path.realpath(path)) not in seen:
                seen.add(real)
                if recursive:
                    folders.append(path)
                else:
                    found.folders.append(str(path))
    return found


def _listing(folder: Path) -> list[Path]:
    try:
        names = [path.name for path in folder.iterdir() if not path.name.startswith(".")]
    except OSError as error:
        reason = (error.strerror or "it cannot be read").lower()
        message = f"cannot list {folder}: {reason}; check the folder's name and permissions"
        raise Failure(printable(message)) from error
    return [folder / name for name in sorted(names, key=natural_order)]


def _is_file(path: str | Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  (Path's raises for a link that cannot be read)
