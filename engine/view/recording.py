"""The frames of a recording: one round of the view's motion, at fixed steps."""

from .motions import DRIFT
from .view import Playback, View, Workspace

SECONDS, FPS = 3.0, 30.0


def frame_of(view: View, index: int, count: int) -> View:
    """Frame 0 is the view as it is, and the frame after the last would be that again."""
    if not (
        view.playback.motion or view.playback.tour
    ):  # It drifts, and looks no different for that.
        view = view.changed(Playback, motion=DRIFT).changed(Workspace, shows_controls=False)
    return view.changed(
        Playback, phase=(view.playback.phase + index / count) % 1 if index else view.playback.phase
    )
