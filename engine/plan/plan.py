"""A plan says all that a filter and a geometry come to. The CPU, GL and the inspector apply it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..core.arrays import Pixels
from ..filters.kernel import Filter, Kernel, Library, Method
from .axis import Axis
from .encoding import Encoding
from .taps import Taps, radial_taps, separable_taps, tap_count

# Entries in a radial kernel's curve: so many that the nearest one is as good as the function.
RADIAL_CURVE_SIZE = 1 << 18


@dataclass(frozen=True)
class Plan:
    filter: Filter
    x: Axis
    y: Axis
    has_alpha: bool = False

    @cached_property
    def columns(self) -> Taps:
        return self._taps(self.x)

    @cached_property
    def rows(self) -> Taps:
        return self._taps(self.y)

    @cached_property
    def encoding(self) -> Encoding:
        kernel, options = self.filter.kernel, self.filter.options
        light = "linear" if options.light == "sigmoid" and not self._enlarges else options.light
        # To OpenCV and PyTorch, alpha is a channel like any other.
        plain_alpha = kernel.library in (Library.OPENCV, Library.TORCH)
        premultiplies = self.has_alpha and not plain_alpha and kernel.method is not Method.NEAREST
        return Encoding(light, self.has_alpha, premultiplies, options.contrast)

    @property
    def is_radial(self) -> bool:
        return self.filter.kernel.method is Method.RADIAL

    @property
    def rounds_between_passes(self) -> bool:
        """Pillow keeps the first pass's result in the picture's own type."""
        kernel = self.filter.kernel
        pillow = kernel.library is Library.PILLOW and kernel.method is not Method.NEAREST
        return pillow and self.encoding.light == "encoded"

    @property
    def vertical_first(self) -> bool:
        if self.filter.options.antiring and self._any_axis_grows:
            return False
        if self.filter.kernel.library is Library.PILLOW:
            return self.y.source - self.y.length > max(0, 2 * (self.x.source - self.x.length))
        return self.y.step > 1  # the order changes nothing, so take the one with less to do

    @property
    def cost(self) -> float:
        """About how many source values are read, for choosing where to run."""
        across, down = tap_count(self.filter, self.x), tap_count(self.filter, self.y)
        outputs = self.x.count * self.y.count
        if self.is_radial:
            return outputs * across * down
        if self.vertical_first:
            return outputs * across + (self.x.count * self.x.step + across) * self.y.count * down
        return outputs * down + (self.y.count * self.y.step + down) * self.x.count * across

    @property
    def _any_axis_grows(self) -> bool:
        return min(self.x.step, self.y.step) < 1

    @property
    def _enlarges(self) -> bool:
        return self._any_axis_grows and max(self.x.step, self.y.step) <= 1

    def _taps(self, axis: Axis) -> Taps:
        antiring = self.filter.options.antiring > 0
        if self.is_radial:
            return radial_taps(self.filter, axis, antiring and self._enlarges)
        return separable_taps(self.filter, axis, antiring and axis.step < 1, self._any_axis_grows)


@lru_cache(maxsize=8)
def radial_curve(kernel: Kernel) -> tuple[Pixels, float]:
    """Weights by squared distance, and the factor from one to its index. The last one is 0."""
    per_square = (RADIAL_CURVE_SIZE - 1) / kernel.radius**2
    # The function is smooth and costly, so it is interpolated from a coarser grid.
    coarse = np.linspace(0, kernel.radius, 8193)
    weights = Filter(kernel, kernel.defaults).weigh(coarse)
    distances = np.sqrt(np.arange(RADIAL_CURVE_SIZE) / per_square)
    curve = np.interp(distances, coarse, weights).astype(np.float32)
    curve[-1] = 0
    return curve, per_square
