"""A curve gives the weight for a distance, in NumPy and in GLSL."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from ..core.arrays import Floats
from ..core.frozen import frozen
from ..core.numbers import glsl_float
from ..core.paths import shader_text

# Weights that sum to less than this cannot be normalised: the nearest pixel is taken instead.
LEAST_SUM = 0.05
# A pixel that lies exactly at the radius is left out, even if its distance was rounded down.
_ROUNDING = 1e-9


@frozen
class Curve:
    # Called with the distance and then `arguments`. Built-in ones come from `functions.py`.
    function: Callable[..., Floats]
    radius: float
    arguments: tuple[float, ...] = ()
    # Another curve, which is stretched to this one's radius and fades it out.
    window: "Curve | None" = None
    # Whether a pixel at exactly +radius counts. Boxes that meet must not both leave it out.
    is_half_open: bool = False
    # The GLSL of a user's file, of which `function` holds samples.
    source: str | None = None

    def __call__(self, x: Floats) -> Floats:
        """The weight at signed distances."""
        distance = np.abs(x)
        if self.is_half_open:
            inside = (distance < self.radius) | (x == self.radius)
        else:
            inside = distance < self.radius - _ROUNDING
        return np.where(inside, self._uncut(np.minimum(distance, self.radius)), 0.0)

    @cached_property
    def fades_out(self) -> bool:
        """If not, it ends in a step, and float32 cannot tell whether a pixel there counts."""
        return bool(abs(self._uncut(np.array([self.radius]))[0]) < 1e-3)

    @property
    def glsl_files(self) -> tuple[str, ...]:
        """The files in `shaders/` that hold its GLSL."""
        own = () if self.source else (f"kernels/{self.function.__name__}.glsl",)
        return tuple(dict.fromkeys(own + (self.window.glsl_files if self.window else ())))

    def glsl_functions(self) -> list[str]:
        if self.source:
            return [self.source]
        return [shader_text(name).strip() for name in self.glsl_files]

    def glsl_call(self, x: str, uniforms: Sequence[str] = ()) -> str:
        """For a distance `x` below the radius. `uniforms` may stand in for the arguments."""
        name = "weight" if self.source else self.function.__name__
        call = f"{name}({', '.join([x, *(uniforms or map(glsl_float, self.arguments))])})"
        if not self.window:
            return call
        stretched = f"{x} / {glsl_float(self.radius / self.window.radius)}"
        return f"{call} * {self.window.glsl_call(stretched)}"

    def _uncut(self, x: Floats) -> Floats:
        weight = self.function(x, *self.arguments)
        if self.window:
            return weight * self.window._uncut(x / (self.radius / self.window.radius))
        return weight
