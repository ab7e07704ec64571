"""The one file in which the window's set-up is kept: JSON, in the platform's settings folder.

The format is promised for ever. A key may be added, and keys that are not known are kept.
All but `version` may be missing. A bad value is named, and the rest is used.
"""

import json
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import Failure
from ...core.output import write_whole

VERSION = 1
Setup = dict[str, Any]
_MOST_BYTES, _LOCK_SECONDS, _LARGEST_SIDE = 1 << 20, 2.0, 16384


class _Rule(NamedTuple):
    """What a value must be."""

    words: str
    holds: Callable[[Any], bool]
    # For a list or an object: the rule of every item, and the rules of particular keys.
    items: "_Rule | None" = None
    keys: Mapping[str, "_Rule"] = {}


def _is_size(value: Any) -> bool:
    is_pair = isinstance(value, list) and len(value) == 2
    return is_pair and all(type(side) is int and 0 < side <= _LARGEST_SIDE for side in value)


_TEXT = _Rule("text in quotes", lambda value: isinstance(value, str))
_TEXTS = _Rule("a list of texts", lambda value: isinstance(value, list), items=_TEXT)
_OBJECT = _Rule("an object in braces", lambda value: isinstance(value, dict))
_BOOLEAN = _Rule("true or false", lambda value: isinstance(value, bool))
_RULES = _OBJECT._replace(
    keys={
        "version": _Rule(str(VERSION), lambda value: type(value) is int and value == VERSION),
        "shortlist": _TEXTS,  # filter texts
        "kept": _OBJECT._replace(items=_TEXT),  # filter texts, by the user's names
        "dock": _OBJECT._replace(keys={"folded": _BOOLEAN, "panels": _TEXTS}),
        "size": _Rule(f"two whole numbers from 1 to {_LARGEST_SIDE}", _is_size),
        "recent": _TEXTS,  # up to 12 paths, the newest first
        # The view is as in a saved frame, but with whole paths.
        "last": _OBJECT._replace(keys={"command": _TEXT, "view": _OBJECT, "files": _TEXTS}),
    }
)


def setup_path() -> Path:
    if folder := os.environ.get("ZOOMLAB_CONFIG_DIR"):
        return Path(folder, "setup.json")
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  (Path.home can raise)
    if sys.platform == "win32":
        settings = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming")
    elif sys.platform == "darwin":
        settings = home / "Library" / "Application Support"
    else:
        named = Path(os.environ.get("XDG_CONFIG_HOME", ""))
        settings = named if named.is_absolute() else home / ".config"
    return settings / "zoomlab" / "setup.json"


def read_setup(path: Path) -> tuple[Setup | None, list[str]]:
    """The set-up, or None on a first start; and notices of what could not be used."""
    try:
        with _locked(path.parent):
            return _read(path)
    except OSError as error:
        return {}, [f"cannot read the set-up in {path}: {_reason(error)}"]


def update_setup(path: Path, change: Callable[[Setup], Setup]) -> list[str]:
    """Change the file as it is now, since another window may have written it.

    Returns notices. Raises Failure if it cannot be written.
    """
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with _locked(path.parent):
            before, notices = _read(path)
            if (after := {"version": VERSION, **change(before or {})}) != before:
                if notices and path.exists():  # Its bad values are about to go.
                    copy = shutil.copy(path, _spare_name(path, "damaged"))
                    notices.append(f"the set-up with its bad values is kept as {copy}")
                data = (json.dumps(after, indent=2) + "\n").encode()
                write_whole(path, lambda file: file.write(data), overwrite=True)
    except OSError as error:
        raise Failure(f"cannot save the set-up in {path}: {_reason(error)}") from None
    return notices


def _read(path: Path) -> tuple[Setup | None, list[str]]:
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except (FileNotFoundError, NotADirectoryError):
        return None, []
    try:
        setup = _parsed(data)
    except ValueError as error:
        aside = path.rename(_spare_name(path, "damaged"))
        return {}, [f"the set-up is damaged ({error}), and is set aside as {aside}"]
    if type(version := setup.get("version")) is int and version > VERSION:
        aside = path.rename(_spare_name(path, "newer"))
        return {}, [f"the set-up is of a newer zoomlab, and is set aside as {aside}"]
    faults: list[str] = []
    setup = _without_faults(setup, _RULES, "", faults)
    more = f" (and {len(faults) - 3} more)" if len(faults) > 3 else ""
    return setup, [f"{path}: {'; '.join(faults[:3])}{more}; the rest is kept"] if faults else []


def _parsed(data: bytes) -> Setup:
    """Raises ValueError, with the cause in a few words."""
    if len(data) > _MOST_BYTES:
        raise ValueError(f"it is over {_MOST_BYTES >> 20} MB")
    try:
        setup = json.loads(data)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line}: it is not UTF-8") from None
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    if not isinstance(setup, dict):
        raise ValueError(f"line 1: it must be {_OBJECT.words}")
    return setup


def _without_faults(value: Any, rule: _Rule, name: str, faults: list[str]) -> Any:
    """The value, less each part that breaks its rule. Those are described in `faults`."""
    if not (rule.items or rule.keys):
        return value
    is_list, good = isinstance(value, list), dict[Any, Any]()
    for key, item in enumerate(value) if is_list else value.items():
        item_rule = rule.keys.get(str(key)) or rule.items
        item_name = f"{name}[{key}]" if is_list else f"{name}.{key}".removeprefix(".")
        if not item_rule:
            good[key] = item
        elif item_rule.holds(item):
            good[key] = _without_faults(item, item_rule, item_name, faults)
        else:
            faults.append(f"{item_name} must be {item_rule.words}, not {json.dumps(item):.40}")
    return list(good.values()) if is_list else good


def _spare_name(path: Path, why: str) -> Path:
    names = (path.with_name(f"{path.stem}.{why}-{number}.json") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Keep other windows out. After two seconds of waiting, go on without the lock."""
    descriptor, deadline = None, time.monotonic() + _LOCK_SECONDS
    with suppress(OSError):  # There is no folder yet, or it cannot be written to.
        descriptor = _open_lock(folder)
    try:
        while descriptor is not None and not _lock(descriptor) and time.monotonic() < deadline:
            time.sleep(0.005)
        yield
    finally:
        if descriptor is not None:
            os.close(descriptor)


def _open_lock(folder: Path) -> int:
    """Windows cannot lock a folder."""
    if sys.platform == "win32":
        return os.open(folder / "setup.lock", os.O_RDWR | os.O_CREAT)
    return os.open(folder, os.O_RDONLY)


def _lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # This file system has no locks.
        pass
    return True


def _reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
