"""A slot is what a pane shows: a source through a filter, with its long and short names."""

from dataclasses import replace

from ..core.frozen import frozen
from ..core.geometry import Point
from ..core.numbers import number_text
from ..filters.filter import Filter
from ..filters.options import NODATA
from ..filters.registry import DEFAULT
from ..filters.text import filter_title
from .source import Source


@frozen
class Fixed:
    """A picture that no filter of ours makes: a file that was added, or the Original."""

    # None for the Original.
    location: str | None


ORIGINAL = Fixed(None)
# What can be listed, chosen and compared.
Entry = Filter | Fixed


@frozen
class Slot:
    source: Source
    filter: Filter
    # In stops.
    exposure: float = 0
    # If set, the filter only shows the source's pixels, and is not what is judged.
    fixed: Fixed | None = None
    # What it is called, in place of its filter's title.
    name: str = ""
    # If the source is an atlas: the size of its cells.
    cells: Point | None = None

    @property
    def entry(self) -> Entry:
        return self.fixed or self.filter

    @property
    def drawn(self) -> "Slot":
        """With the pixels to filter. `nodata` means a value in the file, not on screen."""
        filter, source = self.filter, self.source.read_by(self.filter)
        picture = source.picture
        # Planes would give the stored colours, so not where the shown ones are others.
        stored = None if self.exposure or self.cells else picture.stored
        if stored and stored.planes and stored.metadata.colour.is_srgb:
            filter = stored.planes.given_to(filter)
        if picture.no_data is not None and not _markers(filter):
            filter = DEFAULT if self.would_fill_holes else filter
            filter = filter.tuned(nodata=number_text(picture.no_data))
        if not filter.needs_gl:  # A whole shader reads what it likes.
            filter = filter.in_cells(self.cells)
        if not (markers := _markers(filter)) or not (picture.stored or self.exposure):
            return replace(self, source=source.shown(self.exposure), filter=filter, exposure=0)
        source = source.shown(self.exposure, markers[0])
        return replace(self, source=source, filter=filter.tuned(nodata="nan"), exposure=0)

    @property
    def would_fill_holes(self) -> bool:
        """Whether its filter would take missing data for values, so that another is drawn."""
        has_holes = self.source.picture.no_data is not None
        return has_holes and not (self.filter.has_weights or _markers(self.filter))

    @property
    def title(self) -> str:
        return self.name or filter_title(self.filter)


def _markers(filter: Filter) -> list[str]:
    return [stage[NODATA] for stage in filter.stages if stage[NODATA] != NODATA.default]
