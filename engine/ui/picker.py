"""A text field over a scrolling list, which the chooser and the file scenes share."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ..core.frozen import frozen
from ..core.geometry import Point, Rect, clamp
from . import theme
from .canvas import RIGHT, Canvas
from .widgets import fraction_in, keycap, keycap_width, surface

_LONGEST_TEXT = 4096
ROW = 26


class Field:
    """One line of text. Text that it starts with is selected, so typing replaces it."""

    def __init__(self, text: str = "") -> None:
        self.set(text)
        self.is_selected = bool(text)

    def set(self, text: str) -> None:
        self.text = text[:_LONGEST_TEXT]
        self.caret, self.is_selected = len(self.text), False

    def type(self, text: str) -> None:
        self._replace(self.caret, self.caret, " ".join(text.splitlines()))

    def press(self, chord: str) -> bool:
        """Returns True if the field has used the key."""
        caret = self.caret
        moves = {"left": caret - 1, "right": caret + 1, "home": 0, "end": len(self.text)}
        if chord in moves:
            self.caret, self.is_selected = min(max(moves[chord], 0), len(self.text)), False
        elif chord in ("backspace", "shift+backspace"):
            self._replace(max(0, caret - 1), caret, "")
        elif chord == "ctrl+backspace":
            self._replace(len(re.sub(r"\w*\W*$", "", self.text[:caret], count=1)), caret, "")
        elif chord == "delete":
            self._replace(caret, caret + 1, "")
        elif chord == "ctrl+a":
            self.is_selected = bool(self.text)
        else:
            return False
        return True

    def draw(self, ui: Canvas, rect: Rect, placeholder: str, *, has_focus: bool = True) -> None:
        ui.fill(rect, theme.WELL, 6)
        ui.outline(rect, theme.ACCENT if has_focus else theme.EDGE, 6)
        inner = rect.inset(10, 0)
        width, caret = ui.measure(self.text), ui.measure(self.text[: self.caret])
        left = inner.x - max(0, caret - inner.w) * has_focus
        with ui.clipped(ui.pixels(inner.inset(-2, 0))):
            if has_focus and self.is_selected:
                ui.fill(Rect(left - 1, rect.y + 6, width + 2, rect.h - 12), theme.ACCENT_WASH)
            elif has_focus:
                ui.fill(Rect(left + caret, rect.y + 7, 1, rect.h - 14), theme.TEXT)
            if self.text:
                ui.text(Rect(left, rect.y, width + 2, rect.h), self.text)
            else:
                ui.text(inner.inset(4, 0), placeholder, theme.DIM)

    def _replace(self, start: int, stop: int, text: str) -> None:
        if self.is_selected:
            start, stop = 0, len(self.text)
        self.set(self.text[:start] + text + self.text[stop:])
        self.caret = min(start + len(text), len(self.text))


@frozen
class Item:
    label: str
    detail: str = ""
    is_heading: bool = False
    # It can be chosen, to learn why it is of no use.
    is_dim: bool = False
    # The key that does the same.
    key: str = ""
    # What it stands for, such as a filter or a path.
    value: Any = None


class Listing:
    def __init__(self) -> None:
        self.entries: Sequence[Item] = ()
        self.index: int | None = None
        self._top, self._rows = 0.0, 1
        self._follows_index = True

    @property
    def value(self) -> Any:
        """Of the chosen entry."""
        return None if self.index is None else self.entries[self.index].value

    def index_of(self, value: object) -> int | None:
        return next((i for i, entry in enumerate(self.entries) if entry.value == value), None)

    def show(
        self, entries: Sequence[Item], index: int | None, *, keeps_place: bool = False
    ) -> None:
        self.entries, self.index, self._follows_index = entries, index if entries else None, True
        self._top = self._top if keeps_place else 0

    def press(self, chord: str) -> bool:
        """Returns True if the list has used the key."""
        step = {"up": -1, "down": 1, "pageup": -self._rows, "pagedown": self._rows}.get(chord)
        choices = [i for i, entry in enumerate(self.entries) if not entry.is_heading]
        if step and choices:
            place = choices.index(self.index) + step if self.index in choices else 0
            self.index = choices[min(max(place, 0), len(choices) - 1)]
            self._follows_index = True
        return step is not None

    def draw(
        self, ui: Canvas, rect: Rect, choose: Callable[[int], object], indent: float = 0
    ) -> list[tuple[int, Rect]]:
        """Returns the visible rows that can be chosen, so the caller can draw in their indent."""
        self._rows = rows = max(1, int(rect.h // ROW))
        if self._follows_index and self.index is not None:
            # One row more above, since that may be its heading.
            self._top = clamp(self._top, self.index - rows + 1, self.index - (rows > 1))
        self._top = clamp(self._top, 0, max(0, len(self.entries) - rows))
        ui.hot("listing", rect, wheel=lambda notches, _: self._scroll_to(self._top - 3 * notches))
        if len(self.entries) > rows:
            bar, rect = rect.cut_right(10, 2)
            self._draw_bar(ui, bar)

        def click(index: int, shown: Sequence[Item] = self.entries) -> None:
            if shown is self.entries:  # A key since that frame may have changed the list.
                choose(index)

        drawn = []
        top = round(self._top)
        for index, entry in enumerate(self.entries[top : top + rows], top):
            row = Rect(rect.x, rect.y + (index - top) * ROW, rect.w, ROW)
            text = row.inset(8, 0)
            if entry.is_heading:
                ui.text(text._replace(y=text.y + 3), entry.label, theme.DIM, theme.SMALL)
                continue
            is_chosen = index == self.index
            surface(ui, ("entry", index), row, partial(click, index), on=is_chosen)
            text = text.cut_left(indent)[1]
            if entry.key:
                cap, text = text.cut_right(keycap_width(ui, entry.key), theme.GAP)
                keycap(ui, cap, entry.key)
            label, rest = text.cut_left(min(ui.measure(entry.label), text.w), 12)
            colour = theme.LINE if entry.is_dim else theme.TEXT
            ui.text(label, entry.label, theme.ACCENT if is_chosen else colour)
            if ui.measure(entry.detail, theme.SMALL) <= rest.w:
                ui.text(rest, entry.detail, theme.DIM, theme.SMALL, RIGHT)
            drawn.append((index, row))
        return drawn

    def _draw_bar(self, ui: Canvas, bar: Rect) -> None:
        hidden = len(self.entries) - self._rows
        length = max(20, bar.h * self._rows / len(self.entries))
        track = bar.inset(0, length / 2)

        def drag(at: Point, _: Point) -> None:
            self._scroll_to(fraction_in(ui.pixels(track), at)[1] * hidden)

        hovered = ui.hot("scroll bar", bar, drag=drag)
        thumb = Rect(bar.x + 3, bar.y + track.h * self._top / hidden, 4, length)
        ui.fill(thumb, theme.DIM if hovered else theme.LINE, 2)

    def _scroll_to(self, top: float) -> None:
        self._top, self._follows_index = top, False
