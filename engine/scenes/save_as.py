"""Ask for a folder, a name and a format, and before a file is replaced."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from ..core.errors import Failure
from ..core.output import Overwrite, Protected, check_output
from ..filters.user import is_filter_file
from ..panels.frame import Frame
from ..pictures.folders import is_folder, looks_like_picture
from ..ui import theme
from ..ui.picker import Entry
from ..ui.widgets import button, dialog, switch
from .folder_dialog import SIZE, FolderDialog

# The first extension of each is the one that is added.
_FORMATS = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg"), "BMP": (".bmp",)}


class SaveAs(FolderDialog):
    def __init__(
        self,
        folder: Path,
        stem: str,
        save: Callable[[Path, Overwrite], object],
        inputs: Sequence[str],
    ) -> None:
        """`save` gets the path, and what it may replace. `inputs` are the files in use."""
        super().__init__(stem)
        self._save, self._stem, self._format = save, stem, "PNG"
        self._inputs, self._reason = inputs, ""
        self._to_replace: Path | None = None
        if not self.enter(folder):
            self.enter(Path())

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        if self._to_replace:
            self._draw_question(frame, self._to_replace)
            return
        note, rest = dialog(ui, *SIZE, "Save the view", self.close).cut_bottom(14, theme.PADDING)
        hint = f"Enter saves {self._path().name}   ·   Tab changes the format"
        ui.text(note, self.problem or hint, theme.WARM if self.problem else theme.DIM, theme.SMALL)
        row, rest = rest.cut_bottom(32, theme.PADDING)
        self.draw_contents(ui, rest, str(self.folder), str(self.folder))
        save, row = row.cut_right(72, theme.GAP)
        formats, row = row.cut_right(156, theme.GAP)
        self.field.draw(ui, row, "A name, or a path")
        switch(ui, formats, list(_FORMATS), self._typed_format() or self._format, self._set_format)
        button(ui, save, "Save", self._accept, on=True)

    def press(self, chord: str) -> bool:
        if self._to_replace:
            if chord in ("enter", "y"):
                self._replace()
            elif chord in ("escape", "n"):
                self._keep()
        elif chord == "enter" and self.listing.index is not None:
            self.choose(self.paths[self.listing.index])
        elif chord == "enter":
            self._accept()
        elif chord == "tab":
            names = list(_FORMATS)
            self._set_format(names[(names.index(self._typed_format() or self._format) + 1) % 3])
        elif self.field.press(chord):
            self.listing.index, self.problem = None, ""
        else:
            return self.listing.press(chord)
        return True

    def type(self, text: str) -> None:
        if not self._to_replace:
            self.field.type(text)
            self.listing.index, self.problem = None, ""

    def show(self, contents: list[tuple[str, Entry]], index: int | None) -> None:
        super().show([pair for pair in contents if not is_filter_file(pair[0])], index)

    def choose(self, path: str) -> None:
        if is_folder(path):
            self.enter(Path(path))
        else:
            self.field.set(Path(path).name)
            self.listing.index = None

    def _draw_question(self, frame: Frame, path: Path) -> None:
        ui = frame.ui
        text, rest = dialog(ui, 440, 164, "Replace the file?", self._keep).cut_top(24)
        ui.text(text, f"{path.name} already exists.")
        ui.text(rest.cut_top(24)[0], self._reason, theme.WARM)
        replace, row = rest.cut_bottom(30)[0].cut_right(130, theme.GAP)
        button(ui, replace, "Replace (Enter)", self._replace, on=True)
        button(ui, row.cut_right(110)[0], "Keep it", self._keep, raised=True)

    def _typed_format(self) -> str | None:
        suffix = self.typed_path().suffix.lower()
        return next((name for name, suffixes in _FORMATS.items() if suffix in suffixes), None)

    def _set_format(self, name: str) -> None:
        if self._typed_format():
            self.field.set(self.field.text.rpartition(".")[0] + _FORMATS[name][0])
        self._format = name

    def _path(self) -> Path:
        path = self.typed_path()
        return path if looks_like_picture(path) else Path(f"{path}{_FORMATS[self._format][0]}")

    def _accept(self) -> None:
        path = self._path()
        if not self.field.text.strip():
            self.problem = "Type a name"
        elif is_folder(self.typed_path()):
            if self.enter(self.typed_path()):
                self.field.set(self._stem)
                self.field.is_selected = True
        elif not is_folder(path.parent):
            self.problem = f"There is no folder {path.parent}"
        else:
            self._save_or_ask(path)

    def _save_or_ask(self, path: Path) -> None:
        self._reason = ""
        try:
            check_output(path, self._inputs)
        except Protected as protected:
            self._reason = f"It {protected.reason}."
        except Failure as failure:
            self.problem = str(failure)
            return
        if os.path.lexists(path):
            self._to_replace = path
        else:
            self._save(path, Overwrite.NEVER)
            self.close()

    def _replace(self) -> None:
        if self._to_replace and not self.is_closed:
            self._save(self._to_replace, Overwrite.ALWAYS)
            self.close()

    def _keep(self) -> None:
        self._to_replace = None
