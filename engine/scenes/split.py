"""Two filters, left and right of a divider."""

from functools import partial

from ..core.geometry import Point, Rect, clamp
from ..panels.frame import Frame
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import dot, tag, tag_width
from ..view.keys import key_of


def draw(frame: Frame) -> None:
    ui, spec, whole = frame.ui, frame.spec, frame.whole
    sides = spec.slots[:: -1 if spec.peeking else 1]
    cut = round(spec.divider * whole.w)
    for slot, clip in zip(sides, whole.cut_left(cut), strict=True):
        frame.draw_pane(slot, whole, clip)
    frame.pan_and_zoom("split", whole)

    def drag(at: Point, by: Point) -> None:
        if any(by):
            # Not under the side panels, where it could not be taken hold of again.
            most = frame.layout.free.right / ui.bounds.w if spec.overlays else 1
            frame.state.change(divider=round(clamp(at[0] / whole.w, 0, most), 6))

    x = cut / ui.scale
    line = Rect(x - 1, 0, 2, ui.bounds.h)
    hovered = ui.hot("divider", line.inset(-9, 0), drag=drag)
    colour = theme.ACCENT if hovered else theme.TEXT
    ui.fill(line, colour)
    if spec.overlays:
        dot(ui, line.middle, 14, theme.SHADOW)
        dot(ui, line.middle, 13, colour)
        handle = line.centred(26, 26)
        ui.text(handle._replace(y=handle.y - 2), "‹ ›", theme.ON_ACCENT, 22, CENTRE)


def draw_captions(frame: Frame) -> None:
    """The two names keep together, beside the divider, as far as there is room."""
    ui, spec, free = frame.ui, frame.spec, frame.layout.free
    titles = [shown.pane.slot.title for shown in frame.panes]
    if spec.overlays:
        titles = [f"{letter}   {title}" for letter, title in zip("AB", titles, strict=True)]
    gap = 2 * theme.GAP
    left, right = (min(tag_width(ui, title), (free.w - gap) / 2) for title in titles)
    wanted = spec.divider * ui.bounds.w - gap / 2 - left - free.x
    across = clamp(wanted / max(free.w - left - gap - right, 1), 0, 1)
    if not (both := frame.layout.place(left + gap + right, 26, (across, 0))):
        return
    for side, rect in enumerate(both.cut_left(left, gap)):
        is_active = side == spec.active_is_right
        tag(ui, rect, titles[side], on=is_active and spec.overlays)
        if not is_active and ui.hot("other side", rect, click=partial(ui.perform, "other side")):
            ui.outline(rect, theme.ACCENT, 6)
            ui.tip = f"Change this side ({key_of('other side')})", rect
