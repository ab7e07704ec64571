"""The program's way in and out. It imports next to nothing until it can catch Ctrl+C."""

import gc
import sys

TYPE_CHECKING = False  # to import it from `typing` takes a few milliseconds
if TYPE_CHECKING:
    from collections.abc import Sequence


def main(argv: "Sequence[str] | None" = None) -> int:
    """Run the command line and return its exit status.

    With no `argv` it is the whole program: it handles signals, and may end the process itself.
    """
    try:
        return _run_program() if argv is None else _run(argv)
    except KeyboardInterrupt:  # before our handlers are in place, or without them
        if sys.stderr:
            print("zoomlab: interrupted", file=sys.stderr)
        return 130


def _run_program() -> int:
    from ..core.cleanup import share_one_heap
    from .signals import exit_now, exiting_on_signals

    share_one_heap()
    with exiting_on_signals():
        _import_commands()
        status = _run(sys.argv[1:])
    if len(sys._current_frames()) > 1:  # Python would wait for threads at work.
        exit_now(status)
    return status


def _import_commands() -> None:
    """That makes no garbage, so looking for some would only slow the start."""
    gc.disable()
    try:
        from .commands import COMMANDS

        if not COMMANDS.keys() & sys.argv[1:2]:
            from . import view  # noqa: F401
    finally:
        gc.freeze()
        gc.enable()


def _run(argv: "Sequence[str]") -> int:
    from .commands import run_command

    return run_command(list(argv))
