"""The strip under a clip: play, step, and where in it the frame lies."""

from functools import partial

from ..core.geometry import Rect
from ..ui import theme
from ..ui.canvas import RIGHT
from ..ui.widgets import icon_button, slider
from ..view.actions import movement
from ..view.keys import with_key
from .frame import Frame

_ICON, _LEAST_TRACK = 26, 90


def is_shown(frame: Frame) -> bool:
    return bool(frame.view.source.clip)


def draw(frame: Frame, row: Rect) -> None:
    ui, view, clip = frame.ui, frame.view, frame.view.source.clip
    assert clip
    plays, last = view.playback.plays_clip and not frame.is_saved, clip.count - 1
    for icon, action, tip in (
        ("previous", "previous frame", f"Previous {clip.unit}"),
        ("pause" if plays else "play", "play clip", "Pause" if plays else "Play"),
        ("next", "next frame", f"Next {clip.unit}"),
    ):
        place, row = row.cut_left(_ICON)
        icon_button(ui, action, place, icon, partial(ui.perform, action), with_key(tip, action))

    # Each with the text whose width it keeps, so that the track holds still.
    widest = "0" * len(str(last))
    texts = [(f"{clip.unit} {view.source.frame} / {last}", f"{clip.unit} {widest} / {widest}")]
    if at := clip.seconds_at:
        texts.append((_clock(at(view.source.frame)), _clock(at(last)).replace("1", "0")))
    for (text, least), colour in zip(texts, (theme.TEXT, theme.DIM), strict=False):
        if (width := ui.measure(least, theme.SMALL) + 12) + _LEAST_TRACK <= row.w:
            place, row = row.cut_right(width)
            ui.text(place.inset(3, 0), text, colour, theme.SMALL, RIGHT)

    def seek(fraction: float) -> None:
        movement.go_to_frame(frame.state, round(fraction * last))

    ui.hot("frames", row, notch=lambda notch: movement.step_frame(frame.state, -notch))
    slider(ui, "time line", row.inset(4, 0), view.playback.frame / last, seek)


def _clock(seconds: float) -> str:
    minutes, thousandths = divmod(round(1000 * seconds), 60_000)
    return f"{minutes}:{thousandths / 1000:06.3f}"
