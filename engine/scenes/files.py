"""The dialog that opens a picture, a sample or a filter file, and what Save shares with it."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from string import ascii_uppercase

from ..core.geometry import Rect
from ..filters.user import is_filter_file
from ..panels.frame import Frame
from ..pictures.folders import is_folder, looks_like_picture, looks_like_video, natural_order
from ..pictures.picture import SAMPLE_PREFIX
from ..pictures.samples import SAMPLES
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.picker import Item
from ..ui.widgets import button, dialog, surface
from ..view.state import State
from .dialog import Desktop, Picker

_SIZE = (720, 520)


class FolderDialog(Picker):
    """What opening and saving share: places, a folder's contents, and a field for a name."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path()
        # Folders and files, with their paths as values.
        self.contents: list[Item] = []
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
        self.listing.show(self.contents, None)
        return True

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
        if not (entries := self.listing.entries):
            ui.text(rest, "Nothing to list here", theme.DIM, align=CENTRE)
        self.listing.draw(ui, rest.inset(0, 2), lambda index: self.choose(entries[index].value))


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


def _contents_of(folder: Path) -> list[Item]:
    """Folders first; then pictures and filter files."""
    with os.scandir(folder) as found:
        entries = [entry for entry in found if not entry.name.startswith(".")]
    folders, files = [], []
    for entry in sorted(entries, key=lambda entry: natural_order(entry.name)):
        if is_folder(entry.path):
            folders.append(Item(entry.name + os.sep, "folder", value=entry.path))
        elif looks_like_picture(entry.name) or looks_like_video(entry.name):
            files.append(Item(entry.name, value=entry.path))
        elif is_filter_file(entry.name):
            files.append(Item(entry.name, "filter", value=entry.path))
    return folders + files


def open_file(state: State, desktop: Desktop) -> "Browser":
    here, title = state.view.source.location, "Open a picture or a filter"
    return Browser(here, desktop.open, title, state.session.recent)


def add_file(state: State, desktop: Desktop) -> "Browser":
    near = (state.view.source, *state.view.comparison.added)[-1].location
    return Browser(near, desktop.add, "Add a result made elsewhere", state.session.recent)


_SAMPLES = [Item(name, each.summary, value=SAMPLE_PREFIX + name) for name, each in SAMPLES.items()]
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
        files = [Item(Path(path).name, str(Path(path).parent), value=path) for path in recent]
        self._lists = {SAMPLE_PREFIX: _SAMPLES, _RECENT: files}
        self.places = {
            "Samples": SAMPLE_PREFIX,
            **({"Recent": _RECENT} if files else {}),
            **self.places,
        }
        # The folder that the typed text names, and its contents. They are listed in place of ours.
        self._typed: tuple[Path, list[Item]] | None = None
        self._has_moved = False
        self.enter_folder(Path())
        # Typing among the samples or the recent files finds these too.
        self._nearby = [replace(item, detail="in the current folder") for item in self.contents]
        is_sample = source.startswith(SAMPLE_PREFIX)
        self.choose(SAMPLE_PREFIX if is_sample else str(Path(source).parent))
        current = source if is_sample else str(self.folder / Path(source).name)
        self.listing.index = self.listing.index_of(current) or self.listing.index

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
        if chord == "backspace" and not self.field.text:
            self.choose(str(self.folder if self._here in self._lists else self.folder.parent))
        elif chord in ("tab", "shift+tab"):
            places = list(dict.fromkeys(self.places.values()))[:: 1 if chord == "tab" else -1]
            after = places.index(self._here) + 1 if self._here in places else 0
            self.choose(places[after % len(places)])
        else:
            return super().press(chord)
        return True

    def moved(self) -> None:
        self._has_moved = True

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
        self.narrow()

    @property
    def _here(self) -> str:
        lists = (name for name, contents in self._lists.items() if contents is self.contents)
        return next(lists, str(self.folder))

    def narrow(self) -> None:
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
            contents = self.contents + (self._nearby if text and self._here in self._lists else [])
        found = [item for item in contents if text.casefold() in item.label.casefold()]
        self.listing.show(found, None if self._typed and not text else 0)

    def accept(self) -> None:
        """What is typed wins if it exists, unless the user has moved down the list."""
        text = self.field.text.strip()
        if text and not self._has_moved and os.path.lexists(self.typed_path()):
            self.choose(str(self.typed_path()))
        elif path := self.listing.value:
            self.choose(path)
        elif text.startswith(SAMPLE_PREFIX):
            self.choose(text)
        elif text:
            self.problem = f"There is no {self.typed_path()}"
