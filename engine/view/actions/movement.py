"""Movement: turning, tilting and tiling the view, its motions, and stepping through a clip."""

from ...core.geometry import clamp
from ...plan.warp import Turn
from ..framing import FLAT, Viewpoint
from ..motions import DRIFT, FLOOR, MOTIONS, Motion
from ..state import State
from ..view import Camera, Playback, View, Workspace

_TURN_STEP, _TILT_STEP = 15, 5
SPEEDS = (1 / 8, 1 / 4, 1 / 2, 1.0, 2.0, 4.0, 8.0)
_STEP_SECONDS = 1 / 30
# Of a recording, by default.
SECONDS, FPS = 3.0, 30.0


def turn(state: State, direction: int) -> None:
    rotate, tilt = state.camera.goal_angles
    state.camera.turn_to((round(rotate / _TURN_STEP) + direction) * _TURN_STEP, tilt, gliding=True)


def tilt(state: State, direction: int) -> None:
    rotate, tilt = state.camera.goal_angles
    state.camera.turn_to(rotate, (round(tilt / _TILT_STEP) + direction) * _TILT_STEP, gliding=True)


def toggle_tilt(state: State) -> None:
    rotate, tilt = state.camera.goal_angles
    state.camera.turn_to(rotate, 0 if tilt else FLOOR.tilt, gliding=True)


def set_tile(state: State, tile: bool) -> None:
    camera, view = state.camera, state.view
    if tile == view.camera.tile:
        return
    # Move to the same spot on the first tile, which is the one that stays.
    here = Viewpoint(camera.goal_zoom, camera.framing.warp.center, view.camera.aligned)
    if view.camera.viewpoint != Viewpoint() or view.camera.rotate:
        camera.jump(here)
    state.change(Camera, tile=tile)
    if view.playback.motion and view.playback.motion.needs_floor:
        state.session.before_floor = None
        stop(state)


def flatten(state: State) -> None:
    if state.view.moving_framing(state.camera.pane).turn != state.view.camera.turn:
        stop(state)
    set_tile(state, FLAT.tile)
    state.change(Camera, tint_mips=False)
    state.camera.turn_to(FLAT.rotate, FLAT.tilt, gliding=True)


def toggle_tint(state: State) -> None:
    state.change(Camera, tint_mips=not state.view.camera.tint_mips)


def start(state: State, motion: Motion) -> None:
    stop(state)
    if motion.needs_floor:
        rotate, tilt = state.camera.goal_angles
        state.session.before_floor = Turn(rotate, tilt, state.view.camera.tile)
        set_tile(state, True)
        state.camera.turn_to(rotate, tilt or FLOOR.tilt, gliding=True)
    state.change(Playback, motion=motion)
    state.session.is_paused = False


def stop(state: State) -> None:
    """End the motion. If paused, the view stays; if playing, it returns to where it began."""
    view, camera, session = state.view, state.camera, state.session
    shown = view.moving_framing(camera.pane)
    before, session.before_floor = session.before_floor, None
    state.change(Playback, motion=None, phase=0.0)
    session.last_motion = view.playback.motion or session.last_motion
    if view.playback.motion and session.is_paused:
        state.view = state.view.with_active(view.flipped)
        camera.jump(shown.viewpoint)
        camera.turn_to(shown.turn.rotate, camera.goal_angles[1])
    elif before:
        rotate, tilt = camera.goal_angles
        set_tile(state, before.tile)
        camera.turn_to(rotate, before.tilt if tilt == FLOOR.tilt else tilt, gliding=True)


def toggle(state: State, motion: Motion | None = None) -> None:
    """Start or stop a motion: by default the one that is on, the last one, or one that suits."""
    view = state.view
    if view.playback.motion and motion in (None, view.playback.motion):
        stop(state)
        return
    is_tilted = bool(state.camera.goal_angles[1])
    suited = next(each for each in MOTIONS if each.needs_floor == is_tilted)
    last = state.session.last_motion
    start(state, motion or (last if last and not last.needs_floor else suited))


def next_motion(state: State) -> None:
    now = state.view.playback.motion
    start(state, MOTIONS[(MOTIONS.index(now) + 1) % len(MOTIONS) if now else 0])


def play_or_pause(state: State) -> None:
    if state.view.playback.motion:
        state.session.is_paused = not state.session.is_paused
    else:
        toggle(state)


def step(state: State, direction: int) -> None:
    """Pause, and move on by one frame; or by one filter in the `flip` motion."""
    if not state.view.playback.motion:
        toggle(state)
    view, state.session.is_paused = state.view, True
    flips = view.playback.motion and view.playback.motion.flips
    by = 1 / len(view.entries) if flips else _STEP_SECONDS * state.rounds_per_second
    state.change(Playback, phase=round(view.playback.phase + direction * by, 9) % 1)


def change_speed(state: State, direction: int) -> None:
    place = clamp(SPEEDS.index(state.session.speed) + direction, 0, len(SPEEDS) - 1)
    state.session.speed = SPEEDS[int(place)]


def go_to_frame(state: State, frame: float) -> None:
    """Pause the clip at this frame, or at its nearest end. The window then decodes it."""
    source = state.view.source
    if source.clip:
        state.change(Playback, frame=int(clamp(frame, 0, source.clip.count - 1)), plays_clip=False)
    else:
        state.say(f"{source.title} has only one frame")


def step_frame(state: State, by: int) -> None:
    go_to_frame(state, state.view.playback.frame + by)


def play_or_pause_clip(state: State) -> None:
    was_playing = state.view.playback.plays_clip
    step_frame(state, 0)
    state.change(Playback, plays_clip=bool(state.view.source.clip) and not was_playing)


def frame_of(view: View, index: int, count: int) -> View:
    """One frame of a recording, which is one round of the motion. Frame 0 is the view as it is."""
    now = view.playback
    if not (now.motion or now.tour):  # A still view drifts, with no controls shown.
        view = view.changed(Playback, motion=DRIFT).changed(Workspace, shows_controls=False)
    return view.changed(Playback, phase=(now.phase + index / count) % 1 if index else now.phase)
