"""The panels that can be shown, a row each. The file of its name in `panels/` draws it."""

from dataclasses import dataclass
from enum import Enum


class Place(Enum):
    TOOL = "over the picture, wherever its file's `place` finds room"
    CAPTION = "in the room that the tools leave"
    SIDE = "in the column at the side"
    DIALOG = "over everything"


@dataclass(frozen=True)
class Panel:
    name: str
    place: Place
    # Whether the overlays have it until it is hidden.
    by_default: bool = False
    # Whether it also draws on the panes, and so goes under the other panels.
    marks_panes: bool = False


PANELS = (
    SHIMMER := Panel("shimmer", Place.CAPTION),
    LABEL := Panel("label", Place.CAPTION),
    # The side column, from the top down.
    PLOT := Panel("plot", Place.SIDE, by_default=True),
    MINIMAP := Panel("minimap", Place.SIDE, by_default=True),
    # The tools, the tallest first.
    TUNING := Panel("tuning", Place.TOOL),
    INSPECTOR := Panel("inspector", Place.TOOL, marks_panes=True),
    RESPONSES := Panel("responses", Place.TOOL),
    HELP := Panel("help", Place.DIALOG),
)
DEFAULT_PANELS = tuple(panel for panel in PANELS if panel.by_default)
