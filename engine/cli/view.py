"""`zoomlab [PICTURE ...]`: the window."""

import argparse
import gc
from contextlib import ExitStack, closing
from pathlib import Path

from ..app.graphics import Graphics, open_graphics
from ..app.loader import Loader
from ..core.errors import Failure
from ..pictures.folders import expand
from ..view.subject import FLOWER, Subject
from .arguments import notice
from .view_options import add_view_options, check_options, state_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pictures", nargs="*", metavar="PICTURE", help="a file, a folder or sample:NAME"
    )
    parser.add_argument(
        "--save-dir", type=Path, default=Path(), metavar="DIR", help="where screenshots go"
    )
    add_view_options(parser)


def run(args: argparse.Namespace) -> int:
    read_filters = check_options(args)
    sources = expand(args.pictures) or [FLOWER]
    # Importing pygame and PyOpenGL makes no garbage, and looking for some slows it by a tenth.
    gc.disable()
    with ExitStack() as cleanup:
        cleanup.callback(gc.enable)
        loader = cleanup.enter_context(closing(Loader(args.max_pixels)))
        loader.open(sources)  # It loads while the window opens.
        # A size that no window can have is refused once the renderer has named its limit.
        size = args.size if max(args.size) <= 16384 else (16, 16)
        with open_graphics(args.renderer, size) as graphics:
            from ..app import loop  # only now: these import pygame
            from ..app.viewer import Viewer

            gc.freeze()
            gc.enable()
            filters = read_filters(graphics.renderer)
            problems: list[str] = []
            if not (subject := _first_picture(graphics, loader, len(set(sources)), problems)):
                return 0
            state = state_of(args, subject, filters, ui=True)
            state.home = state.camera.within_reach(state.home)
            state.camera.jump(state.home)
            for message in (*filter(None, [graphics.notice]), *problems, *subject.picture.notices):
                notice(message)
                state.say(message, is_error=message in problems)
            assert graphics.window
            viewer = Viewer(state, graphics.window, graphics.renderer, loader, args.save_dir)
            del subject  # or the first picture would stay in memory for good
            with closing(viewer):
                loop.run(viewer)
    return 0


def _first_picture(
    graphics: Graphics, loader: Loader, count: int, problems: list[str]
) -> Subject | None:
    """The first one that opens. If none does, the last one's error ends the program."""
    from ..app.loop import wait_for_picture

    assert graphics.window
    while True:
        try:
            return wait_for_picture(loader, graphics.window, graphics.renderer)
        except Failure as failure:
            problems.append(str(failure))
            if len(problems) == count:
                raise
            loader.step(1)
