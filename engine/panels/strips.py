"""The strips under the picture: a hint, a clip's time line, the turn and the motion."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..core.geometry import Rect
from ..plan.warp import GREATEST_TILT
from ..ui import theme
from ..ui.canvas import CENTRE, RIGHT
from ..ui.widgets import icon_button, lines_of, slider, switch
from ..view.actions import movement
from ..view.camera import CameraControl
from ..view.hotkeys import with_key
from ..view.motions import MOTIONS
from ..view.state import State
from ..view.view import Workspace
from .bars import Button, draw_group, width_of
from .charts import draw_mip_legend
from .frame import Frame

_ICON, _LEAST_TRACK = 26, 90


def _draw_timeline(frame: Frame, row: Rect) -> None:
    """Under a clip: play, step, and where in it the frame lies."""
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

    # Each text takes the width of its widest value, so that the slider keeps its length.
    widest = "0" * len(str(last))
    texts = [(f"{clip.unit} {view.source.frame} / {last}", f"{clip.unit} {widest} / {widest}")]
    if at := clip.seconds_at:
        texts.append((_clock(at(view.source.frame)), _clock(at(last)).replace("1", "0")))
    for (text, least), colour in zip(texts, (theme.TEXT, theme.DIM), strict=False):
        if (width := ui.measure(least, theme.SMALL) + 12) + _LEAST_TRACK <= row.w:
            place, row = row.cut_right(width)
            ui.text(place.inset(3, 0), text, colour, theme.SMALL, RIGHT)

    def seek(fraction: float) -> None:
        frame.bind(movement.go_to_frame)(round(fraction * last))

    ui.hot("frames", row, notch=lambda notch: frame.bind(movement.step_frame)(-notch))
    slider(ui, "time line", row.inset(4, 0), view.playback.frame / last, seek)


def _clock(seconds: float) -> str:
    minutes, thousandths = divmod(round(1000 * seconds), 60_000)
    return f"{minutes}:{thousandths / 1000:06.3f}"


_TURNING = (
    Button("Tile", "tile", "Repeat the picture without end", lambda view: view.camera.tile),
    Button("Mips", "tint mips", "Tint each mip level", lambda view: view.camera.tint_mips),
    Button("Flat", "flatten", "Back to the flat picture"),
)
_STEP, _STOP = Button("Step", "step", "One frame on"), Button("Stop", "motion", "Stop the motion")
_SLIDER, _MOTIONS, _PLAY, _SPEED = 260, 240, 56, 84


# Turns the camera to an angle.
_Turn = Callable[[CameraControl, float], None]


class Strip(NamedTuple):
    is_shown: Callable[[Frame], object]
    # Gets a row as wide as the picture.
    draw: Callable[[Frame, Rect], None]


def _has_controls(frame: Frame) -> bool:
    return frame.view.workspace.shows_controls


def _is_turned(frame: Frame) -> bool:
    is_sliding = frame.ui.held in ("Turn", "Tilt")  # It must not vanish under the pointer.
    view = frame.view
    return (
        is_sliding
        or not view.moving_framing(view.figure.size).turn.is_flat
        or view.camera.tint_mips
    )


def _draw_turning(frame: Frame, rect: Rect) -> None:
    ui, view = frame.ui, frame.view
    spun = frame.framing.turn.rotate - view.camera.rotate
    rotate, rest = (view.camera.rotate + spun + 180) % 360 - 180 or 0.0, rect
    buttons, rest = rest.cut_right(width_of(ui, _TURNING), 4)
    width = min(_SLIDER, rest.w / 2)
    sliders: tuple[tuple[str, float, float, float, _Turn], ...] = (
        (
            "Turn",
            rotate,
            -180,
            179.999,
            lambda camera, a: camera.turn_to(a - spun, view.camera.tilt, snaps=True),
        ),
        (
            "Tilt",
            view.camera.tilt,
            0,
            GREATEST_TILT,
            lambda camera, angle: camera.turn_to(view.camera.rotate, angle),
        ),
    )
    for name, angle, low, high, turn in sliders:
        room, rest = rest.cut_left(width)
        label, room = room.cut_left(ui.measure(name, theme.SMALL) + 12)
        figure, room = room.cut_right(40)
        ui.text(label, name, theme.DIM, theme.SMALL, CENTRE)
        ui.text(figure, f"{angle:.0f}°", theme.TEXT, theme.SMALL)
        slide = partial(frame.bind(_slide), turn, low, high)
        slider(ui, name, room, (angle - low) / (high - low), slide)
    draw_group(frame, buttons, _TURNING)


def _slide(state: State, turn: _Turn, low: float, high: float, fraction: float) -> None:
    turn(state.camera, min(round(low + fraction * (high - low)), high))


def _draw_motion(frame: Frame, rect: Rect) -> None:
    ui, view = frame.ui, frame.view
    motions = {motion.name: motion for motion in MOTIONS}
    stop, rest = rect.cut_right(width_of(ui, [_STOP]))
    room, rest = rest.cut_left(
        min(_MOTIONS, rest.w - _PLAY - _SPEED - width_of(ui, [_STEP]) - 4), 4
    )
    chosen = view.playback.motion.name if view.playback.motion else ""
    switch(ui, room, list(motions), chosen, lambda name: frame.bind(movement.start)(motions[name]))
    is_paused, speed = frame.moment.is_paused, frame.moment.speed
    room, rest = rest.cut_left(_PLAY)
    draw_group(
        frame, room, [Button("Play" if is_paused else "Pause", "play", "Play or pause")], _PLAY
    )
    room, rest = rest.cut_left(width_of(ui, [_STEP]))
    draw_group(frame, room, [_STEP])
    room, rest = rest.cut_left(_SPEED)
    ui.text(
        room, f"{speed:g}×" if speed >= 1 else f"1/{1 / speed:g}", theme.TEXT, theme.SMALL, CENTRE
    )
    draw_group(frame, room, [Button("−", "slower", "Slower")])
    draw_group(frame, room.cut_right(28)[0], [Button("+", "faster", "Faster")])
    draw_group(frame, stop, [_STOP])


def _draw_mips(frame: Frame, row: Rect) -> None:
    has_levels = any(slot.filter.last.kernel.reads_mipmaps for slot in frame.view.slots)
    note = "Level 0 has no tint" if has_levels else "Kernels read mipmaps only beyond an 8× shrink"
    rest = draw_mip_legend(frame.ui, row.inset(6, 0)).cut_left(theme.PADDING)[1]
    frame.ui.text(rest, note, theme.DIM, theme.SMALL)


def _draw_hint(frame: Frame, row: Rect) -> None:
    ui, hint = frame.ui, frame.view.workspace.hint
    cross, row = row.cut_right(_ICON)
    close = frame.bind(lambda state: state.change(Workspace, hint=""))
    icon_button(ui, "close hint", cross, "close", close, "Hide the hint")
    row = row.cut_left(theme.GAP)[1]
    size = theme.BODY if ui.measure(hint) <= row.w else theme.SMALL
    height = (size + 4) * min(2, len(ui.wrap(hint, row.w, size)))
    lines_of(ui, row._replace(y=row.middle[1] - height / 2, h=height + 0.1), hint, theme.TEXT, size)


# From the picture downward.
STRIPS = (
    Strip(lambda frame: frame.view.workspace.hint, _draw_hint),
    Strip(lambda frame: frame.view.camera.tint_mips, _draw_mips),
    Strip(lambda frame: frame.view.source.clip, _draw_timeline),
    Strip(lambda frame: _has_controls(frame) and _is_turned(frame), _draw_turning),
    Strip(lambda frame: _has_controls(frame) and frame.view.playback.motion, _draw_motion),
)
