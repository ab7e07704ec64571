"""Keeps the set-up file in step with the window."""

from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path

from ..core.errors import Failure
from ..core.geometry import Size
from ..core.jobs import Jobs
from ..view.state import State
from ..view.storage.frames import last_view_entry
from ..view.storage.setup import merged, setup_of
from ..view.storage.setup_file import Setup, update_setup

_POLL_SECONDS = 1.0
_Change = Callable[[Setup], Setup]


class SetupSaver:
    def __init__(
        self, path: Path, state: State, stored: Setup, size: Size | None, jobs: Jobs
    ) -> None:
        """`state` has been restored from `stored`. `size` is one that is not to be remembered."""
        self._path, self._state, self._jobs = path, state, jobs
        self._say: Callable[[str], object] = partial(state.say, is_error=True)
        self._before: Setup = setup_of(state) | {
            "recent": stored.get("recent", []),
            "size": size and list(size),
        }
        # The filters of the file's shortlist that this window has shown, and so may remove.
        self._known = [
            text for text in stored.get("shortlist", []) if text in self._before["shortlist"]
        ]
        # Changes stay here until a write succeeds. One write runs at a time.
        self._unsaved: list[_Change] = []
        self._is_writing = False
        self._seconds = 0.0

    def pass_over(self) -> None:
        """Do not remember the present shortlist and dock: they came with a reopened frame."""
        now = setup_of(self._state)
        self._before = self._before | {key: now[key] for key in ("shortlist", "dock")}
        self._known = [text for text in self._known if text in now["shortlist"]]

    def update(self, seconds: float, size: Size | None) -> None:
        """Save changes, once a second. `size` is None in full screen."""
        self._seconds += seconds
        if self._seconds >= _POLL_SECONDS and not self._is_writing:
            self._seconds = 0
            self._note(self._now(size))
            if self._unsaved:
                self._is_writing = True
                self._jobs.command(self._write, self._report)

    def close(self, size: Size | None) -> list[str]:
        """Save for the last time. Returns the notices that the window could no longer give."""
        notices: list[str] = []
        self._say = notices.append
        self._jobs.close()  # which waits for a write that is under way
        last = last_view_entry(self._state.own_view)
        self._note(self._now(size) | ({"last": last} if last else {}))
        self._report(self._write())
        if kept := self._applied({}).get("kept"):
            filters = "; ".join(f"{name} is {text}" for name, text in kept.items())
            notices.append(f"these filters were kept, but could not be saved: {filters}")
        return notices

    def _now(self, size: Size | None) -> Setup:
        return setup_of(self._state) | {"size": list(size) if size else self._before["size"]}

    def _note(self, now: Setup) -> None:
        if now != self._before:
            self._unsaved.append(partial(merged, before=self._before, now=now, known=self._known))
            if now["shortlist"] != self._before["shortlist"]:
                self._known = now["shortlist"]
            self._before = now

    def _applied(self, stored: Setup) -> Setup:
        return reduce(lambda setup, change: change(setup), self._unsaved, stored)

    def _write(self) -> list[str]:
        try:
            notices = update_setup(self._path, self._applied)
        except Failure as failure:
            return [str(failure)]
        self._unsaved.clear()
        return notices

    def _report(self, notices: list[str]) -> None:
        """After a write. Each notice is given once."""
        self._is_writing, noticed = False, self._state.session.noticed
        for notice in notices:
            if notice not in noticed:
                noticed.add(notice)
                self._say(notice)
