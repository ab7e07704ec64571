"""The picture through one filter."""

from ..ui import theme
from ..ui.widgets import tag, tag_width
from .scene import Frame, Scene


class Single(Scene):
    def draw(self, frame: Frame) -> None:
        frame.draw_pane(frame.state.shown_filter, frame.whole)
        frame.steer("single", frame.whole)

    def draw_captions(self, frame: Frame) -> None:
        ui, state = frame.ui, frame.state
        if "label" in frame.panels and not state.overlays:  # The status line names it too.
            title = theme.title_of(state.shown_filter)
            width = min(tag_width(ui, title), frame.layout.free.w)
            if rect := frame.layout.place(width, 26, (0, 0)):
                tag(ui, rect, title)
