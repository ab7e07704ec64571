"""Saving from the window: waits until the view is exact, then writes in the background."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from ..backends.draw_list import DrawList
from ..backends.renderer import Renderer, Rgba
from ..core.errors import Failure
from ..core.output import Overwrite
from .chores import Chores
from .snapshot import Snapshot, captured_in_bands
from .worker import Worker

_Write = Callable[[Snapshot], list[str]]
_Describe = Callable[[bool], tuple[DrawList, Callable[[Rgba], Snapshot]]]


class Screenshots:
    def __init__(self, folder: Path) -> None:
        # Where numbered files go, and where the last named one went.
        self._folder = self.last_folder = folder
        # A save that waits for the view: with overlays or not, and what writes it.
        self.waiting: tuple[bool, _Write] | None = None
        self._capturing, self._worker = Chores(), Worker()
        self._jobs: deque[Future[list[str]]] = deque()

    @property
    def at_work(self) -> str | None:
        if self.waiting:
            return "Saving once the view is exact; Esc cancels"
        return "Saving" if self._jobs or self._capturing.is_busy else None

    def save_numbered(self, *, overlays: bool) -> None:
        self.waiting = overlays, lambda snapshot: [f"Saved {snapshot.save_in(self.made_folder())}"]

    def save_other(self, write: Callable[[Path], str]) -> None:
        """A file that is no frame. `write` gets the folder, and returns a message."""
        self._jobs.append(self._worker.submit(lambda: [write(self.made_folder())]))

    def save_as(self, path: Path, overwrite: Overwrite) -> None:
        def write(snapshot: Snapshot) -> list[str]:
            return [*snapshot.save(path, overwrite=overwrite), f"Saved {path.absolute()}"]

        self.waiting, self.last_folder = (False, write), path.parent

    def take(self, describe: _Describe, renderer: Renderer) -> None:
        """Now that the view is exact. `describe` is told whether to include the overlays."""
        if self.waiting:
            (overlays, write), self.waiting = self.waiting, None
            draw_list, finish = describe(overlays)

            def done(pixels: Rgba) -> None:
                self._jobs.append(self._worker.submit(write, finish(pixels)))

            self._capturing.add(captured_in_bands(draw_list, renderer, done))

    def poll(self) -> list[str]:
        """Messages of the next save that has ended. Raises what it raised."""
        self._capturing.advance()
        return self._jobs.popleft().result() if self._jobs and self._jobs[0].done() else []

    def close(self) -> None:
        """Waits, so that no file is lost; and raises if one that nobody was told of failed."""
        while self._capturing.is_busy:
            self._capturing.advance()
        self._worker.shutdown()
        while self._jobs:
            self.poll()

    def made_folder(self) -> Path:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            reason = f"{error.strerror}".lower()
            raise Failure(f"cannot save in {self._folder}: {reason}; try Ctrl+S") from None
        return self._folder.absolute()
