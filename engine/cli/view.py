"""`zoomlab [PICTURE ...]`: the window."""

import argparse
import gc
import sys
from collections.abc import Sequence, Set
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..app.graphics import Graphics, open_graphics
from ..app.loader import Loader
from ..app.setup_saver import SetupSaver
from ..backends.renderer import check_drawable
from ..core.errors import Failure
from ..core.jobs import Jobs
from ..filters.registry import CLASSIC
from ..pictures.folders import expand
from ..view.actions.shortlist import fill_grid
from ..view.lesson import Lesson
from ..view.options import Options
from ..view.samples import open_on_its_point
from ..view.source import FLOWER, Source
from ..view.state import State
from ..view.storage.frames import for_a_window
from ..view.storage.setup import note_recent, restore
from ..view.storage.setup_file import Setup, read_setup, setup_path
from ..view.toasts import Offer
from ..view.view import Workspace
from .console import notice
from .view_options import add_view_options, check_view, read_view_options

if TYPE_CHECKING:
    from ..app.viewer import Viewer

# A smaller window is hard to find and of no use, so it does not come back.
_LEAST_SIDE = 200
_NO_VIEW_OPTIONS = {"size", "renderer", "ui_scale", "save_dir"}


class Remembered(NamedTuple):
    """The set-up as it was read at the start."""

    # None with --fresh.
    path: Path | None
    setup: Setup
    is_first_start: bool
    notices: list[str]

    @classmethod
    def read(cls, *, is_fresh: bool) -> "Remembered":
        if is_fresh:
            return cls(None, {}, True, [])
        setup, notices = read_setup(path := setup_path())
        return cls(path, setup or {}, setup is None, notices)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pictures", nargs="*", metavar="PICTURE", help="a file, a folder or sample:NAME"
    )
    add_fresh(parser)
    add_view_options(parser, without=["--ui"])


def add_fresh(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fresh", action="store_true", help="neither read nor change the remembered set-up"
    )


def run(args: argparse.Namespace) -> int:
    options, locations = read_view_options(vars(args)), expand(args.pictures)
    return open_window(locations, options, Remembered.read(is_fresh=args.fresh))


def open_window(
    locations: Sequence[str],
    options: Options,
    remembered: Remembered,
    *,
    reopened: State | None = None,
    lesson: Lesson | None = None,
) -> int:
    """On the first of these pictures that opens; or on a view that has been `reopened`.

    A lesson starts at once.
    """
    preferences, left_at = options.preferences, remembered.setup.get("size")
    left_at = left_at if left_at and min(left_at) >= _LEAST_SIDE else None
    has_size = "size" in options.given
    size = tuple(left_at) if left_at and not has_size else options.figure.size
    # Importing pygame and PyOpenGL makes no garbage, and looking for some slows it by a tenth.
    gc.disable()
    with ExitStack() as cleanup:
        cleanup.callback(gc.enable)
        jobs = cleanup.enter_context(closing(Jobs()))
        loader = Loader(jobs, preferences.max_pixels, options.overrides)
        if reopened:
            loader.stand_at(reopened.view.source)
        else:  # It loads while the window opens.
            loader.open(locations or [FLOWER], options.playback.frame)
        # A size that no window can have is refused once the renderer has named its limit.
        size = size if max(size) <= 16384 else (16, 16)
        is_exact, in_points = has_size and not reopened, not (left_at or has_size)
        with open_graphics(preferences.renderer, size, in_points=in_points) as graphics:
            assert graphics.window
            if not (is_exact or in_points):
                graphics.window.keep_within_display()
            from ..app.loop import Loop  # only now: these import pygame
            from ..app.viewer import Viewer

            gc.freeze()
            gc.enable()
            problems: list[str] = []
            count = len(set(locations)) or 1
            if reopened:
                state, asked = reopened, _resume(reopened, options)
            elif source := _first_picture(graphics, jobs, loader, count, problems):
                state, asked = State.of(source, options), options.asked
                del source  # or the first picture would stay in memory for good
            else:
                return 0
            state.change(Workspace, overlays=True)
            check_view(state.view, graphics.renderer)
            _begin(state, graphics, asked, remembered, problems)
            if not (reopened or "shortlist" in asked):
                fill_grid(state)
            viewer = Viewer(state, graphics.window, graphics.renderer, jobs, loader)
            if not reopened and asked <= _NO_VIEW_OPTIONS:
                open_on_its_point(state)
            if remembered.path:
                one_off = graphics.window.size_to_keep if not is_exact else None
                viewer.setup_saver = SetupSaver(
                    remembered.path, state, remembered.setup, one_off, jobs
                )
            _make_offers(viewer, locations, asked, remembered)
            with closing(viewer):
                if lesson:
                    for step in lesson.steps:
                        check_view(step.view(), graphics.renderer)
                    viewer.play_lesson(lesson)
                Loop(viewer).run()
                if viewer.is_capturing and sys.stderr and sys.stderr.isatty():
                    notice("finishing a save; Ctrl+C abandons it")
                viewer.finish_saving()
            notice(*viewer.last_words)
    return 0


def _resume(state: State, options: Options) -> frozenset[str]:
    """Make a reopened view the window's. Returns what in it wins over the remembered set-up."""
    view, dock = state.view, state.view.workspace
    asked = {"active", "other"}
    asked |= {"shortlist"} if view.comparison.shortlist != CLASSIC else set()
    asked |= {"panels"} if dock.opened or dock.hidden or dock.is_folded else set()
    state.go_to(for_a_window(view, options.view_of(view.source)))
    state.start_from(state.view)
    state.session.is_paused = True
    return frozenset(asked)


def _begin(
    state: State, graphics: Graphics, asked: Set[str], remembered: Remembered, problems: list[str]
) -> None:
    check = partial(check_drawable, renderer=graphics.renderer)
    problems = [*problems, *remembered.notices, *restore(state, remembered.setup, asked, check)]
    state.session.home = state.camera.within_reach(state.session.home)
    state.camera.jump(state.session.home)
    for source in (*reversed(state.view.comparison.added), state.view.source):
        note_recent(state, source.location)
    notices = *filter(None, [graphics.notice]), *problems, *state.view.source.picture.notices
    for message in notices:
        notice(message)
        state.say(message, is_error=message in problems)


def _make_offers(
    viewer: "Viewer", locations: Sequence[str], asked: Set[str], remembered: Remembered
) -> None:
    is_plain = asked <= _NO_VIEW_OPTIONS
    if remembered.is_first_start and is_plain:
        tour = Offer("Take the tour", partial(viewer.perform, "tour"))
        viewer.state.session.toasts.offer("New here?", tour, "tour offer")
    if last := remembered.setup.get("last"):
        viewer.reopener.take_last(last, offers=is_plain and not locations)
    if locations:
        viewer.reopener.offer_frame(viewer.state.view.source.location)


def _first_picture(
    graphics: Graphics, jobs: Jobs, loader: Loader, count: int, problems: list[str]
) -> Source | None:
    """The first one that opens. If none does, the last one's error ends the program."""
    from ..app.loop import wait_for_picture

    assert graphics.window
    while True:
        try:
            return wait_for_picture(jobs, loader, graphics.window, graphics.renderer)
        except Failure as failure:
            problems.append(str(failure))
            if len(problems) == count:
                raise
            loader.step(1)
