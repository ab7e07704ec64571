"""What the commands share: the types of their options, and their lines on standard error."""

import argparse
import json
import re
import sys
from collections.abc import Callable
from contextlib import suppress

from ..core.errors import Failure, UsageError, printable
from ..core.numbers import parse_number
from ..filters.kernel import Filter, Kernel
from ..filters.registry import DEFAULT
from ..filters.text import KernelLoader, filter_text, parse_filter, squash
from ..pictures.picture import MAX_PIXELS
from .progress import clear_progress

# The errors that mean exit status 1.
FAULTS = (Failure, OSError, MemoryError)

_LONGEST_SIDE = 2**31 - 1
_SIDE_RANGE = f"in whole numbers from 1 to {_LONGEST_SIDE}"
_LEAST_SCALE, _GREATEST_SCALE = 1e-6, 1e6
_TIMES = re.compile("[xX×]")
_PIXEL_UNITS = {"mp": 1e6, "gp": 1e9}


class BadValue(UsageError, argparse.ArgumentTypeError):
    """Of any other error that a type raises, argparse drops the message."""


def notice(text: str) -> None:
    clear_progress()
    if sys.stderr:
        with suppress(OSError):  # there is nowhere left to report it
            print(f"zoomlab: {printable(text)}", file=sys.stderr)


def describe(fault: BaseException) -> str:
    if isinstance(fault, MemoryError):
        return "out of memory; close other programs, or ask for a smaller size"
    if isinstance(fault, OSError) and fault.strerror:
        return f"{fault.filename}: {fault.strerror}" if fault.filename else fault.strerror
    return str(fault)


def number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not low <= (value := _float(text)) <= high:
            raise BadValue(f"must be a number from {low:.12g} to {high:.12g}, not {text!r}")
        return value

    return parse


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        with suppress(ValueError):
            if low <= int(text) <= high:
                return int(text)
        raise BadValue(f"must be a whole number from {low} to {high}, not {text!r}")

    return parse


def parse_size(text: str) -> tuple[int, int]:
    """`WxH`."""
    width, height = _sides(text)
    if not (width and height):
        raise BadValue(f"must be WxH, such as 800x600, {_SIDE_RANGE}, not {text!r}")
    return width, height


def parse_open_size(text: str) -> tuple[int | None, int | None]:
    """`WxH`, `Wx` or `xH`."""
    sides = _sides(text)
    if not any(sides):
        raise BadValue(f"must be WxH, Wx or xH, such as 800x, {_SIDE_RANGE}, not {text!r}")
    return sides


def closed_size(size: tuple[int | None, int | None], like: tuple[int, int]) -> tuple[int, int]:
    """The size with its open side in proportion, rounded half up."""

    def side(other: int | None, this_was: int, other_was: int) -> int:
        return max(1, (2 * (other or 0) * this_was + other_was) // (2 * other_was))

    width, height = size
    return width or side(height, *like), height or side(width, like[1], like[0])


def parse_scale(
    text: str, low: float = _LEAST_SCALE, high: float = _GREATEST_SCALE
) -> tuple[float, float]:
    """`S` or `SXxSY`, as (x, y)."""
    factors = [_float(part) for part in _TIMES.split(text)]
    if len(factors) > 2 or not all(low <= factor <= high for factor in factors):
        raise BadValue(
            f"must be one number, or two as in 2x3, from {low:.12g} to {high:.12g}, not {text!r}"
        )
    return factors[0], factors[-1]


def add_filter(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-k",
        "--kernel",
        default=filter_text(DEFAULT),
        metavar="FILTER",
        help="NAME[:option=value,...] or a .glsl file (default %(default)s)",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")


def print_json(records: list[dict[str, object]]) -> None:
    print(json.dumps(records, indent=2, allow_nan=False))


def add_max_pixels(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-pixels",
        type=_pixel_count,
        default=MAX_PIXELS,
        metavar="N",
        help=f"refuse pictures with more pixels (default {MAX_PIXELS // 10**6}MP)",
    )


def read_filter(text: str, load: KernelLoader | None = None) -> Filter:
    filter = parse_filter(text, load or _read_kernel_file)
    if squash(text.partition(":")[0]) == "bicubic":
        notice(
            "`bicubic` is catmull-rom here; mpv means bspline by it, and OpenCV means opencv-cubic"
        )
    return filter


def _read_kernel_file(path: str) -> Kernel:
    from ..app.kernel_process import read_in_child  # only a user's file needs this

    return read_in_child(path)


def _float(text: str) -> float:
    """Takes `50%` too."""
    return parse_number(re.sub(r"%\s*$", "/100", text))


def _sides(text: str) -> tuple[int | None, int | None]:
    """A side that is left out is None; if the text is no size, both are."""
    with suppress(ValueError):
        width, height = (int(side) if side.strip() else None for side in _TIMES.split(text))
        if all(side is None or 0 < side <= _LONGEST_SIDE for side in (width, height)):
            return width, height
    return None, None


def _pixel_count(text: str) -> int:
    unit = _PIXEL_UNITS.get(text[-2:].lower())
    count = _float(text[:-2]) * unit if unit else _float(text)
    if not 1 <= count <= 1e15:
        raise BadValue(f"must be a count of pixels from 1 to 1e15, such as 800MP, not {text!r}")
    return round(count)
