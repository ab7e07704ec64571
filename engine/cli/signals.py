"""Ends the program within a second of a signal, with one line and no half-written file.

The main thread is unwound if it can be. But Python runs no handler during a call into C, and an
encoder or a GL driver may take a minute over one. So a second thread watches, and steps in.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Container, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from ..core.cleanup import clean_up_for_exit, unsaved

_WORDS = {
    getattr(signal, name): word
    for name, word in {
        "SIGINT": "interrupted",
        "SIGBREAK": "interrupted",
        "SIGTERM": "terminated",
        "SIGHUP": "hung up",
    }.items()
    if hasattr(signal, name)
}
_UNWINDING_SECONDS = 0.4
_exiting = threading.Lock()
_signalled = False


def is_signalled() -> bool:
    """Whether a signal has come. Errors after it are its side effects, and are not reported."""
    return _signalled


@contextmanager
def exiting_on_signals() -> Iterator[None]:
    """For the main thread. After a signal, this ends the process."""
    received: int | None = None

    def interrupt(number: int, _: object) -> None:
        global _signalled
        nonlocal received
        # A closing terminal and `timeout` each send two. The second must not stop the unwinding.
        if not received:
            received, _signalled = number, True
            raise KeyboardInterrupt

    def on_unraisable(lost: "sys.UnraisableHookArgs") -> None:
        """Python prints and drops what a finaliser raises, and each import runs one."""
        if lost.exc_type is not KeyboardInterrupt:
            usual_hook(lost)

    # One that is ignored, as under `nohup`, stays ignored.
    usual = {number: signal.getsignal(number) for number in _WORDS}
    usual = {number: handler for number, handler in usual.items() if handler != signal.SIG_IGN}
    usual_hook, sys.unraisablehook = sys.unraisablehook, on_unraisable
    with _watchdog(usual):
        try:
            for number in usual:
                signal.signal(number, interrupt)
            yield
        finally:
            if received:  # whatever came out: an import that is cut short may raise ImportError
                _exit_on(received)
            sys.unraisablehook = usual_hook
            for number, handler in usual.items():
                signal.signal(number, handler or signal.SIG_DFL)


def exit_now(status: int, message: str = "") -> NoReturn:
    """Waits for no thread. Of two threads that call this, the second never goes on."""
    _exiting.acquire()
    clean_up_for_exit()
    with suppress(OSError):  # The terminal may have hung up.
        if sys.stderr:
            os.write(2, message.encode())  # The main thread may hold sys.stderr's lock.
    os._exit(status)


def _exit_on(number: int) -> NoReturn:
    lost = list(dict.fromkeys(unsaved.copy().values()))
    loss = f"; {' and '.join(lost)} {'were' if lost[1:] else 'was'} not saved" if lost else ""
    exit_now(128 + number, f"zoomlab: {_WORDS[number]}{loss}\n")


@contextmanager
def _watchdog(numbers: Container[int]) -> Iterator[None]:
    """Python's own C handler writes each signal's number to a pipe, whatever Python is doing."""
    reader, writer = os.pipe()
    if sys.platform != "win32":
        os.set_blocking(writer, False)

    def watch() -> None:
        while byte := os.read(reader, 1):
            if byte[0] in numbers:
                time.sleep(_UNWINDING_SECONDS)
                _exit_on(byte[0])

    thread = threading.Thread(target=watch, daemon=True)
    thread.start()
    usual = signal.set_wakeup_fd(writer)
    try:
        yield
    finally:
        signal.set_wakeup_fd(usual)
        os.close(writer)
        thread.join()
        os.close(reader)
