"""Process-wide settings that keep decoders quiet, changed only while a picture is being read."""

import io
import logging
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, redirect_stdout

from PIL import Image


def _shared(change: Callable[[ExitStack], None]) -> Callable[[], AbstractContextManager[None]]:
    """Threads may overlap: the first one in makes the change, and the last one out undoes it."""
    lock, undo, users = threading.Lock(), ExitStack(), 0

    @contextmanager
    def changed() -> Iterator[None]:
        nonlocal users
        try:
            with lock:
                users += 1
                if users == 1:
                    change(undo)
            yield
        finally:
            with lock:
                users -= 1
                if users == 0:
                    undo.close()

    return changed


@_shared
def quiet_pillow(undo: ExitStack) -> None:
    """Silence the decoders' warnings, and lift Pillow's pixel limit, since we check our own."""
    undo.callback(setattr, Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)
    # Not None: the window's thread may be between Pillow's test for that and its use of the value.
    Image.MAX_IMAGE_PIXELS = sys.maxsize

    undo.enter_context(warnings.catch_warnings())
    warnings.filterwarnings("ignore", module=r"PIL\.|pillow_heif|tifffile")

    for logger in map(logging.getLogger, ("PIL", "tifffile")):
        logger.addHandler(handler := logging.NullHandler())
        undo.callback(logger.removeHandler, handler)


@_shared
def muted(undo: ExitStack) -> None:
    """libtiff and OpenEXR print their complaints, and Python has no way to ask them not to."""
    undo.enter_context(redirect_stdout(io.StringIO()))
    if sys.__stderr__:  # If not, its descriptor may be that of some other file.
        undo.callback(os.close, kept := os.dup(2))
        undo.callback(os.dup2, kept, 2)
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 2)
