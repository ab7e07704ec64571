"""What the inspector draws on the picture itself: the pixel grid, values, and weights."""

from collections.abc import Sequence
from math import ceil, floor

import numpy as np

from ..analysis.explain import Explanation
from ..core.arrays import Pixels
from ..core.colour import Colour
from ..core.geometry import Rect
from ..pictures.convert import to_8bit
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import dot
from ..view.pane import Pane

# How many points a source pixel must span for each kind of mark.
_FOR_DOTS, _FOR_GRID, _FOR_WEIGHTS, _FOR_VALUES = 5, 15, 44, 63
_GRID_LINE = (128, 128, 128, 90)
_MOST_DOTS = 1024


def weight_text(weight: float, digits: int = 3) -> str:
    return f"{weight:.{digits}f}".replace("0.", ".", 1)


def opaque(pixel: Sequence[int] | Pixels) -> Colour:
    red, green, blue = map(int, pixel[:3] if len(pixel) > 2 else [pixel[0]] * 3)
    return red, green, blue, 255


def ink_on(colour: Colour) -> Colour:
    is_bright = 0.3 * colour[0] + 0.6 * colour[1] + 0.1 * colour[2] > 140
    return theme.ON_ACCENT if is_bright else theme.TEXT


def draw_pixel_grid(ui: Canvas, pane: Pane, weighed: Explanation | None) -> None:
    first = pane.on_screen(range(1), range(1))
    side = min(first.w, first.h) / ui.scale
    if side < _FOR_GRID:
        return
    seen, (width, height) = pane.on_picture, pane.picture.size
    columns = _cells(seen.x - first.x, seen.w, first.w, width)
    rows = _cells(seen.y - first.y, seen.h, first.h, height)
    for column in columns:
        ui.fill(ui.points(Rect(first.x + column * first.w, seen.y, 1, seen.h)), _GRID_LINE)
    for row in rows:
        ui.fill(ui.points(Rect(seen.x, first.y + row * first.h, seen.w, 1)), _GRID_LINE)
    if side < _FOR_VALUES or not (rows and columns):
        return
    stored = pane.picture.pixels[rows.start : rows.stop, columns.start : columns.stop]
    colours, style = to_8bit(stored), ".3f" if stored.dtype.kind == "f" else "d"
    for y, x in np.ndindex(stored.shape[:2]):
        cell = ui.points(pane.on_screen(columns[x : x + 1], rows[y : y + 1]))
        # The top of a cell that counts is kept for its weight.
        is_weighed = weighed and columns[x] in weighed.columns and rows[y] in weighed.rows
        lines = cell._replace(y=cell.y + 9 * bool(is_weighed)).centred(60, 11 * stored.shape[2])
        ink = ink_on(opaque(colours[y, x]))
        for value in stored[y, x]:
            line, lines = lines.cut_top(11)
            ui.text(line, format(value, style), ink, 10, CENTRE)


def draw_weights(ui: Canvas, pane: Pane, explanation: Explanation) -> None:
    columns, rows, weights = explanation.columns, explanation.rows, explanation.weights
    whole = ui.points(pane.on_screen(columns, rows))
    ui.outline(whole.inset(-2), theme.SHADOW, line=3)
    ui.outline(whole.inset(-1), theme.TEXT)
    side = min(whole.w / len(columns), whole.h / len(rows))
    if weights is None or weights.size > _MOST_DOTS or side < _FOR_DOTS:
        return
    for (y, x), weight in np.ndenumerate(weights):
        cell = ui.points(pane.on_screen(columns[x : x + 1], rows[y : y + 1]))
        colour = theme.WARM if weight < 0 else theme.ACCENT
        if weight and side >= _FOR_WEIGHTS:
            chip = cell.centred(40, 16)
            if side >= _FOR_VALUES:
                chip = chip._replace(y=chip.y - 5.5 * pane.picture.pixels.shape[2] - 1)
            ui.fill(chip, colour, 4)
            ui.text(chip, weight_text(weight), theme.ON_ACCENT, theme.SMALL, CENTRE)
        elif weight:
            # A dot's area is its weight.
            radius = max(1, 0.48 * side * abs(weight) ** 0.5)
            dot(ui, cell.middle, radius + 1, theme.SHADOW)
            dot(ui, cell.middle, radius, colour)


def _cells(start: float, length: float, side: float, count: int) -> range:
    return range(max(0, floor(start / side)), min(count, ceil((start + length) / side)))
