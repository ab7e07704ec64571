"""The inspector's panel: the source pixels behind one output pixel, their weights, their sum."""

from collections.abc import Sequence

import numpy as np

from ..analysis.explain import Explanation, explain
from ..core.arrays import Floats, Pixels
from ..core.geometry import Rect, clamp
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import checkerboard, dot, key_and_value, panel
from ..view.panels import INSPECTOR
from .frame import Frame
from .marks import draw_pixel_grid, draw_weights, opaque, weight_text

_WIDTH, _LEAST_HEIGHT, _HEIGHT = 276, 280, 400
_LINE = 18


def place(frame: Frame) -> Rect | None:
    return frame.layout.place(_WIDTH, clamp(frame.layout.free.h, _LEAST_HEIGHT, _HEIGHT), (0, 0))


def draw(frame: Frame) -> None:
    ui, at = frame.ui, frame.spec.inspected
    title, explanation, result = "Inspector", None, None
    for pane, clip in frame.panes:
        seen, mine = pane.on_picture.overlap(clip), None
        if at and seen.contains(at) and (image := frame.scheduler.exact(pane.filtered)):
            title = pane.slot.title
            x, y = int(at[0] - pane.on_picture.x), int(at[1] - pane.on_picture.y)
            result = frame.scheduler.pixels(image)[y, x, : 4 if image.has_alpha else 3].tolist()
            if not pane.slot.filter.needs_gl:
                explanation = mine = explain(pane.picture.pixels, pane.filtered.plan, x, y)
        with ui.clipped(seen):
            draw_pixel_grid(ui, pane, mine)
        if mine:
            with ui.clipped(pane.rect):
                draw_weights(ui, pane, mine)
    if at and result and frame.is_saved:  # On screen, the pointer marks it.
        middle = (at[0] + 0.5) / ui.scale, (at[1] + 0.5) / ui.scale
        dot(ui, middle, 3, theme.SHADOW)
        dot(ui, middle, 2, theme.TEXT)
    if rect := frame.tools[INSPECTOR]:
        _draw_panel(ui, rect, title, explanation, result)


def _draw_panel(
    ui: Canvas,
    rect: Rect,
    title: str,
    explanation: Explanation | None,
    result: Sequence[int] | None,
) -> None:
    """`result` is the pixel on screen, if there is one; a whole shader's has no explanation."""
    heading, rest = panel(ui, rect, "inspector").cut_top(_LINE, 4)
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
    if not explanation:
        ui.text(rest, "A whole shader has no weights to show", theme.DIM, theme.SMALL, CENTRE)
        return
    steps = ", ".join(explanation.steps) or "each pixel times its weight, summed"
    ui.text(note, steps, theme.DIM, theme.SMALL)

    facts = {
        "Looks at": "{:.3f}, {:.3f}".format(*explanation.position),
        "Source pixels": f"{len(explanation.columns)}×{len(explanation.rows)}, from "
        f"{explanation.columns.start}, {explanation.rows.start}",
    }
    for key, value in facts.items():
        row, rest = rest.cut_top(_LINE)
        key_and_value(ui, row, key, value)
    rest = rest.cut_top(6)[1]
    if explanation.weights is None or explanation.pixels is None:
        ui.text(rest, "Too many to show; zoom in", theme.DIM, theme.SMALL, CENTRE)
    elif max(explanation.weights.shape) <= 8:
        _draw_cells(ui, rest, explanation.weights, explanation.pixels)
    else:
        _draw_heat_map(ui, rest, explanation.weights)


def _draw_swatch(ui: Canvas, rect: Rect, pixel: Sequence[int] | Pixels) -> None:
    alpha = int(pixel[-1]) if len(pixel) in (2, 4) else 255
    if alpha < 255:
        checkerboard(ui, ui.pixels(rect))
    ui.fill(rect, (*opaque(pixel)[:3], alpha))


def _draw_cells(ui: Canvas, room: Rect, weights: Floats, pixels: Pixels) -> None:
    rows, columns = weights.shape
    side = min(room.w / columns, room.h / rows, 84)
    area, colours = room.centred(side * columns, side * rows), to_8bit(pixels)
    size, digits = (theme.SMALL, 3) if side > 44 else (10, 3 if side > 34 else 2)
    for (row, column), weight in np.ndenumerate(weights):
        cell = Rect(area.x + column * side, area.y + row * side, side - 1, side - 1)
        _draw_swatch(ui, cell, colours[row, column])
        if weight:
            text = weight_text(weight, digits)
            chip = cell.centred(min(cell.w, ui.measure(text, size) + 8), size + 5)
            ui.fill(chip, theme.SHADOW, 4)
            ui.text(chip, text, theme.WARM if weight < 0 else theme.TEXT, size, CENTRE)


def _draw_heat_map(ui: Canvas, room: Rect, weights: Floats) -> None:
    legend, room = room.cut_bottom(_LINE, 2)
    positive, negative = legend.columns(2)
    ui.text(positive, f"up to {weights.max():.2g}", theme.ACCENT, theme.SMALL, CENTRE)
    if weights.min() < 0:
        ui.text(negative, f"down to {weights.min():.2g}", theme.WARM, theme.SMALL, CENTRE)
    rows, columns = weights.shape
    side = min(room.w / columns, room.h / rows)
    area = ui.pixels(room.centred(side * columns, side * rows))
    if area.is_empty:
        return
    width, height = area.size
    spread = weights[np.arange(height) * rows // height][:, np.arange(width) * columns // width]
    # The root keeps the faint outer lobes visible.
    strength = np.sqrt(abs(spread) / abs(weights).max())[..., None]
    colours = np.where(spread[..., None] < 0, theme.WARM[:3], theme.ACCENT[:3]) * strength
    ui.image(Picture(colours.astype(np.uint8), "weights"), area)
