"""A slot is what a pane shows: a source through a filter."""

from dataclasses import dataclass

from ..filters.filter import Filter
from ..filters.options import NODATA
from ..filters.text import filter_title
from .source import Source


@dataclass(frozen=True)
class Slot:
    source: Source
    filter: Filter
    # In stops.
    exposure: float = 0

    @property
    def drawn(self) -> "Slot":
        """With the pixels to filter. `nodata` means a value in the file, not on screen."""
        markers = [stage[NODATA] for stage in self.filter.stages if stage[NODATA] != NODATA.default]
        if not markers or not (self.source.picture.stored or self.exposure):
            return Slot(self.source.shown(self.exposure), self.filter)
        return Slot(self.source.shown(self.exposure, markers[0]), self.filter.tuned(nodata="nan"))

    @property
    def title(self) -> str:
        return filter_title(self.filter)
