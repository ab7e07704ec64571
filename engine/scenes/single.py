"""The picture through one filter."""

from ..panels.frame import Frame
from ..panels.label import draw_ground, draw_label, lines_for
from ..ui import theme
from ..view.panels import LABEL, SHIMMER


def draw(frame: Frame) -> None:
    view, slot = frame.view, frame.view.slots[0]
    has_label = not view.is_bare or LABEL in view.panels or SHIMMER in view.panels
    lines = lines_for(frame, frame.layout.width - 32)
    rect, caption = frame.captioned(frame.whole, lines) if has_label else (frame.whole, None)
    frame.draw_pane(slot, rect)
    frame.pan_and_zoom("single", rect)
    if caption:
        draw_ground(frame, caption)
        note = slot.filter.summary if view.workspace.overlays and not slot.fixed else ""
        draw_label(frame, frame.panes[0].pane, caption.inset(theme.MARGIN + 4, 0), note=note)
