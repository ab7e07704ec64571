"""How a frame is divided, so that nothing lies over the picture.

┌ top ──────────────────┐
│ title          │ dock │
│ stage          │      │
│ caption        │      │
│ strips         │      │
└ bottom ───────────────┘
"""

from ..core.geometry import Rect, Size
from ..ui import theme
from ..ui.canvas import Canvas
from ..view.panels import TOOLS, Place
from ..view.scenes import GRID
from ..view.view import View

# A frame narrower than _WIDE has a narrow dock; and a slim one while that holds only the curve.
_DOCK, _NARROW_DOCK, _SLIM_DOCK, _LEAST_STAGE, _WIDE = 320, 288, 240, 240, 1000
# In less than this, in points, the bars would leave no picture.
_LEAST_FOR_BARS = 160


def window_for(frame: Size, *, is_bare: bool) -> Size:
    """The window size, at least 640×480, that leaves this much room for the scene."""
    size = frame
    for _ in range(4):  # The bars grow with the window.
        scale = theme.scale_for(size)
        dock = _DOCK if frame[0] / scale + _DOCK >= _WIDE else _SLIM_DOCK
        bars = 2 * round(theme.BAR * scale) + is_bare * round(theme.CAPTION * scale)
        size = max(frame[0] + round(dock * scale), 640), max(frame[1] + bars, 480)
    return size


class Layout:
    """The frame's parts, in points; `stage` and `figure` are in device pixels."""

    def __init__(self, ui: Canvas, view: View, *, is_dock_taken: bool) -> None:
        """A dialog that takes the dock's place needs one even if the view has none."""
        has_bars = view.workspace.overlays
        has_tools = any(panel.place in (Place.TOOL, Place.MAP) for panel in view.panels)
        has_dock = is_dock_taken or (not view.workspace.is_folded if has_bars else has_tools)
        self._ui, bounds = ui, ui.bounds
        tools = [
            panel for panel in view.workspace.opened if panel in view.panels and panel in TOOLS
        ]
        is_slim = has_bars and bounds.w < _WIDE and not is_dock_taken
        # In a small window the grid takes the dock's room, since it shows each filter itself.
        self.grid_needs_room = is_slim and not tools and view.comparison.scene is GRID
        has_dock &= not self.grid_needs_room
        is_slim &= all(tool.by_default for tool in tools)
        # The stage is the scene's room. The figure is the stage with its title and caption.
        self.stage = self.figure = Rect(0, 0, *ui.size)
        self.is_dock_taken = is_dock_taken
        self.is_low = bounds.h < 660
        self.top = self.bottom = self.dock = None
        if has_bars and min(bounds.w, bounds.h) >= _LEAST_FOR_BARS:
            self.top, self.bottom = self.cut_top(theme.BAR), self.cut_bottom(theme.BAR)
        # What the bottom bar leaves free.
        self.message: Rect | None = None
        width = _DOCK if bounds.w >= _WIDE else _NARROW_DOCK
        self.has_room_for_dock = bounds.w >= width + _LEAST_STAGE and bounds.h >= 300
        width = _SLIM_DOCK if is_slim else width
        # A small window drops its dock. A small figure was asked for its tools, so they get half.
        if has_dock and (self.has_room_for_dock or not has_bars):
            width = width if self.has_room_for_dock else min(width, int(bounds.w / 2))
            dock, self.stage = self.stage.cut_right(round(width * ui.scale))
            self.dock = ui.points(dock)

    @property
    def width(self) -> float:
        return self.stage.w / self._ui.scale

    def cut_top(self, height: float) -> Rect | None:
        """Cut a row off the stage. None if that would take more than half of it."""
        if (pixels := round(height * self._ui.scale)) > self.stage.h / 2:
            return None
        row, self.stage = self.stage.cut_top(pixels)
        return self._ui.points(row)

    def cut_bottom(self, height: float) -> Rect | None:
        if (pixels := round(height * self._ui.scale)) > self.stage.h / 2:
            return None
        row, self.stage = self.stage.cut_bottom(pixels)
        return self._ui.points(row)
