"""Restores the remembered set-up into the window's state, and collects it from there."""

import os
from collections.abc import Callable, Set
from typing import Any

from ...backends.kernel_files import read_kernel
from ...core.errors import Failure, UsageError
from ...filters.filter import Filter
from ...filters.text import filter_text, parse_filter
from ...pictures.picture import SAMPLE_PREFIX
from ..actions.shortlist import LEAST_LISTED, own_shortlist
from ..panels import DEFAULT_PANELS, PANELS, Place
from ..slot import Entry
from ..state import State
from ..view import Comparison, Workspace
from .files import with_files
from .setup_file import Setup

MOST_RECENT = 12
_DOCKED = {panel.name: panel for panel in PANELS if panel.place in (Place.TOOL, Place.MAP)}
_DOCK_FLAGS = {"panels", "hidden", "is_folded", "inspected"}


def restore(
    state: State, setup: Setup, asked: Set[str], check: Callable[[Filter], None]
) -> list[str]:
    """Put the set-up into the state, but for the options that were `asked` for, by name.

    Returns notices. `check` raises for a filter that cannot be drawn.
    """
    filters, notices = {}, []
    listed, kept = [] if "shortlist" in asked else setup.get("shortlist", []), setup.get("kept", {})
    for text in dict.fromkeys([*listed, *kept.values()]):
        try:
            check(filter := parse_filter(text, read_kernel))
            filters[text] = filter
        except (Failure, UsageError) as error:
            reason = str(error).partition("; ")[0]
            notices.append(f"a filter stays in the set-up, but cannot be used now: {reason}")
    state.session.kept = {name: filters[text] for name, text in kept.items() if text in filters}
    state.session.recent = list(setup.get("recent", []))
    names: dict[Entry, str] = {filter: name for name, filter in state.session.kept.items()}
    state.change(Comparison, names=tuple({**names, **dict(state.view.comparison.names)}.items()))
    if shortlist := [filters[text] for text in listed if text in filters]:
        _restore_shortlist(state, shortlist, asked)
    if "dock" in setup and _DOCK_FLAGS.isdisjoint(asked):
        _restore_dock(state, setup["dock"])
    return list(dict.fromkeys(notices))


def _restore_shortlist(state: State, filters: list[Filter], asked: Set[str]) -> None:
    active, other = state.view.comparison.active, state.view.comparison.other
    missing = max(0, LEAST_LISTED - len(set(filters)))
    shortlist = tuple(dict.fromkeys([*filters, *(active, other)[:missing]]))
    if "active" not in asked and active not in shortlist:
        active = shortlist[0]
    if "other" not in asked and (other == active or other not in shortlist):
        other = next((filter for filter in shortlist if filter != active), other)
    state.change(Comparison, shortlist=shortlist, active=active, other=other)


def _restore_dock(state: State, dock: dict[str, Any]) -> None:
    names = dock.get("panels", [panel.name for panel in DEFAULT_PANELS])
    panels = [_DOCKED[name] for name in names if name in _DOCKED]
    state.change(
        Workspace,
        is_folded=dock.get("folded", False),
        opened=tuple(panel for panel in panels if not panel.by_default),
        hidden=tuple(panel for panel in DEFAULT_PANELS if panel not in panels),
    )


def note_recent(state: State, location: str) -> None:
    if location.startswith(SAMPLE_PREFIX):
        return
    path = os.path.abspath(location)  # noqa: PTH100  (links stay as the user named them)
    state.session.recent = list(dict.fromkeys([path, *state.session.recent]))[:MOST_RECENT]


def setup_of(state: State) -> Setup:
    """What is to be remembered. A lesson's views are not the user's, and do not count."""
    view = state.own_view
    panels = [panel.name for panel in view.overlay_panels if panel.name in _DOCKED]
    return {
        "shortlist": [_lasting(filter) for filter in own_shortlist(state, view)],
        "kept": {name: _lasting(filter) for name, filter in state.session.kept.items()},
        "dock": {"folded": view.workspace.is_folded, "panels": panels},
        "recent": list(state.session.recent),
    }


def merged(stored: Setup, before: Setup, now: Setup, known: list[str]) -> Setup:
    """The file, with only what this window has changed since `before`.

    It may remove only the `known` filters from the shortlist. The others were added by another
    window, or could not be loaded.
    """
    changed = {key: value for key, value in now.items() if value != before.get(key)}
    if "shortlist" in changed:
        others = [text for text in stored.get("shortlist", []) if text not in known]
        gone = set(known) - set(stored.get("shortlist", known))
        mine = [text for text in now["shortlist"] if text not in gone]
        changed["shortlist"] = list(dict.fromkeys([*mine, *others]))
    if "kept" in changed:
        old, new = before["kept"], now["kept"]
        kept = {n: text for n, text in stored.get("kept", {}).items() if n in new or n not in old}
        for name, text in new.items():
            if text != old.get(name):
                kept[_free_name(kept, name, text, old.get(name))] = text
        changed["kept"] = kept
    if "recent" in changed:
        old, new = before["recent"], now["recent"]
        fresh = [path for n, path in enumerate(new) if path not in old or n < old.index(path)]
        changed["recent"] = list(dict.fromkeys([*fresh, *stored.get("recent", [])]))[:MOST_RECENT]
    return stored | changed


def _free_name(kept: dict[str, str], name: str, text: str, replaced: str | None) -> str:
    """Another window may have given the name to another filter."""
    while kept.get(name, text) not in (text, replaced):
        name += "'"
    return name


def _lasting(filter: Filter) -> str:
    """Its text, as it can be read from any folder."""
    return with_files(filter_text(filter), os.path.abspath)
