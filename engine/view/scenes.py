"""What each of the scenes that show the picture puts in its panes. `scenes/` draws them."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from ..core.frozen import frozen
from ..core.geometry import clamp

GREATEST_GAIN = 256.0


class Shows(Enum):
    """Which of the view's filters a scene shows."""

    ONE = "the active filter"
    PAIR = "the active filter and the other one"
    ALL = "every listed filter"


class Knob(NamedTuple):
    """The setting that [ and ] change."""

    setting: str
    # From its value and a direction, −1 or 1, to the next value.
    turned: Callable[[float, int], float]


@frozen
class Arrangement:
    name: str
    help: str
    shows: Shows
    # The chord that opens and leaves it, which goes into the key table.
    key: str = ""
    knob: Knob | None = None
    # What stands between the names of a pair in a screenshot's name.
    joiner: str = "vs"


# fmt: off
SCENES = (
    SINGLE := Arrangement("single", "One filter", Shows.ONE),
    GRID := Arrangement("grid", "Every listed filter at once", Shows.ALL, "g"),
    SPLIT := Arrangement("split", "Compare two filters", Shows.PAIR, "c",
                   Knob("divider", lambda at, way: clamp(round(at + way / 20, 4), 0, 1))),
    DIFF := Arrangement("diff", "The difference of two filters", Shows.PAIR, "d",
                  Knob("gain", lambda gain, way: clamp(gain * 2**way, 1, GREATEST_GAIN)), "minus"),
)
# fmt: on
