"""Two filters, left and right of a divider."""

from functools import partial

from ..core.geometry import Point, Rect, clamp
from ..panels.frame import Frame
from ..panels.label import draw_ground, draw_label, lines_for
from ..ui import theme
from ..ui.widgets import button, dot, surface
from ..view.hotkeys import with_key
from ..view.state import State
from ..view.view import Comparison
from .single import draw_pane, pan_and_zoom

# On the picture, so the same on any background.
_LINE, _ARROWS = (*theme.TEXT[:3], 255), (*theme.ON_ACCENT[:3], 255)
_RIM = (0, 0, 0, 110)


def draw(frame: Frame) -> None:
    ui, view = frame.ui, frame.view
    whole, caption = frame.captioned(frame.whole, lines_for(frame, frame.layout.width / 2 - 70))
    sides = view.slots[:: -1 if view.comparison.peeking else 1]
    cut = round(view.comparison.divider * whole.w)
    for slot, clip in zip(sides, whole.cut_left(cut), strict=True):
        draw_pane(frame, slot, whole, clip)
    pan_and_zoom(frame, "split", whole)

    def drag(state: State, at: Point, by: Point) -> None:
        if any(by):
            state.change(Comparison, divider=round(clamp(at[0] / whole.w, 0, 1), 6))

    line = ui.points(whole)._replace(x=cut / ui.scale - 1, w=2)
    with ui.clipped(whole):
        hovered = ui.hot("divider", line.inset(-9, 0), drag=frame.bind(drag))
        if view.workspace.overlays:  # So that it shows on a white picture too.
            ui.fill(line.inset(-1, 0), _RIM)
        ui.fill(line, theme.ACCENT if hovered else _LINE)
        if view.workspace.overlays:
            dot(ui, line.middle, 14, _RIM)
            dot(ui, line.middle, 13, theme.ACCENT if hovered else _LINE)
            for way, handle in zip(
                ("previous", "next"), line.centred(20, 20).columns(2), strict=True
            ):
                ui.icon(handle, way, _ARROWS, 14)
    if caption:
        draw_ground(frame, caption)
        _draw_captions(frame, caption.inset(theme.GAP, 0))


def _draw_captions(frame: Frame, row: Rect) -> None:
    ui, view = frame.ui, frame.view
    if view.workspace.overlays:
        swap = row.cut_top(theme.CAPTION)[0].centred(48, theme.CAPTION - 6)
        tip, click = with_key("Swap the sides", "swap sides"), partial(ui.perform, "swap sides")
        button(ui, swap, "Swap", click, tip=tip, size=theme.SMALL, colour=theme.DIM)
    for side, rect in enumerate(row.columns(2, 56 if view.workspace.overlays else 0)):
        is_on = draw_side_button(frame, side, rect.inset(0, 3))
        text = rect.inset(theme.GAP, 0)
        if view.workspace.overlays:
            letter, text = text.cut_left(16)
            ui.text(letter._replace(h=theme.CAPTION), "AB"[side], theme.DIM, theme.SMALL)
        can_be_chosen = view.workspace.overlays and view.workspace.shows_controls and not is_on
        note = "Click to change" if can_be_chosen else ""
        draw_label(frame, frame.panes[side].pane, text, on=is_on, note=note)


def draw_side_button(frame: Frame, side: int, rect: Rect) -> bool:
    """Make a side's name clickable. Returns True if it is the active side."""
    ui, is_active = frame.ui, side == frame.view.comparison.active_is_right
    if not is_active and surface(ui, "other side", rect, partial(ui.perform, "other side")):
        ui.tip = with_key("Change this side", "other side"), rect
    return is_active and frame.view.workspace.overlays and frame.view.workspace.shows_controls
