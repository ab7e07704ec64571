"""`zoomlab shot`: one frame of the viewer, with no window."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from ..app.graphics import open_graphics
from ..app.page import PAGE_EXTENSIONS, comparison_page
from ..app.snapshot import Snapshot
from ..backends.renderer import Renderer
from ..backends.scheduler import Scheduler
from ..core.output import check_output, write_output
from ..pictures.save import check_format
from ..reports.view_plots import PLOT_EXTENSIONS, profile_file, responses_file
from ..scenes.stack import SceneStack
from ..view.command import Given, preferences_of, spec_of
from ..view.notices import notices_of
from ..view.shortlist import inputs_of
from ..view.source import Source
from ..view.spec import ViewSpec
from ..view.tour import as_shown
from .arguments import add_force, notice
from .view_options import (
    add_picture,
    add_view_options,
    load_source,
    read_view_options,
    state_for,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="a picture; .html for a page that compares the slots; .svg or .csv for their plots",
    )
    add_force(parser)
    add_view_options(parser, without=["--save-dir"])


def run(args: argparse.Namespace, other_inputs: Sequence[str] = ()) -> int:
    given, extension = read_view_options(args), args.output.suffix.lower()
    if extension not in (*PAGE_EXTENSIONS, *PLOT_EXTENSIONS):
        check_format(args.output, given.get("size", ViewSpec.size))
    source = load_source(args.picture, given)
    spec = spec_of(source, given)
    overwrite = check_output(args.output, [*inputs_of(spec), *other_inputs], force=args.force)
    if extension in PLOT_EXTENSIONS:
        plots = profile_file if spec.profile else responses_file
        write_output(args.output, plots(spec, spec.framing(spec.size).zoom, extension), overwrite)
        return 0
    with open_graphics(preferences_of(given).renderer) as graphics:
        if graphics.notice:
            notice(graphics.notice)
        if extension in PAGE_EXTENSIONS:
            finish = comparison_page(*offscreen(source, given, graphics.renderer))
            write_output(args.output, finish(), overwrite)
            return 0
        snapshot = take(source, given, graphics.renderer)
    for message in snapshot.save(args.output, overwrite=overwrite):
        notice(message)
    return 0


def take(source: Source, given: Given, renderer: Renderer) -> Snapshot:
    spec, take = offscreen(source, given, renderer)
    return take(spec)


def offscreen(
    source: Source, given: Given, renderer: Renderer, report: Callable[[str], None] = notice
) -> tuple[ViewSpec, Callable[[ViewSpec], Snapshot]]:
    """The view that was asked for, and what draws it or any other."""
    state = state_for(renderer, source, given)
    for message in notices_of(as_shown(state.spec), renderer):
        report(message)
    scheduler = Scheduler(renderer, None, report, state.preferences.max_pixels)
    stack = SceneStack(state, scheduler, lambda _: None)

    def take(spec: ViewSpec) -> Snapshot:
        snapshot = Snapshot.take(spec, state.preferences, stack, renderer)
        for name in snapshot.notices.keys() - state.session.noticed:
            state.session.noticed.add(name)
            report(snapshot.notices[name])
        return snapshot

    return state.spec, take
