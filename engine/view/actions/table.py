"""The named actions that only change the state. Those that need the desktop are in `app/`."""

from collections.abc import Callable
from functools import partial

from ...core.geometry import clamp
from ..framing import CLOSE_ZOOM, GREATEST_ZOOM, LEAST_ZOOM, Viewpoint
from ..motions import DRIFT
from ..panels import LABEL, PANELS, PLOT, TOOLS, Panel, tools_among
from ..scenes import SCENES, SINGLE, Arrangement
from ..state import State
from ..view import Camera, Comparison, Workspace
from . import movement, shortlist, tuning

Action = Callable[[State], object]


def _pan(state: State, across: int, down: int) -> None:
    step = min(state.camera.pane) // 10 + 1
    state.camera.pan((across * step, down * step), gliding=True)


def _toggle_scene(state: State, scene: Arrangement) -> None:
    state.change(Comparison, scene=SINGLE if state.view.comparison.scene is scene else scene)


def _toggle_panel(state: State, panel: Panel) -> None:
    (state.close_panel if state.is_showing(panel) else state.open_panel)(panel)


def _toggle_plots(state: State) -> None:
    if shown := [tool for tool in TOOLS if tool.tab == PLOT.tab and state.is_showing(tool)]:
        for tool in (PLOT, *shown):
            state.close_panel(tool)
    else:
        _toggle_panel(state, PLOT)


def _toggle_overlays(state: State) -> None:
    state.change(Workspace, overlays=not state.view.workspace.overlays)
    state.session.toasts.withdraw("overlays")
    if not state.view.workspace.overlays:
        state.say("A click or U brings the controls back", key="overlays")


def _toggle_target(state: State) -> None:
    camera, target, size = state.camera, state.view.camera.target, state.view.original.picture.size
    camera.jump(camera.goal)
    # With a shrunk copy, the target is the original's size, since that result is the one scored.
    (x, y), zoom = camera.center, (1, 1) if state.view.comparison.shrink else camera.zoom
    if target:
        state.session.toasts.withdraw("target")
        across, down = target[0] / size[0], target[1] / size[1]
        back = clamp((across * down) ** 0.5, LEAST_ZOOM, GREATEST_ZOOM)
        state.set_target(None, Viewpoint((back, back), (x / across, y / down)))
        return
    width, height = max(1, round(size[0] * zoom[0])), max(1, round(size[1] * zoom[1]))
    center = x * width / size[0], y * height / size[1]
    state.set_target((width, height), Viewpoint((1, 1), center))
    state.session.asked_target = width, None
    camera.glide(Viewpoint((CLOSE_ZOOM, CLOSE_ZOOM), center))
    state.say(f"These are the pixels of a {width}×{height} resize; X leaves", key="target")


def _reset(state: State) -> None:
    session = state.session
    state.change(Comparison, divider=Comparison.divider)
    state.change(Camera, exposure=Camera.exposure)
    movement.set_tile(state, session.home_turn.tile)
    state.camera.turn_to(session.home_turn.rotate, session.home_turn.tilt, gliding=True)
    if state.view.camera.target == session.home_target:
        state.camera.glide(session.home)
    else:
        state.set_target(session.home_target, session.home)
        session.asked_target = None


def _turn_knob(state: State, direction: int) -> None:
    if knob := state.view.comparison.scene.knob:
        now = getattr(state.view.comparison, knob.setting)
        now = state.session.knob or 1 if now is None else now
        state.view = state.view.with_settings({knob.setting: knob.turned(now, direction)})


def open_tools(state: State) -> list[Panel]:
    """Those that the user has opened, unless the dock is folded away."""
    tools = () if state.view.workspace.is_folded else tools_among(state.view.overlay_panels)
    return [tool for tool in tools if not tool.by_default]


def _close_tool(state: State) -> None:
    for tool in open_tools(state)[-1:]:
        state.close_panel(tool)


def _swap_sides(state: State) -> None:
    state.change(Comparison, active_is_right=not state.view.comparison.active_is_right)


def _toggle_dock(state: State) -> None:
    state.change(Workspace, is_folded=not state.view.workspace.is_folded, overlays=True)


ACTIONS: dict[str, Action] = {
    **{f"listed {n}": partial(shortlist.select_tile, index=n - 1) for n in range(1, 10)},
    "next filter": partial(shortlist.cycle, step=1),
    "previous filter": partial(shortlist.cycle, step=-1),
    "peek": lambda state: state.change(Comparison, peeking=True),
    "end peek": lambda state: state.change(Comparison, peeking=False),
    "other side": shortlist.change_side,
    "swap sides": _swap_sides,
    "zoom in": lambda state: state.camera.zoom_to_round(1),
    "zoom out": lambda state: state.camera.zoom_to_round(-1),
    "fit": lambda state: state.camera.glide(Viewpoint()),
    "actual size": lambda state: state.camera.glide(Viewpoint((1, 1), state.camera.goal.center)),
    "reset": _reset,
    "pan left": partial(_pan, across=-1, down=0),
    "pan right": partial(_pan, across=1, down=0),
    "pan up": partial(_pan, across=0, down=-1),
    "pan down": partial(_pan, across=0, down=1),
    **{scene.name: partial(_toggle_scene, scene=scene) for scene in SCENES},
    **{panel.name: partial(_toggle_panel, panel=panel) for panel in PANELS if panel is not LABEL},
    "plots": _toggle_plots,
    "overlays": _toggle_overlays,
    "dock": _toggle_dock,
    "turn left": partial(movement.turn, direction=-1),
    "turn right": partial(movement.turn, direction=1),
    "tilt more": partial(movement.tilt, direction=1),
    "tilt less": partial(movement.tilt, direction=-1),
    "floor": movement.toggle_tilt,
    "flatten": movement.flatten,
    "tile": lambda state: movement.set_tile(state, not state.view.camera.tile),
    "tint mips": movement.toggle_tint,
    "motion": movement.toggle,
    "drift": partial(movement.toggle, motion=DRIFT),
    "next motion": movement.next_motion,
    "play": movement.play_or_pause,
    "step": partial(movement.step, direction=1),
    "step back": partial(movement.step, direction=-1),
    "slower": partial(movement.change_speed, direction=-1),
    "faster": partial(movement.change_speed, direction=1),
    "target": _toggle_target,
    "less": partial(_turn_knob, direction=-1),
    "more": partial(_turn_knob, direction=1),
    "previous option": partial(tuning.pick_option, step=-1),
    "next option": partial(tuning.pick_option, step=1),
    "lower option": partial(tuning.step_option, direction=-1),
    "raise option": partial(tuning.step_option, direction=1),
    "reset options": tuning.reset_options,
    "remove stage": tuning.remove_stage,
    "close tool": _close_tool,
    "dismiss": lambda state: state.session.toasts.keep(lambda _: False),
}
