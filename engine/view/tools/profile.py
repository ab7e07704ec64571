"""Each slot's values along a line."""

from dataclasses import replace
from math import ceil, dist
from threading import Event

import numpy as np

from ...analysis.responses import Graph
from ...analysis.scores import channel_of
from ...backends.resizing import Resizing
from ...core.frozen import frozen
from ...core.geometry import Point, Rect, Size
from ...filters.filter import Filter
from ...pictures.picture import Picture
from ..settings import Segment
from ..slot import Slot
from ..view import View

# However far the view is magnified, a line crosses no more of a result's pixels than this.
_MOST_PIXELS = 1024


@frozen
class Trace:
    """A query's work, and also its key: equal ones have equal results."""

    picture: Picture
    # What resizes the picture first, and to which size; None if it is read as it is.
    resized: tuple[Filter, Size] | None
    # The size of what the line's positions refer to.
    area: Size
    line: Segment
    channel: str
    count: int

    def __call__(self, cancel: Event) -> Graph:
        start, end, pixels = self.line[:2], self.line[2:], self.picture.pixels
        along = np.linspace(0, 1, self.count)
        size = self.resized[1] if self.resized else self.picture.size
        xs, ys = (
            np.floor((start[i] + along * (end[i] - start[i])) * size[i] / self.area[i] + 1e-9)
            .clip(0, size[i] - 1)
            .astype(int)
            for i in (0, 1)
        )
        if self.resized:
            part = Rect(xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1)
            resizing = Resizing(*self.resized, part=part)
            pixels = resizing.apply_to(self.picture, cancel)
            xs, ys = xs - xs.min(), ys - ys.min()
        return Graph(along * dist(start, end), channel_of(pixels[None, ys, xs], self.channel)[0])


def traces(view: View, zoom: Point) -> list[tuple[Slot, Trace]]:
    """The filters resize the picture to the target, or else as the view does at this zoom."""
    if not (line := view.workspace.profile):
        return []
    area, length = view.original.picture.size, dist(line[:2], line[2:])
    scale = [min(each, max(1, _MOST_PIXELS // max(length, 1))) for each in zoom]
    size = view.camera.target or (
        max(1, round(area[0] * scale[0])),
        max(1, round(area[1] * scale[1])),
    )
    count = ceil(length * max(1, size[0] / area[0], size[1] / area[1])) + 1

    def trace(slot: Slot) -> Trace:
        resized = None if slot.fixed else (slot.filter, size)
        return Trace(slot.source.picture, resized, area, line, view.workspace.channel, count)

    # The values are the picture's, whatever the exposure.
    return [(slot, trace(replace(slot, exposure=0).drawn)) for slot in view.plotted_slots]
