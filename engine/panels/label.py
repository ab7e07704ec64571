"""The name of the filter, on a frame that shows only one."""

from ..ui.widgets import tag, tag_width
from ..view.scenes import Shows
from .frame import Frame


def draw(frame: Frame) -> None:
    ui, spec = frame.ui, frame.spec
    if spec.scene.shows is Shows.ONE and not spec.overlays:  # The status line names it too.
        title = spec.slots[0].title
        if rect := frame.layout.place(min(tag_width(ui, title), frame.layout.free.w), 26, (0, 0)):
            tag(ui, rect, title)
