"""Choosing what is compared: the shortlist, added files, the active pair, and their names."""

from collections.abc import Mapping, Sequence

from ...backends.kernel_files import files_read_by
from ...core.errors import UsageError
from ...filters.filter import Filter, Stage
from ...filters.kernels import Kernel
from ...filters.registry import CLASSIC, DEFAULT, FEATURED
from ...filters.text import filter_label
from ..scenes import GRID
from ..slot import ORIGINAL, Entry, Fixed
from ..source import Source
from ..state import State
from ..toasts import Offer
from ..view import Comparison, View

LEAST_LISTED = 2


def select(state: State, entry: Entry) -> None:
    """Make it active. Until the user chooses the other entry, that is the previous active one.

    Choosing what the other side of a comparison shows swaps the sides.
    """
    view, session = state.view, state.session
    session.other_is_chosen |= view.is_comparing
    swaps = view.is_comparing and entry == view.other_entry
    if entry != view.active_entry and (swaps or not session.other_is_chosen):
        state.view = state.view.with_other(view.active_entry)
    _activate(state, entry)


def tune(state: State, filter: Filter) -> None:
    """Make a tuned filter active. The listed one that it came from stays the one to compare."""
    now = state.view.comparison
    if now.active in now.shortlist and filter != now.active and not state.session.other_is_chosen:
        state.view = state.view.with_other(now.active)
    _activate(state, filter)


def cycle(state: State, step: int) -> None:
    """Select the next entry. A comparison skips the other side's; if there are two, they swap."""
    view = state.view
    if view.is_comparing and _neighbour(view, step) == view.other_entry:
        state.view = state.view.with_active(view.other_entry)
        if len(view.entries) == 2:
            state.view = state.view.with_other(view.active_entry)
            return
    select(state, _neighbour(state.view, step))


def tiles_of(view: View) -> tuple[Entry, ...]:
    """The dock's tiles, which the digits choose by place. Choosing a filter moves none of them.

    The default shortlist comes with two more on offer. One of the user's own is left as it is.
    """
    own = view.comparison.shortlist
    fixed = (entry for entry in view.entries if isinstance(entry, Fixed))
    return tuple(dict.fromkeys([*(FEATURED if own == CLASSIC else own), *fixed, *view.listed]))


def fill_grid(state: State) -> None:
    """The window's grid has a pane for every tile, so it lists the two on offer while it shows."""
    now, own = state.view.comparison, own_shortlist(state, state.view)
    fills = now.scene is GRID and own == CLASSIC
    state.session.grid_is_filled |= fills
    state.change(Comparison, shortlist=FEATURED if fills else own)
    if not fills and now.active in now.shortlist and now.active not in own:
        state.change(Comparison, recent=now.active)


def own_shortlist(state: State, view: View) -> tuple[Filter, ...]:
    """Without what `fill_grid` has added."""
    shortlist = view.comparison.shortlist
    return CLASSIC if state.session.grid_is_filled and shortlist == FEATURED else shortlist


def select_tile(state: State, index: int) -> None:
    for entry in tiles_of(state.view)[index : index + 1]:
        select(state, entry)


def toggle_listed(state: State, filter: Filter) -> None:
    """Add to the shortlist, or take off it."""
    now = state.view.comparison
    others = tuple(listed for listed in now.shortlist if listed != filter)
    if filter in now.shortlist and len(others) < LEAST_LISTED:
        state.say(f"The shortlist needs at least {LEAST_LISTED} filters")
        return
    state.session.grid_is_filled = False
    state.change(
        Comparison,
        shortlist=others if filter in now.shortlist else (*others, filter),
        recent=None if now.recent == filter else now.recent,
    )


def change_side(state: State) -> None:
    """Make the other side the one that keys change. Nothing moves."""
    view = state.view
    state.view = state.view.with_other(view.active_entry)
    state.change(Comparison, active_is_right=not view.comparison.active_is_right)
    state.session.other_is_chosen = True
    _activate(state, view.other_entry)


def add_files(state: State, sources: Sequence[Source]) -> None:
    """Add pictures as panes, and make the last one active. One that is there is replaced."""
    added = {source.location: source for source in (*state.view.comparison.added, *sources)}
    state.change(Comparison, added=tuple(added.values()))
    select(state, Fixed(sources[-1].location))
    for notice in (notice for source in sources for notice in source.picture.notices):
        state.say(notice)


def remove(state: State, entry: Fixed) -> None:
    """Remove an added file. Removing the Original turns shrinking off."""
    now = state.view.comparison
    state.change(
        Comparison,
        added=tuple(source for source in now.added if source.location != entry.location),
        shrink=None if entry == ORIGINAL else now.shrink,
        active_fixed=None if now.active_fixed == entry else now.active_fixed,
        other_fixed=None if now.other_fixed == entry else now.other_fixed,
    )


def leave_files_behind(state: State) -> None:
    """Drop the added files when another picture opens, and offer to keep them."""
    if files := state.view.comparison.added:
        for source in files:
            remove(state, Fixed(source.location))
        offer = Offer("Keep them", lambda: add_files(state, files))
        state.session.toasts.offer("The added files were of the last picture", offer, "added")


def set_shrink(state: State, factor: int | None) -> None:
    """Turning shrinking on makes the Original what the filters are compared with."""
    if not factor:
        remove(state, ORIGINAL)
        return
    if not state.view.comparison.shrink:
        state.change(Comparison, other_fixed=ORIGINAL, active_is_right=True)
        state.session.other_is_chosen = True
    state.change(Comparison, shrink=factor)


def next_shrink(state: State) -> None:
    """Step through shrinking by 2, 3 and 4, and then off."""
    factor = state.view.comparison.shrink or 1
    set_shrink(state, factor + 1 if factor < 4 else None)


def filters_in_play(view: View) -> tuple[Filter, ...]:
    return *view.listed, view.comparison.active, view.comparison.other


def inputs_of(view: View) -> list[str]:
    """Every file that the view reads: its pictures, and its filters' files."""
    pictures = [source.location for source in (view.source, *view.comparison.added)]
    return pictures + files_read_by(*filters_in_play(view), view.comparison.reduce)


def replace_kernel(state: State, old: Kernel, new: Kernel) -> None:
    """Put a reloaded file's kernel into every filter, with the options that it still takes."""

    def renewed(filter: Filter) -> Filter:
        stages = (
            Stage(new).tuned(**dict(s.changes)) if s.kernel is old else s for s in filter.stages
        )
        return Filter(tuple(stages))

    now = state.view.comparison
    state.change(
        Comparison,
        shortlist=tuple(dict.fromkeys(map(renewed, now.shortlist))),
        active=renewed(now.active),
        other=renewed(now.other),
        recent=now.recent and renewed(now.recent),
        names=tuple((renewed(e) if isinstance(e, Filter) else e, n) for e, n in now.names),
    )
    state.session.kept = {name: renewed(filter) for name, filter in state.session.kept.items()}


def _neighbour(view: View, step: int) -> Entry:
    entries = view.entries
    if view.active_entry not in entries:
        return entries[0 if step > 0 else -1]
    return entries[(entries.index(view.active_entry) + step) % len(entries)]


def _activate(state: State, entry: Entry) -> None:
    state.view = state.view.with_active(entry)
    if isinstance(entry, Filter) and entry not in state.view.comparison.shortlist:
        state.change(Comparison, recent=entry)


def rename(state: State, names: Mapping[Entry, str]) -> None:
    """Give entries the user's names. An empty name restores the usual one."""
    merged = {**dict(state.view.comparison.names), **names}
    state.change(Comparison, names=tuple(pair for pair in merged.items() if pair[1]))


def keep(state: State, filter: Filter, name: str) -> None:
    """Name a filter and add it to the shortlist. The chooser lists it until it is forgotten."""
    kept = state.session.kept
    if not name:
        raise UsageError("Type a name")
    if kept.get(name, filter) != filter:
        raise UsageError(f"That is the name of {filter_label(kept[name])}; choose another")
    forget(state, filter)
    state.session.kept[name] = filter
    rename(state, {filter: name})
    if filter not in state.view.comparison.shortlist:
        toggle_listed(state, filter)


def forget(state: State, filter: Filter) -> None:
    state.session.kept = {name: f for name, f in state.session.kept.items() if f != filter}
    rename(state, {filter: ""})


def colour_number(view: View, entry: Entry) -> int:
    """A filter keeps its colour in every plot: that of its tile's place. The default is first."""
    first = [DEFAULT] if DEFAULT in view.comparison.shortlist else []
    order = dict.fromkeys([*first, *tiles_of(view), view.active_entry, view.other_entry, entry])
    return list(order).index(entry)
