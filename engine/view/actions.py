"""The named actions that only change the state. Those that need the desktop are in `app/`."""

from collections.abc import Callable
from functools import partial
from math import inf

from ..core.geometry import clamp
from ..filters.kernel import Filter
from ..filters.registry import CLASSIC, DEFAULT
from .camera import CLOSE_ZOOM, GREATEST_ZOOM, LEAST_ZOOM, View
from .state import GREATEST_GAIN, TOOLS, State
from .tuning import nudged, tunable_options

Action = Callable[[State], object]


def _select(filter: Filter, state: State) -> None:
    state.select(filter)


def _pan(across: int, down: int, state: State) -> None:
    step = min(state.camera.pane) // 10 + 1
    state.camera.pan((across * step, down * step), gliding=True)


def _toggle_scene(scene: str, state: State) -> None:
    state.scene = "single" if state.scene == scene else scene


def _toggle_panel(panel: str, state: State) -> None:
    was_visible = state.overlays and panel in state.panels
    state.panels = [name for name in state.panels if name != panel]
    if not was_visible:
        state.panels.append(panel)
        state.overlays = True


def _toggle_plots(state: State) -> None:
    if state.overlays and "responses" in state.panels:
        state.panels = [name for name in state.panels if name not in ("plot", "responses")]
    else:
        _toggle_panel("plot", state)


def _toggle_overlays(state: State) -> None:
    state.overlays = not state.overlays
    if not state.overlays:
        state.say("Press U to bring the overlays back")
    else:
        state.unsay("Press U")


def _toggle_drift(state: State) -> None:
    state.drift = 0.0 if state.drift is None else None


def _toggle_target(state: State) -> None:
    camera, size = state.camera, state.subject.picture.size
    camera.jump(camera.goal)
    (x, y), zoom = camera.center, camera.zoom
    if state.target:
        state.unsay("X leaves")
        across, down = state.target[0] / size[0], state.target[1] / size[1]
        back = clamp((across * down) ** 0.5, LEAST_ZOOM, GREATEST_ZOOM)
        state.set_target(None, View((back, back), (x / across, y / down)))
        return
    width, height = max(1, round(size[0] * zoom[0])), max(1, round(size[1] * zoom[1]))
    if width * height > state.max_pixels:
        limit = f"{state.max_pixels / 1e6:g} MP"
        state.say(f"A {width}×{height} result is over {limit}; zoom out first", is_error=True)
        return
    center = x * width / size[0], y * height / size[1]
    state.set_target((width, height), View((1, 1), center))
    camera.glide(View((CLOSE_ZOOM, CLOSE_ZOOM), center))
    state.say(f"These are the pixels of a {width}×{height} resize; X leaves")


def _reset(state: State) -> None:
    state.divider = 0.5
    if state.target == state.home_target:
        state.camera.glide(state.home)
    else:
        state.set_target(state.home_target, state.home)


def _adjust(direction: int, state: State) -> None:
    if state.scene == "diff":
        state.gain = clamp(state.gain * 2**direction, 1, GREATEST_GAIN)
    elif state.scene == "split":
        state.divider = clamp(round(state.divider + direction / 20, 4), 0, 1)


def _pick_option(step: int, state: State) -> None:
    """With a step of 0, keep the option if the filter has it."""
    if "tuning" not in state.panels or not state.overlays:
        _toggle_panel("tuning", state)
    names = tunable_options(state.filters.active)
    if state.tuned_option in names:
        state.tuned_option = names[(names.index(state.tuned_option) + step) % len(names)]
    else:
        state.tuned_option = names[0] if names else None


def _nudge_option(direction: int, state: State) -> None:
    _pick_option(0, state)
    if state.tuned_option:
        state.filters.tune(nudged(state.filters.active, state.tuned_option, direction))


def _reset_options(state: State) -> None:
    kernel = state.filters.active.kernel
    state.filters.tune(DEFAULT if kernel.tunable else Filter(kernel, kernel.defaults))


def go_back(state: State) -> bool:
    """Undo the newest thing that stands between the user and the plain view, if there is one."""
    tools = [name for name in state.panels if name in TOOLS]
    if not state.overlays:
        _toggle_overlays(state)
    elif "help" in state.panels:
        state.panels.remove("help")
    elif any(toast.seconds_left == inf for toast in state.toasts):
        state.toasts = []
    elif tools:
        state.panels.remove(tools[-1])
    elif state.scene != "single":
        state.scene = "single"
    elif state.target:
        _toggle_target(state)
    elif state.drift is not None:
        state.drift = None
    else:
        return False
    return True


def _cycle(step: int, state: State) -> None:
    """A comparison passes over the other side's filter; of only two, they change places."""
    filters = state.filters
    if state.is_comparing and filters.neighbour(step) == filters.other:
        if len(filters.listed) == 2:
            filters.active, filters.other = filters.other, filters.active
            return
        filters.active = filters.other
    state.select(filters.neighbour(step))


ACTIONS: dict[str, Action] = {
    **{filter.kernel.name: partial(_select, filter) for filter in CLASSIC},
    "next filter": partial(_cycle, 1),
    "previous filter": partial(_cycle, -1),
    "peek": lambda state: setattr(state, "peeking", True),
    "end peek": lambda state: setattr(state, "peeking", False),
    "other side": lambda state: state.filters.change_side(),
    "swap sides": lambda state: state.filters.swap_sides(),
    "zoom in": lambda state: state.camera.zoom_to_round(1),
    "zoom out": lambda state: state.camera.zoom_to_round(-1),
    "fit": lambda state: state.camera.glide(View()),
    "actual size": lambda state: state.camera.glide(View((1, 1), state.camera.goal.center)),
    "reset": _reset,
    "pan left": partial(_pan, -1, 0),
    "pan right": partial(_pan, 1, 0),
    "pan up": partial(_pan, 0, -1),
    "pan down": partial(_pan, 0, 1),
    **{scene: partial(_toggle_scene, scene) for scene in ("grid", "split", "diff")},
    **{
        panel: partial(_toggle_panel, panel)
        for panel in ("minimap", "responses", "tuning", "inspector", "help")
    },
    "plots": _toggle_plots,
    "overlays": _toggle_overlays,
    "drift": _toggle_drift,
    "target": _toggle_target,
    "less": partial(_adjust, -1),
    "more": partial(_adjust, 1),
    "previous option": partial(_pick_option, -1),
    "next option": partial(_pick_option, 1),
    "lower option": partial(_nudge_option, -1),
    "raise option": partial(_nudge_option, 1),
    "reset options": _reset_options,
    "back": go_back,
}
