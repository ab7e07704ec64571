"""Makes glibc's allocator give freed memory back. Other allocators are left alone.

It keeps freed blocks for reuse, which makes frames quick. But it keeps them for good, in a heap
for each thread, and so a window grew to several times what it used.
"""

import ctypes
import gc
import sys

_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Call before any thread starts: `release_freed_memory` cannot shrink a thread's own heap."""
    _call("mallopt", _M_ARENA_MAX, 1)


def release_freed_memory() -> None:
    gc.collect()  # A frame's layout has cycles, and they may hold large arrays.
    _call("malloc_trim", ctypes.c_size_t(0))


def _call(name: str, *arguments: object) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
