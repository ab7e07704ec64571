"""The frames of a recording: one round of the view's motion, at fixed steps."""

from dataclasses import replace

from .motions import DRIFT
from .spec import ViewSpec

SECONDS, FPS = 3.0, 30.0


def frame_of(spec: ViewSpec, index: int, count: int) -> ViewSpec:
    """Frame 0 is the view as it is, and the frame after the last would be that again."""
    if not (spec.motion or spec.tour):  # It drifts, and looks no different for that.
        spec = replace(spec, motion=DRIFT, shows_controls=False)
    return replace(spec, phase=(spec.phase + index / count) % 1 if index else spec.phase)
