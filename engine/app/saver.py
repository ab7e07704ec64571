"""Writes snapshots in the background, and says what came of each."""

from collections import deque
from concurrent.futures import Future
from pathlib import Path

from ..core.errors import Failure
from .snapshot import Snapshot
from .worker import Worker


class Saver:
    def __init__(self, folder: Path) -> None:
        self.folder, self._worker = folder, Worker()
        self._jobs: deque[Future[list[str]]] = deque()

    @property
    def at_work(self) -> str | None:
        return "Saving" if self._jobs else None

    def save_numbered(self, snapshot: Snapshot) -> None:
        def save() -> list[str]:
            try:
                self.folder.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                reason = f"{error.strerror}".lower()
                raise Failure(f"cannot save in {self.folder}: {reason}; try Ctrl+S") from None
            return [f"Saved {snapshot.save_in(self.folder)}"]

        self._jobs.append(self._worker.submit(save))

    def save_as(self, snapshot: Snapshot, path: Path, overwrite: bool) -> None:
        def save() -> list[str]:
            return [*snapshot.save(path, overwrite=overwrite), f"Saved {path}"]

        self._jobs.append(self._worker.submit(save))

    def poll(self) -> list[str]:
        """Messages of the next save that has ended. Raises what it raised."""
        return self._jobs.popleft().result() if self._jobs and self._jobs[0].done() else []

    def close(self) -> None:
        """Waits, so that no file is lost; and raises if one that nobody was told of failed."""
        self._worker.shutdown()
        while self._jobs:
            self.poll()
