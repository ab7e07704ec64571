"""Exporting from the window, with the picture that is open."""

from collections.abc import Callable
from pathlib import Path

from ..core.numbers import size_text
from ..core.output import write_numbered
from ..export.targets import FORMS, caveats, export, export_file, extension_of, target_of
from ..export.webgl import LONGEST_SIDE
from ..filters.text import filter_label
from ..pictures.picture import Picture
from ..view.spec import ViewSpec


def copy_export(spec: ViewSpec, form: str, copy: Callable[[str, str], object]) -> None:
    """`copy` gets the text, and what to call it."""
    what = f"{filter_label(spec.active)} as {FORMS[form].title}"
    copy(export(spec.active, form, _picture(spec)), _with_notes(what, spec, form))


def save_numbered_export(spec: ViewSpec, form: str, folder: Path) -> str:
    """Never replaces a file. Returns what to tell the user."""
    data = export_file(spec.active, form, _picture(spec))
    stem = filter_label(spec.active).replace(":", "_").replace(",", "_")
    path = write_numbered(data, folder, stem, extension_of(spec.active, form))
    return _with_notes(f"Saved {path}", spec, form)


def _picture(spec: ViewSpec) -> Picture:
    return next(level for level in spec.source.levels if max(level.size) <= LONGEST_SIDE)


def _with_notes(text: str, spec: ViewSpec, form: str) -> str:
    notes, shown = caveats(spec.active, form), _picture(spec)
    if target_of(form).write_showing and shown is not spec.source.picture:
        notes.append(f"its picture is reduced to {size_text(shown.size)}")
    return f"{text}: {'; '.join(notes)}" if notes else text
