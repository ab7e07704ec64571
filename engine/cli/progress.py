"""One line on a terminal that says how far the work is. Logs and pipes get none of it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Protocol
from unicodedata import east_asian_width

from ..core.cleanup import sure_cleanup
from ..core.errors import printable

# Whether the terminal's last line is ours to wipe.
_showing = False


class Show(Protocol):
    def __call__(self, text: str, done: int = 0, /) -> None: ...


@contextmanager
def progress(total: int = 0) -> Iterator[Show]:
    """Yields a function that takes what is being done, and how many of `total` steps are over."""

    def show(text: str, done: int = 0, /) -> None:
        _write_line(f"[{done}/{total}] {printable(text)}" if total else printable(text))

    with sure_cleanup() as cleanup:
        cleanup.callback(clear_progress)
        yield show


def clear_progress() -> None:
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
