"""The dialogs that open a picture, a sample or a filter file, and that save the view."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from string import ascii_uppercase

from ..core.errors import Failure
from ..core.geometry import Rect
from ..core.output import Overwrite, Protected, check_output
from ..filters.user import is_filter_file
from ..panels.frame import Frame
from ..pictures.folders import is_folder, looks_like_picture, looks_like_video, natural_order
from ..pictures.picture import SAMPLE_PREFIX
from ..pictures.samples import SAMPLES
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.picker import Field, Item, Listing
from ..ui.widgets import button, dialog, surface, switch
from ..view.actions.shortlist import inputs_of
from ..view.state import State
from ..view.storage.frames import frame_stem
from .dialog import Desktop, Dialog

_SIZE = (720, 520)


class FolderDialog(Dialog):
    """What opening and saving share: places, a folder's contents, and a field for a name."""

    def __init__(self, text: str = "") -> None:
        self.field, self.listing = Field(text), Listing()
        self.folder = Path()
        # Folders and files, as pairs of a path and its entry; and those of them that are listed.
        self.contents: list[tuple[str, Item]] = []
        self.paths: list[str] = []
        self.problem = ""
        self.places = _places()

    def enter_folder(self, folder: Path) -> bool:
        try:
            folder = Path(os.path.abspath(folder))  # noqa: PTH100  (links stay as the user named them)
            self.contents = _contents_of(folder)
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or "it is no folder"
            self.problem = f"Cannot list {folder}: {reason.lower()}"
            return False
        self.folder, self.problem = folder, ""
        self.show(self.contents, None)
        return True

    def show(self, contents: list[tuple[str, Item]], index: int | None) -> None:
        self.paths = [path for path, _ in contents]
        self.listing.show([entry for _, entry in contents], index if contents else None)

    def typed_path(self) -> Path:
        # A file manager's "copy as path" adds quotes.
        return self.folder / os.path.expanduser(self.field.text.strip().strip('"'))  # noqa: PTH111

    def choose(self, path: str) -> None:
        """A row or a place was chosen."""
        raise NotImplementedError

    def draw_contents(self, ui: Canvas, room: Rect, heading: str, here: str) -> None:
        if room.w > 420:
            column, room = room.cut_left(128, theme.PADDING)
            for name, path in list(self.places.items())[: int(column.h // 26)]:
                row, column = column.cut_top(26)
                surface(ui, ("place", name), row, partial(self.choose, path), on=path == here)
                ui.text(row.inset(8, 0), name, theme.ACCENT if path == here else theme.TEXT)
        ui.fill(room, theme.WELL, 6)
        top, rest = room.inset(4).cut_top(26, 5)
        up, top = top.cut_left(40, theme.GAP)
        click = partial(self.choose, str(self.folder.parent))
        button(ui, up, "Up", click, raised=True, size=theme.SMALL)
        ui.text(top, heading, theme.DIM)
        ui.fill(Rect(room.x, rest.y - 2, room.w, 1), theme.EDGE)
        if not self.paths:
            ui.text(rest, "Nothing to list here", theme.DIM, align=CENTRE)
        paths = self.paths
        self.listing.draw(ui, rest.inset(0, 2), lambda index: self.choose(paths[index]))


def _places() -> dict[str, str]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  (Path.home can raise)
    places = {"Current folder": os.path.abspath(""), "Home": str(home)}  # noqa: PTH100
    places |= {name: str(home / name) for name in ("Pictures", "Desktop", "Downloads")}
    if sys.platform == "win32":
        places |= {f"{letter}:": f"{letter}:\\" for letter in ascii_uppercase}
    else:
        for mounts in ("/Volumes", f"/media/{home.name}", f"/run/media/{home.name}"):
            if os.access(mounts, os.R_OK) and is_folder(mounts):
                places |= {drive.name: str(drive) for drive in sorted(Path(mounts).iterdir())}
        places["Computer"] = "/"
    return {name: path for name, path in places.items() if is_folder(path)}


def _contents_of(folder: Path) -> list[tuple[str, Item]]:
    """Folders first; then pictures and filter files."""
    with os.scandir(folder) as found:
        entries = [entry for entry in found if not entry.name.startswith(".")]
    folders, files = [], []
    for entry in sorted(entries, key=lambda entry: natural_order(entry.name)):
        if is_folder(entry.path):
            folders.append((entry.path, Item(entry.name + os.sep, "folder")))
        elif looks_like_picture(entry.name) or looks_like_video(entry.name):
            files.append((entry.path, Item(entry.name)))
        elif is_filter_file(entry.name):
            files.append((entry.path, Item(entry.name, "filter")))
    return folders + files


def open_file(state: State, desktop: Desktop) -> "Browser":
    here, title = state.view.source.location, "Open a picture or a filter"
    return Browser(here, desktop.open, title, state.session.recent)


def add_file(state: State, desktop: Desktop) -> "Browser":
    near, title = (
        (state.view.source, *state.view.comparison.added)[-1].location,
        "Add a result made elsewhere",
    )
    return Browser(near, desktop.add, title, state.session.recent)


_SAMPLES = [(SAMPLE_PREFIX + name, Item(name, sample.summary)) for name, sample in SAMPLES.items()]
# A place that no path can be mistaken for.
_RECENT = "\0recent"
_HEADINGS = {SAMPLE_PREFIX: "Samples: each shows one weakness", _RECENT: "Opened lately"}


class Browser(FolderDialog):
    def __init__(
        self, source: str, open: Callable[[str], object], title: str, recent: Sequence[str]
    ) -> None:
        """Starts where `source`, the present picture, lies."""
        super().__init__()
        self._open, self._title = open, title
        files = [(path, Item(Path(path).name, str(Path(path).parent))) for path in recent]
        self._lists = {SAMPLE_PREFIX: _SAMPLES, _RECENT: files}
        self.places = {
            "Samples": SAMPLE_PREFIX,
            **({"Recent": _RECENT} if files else {}),
            **self.places,
        }
        # The folder that the typed text names, and its contents. They are listed in place of ours.
        self._typed: tuple[Path, list[tuple[str, Item]]] | None = None
        self._has_moved = False
        self.enter_folder(Path())
        is_sample = source.startswith(SAMPLE_PREFIX)
        self.choose(SAMPLE_PREFIX if is_sample else str(Path(source).parent))
        current = source if is_sample else str(self.folder / Path(source).name)
        if current in self.paths:
            self.listing.index = self.paths.index(current)

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        field, rest = dialog(ui, *_SIZE, self._title, self.close).cut_top(32, theme.PADDING)
        self.field.draw(ui, field, "Type part of a name, or a path")
        note, rest = rest.cut_bottom(14, theme.PADDING)
        hint = "Enter opens   ·   Backspace goes up   ·   Tab goes to the next place"
        ui.text(note, self.problem or hint, theme.WARM if self.problem else theme.DIM, theme.SMALL)
        heading = str(self._typed[0]) if self._typed else _HEADINGS.get(self._here, self._here)
        self.draw_contents(ui, rest, heading, self._here)

    def press(self, chord: str) -> bool:
        if chord == "enter":
            self._accept()
        elif chord == "backspace" and not self.field.text:
            self.choose(str(self.folder if self._here in self._lists else self.folder.parent))
        elif chord in ("tab", "shift+tab"):
            places = list(dict.fromkeys(self.places.values()))[:: 1 if chord == "tab" else -1]
            after = places.index(self._here) + 1 if self._here in places else 0
            self.choose(places[after % len(places)])
        elif self.field.press(chord):
            self._narrow()
        elif self.listing.press(chord):
            self._has_moved = True
        else:
            return False
        return True

    def type(self, text: str) -> None:
        self.field.type(text)
        self._narrow()

    def choose(self, path: str) -> None:
        if path in self._lists:
            self.contents = self._lists[path]
        elif not is_folder(path):
            self._open(path)
            self.close()
            return
        elif not self.enter_folder(Path(path)):
            return
        self.field.set("")
        self._narrow()

    @property
    def _here(self) -> str:
        lists = (name for name, contents in self._lists.items() if contents is self.contents)
        return next(lists, str(self.folder))

    def _narrow(self) -> None:
        text = self.field.text.strip().strip('"').removeprefix(SAMPLE_PREFIX)
        self.problem, self._has_moved, before, self._typed = "", False, self._typed, None
        if text.startswith("~") or {"/", os.sep} & set(text):
            path = self.typed_path()
            folder, text = (path, "") if is_folder(path) else (path.parent, path.name)
            with suppress(OSError, ValueError):
                self._typed = (
                    before if before and before[0] == folder else (folder, _contents_of(folder))
                )
            contents = self._typed[1] if self._typed else []
        else:
            contents = self.contents
        found = [pair for pair in contents if text.casefold() in pair[1].label.casefold()]
        self.show(found, None if self._typed and not text else 0)

    def _accept(self) -> None:
        """What is typed wins if it exists, unless the user has moved down the list."""
        text, index = self.field.text.strip(), self.listing.index
        if text and not self._has_moved and os.path.lexists(self.typed_path()):
            self.choose(str(self.typed_path()))
        elif index is not None:
            self.choose(self.paths[index])
        elif text.startswith(SAMPLE_PREFIX):
            self.choose(text)
        elif text:
            self.problem = f"There is no {self.typed_path()}"


# The first extension of each is the one that is added.
_FORMATS = {"PNG": (".png",), "JPEG": (".jpg", ".jpeg"), "BMP": (".bmp",)}


class SaveAs(FolderDialog):
    """Asks for a folder, a name and a format, and asks again before a file is replaced."""

    def __init__(self, state: State, desktop: Desktop) -> None:
        folder, stem = desktop.save_folder, frame_stem(state.view, state.camera.zoom)
        super().__init__(stem)
        self._save, self._stem, self._format = desktop.save_view, stem, "PNG"
        self._inputs, self._reason = inputs_of(state.view), ""
        self._to_replace: Path | None = None
        if not self.enter_folder(folder):
            self.enter_folder(Path())

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        if self._to_replace:
            self._draw_question(frame, self._to_replace)
            return
        note, rest = dialog(ui, *_SIZE, "Save the view", self.close).cut_bottom(14, theme.PADDING)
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

    def show(self, contents: list[tuple[str, Item]], index: int | None) -> None:
        super().show([pair for pair in contents if not is_filter_file(pair[0])], index)

    def choose(self, path: str) -> None:
        if is_folder(path):
            self.enter_folder(Path(path))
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
            if self.enter_folder(self.typed_path()):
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
