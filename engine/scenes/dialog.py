"""A dialog is a scene that lies over the picture, and takes the keys until it is closed."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ..core.geometry import Rect
from ..core.output import Overwrite
from ..panels.frame import Frame
from ..ui import theme
from ..ui.picker import Field, Listing
from ..ui.widgets import button, closable, dialog, dot, panel, progress_track
from ..view.hotkeys import Event, Key, Typed

if TYPE_CHECKING:
    from ..backends.clip_resizing import ClipJob

# Holding these does not repeat them. The digits vote in the blind test; text still repeats.
_NEVER_REPEATED = ("enter", "escape", "tab", "1", "2", "keypad1", "keypad2")


class Saver(Protocol):
    """What a dialog may have saved. All of it is written in the background."""

    # Where Save opens: where it last saved.
    last_folder: Path

    def save_view(self, path: Path, overwrite: Overwrite) -> None: ...
    def save_clip(self, job: "ClipJob", overwrite: Overwrite) -> None: ...
    def record(self, path: Path, overwrite: Overwrite) -> None: ...
    def draw_page(self) -> Callable[[], bytes]:
        """The view as a web page. Returns the rest of the work, for the background."""

    def write(
        self, write: Callable[[], list[str]], what: str, cancel: threading.Event | None = None
    ) -> None:
        """`write` returns what to tell the user, and `what` names its file.

        With `cancel`, which `write` must watch, the progress bar has a Cancel button.
        """

    def save(self, write: Callable[[Path], str]) -> None:
        """`write` gets the folder for numbered files, and returns what to tell the user."""


class Desktop(NamedTuple):
    """What a dialog may ask of the application."""

    saver: Saver
    perform: Callable[[str], None]
    ask: Callable[["Dialog"], None]
    # A file: in the picture's place, or as one more pane.
    open: Callable[[str], None]
    add: Callable[[str], None]
    # Takes the text for the clipboard, and what to call it.
    copy: Callable[[str, str], None]


def docked(frame: Frame, title: str, close: Callable[[], object]) -> Rect:
    """Takes the dock's place, so the picture stays in view. Returns the room below the title."""
    ui, dock = frame.ui, frame.layout.dock
    if not dock:
        return dialog(ui, 360, 520, title, close)
    ui.fill(dock.cut_left(1 / ui.scale)[1], theme.GROUND)
    ui.hot("dialog", dock)
    top, rest = dock.inset(theme.PADDING).cut_top(26, theme.GAP)
    ui.text(closable(ui, top, close), title, size=16)
    return rest


class Dialog:
    """A `Scene`. A subclass has `draw`, and `press` and `type` if it takes keys and text."""

    is_closed, is_modal = False, True
    # For the window's title, while it covers all.
    name = ""
    # Whether it draws in the dock's place.
    is_docked = False
    # The chords that go on to the key table, unless `press` uses them.
    other_chords: tuple[str, ...] = ("escape", "f11", "ctrl+q")

    @property
    def covers_all(self) -> bool:
        """Whether it draws in place of the scenes under it."""
        return False

    def enter(self) -> None:
        pass

    def handle(self, event: Event) -> bool:
        if isinstance(event, Typed):
            self.type(event.text)
        elif isinstance(event, Key):
            is_held = event.is_repeat and event.chord.removeprefix("shift+") in _NEVER_REPEATED
            if is_held or self.press(event.chord):
                return True
            if event.chord in self.other_chords:
                return False
            if event.text:
                self.type(event.text)
        return True

    def update(self, seconds: float) -> bool:
        return False

    def draw(self, frame: Frame) -> None:
        raise NotImplementedError

    def leave(self) -> None:
        self.close()

    def press(self, chord: str) -> bool:
        """Returns True if it has used the key."""
        return False

    def type(self, text: str) -> None:
        pass

    def close(self) -> None:
        self.is_closed = True


class Picker(Dialog):
    """A field over a list. Typing narrows the list, and Enter accepts."""

    def __init__(self) -> None:
        self.field, self.listing = Field(), Listing()

    def press(self, chord: str) -> bool:
        if chord == "enter":
            self.accept()
        elif self.field.press(chord):
            self.narrow()
        elif self.listing.press(chord):
            self.moved()
        else:
            return False
        return True

    def type(self, text: str) -> None:
        self.field.type(text)
        self.narrow()

    def accept(self) -> None:
        raise NotImplementedError

    def narrow(self) -> None:
        """The text has changed."""

    def moved(self) -> None:
        """A key has chosen another entry."""


class Recording(Dialog):
    """How far a recording has come. The picture stays in view, but cannot be touched."""

    other_chords = (*Dialog.other_chords, "q")

    def __init__(self, count: int, title: str = "Recording") -> None:
        self.count, self.done, self._title, self._shown = count, 0, title, 0

    def update(self, seconds: float) -> bool:
        """A worker may count the frames."""
        before, self._shown = self._shown, self.done
        return before != self._shown

    def draw(self, frame: Frame) -> None:
        ui = frame.ui
        ui.hot("veil", ui.bounds, wheel=lambda *_: None)
        room = (frame.layout.dock or ui.points(frame.whole)).inset(theme.GAP)
        rect = room.cut_bottom(56)[0].centred(min(340, room.w), 56)
        rest = panel(ui, rect, "recording")
        cancel, rest = rest.cut_right(72, theme.PADDING)
        button(ui, cancel, "Cancel", self.close, raised=True, tip="Save nothing (Esc)")
        dot(ui, (rest.x + 5, rest.y + 10), 5, theme.WARM)
        ui.text(
            Rect(rest.x + 18, rest.y, rest.w - 18, 20), f"{self._title} {self.done} of {self.count}"
        )
        progress_track(ui, rest.cut_bottom(4)[0], self.done / self.count)
