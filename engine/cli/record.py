"""`zoomlab record`: the viewer in motion, as an animation, with no window."""

import argparse
from math import floor
from pathlib import Path

from ..app.graphics import offscreen_renderer
from ..backends.renderer import Rgba
from ..core.errors import UsageError
from ..core.output import check_output
from ..core.values import number
from ..pictures.save import Movie, check_movie, save_movie
from ..view.actions.movement import FPS, SECONDS, frame_of
from ..view.actions.shortlist import inputs_of
from ..view.tour import TOUR
from .arguments import add_force
from .console import notice, progress
from .shot import offscreen
from .view_options import add_picture, add_view_options, load_state, read_view_options

_LONGEST, _FASTEST = 3600, 240


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture(parser)
    add = parser.add_argument
    add(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".webp, .gif, .png or .mp4"
    )
    about = f"for one round of the motion (default {SECONDS:g})"
    add("--seconds", type=number(0.001, _LONGEST), metavar="S", help=about)
    about = f"frames a second (default {FPS:g})"
    add("--fps", type=number(0.1, _FASTEST), default=FPS, metavar="N", help=about)
    add("--quality", type=number(0, 100), metavar="Q", help="0 to 100, for a small, lossy WebP")
    add_force(parser)
    add_view_options(parser, without=["--save-dir"])


def run(args: argparse.Namespace) -> int:
    options = read_view_options(vars(args))
    usual = TOUR.seconds if options.playback.tour else SECONDS
    seconds, fps = args.seconds or usual, args.fps
    if not (count := floor(seconds * fps + 0.5)):
        raise UsageError(f"{seconds:g} s at {fps:g} frames a second is no frame; raise either")
    quality = None if args.quality is None else int(args.quality)
    movie = Movie(options.figure.size, count, fps, quality)
    check_movie(args.output, movie)
    check_output(args.output, [args.picture], force=args.force)  # Even before decoding.
    state = load_state(args.picture, options)
    overwrite = check_output(args.output, inputs_of(state.view), force=args.force)
    with (
        offscreen_renderer(options.preferences.renderer, notice) as renderer,
        progress(count) as show,
    ):
        take = offscreen(state, renderer)

        def frame(index: int) -> Rgba:
            show(f"Recording {args.output.name}", index)
            return take(frame_of(state.view, index, count)).pixels

        notices = save_movie(map(frame, range(count)), args.output, movie, overwrite=overwrite)
    notice(*notices)
    return 0
