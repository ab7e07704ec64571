"""The strips under the picture. Each is there only while what it controls is in use."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..core.geometry import Rect
from ..plan.warp import GREATEST_TILT
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import slider, switch
from ..view.actions import movement
from ..view.motions import MOTIONS
from . import timeline
from .buttons import Button, draw_group, width_of
from .frame import Frame

_TURNING = (
    Button("Tile", "tile", "Repeat the picture without end", lambda view: view.camera.tile),
    Button("Mips", "tint mips", "Tint each mip level", lambda view: view.camera.tint_mips),
    Button("Flat", "flatten", "Back to the flat picture"),
)
_STEP, _STOP = Button("Step", "step", "One frame on"), Button("Stop", "motion", "Stop the motion")
_SLIDER, _MOTIONS, _PLAY, _SPEED = 260, 240, 56, 84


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
    ui, view, camera = frame.ui, frame.view, frame.state.camera
    spun = frame.framing.turn.rotate - view.camera.rotate
    rotate, rest = (view.camera.rotate + spun + 180) % 360 - 180 or 0.0, rect
    buttons, rest = rest.cut_right(width_of(ui, _TURNING), 4)
    width = min(_SLIDER, rest.w / 2)
    sliders: tuple[tuple[str, float, float, float, Callable[[float], None]], ...] = (
        (
            "Turn",
            rotate,
            -180,
            179.999,
            lambda a: camera.turn_to(a - spun, view.camera.tilt, snaps=True),
        ),
        (
            "Tilt",
            view.camera.tilt,
            0,
            GREATEST_TILT,
            lambda angle: camera.turn_to(view.camera.rotate, angle),
        ),
    )
    for name, angle, low, high, turn in sliders:
        room, rest = rest.cut_left(width)
        label, room = room.cut_left(ui.measure(name, theme.SMALL) + 12)
        figure, room = room.cut_right(40)
        ui.text(label, name, theme.DIM, theme.SMALL, CENTRE)
        ui.text(figure, f"{angle:.0f}°", theme.TEXT, theme.SMALL)
        slide = partial(_slide, turn, low, high)
        slider(ui, name, room, (angle - low) / (high - low), slide)
    draw_group(frame, buttons, _TURNING)


def _slide(turn: Callable[[float], None], low: float, high: float, fraction: float) -> None:
    turn(min(round(low + fraction * (high - low)), high))


def _draw_motion(frame: Frame, rect: Rect) -> None:
    ui, view, session = frame.ui, frame.view, frame.state.session
    motions = {motion.name: motion for motion in MOTIONS}
    stop, rest = rect.cut_right(width_of(ui, [_STOP]))
    room, rest = rest.cut_left(
        min(_MOTIONS, rest.w - _PLAY - _SPEED - width_of(ui, [_STEP]) - 4), 4
    )
    chosen = view.playback.motion.name if view.playback.motion else ""
    switch(ui, room, list(motions), chosen, lambda name: movement.start(frame.state, motions[name]))
    is_paused, speed = (False, 1.0) if frame.is_saved else (session.is_paused, session.speed)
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


# From the picture downward.
STRIPS = (
    Strip(timeline.is_shown, timeline.draw),
    Strip(lambda frame: _has_controls(frame) and _is_turned(frame), _draw_turning),
    Strip(lambda frame: _has_controls(frame) and frame.view.playback.motion, _draw_motion),
)
