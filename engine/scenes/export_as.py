"""The dialog that exports the filter: it copies it as code, or saves it as a file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ..core.numbers import size_text
from ..core.output import write_numbered
from ..export.page import LONGEST_SIDE
from ..export.targets import (
    TARGETS,
    caveats,
    export,
    export_file,
    exporter_of,
    extension_of,
    refusal,
)
from ..filters.filter import Filter
from ..filters.text import filter_label, filter_title
from ..panels.frame import Frame
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.picker import ROW, Item, Listing
from ..ui.widgets import button, dialog
from ..view.state import State
from ..view.view import View
from .dialog import Desktop, Dialog

_WIDTH, _LINE, _LINES = 460, 16, 4
# What is done with a target, given its name.
_Take = Callable[[str], object]


class ExportAs(Dialog):
    def __init__(self, state: State, desktop: Desktop) -> None:
        view, filter = state.view, _filter(state.view)
        self._filter = filter
        self._copy: _Take = partial(copy_export, view, copy=desktop.copy)
        self._save: _Take = lambda name: desktop.saver.save(partial(_save_export, view, name))
        self._refusals = {name: refusal(filter, name) for name in TARGETS}
        self._notes = {n: [why] if why else caveats(filter, n) for n, why in self._refusals.items()}
        entries = [
            Item(target.title, target.summary)
            if self._takes(name)
            else Item(target.title, "Not for this filter", is_dim=True)
            for name, target in TARGETS.items()
        ]
        self._listing = Listing()
        self._listing.show(entries, next((n for n, f in enumerate(TARGETS) if self._takes(f)), 0))

    def draw(self, frame: Frame) -> None:
        ui, name = frame.ui, self._chosen
        height = len(TARGETS) * ROW + _LINES * _LINE + 116
        rest = dialog(ui, _WIDTH, height, f"Export {filter_title(self._filter)}", self.close)
        buttons, rest = rest.cut_bottom(30, theme.GAP)
        notes, rest = rest.cut_bottom(_LINES * _LINE, theme.GAP)
        self._listing.draw(ui, rest.inset(-8, 0), self._click)
        text = " ".join(f"{_sentence(note)}." for note in self._notes[name])
        for line in ui.wrap(text, notes.w, theme.SMALL)[:_LINES]:
            row, notes = notes.cut_top(_LINE)
            ui.text(row, line, theme.DIM if self._takes(name) else theme.WARM, theme.SMALL)
        ways = {"Save (S)": self._save, "Copy (C)": self._copy} if self._takes(name) else {}
        for label, take in ways.items():
            place, buttons = buttons.cut_right(96, theme.GAP)
            button(
                ui, place, label, partial(self._finish, take), on=take == self._usual, raised=True
            )

    def press(self, chord: str) -> bool:
        takes = {"enter": self._usual, "c": self._copy, "s": self._save}
        if take := takes.get(chord.removeprefix("ctrl+")):
            self._finish(take)
        else:
            return self._listing.press(chord)
        return True

    @property
    def _chosen(self) -> str:
        return list(TARGETS)[self._listing.index or 0]

    @property
    def _usual(self) -> _Take:
        """What Enter does: copy; or save, if the export holds a picture."""
        return self._save if exporter_of(self._chosen).write_showing else self._copy

    def _takes(self, name: str) -> bool:
        return not self._refusals[name]

    def _click(self, index: int) -> None:
        if index == self._listing.index:
            self._finish(self._usual)
        self._listing.index = index

    def _finish(self, take: _Take) -> None:
        if self._takes(self._chosen):
            self.close()
            take(self._chosen)


def _sentence(note: str) -> str:
    return note if note.startswith("mpv") else note[0].upper() + note[1:]


def copy_export(view: View, target: str, copy: Callable[[str, str], object]) -> None:
    """`copy` gets the text, and what to call it."""
    what = f"{filter_label(_filter(view))} as {TARGETS[target].title}"
    copy(export(_filter(view), target, _picture(view)), _with_notes(what, view, target))


def _save_export(view: View, target: str, folder: Path) -> str:
    """Never replaces a file. Returns what to tell the user."""
    data = export_file(_filter(view), target, _picture(view))
    stem = filter_label(_filter(view)).replace(":", "_").replace(",", "_")
    path = write_numbered(data, folder, stem, extension_of(_filter(view), target))
    return _with_notes(f"Saved {path}", view, target)


def _filter(view: View) -> Filter:
    return view.comparison.active.in_cells(view.camera.cells)


def _picture(view: View) -> Picture:
    return next(level for level in view.source.levels if max(level.size) <= LONGEST_SIDE)


def _with_notes(text: str, view: View, target: str) -> str:
    notes, shown = caveats(_filter(view), target), _picture(view)
    if exporter_of(target).write_showing and shown is not view.source.picture:
        notes.append(f"its picture is reduced to {size_text(shown.size)}")
    return f"{text}: {'; '.join(notes)}" if notes else text
