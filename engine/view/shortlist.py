"""Changing what is in play: the shortlist, added files, the active entry and the other one."""

from collections.abc import Sequence

from ..backends.kernel_files import files_read_by
from ..filters.filter import Filter, Stage
from ..filters.kernels import Kernel
from .slot import ORIGINAL, Entry, Fixed
from .source import Source
from .spec import ViewSpec, choosing
from .state import State
from .toasts import Offer

LEAST_LISTED = 2


def select(state: State, entry: Entry) -> None:
    spec, session = state.spec, state.session
    session.other_is_chosen |= spec.is_comparing
    if entry != spec.active_entry and not session.other_is_chosen:
        state.change(**choosing("other", spec.active_entry))
    _activate(state, entry)


def tune(state: State, filter: Filter) -> None:
    """A run of changes counts as one choice, so the untuned filter stays the other one."""
    spec = state.spec
    if (
        spec.active in spec.shortlist
        and filter != spec.active
        and not state.session.other_is_chosen
    ):
        state.change(**choosing("other", spec.active))
    _activate(state, filter)


def cycle(state: State, step: int) -> None:
    """A comparison passes over the other side's filter; of only two, they change places."""
    spec = state.spec
    if spec.is_comparing and _neighbour(spec, step) == spec.other_entry:
        state.change(**choosing("active", spec.other_entry))
        if len(spec.entries) == 2:
            state.change(**choosing("other", spec.active_entry))
            return
    select(state, _neighbour(state.spec, step))


def select_listed(state: State, index: int) -> None:
    if index < len(state.spec.entries):
        select(state, state.spec.entries[index])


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
    state.change(**choosing("other", spec.active_entry), active_is_right=not spec.active_is_right)
    state.session.other_is_chosen = True
    _activate(state, spec.other_entry)


def add_files(state: State, sources: Sequence[Source]) -> None:
    """One that is there already is read anew. The last becomes the active entry."""
    added = {source.location: source for source in (*state.spec.added, *sources)}
    state.change(added=tuple(added.values()))
    select(state, Fixed(sources[-1].location))
    for notice in (notice for source in sources for notice in source.picture.notices):
        state.say(notice)


def remove(state: State, entry: Fixed) -> None:
    """A file; or the Original, and with it the shrinking."""
    spec = state.spec
    state.change(
        added=tuple(source for source in spec.added if source.location != entry.location),
        shrink=None if entry == ORIGINAL else spec.shrink,
        active_fixed=None if spec.active_fixed == entry else spec.active_fixed,
        other_fixed=None if spec.other_fixed == entry else spec.other_fixed,
    )


def leave_files_behind(state: State) -> None:
    """For when another picture has opened: they are results of the last one."""
    if files := state.spec.added:
        for source in files:
            remove(state, Fixed(source.location))
        offer = Offer("Keep them", lambda: add_files(state, files))
        state.session.toasts.offer("The added files were of the last picture", offer, "added")


def set_shrink(state: State, factor: int | None) -> None:
    """At first, the Original becomes what the filters are compared with."""
    if not factor:
        remove(state, ORIGINAL)
        return
    if not state.spec.shrink:
        state.change(other_fixed=ORIGINAL, active_is_right=True)
        state.session.other_is_chosen = True
    state.change(shrink=factor)


def next_shrink(state: State) -> None:
    """2, 3, 4, and off."""
    factor = state.spec.shrink or 1
    set_shrink(state, factor + 1 if factor < 4 else None)


def filters_in_play(spec: ViewSpec) -> tuple[Filter, ...]:
    return *spec.listed, spec.active, spec.other


def inputs_of(spec: ViewSpec) -> list[str]:
    """Every file that the view reads: its pictures, and its filters' files."""
    pictures = [source.location for source in (spec.source, *spec.added)]
    return pictures + files_read_by(*filters_in_play(spec), spec.reduce)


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
        names=tuple((renewed(e) if isinstance(e, Filter) else e, n) for e, n in spec.names),
    )
    state.session.kept = {name: renewed(filter) for name, filter in state.session.kept.items()}


def _neighbour(spec: ViewSpec, step: int) -> Entry:
    entries = spec.entries
    if spec.active_entry not in entries:
        return entries[0 if step > 0 else -1]
    return entries[(entries.index(spec.active_entry) + step) % len(entries)]


def _activate(state: State, entry: Entry) -> None:
    state.change(**choosing("active", entry))
    if isinstance(entry, Filter) and entry not in state.spec.shortlist:
        state.change(recent=entry)
