"""The tuning panel: the filter's text, the B–C plane of the cubics, sliders and switches."""

from functools import partial
from math import dist

from ..core.geometry import Point, Rect, clamp
from ..filters.options import OPTION_VALUES, Choice, Number
from ..filters.text import filter_label
from ..ui import theme
from ..ui.canvas import CENTRE, LEFT, RIGHT, Canvas
from ..ui.widgets import button, dot, fraction_in, link, panel, slider, switch
from ..view.state import State
from ..view.tuning import NAMED_CUBICS, is_cubic, tunable_options, with_cubic

WIDTH = 276
_ROW, _TEXT, _BUTTONS = 26, 40, 26
_PLANE, _LEAST_PLANE = 176, 96
# The plane shows a little more than 0 to 1, so that the named cubics lie within it.
_LOW, _HIGH = -0.15, 1.15
_SNAP = 6
# Where a cubic's name stands from its dot, and how it is aligned there; by default to its right.
_NAME_PLACES = {"robidoux": (4, 11, RIGHT), "mitchell": (7, -6, LEFT), "bspline": (24, 9, RIGHT)}


def tuning_height(state: State, most: float) -> float:
    filter = state.filters.active
    rows = len(set(tunable_options(filter)) - {"b", "c"})
    height = 2 * theme.PADDING + _TEXT + _BUTTONS + 2 * theme.GAP + max(rows, 1) * _ROW
    return height + clamp(most - height, _LEAST_PLANE, _PLANE) * is_cubic(filter.kernel)


def draw_tuning(ui: Canvas, rect: Rect, state: State, focus: str | None) -> None:
    filter = state.filters.active
    top, rest = panel(ui, rect, "tuning").cut_top(_TEXT, theme.GAP)
    if state.overlays:
        top = top._replace(w=link(ui, top.inset(0, 9), "Close", "tuning", "").w)
    _draw_text(ui, top, filter_label(filter))
    buttons, rest = rest.cut_bottom(_BUTTONS, theme.GAP)
    actions = {"Reset": "reset options", "Copy text": "copy text", "Copy GLSL": "copy glsl"}
    for place, (label, action) in zip(buttons.columns(3, 6), actions.items(), strict=True):
        button(ui, place, label, partial(ui.perform, action), raised=True, size=theme.SMALL)

    names = [name for name in tunable_options(filter) if name not in ("b", "c")]
    if not names:
        ui.text(rest, "A whole shader takes no options", theme.DIM, theme.SMALL, CENTRE)
    if is_cubic(filter.kernel):
        plane, rest = rest.cut_top(rest.h - len(names) * _ROW - 6, 6)
        _draw_plane(ui, plane, state, focus)
    for name in names:
        row, rest = rest.cut_top(_ROW)
        caption, control = row.cut_left(56)
        ui.text(caption, name, theme.ACCENT if name == focus else theme.DIM, theme.SMALL)
        allowed, value = OPTION_VALUES[name], getattr(filter.options, name)
        if isinstance(allowed, Choice):
            switch(ui, control.inset(0, 2), allowed.values, value, partial(_set, state, name))
        else:
            figure, control = control.cut_right(30, 2)
            ui.text(figure, f"{value:.2f}", theme.TEXT, theme.SMALL, RIGHT)
            fraction = (value - allowed.low) / (allowed.high - allowed.low)
            slider(ui, name, control, fraction, partial(_slide, state, name, allowed))


def _draw_text(ui: Canvas, room: Rect, text: str) -> None:
    """The room keeps its size, or the sliders would move under the pointer; the type shrinks."""
    for size in (16, theme.BODY, theme.SMALL, theme.TINY, 9, 8):
        lines = ui.wrap(text, room.w, size, at=",")
        if len(lines) * (size + 2) <= room.h and max(ui.measure(s, size) for s in lines) <= room.w:
            break
    rest = room.centred(room.w, len(lines) * (size + 2))
    for line in lines:
        place, rest = rest.cut_top(size + 2)
        ui.text(place, line, theme.ACCENT, size)


def _set(state: State, name: str, value: object) -> None:
    if name in state.filters.active.kernel.option_names:
        state.filters.tune(state.filters.active.with_options(**{name: value}))


def _slide(state: State, name: str, allowed: Number, fraction: float) -> None:
    span = allowed.high - allowed.low
    value, default = (
        allowed.low + fraction * span,
        getattr(state.filters.active.kernel.defaults, name),
    )
    _set(state, name, default if abs(value - default) < span / 70 else round(value, 2))


def _draw_plane(ui: Canvas, plane: Rect, state: State, focus: str | None) -> None:
    def point(b: float, c: float) -> Point:
        across, up = ((clamp(value, _LOW, _HIGH) - _LOW) / (_HIGH - _LOW) for value in (b, c))
        return plane.x + across * plane.w, plane.bottom - up * plane.h

    def drag(at: Point, _: Point) -> None:
        x, y = fraction_in(ui.pixels(plane), at)
        b, c = (round(_LOW + part * (_HIGH - _LOW), 2) + 0.0 for part in (x, 1 - y))
        distance, named = min(
            (dist(point(*k.parameters), point(b, c)), k.parameters) for k in NAMED_CUBICS
        )
        if is_cubic(state.filters.active.kernel):
            state.filters.tune(
                with_cubic(state.filters.active, *(named if distance < _SNAP else (b, c)))
            )

    ui.fill(plane, theme.WELL, 6)
    ui.hot("plane", plane, drag=drag)
    (left, bottom), (right, top) = point(0, 0), point(1, 1)
    ui.outline(Rect(left, top, right - left, bottom - top), theme.EDGE)
    # Mitchell and Netravali recommend the line B + 2C = 1.
    for step in range(1, 24):
        dot(ui, point(step / 24, (1 - step / 24) / 2), 0.8, theme.LINE)
    b, c = state.filters.active.parameters
    captions = {"c": (f"C {c:.2f}  (ringing)", plane.y), "b": (f"B {b:.2f}  (blur)", bottom)}
    for name, (text, y) in captions.items():
        place = Rect(left + 10, y, right - left - 20, top - plane.y)
        colour = theme.ACCENT if name == focus else theme.TEXT
        ui.text(place, text, colour, theme.TINY, LEFT if name == "c" else CENTRE)
    for kernel in NAMED_CUBICS:
        x, y = point(*kernel.parameters)
        dot(ui, (x, y), 2.5, theme.TEXT)
        dx, dy, align = _NAME_PLACES.get(kernel.name, (8, -7, LEFT))
        place = Rect(x + dx - 80 * align, y + dy - 7, 80, 14)
        ui.text(place, kernel.title, theme.DIM, theme.TINY, align)
    dot(ui, point(b, c), 6, theme.ACCENT)
    dot(ui, point(b, c), 2, theme.ON_ACCENT)
