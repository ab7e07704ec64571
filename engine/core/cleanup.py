"""Clean-up that must happen even when the process ends without unwinding its threads."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

_lock = threading.Lock()
_pending: set[ExitStack] = set()
# What the user has asked to save and is not yet on disk, such as "the recording", by its owner.
unsaved: dict[object, str] = {}


@contextmanager
def saving(what: str) -> Iterator[None]:
    """Counts as `unsaved` while in here, and for good if a signal cuts it short."""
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
