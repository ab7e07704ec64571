"""Plots of one filter or of several: the kernel, the frequency and the step response."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from math import ceil, floor

import numpy as np

from ..analysis import responses
from ..analysis.difference import heat_colours
from ..analysis.responses import HIGHEST_FREQUENCY, NYQUIST, Graph, Scaled
from ..backends.images import TINTS
from ..core.colour import Colour
from ..core.frozen import frozen
from ..core.geometry import Rect, Size
from ..filters.filter import Filter
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT, Canvas
from ..view.actions.shortlist import colour_number
from ..view.slot import Entry
from ..view.view import View

_LINE_WIDTH, _SAMPLES_PER_PIXEL, _WASH = 1.7, 4, 0.16
# In a narrower plot, the figures go below the title.
_LEAST_FOR_ONE_LINE = 196
_SWATCH = 13
Range = tuple[float, float]


@frozen
class Chart:
    title: str
    graph: Callable[[Scaled], Graph]
    note: Callable[[Scaled], str]


def _extremes(scaled: Scaled) -> str:
    y = responses.kernel_graph(scaled).y
    return f"min {round(y.min(), 3) + 0:.3f}   max {y.max():.3f}"


KERNEL = Chart("Kernel", responses.kernel_graph, _extremes)
FREQUENCY = Chart(
    "Frequency",
    responses.frequency_response,
    lambda scaled: f"{responses.frequency_response(scaled).at(NYQUIST):.2f} at Nyquist",
)
STEP = Chart(
    "Step", responses.step_response, lambda scaled: f"overshoot {responses.overshoot(scaled):.1f}%"
)


def draw_chart(
    ui: Canvas, rect: Rect, plot: Chart, filters: Mapping[Filter, Colour], step: float
) -> None:
    """Plot the filters, for a zoom at which an output pixel spans `step` source pixels.

    The first is the active one, which is shaded.
    """
    ui.text(rect.cut_top(14)[0], plot.title, theme.DIM, theme.SMALL)
    shown = [
        (Scaled.at(filter, step), colour)
        for filter, colour in filters.items()
        if filter.has_weights
    ]
    if not shown:
        ui.text(rect, "A shader or an upscaler has no curve", theme.DIM, theme.SMALL, CENTRE)
        return
    if rect.w < _LEAST_FOR_ONE_LINE:
        rect = rect.cut_top(15)[1]
    for scaled, colour in shown if len(shown) <= 2 else shown[:1]:
        line, rect = rect.cut_top(14, 1)
        ui.text(line, _note(plot, scaled), colour, theme.SMALL, RIGHT)
    area = Rect(rect.x + 12, rect.y + 5, rect.w - 16, rect.h - 19)
    if area.is_empty:
        return
    x_range, y_range = _ranges(plot, tuple(scaled for scaled, _ in shown))
    _draw_axes(ui, area, plot, x_range, y_range)
    if step > 1 and plot is KERNEL:
        unit = Rect(area.x, area.y + 0.15 * area.h, area.w - 3, 12)
        ui.text(unit, "output px", theme.DIM, 10, RIGHT)
    pixels = ui.pixels(area)
    for scaled, colour in reversed(shown):
        wash = _WASH if scaled is shown[0][0] else 0
        mask = curve_mask(plot.graph(scaled), x_range, y_range, pixels.size, ui.scale, wash)
        ui.image(mask, pixels, colour)


def draw_sketch(ui: Canvas, rect: Rect, filter: Filter, colour: Colour, step: float) -> None:
    """The kernel alone, with no figures."""
    if filter.has_weights:
        scaled, pixels = Scaled.at(filter, step), ui.pixels(rect)
        ranges = _ranges(KERNEL, (scaled,))
        mask = curve_mask(KERNEL.graph(scaled), *ranges, pixels.size, ui.scale, _WASH)
        ui.image(mask, pixels, colour)


def legend_height(ui: Canvas, width: float, names: Sequence[str]) -> float:
    return _legend(ui, Rect(0, 0, width, 0), names)[-1].bottom


def draw_legend(ui: Canvas, rect: Rect, names: Sequence[str], colours: Iterable[Colour]) -> None:
    for name, place, colour in zip(names, _legend(ui, rect, names), colours, strict=True):
        swatch, place = place.cut_left(_SWATCH)
        ui.fill(swatch.cut_right(4)[1].centred(_SWATCH - 4, 2), colour)
        ui.text(place, name, theme.TEXT, theme.TINY)


def draw_mip_legend(ui: Canvas, row: Rect) -> Rect:
    """Each mip level's number on its tint, as far as there is room. Returns the rest of the row."""
    side, name = 16, "Mip level"
    if (width := ui.measure(name, theme.SMALL)) + 6 + (side + 2) * len(TINTS) <= row.w:
        place, row = row.cut_left(width, 6)
        ui.text(place, name, theme.DIM, theme.SMALL)
    for level, tint in enumerate(list(TINTS.values())[: int(row.w // (side + 2))], 1):
        place, row = row.cut_left(side, 2)
        ui.fill(place := place.centred(side, side), tint, 3)
        ui.text(place, str(level), (0, 0, 0, 255), theme.SMALL, CENTRE)
    return row


def _legend(ui: Canvas, room: Rect, names: Sequence[str]) -> list[Rect]:
    places: list[Rect] = []
    x, y = room.x, room.y
    for name in names:
        width = min(_SWATCH + ui.measure(name, theme.TINY), room.w)
        if x + width > room.right:
            x, y = room.x, y + 16
        places.append(Rect(x, y, width, 16))
        x += width + 10
    return places


@lru_cache(maxsize=32)
def _ranges(plot: Chart, shown: tuple[Scaled, ...]) -> tuple[Range, Range]:
    """The axes' ranges, rounded coarsely so that they seldom change with the filter."""
    y = np.concatenate([plot.graph(scaled).y for scaled in shown])
    low, high = floor(4 * y.min() - 0.1) / 4, max(1.15, ceil(4 * y.max() - 0.5) / 4 + 0.15)
    if plot is FREQUENCY:
        return (0, HIGHEST_FREQUENCY), (-0.03, high)
    reach = max(responses.half_width(scaled.filter) for scaled in shown)
    return (-reach, reach), (min(low, -0.25), high)


@lru_cache(maxsize=32)
def _note(plot: Chart, scaled: Scaled) -> str:
    return plot.note(scaled)


def _draw_axes(ui: Canvas, area: Rect, plot: Chart, x_range: Range, y_range: Range) -> None:
    (left, right), (low, high) = x_range, y_range
    for level in (0, 1):
        y = area.y + area.h * (high - level) / (high - low) - 0.5
        ui.fill(Rect(area.x, y, area.w, 1), theme.EDGE if level else theme.LINE)
        ui.text(Rect(area.x - 13, y - 6, 10, 12), str(level), theme.DIM, theme.TINY)
    step = NYQUIST if plot is FREQUENCY else ceil(right / 4)
    for index in range(ceil(left / step), floor(right / step) + 1):
        tick = index * step
        x = area.x + (area.w - 1) * (tick - left) / (right - left)
        is_nyquist = plot is FREQUENCY and tick == NYQUIST
        colour = theme.WARM if is_nyquist else theme.EDGE if tick else theme.LINE
        ui.fill(Rect(x, area.y, 1, area.h), colour)
        label, ink = ("Nyquist", theme.WARM) if is_nyquist else (f"{tick:g}", theme.DIM)
        ui.text(Rect(x - 30, area.bottom + 3, 61, 12), label, ink, theme.TINY, CENTRE)


@lru_cache(maxsize=64)
def curve_mask(
    graph: Graph, x_range: Range, y_range: Range, size: Size, scale: float, wash: float
) -> Picture:
    """The curve as white with alpha: a round pen along it, and a wash down to the axis."""
    (width, height), (low, high), fine = size, y_range, _SAMPLES_PER_PIXEL
    values = np.interp(np.linspace(*x_range, width * fine + 1), graph.x, graph.y)
    ys = ((high - values) / (high - low) * height).astype(np.float32)
    # In each thin column, the pen covers the span between its highest and lowest point.
    radius = _LINE_WIDTH * scale / 2
    reach = int(radius * fine)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(ys, reach, "edge"), 2 * reach + 1)
    bulge = np.sqrt(radius**2 - (np.arange(-reach, reach + 1, dtype=np.float32) / fine) ** 2 + 1e-6)
    top, bottom = (windows - bulge).min(axis=1)[1:], (windows + bulge).max(axis=1)[1:]
    rows = np.arange(height, dtype=np.float32)[:, None]
    line = (np.minimum(bottom, rows + 1) - np.maximum(top, rows)).clip(0)
    line = line.reshape(height, width, fine).mean(axis=2)
    middles, axis = ys[fine // 2 :: fine], high / (high - low) * height
    under = (rows + 0.5 - middles) * (rows + 0.5 - axis) < 0
    alpha = np.rint(255 * np.maximum(line, under * wash)).astype(np.uint8)
    return Picture(np.dstack([np.full_like(alpha, 255), alpha]), "curve")


@lru_cache(maxsize=2)
def heat_ramp(size: Size) -> Picture:
    """The colour scale of a heat map, from left to right."""
    return Picture(np.tile(heat_colours(np.linspace(0, 1, size[0])), (size[1], 1, 1)), "ramp")


def colour_of(view: View, entry: Entry) -> Colour:
    return theme.SERIES[colour_number(view, entry) % len(theme.SERIES)]
