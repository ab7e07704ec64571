"""The plots of a view, as a file: its responses, or its profile."""

from threading import Event

from ..core.errors import UsageError
from ..core.geometry import Point
from ..view.tools.profile import traces
from ..view.view import View
from .plots import Plot, colour_on_paper, plots_file, response_plots

PLOT_EXTENSIONS = (".svg", ".csv")


def responses_file(view: View, zoom: Point, extension: str) -> bytes:
    plots = response_plots(view, view.step_at(zoom))
    if not plots[0].lines:
        raise UsageError("no filter in view has a curve to plot; choose a kernel")
    return plots_file(plots, "Kernels and their responses", extension)


def profile_file(view: View, zoom: Point, extension: str) -> bytes:
    assert view.workspace.profile
    traced = traces(view, zoom)
    lines = [(slot.title, trace(Event())) for slot, trace in traced]
    colours = [colour_on_paper(view, slot.entry) for slot, _ in traced]
    plot = Plot(
        "profile",
        "pixels along the line",
        f"{view.workspace.channel.title()}, 0 to 255",
        lines,
        colours,
    )
    title = "{}, from {:g}, {:g} to {:g}, {:g}".format(view.source.title, *view.workspace.profile)
    return plots_file([plot], title, extension)
