"""Changing which filters are in play: the shortlist, the active one and the other one."""

from ..filters.filter import Filter, Stage
from ..filters.kernels import Kernel
from .spec import ViewSpec
from .state import State

LEAST_LISTED = 2


def select(state: State, filter: Filter) -> None:
    spec, session = state.spec, state.session
    session.other_is_chosen |= spec.is_comparing
    if filter != spec.active and not session.other_is_chosen:
        state.change(other=spec.active)
    _activate(state, filter)


def tune(state: State, filter: Filter) -> None:
    """A run of changes counts as one choice, so the untuned filter stays the other one."""
    spec = state.spec
    if (
        spec.active in spec.shortlist
        and filter != spec.active
        and not state.session.other_is_chosen
    ):
        state.change(other=spec.active)
    _activate(state, filter)


def cycle(state: State, step: int) -> None:
    """A comparison passes over the other side's filter; of only two, they change places."""
    spec = state.spec
    if spec.is_comparing and _neighbour(spec, step) == spec.other:
        if len(spec.listed) == 2:
            state.change(active=spec.other, other=spec.active)
            return
        state.change(active=spec.other)
    select(state, _neighbour(state.spec, step))


def select_listed(state: State, index: int) -> None:
    if index < len(state.spec.listed):
        select(state, state.spec.listed[index])


def toggle_listed(state: State, filter: Filter) -> None:
    """Add to the shortlist, or take off it."""
    spec = state.spec
    others = tuple(listed for listed in spec.shortlist if listed != filter)
    if filter in spec.shortlist and len(others) < LEAST_LISTED:
        state.say(f"The shortlist needs at least {LEAST_LISTED} filters")
        return
    state.change(
        shortlist=others if filter in spec.shortlist else (*others, filter),
        recent=None if spec.recent == filter else spec.recent,
    )


def change_side(state: State) -> None:
    """Make the other side the one that keys change. Nothing moves."""
    spec = state.spec
    state.change(other=spec.active, active_is_right=not spec.active_is_right)
    state.session.other_is_chosen = True
    _activate(state, spec.other)


def filters_in_play(spec: ViewSpec) -> tuple[Filter, ...]:
    return *spec.listed, spec.active, spec.other


def replace_kernel(state: State, old: Kernel, new: Kernel) -> None:
    """After a file was read again. The options that the new kernel takes stay."""

    def renewed(filter: Filter) -> Filter:
        stages = (
            Stage(new).tuned(**dict(s.changes)) if s.kernel is old else s for s in filter.stages
        )
        return Filter(tuple(stages))

    spec = state.spec
    state.change(
        shortlist=tuple(dict.fromkeys(map(renewed, spec.shortlist))),
        active=renewed(spec.active),
        other=renewed(spec.other),
        recent=spec.recent and renewed(spec.recent),
    )


def _neighbour(spec: ViewSpec, step: int) -> Filter:
    listed = spec.listed
    if spec.active not in listed:
        return listed[0 if step > 0 else -1]
    return listed[(listed.index(spec.active) + step) % len(listed)]


def _activate(state: State, filter: Filter) -> None:
    spec = state.spec
    state.change(active=filter, recent=spec.recent if filter in spec.shortlist else filter)
