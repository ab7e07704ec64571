"""How a field of the view is declared, so that its flag and its JSON follow from one line;
and the types of value that it may have.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import field, fields, replace
from typing import Any, TypeVar

from ..core.colour import Colour
from ..core.frozen import frozen
from ..core.geometry import Point
from ..core.numbers import number_text
from ..core.values import (
    BadValue,
    number,
    pair,
    parse_colour,
    parse_scale,
    parse_size,
    whole_number,
)
from .framing import GREATEST_ZOOM, LEAST_ZOOM
from .scenes import GREATEST_GAIN

FARTHEST = 2**31
# A line, as x, y, x, y.
Segment = tuple[float, ...]
_Value = TypeVar("_Value")


@frozen
class ValueType:
    """How a type of value is checked, read and written."""

    # What `--help` shows for it. Empty for a flag that takes no value.
    metavar: str
    parse: Callable[[str], Any]
    text: Callable[[Any], str] = str
    json: Callable[[Any], object] = lambda value: value
    # How the items of a list are joined for `parse`.
    join: Callable[[list[str]], str] = ",".join

    def read(self, value: object) -> Any:
        """From typed text, or from the numbers and lists of JSON and Python. Raises BadValue."""
        if isinstance(value, list | tuple):
            value = self.join(["" if item is None else str(item) for item in value])
        return self.parse(str(value))


@frozen
class ViewSetting:
    """A value with a name, and usually a flag. Names are unique across the view's records."""

    type: ValueType
    flags: tuple[str, ...] = ()
    help: str = ""
    name: str = ""
    default: Any = None
    # Whether the flag comes once for each of several values.
    repeats: bool = False
    # Whether the flag exists only to draw a saved frame again. The short help leaves it out.
    is_rare: bool = False
    # From the view: whether it changes the frame, and so belongs in the frame's command.
    matters: Callable[[Any], object] = lambda _: True


def setting(
    default: _Value,
    type: ValueType,
    flags: str = "",
    help: str = "",
    *,
    is_rare: bool = False,
    matters: Callable[[Any], object] = lambda _: True,
) -> _Value:
    """A dataclass field that is also a `ViewSetting`."""
    row = {"type": type, "flags": tuple(flags.split()), "help": help}
    return field(default=default, metadata=row | {"is_rare": is_rare, "matters": matters})


def settings_of(record: type[Any]) -> tuple[ViewSetting, ...]:
    declared = (each for each in fields(record) if each.metadata)
    return tuple(ViewSetting(name=f.name, default=f.default, **f.metadata) for f in declared)


def number_type(metavar: str, low: float, high: float) -> ValueType:
    return ValueType(metavar, number(low, high), number_text)


def whole_type(metavar: str, low: int, high: int) -> ValueType:
    return ValueType(metavar, whole_number(low, high))


def numbers_type(metavar: str, parse: Callable[[str], Any], separator: str = ",") -> ValueType:
    """A few numbers that belong together, such as a size or a point."""

    def text(numbers: tuple[float, ...]) -> str:
        return separator.join(map(number_text, numbers))

    return ValueType(metavar, parse, text, list, separator.join)


def choice_type(values: Mapping[str, object]) -> ValueType:
    """One of these values, by its name."""

    def parse(text: str) -> object:
        if text.strip().lower() not in values:
            raise BadValue(f"has no {text!r}; choose from {', '.join(values)}")
        return values[text.strip().lower()]

    name_of = {value: name for name, value in values.items()}.__getitem__
    return ValueType("{" + ",".join(values) + "}", parse, name_of, name_of)


def list_type(item: ValueType) -> ValueType:
    """Several different values, with commas between them."""

    def parse(text: str) -> tuple[object, ...]:
        return tuple(dict.fromkeys(item.parse(part) for part in text.split(",") if part.strip()))

    def names(values: tuple[object, ...]) -> list[str]:
        return list(map(item.text, values))

    return ValueType("LIST", parse, lambda values: ",".join(names(values)), names)


def word_type(*words: str) -> ValueType:
    return choice_type({word: word for word in words})


class OneZoom(tuple[float, float]):
    """A zoom that was given as one number, which keeps the shape of pixels that are not square."""


def parse_zoom(text: str) -> Point | None:
    if text.lower() == "fit":
        return None
    zoom = parse_scale(text, LEAST_ZOOM, GREATEST_ZOOM)
    return zoom if re.search(r"[xX×]\s*\S", text) else OneZoom(zoom)


def _parse_segment(text: str) -> Segment:
    ends = tuple(map(number(-FARTHEST, FARTHEST), text.split(",")))
    if len(ends) != 4 or ends[:2] == ends[2:]:
        raise BadValue(f"must be two different points, as in 10,20,90,20, not {text!r}")
    return ends


def _parse_gain(text: str) -> float | None:
    return None if text.lower() == "auto" else number(1, GREATEST_GAIN)(text)


def _parse_side(text: str) -> object:
    return text == "True" if text in ("True", "False") else _SIDES.parse(text)


def _hex(colour: Colour) -> str:
    return "#" + bytes(colour).hex()


def _rgb(channels: list[str]) -> str:
    return f"{'rgba'[: len(channels)]}({','.join(channels)})"


TEXT = ValueType("TEXT", str)
SWITCH = ValueType("", choice_type({"true": True, "false": False}).parse)
parse_position = pair(number(-FARTHEST, FARTHEST))
SIZE = numbers_type("WxH", parse_size, "x")
PIXEL = numbers_type("X,Y", pair(whole_number(-FARTHEST, FARTHEST)))
COLOUR = ValueType("COLOUR", parse_colour, _hex, _hex, _rgb)
_SIDES = choice_type({"left": False, "right": True})
# A side is typed as a word, and stored as the true or false of `active_is_right`.
SIDE = replace(_SIDES, parse=_parse_side, json=bool)
ZOOM = numbers_type("Z", parse_zoom, "x")
POSITION = numbers_type("X,Y", parse_position)
SEGMENT = numbers_type("X,Y,X,Y", _parse_segment)
GAIN = ValueType("G", _parse_gain, number_text)
