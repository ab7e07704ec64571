"""Saving from the window: waits until the view is exact, then writes in the background."""

from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ..backends.draw_list import DrawList
from ..backends.renderer import Renderer, Rgba
from ..core.cleanup import unsaved
from ..core.errors import Failure
from ..core.jobs import Jobs
from ..core.output import Overwrite, explaining
from ..view.hotkeys import key_of
from ..view.storage.lessons import next_step_path
from .snapshot import Snapshot, captured_in_bands

_SCREENSHOT = "the screenshot"
# Takes whether to include the overlays. Returns the frame, and what makes a snapshot of its pixels.
_Describe = Callable[[bool], tuple[DrawList, Callable[[Rgba], Snapshot]]]


class _Waiting(NamedTuple):
    overlays: bool
    # Returns what to tell the user.
    write: Callable[[Snapshot], list[str]]


class Screenshots:
    def __init__(self, jobs: Jobs, folder: Path, say: Callable[[str], object]) -> None:
        self._jobs, self._say = jobs, say
        # Where numbered files go.
        self.folder = folder
        self._waiting: _Waiting | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether a screenshot waits for the view to become exact."""
        return self._waiting is not None

    def save_numbered(self, *, overlays: bool) -> None:
        self._wait(overlays, lambda snapshot: [f"Saved {snapshot.save_in(self.made_folder())}"])

    def save_as(self, path: Path, overwrite: Overwrite) -> None:
        def write(snapshot: Snapshot) -> list[str]:
            return [*snapshot.save(path, overwrite=overwrite), f"Saved {path.absolute()}"]

        self._wait(False, write)

    def save_step(self, folder: Path, *, overlays: bool) -> None:
        """As the last step of the lesson in this folder."""

        def write(snapshot: Snapshot) -> list[str]:
            with explaining(folder):
                folder.mkdir(parents=True, exist_ok=True)
            snapshot.save(path := next_step_path(folder), overwrite=Overwrite.NEVER)
            return [f"Added {path.absolute()}; {key_of('open lesson')} opens the lesson"]

        self._wait(overlays, write)

    def replace_step(self, path: Path, *, overlays: bool) -> None:
        def write(snapshot: Snapshot) -> list[str]:
            snapshot.save(path, overwrite=Overwrite.OURS)
            return [f"Replaced {path.absolute()}"]

        self._wait(overlays, write)

    def take(self, describe: _Describe, renderer: Renderer) -> None:
        """Take the screenshot that waits, now that the view is exact."""
        assert self._waiting
        overlays, write = self._waiting
        try:
            draw_list, snapshot_of = describe(overlays)
        except Exception:
            self.cancel()
            raise
        self._jobs.command_in_steps(
            captured_in_bands(draw_list, renderer),
            lambda pixels: self.write(partial(write, snapshot_of(pixels)), _SCREENSHOT),
            title="Saving",
            saves=_SCREENSHOT,
        )
        self.cancel()

    def cancel(self) -> None:
        """Stop waiting for the view. What has been taken is still saved."""
        self._waiting = None
        unsaved.pop(self, None)

    def made_folder(self) -> Path:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            reason = f"{error.strerror}".lower()
            raise Failure(
                f"cannot save in {self.folder}: {reason}; try {key_of('save as')}"
            ) from None
        return self.folder.absolute()

    def _wait(self, overlays: bool, write: Callable[[Snapshot], list[str]]) -> None:
        self._waiting, unsaved[self] = _Waiting(overlays, write), _SCREENSHOT

    def write(self, write: Callable[[], list[str]], what: str, cancel: Event | None = None) -> None:
        def work() -> list[str]:
            try:
                return write()
            except CancelledError:
                return ["Nothing was saved"]

        self._jobs.command(
            work, lambda said: [*map(self._say, said)], title="Saving", saves=what, cancel=cancel
        )
