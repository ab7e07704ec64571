"""The window's two bars.

The top one runs in the order of the work: open, zoom, compare, save. The bottom one has the keys
that matter, and the status. Every other action is found by the search.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.geometry import Rect
from ..core.numbers import size_text
from ..pictures.display import stretch_text
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT, Canvas
from ..ui.widgets import button, icon_button, key_hint, key_hint_width, surface
from ..view.framing import zoom_text
from ..view.hotkeys import key_of, with_key
from ..view.scenes import SCENES
from ..view.view import View
from .frame import Frame, cached_drawing


class Button(NamedTuple):
    label: str
    action: str
    tip: str
    is_on: Callable[[View], object] = lambda _: False
    is_main: bool = False
    is_raised: bool = False


def width_of(ui: Canvas, buttons: Sequence[Button]) -> float:
    return sum(
        28 if len(each.label) == 1 else ui.measure(each.label) + 16 + 8 * each.is_main
        for each in buttons
    )


def draw_group(frame: Frame, room: Rect, buttons: Sequence[Button], width: float = 0) -> None:
    """Draw buttons from the left, each as wide as its label unless a width is given."""
    ui = frame.ui
    for each in buttons:
        place, room = room.cut_left(width or width_of(ui, [each]))
        click, tip = partial(ui.perform, each.action), with_key(each.tip, each.action)
        is_on = bool(each.is_on(frame.view))
        button(ui, place.inset(1, 0), each.label, click, on=is_on, raised=each.is_raised,
               is_main=each.is_main, tip=tip)  # fmt: skip


# At the left and the right end of the top bar.
OPENERS = (
    Button("Open", "open", "Open a picture, a sample or a filter", is_raised=True),
    Button("Game", "game", "Play a small game through this filter"),
)
RESULTS = (
    Button("Best", "best", "Find the best filter to enlarge or shrink this picture",
           is_raised=True),
    Button("Save", "save as", "Save a screenshot, the resized picture, a recording or the shader",
           is_main=True),
)  # fmt: skip
_ZOOMS = (
    Button("Fit", "fit", "Show the whole picture"),
    Button("1:1", "actual size", "Actual size"),
)
_ICON, _LEAST_NAME = 28, 60


def draw_top_bar(frame: Frame, row: Rect) -> None:
    """The zoom's box is drawn apart, so that zooming repeats the rest."""
    ui, zoom = frame.ui, zoom_text(frame.framing.zoom)
    if box := _draw_top_bar(frame, row, max(ui.measure(zoom), ui.measure("0000%")) + 12):
        tip = with_key("Type a zoom, a centre or a target", "go to")
        button(ui, box, zoom, partial(ui.perform, "go to"), tip=tip, key="zoom")


@cached_drawing
def _draw_top_bar(frame: Frame, row: Rect, zoom_width: float) -> Rect | None:
    """Returns the zoom's box. In a narrow window, the picture's size and then its name go."""
    ui, view = frame.ui, frame.view
    fold, row = row.cut_right(_ICON + 4, 4)
    if not frame.layout.grid_needs_room:
        tip = "Show the dock" if view.workspace.is_folded else "Fold the dock away"
        _draw_icon(frame, fold, "dock", "dock", tip)
    if row.w < width_of(ui, (*OPENERS, *RESULTS)) + 2 * theme.PADDING:
        return None
    results, row = row.cut_right(width_of(ui, RESULTS), theme.PADDING)
    draw_group(frame, results, RESULTS)
    openers, row = row.cut_left(width_of(ui, OPENERS), 4)
    draw_group(frame, openers, OPENERS)
    if row.w < zoom_width + (scenes := sum(_scene_widths(frame))):
        return None
    switch, row = row.cut_right(scenes, theme.GAP)
    _draw_scenes(frame, switch)

    zooms = zoom_width + 4 + width_of(ui, _ZOOMS)
    room = row.w - zooms - theme.GAP
    if room >= 2 * _ICON + _LEAST_NAME:
        row = _draw_picture(frame, row, room)
    box, row = row.cut_left(zoom_width, 4)
    ui.fill(box, theme.WELL, 5)
    if row.w >= width_of(ui, _ZOOMS):
        draw_group(frame, row, _ZOOMS)
    return box


def _draw_picture(frame: Frame, row: Rect, width: float) -> Rect:
    """The arrows, the picture's name and its size. Returns the rest of the row."""
    ui, view = frame.ui, frame.view
    for way in ("previous", "next"):
        place, row = row.cut_left(_ICON - 4)
        _draw_icon(frame, place, way, f"{way} picture", f"{way.title()} picture")
    width -= 2 * _ICON + theme.GAP
    name, size = view.source.title, size_text(view.source.picture.size)
    size += f" as {size_text(view.camera.target)}" if view.camera.target else ""
    size_width = ui.measure(size, theme.SMALL) + 16
    has_size = width - size_width >= min(ui.measure(name), 2 * _LEAST_NAME)
    place, row = row.cut_left(theme.GAP)[1].cut_left(
        min(ui.measure(name), width - has_size * size_width), 4
    )
    ui.text(place, name)
    if has_size:
        place, row = row.cut_left(size_width)
        leave = partial(ui.perform, "target")
        if view.camera.target and surface(ui, "target", place, leave, on=True):
            ui.tip = with_key("Back to the picture itself", "target"), place
        ui.text(place, size, theme.ACCENT if view.camera.target else theme.DIM, theme.SMALL, CENTRE)
    return row.cut_left(theme.GAP)[1]


def _scene_widths(frame: Frame) -> list[float]:
    rim = 26 if frame.ui.bounds.w >= 1000 else 14
    return [frame.ui.measure(scene.name.title()) + rim for scene in SCENES]


def _draw_scenes(frame: Frame, row: Rect) -> None:
    ui = frame.ui
    ui.fill(row, theme.WELL, 6)
    for scene, width in zip(SCENES, _scene_widths(frame), strict=True):
        place, row = row.cut_left(width)
        is_on, tip = scene is frame.view.comparison.scene, with_key(scene.help, scene.name)
        click = (lambda: None) if is_on else partial(ui.perform, scene.name)
        button(ui, place, scene.name.title(), click, on=is_on, tip=tip, colour=theme.DIM)


def _draw_icon(frame: Frame, rect: Rect, icon: str, action: str, tip: str) -> None:
    click = partial(frame.ui.perform, action)
    icon_button(frame.ui, action, rect, icon, click, with_key(tip, action))


# The line of keys: a word and its action. A click does the same as the key.
_KEYS = (
    ("Switch", "next filter"),
    ("Compare", "split"),
    ("Screenshot", "save view"),
    ("Search", "search"),
    ("Help", "help"),
)
DIGITS = "1-9"


def draw_bottom_bar(frame: Frame, row: Rect) -> None:
    ui, row = frame.ui, _draw_keys(frame, row).cut_right(4)[1]
    for text, least in _status(frame):
        width = max(ui.measure(text, theme.SMALL), ui.measure(least, theme.SMALL))
        if text and width <= row.w:
            place, row = row.cut_right(width, 16)
            ui.text(place, text, theme.DIM, theme.SMALL, RIGHT)
    frame.layout.message = row
    hint, is_free = _hint(frame), not frame.moment.has_messages
    if is_free and ui.measure(hint, theme.SMALL) <= row.w:
        ui.text(row, hint, theme.DIM, theme.SMALL, RIGHT)


@cached_drawing
def _draw_keys(frame: Frame, row: Rect) -> Rect:
    """Returns the rest of the row. Those that do not fit are left out."""
    ui = frame.ui
    for word, action in _KEYS:
        key = DIGITS if action == "next filter" else key_of(action)
        if (width := key_hint_width(ui, key, word)) <= row.w:
            place, row = row.cut_left(width, 2)
            key_hint(ui, place, key, word, partial(ui.perform, action))
    return row.cut_left(theme.GAP)[1]


def _status(frame: Frame) -> list[tuple[str, str]]:
    """The status texts from the right, each with a text as wide as it may get."""
    view, stretch = frame.view, frame.panes[0].pane.picture.stretch if frame.panes else None
    time = "" if view.workspace.frame_ms is None else f"{view.workspace.frame_ms:.1f} ms/frame"
    has_exposure = view.camera.exposure or view.source.picture.is_hdr
    return [
        ("refining" if frame.jobs.lacks_images else time, "00.0 ms/frame"),
        (f"{view.camera.exposure:+g} EV" if has_exposure else "", ""),
        (stretch_text(stretch) if stretch else "", ""),
        (_motion_text(frame), ""),
    ]


def _motion_text(frame: Frame) -> str:
    if not (frame.view.playback.motion and frame.view.workspace.shows_controls):
        return ""
    return "paused" if frame.moment.is_paused else frame.view.playback.motion.doing


def _hint(frame: Frame) -> str:
    view = frame.view
    if not view.workspace.shows_controls:
        return ""
    is_shrinking = max(frame.framing.zoom) * (view.comparison.shrink or 1) < 1
    if (
        view.camera.turn.is_flat
        and not view.playback.motion
        and not view.camera.target
        and is_shrinking
    ):
        return "Shrinking shows aliasing. Zoom past 100% to see blur and ringing"
    return ""
