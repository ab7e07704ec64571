"""A slot is what a pane shows: a source through a filter."""

from dataclasses import dataclass

from ..filters.filter import Filter
from ..filters.text import filter_title
from .source import Source


@dataclass(frozen=True)
class Slot:
    source: Source
    filter: Filter

    @property
    def title(self) -> str:
        return filter_title(self.filter)
