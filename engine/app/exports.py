"""Exporting from the window, with the picture that is open."""

from collections.abc import Callable
from pathlib import Path

from ..core.numbers import size_text
from ..core.output import write_numbered
from ..export.targets import FORMS, caveats, export, export_file, extension_of, target_of
from ..export.webgl import LONGEST_SIDE
from ..filters.text import filter_label
from ..pictures.picture import Picture
from ..view.view import View


def copy_export(view: View, form: str, copy: Callable[[str, str], object]) -> None:
    """`copy` gets the text, and what to call it."""
    what = f"{filter_label(view.comparison.active)} as {FORMS[form].title}"
    copy(export(view.comparison.active, form, _picture(view)), _with_notes(what, view, form))


def save_numbered_export(view: View, form: str, folder: Path) -> str:
    """Never replaces a file. Returns what to tell the user."""
    data = export_file(view.comparison.active, form, _picture(view))
    stem = filter_label(view.comparison.active).replace(":", "_").replace(",", "_")
    path = write_numbered(data, folder, stem, extension_of(view.comparison.active, form))
    return _with_notes(f"Saved {path}", view, form)


def _picture(view: View) -> Picture:
    return next(level for level in view.source.levels if max(level.size) <= LONGEST_SIDE)


def _with_notes(text: str, view: View, form: str) -> str:
    notes, shown = caveats(view.comparison.active, form), _picture(view)
    if target_of(form).write_showing and shown is not view.source.picture:
        notes.append(f"its picture is reduced to {size_text(shown.size)}")
    return f"{text}: {'; '.join(notes)}" if notes else text
