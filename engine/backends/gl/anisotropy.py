"""Whether the driver's anisotropic filtering is there, and is what OpenGL's formulas describe."""

from collections.abc import Callable

import numpy as np
from OpenGL import GL

from ...filters.registry import builtin
from ...pictures.picture import Picture
from ...plan.warp import Turn, Warp
from ...plan.warp_plan import WarpPlan
from ..images import Halving, Warped
from ..renderer import Rgba

_MAX_ANISOTROPY = 0x84FF
_EXTENSIONS = {b"GL_EXT_texture_filter_anisotropic", b"GL_ARB_texture_filter_anisotropic"}


def offered_samples() -> int:
    count = GL.glGetIntegerv(GL.GL_NUM_EXTENSIONS)
    if _EXTENSIONS.isdisjoint(GL.glGetStringi(GL.GL_EXTENSIONS, index) for index in range(count)):
        return 1
    most = np.zeros(1, np.float32)
    GL.glGetFloatv(_MAX_ANISOTROPY, most)
    return int(most[0])


def is_sound(read: Callable[[Warped], Rgba]) -> bool:
    """A round footprint must give what trilinear does. Some software drivers blur it instead."""
    noise = Picture(np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8), "trial")
    pyramid = Halving(noise, builtin("box").last, is_tinted=False).run()

    def drawn(name: str, zoom: float) -> Rgba:
        warp = Warp(noise.size, (16, 16), (32, 32), (zoom, zoom), Turn())
        filter = builtin(name).tuned(samples=2)  # which any driver that has it offers
        return read(Warped(pyramid, WarpPlan.of(filter, warp, has_alpha=False)))

    errors = (drawn("gl-aniso", z).astype(int) - drawn("gl-trilinear", z) for z in (3, 0.25))
    return all(abs(error).max() <= 2 for error in errors)
