"""The inspector's panel: the source pixels behind one output pixel, their weights, their sum."""

from collections.abc import Sequence

import numpy as np

from ..analysis.explain import Explanation
from ..core.arrays import Floats, Pixels
from ..core.colour import Colour
from ..core.geometry import Rect
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import checkerboard, key_and_value, panel

SIZE = (276, 400)
_LINE = 18


def weight_text(weight: float, digits: int = 3) -> str:
    return f"{weight:.{digits}f}".replace("0.", ".", 1)


def opaque(pixel: Sequence[int] | Pixels) -> Colour:
    red, green, blue = map(int, pixel[:3] if len(pixel) > 2 else [pixel[0]] * 3)
    return red, green, blue, 255


def ink_on(colour: Colour) -> Colour:
    is_bright = 0.3 * colour[0] + 0.6 * colour[1] + 0.1 * colour[2] > 140
    return theme.ON_ACCENT if is_bright else theme.TEXT


def draw_inspector(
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
