"""Changing a stage of the active filter, by a slider, the B–C plane or a key."""

from math import floor, log10
from typing import Any, cast

from ...core.geometry import clamp
from ...filters import functions
from ...filters.catalogue import B, C
from ...filters.filter import Filter, Stage
from ...filters.kernels import PASS
from ...filters.options import CHROMA, TIMES
from ...filters.parameters import Choice, Number
from ...filters.registry import DEFAULT, KERNELS
from ..panels import TUNING
from ..state import State
from ..view import View, Workspace
from .shortlist import tune

Control = Number | Choice


def is_cubic(stage: Stage) -> bool:
    """Whether it is a point of the B–C plane. Presets and radial cubics are more than that."""
    kernel = stage.kernel
    is_ordinary = kernel.is_separable and not kernel.library and not kernel.defaults
    return is_ordinary and stage.curve.function is functions.cubic


NAMED_CUBICS = tuple(Stage(k) for k in KERNELS.values() if not k.own and is_cubic(Stage(k)))


def tuned_stage(view: View) -> Stage:
    return view.comparison.active.stages[view.stage_index]


def controls(view: View, index: int) -> list[Control]:
    """Of one stage, in the order of the panel: what makes it this kernel, sliders, switches."""
    filter, stored = view.comparison.active, view.filtered_source.picture.stored
    stage = filter.stages[index]
    own = (B, C) if is_cubic(stage) else [p for p in stage.parameters if p in stage.kernel.own]
    options = [p for p in stage.parameters if p not in stage.kernel.own and p.name != PASS.name]
    if not (stored and stored.planes):
        options = [option for option in options if option is not CHROMA]
    options.sort(key=lambda option: isinstance(option, Choice))
    times = [TIMES] if index < len(filter.stages) - 1 and not stage.upscales else []
    return [p for p in (*times, *own, *options) if isinstance(p, Number | Choice)]


def value_of(stage: Stage, control: Control) -> Any:
    return stage.curve.arguments[control is C] if control in (B, C) else stage[cast(Any, control)]


def set_value(state: State, control: Control, value: Any) -> None:
    stage = tuned_stage(state.view)
    if control in (B, C):
        set_cubic(state, *(value if axis is control else value_of(stage, axis) for axis in (B, C)))
    else:
        _set_stage(state, stage.tuned(**{control.name: value}))


def set_cubic(state: State, b: float, c: float) -> None:
    """The cubic at this point, by its name if it has one, with the stage's other options."""
    stage = tuned_stage(state.view)
    if is_cubic(stage):
        named = (named for named in NAMED_CUBICS if named.curve.arguments == (b, c))
        plain = next(named, Stage(KERNELS["cubic"]))
        _set_stage(state, plain.tuned(**dict(stage.changes) | {"b": b, "c": c}))


def resolution(control: Number) -> float:
    """A slider's least step: a hundredth, unless a file gives it a range far from the usual."""
    power = floor(log10(max(control.high - control.low, 1e-9)))
    return 10.0 ** (power - 2 if power < 0 or power > 1 else -2)


def step_value(state: State, control: Control, direction: int) -> None:
    value = value_of(tuned_stage(state.view), control)
    if isinstance(control, Choice):
        value = control.values[(control.values.index(value) + direction) % len(control.values)]
    else:
        step = 1 if control.whole else 5 * resolution(control)
        value = round((round(value / step) + direction) * step, 9)
        value = clamp(value, control.low, control.high)
    set_value(state, control, value)


def pick_stage(state: State, index: int) -> None:
    state.change(Workspace, tuned_stage=index + 1)


def pick_option(state: State, step: int) -> Control | None:
    """The next option, which may be the next stage's. With a step of 0, keep one that is there."""
    if not state.is_showing(TUNING):
        state.open_panel(TUNING)
    view = state.view
    places = [(i, c) for i in range(len(view.comparison.active.stages)) for c in controls(view, i)]
    if not places:
        return None
    own = [place for place in places if place[0] == view.stage_index] or places
    now = next((place for place in own if place[1].name == state.session.tuned_option), None)
    index, control = places[(places.index(now) + step) % len(places)] if now else own[0]
    pick_stage(state, index)
    state.session.tuned_option = control.name
    return control


def step_option(state: State, direction: int) -> None:
    if control := pick_option(state, 0):
        step_value(state, control, direction)


def reset_options(state: State) -> None:
    stage = tuned_stage(state.view)
    plain = DEFAULT.last if stage.kernel is KERNELS["cubic"] else Stage(stage.kernel)
    _set_stage(state, plain.tuned(times=stage[TIMES]))


def remove_stage(state: State) -> None:
    stages, index = state.view.comparison.active.stages, state.view.stage_index
    if len(stages) > 1:
        tune(state, Filter.chained(stages[:index] + stages[index + 1 :]))


def view_pass(state: State, index: int, number: int) -> None:
    """Of the upscaler that is this stage; 0 for its result. One pass is viewed at a time."""
    stages = (
        stage.tuned(**{PASS.name: float(number * (place == index))}) if stage.upscales else stage
        for place, stage in enumerate(state.view.comparison.active.stages)
    )
    tune(state, Filter(tuple(stages)))


def _set_stage(state: State, stage: Stage) -> None:
    tune(state, state.view.comparison.active.with_stage(state.view.stage_index, stage))
