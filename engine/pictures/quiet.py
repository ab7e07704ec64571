"""Pillow's process-wide settings, changed only while a picture is being read."""

import ctypes
import logging
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from PIL import Image

_lock = threading.Lock()
_readers = 0
_restore = ExitStack()


@contextmanager
def quiet_pillow() -> Iterator[None]:
    """No warnings, and no pixel limit but ours. Threads may overlap: the last one out restores."""
    global _readers
    with _lock:
        if _readers == 0:
            _silence()
        _readers += 1
    try:
        yield
    finally:
        with _lock:
            _readers -= 1
            if _readers == 0:
                _restore.close()


def _silence() -> None:
    _restore.callback(setattr, Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)
    Image.MAX_IMAGE_PIXELS = None

    _restore.enter_context(warnings.catch_warnings())
    warnings.filterwarnings("ignore", module=r"PIL\.|pillow_heif|tifffile")

    for logger in map(logging.getLogger, ("PIL", "tifffile")):
        logger.addHandler(handler := logging.NullHandler())
        _restore.callback(logger.removeHandler, handler)

    try:
        # Pillow has no call for this. Its C module leads to the libtiff that it uses.
        set_handler = ctypes.CDLL(sys.modules["PIL._imaging"].__file__).TIFFSetErrorHandler
    except (OSError, AttributeError, KeyError):
        return  # Where libtiff is linked statically, it cannot be kept from printing its errors.
    set_handler.argtypes, set_handler.restype = [ctypes.c_void_p], ctypes.c_void_p
    _restore.callback(set_handler, set_handler(None))
