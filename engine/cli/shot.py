"""`zoomlab shot`: one frame of the viewer, with no window."""

import argparse
import json
from collections.abc import Callable, Sequence
from pathlib import Path

from ..app.graphics import offscreen_renderer
from ..app.snapshot import Snapshot
from ..backends.renderer import Renderer
from ..backends.scheduler import Scheduler
from ..core.errors import UsageError
from ..core.geometry import Size
from ..core.output import check_output, write_output
from ..pictures.save import check_format
from ..reports.plots import PLOT_EXTENSIONS, profile_file, responses_file
from ..scenes.stack import SceneStack
from ..view.actions.shortlist import inputs_of
from ..view.options import OPTIONS, labelled
from ..view.pane import notices_of
from ..view.state import State
from ..view.tour import resolve_tour
from ..view.view import Preferences, View
from .arguments import add_force
from .console import FAULTS, describe, notice
from .view_options import add_picture, add_view_options, check_view, load_state, read_view_options

PAGE_EXTENSIONS = (".html", ".htm")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="a picture; .html for a live web page; .svg or .csv for their plots",
    )
    add_force(parser)
    add_view_options(parser, without=["--save-dir"])


def run(args: argparse.Namespace) -> int:
    options = read_view_options(vars(args))
    check_frame_format(args.output, options.figure.size)
    pictures = [args.picture, *vars(args).get("added", ())]
    check_output(args.output, pictures, force=args.force)  # Even before decoding.
    state = load_state(args.picture, options)
    if args.output.suffix.lower() in PAGE_EXTENSIONS and options.labels[len(state.view.slots) :]:
        # A page lists every entry, so more labels than panes follow that list.
        listed = dict.fromkeys([*state.view.entries, *state.view.nameable])
        state.view = labelled(state.view, options.labels, list(listed))
    save_frame(state, args.output, force=args.force)
    return 0


def run_call(path: str) -> int:
    """The child process of `zoomlab.shot`. The file holds the call's arguments, as JSON."""
    call = json.loads(Path(path).read_bytes())
    names = {flag[2:].replace("-", "_"): r.name for r in OPTIONS.values() for flag in r.flags}
    try:
        if unknown := [key for key in call["options"] if names.get(key) in (None, "save_dir")]:
            raise UsageError(f"shot has no option {unknown[0]!r}")
        options = read_view_options({names[key]: value for key, value in call["options"].items()})
        save_frame(load_state(call["picture"], options), Path(call["output"]))
    except (UsageError, *FAULTS) as error:
        notice(describe(error))
        return 2 if isinstance(error, UsageError) else 1
    return 0


def check_frame_format(output: Path, size: Size) -> None:
    if output.suffix.lower() not in (*PAGE_EXTENSIONS, *PLOT_EXTENSIONS):
        check_format(output, size)


def save_frame(
    state: State, output: Path, other_inputs: Sequence[str] = (), *, force: bool = False
) -> None:
    """As a picture, a page or plots, by the extension of `output`."""
    view, extension = state.view, output.suffix.lower()
    if extension in PAGE_EXTENSIONS:
        save_page([resolve_tour(view)], state.preferences, output, other_inputs, force=force)
        return
    overwrite = check_output(output, [*inputs_of(view), *other_inputs], force=force)
    if extension in PLOT_EXTENSIONS:
        plots = profile_file if view.workspace.profile else responses_file
        write_output(output, plots(view, view.framing(view.figure.size).zoom, extension), overwrite)
        return
    with offscreen_renderer(state.preferences.renderer, notice) as renderer:
        snapshot = offscreen(state, renderer)(view)
    notice(*snapshot.save(output, overwrite=overwrite))


def save_page(
    views: Sequence[View],
    preferences: Preferences,
    output: Path,
    other_inputs: Sequence[str],
    title: str = "",
    *,
    force: bool,
) -> None:
    """With a step for each view."""
    from ..app.page import web_page  # only now, so that a picture is saved sooner

    inputs = [*(path for view in views for path in inputs_of(view)), *other_inputs]
    overwrite = check_output(output, inputs, force=force)
    with offscreen_renderer(preferences.renderer, notice) as renderer:
        for view in views:
            check_view(view, renderer)
        take = offscreen(State(views[0], preferences), renderer)
        write_output(output, web_page(views, take, title, notice)(), overwrite)


def offscreen(
    state: State, renderer: Renderer, report: Callable[[str], None] = notice
) -> Callable[[View], Snapshot]:
    """A function that draws the state's view, or any other, with no window."""
    check_view(state.view, renderer)
    for message in notices_of(resolve_tour(state.view), renderer):
        report(message)
    scheduler = Scheduler(renderer, None, report, state.preferences.max_pixels)
    stack = SceneStack(state, scheduler, lambda _: None)

    def take(view: View) -> Snapshot:
        snapshot = Snapshot.take(resolve_tour(view), state.preferences, stack, renderer)
        for name in snapshot.notices.keys() - state.session.noticed:
            state.session.noticed.add(name)
            report(snapshot.notices[name])
        return snapshot

    return take
