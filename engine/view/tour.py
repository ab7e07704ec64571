"""A lesson is a list of captioned views, which are drawn like any other. The tour is one."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import Any

from ..pictures.picture import MAX_PIXELS, SAMPLE_PREFIX
from .options import read_options
from .panels import DEFAULT_PANELS
from .source import Source
from .view import Figure, View, Workspace

# How far into a step its sweeps end, so that their end can be seen.
_REST = 0.75
# By the setting's name: the values that it glides from and to.
_Sweeps = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Step:
    seconds: float
    caption: str
    # Called for each frame. It loads its picture the first time.
    view: Callable[[], View]
    sweeps: _Sweeps = field(default_factory=dict)


class Lesson:
    def __init__(self, *steps: Step) -> None:
        self.steps = steps
        *self._starts, self.seconds = accumulate((step.seconds for step in steps), initial=0.0)

    def index_at(self, seconds: float) -> int:
        return bisect_right(self._starts, seconds) - 1

    def time_of(self, index: int, *, at_rest: bool = False) -> float:
        """When a step starts, or when its sweeps have ended."""
        return self._starts[index] + at_rest * _REST * self.steps[index].seconds

    def view_at(self, seconds: float, like: View) -> View:
        """In a frame of the same size and kind as `like`."""
        index = self.index_at(seconds)
        step = self.steps[index]
        done = (seconds - self._starts[index]) / step.seconds
        swept: dict[str, Any] = {
            name: round(start + (end - start) * (done if name == "phase" else _eased(done)), 6)
            for name, (start, end) in step.sweeps.items()
        }
        view, figure, workspace = step.view().with_settings(swept), like.figure, like.workspace
        view = view.changed(
            Figure, size=figure.size, ui_scale=figure.ui_scale, caption=step.caption
        )
        view = view.changed(Workspace, overlays=workspace.overlays, frame_ms=workspace.frame_ms)
        return view.changed(Workspace, hidden=DEFAULT_PANELS, shows_controls=False, is_folded=True)


def unguided(view: View) -> View:
    """A step's view, as if the user had made it."""
    view = view.changed(Figure, caption="")
    return view.changed(Workspace, hidden=(), shows_controls=True, is_folded=False)


def _eased(done: float) -> float:
    t = min(done / _REST, 1)
    return t * t * (3 - 2 * t)


def _step(
    seconds: float,
    caption: str,
    sample: str,
    filters: str,
    flags: Mapping[str, Any],
    sweeps: _Sweeps | None = None,
) -> Step:
    """On a sample. `flags` has the text of each setting, by its name."""

    @cache
    def view() -> View:
        return read_options({**flags, "shortlist": filters.split()}).view_of(_sample(sample))

    return Step(seconds, caption, view, sweeps or {})


@cache
def _sample(name: str) -> Source:
    return Source.load(SAMPLE_PREFIX + name, MAX_PIXELS)


_SPLIT = {"scene": "split"}
_WIPE = {"divider": (0.8, 0.2)}
# fmt: off
TOUR = Lesson(
    _step(3, "A picture is a grid of samples. Nearest draws each one as a square.",
          "flower", "nearest", {"zoom": "16"}),
    _step(5, "A kernel runs a curve through the same samples, and the squares melt.",
          "flower", "nearest catmull-rom", {**_SPLIT, "zoom": "16"}, {"divider": (1, 0.15)}),
    _step(6, "A small network has learnt what edges look like, and draws them crisp.",
          "flower", "catmull-rom zoomnet", {**_SPLIT, "zoom": "8"}, {"divider": (1, 0.15)}),
    _step(6, "Sharper kernels overshoot. The halos beside each edge are called ringing.",
          "edges", "bspline lanczos4", {**_SPLIT, "zoom": "14", "center": "72,36"}, _WIPE),
    _step(7, "When a picture shrinks, a kernel that skips pixels invents rings: moire.",
          "zoneplate", "nearest lanczos3", {"scene": "grid", "zoom": "0.48", "motion": "drift"},
          {"phase": (0, 0.999)}),
    _step(6, "Lay the picture down, as a game does, and the distance sparkles.",
          "floor", "nearest", {"zoom": "2.5", "tile": True, "motion": "fly"},
          {"tilt": (0, 72), "phase": (0, 0.999)}),
    _step(11, "Mipmaps calm it, and blur it. Anisotropy or a true average keeps it sharp.",
          "floor", "nearest gl-trilinear gl-aniso area",
          {"scene": "grid", "columns": "2", "zoom": "1.3", "tilt": "72", "motion": "fly"},
          {"phase": (0, 0.999)}),
    _step(8, "Averaging stored values darkens fine patterns. Averaging light does not.",
          "gamma", "bilinear bilinear:light=linear", {**_SPLIT, "zoom": "0.5"},
          {"divider": (0.7, 0.5)}),
    _step(8, "Turned pixel art: nearest crawls, bilinear blurs, area stays crisp and calm.",
          "tilemap", "nearest bilinear area",
          {"scene": "grid", "columns": "3", "zoom": "3.3", "tile": True}, {"rotate": (0, 30)}),
)
# fmt: on


def resolve_tour(view: View) -> View:
    """For `shot` and `record`: under `--tour`, the tour's view at `--phase`."""
    return TOUR.view_at(view.playback.phase * TOUR.seconds, view) if view.playback.tour else view
