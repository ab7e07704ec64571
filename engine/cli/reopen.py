"""`zoomlab reopen`: the window as it was when a frame was saved, or that frame again."""

import argparse
import os
import shlex
from pathlib import Path

from ..app.reopener import for_a_window
from ..core.errors import Failure
from ..core.geometry import Size
from ..panels.layout import window_for
from ..view.command import Given, read_settings
from ..view.scenes import SINGLE
from ..view.spec import PREFERENCE_SETTINGS, ViewSpec
from ..view.stored import command_in, read_command
from . import shot, view
from .arguments import add_force, notice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("frame", metavar="SHOT.png", help="a frame that zoomlab saved")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="draw it again, with no window"
    )
    parser.add_argument(
        "--from", dest="folders", type=Path, action="append", default=[], metavar="DIR",
        help="where its picture and other files are, if not beside it or in the current folder",
    )  # fmt: skip
    for row in PREFERENCE_SETTINGS:
        assert row.form
        parser.add_argument(*row.flags, dest=row.name, metavar=row.form.metavar, help=row.help)
    add_force(parser)
    view.add_fresh(parser)


def run(args: argparse.Namespace) -> int:
    if not os.path.lexists(args.frame):
        raise Failure(f"there is no {args.frame}; check the name")
    if not (command := command_in(args.frame)):
        raise Failure(f"{args.frame} holds no view; only a PNG frame that zoomlab saved does")
    own = {row.name: text for row in PREFERENCE_SETTINGS if (text := getattr(args, row.name))}
    read_settings(own)  # so that a wrong one is the user's error, and not the file's
    remembered = None if args.output else view.Remembered.read(is_fresh=args.fresh)
    recent = remembered.setup.get("recent", []) if remembered else []
    stored = read_command(command, [*args.folders, Path(args.frame).parent, Path()], recent)
    if stored.left_out:
        notice(
            f"these words of the stored command count for nothing: {shlex.join(stored.left_out)}"
        )
    given = stored.given(**own)
    if not remembered:
        files = {"picture": stored.picture, "output": args.output, "force": args.force}
        return shot.run(argparse.Namespace(**files, **stored.texts | own), [args.frame])
    asked = {**for_a_window(given), **read_settings(own), "size": _window_size(given)}
    return view.open_window([stored.picture], asked, remembered, is_reopened=True)


def _window_size(given: Given) -> Size:
    size: Size = given.get("size", ViewSpec.size)
    if given.get("overlays"):
        return size
    return window_for(size, is_bare=given.get("scene", SINGLE) is SINGLE and not given.get("title"))
