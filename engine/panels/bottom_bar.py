"""The bar under the picture: the buttons, and the status line."""

from ..core.geometry import Rect
from ..pictures.display import stretch_text
from ..ui import theme
from ..ui.canvas import RIGHT
from .buttons import Button, draw_group, width_of
from .frame import Frame
from .kept import kept

# fmt: off
_GROUPS = (
    (Button("Load", "open", "Open a picture"),
     Button("Add", "add file", "Add a result made elsewhere, as a pane"),
     Button("Save", "save as", "Save the view"),
     Button("Label", "label", "Give the figure a title, and name its panes"),
     Button("Record", "record", "Save the view in motion")),
    (Button("−", "zoom out", "Zoom out"),
     Button("+", "zoom in", "Zoom in")),
    (Button("Turn", "turn right", "Turn the picture; or drag with the right button",
            lambda view: view.camera.rotate % 360),
     Button("Tilt", "floor", "Lay it down like a floor", lambda view: view.camera.tilt),
     Button("Motion", "motion", "Set it moving, to see shimmer",
            lambda view: view.playback.motion and view.workspace.shows_controls)),
    (Button("Tour", "tour", "A minute's guided tour"),
     Button("More", "help", "Every command, and its key")),
)
# fmt: on
_GAP = 13


def draw_bottom_bar(frame: Frame, row: Rect) -> None:
    ui, row = frame.ui, _draw_buttons(frame, row).cut_right(4)[1]
    for text, least in _status(frame):
        width = max(ui.measure(text, theme.SMALL), ui.measure(least, theme.SMALL))
        if text and width <= row.w:
            place, row = row.cut_right(width, 16)
            ui.text(place, text, theme.DIM, theme.SMALL, RIGHT)
    frame.layout.message = row
    hint, is_free = _hint(frame), frame.is_saved or not frame.state.session.has_messages
    if is_free and ui.measure(hint, theme.SMALL) <= row.w:
        ui.text(row, hint, theme.DIM, theme.SMALL, RIGHT)


@kept
def _draw_buttons(frame: Frame, row: Rect) -> Rect:
    """Returns the rest of the row. Groups that do not fit are left out."""
    ui = frame.ui
    for group in _GROUPS:
        if (width := width_of(ui, group)) <= row.w:
            if group is not _GROUPS[0]:
                ui.fill(Rect(row.x - _GAP / 2, row.y + 6, 1 / ui.scale, row.h - 12), theme.EDGE)
            place, row = row.cut_left(width, _GAP)
            draw_group(frame, place, group)
    return row


def _status(frame: Frame) -> list[tuple[str, str]]:
    """From the right. Each comes with the text whose width it keeps, so the line holds still."""
    view, stretch = frame.view, frame.panes[0].pane.picture.stretch if frame.panes else None
    time = "" if view.workspace.frame_ms is None else f"{view.workspace.frame_ms:.1f} ms"
    has_exposure = view.camera.exposure or view.source.picture.is_hdr
    return [
        ("refining" if frame.jobs.lacks_images else time, "000.0 ms"),
        (f"{view.camera.exposure:+g} EV" if has_exposure else "", ""),
        (stretch_text(stretch) if stretch else "", ""),
        (_motion_text(frame), ""),
    ]


def _motion_text(frame: Frame) -> str:
    if not (frame.view.playback.motion and frame.view.workspace.shows_controls):
        return ""
    is_paused = frame.state.session.is_paused and not frame.is_saved
    return "paused" if is_paused else frame.view.playback.motion.doing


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
        return "Shrinking shows aliasing; above 100%, blur and ringing"
    return ""
