"""The strips above the buttons. Each is there only while what it controls is in use."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..core.geometry import Point, Rect
from ..plan.warp import GREATEST_TILT
from ..ui import theme
from ..ui.canvas import CENTRE
from ..ui.widgets import panel, slider, switch
from ..view import turning
from ..view.motions import MOTIONS
from . import caption, shimmer
from .buttons import Button, draw_group, width_of
from .frame import Frame

_SLIDER = 158
_COMPARING = (
    Button(
        "Difference", "diff", "Their amplified difference", lambda spec: spec.scene.name == "diff"
    ),
    Button("Swap", "swap sides", "Swap the sides"),
)
_TURNING = (
    Button("Tile", "tile", "Repeat the picture without end", lambda spec: spec.tile),
    Button("Mips", "tint mips", "Tint each mip level", lambda spec: spec.tint_mips),
    Button("Flat", "flatten", "Back to the flat picture"),
)
_STEP, _STOP = Button("Step", "step", "One frame on"), Button("Stop", "motion", "Stop the motion")
_MOTIONS, _PLAY, _SPEED = 196, 56, 84


class Strip(NamedTuple):
    is_shown: Callable[[Frame], object]
    size: Callable[[Frame], Point]
    draw: Callable[[Frame, Rect], None]
    # 0 for the left, 1 for the right.
    toward: float = 0


def place_strips(frame: Frame) -> None:
    """After the tools. One that finds no room is left out, and its keys still work."""
    for strip in STRIPS:
        if strip.is_shown(frame):
            rect = frame.layout.place(*strip.size(frame), (strip.toward, 1), in_rows=True)
            frame.strips += [(strip.draw, rect)] if rect else []


def height_of_controls(frame: Frame) -> float:
    """What a tool should leave free below it, for a turn and a motion, each in a row of its own."""
    rows = _is_turned(frame) + bool(frame.spec.motion)
    return _has_controls(frame) * rows * (theme.BAR + theme.GAP)


def _has_controls(frame: Frame) -> bool:
    return frame.spec.overlays and frame.spec.shows_controls


def _is_turned(frame: Frame) -> bool:
    is_sliding = frame.ui.held in ("Turn", "Tilt")  # It must not vanish under the pointer.
    spec = frame.spec
    return is_sliding or not spec.moving_framing(spec.size).turn.is_flat or spec.tint_mips


def _draw_turning(frame: Frame, rect: Rect) -> None:
    ui, spec, camera = frame.ui, frame.spec, frame.state.camera
    panel(ui, rect, "turning")
    spun = frame.framing.turn.rotate - spec.rotate
    rotate, rest = (spec.rotate + spun + 180) % 360 - 180 or 0.0, rect.inset(3)
    sliders: tuple[tuple[str, float, float, float, Callable[[float], None]], ...] = (
        ("Turn", rotate, -180, 179.999, lambda a: camera.turn_to(a - spun, spec.tilt, snaps=True)),
        ("Tilt", spec.tilt, 0, GREATEST_TILT, lambda angle: camera.turn_to(spec.rotate, angle)),
    )
    for name, angle, low, high, turn in sliders:
        room, rest = rest.cut_left(_SLIDER)
        label, room = room.cut_left(ui.measure(name, theme.SMALL) + 12)
        figure, room = room.cut_right(40)
        ui.text(label, name, theme.DIM, theme.SMALL, CENTRE)
        ui.text(figure, f"{angle:.0f}°", theme.TEXT, theme.SMALL)
        slide = partial(_slide, turn, low, high)
        slider(ui, name, room, (angle - low) / (high - low), slide)
    draw_group(frame, rest.cut_left(4)[1], _TURNING)


def _slide(turn: Callable[[float], None], low: float, high: float, fraction: float) -> None:
    turn(min(round(low + fraction * (high - low)), high))


def _draw_motion(frame: Frame, rect: Rect) -> None:
    ui, spec, session = frame.ui, frame.spec, frame.state.session
    panel(ui, rect, "motion")
    motions = {motion.name: motion for motion in MOTIONS}
    room, rest = rect.inset(3).cut_left(_MOTIONS, 4)
    chosen = spec.motion.name if spec.motion else ""
    switch(ui, room, list(motions), chosen, lambda name: turning.start(frame.state, motions[name]))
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
    draw_group(frame, rest, [_STOP])


def _draw_comparing(frame: Frame, rect: Rect) -> None:
    panel(frame.ui, rect, "comparing")
    draw_group(frame, rect.inset(3), _COMPARING)


def _holding(buttons: Sequence[Button], besides: float = 0) -> Callable[[Frame], Point]:
    return lambda frame: (width_of(frame.ui, buttons) + besides + 6, theme.BAR)


# fmt: off
STRIPS = (
    Strip(lambda frame: frame.spec.caption, caption.size_of, caption.draw_caption, toward=0.5),
    Strip(lambda frame: _has_controls(frame) and _is_turned(frame),
          _holding(_TURNING, 2 * _SLIDER + 4), _draw_turning),
    Strip(lambda frame: _has_controls(frame) and frame.spec.motion,
          _holding([_STEP, _STOP], _MOTIONS + _PLAY + _SPEED + 4), _draw_motion),
    Strip(lambda frame: _has_controls(frame) and frame.spec.is_comparing,
          _holding(_COMPARING), _draw_comparing),
    Strip(shimmer.is_a_strip, shimmer.size_of_strip, shimmer.draw_strip, toward=1),
)
# fmt: on
