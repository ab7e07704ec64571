"""What the window shows: the arrangement of its panes, its panels and its dock."""

from ...core.geometry import clamp
from ..panels import PLOT, TOOLS, Panel, tools_among
from ..scenes import SINGLE, Arrangement
from ..state import State
from ..view import Comparison, Workspace
from .shortlist import fill_grid


def toggle_scene(state: State, scene: Arrangement) -> None:
    state.change(Comparison, scene=SINGLE if state.view.comparison.scene is scene else scene)
    fill_grid(state)


def toggle_panel(state: State, panel: Panel) -> None:
    (state.close_panel if state.is_showing(panel) else state.open_panel)(panel)


def toggle_plots(state: State) -> None:
    if shown := [tool for tool in TOOLS if tool.tab == PLOT.tab and state.is_showing(tool)]:
        for tool in (PLOT, *shown):
            state.close_panel(tool)
    else:
        toggle_panel(state, PLOT)


def toggle_overlays(state: State) -> None:
    state.change(Workspace, overlays=not state.view.workspace.overlays)
    state.session.toasts.withdraw("overlays")
    if not state.view.workspace.overlays:
        state.say("A click or U brings the controls back", key="overlays")


def turn_knob(state: State, direction: int) -> None:
    if knob := state.view.comparison.scene.knob:
        now = getattr(state.view.comparison, knob.setting)
        now = state.session.knob or 1 if now is None else now
        state.view = state.view.with_settings({knob.setting: knob.turned(now, direction)})


def open_tools(state: State) -> list[Panel]:
    """Those that the user has opened, unless the dock is folded away."""
    tools = () if state.view.workspace.is_folded else tools_among(state.view.overlay_panels)
    return [tool for tool in tools if not tool.by_default]


def close_tool(state: State) -> None:
    for tool in open_tools(state)[-1:]:
        state.close_panel(tool)


def swap_sides(state: State) -> None:
    state.change(Comparison, active_is_right=not state.view.comparison.active_is_right)


def toggle_dock(state: State) -> None:
    state.change(Workspace, is_folded=not state.view.workspace.is_folded, overlays=True)


def move_probe(state: State, by: tuple[int, int]) -> None:
    (width, height), size = state.camera.pane, state.view.figure.size
    at = state.view.workspace.inspected or (width // 2, height // 2)
    x, y = (int(clamp(at[i] + by[i], 0, size[i] - 1)) for i in (0, 1))
    state.change(Workspace, inspected=(x, y))
