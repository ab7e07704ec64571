"""Recording from the window: each frame is taken once it is exact, and a command writes it."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue
from typing import TYPE_CHECKING

from ..backends.renderer import Rgba
from ..core.cleanup import unsaved
from ..core.jobs import Jobs
from ..core.output import Overwrite, check_output, numbered_paths
from ..scenes.dialog import Recording
from ..scenes.stack import SceneStack
from ..view.actions.movement import FPS, SECONDS, frame_of
from ..view.state import State
from ..view.storage.frames import recording_stem
from ..view.view import Playback, View, Workspace
from .snapshot import Snapshot

# The writers are imported where they are used, so that the window starts sooner.
if TYPE_CHECKING:
    from ..backends.clip_resizing import ClipJob
    from ..pictures.save import Movie

# Frames that may wait for the encoder.
_MOST_WAITING = 2


@dataclass
class _Take:
    view: View
    # The view to go back to.
    before: View
    path: Path
    overwrite: Overwrite
    movie: "Movie"
    dialog: Recording
    # For the encoder. None tells it that the recording was cancelled.
    frames: SimpleQueue[Rgba | None] = field(default_factory=SimpleQueue)
    is_cancelled: bool = False

    def __iter__(self) -> Iterator[Rgba]:
        for _ in range(self.dialog.count):
            if (pixels := self.frames.get()) is None:
                raise CancelledError
            yield pixels

    def write(self) -> list[str]:
        """On the worker. Returns what to tell the user."""
        from ..pictures.save import save_movie

        try:
            notices = save_movie(self, self.path, self.movie, overwrite=self.overwrite)
        except CancelledError:
            return ["Nothing was recorded"]
        seconds = self.dialog.count / FPS
        pace = f"It plays one round in {seconds:g} s; a slower motion records longer"
        return [*notices, f"Saved {self.path}", pace]


class Recorder:
    """Only the user cancels a recording, by closing its dialog."""

    def __init__(self, state: State, jobs: Jobs, stack: SceneStack) -> None:
        self._state, self._jobs, self._stack = state, jobs, stack
        self._take: _Take | None = None

    @property
    def is_on(self) -> bool:
        return self._take is not None

    def start_numbered(self, view: View, folder: Path) -> None:
        stem = recording_stem(view, self._state.camera.zoom)
        path = next(path for path in numbered_paths(folder, stem, ".webp") if not path.exists())
        check_output(path)
        self.start(view, path, Overwrite.NEVER)

    def start(self, view: View, path: Path, overwrite: Overwrite) -> None:
        """One round of the motion. The window shows each frame as it is made."""
        from ..pictures.save import Movie, check_movie

        state = self._state
        movie = Movie(view.figure.size, round(SECONDS * FPS / state.session.speed), FPS)
        check_movie(path, movie)
        self._take = take = _Take(view, state.view, path, overwrite, movie, Recording(movie.length))
        self._run(take.write, "the recording", take.dialog, lambda: self._end(take))

    def save_clip(self, job: "ClipJob", overwrite: Overwrite) -> None:
        """The open clip through a filter, as `zoomlab resize` writes it."""
        from ..backends.clip_resizing import resize_clip

        dialog = Recording(self._state.view.source.picture.frame_count, "Saving frame")

        def report(done: int, _: int) -> None:
            dialog.done = done
            if dialog.is_closed:
                raise CancelledError

        def write() -> list[str]:
            try:
                return [*resize_clip(job, overwrite, report), f"Saved {job.path.absolute()}"]
            except CancelledError:
                return ["Nothing was saved"]

        self._state.change(Playback, plays_clip=False)
        self._run(write, "the video", dialog, dialog.close)

    def update(self) -> None:
        if self._take and self._take.dialog.is_closed:
            self.cancel()

    def take_frame(self, snapshot: Callable[[View], Snapshot]) -> None:
        """Now that the view is exact. The view then moves on to the next frame."""
        assert self._take
        take, dialog = self._take, self._take.dialog
        if take.is_cancelled or dialog.done == dialog.count or take.frames.qsize() >= _MOST_WAITING:
            return
        try:
            take.frames.put(snapshot(frame_of(take.view, dialog.done, dialog.count)).pixels)
        except Exception:  # Ctrl+C is left to `close`, which reports the loss.
            self.cancel()
            raise
        dialog.done += 1
        self._state.view = frame_of(take.before, dialog.done, dialog.count)

    def cancel(self) -> None:
        """The encoder then removes its unfinished file."""
        if (take := self._take) and not take.is_cancelled:
            take.is_cancelled = True
            take.frames.put(None)
            self._give_view_back(take)

    def close(self) -> None:
        """A recording is still on here only if a signal or a crash ends the program."""
        if self._take and not self._take.is_cancelled:
            unsaved[self._take.path] = "the recording"
            self.cancel()

    def _run(
        self, write: Callable[[], list[str]], what: str, dialog: Recording, end: Callable[[], None]
    ) -> None:
        """Write in the background, behind the dialog. `end` follows, however that went."""

        def written(messages: list[str]) -> None:
            end()
            for message in messages:
                self._state.say(message)

        def failed(error: Exception) -> None:
            end()
            raise error

        self._jobs.command(write, written, saves=what, failed=failed)
        self._stack.push(dialog)

    def _end(self, take: _Take) -> None:
        self._take = None if self._take is take else self._take
        if not take.is_cancelled:
            self._give_view_back(take)

    def _give_view_back(self, take: _Take) -> None:
        take.dialog.close()
        before = take.before
        self._state.change(Playback, motion=before.playback.motion, phase=before.playback.phase)
        self._state.change(Workspace, shows_controls=before.workspace.shows_controls)
