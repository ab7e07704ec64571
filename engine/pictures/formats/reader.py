"""What every reader of a file format offers, its limits, and how decoders are kept quiet."""

import io
import logging
import os
import struct
import sys
import threading
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, redirect_stdout
from importlib import import_module
from importlib.util import find_spec
from tokenize import TokenError
from traceback import walk_tb
from types import ModuleType

from PIL import Image

from ...core.frozen import frozen
from ..raster import Raster

# A filter's weights for a longer side would fill the memory, however thin the picture.
LONGEST_SIDE = 2**24
# An animation may hold this many times the pixels of a still: by default, 1,900 frames of 1080p.
_CANVASES = 10
_MOST_BANDS = 65535  # As in TIFF.
# For each optional module: the extra that has it, and its own package names.
_EXTRAS = {
    "pillow_heif": ("heic", "pillow-heif"),
    "tifffile": ("science", "tifffile imagecodecs"),
    "imagecodecs": ("science", "imagecodecs"),
    "OpenEXR": ("science", "OpenEXR"),
    "av": ("video", "av"),
}


# What decoders, ours included, raise when the bytes are wrong.
DAMAGE = (OSError, SyntaxError, EOFError, struct.error, zlib.error)
# These mean the same, but only from within a library's decoder. Elsewhere they may as well be a
# fault in the code, which is never reported as damage.
_VAGUE_DAMAGE = (ValueError, RuntimeError, LookupError, TokenError)
_DECODERS = ("PIL.", "pillow_heif.", "tifffile.", "imagecodecs.", "numpy.lib.")


class Refused(Exception):
    """A file that is not read. The message follows the file's name: the cause, then the remedy."""


@frozen
class Reader:
    """An open file. Decoders' exceptions pass through it, and the loader words them."""

    # Decodes a frame or page, counted from 0. The raster is not yet turned upright.
    read: Callable[[int], Raster]
    count: int = 1
    # What the format calls one of its pictures.
    unit: str = "frame"
    # Of a video: when a frame starts.
    seconds_at: Callable[[int], float] | None = None
    # Of an animation: the size of the canvas on which every frame is composed.
    canvas: tuple[int, int] | None = None


def check_size(width: int, height: int, max_pixels: int, bands: int = 1) -> None:
    """Refuse a picture that is empty or too large. Every four bands count as one pixel."""
    if min(width, height, bands) < 1:
        raise Refused("it holds no pixels; export it again")
    if max(width, height) > LONGEST_SIDE:
        raise Refused(
            f"{width}×{height} is over the limit of {LONGEST_SIDE:,} pixels a side; "
            "cut it into pieces"
        )
    if bands > _MOST_BANDS:
        raise Refused(f"its {bands:,} bands are over the limit of {_MOST_BANDS:,}; save fewer")
    if width * height * max(bands, 4) > 4 * max_pixels:
        deep = f" in {bands} bands" if bands > 4 else ""
        raise Refused(
            f"{width}×{height}{deep} is over the limit of {max_pixels:,} pixels; "
            "raise it with --max-pixels"
        )


def check_animation(canvas: tuple[int, int], frames: int, max_pixels: int) -> None:
    """A frame of a few bytes still costs a whole canvas, so their sum has a limit too."""
    width, height = canvas
    if width * height * frames > (limit := _CANVASES * max_pixels):
        raise Refused(
            f"{width}×{height} in {frames} frames is over the limit of {limit:,} pixels for an "
            f"animation, which is {_CANVASES} times --max-pixels; raise that"
        )


def is_damage(error: Exception) -> bool:
    frames = (frame for frame, _ in walk_tb(error.__traceback__))
    # Cython gives the module only in the function's name.
    modules = (frame.f_globals.get("__name__", frame.f_code.co_name) for frame in frames)
    is_in_decoder = any(module.startswith(_DECODERS) for module in modules)
    return isinstance(error, DAMAGE) or (is_in_decoder and isinstance(error, _VAGUE_DAMAGE))


def exif_loss(error: Exception) -> str:
    """The notice for EXIF that could not be parsed, which is no reason to refuse good pixels."""
    state = "is damaged" if is_damage(error) else f"cannot be read ({type(error).__name__})"
    return f"its EXIF {state}, and is left out"


def has_extra(module: str) -> bool:
    return find_spec(module) is not None


def from_extra(module: str, user: str) -> ModuleType:
    """Import a module of one of the package's extras. `user` is what needs it."""
    try:
        return import_module(module)
    except ImportError:
        extra, packages = _EXTRAS[module]
        raise Refused(f"{user} needs the {extra} extra; run: pip install {packages}") from None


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
    warnings.filterwarnings("ignore", "Reading `.npy`")  # Of files from Python 2.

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
