"""The picture through one filter."""

from ..panels.frame import Frame


def draw(frame: Frame) -> None:
    frame.draw_pane(frame.spec.slots[0], frame.whole)
    frame.pan_and_zoom("single", frame.whole)
