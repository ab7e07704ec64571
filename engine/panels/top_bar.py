"""The bar over the picture: what is open, how far it is zoomed, and the scenes."""

from functools import partial

from ..core.geometry import Rect
from ..core.numbers import size_text
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import button, icon_button, surface
from ..view.framing import zoom_text
from ..view.keys import with_key
from ..view.scenes import SCENES
from .buttons import Button, draw_group, width_of
from .frame import Frame
from .kept import kept

_ZOOMS = (
    Button("Fit", "fit", "Show the whole picture"),
    Button("1:1", "actual size", "Actual size"),
)
_ICON, _LEAST_NAME = 28, 90


def draw_top_bar(frame: Frame, row: Rect) -> None:
    _draw(frame, row, zoom_text(frame.framing.zoom))


@kept
def _draw(frame: Frame, row: Rect, zoom: str) -> None:
    """In a narrow window the name gives way first, and then the size."""
    ui, view = frame.ui, frame.view
    fold, row = row.cut_right(_ICON + 4, theme.GAP)
    _draw_icon(
        frame,
        fold,
        "dock",
        "dock",
        "Show the dock" if view.workspace.is_folded else "Fold the dock away",
    )
    zoom_width = max(ui.measure(zoom), ui.measure("0000%")) + 16
    if row.w < zoom_width + (scenes := sum(_scene_widths(frame))):
        return
    switch, row = row.cut_right(scenes, theme.PADDING)
    _draw_scenes(frame, switch)

    zooms = zoom_width + 4 + width_of(ui, _ZOOMS)
    room = row.w - zooms - theme.PADDING
    if room >= 2 * _ICON + _LEAST_NAME:
        row = _draw_picture(frame, row, room)
    box, row = row.cut_left(zoom_width, 4)
    ui.fill(box, theme.WELL, 5)
    tip = with_key("Type a zoom, a centre or a target", "go to")
    button(ui, box, zoom, partial(ui.perform, "go to"), tip=tip, key="zoom")
    if row.w >= width_of(ui, _ZOOMS):
        draw_group(frame, row, _ZOOMS)


def _draw_picture(frame: Frame, row: Rect, width: float) -> Rect:
    """Returns the rest of the row."""
    ui, view = frame.ui, frame.view
    for way in ("previous", "next"):
        place, row = row.cut_left(_ICON - 4)
        _draw_icon(frame, place, way, f"{way} picture", f"{way.title()} picture")
    width -= 2 * _ICON
    name, size = view.source.title, size_text(view.source.picture.size)
    size += f" as {size_text(view.camera.target)}" if view.camera.target else ""
    size_width = ui.measure(size, theme.SMALL) + 16
    has_size = width - size_width >= min(ui.measure(name), _LEAST_NAME)
    place, row = row.cut_left(theme.GAP)[1].cut_left(
        min(ui.measure(name), width - has_size * size_width), 4
    )
    ui.text(place, name)
    if has_size:
        place, row = row.cut_left(size_width)
        if surface(ui, "target", place, partial(ui.perform, "target"), on=bool(view.camera.target)):
            tip = (
                "Back to the picture itself" if view.camera.target else "Magnify the resized result"
            )
            ui.tip = with_key(tip, "target"), place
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
