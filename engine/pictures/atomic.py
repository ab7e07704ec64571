"""Writing a file whole or not at all."""

import errno
import os
import stat
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from ..core.cleanup import sure_cleanup

_LONGEST_WINDOWS_NAME = 255


def check_writable(path: Path) -> None:
    """Raise the OSError that `write_whole` would, as far as that can be known without writing."""
    _check_name(path)
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = None
    if mode and stat.S_ISDIR(mode):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    needed = [path] if mode else []
    if not mode or stat.S_ISREG(mode):
        needed.append(folder := path.resolve().parent)
        if not folder.is_dir():
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
    if not all(os.access(place, os.W_OK) for place in needed):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def write_whole(path: Path, write: Callable[[IO[bytes]], object], *, overwrite: bool) -> None:
    """Call `write` on a hidden file beside `path`, then rename it. Faults raise OSError."""
    _check_name(path)
    if not overwrite and os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
    try:
        old = path.stat() if overwrite else None
    except FileNotFoundError:
        old = None
    if old and stat.S_ISDIR(old.st_mode):  # Windows would deny permission.
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if old and not stat.S_ISREG(old.st_mode):
        # A device or a pipe must not be replaced by a file.
        with path.open("wb") as file:
            write(file)
        return
    # A rename asks only the folder for permission, but a read-only file is meant to stay.
    if old and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    target = path.resolve() if overwrite else path  # A symbolic link stays, and its file changes.
    # Not made from the target's name, which may already be as long as a name can be.
    temporary = target.with_name(f".zoomlab-{os.urandom(8).hex()}.tmp")
    with sure_cleanup() as cleanup:
        cleanup.callback(_remove, temporary)
        # On the stack too, since Windows cannot remove a file that is open.
        with cleanup.enter_context(temporary.open("xb")) as file:
            if old:
                _copy_permissions(old, temporary)
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            temporary.replace(target)
        else:
            _rename_unless_taken(temporary, target)


def _check_name(path: Path) -> None:
    """Windows would only say that it found no such path."""
    if os.name == "nt" and len(path.name) > _LONGEST_WINDOWS_NAME:
        raise OSError(errno.ENAMETOOLONG, os.strerror(errno.ENAMETOOLONG))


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
