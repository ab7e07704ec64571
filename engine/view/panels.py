"""The panels that can be shown, a row each. A tool has a file in `panels/tools/`."""

from collections.abc import Iterable
from enum import Enum

from ..core.frozen import frozen


class Place(Enum):
    TOOL = "in the dock, under its tab"
    MAP = "at the foot of the dock"
    CAPTION = "with each pane's name"
    DIALOG = "over everything"


@frozen
class Panel:
    name: str
    place: Place
    # Of a tool. Tools that share a tab open in one another's place, and the tab opens the first.
    tab: str = ""
    tip: str = ""
    # Whether the window has it until it is hidden.
    by_default: bool = False
    # The file that draws it, if that is not the one of its name.
    module: str = ""
    # Whether its tab is there only while it is open. The search finds it.
    is_rare: bool = False


# fmt: off
PANELS = (
    SHIMMER := Panel("shimmer", Place.CAPTION),
    LABEL := Panel("label", Place.CAPTION),
    PLOT := Panel("plot", Place.TOOL, "Curve", "The kernel and its responses", by_default=True),
    MINIMAP := Panel("minimap", Place.MAP, by_default=True),
    TUNING := Panel("tuning", Place.TOOL, "Tune", "Tune the filter"),
    INSPECTOR := Panel("inspector", Place.TOOL, "Inspect", "The pixels and weights behind a pixel"),
    PROFILE := Panel("profile", Place.TOOL, "Profile", "Every filter's values along a line",
                     is_rare=True),
    COMPARE := Panel("compare", Place.TOOL, "Scores", "Add files, score them, or test blind",
                     is_rare=True),
    IDENTIFY := Panel("identify", Place.TOOL, "Identify", "Find the filter that made a copy",
                      is_rare=True),
    RESPONSES := Panel("responses", Place.TOOL, "Curve", module="plot"),
    PASSES := Panel("passes", Place.TOOL, "Curve", "What each pass does and costs"),
    HELP := Panel("help", Place.DIALOG),
)
# fmt: on
DEFAULT_PANELS = tuple(panel for panel in PANELS if panel.by_default)
TOOLS = tuple(panel for panel in PANELS if panel.place is Place.TOOL)


def tools_among(panels: Iterable[Panel]) -> list[Panel]:
    """Those that show: the curve gives way to any other tool."""
    tools = [panel for panel in panels if panel.place is Place.TOOL]
    return [tool for tool in tools if tool is not PLOT] or tools
