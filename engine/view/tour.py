"""The guided tour: a table of views, each with a caption, which the engine draws like any other."""

from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import Any

from ..pictures.picture import MAX_PIXELS, SAMPLE_PREFIX
from .options import read_options
from .panels import DEFAULT_PANELS
from .source import Source
from .view import Figure, View, Workspace


@dataclass(frozen=True)
class Step:
    seconds: float
    caption: str
    sample: str
    filters: str
    # By name, each as its flag would have it.
    settings: Mapping[str, Any] = field(default_factory=dict)
    # Numbers that glide from one value to another while the step lasts.
    sweeps: Mapping[str, tuple[float, float]] = field(default_factory=dict)


_SPLIT = {"scene": "split"}
_WIPE = {"divider": (0.8, 0.2)}
# fmt: off
STEPS = (
    Step(3, "A picture is a grid of samples. Nearest draws each one as a square.",
         "flower", "nearest", {"zoom": "16"}),
    Step(5, "A kernel runs a curve through the same samples, and the squares melt.",
         "flower", "nearest catmull-rom", {**_SPLIT, "zoom": "16"}, {"divider": (1, 0.15)}),
    Step(6, "A small network has learnt what edges look like, and draws them crisp.",
         "flower", "catmull-rom zoomnet", {**_SPLIT, "zoom": "8"}, {"divider": (1, 0.15)}),
    Step(6, "Sharper kernels overshoot. The halos beside each edge are called ringing.",
         "edges", "bspline lanczos4", {**_SPLIT, "zoom": "14", "center": "72,36"}, _WIPE),
    Step(7, "When a picture shrinks, a kernel that skips pixels invents rings: moire.",
         "zoneplate", "nearest lanczos3", {"scene": "grid", "zoom": "0.48", "motion": "drift"},
         {"phase": (0, 0.999)}),
    Step(6, "Lay the picture down, as a game does, and the distance sparkles.",
         "floor", "nearest", {"zoom": "2.5", "tile": True, "motion": "fly"},
         {"tilt": (0, 72), "phase": (0, 0.999)}),
    Step(11, "Mipmaps calm it, and blur it. Anisotropy or a true average keeps it sharp.",
         "floor", "nearest gl-trilinear gl-aniso area",
         {"scene": "grid", "columns": "2", "zoom": "1.3", "tilt": "72", "motion": "fly"},
         {"phase": (0, 0.999)}),
    Step(8, "Averaging stored values darkens fine patterns. Averaging light does not.",
         "gamma", "bilinear bilinear:light=linear", {**_SPLIT, "zoom": "0.5"},
         {"divider": (0.7, 0.5)}),
    Step(8, "Turned pixel art: nearest crawls, bilinear blurs, area stays crisp and calm.",
         "tilemap", "nearest bilinear area",
         {"scene": "grid", "columns": "3", "zoom": "3.3", "tile": True}, {"rotate": (0, 30)}),
)
# fmt: on
_ENDS = list(accumulate(step.seconds for step in STEPS))
TOUR_SECONDS = _ENDS[-1]


def as_shown(view: View) -> View:
    """The view itself; or, on a tour, the tour's at its phase, in a frame of the same kind."""
    if not view.playback.tour:
        return view
    seconds = view.playback.phase * TOUR_SECONDS
    index = min(bisect_right(_ENDS, seconds), len(STEPS) - 1)
    done = 1 - (_ENDS[index] - seconds) / STEPS[index].seconds
    swept: dict[str, Any] = {
        name: round(start + (end - start) * (done if name == "phase" else _eased(done)), 6)
        for name, (start, end) in STEPS[index].sweeps.items()
    }
    shown, figure, workspace = _view_of(index).with_settings(swept), view.figure, view.workspace
    shown = shown.changed(Figure, size=figure.size, ui_scale=figure.ui_scale)
    return shown.changed(Workspace, overlays=workspace.overlays, frame_ms=workspace.frame_ms)


def taken_over(view: View) -> View:
    """The tour's view at this moment, as one that the user had made."""
    shown = as_shown(view).changed(Figure, caption="")
    return shown.changed(Workspace, hidden=(), shows_controls=True, is_folded=False)


@cache
def _view_of(index: int) -> View:
    step = STEPS[index]
    options = read_options({**step.settings, "shortlist": step.filters.split()})
    view = options.view_of(_sample(step.sample)).changed(Figure, caption=step.caption)
    return view.changed(Workspace, hidden=DEFAULT_PANELS, shows_controls=False, is_folded=True)


@cache
def _sample(name: str) -> Source:
    return Source.load(SAMPLE_PREFIX + name, MAX_PIXELS)


def _eased(done: float) -> float:
    """Starts and ends gently, and rests for the last quarter, so that the end can be seen."""
    t = min(done / 0.75, 1)
    return t * t * (3 - 2 * t)
