"""What each library's weight function takes and returns, and the steps that they share."""

from collections.abc import Callable
from dataclasses import replace
from math import ceil

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Indices
from ...core.frozen import frozen
from ...filters.conventions import Arithmetic, Case
from ...filters.curve import Curve
from ...filters.filter import Stage
from ..axis import Axis, inside


@frozen
class PlanAxis:
    """One axis of a plan, as a weight function gets it. In a resize it is the whole axis."""

    stage: Stage
    axis: Axis
    other: Axis
    is_vertical: bool
    has_alpha: bool
    # Only while a library's own resize is emulated.
    case: Case | None = None
    arithmetic: Arithmetic | None = None

    @property
    def any_axis_grows(self) -> bool:
        return min(self.axis.step, self.other.step) < 1


@frozen
class Weights:
    """Output pixel i weighs the source pixels from `starts[i]` on by `values[i]`."""

    starts: Indices
    values: Floats
    # If above 1, it weighs not pixels but the averages of runs of so many.
    block: int = 1
    # The output pixels that take a constant instead.
    outside: NDArray[np.bool_] | None = None
    # What is added to each sum, in levels, to make up for products that are rounded down.
    lift: Floats | None = None
    # Other weights for colour differences, where `values` are only for luma and alpha.
    chroma: Floats | None = None
    # If set, each product is rounded down, and their sum is multiplied by this.
    gain: float | None = None

    @property
    def pixels(self) -> Indices:
        return self.starts[:, None] + np.arange(self.values.shape[1])

    def normalised(self) -> "Weights":
        """By a sum from left to right, as in C: its last bit can settle a tie."""
        sums = self.values.cumsum(axis=1)[:, -1:]
        return self.with_values(self.values / np.where(sums == 0, 1, sums))  # 0 far off the picture

    def with_values(self, values: Floats) -> "Weights":
        return replace(self, values=values)

    def dropped(self, size: int) -> "Weights":
        """Without the pixels beyond the border."""
        pixels = self.pixels
        return self.with_values(np.where((pixels < 0) | (pixels >= size), 0, self.values))

    def moved(self, to: Indices) -> "Weights":
        """With each weight given to another pixel; `to` has the shape of `values`."""
        starts = np.minimum.accumulate(to.min(axis=1)[::-1])[::-1]
        width = int((to.max(axis=1) - starts).max()) + 1
        cells = to - starts[:, None] + width * np.arange(len(to))[:, None]
        values = np.bincount(cells.ravel(), self.values.ravel(), len(to) * width)
        return replace(self, starts=starts, values=values.reshape(-1, width).astype(float))

    def folded(self, size: int, edge: str = "clamp") -> "Weights":
        """With no weight beyond the border."""
        return self.moved(inside(self.pixels, size, edge))

    def after(self, first: Callable[[Indices], tuple[Indices, Floats]]) -> "Weights":
        """On the source itself, where these weigh the result of an earlier pass.

        `first` gives that pass's pixels and weights for its outputs, with an axis more.
        """
        pixels, values = first(self.pixels)
        values = np.broadcast_to(self.values[..., None] * values, pixels.shape)
        count = len(pixels)
        return self.with_values(values.reshape(count, -1)).moved(pixels.reshape(count, -1))

    def within_blocks(self, size: int) -> "Weights":
        """With no weight on a block beyond the border."""
        return self.folded(-(-size // self.block)) if self.block > 1 else self

    def on_pixels(self) -> "Weights":
        """The same sums without blocks."""
        if self.block == 1:
            return self
        return Weights(self.starts * self.block, self.values.repeat(self.block, 1) / self.block)


def around(positions: Floats, reach: float) -> Indices:
    """The pixels whose centres lie this near."""
    starts = np.floor(positions + (0.5 - reach)).astype(np.intp)
    return starts[:, None] + np.arange(ceil(2 * reach))


def overlaps(pixels: Indices, low: Floats, high: Floats) -> Floats:
    """How much of each pixel lies between `low` and `high`."""
    return np.asarray(np.maximum(np.minimum(pixels + 1, high) - np.maximum(pixels, low), 0))


def sampled(curve: Curve, positions: Floats, stretch: float = 1) -> Weights:
    """Not yet normalised."""
    pixels = around(positions, curve.radius * stretch + 0.5 * curve.is_half_open)
    return Weights(pixels[:, 0], curve((pixels + 0.5 - positions[:, None]) / stretch))
