"""Plots with a line for each filter or file, as SVG or CSV: responses, profiles and scores."""

from collections.abc import Callable, Sequence
from threading import Event
from typing import NamedTuple

import numpy as np

from ..analysis.clips import frames_graph, worst_frame
from ..analysis.responses import (
    NYQUIST,
    Graph,
    Scaled,
    frequency_response,
    kernel_graph,
    step_response,
)
from ..analysis.scores import Score, Scores
from ..core.errors import UsageError
from ..core.geometry import Point, Rect
from ..ui import theme
from ..view.actions.shortlist import colour_number
from ..view.slot import Entry
from ..view.tools.profile import traces
from ..view.view import View
from .drawing import DIM, INK, Axes, Drawing, Line, Text, padded, text_width
from .table import csv_text

_WIDTH, _HEIGHT, _MARGIN = 860, 250, 64
PLOT_EXTENSIONS = (".svg", ".csv")


class Plot(NamedTuple):
    name: str
    x_name: str
    y_name: str
    # By the slot's title. The plots of one file have the same slots.
    lines: Sequence[tuple[str, Graph]]
    colours: Sequence[str]


def response_plots(view: View, step: float) -> list[Plot]:
    """At `step` source pixels to an output pixel. Files, shaders and upscalers have no curve."""
    curved = [slot for slot in view.plotted_slots if slot.filter.has_weights and not slot.fixed]
    colours = [colour_on_paper(view, slot.entry) for slot in curved]
    unit = "output pixel" if step > 1 else "source pixel"

    def plot(name: str, x_name: str, y_name: str, graph: Callable[[Scaled], Graph]) -> Plot:
        lines = [(slot.title, graph(Scaled.at(slot.filter, step))) for slot in curved]
        return Plot(name, x_name, y_name, lines, colours)

    return [
        plot("kernel", f"{unit}s", "Kernel: weight", kernel_graph),
        plot("frequency", f"cycles per {unit}", "Frequency response: gain", frequency_response),
        plot("step", f"{unit}s", "Step response: value", step_response),
    ]


def plots_file(plots: Sequence[Plot], title: str, extension: str) -> bytes:
    return _table(plots).encode() if extension == ".csv" else _drawing(plots, title).svg()


def frames_chart(files: Sequence[tuple[str, dict[int, Scores]]], by: Score, title: str) -> Drawing:
    lines = [
        (f"{name}, worst at {worst_frame(each, by)}", frames_graph(each, by))
        for name, each in files
    ]
    colours = list(map(_paper_colour, range(len(lines))))
    y_name = f"{by.heading}; higher is better"
    return _drawing([Plot("frames", "frame", y_name, lines, colours)], title)


def _table(plots: Sequence[Plot]) -> str:
    rows = [
        (plot.name, title, round(x, 6) + 0, round(y, 6) + 0)
        for plot in plots
        for title, graph in plot.lines
        for x, y in zip(graph.x.tolist(), graph.y.tolist(), strict=True)
    ]
    return csv_text([("plot", "slot", "x", "y"), *rows])


def _drawing(plots: Sequence[Plot], title: str) -> Drawing:
    drawing, x, top = Drawing(_WIDTH, 0), float(_MARGIN), 56
    drawing.marks.append(Text((_MARGIN, 28), title, INK, 17))
    for (name, _), colour in zip(plots[0].lines, plots[0].colours, strict=True):
        width = 42 + 1.05 * text_width(name, 12)
        if x > _MARGIN and x + width > _WIDTH:
            x, top = _MARGIN, top + 20
        drawing.marks += [
            Line([(x, top), (x + 16, top)], colour, 3),
            Text((x + 22, top), name, INK),
        ]
        x += width
    for plot in plots:
        area = Rect(_MARGIN, top + 46, _WIDTH - _MARGIN - 32, _HEIGHT)
        _draw_plot(drawing, plot, area)
        top = int(area.bottom) + 36
    drawing.height = top + 16
    return drawing


def _draw_plot(drawing: Drawing, plot: Plot, area: Rect) -> None:
    graphs = [graph for _, graph in plot.lines]
    xs, ys = np.concatenate([g.x for g in graphs]), np.concatenate([g.y for g in graphs])
    axes = Axes(area, padded(xs.min(), xs.max(), 0), padded(ys.min(), ys.max(), 0.05))
    axes.draw(drawing, plot.x_name, plot.y_name)
    if plot.name == "frequency":
        x = axes.place(NYQUIST, 0)[0]
        drawing.marks += [
            Line([(x, area.y), (x, area.bottom)], INK),
            Text((x + 6, area.y + 10), "Nyquist: gain beyond it causes aliasing", DIM),
        ]
    for graph, colour in zip(graphs, plot.colours, strict=True):
        # A narrower kernel's line goes on, level, to the edges.
        points = [(axes.x[0], graph.y[0]), *zip(graph.x, graph.y, strict=True)]
        points.append((axes.x[1], graph.y[-1]))
        drawing.marks.append(Line([axes.place(x, y) for x, y in points], colour, 1.6))


def colour_on_paper(view: View, entry: Entry) -> str:
    return _paper_colour(colour_number(view, entry))


def _paper_colour(number: int) -> str:
    colour = theme.SERIES[number % len(theme.SERIES)]
    assert isinstance(colour, theme.Ink)
    return "#{:02x}{:02x}{:02x}".format(*colour.on_light)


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
    y_name = f"{view.workspace.channel.title()}, 0 to 255"
    plot = Plot("profile", "pixels along the line", y_name, lines, colours)
    title = "{}, from {:g}, {:g} to {:g}, {:g}".format(view.source.title, *view.workspace.profile)
    return plots_file([plot], title, extension)
