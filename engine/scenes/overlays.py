"""The panels over the picture scenes, in the order in which they are drawn."""

from ..core.geometry import Rect, clamp
from ..panels.bars import draw_buttons, draw_status
from ..panels.minimap import draw_minimap, minimap_size
from ..panels.plots import KERNEL, draw_plot
from ..panels.sidebar import PLOT_HEIGHT, draw_sidebar, plotted
from ..panels.tuning import draw_tuning
from ..ui import theme
from ..ui.widgets import panel
from .scene import Frame, Scene
from .tools import draw_inspection, draw_responses


def draw_overlays(frame: Frame, scene: Scene) -> None:
    ui, state, layout, tools = frame.ui, frame.state, frame.layout, frame.tools
    if "inspector" in tools:
        draw_inspection(frame, tools["inspector"])
    scene.draw_captions(frame)
    if state.overlays:
        is_refining = frame.scheduler.is_busy
        draw_status(ui, layout.top, state, is_refining=is_refining, may_hint_below=not tools)
        if layout.bottom.y >= layout.top.bottom:
            draw_buttons(ui, layout.bottom, state)
    if rect := tools.get("tuning"):
        draw_tuning(ui, rect, state, None if frame.is_saved else state.tuned_option)
    if rect := tools.get("responses"):
        draw_responses(frame, rect)
        frame.placed.add("plot")
    if layout.side:
        _draw_side(frame, layout.side)


def _draw_side(frame: Frame, side: Rect) -> None:
    ui, state = frame.ui, frame.state
    wanted = set(frame.panels) - frame.placed
    if "minimap" in wanted and side.h >= (300 if state.overlays else 60):
        width, height = minimap_size(state, side.w, clamp(side.h - 380, 0.28 * side.h, 190))
        strip, side = side.cut_bottom(height, theme.GAP)
        draw_minimap(ui, strip.cut_right(width)[0], state)
    if state.overlays:
        draw_sidebar(ui, side, state, with_plot="plot" in wanted)
    elif "plot" in wanted and side.h >= PLOT_HEIGHT:
        room = panel(ui, side._replace(h=PLOT_HEIGHT), "plot")
        draw_plot(ui, room, KERNEL, plotted(state), state.step)
