"""`zoomlab [PICTURE ...]`: the window."""

import argparse
import gc
from collections.abc import Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..app.graphics import Graphics, open_graphics
from ..app.loader import Loader
from ..app.memory import Memory
from ..app.reopener import realigned
from ..backends.renderer import check_drawable
from ..core.errors import Failure
from ..core.jobs import Jobs
from ..pictures.folders import expand
from ..view.command import Given, preferences_of
from ..view.setup import note_recent, restore
from ..view.setup_file import Setup, read_setup, setup_path
from ..view.source import FLOWER, Source
from ..view.spec import ViewSpec
from ..view.state import State
from ..view.toasts import Offer
from .arguments import notice
from .view_options import add_view_options, read_view_options, state_for

if TYPE_CHECKING:
    from ..app.viewer import Viewer

# A smaller window is hard to find and of no use, so it does not come back.
_LEAST_SIDE = 200


class Remembered(NamedTuple):
    # None if nothing is to be remembered.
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
    asked, locations = read_view_options(args), expand(args.pictures)
    return open_window(locations, asked, Remembered.read(is_fresh=args.fresh))


def open_window(
    locations: Sequence[str], asked: Given, remembered: Remembered, *, is_reopened: bool = False
) -> int:
    given = {**asked, "overlays": True}
    preferences, left_at = preferences_of(given), remembered.setup.get("size")
    left_at = left_at if left_at and min(left_at) >= _LEAST_SIDE else None
    size = given.get("size") or tuple(left_at or ViewSpec.size)
    # Importing pygame and PyOpenGL makes no garbage, and looking for some slows it by a tenth.
    gc.disable()
    with ExitStack() as cleanup:
        cleanup.callback(gc.enable)
        jobs = cleanup.enter_context(closing(Jobs()))
        loader = Loader(jobs, preferences.max_pixels)
        loader.open(locations or [FLOWER], given.get("frame", 0))  # It loads as the window opens.
        # A size that no window can have is refused once the renderer has named its limit.
        size = size if max(size) <= 16384 else (16, 16)
        is_exact, in_points = "size" in given and not is_reopened, not (left_at or "size" in given)
        with open_graphics(preferences.renderer, size, in_points=in_points) as graphics:
            assert graphics.window
            if not (is_exact or in_points):
                graphics.window.keep_within_display()
            from ..app import loop  # only now: these import pygame
            from ..app.viewer import Viewer

            gc.freeze()
            gc.enable()
            problems: list[str] = []
            count = len(set(locations)) or 1
            if not (source := _first_picture(graphics, jobs, loader, count, problems)):
                return 0
            state = state_for(graphics.renderer, source, given)
            del source  # or the first picture would stay in memory for good
            if is_reopened:
                state.session.home, state.session.is_paused = realigned(state.spec).view, True
            _begin(state, graphics, asked, remembered, problems)
            viewer = Viewer(state, graphics.window, graphics.renderer, jobs, loader)
            if remembered.path:
                one_off = graphics.window.size_to_keep if not is_exact else None
                viewer.memory = Memory(remembered.path, state, remembered.setup, one_off, jobs)
            _make_offers(viewer, locations, asked, remembered)
            with closing(viewer):
                loop.run(viewer)
            for message in viewer.last_words:
                notice(message)
    return 0


def _begin(
    state: State, graphics: Graphics, asked: Given, remembered: Remembered, problems: list[str]
) -> None:
    check = partial(check_drawable, renderer=graphics.renderer)
    problems = [*problems, *remembered.notices, *restore(state, remembered.setup, asked, check)]
    state.session.home = state.camera.within_reach(state.session.home)
    state.camera.jump(state.session.home)
    for source in (*reversed(state.spec.added), state.spec.source):
        note_recent(state, source.location)
    notices = *filter(None, [graphics.notice]), *problems, *state.spec.source.picture.notices
    for message in notices:
        notice(message)
        state.say(message, is_error=message in problems)


def _make_offers(
    viewer: "Viewer", locations: Sequence[str], asked: Given, remembered: Remembered
) -> None:
    is_plain = asked.keys() <= {"size", "renderer", "ui_scale", "save_dir"}
    if remembered.is_first_start and is_plain:
        tour = Offer("Take the tour", partial(viewer.perform, "tour"))
        viewer.state.session.toasts.offer("New here?", tour, "tour offer")
    if last := remembered.setup.get("last"):
        command, files = last.get("command", ""), last.get("files", [])
        viewer.reopener.take_last(command, files, offers=is_plain and not locations)
    if locations:
        viewer.reopener.offer_frame(viewer.state.spec.source.location)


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
