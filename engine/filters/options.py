"""The options that filter text can set, and the values that each one takes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    b: float = 0.0
    c: float = 0.5
    blur: float = 1.0
    sharpen: float = 0.0
    antiring: float = 0.0
    contrast: float = 1.0
    light: str = "encoded"
    edge: str = "clamp"
    antialias: str = "on"
    align: str = "center"


@dataclass(frozen=True)
class Number:
    low: float
    high: float

    def __str__(self) -> str:
        return f"a number from {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Choice:
    values: tuple[str, ...]

    def __str__(self) -> str:
        return f"{', '.join(self.values[:-1])} or {self.values[-1]}"


# In the order in which filter text prints them.
OPTION_VALUES: dict[str, Number | Choice] = {
    "b": Number(-4, 4),
    "c": Number(-4, 4),
    "light": Choice(("encoded", "linear", "sigmoid")),
    "blur": Number(0.5, 4),
    "sharpen": Number(0, 4),
    "antiring": Number(0, 1),
    "contrast": Number(0, 4),
    "edge": Choice(("clamp", "mirror", "wrap", "drop")),
    "antialias": Choice(("on", "off")),
    "align": Choice(("center", "origin", "corners")),
}
