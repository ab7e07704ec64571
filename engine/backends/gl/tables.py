"""The tables that the passes read, with one column for each output pixel along an axis.

Row 0 holds the first tap, the two ends of antiringing's range and the nearest pixel, all counted
from the start of the span. Each further row holds four weights, or four squared distances.
Weights sum to 1, so the first is left out and the first tap stands there again: that saves a
plain pass the fetch of row 0, about a tenth of its time.
"""

from dataclasses import dataclass

import numpy as np

from ...filters.kernel import Filter, Method
from ...plan.axis import Axis
from ...plan.taps import FAR, Taps, reach, stretch, tap_count
from .crops import pixels_read
from .objects import Scratch, Texture, cover
from .programs import Programs


@dataclass(frozen=True)
class Table:
    texture: Texture
    # The source pixels that it refers to, and how many of them one output pixel reads.
    span: range
    taps: int
    antiring: bool = False


def weighs_in_glsl(filter: Filter) -> bool:
    """Whether the kernel's own GLSL is all that there is to the filter."""
    kernel = filter.kernel
    builtin = not kernel.library and not kernel.source
    return builtin and filter.is_plain and kernel.method is Method.SEPARABLE


def computed_table(scratch: Scratch, programs: Programs, filter: Filter, axis: Axis) -> Table:
    span, taps = pixels_read(filter, axis), tap_count(filter, axis)
    size = axis.count, _rows(taps)
    texture = scratch.at_least(size)
    texture.draw_into(size)
    # In float64 up to here, and counted from the span, so that deep zoom does not jitter.
    first, stride = axis.line("center")
    parameters = (*filter.parameters, 0, 0)
    programs.weights(filter.kernel).use(
        first=float(first - span.start),
        stride=float(stride),
        reach=float(reach(filter, axis)),
        stretch=float(stretch(filter, axis)),
        taps=taps,
        parameters=(parameters[0], parameters[1]),
    )
    cover()
    return Table(texture, span, taps)


def planned_table(scratch: Scratch, taps: Taps, *, radial: bool) -> Table:
    span, rows = taps.span, _rows(taps.width)
    columns = np.full((len(taps), 4 * rows), FAR if radial else 0, np.float32)
    columns[:, 0] = taps.starts - span.start
    columns[:, 1:3] = 0 if taps.near is None else taps.near - span.start
    columns[:, 3] = taps.nearest - span.start
    columns[:, 4 : 4 + taps.width] = taps.values
    if not radial:
        columns[:, 4] = columns[:, 0]
    texture = scratch.at_least((len(taps), rows))
    texture.write(columns.reshape(len(taps), rows, 4).transpose(1, 0, 2))
    return Table(texture, span, taps.width, taps.near is not None)


def _rows(taps: int) -> int:
    return 1 + -(-taps // 4)
