"""The tables that the passes read, with one column for each output pixel along an axis.

Row 0 holds the first tap, the two ends of antiringing's range and the nearest pixel, all counted
from the start of the span. Each further row holds four weights, or four squared distances.
Weights sum to 1, so the first is left out and the first tap stands there again: that saves a
plain pass the fetch of row 0, about a tenth of its time.
"""

from dataclasses import dataclass

import numpy as np

from ...filters.filter import Stage
from ...filters.kernels import Separable
from ...plan.axis import Axis
from ...plan.taps import FAR, Taps, pixels_read, reach, stretch, tap_count
from .objects import Scratch, Texture, fill_viewport
from .programs import Programs


@dataclass(frozen=True)
class Table:
    texture: Texture
    # The source pixels that it refers to, and how many of them one output pixel reads.
    span: range
    taps: int
    antiring: bool = False


def weighs_in_glsl(stage: Stage) -> bool:
    """Whether a built-in curve is all that there is to the stage, with no step for a tie to hit."""
    kernel = stage.kernel
    if not isinstance(kernel, Separable) or kernel.library or not stage.is_plain:
        return False
    return stage.curve.fades_out and not stage.curve.source


def computed_table(scratch: Scratch, programs: Programs, stage: Stage, axis: Axis) -> Table:
    span, taps = pixels_read(stage, axis), tap_count(stage, axis)
    size = axis.count, _rows(taps)
    texture = scratch.at_least(size)
    texture.draw_into(size)
    # In float64 up to here, and counted from the span, so that deep zoom does not jitter.
    first, stride = axis.line("center")
    programs.weights(stage.curve).use(
        first=float(first - span.start),
        stride=float(stride),
        reach=float(reach(stage, axis)),
        stretch=float(stretch(stage, axis)),
        taps=taps,
    )
    fill_viewport()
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
