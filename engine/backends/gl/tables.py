"""The tables of weights that kernels read.

A table has one column for each output pixel along an axis, so a weight is worked out once for a
row of pixels, and all kernels share the same shaders.

Row 0 holds the first tap, the two ends of antiringing's range and the nearest pixel, all counted
from the start of the span. Each further row holds four weights, or four squared distances.
Weights sum to 1, so the first is left out and the first tap stands there again: that saves a
plain pass the fetch of row 0, about a tenth of its time.
"""

from collections.abc import Callable, Mapping
from math import prod

import numpy as np

from ...core.arrays import Floats, Indices
from ...core.frozen import frozen
from ...core.geometry import Rect, Size
from ...filters.filter import Stage
from ...plan.axis import Axis
from ...plan.lowering import weights_pass
from ...plan.taps import FAR, Taps, pixels_read, reach, tap_count
from ...upscalers.passes import SOURCE, Pass
from .objects import FLOATS, RectangleTexture, Target, Texture

# How far beyond its taps antiringing may look.
_ANTIRING_SPARE = 2
_USES_BEFORE_SHRINKING = 100


class ScratchTexture:
    """A float texture that is seldom resized, so that panning and zooming allocate nothing."""

    def __init__(self, longest_side: int) -> None:
        self._longest_side = longest_side
        self._texture: Texture | None = None
        self._small_uses = 0

    def at_least(self, size: Size) -> Texture:
        # One large view must not hold its memory for good.
        is_small = self._texture and 3 * prod(size) < prod(self._texture.size)
        self._small_uses = self._small_uses + 1 if is_small else 0
        if self._small_uses > _USES_BEFORE_SHRINKING:
            self.free()
        old = self._texture.size if self._texture else (0, 0)
        if self._texture and size[0] <= old[0] and size[1] <= old[1]:
            return self._texture
        self.free()
        # A wide, low need after a tall, narrow one must not make a huge square.
        if max(old[0], size[0]) * max(old[1], size[1]) > max(4 * size[0] * size[1], 1 << 21):
            old = (0, 0)
        width, height = (
            min(max(before, side + side // 4), self._longest_side)
            for before, side in zip(old, size, strict=True)
        )
        self._texture = RectangleTexture((width, height), FLOATS)
        # Taps of weight 0 may read what was never drawn, and that must not be NaN.
        self._texture.clear()
        return self._texture

    def free(self) -> None:
        if self._texture:
            self._texture.free()
        self._texture = None


@frozen
class AxisTable:
    texture: Texture
    # The source pixels that it refers to, and how many of them one output pixel reads.
    span: range
    taps: int
    # The first that each output pixel reads.
    starts: Floats | Indices
    antiring: bool = False

    def read_by(self, part: Rect, axis: int) -> Rect:
        """What this part of the result reads along the table's axis, from the span's start."""
        first, count = int(part[axis]), int(part[2 + axis])
        start, last = (int(self.starts[n]) - self.span.start for n in (first, first + count - 1))
        start, length = start - _ANTIRING_SPARE, last - start + self.taps + 2 * _ANTIRING_SPARE
        return part._replace(y=start, h=length) if axis else part._replace(x=start, w=length)


class Tables:
    """Makes the tables of one axis. Each takes the place of the last.

    A column depends on its own pixel alone, and not on where the view starts.
    """

    def __init__(
        self, draw: Callable[[Pass, Mapping[int, Texture], Target], None], longest_side: int
    ) -> None:
        """`draw` is the executor's."""
        self._draw = draw
        self._table, self._positions = ScratchTexture(longest_side), ScratchTexture(longest_side)

    def computed(self, stage: Stage, axis: Axis) -> AxisTable:
        """Filled by the kernel's own GLSL, in `shaders/weights.frag`."""
        span, taps, radius = pixels_read(stage, axis), tap_count(stage, axis), reach(stage, axis)
        # In float64 up to here, and as a whole and a small part, so that deep zoom does not jitter.
        positions = axis.positions("center")
        starts = np.floor(positions + 0.5 - radius)
        split = np.zeros((1, axis.count, 4), np.float32)
        split[0, :, 0], split[0, :, 1] = starts - span.start, positions - starts
        given = self._positions.at_least((axis.count, 1))
        given.write(split)
        size = axis.count, _rows(taps)
        texture = self._table.at_least(size)
        self._draw(weights_pass(stage, axis, size), {SOURCE: given}, texture.target(size))
        return AxisTable(texture, span, taps, starts)

    def uploaded(self, taps: Taps, *, radial: bool) -> AxisTable:
        """With the weights of a plan."""
        span, rows = taps.span, _rows(taps.width)
        columns = np.full((len(taps), 4 * rows), FAR if radial else 0, np.float32)
        columns[:, 0] = taps.starts - span.start
        columns[:, 1:3] = 0 if taps.near is None else taps.near - span.start
        columns[:, 3] = taps.nearest - span.start
        columns[:, 4 : 4 + taps.width] = taps.values
        if not radial:
            columns[:, 4] = columns[:, 0]
        texture = self._table.at_least((len(taps), rows))
        texture.write(columns.reshape(len(taps), rows, 4).transpose(1, 0, 2))
        return AxisTable(texture, span, taps.width, taps.starts, taps.near is not None)

    def free(self) -> None:
        self._table.free()
        self._positions.free()


def _rows(taps: int) -> int:
    return 1 + -(-taps // 4)
