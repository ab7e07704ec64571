"""The weight functions, for x ≥ 0. Each has a GLSL file of its name in `shaders/kernels/`.

A function need only be right below its radius: `Curve` cuts it off there.
"""

import numpy as np

from ..core.arrays import Floats


def box(x: Floats) -> Floats:
    return np.ones_like(x)


def tent(x: Floats, radius: float) -> Floats:
    return 1 - x / radius


def cubic(x: Floats, b: float, c: float) -> Floats:
    """The two-parameter family of Mitchell and Netravali (1988)."""
    inner = ((12 - 9 * b - 6 * c) * x + (-18 + 12 * b + 6 * c)) * x * x + (6 - 2 * b)
    outer = (((-b - 6 * c) * x + (6 * b + 30 * c)) * x - (12 * b + 48 * c)) * x + (8 * b + 24 * c)
    return np.where(x < 1, inner, outer) / 6


def quadratic(x: Floats) -> Floats:
    """The quadratic B-spline."""
    return np.where(x < 0.5, 0.75 - x * x, 0.5 * (x - 1.5) ** 2)


def bell(x: Floats) -> Floats:
    """The quadratic B-spline, stretched from a radius of 1.5 to 2."""
    return quadratic(0.75 * x)


def lagrange(x: Floats) -> Floats:
    """The cubic through the four nearest pixels."""
    return (x - 1) * (x - 2) * np.where(x < 1, (x + 1) / 2, (3 - x) / 6)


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


def cardinal(x: Floats) -> Floats:
    """The cubic spline through all pixels. Each lobe is the last one times √3 − 2."""
    root, t = 3**0.5, x % 1
    inner = ((3 * root - 4) * t + 3 - 3 * root) * t * t + 1
    lobe = ((15 - 9 * root) * t + 6 * root - 9) * t
    outer = (lobe + 3 * root - 6) * t * (root - 2) ** (np.floor(x) - 1)
    weight: Floats = np.where(x < 1, inner, outer)
    return weight


def mks2013(x: Floats) -> Floats:
    """Costella's Magic Kernel Sharp."""
    pieces = [17 / 16 - 7 / 4 * x**2, (1 - x) * (7 / 4 - x)]
    return np.select([x < 0.5, x < 1.5], pieces, -((x - 2.5) ** 2) / 8)


def mks2021(x: Floats) -> Floats:
    """In Pillow's order of operations, which settles its ties on 16 bits."""
    pieces = [
        577 / 576 - 239 / 144 * x**2,
        35 / 36 * (x - 1) * (x - 239 / 140),
        1 / 6 * (x - 2) * (65 / 24 - x),
        1 / 36 * (x - 3) * (x - 15 / 4),
    ]
    return np.select([x < 0.5, x < 1.5, x < 2.5, x < 3.5], pieces, -1 / 288 * (x - 4.5) ** 2)


def sinc(x: Floats) -> Floats:
    return np.sinc(x)


def jinc(x: Floats) -> Floats:
    """2·J₁(πx)/(πx), by Gauss–Chebyshev quadrature of Poisson's integral: no 0/0 at x = 0."""
    nodes = 32  # exact to rounding error up to the eighth zero
    total = np.zeros_like(x)
    for angle in (np.arange(nodes // 2) + 0.5) * np.pi / nodes:
        total += np.cos(np.pi * np.cos(angle) * x) * np.sin(angle) ** 2
    return total * (4 / nodes)


def sphinx(x: Floats) -> Floats:
    """What sinc is to a line and jinc to a disc, this is to a ball."""
    angle = np.pi * np.maximum(x, 1e-4)
    weight: Floats = 3 * (np.sin(angle) - angle * np.cos(angle)) / angle**3
    return weight


def welch(x: Floats) -> Floats:
    return 1 - x * x


def cosine(x: Floats) -> Floats:
    return np.cos(x)


def hann(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.cos(np.pi * x)


def hamming(x: Floats) -> Floats:
    return 0.54 + 0.46 * np.cos(np.pi * x)


def tukey(x: Floats) -> Floats:
    """Flat for half its radius, and then a Hann window."""
    return hann(np.maximum(2 * x - 1, 0))


def blackman(x: Floats) -> Floats:
    return 0.42 + 0.5 * np.cos(np.pi * x) + 0.08 * np.cos(2 * np.pi * x)


def bohman(x: Floats) -> Floats:
    weight: Floats = (1 - x) * np.cos(np.pi * x) + np.sin(np.pi * x) / np.pi
    return weight


def parzen(x: Floats) -> Floats:
    return 1.5 * cubic(2 * x, 1, 0)


def kaiser(x: Floats, beta: float) -> Floats:
    weight: Floats = np.i0(beta * np.sqrt(np.maximum(1 - x * x, 0))) / np.i0(beta)
    return weight
