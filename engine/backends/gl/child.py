"""The child process of `gl_child.py`: it answers calls until its parent goes."""

import mmap
import os
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, Any, BinaryIO, NoReturn

from ...core.errors import Failure
from .. import desktop
from ..gl_child import IDLE_SECONDS, receive, send

if TYPE_CHECKING:
    from .child_work import ChildWork


class _NoGl(Exception):
    pass


@cache
def _work() -> "ChildWork":
    """Imports late, since pygame and PyOpenGL read the environment."""
    from . import context

    try:
        context.open_newest_context()
        with context.gl_failures():
            from .child_work import ChildWork
            from .executor import Executor

            return ChildWork(Executor(owns_context=True))
    except Failure:
        raise _NoGl from None


def serve() -> NoReturn:
    requests, replies = _private_pipes()
    calls: SimpleQueue[tuple[str, tuple[Any, ...]]] = SimpleQueue()
    Thread(target=_listen, args=[requests, calls], daemon=True).start()
    Thread(target=_watch_memory, args=[float(sys.argv[2]), replies], daemon=True).start()
    os.environ.setdefault("SDL_MAC_BACKGROUND_APP", "1")
    desktop.prepare(hidden=True)
    try:
        with suppress(Empty):
            while True:
                name, arguments = calls.get(timeout=IDLE_SECONDS)
                send(_outcome(name, arguments), replies)
    finally:
        os._exit(0)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes off descriptors 0 and 1, before SDL and the driver load.

    Drivers print. And on Windows, a DLL that touches stdin while a thread reads it waits for ever.
    """
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    null = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1):
        os.dup2(null, descriptor)
    os.close(null)
    return requests, replies


def _outcome(method: str, arguments: tuple[Any, ...]) -> tuple[str, object]:
    try:
        return "done", getattr(_work(), method)(*arguments)
    except Failure as failure:
        return "failed", str(failure)
    except MemoryError:
        return "swollen", None
    except _NoGl:
        return "no GL", None
    except Exception as error:  # or it would pass for a crash of the driver
        return "failed", f"running a shader failed: {error!r:.200}"


def _listen(requests: BinaryIO, calls: SimpleQueue[Any]) -> None:
    """On a thread, so that a parent that is killed takes even a hung child with it."""
    try:
        while True:
            calls.put(receive(requests))
    finally:
        os._exit(0)


def _watch_memory(gigabytes: float, replies: BinaryIO) -> None:
    """A few macros can unfold into gigabytes. Only Linux tells; getrusage has the parent's peak."""
    with suppress(OSError):
        while (
            int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE < gigabytes * 1e9
        ):
            time.sleep(0.05)
        send(("swollen", None), replies)
        os._exit(0)
