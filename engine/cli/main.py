"""The program's way in and out. It imports next to nothing until it can catch Ctrl+C."""

import os
import sys

TYPE_CHECKING = False  # to import it from `typing` takes a few milliseconds
if TYPE_CHECKING:
    from collections.abc import Sequence


def main(argv: "Sequence[str] | None" = None) -> int:
    """Run the command line and return its exit status.

    With no `argv` it is the whole program, and ends the process if threads would hold that up.
    """
    try:
        from .signals import unwinding_on_signals

        with unwinding_on_signals():
            from .commands import run_command

            status = run_command(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt as stop:
        word, status = stop.args or ("interrupted", 130)
        _say(f"zoomlab: {word}\n")
    if argv is None and (status > 128 or len(sys._current_frames()) > 1):
        # Python would wait for threads at work, and fail on a terminal that has hung up.
        _say("")
        os._exit(status)
    return status


def _say(text: str) -> None:
    try:
        if sys.stderr:
            print(text, end="", file=sys.stderr, flush=True)
    except OSError:
        pass
