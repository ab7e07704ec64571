"""`zoomlab reopen`: the window as it was when a frame was saved, or that frame again."""

import argparse
import os
from dataclasses import replace
from pathlib import Path

from ..core.errors import Failure, UsageError
from ..panels.layout import window_for
from ..pictures.folders import is_folder
from ..view.lesson import Lesson, as_figure
from ..view.options import PREFERENCES, Options, read_options
from ..view.state import State
from ..view.storage.frames import SavedFrame
from ..view.storage.lessons import open_steps
from ..view.view import Preferences, View
from .arguments import add_force
from .console import notice
from .shot import PAGE_EXTENSIONS, check_frame_format, save_frame, save_page
from .view import Remembered, add_fresh, open_window
from .view_options import add_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frame",
        metavar="SHOT.png",
        help="a frame that zoomlab saved; or a folder of them, as a lesson",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="draw it again, or a lesson as .html",
    )
    parser.add_argument(
        "--from", dest="folders", type=Path, action="append", default=[], metavar="DIR",
        help="where its picture and other files are, if they are not found beside it",
    )  # fmt: skip
    add_settings(parser, PREFERENCES)
    add_force(parser)
    add_fresh(parser)


def run(args: argparse.Namespace) -> int:
    if not os.path.lexists(args.frame):
        raise Failure(f"there is no {args.frame}; check the name")
    options = read_options({r.name: vars(args)[r.name] for r in PREFERENCES if r.name in args})
    preferences = options.preferences
    limit = preferences.max_pixels if "max_pixels" in options.given else None
    remembered = None if args.output else Remembered.read(is_fresh=args.fresh)
    recent = remembered.setup.get("recent", []) if remembered else []
    if is_folder(args.frame):
        if not remembered:
            return _save_lesson(args, preferences, limit)
        steps = open_steps(Path(args.frame), args.folders, recent, limit)
        remembered.notices.extend(notice for step in steps for notice in step.notices)
        lesson = Lesson.of(Path(args.frame), steps)
        options = _sized_for([step.view for step in steps], options)
        state = State(steps[0].view, preferences)
        return open_window([], options, remembered, reopened=state, lesson=lesson)
    if not (frame := SavedFrame.read(args.frame)):
        raise Failure(f"{args.frame} holds no view; only a PNG frame that zoomlab saved does")
    view, renderer, notices = frame.open(args.folders, recent, limit, exactly=not remembered)
    if remembered:
        remembered.notices.extend(notices)
        state, options = State(view, preferences), _sized_for([view], options)
        del view  # or its picture would stay in memory for good
        return open_window([], options, remembered, reopened=state)
    sources = view.source, *view.comparison.added
    notice(*notices, *(text for source in sources for text in source.picture.notices))
    if "renderer" not in options.given:
        preferences = replace(preferences, renderer=renderer)
    check_frame_format(args.output, view.figure.size)
    save_frame(State(view, preferences), args.output, [args.frame], force=args.force)
    return 0


def _save_lesson(args: argparse.Namespace, preferences: Preferences, limit: int | None) -> int:
    if args.output.suffix.lower() not in PAGE_EXTENSIONS:
        raise UsageError("a lesson is saved as one page; name a file that ends in .html")
    folder = Path(args.frame)
    steps = open_steps(folder, args.folders, (), limit, exactly=True)
    notice(*dict.fromkeys(text for step in steps for text in step.notices))
    views = [as_figure(step.view) for step in steps]
    save_page(views, preferences, args.output, (), folder.resolve().name, force=args.force)
    return 0


def _sized_for(views: list[View], options: Options) -> Options:
    """With the least window in which the panes are as large as they were in these frames."""
    sizes = [
        view.figure.size
        if view.workspace.overlays
        else window_for(view.figure.size, is_bare=view.is_bare)
        for view in views
    ]
    size = max(width for width, _ in sizes), max(height for _, height in sizes)
    return replace(
        options, figure=replace(options.figure, size=size), given=options.given | {"size"}
    )
