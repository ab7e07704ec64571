"""The status line, and the short messages that come and go."""

from ..core.geometry import Rect, clamp
from ..filters.text import filter_title
from ..pictures.display import stretch_text
from ..ui import theme
from ..ui.canvas import CENTRE, Canvas
from ..ui.widgets import panel, tag, tag_width
from ..view.framing import zoom_text
from ..view.scenes import SINGLE
from ..view.state import Session
from .frame import Frame

_WORD_GAP = 14


def draw_status(frame: Frame) -> None:
    ui, spec, bar, zoom = frame.ui, frame.spec, frame.layout.top, frame.framing.zoom
    size = "{}×{}".format(*spec.source.picture.size)
    if spec.target:
        size += " as {}×{}".format(*spec.target)
    time = "" if spec.frame_ms is None else f"{spec.frame_ms:.1f} ms"
    name, is_refining = spec.source.title, frame.scheduler.is_busy
    has_exposure = spec.exposure or spec.source.picture.is_hdr
    # Text, colour and least width, which keeps the bar still while the figures change.
    items = [
        (name, theme.TEXT, ""),
        (size, theme.DIM, ""),
        (filter_title(spec.shown_filter), theme.ACCENT, ""),
        (zoom_text(zoom), theme.TEXT, "0000%" if spec.motion and spec.phase else ""),
        (f"{spec.exposure:+g} EV" if has_exposure else "", theme.TEXT, ""),
        (
            stretch_text(stretch)
            if (stretch := spec.slots[0].drawn.source.picture.stretch)
            else "",
            theme.DIM,
            "",
        ),
        (_motion_text(frame), theme.DIM, ""),
        ("refining" if is_refining else time, theme.DIM, "00.0 ms"),
    ]
    items = [item for item in items if item[0]]
    widths = [max(ui.measure(text), ui.measure(least)) for text, _, least in items]
    room = bar.w - 2 * theme.PADDING - _WORD_GAP * (len(items) - 1)
    for index in sorted((0, 2), key=lambda index: -widths[index]):  # The names give way.
        widths[index] = min(widths[index], max(60, room - sum(widths) + widths[index]))
    rect = bar._replace(w=bar.w - max(0, room - sum(widths)))
    rest = panel(ui, rect, "status")._replace(y=bar.y, h=bar.h)
    for (text, colour, _), width in zip(items, widths, strict=True):
        if width <= rest.w + 1:
            place, rest = rest.cut_left(width, _WORD_GAP)
            ui.text(place, text, colour)

    if hint := _hint(frame):
        width = tag_width(ui, hint, theme.SMALL)
        if rect.right + theme.GAP + width <= bar.right:
            place = Rect(rect.right + theme.GAP, bar.y, width, bar.h)
        elif not frame.tools and spec.scene is SINGLE and width <= bar.w:
            place = Rect(bar.x, bar.bottom + theme.GAP, width, theme.ROW)
        else:
            return
        ui.fill(place, theme.PANEL, theme.RADIUS)
        ui.text(place, hint, theme.DIM, theme.SMALL, CENTRE)


def _motion_text(frame: Frame) -> str:
    if not (frame.spec.motion and frame.spec.shows_controls):
        return ""
    is_paused = frame.state.session.is_paused and not frame.is_saved
    return "paused" if is_paused else frame.spec.motion.doing


def _hint(frame: Frame) -> str | None:
    spec = frame.spec
    if frame.tour_done is not None and not frame.is_saved:
        return "Any key or click takes over"
    is_still = spec.turn.is_flat and not spec.motion and not spec.caption
    is_small = max(frame.framing.zoom) < 1 and is_still and not spec.is_comparing
    return "Zoom in to see the filters differ" if is_small else None


def draw_toasts(ui: Canvas, room: Rect, session: Session) -> None:
    """Upward from the bottom of `room`, the newest lowest."""
    if session.working:
        room = draw_progress(ui, room, *session.working)
    for toast in reversed(session.toasts.shown):
        lines = ui.wrap(toast.text, min(room.w, 620) - 32)[:5]
        width = min(room.w, max(map(ui.measure, lines)) + 32)
        strip, room = room.cut_bottom(18 * len(lines) + 16, 6)
        rect = strip.centred(width, strip.h)
        ui.fill(rect, theme.DIALOG, theme.RADIUS)
        ui.outline(rect, theme.WARM if toast.is_error else theme.LINE, theme.RADIUS)
        for index, line in enumerate(lines):
            ui.text(Rect(rect.x + 16, rect.y + 8 + 18 * index, rect.w - 32, 18), line)


def draw_progress(ui: Canvas, room: Rect, text: str, seconds: float) -> Rect:
    """At the bottom of `room`; returns the rest. Decoders report no progress, so it sweeps."""
    strip, rest = room.cut_bottom(46, 6)
    rect = strip.centred(min(room.w, max(200, ui.measure(text) + 32)), strip.h)
    ui.fill(rect, theme.DIALOG, theme.RADIUS)
    ui.outline(rect, theme.LINE, theme.RADIUS)
    ui.text(Rect(rect.x + 16, rect.y + 7, rect.w - 32, 20), text, align=CENTRE)
    track = Rect(rect.x + 16, rect.bottom - 13, rect.w - 32, 3)
    sweep = Rect(track.x + track.w * (seconds % 1.2 / 0.9 - 0.33), track.y, track.w / 3, 3)
    ui.fill(track, theme.EDGE, 1)
    ui.fill(sweep.overlap(track), theme.ACCENT, 1)
    return rest


def draw_tip(ui: Canvas) -> None:
    if not ui.tip:
        return
    text, owner = ui.tip
    width = tag_width(ui, text, theme.SMALL)
    x = clamp(owner.middle[0] - width / 2, theme.MARGIN, ui.bounds.w - theme.MARGIN - width)
    is_low = owner.y > ui.bounds.h * 0.7
    rect = Rect(x, owner.y - theme.ROW - 9 if is_low else owner.bottom + 9, width, theme.ROW)
    ui.fill(rect, theme.DIALOG, 6)
    tag(ui, rect, text, size=theme.SMALL)
    ui.outline(rect, theme.LINE, 6)
