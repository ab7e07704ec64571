"""The inspector's panel: the source pixels behind one output pixel, their weights, their sum."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..analysis.explain import Explanation, explain
from ..analysis.explain_warp import explain_warp
from ..backends.images import Warped, levels_of
from ..core.arrays import Floats, Pixels
from ..core.geometry import Point, Rect, clamp
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.outlines import outline_polygon
from ..ui.widgets import checkerboard, dot, key_and_value
from ..view.pane import FlatPane, Pane, WarpedPane
from ..view.panels import INSPECTOR
from .frame import Frame
from .marks import draw_pixel_grid, draw_weights, opaque, weight_text

_HEIGHT = 400
_LINE = 18


def height(frame: Frame, width: float) -> float:
    return 250 if frame.layout.is_low else 300


def draw(frame: Frame, rect: Rect) -> None:
    _draw_panel(frame.ui, rect._replace(h=min(rect.h, _HEIGHT)), *frame.found[INSPECTOR])


def mark_panes(frame: Frame) -> None:
    ui, at = frame.ui, frame.view.workspace.inspected
    title, explanation, result, stored = "Inspector", None, None, ""
    for pane, clip in frame.panes:
        seen, mine = pane.on_picture.overlap(clip), None
        if at and seen.contains(at) and (image := frame.scheduler.exact(pane.filtered)):
            x, y = int(at[0] - pane.on_picture.x), int(at[1] - pane.on_picture.y)
            pixel = frame.scheduler.pixels(image)[y, x].tolist()
            if pixel[3] or pane.picture.has_alpha:  # Else it lies beside a turned picture.
                title, result = pane.slot.title, pixel[: 4 if pane.picture.has_alpha else 3]
                explanation = mine = _explained(frame, pane, x, y)
                stored = stored_text(pane, at)
        if isinstance(pane, FlatPane):
            with ui.clipped(seen):
                draw_pixel_grid(ui, pane, mine)
        if mine and at:
            with ui.clipped(pane.rect):
                draw_weights(ui, pane, mine, at)
    if at and result and at != ui.pointer_at:  # Otherwise the pointer marks the probe.
        middle = (at[0] + 0.5) / ui.scale, (at[1] + 0.5) / ui.scale
        dot(ui, middle, 3, theme.SHADOW)
        dot(ui, middle, 2, theme.TEXT)
    frame.found[INSPECTOR] = title, explanation, result, stored


def _explained(frame: Frame, pane: Pane, x: int, y: int) -> Explanation | None:
    """Of this pixel of the pane's image."""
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
    image = frame.scheduler.with_needs(pane.filtered)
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
    values = (value for _, value in picture.values_at(x, y))
    return "  ".join(str(value) if isinstance(value, int) else f"{value:.6g}" for value in values)


def _draw_panel(
    ui: Canvas,
    rect: Rect,
    title: str,
    explanation: Explanation | None,
    result: Sequence[int] | None,
    stored: str,
) -> None:
    """`result` is the pixel on screen, if there is one; a shader's has no explanation."""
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
    ui.fill(rect, (*opaque(pixel)[:3], alpha))


def _draw_cells(ui: Canvas, room: Rect, pixels: Pixels) -> Rect:
    rows, columns, _ = pixels.shape
    side = min(room.w / columns, room.h / rows, 84)
    area, colours = room.centred(side * columns, side * rows), to_8bit(pixels)
    for row, column in np.ndindex(rows, columns):
        cell = Rect(area.x + column * side, area.y + row * side, side - 1, side - 1)
        _draw_swatch(ui, cell, colours[row, column])
    return area


def _draw_figures(ui: Canvas, area: Rect, weights: Floats, *, in_corners: bool) -> None:
    """In the corners of the cells, they hide less of a footprint."""
    side = area.w / weights.shape[1]
    size, digits = (theme.SMALL, 3) if side > 44 else (10, 3 if side > 34 else 2)
    for (row, column), weight in np.ndenumerate(weights):
        if weight:
            cell = Rect(area.x + column * side, area.y + row * side, side - 1, side - 1)
            text = weight_text(weight, digits)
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
