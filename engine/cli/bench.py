"""`zoomlab bench`: how long each filter takes to filter a whole view afresh."""

import argparse
import time
from dataclasses import replace
from statistics import median

from ..app.graphics import open_graphics
from ..backends.renderer import Renderer, filter_on_cpu
from ..core.errors import Failure, UsageError, printable
from ..core.geometry import Rect
from ..filters.kernel import Method
from ..filters.text import filter_text
from ..view.camera import zoom_text
from ..view.pane import Pane
from ..view.subject import FLOWER
from .arguments import add_json, notice, print_json
from .shot import load_subject
from .view_options import add_view_options, check_options, state_of

# Each filter runs for about this long, within these counts. The first two runs only warm up.
_SECONDS, _LEAST_RUNS, _MOST_RUNS = 0.4, 5, 102


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "picture", nargs="?", default=FLOWER, metavar="PICTURE", help="a file or sample:NAME"
    )
    add_json(parser)
    add_view_options(parser)


def run(args: argparse.Namespace) -> int:
    read_filters = check_options(args)
    with open_graphics(args.renderer) as graphics:
        filters, renderer = read_filters(graphics.renderer), graphics.renderer
        state = state_of(args, load_subject(args), filters, ui=False)
        state.camera.pane = args.size
        chosen = [filters.active] if len(args.kernel) == 1 else filters.listed
        panes = [state.pane(filter, Rect(0, 0, *args.size)) for filter in chosen]
        if panes[0].covered.is_empty:
            raise UsageError("the picture is outside the view; check --center")
        if graphics.notice:
            notice(graphics.notice)
        rows = [(filter_text(pane.filter), *_time(renderer, pane)) for pane in panes]

    if args.json:
        print_json([{"filter": text, "ms": round(ms, 3), "on": on} for text, ms, on in rows])
        return 0
    print("{}x{} at {}, on {}".format(*args.size, zoom_text(state.camera.zoom), renderer.device))
    width = max(len(text) for text, _, _ in rows)
    for text, ms, on in rows:
        print(
            f"{printable(text):<{width}}  {ms:8.2f} ms" + "  (on the CPU)" * (on != renderer.name)
        )
    return 0


def _time(renderer: Renderer, pane: Pane) -> tuple[float, str]:
    """The median in milliseconds, and where it ran: the CPU takes targets and what GL cannot."""
    is_shader = pane.filter.kernel.method is Method.SHADER
    on = "cpu" if pane.target and not is_shader else renderer.name
    times: list[float] = []
    while len(times) < _LEAST_RUNS or (sum(times[2:]) < _SECONDS and len(times) < _MOST_RUNS):
        shift = (len(times) + 1) * 0.618 % 1 / 2
        image = replace(pane, drift=(shift, shift)).filtered
        started = time.perf_counter()
        try:
            (filter_on_cpu if on == "cpu" else renderer.prepare)(image)
        except Failure:
            if is_shader:
                raise
            on = "cpu"
        times.append(time.perf_counter() - started)
    return 1000 * median(times[2:]), on
