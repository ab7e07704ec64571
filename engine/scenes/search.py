"""The search: one field that finds every action, filter and sample, and shows its key."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from typing import NamedTuple

from ..filters.filter import Filter
from ..filters.parameters import squash
from ..filters.registry import NAMED, builtin
from ..filters.text import filter_text
from ..panels.frame import Frame
from ..pictures.picture import SAMPLE_PREFIX
from ..pictures.samples import SAMPLES
from ..ui import theme
from ..ui.picker import Item
from ..ui.widgets import dialog, lines_of
from ..view.actions.shortlist import select, tiles_of
from ..view.hotkeys import DIGIT_KEYS, KEY_TABLE, ON_RELEASE, key_of
from ..view.state import State
from .chooser import RECOMMENDED, recommended_for
from .dialog import Desktop, Dialog, Picker

# What people type who do not know an action's name.
_OTHER_WORDS = {
    "open": "load import image photo video",
    "save resized": "scale upscale downscale enlarge shrink image jpeg jpg png webp",
    "record": "animation gif mp4 video movie",
    "save page": "share send html",
    "split": "side by side before after slider",
    "inspector": "colour color value probe",
    "reset": "undo",
    "add step": "slide presentation",
    "quit": "exit",
}


class _Result(NamedTuple):
    heading: str
    # Its value is the function that does it.
    item: Item
    # What else it is found by.
    words: str = ""


class Search(Picker):
    other_chords = (*Dialog.other_chords, "ctrl+k")

    def __init__(self, state: State, desktop: Desktop) -> None:
        super().__init__()
        self._state = state
        filters = dict.fromkeys([*state.session.kept.values(), *map(builtin, NAMED)])
        filters |= dict.fromkeys(f for job in RECOMMENDED for f in recommended_for(job)[1])
        self._all = [
            *_actions(state, desktop),
            *_samples(desktop),
            *(self._filter("All filters", f) for f in dict.fromkeys(state.view.listed) | filters),
        ]
        self.narrow()

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        field, rest = dialog(ui, 580, 484, "Search", self.close).cut_top(34, theme.GAP)
        self.field.draw(ui, field, "An action, a filter, a sample, or a job such as thumbnail")
        if not self.listing.entries:
            lines_of(ui, rest.inset(4), "Nothing has those words. Try fewer.")
        self.listing.draw(ui, rest.inset(-4, 0), self._click)

    def _filter(self, heading: str, filter: Filter) -> _Result:
        view = self._state.view
        keys = dict(zip(tiles_of(view), DIGIT_KEYS, strict=False))
        key = key_of(keys[filter].action) if filter in keys else ""
        choose = partial(select, self._state, filter)
        item = Item(view.slot_of(filter).title, filter.summary, key=key, value=choose)
        names = " ".join((filter_text(filter), *filter.last.kernel.aliases))
        return _Result(heading, item, names)

    def narrow(self) -> None:
        """List what matches. Those with the best match come first, and bring their heading."""
        text = self.field.text
        heading, advised = recommended_for(text)
        found = [self._filter(heading, filter) for filter in advised]
        ranks = [(rank, each) for each in self._all if (rank := _rank(each, text)) is not None]
        ranked = [each for _, each in sorted(ranks, key=lambda pair: pair[0])]
        headings = list(dict.fromkeys(each.heading for each in ranked))
        found += sorted(ranked, key=lambda each: headings.index(each.heading))
        items = []
        for heading, group in groupby(found, lambda each: each.heading):
            items += [Item(heading, is_heading=True), *(each.item for each in group)]
        self.listing.show(items, 1)

    def accept(self) -> None:
        if (choose := self.listing.value) and not self.is_closed:
            self.close()
            choose()

    def _click(self, index: int) -> None:
        self.listing.index = index
        self.accept()


def _rank(result: _Result, text: str) -> int | None:
    """0 if its name starts with the text; 1 if words of its name do; 2 if it has them anywhere."""
    wanted, item = [squash(word) for word in text.split()], result.item
    own = [squash(word) for word in re.findall(r"\w+", item.label)]
    if squash(item.label).startswith("".join(wanted)):
        return 0
    if all(any(word.startswith(each) for word in own) for each in wanted):
        return 1
    anywhere = squash(f"{item.label} {item.detail} {item.key} {result.heading} {result.words}")
    return 2 if all(each in anywhere for each in wanted) else None


def _actions(state: State, desktop: Desktop) -> Iterator[_Result]:
    for heading, rows in KEY_TABLE.items():
        for row in (row for row in rows if row not in DIGIT_KEYS and row.action != "search"):
            # No key is held here, so choosing such an action a second time ends it.
            is_held = row.action in ON_RELEASE and state.view.comparison.peeking
            perform = partial(desktop.perform, ON_RELEASE[row.action] if is_held else row.action)
            words = f"{row.action} {_OTHER_WORDS.get(row.action, '')}"
            yield _Result(heading, Item(row.title, key=key_of(row.action), value=perform), words)


def _samples(desktop: Desktop) -> Iterator[_Result]:
    for name, sample in SAMPLES.items():
        open = partial(desktop.open, SAMPLE_PREFIX + name)
        yield _Result("Samples", Item(name, sample.summary, value=open))
