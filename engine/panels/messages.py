"""What comes and goes: toasts, work in progress, and tips."""

from threading import Event

from ..core.geometry import Rect, clamp
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import button, lines_of
from ..view.toasts import Toast
from .frame import Frame

_LINE, _CLOSE, _CANCEL, _MOST_LINES = 16, 24, 66, 9


def draw_messages(frame: Frame) -> None:
    """Draw toasts and progress in the bottom bar, or else the dock, or else on the picture."""
    ui, moment, layout = frame.ui, frame.moment, frame.layout
    toasts, bar = list(moment.toasts[::-1]), layout.message
    room = (layout.dock or ui.points(layout.stage)).inset(theme.GAP)

    def in_bar(width: float, *, is_brief: bool) -> Rect | None:
        """What is soon gone may take the place of the keys, rather than cover the minimap."""
        if not bar or width <= bar.w:
            return bar and bar.cut_right(width)[0]
        if not (is_brief and layout.bottom and width <= layout.bottom.w - 2 * theme.GAP):
            return None
        ui.fill(layout.bottom.inset(0, 1), theme.GROUND)
        ui.hot("message", layout.bottom)
        return bar._replace(x=layout.bottom.right - theme.GAP - width, w=width)

    if moment.working:
        text, _, _, cancel = moment.working
        place = in_bar(_progress_width(ui, text, cancel), is_brief=bool(cancel))
        rest = draw_progress(ui, place or room, *moment.working)
        room, bar = (room, None) if place else (rest, bar)
    if toasts and (place := in_bar(_width(ui, toasts[0]), is_brief=toasts[0].is_brief)):
        _draw_toast(frame, place, toasts.pop(0))
    for toast in toasts:
        width = min(room.w, 620) if layout.dock else min(room.w, 620, _width(ui, toast))
        lines = ui.wrap(toast.text, width - _width(ui, toast, ""), theme.SMALL)[:_MOST_LINES]
        strip, room = room.cut_bottom(_LINE * len(lines) + 16, 6)
        _draw_toast(frame, strip.centred(width, strip.h), toast)


def _width(ui: Canvas, toast: Toast, text: str | None = None) -> float:
    offer = ui.measure(toast.offer.label, theme.SMALL) + 24 if toast.offer else 0
    return ui.measure(toast.text if text is None else text, theme.SMALL) + 14 + _CLOSE + offer


def _draw_toast(frame: Frame, rect: Rect, toast: Toast) -> None:
    ui, close = frame.ui, frame.bind(lambda state: state.session.toasts.withdraw(toast.key))
    ui.fill(rect, theme.DIALOG, 6)
    ui.outline(rect, theme.WARM if toast.is_error else theme.LINE, 6)
    hovered = ui.hot(("toast", toast.key), rect, click=close)
    cross, rest = rect.cut_left(12)[1].cut_right(_CLOSE)
    ui.icon(cross, "close", theme.TEXT if hovered else theme.DIM, 12)
    if offer := toast.offer:
        place, rest = rest.cut_right(ui.measure(offer.label, theme.SMALL) + 16, theme.GAP)

        def accept() -> None:
            close()
            offer.accept()

        button(
            ui,
            place.centred(place.w, 22),
            offer.label,
            accept,
            on=True,
            size=theme.SMALL,
            key="offer",
        )
    count = len(ui.wrap(toast.text, rest.w, theme.SMALL)[:_MOST_LINES])
    lines_of(ui, rest.centred(rest.w, count * _LINE + 0.1), toast.text, theme.TEXT)


def _progress_width(ui: Canvas, text: str, cancel: Event | None) -> float:
    return max(120, ui.measure(text, theme.SMALL) + 32) + _CANCEL * bool(cancel)


def draw_progress(
    ui: Canvas,
    room: Rect,
    text: str,
    seconds: float,
    done: float | None = None,
    cancel: Event | None = None,
) -> Rect:
    """Draw a progress bar, which sweeps if `done` is unknown. Returns the room above it."""
    strip, rest = room.cut_bottom(min(36, room.h), 6)
    rect = strip.centred(min(room.w, _progress_width(ui, text, cancel)), strip.h)
    ui.fill(rect, theme.DIALOG, 6)
    ui.outline(rect, theme.LINE, 6)
    if cancel:
        place, rect = rect.cut_right(_CANCEL)
        place = place.centred(_CANCEL - 8, 22)
        button(ui, place, "Cancel", cancel.set, raised=True, size=theme.SMALL, tip="Save nothing")
    ui.text(rect.inset(8, 0).cut_bottom(4)[1], text, size=theme.SMALL, align=CENTRE)
    track = Rect(rect.x + 12, rect.bottom - 6, rect.w - 24, 2)
    sweep = Rect(track.x + track.w * (seconds % 1.2 / 0.9 - 0.33), track.y, track.w / 3, 2)
    ui.fill(track, theme.EDGE)
    ui.fill(track.cut_left(track.w * done)[0] if done else sweep.overlap(track), theme.ACCENT)
    return rest


def draw_tip(frame: Frame) -> None:
    """Draw the hovered control's tip until it is clicked. A tip of the dock stays inside it."""
    ui, dock = frame.ui, frame.layout.dock
    if not (tip := ui.warning or (not ui.has_read_tip and ui.tip)):
        return
    text, owner = tip
    room = (dock if dock and dock.contains(owner.middle) else ui.bounds).inset(4)
    lines = ui.wrap(text, room.w - 20, theme.SMALL)
    width = min(room.w, max(ui.measure(line, theme.SMALL) for line in lines) + 21)
    height = _LINE * len(lines) + 8
    x = clamp(owner.middle[0] - width / 2, room.x, room.right - width)
    is_low = owner.bottom + 9 + height > room.bottom
    rect = Rect(x, owner.y - height - 9 if is_low else owner.bottom + 9, width, height)
    ui.fill(rect, theme.DIALOG, 6)
    ui.outline(rect, theme.WARM if ui.warning else theme.LINE, 6)
    lines_of(ui, rect.inset(10, 3.9), text, theme.TEXT)
