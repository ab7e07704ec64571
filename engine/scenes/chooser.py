"""Choose among all filters, with the picture as the preview, and edit the shortlist."""

from functools import partial
from itertools import groupby

from ..core.errors import UsageError
from ..core.geometry import Rect
from ..filters.kernel import Filter
from ..filters.registry import KERNELS, builtin
from ..filters.text import parse_filter, squash
from ..filters.user import FAMILY
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.picker import ROW, Entry, Field, Listing
from ..ui.widgets import dot, panel
from ..view.filters import LEAST_LISTED
from ..view.state import State
from .scene import Frame, Scene

_WIDTH = 430


class Chooser(Scene):
    takes_text = True

    def __init__(self, state: State) -> None:
        self._state, self._before = state, state.filters.active
        builtins = [builtin(name) for name in KERNELS]
        own = dict.fromkeys(f for f in (*state.filters.listed, self._before) if f not in builtins)
        self._all = [(FAMILY, f) for f in own] + [(f.kernel.family, f) for f in builtins]
        self._field, self._listing = Field(), Listing()
        # The filter of each entry of the listing; None for a heading.
        self._filters: list[Filter | None] = []
        self._problem = ""
        self._narrow()

    def draw(self, frame: Frame) -> None:
        ui, room = frame.ui, frame.ui.bounds.inset(theme.MARGIN)
        height = max(len(self._filters), 3) * ROW + 90
        rect = room._replace(w=min(_WIDTH, room.w), h=min(height, room.h))
        field, rest = panel(ui, rect, "chooser", theme.DIALOG).cut_top(32, theme.GAP)
        self._field.draw(ui, field, "Type a name, or filter text")
        footer, rest = rest.inset(-4, 0).cut_bottom(14, theme.GAP)
        hint = "Enter chooses   ·   Tab or the box edits the shortlist   ·   Esc"
        ui.text(footer, hint, theme.DIM, theme.SMALL, CENTRE)
        for n, line in enumerate([] if self._filters else ui.wrap(self._problem, field.w)[:4]):
            ui.text(Rect(field.x, rest.y + 4 + 18 * n, field.w, 18), line, theme.WARM)
        for index, row in self._listing.draw(ui, rest, self._click, indent=24):
            self._draw_box(frame, index, row.cut_left(30)[0])

    def press(self, chord: str) -> bool:
        if chord == "escape":
            self._state.filters.active = self._before
            self.close()
        elif chord == "enter" and self._chosen:
            self._accept(self._chosen)
        elif chord in ("tab", "insert") and self._listing.index is not None:
            self._toggle(self._listing.index)
        elif self._listing.press(chord):
            self._preview()
        elif self._field.press(chord):
            self._narrow()
        else:
            return False
        return True

    def type(self, text: str) -> None:
        self._field.type(text)
        self._narrow()

    @property
    def _chosen(self) -> Filter | None:
        return None if self._listing.index is None else self._filters[self._listing.index]

    def _draw_box(self, frame: Frame, index: int, place: Rect) -> None:
        ui, box = frame.ui, place.centred(14, 14)
        hovered = ui.hot(("box", index), place, click=partial(self._toggle, index))
        if self._filters[index] in self._state.filters.shortlist:
            ui.fill(box, theme.ACCENT, 4)
            dot(ui, box.middle, 3, theme.ON_ACCENT)
        else:
            ui.outline(box, theme.TEXT if hovered else theme.LINE, 4)

    def _narrow(self) -> None:
        text = self._field.text
        words = [squash(word) for word in text.split()]
        found = [pair for pair in self._all if all(word in _names(*pair) for word in words)]
        if not found:  # Then by what it is good for.
            found = [p for p in self._all if all(w in squash(p[1].kernel.summary) for w in words)]
        wanted = None if words else self._before
        try:
            wanted = parse_filter(text)
        except UsageError as error:
            self._problem = str(error).replace("`zoomlab kernels` lists them all", "").strip("; ")
        else:
            if all(filter != wanted for _, filter in found):
                found.insert(0, ("As typed", wanted))

        entries, self._filters = [], []
        for family, pairs in groupby(found, lambda pair: pair[0]):
            members = [filter for _, filter in pairs]
            entries += [Entry(family, is_heading=True)]
            entries += [Entry(theme.title_of(f), f.kernel.summary) for f in members]
            self._filters += [None, *members]
        index = self._filters.index(wanted) if wanted and wanted in self._filters else 1
        self._listing.show(entries, index if entries else None)
        self._preview()

    def _preview(self) -> None:
        self._state.filters.active = self._chosen or self._before

    def _click(self, index: int) -> None:
        """The first click previews, and a second one chooses."""
        if index == self._listing.index and self._chosen:
            self._accept(self._chosen)
        elif index < len(self._filters):
            self._listing.index = index
            self._preview()

    def _toggle(self, index: int) -> None:
        filter = self._filters[index] if index < len(self._filters) else None
        if filter and not self._state.filters.toggle_listed(filter):
            self._state.say(f"The shortlist needs at least {LEAST_LISTED} filters")

    def _accept(self, filter: Filter) -> None:
        self._state.filters.active = self._before
        self._state.select(filter)
        self.close()


def _names(family: str, filter: Filter) -> str:
    kernel = filter.kernel
    return "|".join(map(squash, (kernel.name, theme.title_of(filter), family, *kernel.aliases)))
