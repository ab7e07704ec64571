"""A lesson is a list of views with titles and captions, which are drawn like any other."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Any

from ..core.frozen import frozen
from ..filters.registry import CLASSIC, FEATURED
from .panels import DEFAULT_PANELS, INSPECTOR, PLOT, tools_among
from .scenes import Shows
from .storage.frames import for_a_window
from .storage.lessons import SavedStep
from .view import Camera, Comparison, Figure, View, Workspace

# How far into a step its sweeps end, so that their end can be seen.
_REST = 0.75
# By the setting's name: the values that it glides from and to.
Sweeps = Mapping[str, tuple[float, float]]


@frozen
class Step:
    # Called for each frame. It may load its picture the first time.
    view: Callable[[], View]
    # These two matter only in a lesson that plays by itself.
    seconds: float = 1
    sweeps: Sweeps = field(default_factory=dict)
    # The frame that it was read from.
    path: Path | None = None


def step_of(view: View, path: Path | None = None) -> Step:
    """Of a view that was saved. Its inspected pixel holds only if the whole window was."""
    probe = view.workspace.inspected if view.workspace.overlays else None
    if not view.workspace.overlays:
        view = view.changed(Workspace, explains={PLOT, INSPECTOR} <= set(view.panels))
    view = for_a_window(view, view).changed(Workspace, inspected=probe, hint="")
    return Step(lambda: view, path=path)


def as_figure(view: View) -> View:
    """A step for a web page: without the window's bars, but with the tool that it had open."""
    if not view.workspace.overlays:
        return view
    tools = (tool for tool in tools_among(view.panels) if tool is not PLOT)
    view = view.changed(Figure, panels=tuple(dict.fromkeys([*view.figure.panels, *tools])))
    return _by_spot(view).changed(Workspace, overlays=False)


def _by_spot(view: View) -> View:
    """So that the inspector finds the same spot of the picture in another layout."""
    return view.changed(Workspace, inspected=None) if view.workspace.inspected_spot else view


@dataclass
class Lesson:
    steps: list[Step]
    # Whether it plays by itself. Otherwise each step waits for a key.
    plays: bool = False
    # Where its saved frames are, unless it is built in.
    folder: Path | None = None

    @classmethod
    def of(cls, folder: Path, saved: Sequence[SavedStep]) -> "Lesson":
        return cls([step_of(_by_spot(each.view), each.path) for each in saved], folder=folder)

    @property
    def seconds(self) -> float:
        return self._starts[-1]

    @property
    def _starts(self) -> list[float]:
        return list(accumulate((step.seconds for step in self.steps), initial=0.0))

    def index_at(self, seconds: float) -> int:
        return min(bisect_right(self._starts, seconds), len(self.steps)) - 1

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
        view = view.changed(Figure, size=figure.size, ui_scale=figure.ui_scale)
        view = view.changed(Workspace, overlays=workspace.overlays, frame_ms=workspace.frame_ms)
        view = view if self.folder else scaled_to_frame(view)
        if self.plays:
            view = view.changed(
                Workspace, hidden=DEFAULT_PANELS, shows_controls=False, is_folded=True
            )
        return _with_usual_tiles(view) if workspace.overlays else view


def scaled_to_frame(view: View) -> View:
    """A view that was composed for 1280×720 fills a larger frame in the same way.

    A picture that is shrunk must stay so, or its point is lost: the result is magnified.
    """
    (width, height), zoom = view.figure.size, view.camera.zoom
    factor = min(width / 1280, height / 720)
    if zoom and zoom[0] > 1 and factor > 1:
        return view.changed(Camera, zoom=(round(zoom[0] * factor, 1),) * 2)
    if zoom and factor >= 2:
        across, down = (round(side * zoom[0]) for side in view.source.picture.size)
        return view.changed(Camera, target=(across, down), zoom=(factor // 1,) * 2)
    return view


def _with_usual_tiles(view: View) -> View:
    """The digits then choose the same filters in every step, but for one that shows its list."""
    lists = set(tools_among(view.panels)) - {PLOT, INSPECTOR}
    if view.comparison.scene.shows is Shows.ALL or lists:
        return view
    if set(view.listed) <= set(FEATURED):
        return view.changed(Comparison, shortlist=CLASSIC)
    return view.changed(Comparison, shortlist=tuple(dict.fromkeys([*FEATURED, *view.listed])))


def _eased(done: float) -> float:
    t = min(done / _REST, 1)
    return t * t * (3 - 2 * t)
