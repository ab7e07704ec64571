"""What the commands print besides their tables: notices, errors, progress and JSON."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Protocol
from unicodedata import east_asian_width

from ..core.cleanup import sure_cleanup
from ..core.errors import Failure, printable
from .signals import is_signalled

# The errors that mean exit status 1.
FAULTS = (Failure, OSError, MemoryError)
_BAR_CELLS = 20
# Whether the terminal's last line shows progress, and must be wiped before any other text.
_showing = False


class Show(Protocol):
    def __call__(self, text: str, done: int = 0, /) -> None: ...


def notice(*texts: str) -> None:
    """Each on a line of standard error."""
    if is_signalled() or not texts:
        return
    _clear_progress()
    for text in texts if sys.stderr else ():
        with suppress(OSError):  # there is nowhere left to report it
            print(f"zoomlab: {printable(text)}", file=sys.stderr)


def describe(fault: BaseException) -> str:
    if isinstance(fault, MemoryError):
        return "out of memory; close other programs, or ask for a smaller size"
    if isinstance(fault, OSError) and fault.strerror:
        return f"{fault.filename}: {fault.strerror}" if fault.filename else fault.strerror
    return str(fault)


def print_json(records: list[dict[str, object]]) -> None:
    print(json.dumps(records, indent=2, allow_nan=False))


@contextmanager
def progress(total: int = 0) -> Iterator[Show]:
    """One line on a terminal that says how far the work is. Logs and pipes get none of it.

    Yields a function that takes what is being done, and how many of `total` steps are over.
    """

    def show(text: str, done: int = 0, /) -> None:
        _write_line(f"[{done}/{total}] {printable(text)}" if total else printable(text))

    with sure_cleanup() as cleanup:
        cleanup.callback(_clear_progress)
        yield show


def bar_text(done: int, total: int, seconds: float) -> str:
    """A bar with the time left, if `done` steps of `total` took so many seconds."""
    filled = _BAR_CELLS * done // total
    text = f"[{'#' * filled:.<{_BAR_CELLS}}] {done}/{total}"
    left = timedelta(seconds=round(seconds * (total - done) / max(done, 1)))
    return f"{text}, {left} left" if done else text


def _clear_progress() -> None:
    if _showing:
        _write_line("")


def _write_line(text: str) -> None:
    """Padded with spaces, since old Windows consoles print escape codes instead of obeying them."""
    global _showing
    _showing = bool(text)
    with suppress(OSError):
        if sys.stderr and sys.stderr.isatty():
            room = (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1
            while _cells(text) > room:
                text = text[:-1]
            print(f"\r{text}{' ' * (room - _cells(text))}\r", end="", file=sys.stderr, flush=True)


def _cells(text: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in text)
