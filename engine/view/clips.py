"""Moving through a clip. These only name the frame; `app/player.py` fetches it."""

from ..core.geometry import clamp
from .state import State
from .view import Playback


def go_to(state: State, frame: float) -> None:
    """Pauses. A frame beyond either end is that end."""
    source = state.view.source
    if source.clip:
        state.change(Playback, frame=int(clamp(frame, 0, source.clip.count - 1)), plays_clip=False)
    else:
        state.say(f"{source.title} has only one frame")


def step(state: State, by: int) -> None:
    go_to(state, state.view.playback.frame + by)


def play_or_pause(state: State) -> None:
    was_playing = state.view.playback.plays_clip
    step(state, 0)
    state.change(Playback, plays_clip=bool(state.view.source.clip) and not was_playing)
