"""`zoomlab shot`: one frame of the viewer, with no window."""

import argparse
from pathlib import Path

from ..app.graphics import open_graphics
from ..app.snapshot import Snapshot
from ..backends.renderer import Renderer
from ..backends.scheduler import Scheduler
from ..core.errors import UsageError
from ..pictures.folders import expand, is_same_file
from ..pictures.load import load_picture
from ..pictures.save import check_format
from ..scenes.stack import SceneStack
from ..ui import theme
from ..view.filters import Filters
from ..view.subject import FLOWER, Subject
from .arguments import notice
from .view_options import add_view_options, check_options, state_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "picture", nargs="?", default=FLOWER, metavar="PICTURE", help="a file or sample:NAME"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE")
    parser.add_argument("--ui", action="store_true", help="include the window's overlays")
    add_view_options(parser)


def run(args: argparse.Namespace) -> int:
    read_filters = check_options(args)
    check_format(args.output)
    with open_graphics(args.renderer) as graphics:
        filters = read_filters(graphics.renderer)
        subject = load_subject(args)
        if is_same_file(args.output, subject.source):
            raise UsageError(f"{args.output} is the picture itself; choose another name")
        if graphics.notice:
            notice(graphics.notice)
        snapshot = take(args, subject, filters, graphics.renderer)
    for message in snapshot.save(args.output, overwrite=True):
        notice(message)
    return 0


def load_subject(args: argparse.Namespace) -> Subject:
    source, *others = expand([args.picture])
    if others:
        raise UsageError(f"{args.picture} stands for {len(others) + 1} pictures; name one")
    picture = load_picture(source, max_pixels=args.max_pixels)
    for message in picture.notices:
        notice(message)
    return Subject(source, picture)


def take(
    args: argparse.Namespace, subject: Subject, filters: Filters, renderer: Renderer
) -> Snapshot:
    state = state_of(args, subject, filters, ui=args.ui)
    stack = SceneStack(state, Scheduler(renderer, None, notice), lambda _: None)
    scale = args.ui_scale or theme.scale_for(args.size)
    return Snapshot.take(state, stack, renderer, args.size, scale)
