"""Python answers Ctrl+C only between calls into C, and one call to a codec can take a minute."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

_Result = TypeVar("_Result")


def interruptibly(work: Callable[[], _Result]) -> _Result:
    """Run `work` on a thread of its own, which a signal leaves behind. It must write no file."""
    result: Future[_Result] = Future()

    def run() -> None:
        try:
            result.set_result(work())
        except Exception as error:
            result.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    while not result.done():
        wait([result], timeout=0.1)  # On Windows, no signal ends a wait.
    thread.join()
    return result.result()
