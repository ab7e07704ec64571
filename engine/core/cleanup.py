"""Clean-up that must happen even at an abrupt exit, and returning freed memory to the system."""

import ctypes
import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_lock = threading.Lock()
_pending: set[ExitStack] = set()
# What the user has asked to save and is not yet on disk, such as "the recording", by its owner.
unsaved: dict[object, str] = {}
_M_ARENA_MAX = -8


@contextmanager
def saving(what: str) -> Iterator[None]:
    """Lists `what` in `unsaved` meanwhile. After a signal it stays there, to be reported."""
    unsaved[key := object()] = what
    try:
        yield
    except Exception:
        del unsaved[key]
        raise
    del unsaved[key]


@contextmanager
def sure_cleanup() -> Iterator[ExitStack]:
    """An ExitStack that `clean_up_for_exit` may close early, from another thread."""
    stack = ExitStack()
    try:
        with stack:
            with _lock:
                _pending.add(stack)
            yield stack
    finally:
        _pending.discard(stack)


def clean_up_for_exit() -> None:
    """Just before `os._exit`. A thread that would start more such work blocks for good."""
    _lock.acquire()
    for stack in list(_pending):
        with suppress(Exception):
            stack.close()


# glibc keeps freed blocks for good, in a heap for each thread, so a window would grow to several
# times what it uses. These two prevent that. Other allocators are left alone.
def share_one_heap() -> None:
    """Call before any thread starts: `release_freed_memory` cannot shrink a thread's own heap."""
    _call("mallopt", _M_ARENA_MAX, 1)


def release_freed_memory() -> None:
    gc.collect()  # A frame's layout has cycles, and they may hold large arrays.
    _call("malloc_trim", ctypes.c_size_t(0))


def _call(name: str, *arguments: object) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
