"""The weight functions, for x ≥ 0. Each has a GLSL twin of its name in `shaders/kernels/`.

A function need only be right below its radius: the registry's `Kernel.weigh` cuts it off there.
"""

import numpy as np

from ..core.arrays import Floats

# The first and third zeros of jinc: its window's width, and the radius of EWA Lanczos.
JINC_FIRST_ZERO = 1.2196698912665045
JINC_THIRD_ZERO = 3.2383154841662362


def box(x: Floats) -> Floats:
    return np.ones_like(x)


def tent(x: Floats, radius: float) -> Floats:
    return 1 - x / radius


def bell(x: Floats) -> Floats:
    """The quadratic B-spline, stretched from a radius of 1.5 to 2."""
    f = 0.75 * x
    return np.where(f < 0.5, 0.75 - f * f, 0.5 * (f - 1.5) ** 2)


def cubic(x: Floats, b: float, c: float) -> Floats:
    """The two-parameter family of Mitchell and Netravali (1988)."""
    inner = ((12 - 9 * b - 6 * c) * x + (-18 + 12 * b + 6 * c)) * x * x + (6 - 2 * b)
    outer = (((-b - 6 * c) * x + (6 * b + 30 * c)) * x - (12 * b + 48 * c)) * x + (8 * b + 24 * c)
    return np.where(x < 1, inner, outer) / 6


def lanczos(x: Floats, lobes: float) -> Floats:
    return np.sinc(x) * np.sinc(x / lobes)


def hamming(x: Floats) -> Floats:
    return np.sinc(x) * (0.54 + 0.46 * np.cos(np.pi * x))


def gaussian(x: Floats) -> Floats:
    return np.exp(-2 * x * x)


def _spline(x: Floats, divisor: int, pieces: list[tuple[int, int, int]]) -> Floats:
    piece = np.minimum(x.astype(np.intp), len(pieces) - 1)
    a, b, c = np.array(pieces, dtype=np.float64).T[:, piece]
    t = x - piece
    weight: Floats = ((a * t + b) * t + c) * t / divisor + (piece == 0)
    return weight


def spline16(x: Floats) -> Floats:
    return _spline(x, 15, [(15, -27, -3), (-5, 12, -7)])


def spline36(x: Floats) -> Floats:
    return _spline(x, 209, [(247, -453, -3), (-114, 270, -156), (19, -45, 26)])


def spline64(x: Floats) -> Floats:
    pieces = [(3479, -6387, -3), (-1704, 4032, -2328), (426, -1008, 582), (-71, 168, -97)]
    return _spline(x, 2911, pieces)


def mks2013(x: Floats) -> Floats:
    """Costella's Magic Kernel Sharp."""
    pieces = [17 / 16 - 7 / 4 * x * x, (1 - x) * (7 / 4 - x)]
    return np.select([x < 0.5, x < 1.5], pieces, -((x - 2.5) ** 2) / 8)


def mks2021(x: Floats) -> Floats:
    pieces = [
        577 / 576 - 239 / 144 * x * x,
        35 / 36 * (x - 1) * (x - 239 / 140),
        (x - 2) * (65 / 24 - x) / 6,
        (x - 3) * (x - 15 / 4) / 36,
    ]
    return np.select([x < 0.5, x < 1.5, x < 2.5, x < 3.5], pieces, -((x - 4.5) ** 2) / 288)


def _jinc(x: Floats) -> Floats:
    """2·J₁(πx)/(πx), by Gauss–Chebyshev quadrature of Poisson's integral: no 0/0 at x = 0."""
    nodes = 16  # exact to rounding error up to the third zero
    total = np.zeros_like(x)
    for angle in (np.arange(nodes // 2) + 0.5) * np.pi / nodes:
        total += np.cos(np.pi * np.cos(angle) * x) * np.sin(angle) ** 2
    return total * (4 / nodes)


def ewa_lanczos(x: Floats) -> Floats:
    return _jinc(x) * _jinc(x * (JINC_FIRST_ZERO / JINC_THIRD_ZERO))
