"""What the upscalers of a filter do at a size, for telling the user."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..core.geometry import Point, Size
from ..filters.filter import Filter, Stage
from ..upscalers.recipe import PassEntry, Run
from .axis import Axis
from .resize import upscaler_runs


class UpscalerUse(NamedTuple):
    """One upscaler in a chain. Neighbouring hook files share their run."""

    # Among the filter's stages.
    place: int
    stage: Stage
    run: Run
    entries: list[PassEntry]

    @property
    def why_idle(self) -> str | None:
        """If none of its passes runs, the reason. A false WHEN explains more than a lost input."""
        if not self.entries or any(entry.size for entry in self.entries):
            return None
        return min(self.entries, key=lambda entry: not entry.is_by_condition).reason


def uses_of(filter: Filter, source: Size, shown: Point) -> Iterator[UpscalerUse]:
    if not filter.upscales:
        return
    x, y = (Axis(source[i], shown[i], 0, 1) for i in (0, 1))
    places = (index for index, stage in enumerate(filter.stages) if stage.upscales)
    for stages, run in upscaler_runs(filter, x, y):
        for link, stage in enumerate(stages):
            yield UpscalerUse(next(places), stage, run, [e for e in run.entries if e.link == link])


def idle_notices(uses: Iterable[UpscalerUse]) -> dict[str, str]:
    """By the name of each upscaler that does nothing."""
    return {
        use.stage.kernel.name: f"no pass of {use.stage.kernel.title} ran: {use.why_idle}"
        for use in uses
        if use.why_idle
    }


def file_notices(filter: Filter) -> list[str]:
    """Of the lines in users' files that may not mean what their writer meant."""
    return list(dict.fromkeys(text for stage in filter.stages for text in stage.kernel.notices))
