"""Offers to go back to a stored view, and loads it in the background."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from ..backends.renderer import Renderer, check_drawable
from ..core.errors import Failure
from ..core.jobs import Jobs, Lane
from ..view.command import Given, spec_of
from ..view.panels import DEFAULT_PANELS
from ..view.shortlist import filters_in_play
from ..view.source import Source
from ..view.spec import ViewSpec
from ..view.state import State
from ..view.stored import StoredView, command_in, read_command
from ..view.toasts import Offer
from .loader import PICTURE

# What belongs to the frame or to the machine that drew it, and not to the view.
_NOT_OF_THE_VIEW = "size", "ui_scale", "frame_ms", "inspected", "renderer", "style", "peeking"


def for_a_window(given: Given) -> Given:
    return {name: value for name, value in given.items() if name not in _NOT_OF_THE_VIEW}


def realigned(spec: ViewSpec) -> ViewSpec:
    """A picture that lay on whole pixels does so again, though its pane may be a pixel wider."""
    if not (spec.zoom and spec.center):
        return spec
    halves = (2 * at * zoom for at, zoom in zip(spec.center, spec.zoom, strict=True))
    return replace(spec, aligned=all(abs(half - round(half)) < 1e-4 for half in halves))


class Reopener:
    def __init__(
        self,
        state: State,
        renderer: Renderer,
        jobs: Jobs,
        show: Callable[[ViewSpec, Given], object],
    ) -> None:
        """`show` gets a view once it is loaded, and what it was made from."""
        self._state, self._renderer, self._jobs, self._show = state, renderer, jobs, show
        # What reads the view with which the window was last closed.
        self._last: Callable[[], StoredView] | None = None

    def offer_frame(self, path: str) -> None:
        """If this file is a saved frame."""
        self._state.session.toasts.withdraw("reopen")
        with suppress(Failure):
            if command := command_in(path):
                folders, files = (Path(path).parent, Path()), list(self._state.session.recent)
                self._offer("This is a saved view", partial(read_command, command, folders, files))

    def take_last(self, command: str, files: Sequence[str], *, offers: bool) -> None:
        self._last = partial(read_command, command, (), files)
        if offers and files:
            self._offer(f"Last time: {Path(files[0]).name}", self._last)

    def reopen_last(self) -> None:
        if self._last:
            self._start(self._last)
        else:
            self._state.say("No view of a file has been remembered yet")

    def _offer(self, text: str, read: Callable[[], StoredView]) -> None:
        self._state.session.toasts.offer(
            text, Offer("Reopen", partial(self._start, read)), "reopen"
        )

    def _start(self, read: Callable[[], StoredView]) -> None:
        self._state.session.toasts.withdraw("reopen")
        load = partial(_load, read, self._state.preferences.max_pixels)
        self._jobs.request(PICTURE, load, self._take, Lane.LOAD, title="Reopening")

    def _take(self, loaded: tuple[ViewSpec, Given]) -> None:
        spec, given = loaded
        for filter in filters_in_play(spec):
            check_drawable(filter, self._renderer)
        now = self._state.session.before_tour or self._state.spec
        self._show(_in_place_of(now, spec, given), given)


def _load(read: Callable[[], StoredView], max_pixels: int) -> tuple[ViewSpec, Given]:
    stored = read()
    given = for_a_window(stored.given(max_pixels=str(max_pixels)))
    source = Source.load(stored.picture, max_pixels, given.get("frame", 0))
    return realigned(spec_of(source, given)), given


def _in_place_of(now: ViewSpec, spec: ViewSpec, given: Given) -> ViewSpec:
    """The window keeps its size, its dock, its names, and its shortlist if the view has none."""
    kept = {
        name: getattr(now, name) for name in (*_NOT_OF_THE_VIEW, "is_folded") if hasattr(now, name)
    }
    if not set(spec.opened) - set(DEFAULT_PANELS):
        kept |= {"opened": now.opened, "hidden": now.hidden}
    if len(given.get("shortlist", ())) < 2:
        kept["shortlist"] = now.shortlist
    return replace(
        spec, **kept, overlays=True, names=tuple(dict((*now.names, *spec.names)).items())
    )
