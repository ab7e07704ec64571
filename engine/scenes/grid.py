"""All in one: the same region through every listed filter."""

from functools import partial
from math import ceil

from ..core.geometry import Rect, Size, clamp
from ..panels import minimap
from ..panels.frame import Frame
from ..panels.label import draw_ground, draw_label, lines_for
from ..ui import theme
from ..view.actions.shortlist import select
from ..view.panels import MINIMAP
from ..view.scenes import SINGLE
from ..view.slot import Entry
from ..view.state import State
from ..view.view import Comparison
from .single import draw_pane, pan_and_zoom

_GAP = theme.MARGIN // 2
_WIDE_CAPTION = 330
# The column count is chosen by the largest box of this shape that fits in a pane.
_PLEASING_ASPECT = 1.2
# That box's weight with no spare cell, with one (for the minimap), and with more.
_SHARES = 1, 0.85, 0.55


def draw(frame: Frame) -> None:
    ui, view, slots = frame.ui, frame.view, frame.view.slots
    cells = _cells(frame, len(slots))
    spare = cells[len(slots) :]
    # The whole picture fills a spare cell, unless a figure has the minimap beside the grid.
    has_minimap = len(spare) == 1 and (view.workspace.overlays or MINIMAP not in view.panels)
    if spare and not has_minimap:  # A short last row is centred.
        shift = (spare[-1].x - cells[len(slots) - 1].x) // 2
        cells = [c._replace(x=c.x + shift * (c.y == spare[0].y)) for c in cells]
    lines = lines_for(frame, cells[0].w / ui.scale)
    places = [frame.captioned(cell, lines) for cell in cells[: len(slots)]]

    for index, (slot, (cell, _)) in enumerate(zip(slots, places, strict=True)):
        rect = ui.points(cell)
        draw_pane(frame, slot, cell)
        if pan_and_zoom(frame, index, cell, click=partial(frame.bind(_open), slot.entry)):
            ui.outline(rect.inset(-2), theme.ACCENT, line=2)
    # After all the panes, so that the labels are one batch.
    for (pane, cell), (_, caption) in zip(frame.panes, places, strict=True):
        is_roomy = pane.on_picture.w >= cell.w / 2 and pane.on_picture.h >= 60 * ui.scale
        rect = ui.points(pane.on_picture if is_roomy and pane.framing.turn.is_upright else cell)
        if caption:
            is_on = (
                view.workspace.overlays
                and view.workspace.shows_controls
                and pane.slot.entry == view.flipped
            )
            place = _caption_of(frame, rect, caption)
            draw_ground(frame, place)
            # Figures at the right must not run into the next pane's name.
            text = place.inset(_indent(frame), 0).cut_right(theme.PADDING)[1]
            draw_label(frame, pane, text, on=is_on)
    if has_minimap:
        _draw_whole_picture(frame, spare[-1], lines)
        frame.has_minimap = True


def _draw_whole_picture(frame: Frame, cell: Rect, lines: int) -> None:
    ui, (cell, caption) = frame.ui, frame.captioned(cell, lines)
    if caption:
        picture = ui.points(minimap.draw(frame, ui.points(cell)))
        place = _caption_of(frame, picture, caption._replace(h=theme.CAPTION))
        draw_ground(frame, place)
        size = theme.BODY if place.w >= 134 else theme.SMALL
        ui.text(place.inset(_indent(frame), 0), "Whole picture", theme.DIM, size)


def _caption_of(frame: Frame, picture: Rect, caption: Rect) -> Rect:
    """Where a picture does not fill its pane, its caption keeps close to it."""
    left = clamp(picture.x, caption.x, caption.right - _WIDE_CAPTION)
    top = picture.bottom - caption.h * frame.view.is_overlaid
    return Rect(left, top, caption.right - left, caption.h)


def _indent(frame: Frame) -> float:
    return theme.GAP if frame.view.is_overlaid else 2


def _cells(frame: Frame, count: int) -> list[Rect]:
    """The grid's cells. They have one size, so that all show the same region."""
    area, scale, columns = frame.whole, frame.ui.scale, frame.view.comparison.columns
    gap = round(_GAP * scale)

    def size(columns: int) -> Size:
        rows = ceil(count / columns)
        return int(area.w - gap) // columns - gap, int(area.h - gap) // rows - gap

    def merit(columns: int) -> tuple[float, int]:
        width, height = size(columns)
        if not frame.view.is_overlaid:
            height -= frame.caption_height(lines_for(frame, width / scale))
        share = _SHARES[min(-count % columns, 2)]
        return share * min(width, height * _PLEASING_ASPECT), width * height

    columns = min(columns, count) if columns else max(range(1, count + 1), key=merit)
    rows = ceil(count / columns)
    width, height = (max(1, side) for side in size(columns))
    left = area.x + (area.w + gap - columns * (width + gap)) // 2
    top = area.y + (area.h + gap - rows * (height + gap)) // 2
    return [
        Rect(left + column * (width + gap), top + row * (height + gap), width, height)
        for row in range(rows)
        for column in range(columns)
    ]


def _open(state: State, entry: Entry) -> None:
    select(state, entry)
    state.change(Comparison, scene=SINGLE)
