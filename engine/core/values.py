"""The values of options, from the text that users type."""

import argparse
import re
from collections.abc import Callable
from contextlib import suppress

from PIL import ImageColor

from .colour import Colour
from .errors import UsageError
from .geometry import Point
from .numbers import parse_number

LONGEST_SIDE = 2**31 - 1
_SIDE_RANGE = f"in whole numbers from 1 to {LONGEST_SIDE}"
_LEAST_SCALE, _GREATEST_SCALE = 1e-6, 1e6
_TIMES = re.compile("[xX×]")
_PIXEL_UNITS = {"mp": 1e6, "gp": 1e9}


class BadValue(UsageError, argparse.ArgumentTypeError):
    """argparse prints the message of an ArgumentTypeError, and drops that of any other error."""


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


def closed_size(size: tuple[int | None, int | None], like: Point) -> tuple[int, int]:
    """Fills in a missing width or height from the aspect ratio of `like`, rounded half up."""

    def side(other: int | None, this_was: float, other_was: float) -> int:
        return max(1, int((2 * (other or 0) * this_was + other_was) // (2 * other_was)))

    width, height = size
    return width or side(height, *like), height or side(width, like[1], like[0])


def parse_scale(
    text: str, low: float = _LEAST_SCALE, high: float = _GREATEST_SCALE
) -> tuple[float, float]:
    """`S`, `Sx` or `SXxSY`, as (x, y)."""
    factors = [_float(part) for part in _TIMES.split(re.sub(r"(?<=\d)\s*[xX×]\s*$", "", text))]
    if len(factors) > 2 or not all(low <= factor <= high for factor in factors):
        raise BadValue(
            f"must be one number, or two as in 2x3, from {low:.12g} to {high:.12g}, not {text!r}"
        )
    return factors[0], factors[-1]


def _float(text: str) -> float:
    """Takes `50%` too."""
    return parse_number(re.sub(r"%\s*$", "/100", text))


def pair(parse: Callable[[str], float]) -> Callable[[str], Point]:
    """`X,Y`, with or without brackets."""

    def parse_pair(text: str) -> Point:
        parts = text.strip().lstrip("([").rstrip(")]").split(",")
        if len(parts) != 2:
            raise BadValue(f"must be X,Y, such as 320,240, not {text!r}")
        try:
            return parse(parts[0]), parse(parts[1])
        except BadValue as error:
            rule = str(error).removeprefix("must be ").partition(", not ")[0]
            raise BadValue(f"must be X,Y, each {rule}, not {text!r}") from None

    return parse_pair


def parse_colour(text: str) -> Colour:
    if text.lower() in ("transparent", "none"):
        return 0, 0, 0, 0
    with suppress(ValueError):
        red, green, blue, alpha = (*ImageColor.getrgb(text), 255)[:4]
        if max(red, green, blue, alpha) <= 255:
            return red, green, blue, alpha
    raise BadValue(f"must be a colour, such as white, '#202020' or transparent, not {text!r}")


def _sides(text: str) -> tuple[int | None, int | None]:
    """A side that is left out is None; if the text is no size, both are."""
    with suppress(ValueError):
        width, height = (int(side) if side.strip() else None for side in _TIMES.split(text))
        if all(side is None or 0 < side <= LONGEST_SIDE for side in (width, height)):
            return width, height
    return None, None


def parse_pixel_count(text: str) -> int:
    unit = _PIXEL_UNITS.get(text[-2:].lower())
    count = _float(text[:-2]) * unit if unit else _float(text)
    if not 1 <= count <= 1e15:
        raise BadValue(f"must be a count of pixels from 1 to 1e15, such as 800MP, not {text!r}")
    return round(count)
