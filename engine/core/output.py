"""Writing a file: whole or not at all, and never over somebody else's work.

Every command and dialog calls `check_output` before its work, and `write_output` after it.

A file is ours if it holds MARK, as its software tag or in a header line. The mark has a checksum
of the rest of the file, so a file that was edited since, or that only inherited the tag, is not.
"""

import errno
import io
import itertools
import os
import re
import stat
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from enum import Enum, auto
from pathlib import Path
from typing import IO

from .cleanup import sure_cleanup
from .errors import Failure, UsageError, printable

# Writers put this in the file as it is, and `write_output` fills in the checksum.
MARK = "zoomlab (checksum 00000000)"
# Formats with no place for the mark. Such a file is replaced only by the same bytes.
UNMARKED = (".bmp", ".csv", ".npy", ".y4m")

_ANY_MARK = re.compile(rb"zoomlab \(checksum [0-9a-f]{8}\)")
# The first chunk after the header, in frames that were saved before there was a mark.
_FIRST_FRAMES = re.compile(rb"\x89PNG.{33}tEXtzoomlab:format\x001", re.DOTALL)
_BLOCK = 1 << 20  # The mark must lie within this many bytes of either end of the file.
_LONGEST_NAME = 255
_LONGEST_STEM_BYTES = 200

Writer = Callable[[IO[bytes]], object]


class Overwrite(Enum):
    """Which existing file may be replaced."""

    NEVER = auto()
    OURS = auto()
    ALWAYS = auto()


class Exists(Failure):
    """The name is taken, under `Overwrite.NEVER`."""


class Protected(UsageError):
    """Replacing the file takes --force, or a yes in the window."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(printable(f"{path} {reason}; choose another name, or add --force"))
        self.reason = reason


def check_output(
    path: Path, inputs: Iterable[str | Path] = (), *, force: bool = False
) -> Overwrite:
    """Refuse an output before any work is done. Returns what to pass on to the writer.

    `inputs` are all the files that the work reads, with those that its filters read.
    """
    return check_outputs([path], inputs, force=force)


def check_outputs(
    paths: Iterable[Path], inputs: Iterable[str | Path] = (), *, force: bool = False
) -> Overwrite:
    """As `check_output`, for a whole batch."""
    read = {_identity(file) for file in inputs} - {None}
    for path in paths:
        with explaining(path):
            if not force and _identity(path) in read:
                raise Protected(path, "is an input")
            _check_writable(path)
            if not force and path.suffix.lower() not in UNMARKED:
                _check_ours(path)
    return Overwrite.ALWAYS if force else Overwrite.OURS


def write_output(path: Path, content: bytes | Writer, overwrite: Overwrite) -> None:
    """`content` is the file's bytes, or a function that writes them."""

    def write(file: IO[bytes]) -> None:
        if isinstance(content, bytes):
            file.write(content)
        else:
            content(file)
        if not file.readable():  # a pipe or a device
            return
        if path.suffix.lower() not in UNMARKED:
            _fill_in_checksum(file)
        # Checked again, since the work may have taken long.
        if overwrite is Overwrite.OURS and not _has_same_bytes(path, file):
            _check_ours(path)

    with explaining(path):
        write_whole(path, write, overwrite=overwrite is not Overwrite.NEVER)


def write_numbered(content: bytes | Writer, folder: Path, stem: str, extension: str) -> Path:
    """Write STEM_001, or the first number that is free. Never replaces a file."""
    paths = numbered_paths(folder, stem, extension)
    while True:
        with suppress(Exists):
            write_output(path := next(paths), content, Overwrite.NEVER)
            return path


def numbered_paths(folder: Path, stem: str, extension: str) -> Iterator[Path]:
    # The stem may come from a picture's or a filter's name, and must suit every desktop.
    stem = re.sub(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]', "-", stem)
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore")
    return (folder / f"{stem}_{number:03}{extension}" for number in itertools.count(1))


def with_checksum(text: str) -> str:
    """Fill in the mark of a text that may be printed instead of saved."""
    _fill_in_checksum(file := io.BytesIO(text.encode()))
    return file.getvalue().decode()


def is_ours(path: Path) -> bool:
    """Whether zoomlab wrote this file, and nothing has changed it since."""
    with suppress(OSError), path.open("rb") as file:
        if _FIRST_FRAMES.match(file.read(64)):
            return True
        return any(_is_valid(file, place) for place, _ in _marks_in(file))
    return False


def _check_ours(path: Path) -> None:
    if path.is_file() and path.stat().st_size and not is_ours(path):
        if path.suffix.lower() in UNMARKED:
            raise Protected(path, "exists, and its format cannot say whether zoomlab made it")
        raise Protected(path, "was not made by zoomlab, or was changed since")


def _marks_in(file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each mark near either end of the file, with its offset."""
    for start in sorted({0, max(0, file.seek(0, io.SEEK_END) - _BLOCK)}):
        file.seek(start)
        for found in _ANY_MARK.finditer(file.read(_BLOCK)):
            yield start + found.start(), found[0]


def _mark_for(file: IO[bytes], place: int) -> bytes:
    """The bytes that belong at this offset. In a PNG they end with the text chunk's own CRC."""
    file.seek(0)
    is_png = file.read(4) == b"\x89PNG"
    file.seek(0)
    checksum = 0
    for start in range(0, place, _BLOCK):
        checksum = zlib.crc32(file.read(min(_BLOCK, place - start)), checksum)
    file.seek(place + len(MARK) + (4 if is_png else 0))
    while block := file.read(_BLOCK):
        checksum = zlib.crc32(block, checksum)
    mark = MARK.replace("00000000", f"{checksum:08x}").encode()
    return mark + zlib.crc32(b"tEXtSoftware\0" + mark).to_bytes(4) if is_png else mark


def _is_valid(file: IO[bytes], place: int) -> bool:
    mark = _mark_for(file, place)
    file.seek(place)
    return file.read(len(mark)) == mark


def _fill_in_checksum(file: IO[bytes]) -> None:
    place = next((place for place, mark in _marks_in(file) if mark == MARK.encode()), None)
    if place is not None:
        mark = _mark_for(file, place)
        file.seek(place)
        file.write(mark)


def _has_same_bytes(path: Path, new: IO[bytes]) -> bool:
    with suppress(OSError), path.open("rb") as old:
        new.seek(0)
        while (block := new.read(_BLOCK)) == old.read(_BLOCK):
            if not block:
                return True
    return False


def _identity(path: str | Path) -> tuple[int, int] | None:
    """The same through any link or spelling. None if there is no such file."""
    with suppress(OSError, ValueError):
        status = Path(path).stat()
        return status.st_dev, status.st_ino
    return None


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn whatever goes wrong in saving into a Failure of one line."""
    try:
        yield
    except (CancelledError, Failure, UsageError):
        raise
    except Exception as error:  # Each encoder fails with its own kind of exception.
        kind = Exists if isinstance(error, FileExistsError) else Failure
        raise kind(printable(f"cannot save {path}: {_explain(error)}")) from error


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
    reason = " ".join(str(error).split())
    # Our own refusals already end in a remedy.
    return reason if "; " in reason else f"{reason}; choose another format or a smaller size"


def _check_writable(path: Path) -> os.stat_result | None:
    """Raise the OSError that writing would. Returns the status of the file that is there."""
    if os.name == "nt" and len(path.name) > _LONGEST_NAME:  # Windows would say "no such path".
        raise OSError(errno.ENAMETOOLONG, os.strerror(errno.ENAMETOOLONG))
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old and stat.S_ISDIR(old.st_mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    # A rename asks only the folder for permission, but a read-only file is meant to stay.
    needed = [path] if old else []
    if not old or stat.S_ISREG(old.st_mode):
        needed.append(folder := Path(os.path.realpath(path)).parent)
        if not stat.S_ISDIR(folder.stat().st_mode):  # From Python 3.14, is_dir hides "no access".
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
    if not all(os.access(place, os.W_OK) for place in needed):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return old


def write_whole(path: Path, write: Writer, *, overwrite: bool) -> None:
    """Call `write` on a hidden file beside `path`, then rename it. Faults raise OSError.

    It does not ask whose file is there: a user's output goes through `write_output`.
    """
    if not overwrite and os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
    old = _check_writable(path)
    if old and not stat.S_ISREG(old.st_mode):
        # A device or a pipe must not be replaced by a file.
        with path.open("wb") as file:
            write(file)
        return

    target = path.resolve() if overwrite else path  # A symbolic link stays, and its file changes.
    # Not made from the target's name, which may already be as long as a name can be.
    temporary = target.with_name(f".zoomlab-{os.urandom(8).hex()}.tmp")
    with sure_cleanup() as cleanup:
        cleanup.callback(_remove, temporary)
        # On the stack too, since Windows cannot remove a file that is open.
        with cleanup.enter_context(temporary.open("x+b")) as file:
            if old:
                _copy_permissions(old, temporary)
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            temporary.replace(target)
        else:
            _rename_unless_taken(temporary, target)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    """As far as the user and the file system allow."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(path, -1, old.st_gid)
            os.chown(path, old.st_uid, -1)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))


def _rename_unless_taken(temporary: Path, target: Path) -> None:
    try:
        os.link(temporary, target)
    except FileExistsError:
        raise
    except OSError:
        # FAT and some network drives have no hard links: claim the name, then fill it.
        target.touch(exist_ok=False)
        try:
            temporary.replace(target)
        except OSError:
            target.unlink()
            raise
