"""`zoomlab.filters`."""

from typing import Any

from ..filters.registry import NAMED, kernel_record
from .results import Row, Table


class FilterRow(Row):
    name: str
    title: str
    family: str
    summary: str
    radius: float
    aliases: list[str]
    options: dict[str, float | str]
    parameters: list[dict[str, Any]]


def filters() -> Table[FilterRow]:
    """Every built-in filter: the rows of `zoomlab kernels --json`."""
    rows = (FilterRow(kernel_record(kernel)) for kernel in NAMED.values())
    return Table(rows, hidden=("title", "options", "parameters"))
