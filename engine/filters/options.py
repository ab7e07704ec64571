"""The options that many kernels share, a row each, and which kinds of kernel take them."""

from collections.abc import Callable
from typing import Any

from ..core.arrays import Floats
from ..core.frozen import frozen_by_identity
from .parameters import Choice, KernelName, Marker, Number, Parameter

Weigh = Callable[[Floats], Floats]


@frozen_by_identity
class Reshaping(Number):
    """An option that bends a separable kernel's curve, unless it is 0."""

    # Takes the curve so far, signed distances and the option's value; returns the new weights.
    reshape: Callable[[Weigh, Floats, float], Floats]
    # How much further than the curve the result reaches.
    growth: float = 0


def _unsharp(weigh: Weigh, x: Floats, amount: float) -> Floats:
    return (1 + amount / 2) * weigh(x) - amount / 4 * (weigh(x - 1) + weigh(x + 1))


_SWITCH = dict.fromkeys(("true", "yes", "1"), "on") | dict.fromkeys(("false", "no", "0"), "off")
AUTO = 0.0

# fmt: off
# In the order in which filter text prints them.
OPTIONS: tuple[Parameter[Any], ...] = (
    LIGHT := Choice("light", "encoded", "What is averaged: stored values, light, or vectors",
                    ("encoded", "linear", "sigmoid", "normal")),
    BLUR := Number("blur", 1.0, "Widens or narrows the kernel", 0.5, 4),
    SHARPEN := Reshaping("sharpen", 0.0, "An unsharp mask, folded into the kernel", 0, 4,
                         _unsharp, growth=1),
    ANTIRING := Number("antiring", 0.0, "Holds back halos when enlarging", 0, 1),
    CONTRAST := Number("contrast", 1.0, "Scales the result about mid-grey", 0, 4),
    EDGE := Choice("edge", "clamp", "What lies beyond the border",
                   ("clamp", "mirror", "wrap", "drop"), spellings={"repeat": "wrap"}),
    ANTIALIAS := Choice("antialias", "on", "Whether the kernel widens when the picture shrinks",
                        ("on", "off"), spellings=_SWITCH),
    ALIGN := Choice("align", "center", "Which pixels of the picture and the result line up",
                    ("center", "origin", "corners"), spellings={"centre": "center"}),
    ALPHA := Choice("alpha", "weighted", "Whether colour is weighed by its alpha",
                    ("weighted", "straight"), spellings={"premultiplied": "weighted"}),
    NODATA := Marker("nodata", "none", "A value that is left out of the sums"),
    CHROMA := KernelName("chroma", "catmull-rom", "What brings a video's chroma to full size"),
)
# Of every stage of a chain but the last.
TIMES = Number("times", 2.0, "How much a stage before the last enlarges", AUTO, 16,
               whole=True, low_word="auto")
# fmt: on

RESHAPING = tuple(option for option in OPTIONS if isinstance(option, Reshaping))


def options_but(*left_out: Parameter[Any]) -> tuple[Parameter[Any], ...]:
    return tuple(option for option in OPTIONS if option not in left_out)
