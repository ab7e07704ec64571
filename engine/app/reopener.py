"""Offers to go back to a stored view, and loads it in the background."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ..backends.renderer import Renderer, check_drawable
from ..core.errors import Failure
from ..core.jobs import Jobs, Lane
from ..filters.registry import CLASSIC
from ..pictures.folders import is_folder
from ..view.actions.shortlist import filters_in_play
from ..view.hotkeys import key_of
from ..view.lesson import Lesson
from ..view.panels import DEFAULT_PANELS
from ..view.state import State
from ..view.storage.format_2 import Json
from ..view.storage.frames import Reopened, SavedFrame, for_a_window, open_last_view
from ..view.storage.lessons import SavedStep, open_steps
from ..view.toasts import Offer
from ..view.view import Comparison, Preferences, View, Workspace
from .loader import PICTURE

_Open = Callable[[], Reopened]


class Reopener:
    def __init__(
        self, state: State, renderer: Renderer, jobs: Jobs, show: Callable[[View], object]
    ) -> None:
        """`show` gets a view once it is loaded."""
        self._state, self._renderer, self._jobs, self._show = state, renderer, jobs, show
        # Opens the view with which the window was last closed.
        self._last: _Open | None = None

    def offer_frame(self, path: str) -> None:
        """If this file is a saved frame."""
        self._state.session.toasts.withdraw("reopen")
        with suppress(Failure):
            if frame := SavedFrame.read(path):
                recent = list(self._state.session.recent)
                self._offer(
                    "This is a saved view", partial(frame.open, (), recent, self._own_limit)
                )

    def take_last(self, entry: Json, *, offers: bool) -> None:
        """`entry` is the set-up's record of the last view."""
        self._last = partial(open_last_view, entry, self._state.preferences.max_pixels)
        if offers and (files := entry.get("files")):
            self._offer(f"Last time: {Path(files[0]).name}", self._last)

    def reopen_last(self) -> None:
        if self._last:
            self._start(self._last)
        else:
            self._state.say("No view of a file has been remembered yet")

    def open_lesson(self, play: Callable[[Lesson], object]) -> None:
        """The one to which steps are added, as its folder is now."""
        state, folder = self._state, self._state.lesson_folder
        if not is_folder(folder):
            raise Failure(f"there is no lesson yet; {key_of('add step')} adds this view as a step")

        def take(steps: list[SavedStep]) -> None:
            for step in steps:
                self._check(step.view)
            play(Lesson.of(folder, steps))
            for notice in (notice for step in steps for notice in step.notices):
                state.say(notice, is_error=True)

        load = partial(open_steps, folder, (), list(state.session.recent), self._own_limit)
        self._jobs.request(PICTURE, load, take, Lane.LOAD, title="Opening the lesson")

    @property
    def _own_limit(self) -> int | None:
        limit = self._state.preferences.max_pixels
        return None if limit == Preferences.max_pixels else limit

    def _check(self, view: View) -> None:
        for filter in filters_in_play(view):
            check_drawable(filter, self._renderer)

    def _offer(self, text: str, read: _Open) -> None:
        self._state.session.toasts.offer(
            text, Offer("Reopen", partial(self._start, read)), "reopen"
        )

    def _start(self, read: _Open) -> None:
        self._state.session.toasts.withdraw("reopen")
        load = partial(_load, read)
        self._jobs.request(PICTURE, load, self._take, Lane.LOAD, title="Reopening")

    def _take(self, reopened: Reopened) -> None:
        self._check(reopened.view)
        now = self._state.own_view
        self._show(_in_place_of(now, reopened.view))
        for notice in reopened.notices:
            self._state.say(notice, is_error=True)


def _load(read: _Open) -> Reopened:
    reopened = read()
    reopened.view.source.with_levels()
    return reopened


def _in_place_of(now: View, view: View) -> View:
    """The window keeps its size, its dock, its names, and its shortlist if the view has none."""
    view = for_a_window(view, now).changed(Workspace, is_folded=now.workspace.is_folded)
    if set(view.workspace.opened) <= set(DEFAULT_PANELS):
        view = view.changed(Workspace, opened=now.workspace.opened, hidden=now.workspace.hidden)
    if view.comparison.shortlist == CLASSIC:
        recent = view.comparison.recent or view.comparison.active
        view = view.changed(Comparison, shortlist=now.comparison.shortlist, recent=recent)
    names = dict((*now.comparison.names, *view.comparison.names))
    return view.changed(Comparison, names=tuple(names.items()))
