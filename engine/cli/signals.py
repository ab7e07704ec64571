"""Makes the signals that end a program unwind it, so that no half-written file stays."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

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
# A closing terminal and `timeout` each send two signals. The second must not stop the tidying up.
_ECHO_SECONDS = 0.5


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """After a signal, this ends in KeyboardInterrupt(what happened, exit status)."""
    if threading.current_thread() is not threading.main_thread():  # which alone may set handlers
        yield
        return
    received: int | None = None
    deaf_until = 0.0

    def interrupt(number: int, _: object) -> None:
        nonlocal received, deaf_until
        if time.monotonic() >= deaf_until:
            received, deaf_until = number, time.monotonic() + _ECHO_SECONDS
            raise KeyboardInterrupt

    def on_unraisable(lost: "sys.UnraisableHookArgs") -> None:
        """Python drops what a finaliser raises, and each import runs one. So raise it again."""
        nonlocal deaf_until
        if received and lost.exc_type is KeyboardInterrupt:
            deaf_until = 0.0
            threading.Timer(0.02, signal.raise_signal, [received]).start()
        else:
            usual_hook(lost)

    # One that is ignored, as under `nohup`, stays ignored.
    usual = {number: signal.getsignal(number) for number in _WORDS}
    usual = {number: handler for number, handler in usual.items() if handler != signal.SIG_IGN}
    usual_hook, sys.unraisablehook = sys.unraisablehook, on_unraisable
    try:
        for number in usual:
            signal.signal(number, interrupt)
        yield
    finally:
        sys.unraisablehook = usual_hook
        for number, handler in usual.items():
            signal.signal(number, handler or signal.SIG_DFL)
        # Whatever came out: an import that is cut short may raise ImportError instead.
        if received:
            raise KeyboardInterrupt(_WORDS[received], 128 + received) from None
