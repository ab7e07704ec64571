"""`zoomlab bench`: how long each filter takes to filter a whole view afresh."""

import argparse
import time
from statistics import median

from ..app.graphics import open_graphics
from ..backends.images import Filtered
from ..backends.on_cpu import filter_on_cpu
from ..backends.renderer import Renderer, runs_on_cpu
from ..backends.scheduler import Scheduler
from ..core.errors import UsageError, printable
from ..core.geometry import Rect
from ..filters.text import filter_text
from ..view.framing import zoom_text
from ..view.pane import Pane, notices_for
from .arguments import add_json
from .console import notice, print_json
from .view_options import add_picture, add_view_options, check_view, load_state, read_view_options

# Each filter runs for about this long, within these counts. The first two runs only warm up.
_SECONDS, _LEAST_RUNS, _MOST_RUNS = 0.4, 5, 102


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_picture(parser)
    add_json(parser)
    add_view_options(parser, without=["--ui", "--save-dir"])


def run(args: argparse.Namespace) -> int:
    options = read_view_options(vars(args))
    with open_graphics(options.preferences.renderer) as graphics:
        renderer = graphics.renderer
        check_view(view := load_state(args.picture, options).view, renderer)
        chosen = [view.comparison.active] if len(options.filters) == 1 else view.listed
        panes = [Pane.of(view, view.slot_of(f), Rect(0, 0, *view.figure.size)) for f in chosen]
        if panes[0].on_picture.is_empty:
            raise UsageError("the picture is outside the view; check --center")
        if graphics.notice:
            notice(graphics.notice)
        notices = (text for p in panes for text in notices_for(p.slot.filter, view, renderer))
        notice(*dict.fromkeys(notices))
        notice(*(text for pane in panes for text in pane.idle_notices.values()))
        rows = [(filter_text(pane.slot.filter), *_time(renderer, pane)) for pane in panes]

    if args.json:
        print_json([{"filter": text, "ms": round(ms, 3), "on": on} for text, ms, on in rows])
        return 0
    print("{}x{} at {}, on {}".format(*view.figure.size, zoom_text(panes[0].zoom), renderer.device))
    width = max(len(text) for text, _, _ in rows)
    for text, ms, on in rows:
        print(
            f"{printable(text):<{width}}  {ms:8.2f} ms" + "  (on the CPU)" * (on != renderer.name)
        )
    return 0


def _time(renderer: Renderer, pane: Pane) -> tuple[float, str]:
    """The median in milliseconds, and where it ran: the CPU takes targets and what GL cannot."""
    times: list[float] = []
    scheduler = Scheduler(renderer, None, notice)
    while len(times) < _LEAST_RUNS or (sum(times[2:]) < _SECONDS and len(times) < _MOST_RUNS):
        shift = (len(times) + 1) * 0.618 % 1 / 2
        image = pane.drifted((shift, shift)).filtered
        if isinstance(image, Filtered) and isinstance(image.needs, Filtered):
            image = image.needs
        if upscales := pane.slot.filter.upscales:
            scheduler.forget()  # or its result would be kept from the last run
        started = time.perf_counter()
        image = scheduler.with_needs(image) or image
        # A pyramid is made once, as a game's is, but an upscaler's work counts.
        upscaling = (time.perf_counter() - started) * upscales
        on_cpu = runs_on_cpu(image, renderer, however_slow=True)
        if image.plan.before or upscales:  # or the earlier stages would be kept too
            renderer.forget()
        started = time.perf_counter() - upscaling
        (filter_on_cpu if on_cpu else renderer.prepare)(image)
        times.append(time.perf_counter() - started)
    return 1000 * median(times[2:]), "cpu" if on_cpu else renderer.name
