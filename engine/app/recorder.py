"""Recording from the window: each frame is taken once it is exact, and a worker writes it."""

from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import SimpleQueue

from ..backends.renderer import Rgba
from ..core.errors import Failure
from ..core.output import Overwrite, check_output, numbered_paths
from ..pictures.movie import Movie, check_movie, save_movie
from ..scenes.recording import Recording
from ..scenes.stack import SceneStack
from ..view.frame_command import frame_stem
from ..view.recording import FPS, SECONDS, frame_of
from ..view.spec import ViewSpec
from ..view.state import State
from .snapshot import Snapshot
from .worker import Worker

# Frames that may wait for the encoder.
_MOST_WAITING = 2


@dataclass
class _Take:
    spec: ViewSpec
    # The view to go back to.
    before: ViewSpec
    path: Path
    dialog: Recording
    # None says that it was cancelled.
    frames: SimpleQueue[Rgba | None] = field(default_factory=SimpleQueue)

    def __iter__(self) -> Iterator[Rgba]:
        for _ in range(self.dialog.count):
            if (pixels := self.frames.get()) is None:
                raise CancelledError
            yield pixels


class Recorder:
    def __init__(self, state: State, stack: SceneStack) -> None:
        self._state, self._stack, self._worker = state, stack, Worker()
        self._on: tuple[_Take, Future[list[str]]] | None = None

    @property
    def is_on(self) -> bool:
        return bool(self._on)

    def start(self, spec: ViewSpec, folder: Path) -> None:
        """One round of the motion. The window shows each frame as it is made."""
        state = self._state
        stem = (
            f"{frame_stem(spec, state.camera.zoom)}_{spec.motion.name if spec.motion else 'drift'}"
        )
        path = next(path for path in numbered_paths(folder, stem, ".webp") if not path.exists())
        movie = Movie(spec.size, round(SECONDS * FPS / state.session.speed), FPS)
        check_movie(path, movie)
        check_output(path)
        take = _Take(spec, state.spec, path, Recording(movie.length))
        self._on = (
            take,
            self._worker.submit(save_movie, take, path, movie, overwrite=Overwrite.NEVER),
        )
        self._stack.push(take.dialog)

    def take(self, snapshot: Callable[[ViewSpec], Snapshot]) -> bool:
        """Now that the view is exact. Says whether it has moved on."""
        assert self._on
        take, dialog = self._on[0], self._on[0].dialog
        if dialog.done == dialog.count or take.frames.qsize() >= _MOST_WAITING:
            return False
        try:
            take.frames.put(snapshot(frame_of(take.spec, dialog.done, dialog.count)).pixels)
        except BaseException:
            self.cancel()
            raise
        dialog.done += 1
        self._state.spec = frame_of(take.before, dialog.done, dialog.count)
        return True

    def poll(self) -> bool:
        """Says whether the recording has ended. Raises what writing it raised."""
        if self._on and self._on[1].done():
            take, written = self._end()
            for message in (*written.result(), f"Saved {take.path}", self._pace(take)):
                self._state.say(message)
            return True
        return bool(self._on and self._on[0].dialog.is_closed) and self.cancel()

    def cancel(self) -> bool:
        if not self._on:
            return False
        take, written = self._end()
        take.frames.put(None)
        with suppress(CancelledError, Failure):
            written.result()  # The writer takes its unfinished file away.
        self._state.say(f"Saved {take.path}" if take.path.exists() else "Nothing was recorded")
        return True

    def close(self) -> None:
        self.cancel()
        self._worker.shutdown()

    def _pace(self, take: _Take) -> str:
        return (
            f"It plays one round in {take.dialog.count / FPS:g} s; a slower motion records longer"
        )

    def _end(self) -> tuple[_Take, Future[list[str]]]:
        assert self._on
        ended, self._on = self._on, None
        ended[0].dialog.close()
        before = ended[0].before
        self._state.change(
            motion=before.motion, phase=before.phase, shows_controls=before.shows_controls
        )
        return ended
