"""What a kernel is: one record, whether it is built in or read from a user's file."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np

from ..core.arrays import Floats
from .options import Options


class Method(Enum):
    """How source pixels are chosen and weighed."""

    NEAREST = "nearest"
    TEXTURE_UNIT = "texture unit"  # GL_LINEAR
    SEPARABLE = "separable"
    BOX = "box"  # separable, but half open: it needs the sign of x
    AREA = "area"
    RADIAL = "radial"
    SHADER = "shader"  # a user's whole shader


class Library(Enum):
    """Whose arithmetic a preset follows."""

    PILLOW = "Pillow"
    OPENCV = "OpenCV"
    TORCH = "PyTorch"


_PLACING = ("light", "contrast", "edge", "align")
_WIDENING = (*_PLACING, "blur", "antiring", "antialias")
_OPTIONS_OF = {
    Method.NEAREST: ("contrast", "align"),
    Method.TEXTURE_UNIT: _PLACING,
    Method.AREA: (*_PLACING, "antiring"),
    Method.RADIAL: _WIDENING,
    Method.SEPARABLE: (*_WIDENING, "sharpen"),
    Method.BOX: (*_WIDENING, "sharpen"),
    Method.SHADER: (),
}


@dataclass(frozen=True, eq=False)
class Kernel:
    """Compared by identity, so a file that is read again makes a new kernel."""

    name: str
    title: str
    summary: str
    family: str
    # Called with the distance and then `parameters`. Built-in ones come from `kernels.py`.
    function: Callable[..., Floats] | None = None
    radius: float = 0.5
    parameters: tuple[float, ...] = ()
    method: Method = Method.SEPARABLE
    defaults: Options = field(default_factory=Options)
    library: Library | None = None
    aliases: tuple[str, ...] = ()
    # True for `cubic`, whose parameters are the options b and c.
    tunable: bool = False
    # The GLSL text of a user's file.
    source: str | None = None

    @property
    def option_names(self) -> tuple[str, ...]:
        """The options that make sense for this kernel."""
        if self.library and self.method is Method.NEAREST:
            return ("contrast",)  # the library's own rule places its pixels
        return _OPTIONS_OF[self.method] + (("b", "c") if self.tunable else ())


@dataclass(frozen=True)
class Filter:
    """A kernel with its options. `text.py` turns it to text and back."""

    kernel: Kernel
    options: Options

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Kept, since filters key the caches that every frame consults."""
        return hash((self.kernel, self.options))

    @property
    def parameters(self) -> tuple[float, ...]:
        return (self.options.b, self.options.c) if self.kernel.tunable else self.kernel.parameters

    @cached_property
    def is_plain(self) -> bool:
        return self.options == self.kernel.defaults

    @property
    def radius(self) -> float:
        """How far `weigh` reaches."""
        return self.kernel.radius + (1 if self.options.sharpen else 0)

    def with_options(self, **changes: Any) -> "Filter":
        return Filter(self.kernel, replace(self.options, **changes))

    def weigh(self, x: Floats) -> Floats:
        """The weight at signed distances, with `sharpen` folded in, before any widening."""
        amount = self.options.sharpen
        if not amount:
            return self._weigh_plainly(x)
        neighbours = self._weigh_plainly(x - 1) + self._weigh_plainly(x + 1)
        return (1 + amount / 2) * self._weigh_plainly(x) - amount / 4 * neighbours

    def _weigh_plainly(self, x: Floats) -> Floats:
        function, radius = self.kernel.function, self.kernel.radius
        assert function, "a whole shader has no curve"
        distance = np.abs(x)
        inside = distance < radius
        if self.kernel.method is Method.BOX:
            inside |= x == radius
        return np.where(inside, function(np.minimum(distance, radius), *self.parameters), 0.0)
