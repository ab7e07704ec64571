"""The inspector: the source pixels behind one output pixel, their weights and their sum.

It draws them in the dock, and marks them on the picture.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ...analysis.explain import Explanation, explain, explain_warp
from ...backends.images import Warped, levels_of
from ...core.arrays import Floats, Pixels
from ...core.colour import Colour
from ...core.geometry import Point, Rect, clamp, corners
from ...pictures.convert import to_8bit
from ...pictures.picture import Picture
from ...ui import theme
from ...ui.canvas import CENTRE, Canvas
from ...ui.widgets import checkerboard, dot, key_and_value, outline_polygon
from ...view.pane import FlatPane, Pane, WarpedPane
from ..frame import Frame, Memo

_HEIGHT = 400
_LINE = 18


class _Probed(NamedTuple):
    """The pixel under the probe."""

    title: str = "Inspector"
    # A whole shader has none.
    explanation: Explanation | None = None
    # The pixel on screen; None beside the picture.
    result: Sequence[int] | None = None
    # The file's own values there.
    stored: str = ""


# `mark_panes` finds it, for `draw`.
_PROBED = Memo(_Probed)


def height(frame: Frame, width: float) -> float:
    return 232 if frame.layout.is_low else 300


def draw(frame: Frame, rect: Rect) -> None:
    _draw_panel(frame.ui, rect._replace(h=min(rect.h, _HEIGHT)), frame.memos[_PROBED])


def _unpointed_pixel(frame: Frame) -> tuple[int, int]:
    """Until the pointer chooses one: that of a lesson's step, or the first pane's middle."""
    if not frame.panes:
        return 0, 0
    if spot := frame.view.workspace.inspected_spot:
        active = (pane for pane, _ in frame.panes if pane.slot.entry == frame.view.active_entry)
        return next(active, frame.panes[0].pane).pixel_at(spot)
    x, y = frame.panes[0].clip.middle
    return int(x), int(y)


def mark_panes(frame: Frame) -> None:
    ui, at = frame.ui, frame.view.workspace.inspected or _unpointed_pixel(frame)
    probed = _Probed()
    for pane, clip in frame.panes:
        seen, mine = pane.on_picture.overlap(clip), None
        if at and seen.contains(at) and (image := frame.images.exact(pane.filtered)):
            x, y = int(at[0] - pane.on_picture.x), int(at[1] - pane.on_picture.y)
            pixel = frame.images.pixels(image)[y, x].tolist()
            if pixel[3] or pane.picture.has_alpha:  # Else it lies beside a turned picture.
                mine = _explained(frame, pane, x, y)
                result = pixel[: 4 if pane.picture.has_alpha else 3]
                probed = _Probed(pane.slot.title, mine, result, stored_text(pane, at))
        if isinstance(pane, FlatPane):
            with ui.clipped(seen):
                _draw_pixel_grid(ui, pane, mine)
        if mine and at:
            with ui.clipped(pane.rect):
                _draw_weights(ui, pane, mine, at)
    if at and probed.result and at != ui.pointer_at:  # Otherwise the pointer marks the probe.
        middle = (at[0] + 0.5) / ui.scale, (at[1] + 0.5) / ui.scale
        dot(ui, middle, 3, theme.SHADOW)
        dot(ui, middle, 2, theme.TEXT)
    frame.memos[_PROBED] = probed


def _explained(frame: Frame, pane: Pane, x: int, y: int) -> Explanation | None:
    """The source pixels and weights behind this pixel of the pane's image."""
    if not pane.slot.filter.has_weights:
        return None
    if isinstance(pane, FlatPane):
        return explain(pane.picture.pixels, pane.filtered.plan, x, y)
    if (target := pane.filtered.plan.before) and target.is_target:
        at = pane.position_at((pane.on_picture.x + x + 0.5, pane.on_picture.y + y + 0.5))
        column, row = (
            int(clamp(at[i] / pane.picture.size[i], 0, 1 - 1e-9) * target.size[i]) for i in (0, 1)
        )
        return explain(pane.picture.pixels, target, column, row)
    image = frame.images.with_needs(pane.filtered)
    assert isinstance(image, Warped) and isinstance(pane, WarpedPane)
    plan, levels = image.plan, [level.pixels for level in levels_of(image.source)]
    column, row = int(plan.rect.x + x), int(plan.rect.y + y)
    explanation = explain_warp(levels, plan, column, row)
    earlier = ("on the result of the earlier stages",) * bool(pane.filtered.plan.before)
    position = pane.position_at((pane.rect.x + column + 0.5, pane.rect.y + row + 0.5))
    return replace(explanation, position=position, steps=earlier + explanation.steps)


def stored_text(pane: Pane, at: Point) -> str:
    """The file's own values under the pointer, where the screen cannot show them."""
    picture = pane.slot.source.picture
    if not picture.stored and picture.pixels.dtype == np.uint8:
        return ""
    position = pane.position_at((at[0] + 0.5, at[1] + 0.5))
    x, y = (int(clamp(position[i], 0, picture.size[i] - 1)) for i in (0, 1))
    if picture.stored and picture.stored.planes:
        return "  ".join(f"{name} {value}" for name, value in picture.values_at(x, y))
    values = (value for _, value in picture.values_at(x, y))
    return "  ".join(str(value) if isinstance(value, int) else f"{value:.6g}" for value in values)


def _draw_panel(ui: Canvas, rect: Rect, probed: _Probed) -> None:
    title, explanation, result, stored = probed
    heading, rest = rect.cut_top(_LINE, 4)
    ui.text(heading, title)
    if result is None:
        ui.text(rest, "Point at the picture", theme.DIM, theme.BODY, CENTRE)
        return
    footer, rest = rest.cut_bottom(36, theme.GAP)
    swatch, footer = footer.cut_left(36, 10)
    _draw_swatch(ui, swatch, result)
    ui.outline(swatch, theme.LINE)
    values, note = footer.cut_top(_LINE)
    ui.text(
        values, "   ".join(f"{name} {value}" for name, value in zip("RGBA", result, strict=False))
    )
    for line in ui.wrap(f"In the file: {stored}", rest.w, theme.SMALL)[:3] if stored else ():
        row, rest = rest.cut_top(_LINE)
        ui.text(row, line, theme.TEXT, theme.SMALL)
    if not explanation:
        ui.text(rest, "This filter has no weights to show", theme.DIM, theme.SMALL, CENTRE)
        return
    steps = ", ".join(explanation.steps) or "each pixel times its weight, summed"
    ui.text(note, steps, theme.DIM, theme.SMALL)

    level = explanation.levels[0][0] if explanation.levels else 0
    facts = {
        "Looks at": "{:.3f}, {:.3f}".format(*explanation.position),
        f"Pixels of level {level}"
        if level
        else "Source pixels": f"{len(explanation.columns)}×{len(explanation.rows)}, from "
        f"{explanation.columns.start}, {explanation.rows.start}",
    }
    if explanation.levels:
        shares = (f"{level} ({share:.0%})" for level, share in explanation.levels)
        facts["Mip levels"] = ", ".join(shares)
    for key, value in facts.items():
        row, rest = rest.cut_top(_LINE)
        key_and_value(ui, row, key, value)
    rest = rest.cut_top(6)[1]
    if explanation.weights is None or explanation.pixels is None:
        ui.text(rest, "Too many to show; zoom in", theme.DIM, theme.SMALL, CENTRE)
    elif max(explanation.weights.shape) <= 8:
        area = _draw_cells(ui, rest, explanation.pixels)
        _draw_footprint(ui, area, rest, explanation)
        _draw_figures(ui, area, explanation.weights, in_corners=bool(explanation.footprint))
    else:
        _draw_footprint(ui, _draw_heat_map(ui, rest, explanation.weights), rest, explanation)


def _draw_footprint(ui: Canvas, area: Rect, room: Rect, explanation: Explanation) -> None:
    """The output pixel itself, as it lies on the source pixels that fill `area`."""
    columns, rows, (x, y, width, height) = explanation.columns, explanation.rows, ui.pixels(area)
    polygon = [
        (x + (u - columns.start) / len(columns) * width, y + (v - rows.start) / len(rows) * height)
        for u, v in explanation.footprint
    ]
    outline_polygon(ui, polygon, ui.pixels(room), theme.TEXT, 1.5 * ui.scale, theme.SHADOW)


def _draw_swatch(ui: Canvas, rect: Rect, pixel: Sequence[int] | Pixels) -> None:
    alpha = int(pixel[-1]) if len(pixel) in (2, 4) else 255
    if alpha < 255:
        checkerboard(ui, ui.pixels(rect))
    ui.fill(rect, (*_opaque(pixel)[:3], alpha))


def _draw_cells(ui: Canvas, room: Rect, pixels: Pixels) -> Rect:
    rows, columns, _ = pixels.shape
    side = min(room.w / columns, room.h / rows, 84)
    area, colours = room.centred(side * columns, side * rows), to_8bit(pixels)
    for row, column in np.ndindex(rows, columns):
        cell = Rect(area.x + column * side, area.y + row * side, side - 1, side - 1)
        _draw_swatch(ui, cell, colours[row, column])
    return area


def _draw_figures(ui: Canvas, area: Rect, weights: Floats, *, in_corners: bool) -> None:
    """Write each weight in its cell. In the corners they hide less of a footprint."""
    side = area.w / weights.shape[1]
    size, digits = (theme.SMALL, 3) if side > 44 else (10, 3 if side > 34 else 2)
    for (row, column), weight in np.ndenumerate(weights):
        if weight:
            cell = Rect(area.x + column * side, area.y + row * side, side - 1, side - 1)
            text = _weight_text(weight, digits)
            chip = cell.centred(min(cell.w, ui.measure(text, size) + 8), size + 5)
            chip = chip._replace(x=cell.x, y=cell.y) if in_corners else chip
            ui.fill(chip, theme.SHADOW, 4)
            ui.text(chip, text, theme.WARM if weight < 0 else theme.TEXT, size, CENTRE)


def _draw_heat_map(ui: Canvas, room: Rect, weights: Floats) -> Rect:
    legend, room = room.cut_bottom(_LINE, 2)
    positive, negative = legend.columns(2)
    ui.text(positive, f"up to {weights.max():.2g}", theme.ACCENT, theme.SMALL, CENTRE)
    if weights.min() < 0:
        ui.text(negative, f"down to {weights.min():.2g}", theme.WARM, theme.SMALL, CENTRE)
    rows, columns = weights.shape
    side = min(room.w / columns, room.h / rows)
    area = ui.pixels(room.centred(side * columns, side * rows))
    if area.is_empty:
        return area
    width, height = area.size
    spread = weights[np.arange(height) * rows // height][:, np.arange(width) * columns // width]
    # The root keeps the faint outer lobes visible.
    strength = np.sqrt(abs(spread) / abs(weights).max())[..., None]
    colours = np.where(spread[..., None] < 0, theme.WARM[:3], theme.ACCENT[:3]) * strength
    ui.image(Picture(colours.astype(np.uint8), "weights"), area)
    return ui.points(area)


# How many points a source pixel must span for each kind of mark.
_FOR_DOTS, _FOR_GRID, _FOR_WEIGHTS, _FOR_VALUES = 5, 15, 44, 63
_GRID_LINE = (128, 128, 128, 90)
_MOST_DOTS = 1024


def _weight_text(weight: float, digits: int = 3) -> str:
    return f"{weight:.{digits}f}".replace("0.", ".", 1)


def _opaque(pixel: Sequence[int] | Pixels) -> Colour:
    red, green, blue = map(int, pixel[:3] if len(pixel) > 2 else [pixel[0]] * 3)
    return red, green, blue, 255


def ink_on(colour: Colour) -> Colour:
    """A text colour that can be read on this pixel, on any theme."""
    return (*(theme.ON_ACCENT if theme.is_light(colour) else theme.TEXT)[:3], 255)


def _draw_pixel_grid(ui: Canvas, pane: FlatPane, weighed: Explanation | None) -> None:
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
    colours = to_8bit(pane.picture.pixels[rows.start : rows.stop, columns.start : columns.stop])
    for y, x in np.ndindex(colours.shape[:2]):
        values = [value for _, value in pane.slot.source.picture.values_at(columns[x], rows[y])][:4]
        cell = ui.points(pane.on_screen(columns[x : x + 1], rows[y : y + 1]))
        # The top of a cell that counts is kept for its weight.
        is_weighed = weighed and columns[x] in weighed.columns and rows[y] in weighed.rows
        lines = cell._replace(y=cell.y + 9 * bool(is_weighed)).centred(60, 11 * len(values))
        ink = ink_on(_opaque(colours[y, x]))
        for value in values:
            line, lines = lines.cut_top(11)
            ui.text(line, str(value) if isinstance(value, int) else f"{value:.4g}", ink, 10, CENTRE)


def _draw_weights(ui: Canvas, pane: Pane, explanation: Explanation, at: Point) -> None:
    """`at` is the pixel of the window that is explained."""
    if isinstance(pane, FlatPane):
        _draw_flat_weights(ui, pane, explanation)
    elif explanation.footprint:  # A turned target has none.
        _draw_turned_weights(ui, pane.rect, explanation, at)


def _draw_turned_weights(ui: Canvas, room: Rect, explanation: Explanation, at: Point) -> None:
    """Near one pixel the view is almost affine, so its footprint places the source pixels."""
    columns, rows, weights = explanation.columns, explanation.rows, explanation.weights
    footprint = np.array(explanation.footprint)
    to_screen = np.linalg.inv([footprint[1] - footprint[0], footprint[3] - footprint[0]])

    def on_screen(u: float, v: float) -> Point:
        x, y = ((u, v) - footprint[0]) @ to_screen + at
        return float(x), float(y)

    taps = corners(Rect(columns.start, rows.start, len(columns), len(rows)))
    outline = [on_screen(*corner) for corner in taps]
    outline_polygon(ui, outline, room, theme.TEXT, 1.5 * ui.scale, theme.SHADOW)
    side = float(np.linalg.svd(to_screen, compute_uv=False)[1]) / ui.scale
    if weights is None or weights.size > _MOST_DOTS or side < _FOR_DOTS:
        return
    for (y, x), weight in np.ndenumerate(weights):
        across, down = on_screen(columns[x] + 0.5, rows[y] + 0.5)
        _draw_weight(ui, (across / ui.scale, down / ui.scale), side, weight)


def _draw_flat_weights(ui: Canvas, pane: FlatPane, explanation: Explanation) -> None:
    columns, rows, weights = explanation.columns, explanation.rows, explanation.weights
    whole = ui.points(pane.on_screen(columns, rows))
    ui.outline(whole.inset(-2), theme.SHADOW, line=3)
    ui.outline(whole.inset(-1), theme.TEXT)
    side = min(whole.w / len(columns), whole.h / len(rows))
    if weights is None or weights.size > _MOST_DOTS or side < _FOR_DOTS:
        return
    for (y, x), weight in np.ndenumerate(weights):
        across, down = ui.points(pane.on_screen(columns[x : x + 1], rows[y : y + 1])).middle
        above_values = (5.5 * pane.picture.pixels.shape[2] + 1) * (side >= _FOR_VALUES)
        _draw_weight(ui, (across, down - above_values), side, weight)


def _draw_weight(ui: Canvas, at: Point, side: float, weight: float) -> None:
    """As a figure where there is room; else as a dot, whose area is the weight."""
    colour = theme.WARM if weight < 0 else theme.ACCENT
    if weight and side >= _FOR_WEIGHTS:
        chip = Rect(*at, 0, 0).centred(40, 16)
        ui.fill(chip.inset(-1), theme.SHADOW, 5)
        ui.fill(chip, colour, 4)
        ui.text(chip, _weight_text(weight), theme.ON_ACCENT, theme.SMALL, CENTRE)
    elif weight:
        radius = max(1, 0.48 * side * abs(weight) ** 0.5)
        dot(ui, at, radius + 1, theme.SHADOW)
        dot(ui, at, radius, colour)


def _cells(start: float, length: float, side: float, count: int) -> range:
    return range(max(0, floor(start / side)), min(count, ceil((start + length) / side)))
