"""The child process of `gl_child.py`: it answers calls until its parent goes."""

import mmap
import os
import sys
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import TYPE_CHECKING, Any, BinaryIO, NoReturn

from ...core.arrays import Floats
from ...core.errors import Failure
from .. import desktop
from ..gl_child import IDLE_SECONDS
from ..pipes import receive, send

if TYPE_CHECKING:
    from .pass_runner import PassRunner


class _NoGl(Exception):
    pass


class Services:
    """What the parent may call. Each imports late, since pygame reads the environment."""

    def try_filter(self, path: str, source: str) -> tuple[float, Floats] | None:
        from . import context

        try:
            context.open_hidden_context()
            renderer = context.renderer_for_context()
        except Failure:
            raise _NoGl from None
        from .user_filter import try_user_filter

        return try_user_filter(path, source, renderer)

    def passes(self, method: str, *arguments: object) -> object:
        return getattr(self._runner, method)(*arguments)

    @cached_property
    def _runner(self) -> "PassRunner":
        from . import context

        try:
            context.open_newest_context()
            with context.gl_failures():
                from .pass_runner import PassRunner

                return PassRunner()
        except Failure:
            raise _NoGl from None


def serve() -> NoReturn:
    requests, replies = _private_pipes()
    calls: SimpleQueue[tuple[str, tuple[Any, ...]]] = SimpleQueue()
    Thread(target=_listen, args=[requests, calls], daemon=True).start()
    Thread(target=_watch_memory, args=[float(sys.argv[2]), replies], daemon=True).start()
    os.environ.setdefault("SDL_MAC_BACKGROUND_APP", "1")
    desktop.prepare(hidden=True)
    services = Services()
    try:
        with suppress(Empty):
            while True:
                name, arguments = calls.get(timeout=IDLE_SECONDS)
                send(_outcome(getattr(services, name), arguments), replies)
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


def _outcome(service: Any, arguments: tuple[Any, ...]) -> tuple[str, object]:
    try:
        return "done", service(*arguments)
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
