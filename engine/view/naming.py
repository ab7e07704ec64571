"""The user's own names: for the panes of a figure, and for filters that are kept."""

from collections.abc import Mapping

from ..core.errors import UsageError
from ..filters.filter import Filter
from ..filters.text import filter_label
from .shortlist import toggle_listed
from .slot import Entry
from .state import State
from .view import Comparison


def rename(state: State, names: Mapping[Entry, str]) -> None:
    """An empty name gives an entry its own back."""
    merged = {**dict(state.view.comparison.names), **names}
    state.change(Comparison, names=tuple(pair for pair in merged.items() if pair[1]))


def keep(state: State, filter: Filter, name: str) -> None:
    """It joins the shortlist, and the chooser lists it even once it has left that."""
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
