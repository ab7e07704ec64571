"""The tuning tool: the filter's name, its stages, their options, and the cubics' B–C plane."""

from functools import partial
from math import dist

from ...core.geometry import Point, Rect, clamp
from ...filters.catalogue import B, C
from ...filters.filter import MOST_STAGES, Stage
from ...filters.parameters import Choice, Number
from ...filters.text import filter_title
from ...ui import theme
from ...ui.canvas import CENTRE, LEFT, RIGHT, Canvas
from ...ui.widgets import button, dot, fraction_in, sign, slider, stepper, surface, switch
from ...view.actions.tuning import (
    NAMED_CUBICS,
    Control,
    controls,
    is_cubic,
    pick_stage,
    resolution,
    set_cubic,
    set_value,
    step_value,
    tuned_stage,
    value_of,
)
from ...view.hotkeys import key_of
from ...view.state import State
from ...view.view import View
from ..charts import colour_of, draw_sketch
from ..frame import Frame

_ROW, _LEAST_ROW, _TEXT, _STAGES, _BUTTONS = 26, 21, 40, 26, 26
_FIXED = 2 * theme.PADDING + _TEXT + _STAGES + _BUTTONS + 3 * theme.GAP
_PLANE, _LEAST_PLANE = 176, 96
# What the plane needs besides, for the names in it to keep apart. The dock can scroll to give it.
_FOR_NAMES = 14
_MOST_SIDE_BY_SIDE = 4


def height(frame: Frame, width: float) -> float:
    return (
        _heights(frame.view)[0] - 2 * theme.PADDING + _FOR_NAMES * is_cubic(tuned_stage(frame.view))
    )


def _heights(view: View) -> tuple[float, float]:
    """The least and the greatest height. In a low window the B–C plane shrinks first."""
    rows, has_plane = max(len(_rows(view)), 1), is_cubic(tuned_stage(view))
    least = _FIXED + rows * _LEAST_ROW + has_plane * _LEAST_PLANE
    return least, _FIXED + rows * _ROW + has_plane * _PLANE


def draw(frame: Frame, rect: Rect) -> None:
    ui, view = frame.ui, frame.view
    focus = frame.moment.tuned_option
    rect = rect._replace(h=min(rect.h, _heights(view)[1] - 2 * theme.PADDING))
    top, rest = rect.cut_top(_TEXT, theme.GAP / 2)
    if view.workspace.overlays:
        sketch, top = top.cut_right(88, theme.GAP)
        draw_sketch(
            ui, sketch, view.comparison.active, colour_of(view, view.comparison.active), frame.step
        )
    _draw_text(ui, top, filter_title(view.comparison.active))
    # Above the options, which may be too many to be in sight.
    buttons, rest = rest.cut_top(_BUTTONS, theme.GAP)
    stages, rest = rest.cut_top(_STAGES, 1.5 * theme.GAP)
    _draw_stages(frame, stages)
    actions = {"Reset": "reset options", "Copy text": "copy text", "Export": "export"}
    actions |= {"Keep": "keep"} if view.workspace.overlays else {}
    for room, (label, action) in zip(
        buttons.columns(len(actions), 6), actions.items(), strict=True
    ):
        button(ui, room, label, partial(ui.perform, action), raised=True, size=theme.SMALL)

    rows, has_plane = _rows(view), is_cubic(tuned_stage(view))
    if not rows:
        ui.text(rest, "This stage takes no options", theme.DIM, theme.SMALL, CENTRE)
    height = min(
        _ROW,
        (rest.h - has_plane * (_LEAST_PLANE + _FOR_NAMES)) / max(len(rows), 1),
    )
    if has_plane:
        plane, rest = rest.cut_top(rest.h - len(rows) * height - 6, 6)
        _draw_plane(frame, plane, focus)
    # A file names its own settings, and may do so at length.
    names = clamp(max((ui.measure(c.name, theme.SMALL) + 4 for c in rows), default=0), 56, 128)
    for control in rows:
        row, rest = rest.cut_top(height)
        caption = names if tuned_stage(view).upscales else 56
        _draw_control(frame, *row.cut_left(caption), control, has_focus=control.name == focus)


def _rows(view: View) -> list[Control]:
    return [control for control in controls(view, view.stage_index) if control not in (B, C)]


def _draw_text(ui: Canvas, room: Rect, text: str) -> None:
    """Draw the filter's name. The font shrinks to fit, so that the sliders never move."""
    for size in (16, theme.BODY, theme.SMALL, theme.TINY, 9, 8):
        lines = ui.wrap(text, room.w, size)
        if len(lines) * (size + 2) <= room.h and max(ui.measure(s, size) for s in lines) <= room.w:
            break
    rest = room.centred(room.w, len(lines) * (size + 2))
    for line in lines:
        place, rest = rest.cut_top(size + 2)
        ui.text(place, line, theme.ACCENT, size)


def _draw_stages(frame: Frame, row: Rect) -> None:
    """A tab for each stage. A click picks one, and a click on that one changes its kernel."""
    ui, view, stages = frame.ui, frame.view, frame.view.comparison.active.stages
    buttons = [("+", "add stage", "Add a stage after this one")] * (len(stages) < MOST_STAGES)
    buttons += [("−", "remove stage", "Remove this stage")] * (len(stages) > 1)
    for label, action, tip in buttons:
        room, row = row.cut_right(_STAGES, 4)
        click, tip = partial(ui.perform, action), f"{tip} ({key_of(action)})"
        if surface(ui, action, room, click):
            ui.tip = tip, room
        sign(ui, room, label, theme.TEXT)
    ui.fill(row, theme.WELL, 5)
    for index, (stage, tab) in enumerate(zip(stages, row.columns(len(stages)), strict=True)):
        title, is_picked = stage.kernel.title, index == view.stage_index
        pick = partial(frame.bind(pick_stage), index)
        change = partial(ui.perform, "change stage")
        if surface(ui, ("stage", index), tab, change if is_picked else pick, on=is_picked):
            ui.tip = f"Change {title} ({key_of('change stage')})" if is_picked else title, tab
        colour = theme.ACCENT if is_picked else theme.DIM
        ui.text(
            tab.inset(3, 0), title if tab.w > 56 else str(index + 1), colour, theme.SMALL, CENTRE
        )


def _draw_control(
    frame: Frame, caption: Rect, room: Rect, control: Control, *, has_focus: bool
) -> None:
    ui, name = frame.ui, control.name
    value = value_of(tuned_stage(frame.view), control)
    if ui.hot(("about", name), caption):
        ui.tip = control.help or name, caption
    ui.text(caption, name, theme.ACCENT if has_focus else theme.DIM, theme.SMALL)
    if isinstance(control, Number) and (not control.whole or control.high - control.low > 16):
        figure, room = room.cut_right(32, 0)
        ui.text(figure, _figure(control, value), theme.TEXT, theme.SMALL, RIGHT)
        fraction = clamp((value - control.low) / (control.high - control.low or 1), 0, 1)
        slider(ui, name, room, fraction, partial(frame.bind(_slide), control))
    elif isinstance(control, Choice) and len(control.values) <= _MOST_SIDE_BY_SIDE:
        switch(ui, room.inset(0, 2), control.values, value, partial(frame.bind(set_value), control))
    else:
        stepper(
            ui,
            name,
            room.inset(0, 2),
            control.text(value),
            partial(frame.bind(step_value), control),
        )


def _figure(control: Number, value: float) -> str:
    if control.whole or abs(value) >= 100:
        return f"{value:.0f}"
    return (
        f"{value:.3f}".replace("0.", ".")
        if 0 < abs(value) < 0.01
        else f"{value:.{1 + (abs(value) < 10)}f}"
    )


def _slide(state: State, control: Number, fraction: float) -> None:
    span = control.high - control.low
    value, default = control.low + fraction * span, Stage(tuned_stage(state.view).kernel)[control]
    step = 1 if control.whole else resolution(control)
    stepped = clamp(round(round(value / step) * step, 9), control.low, control.high)
    set_value(state, control, default if abs(value - default) < span / 70 else stepped)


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


def _draw_plane(frame: Frame, plane: Rect, focus: str | None) -> None:
    ui = frame.ui

    def point(b: float, c: float) -> Point:
        across, up = ((clamp(value, _LOW, _HIGH) - _LOW) / (_HIGH - _LOW) for value in (b, c))
        return plane.x + across * plane.w, plane.bottom - up * plane.h

    def drag(state: State, at: Point, _: Point) -> None:
        x, y = fraction_in(ui.pixels(plane), at)
        b, c = (round(_LOW + part * (_HIGH - _LOW), 2) + 0.0 for part in (x, 1 - y))
        distance, named = min(
            (dist(point(*k.curve.arguments), point(b, c)), k.curve.arguments) for k in NAMED_CUBICS
        )
        set_cubic(state, *(named if distance < _SNAP else (b, c)))

    ui.fill(plane, theme.WELL, 6)
    ui.hot("plane", plane, drag=frame.bind(drag))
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
