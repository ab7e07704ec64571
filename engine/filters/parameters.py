"""The types of parameter that a kernel can declare. Text, sliders and JSON all read them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field
from math import isnan
from typing import Generic, TypeVar

from ..core.frozen import frozen_by_identity
from ..core.numbers import number_text, parse_number

Value = float | str
_Value = TypeVar("_Value", float, str)


def squash(name: str) -> str:
    """In lower case and without separators, for comparing names."""
    return re.sub(r"[-_\s]", "", name.lower())


@frozen_by_identity
class Parameter(Generic[_Value]):
    name: str
    default: _Value
    help: str
    _: KW_ONLY
    # Another parameter's name, and the value that it must have for this one to count.
    needs: tuple[str, str] | None = None

    @property
    def allowed(self) -> str:
        """The values that it takes, in words."""
        raise NotImplementedError

    def parse(self, text: str) -> _Value | None:
        """None if the text is not one of its values."""
        raise NotImplementedError

    def text(self, value: _Value) -> str:
        return str(value)


@frozen_by_identity
class Number(Parameter[float]):
    low: float
    high: float
    _: KW_ONLY
    whole: bool = False
    # A word that stands for `low`, which then cannot be typed as a number.
    low_word: str | None = None
    # Another parameter that filter text always prints with it, as a cubic's B and C.
    partner: str | None = None

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.low_word:
            return f"{self.low_word} or {kind} from {self.low + 1:g} to {self.high:g}"
        return f"{kind} from {self.low:g} to {self.high:g}"

    def parse(self, text: str) -> float | None:
        if text.lower() == self.low_word:
            return self.low
        number = parse_number(text)
        in_range = self.low + bool(self.low_word) <= number <= self.high
        return number if in_range and (number.is_integer() or not self.whole) else None

    def text(self, value: float) -> str:
        return self.low_word if self.low_word and value == self.low else number_text(value)


@frozen_by_identity
class Choice(Parameter[str]):
    values: Sequence[str]
    _: KW_ONLY
    # Other words for the values.
    spellings: Mapping[str, str] = field(default_factory=dict)

    @property
    def allowed(self) -> str:
        return f"{', '.join(self.values[:-1])} or {self.values[-1]}"

    def parse(self, text: str) -> str | None:
        word = self.spellings.get(text.lower(), text.lower())
        return word if word in self.values else None


# The catalogue fills these in, since its kernels themselves take parameters that name a kernel.
KERNEL_NAMES: list[str] = []
KERNEL_ALIASES: dict[str, str] = {}


class KernelName(Choice):
    """A built-in kernel, in any spelling that filter text takes."""

    def __init__(self, name: str, default: str, help: str) -> None:
        super().__init__(name, default, help, KERNEL_NAMES, spellings=KERNEL_ALIASES)

    @property
    def allowed(self) -> str:
        return "a kernel's name, such as box, kaiser or lanczos3"

    def parse(self, text: str) -> str | None:
        names = {name: name for name in self.values} | dict(self.spellings)
        return next((names[name] for name in names if squash(name) == squash(text)), None)


class Marker(Parameter[str]):
    """A sample value, or none. It is kept as text, since NaN would not equal itself."""

    @property
    def allowed(self) -> str:
        return "none, nan or a number"

    def parse(self, text: str) -> str | None:
        if text.lower() in ("none", "nan"):
            return text.lower()
        return None if isnan(number := parse_number(text)) else number_text(number)
