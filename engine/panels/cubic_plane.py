"""The B–C plane of the cubics, in the tuning panel."""

from math import dist

from ..core.geometry import Point, Rect, clamp
from ..ui import theme
from ..ui.canvas import CENTRE, LEFT, RIGHT
from ..ui.widgets import dot, fraction_in
from ..view.actions.tuning import NAMED_CUBICS, set_cubic, tuned_stage
from .frame import Frame

# The plane shows a little more than 0 to 1, so that the named cubics lie within it.
_LOW, _HIGH = -0.15, 1.15
_SNAP = 6
# Where a cubic's name stands from its dot, and how it is aligned there. There is no room for all.
_NAME_PLACES = {
    "robidoux": (4, 11, RIGHT),
    "mitchell": (7, -6, LEFT),
    "bspline": (24, 9, RIGHT),
    "catmull-rom": (8, -7, LEFT),
    "hermite": (8, -7, LEFT),
}


def draw_plane(frame: Frame, plane: Rect, focus: str | None) -> None:
    ui = frame.ui

    def point(b: float, c: float) -> Point:
        across, up = ((clamp(value, _LOW, _HIGH) - _LOW) / (_HIGH - _LOW) for value in (b, c))
        return plane.x + across * plane.w, plane.bottom - up * plane.h

    def drag(at: Point, _: Point) -> None:
        x, y = fraction_in(ui.pixels(plane), at)
        b, c = (round(_LOW + part * (_HIGH - _LOW), 2) + 0.0 for part in (x, 1 - y))
        distance, named = min(
            (dist(point(*k.curve.arguments), point(b, c)), k.curve.arguments) for k in NAMED_CUBICS
        )
        set_cubic(frame.state, *(named if distance < _SNAP else (b, c)))

    ui.fill(plane, theme.WELL, 6)
    ui.hot("plane", plane, drag=drag)
    (left, bottom), (right, top) = point(0, 0), point(1, 1)
    ui.outline(Rect(left, top, right - left, bottom - top), theme.EDGE)
    # Mitchell and Netravali recommend the line B + 2C = 1.
    for step in range(1, 24):
        dot(ui, point(step / 24, (1 - step / 24) / 2), 0.8, theme.LINE)
    b, c = tuned_stage(frame.view).curve.arguments
    captions = {"c": (f"C {c:.2f}  (ringing)", plane.y), "b": (f"B {b:.2f}  (blur)", bottom)}
    for name, (text, y) in captions.items():
        place = Rect(left + 10, y, right - left - 20, top - plane.y)
        colour = theme.ACCENT if name == focus else theme.TEXT
        ui.text(place, text, colour, theme.TINY, LEFT if name == "c" else CENTRE)
    for stage in NAMED_CUBICS:
        kernel, (x, y) = stage.kernel, point(*stage.curve.arguments)
        dot(ui, (x, y), 2.5, theme.TEXT)
        is_crowded = plane.h < 150 and kernel.name == "robidoux"
        if kernel.name in _NAME_PLACES and not is_crowded:
            dx, dy, align = _NAME_PLACES[kernel.name]
            place = Rect(x + dx - 80 * align, y + dy - 7, 80, 14)
            ui.text(place, kernel.title, theme.DIM, theme.TINY, align)
    dot(ui, point(b, c), 6, theme.ACCENT)
    dot(ui, point(b, c), 2, theme.ON_ACCENT)
