"""The twin of `plan/encoding.py` for vectors of bytes: linear light, and RGBA's alpha."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ....core.arrays import Floats
from ....core.colour import SRGB_KNEE, SRGB_LINEAR_KNEE, SRGB_SLOPE, srgb_decoded, srgb_encoded
from ....plan.encoding import TIE_NUDGE
from .compiling import inlined
from .vectors import alpha_of, filled, if_above, sqrt, with_alpha

# Up to these levels, stored and linear, sRGB is a straight line.
_STORED_KNEE, _LINEAR_KNEE, _SLOPE = SRGB_KNEE * 255, SRGB_LINEAR_KNEE * 255, SRGB_SLOPE


def _fitted(curve: Callable[[Floats], Floats], low: float, high: float, degree: int) -> Any:
    """A polynomial's coefficients, highest first. It is far quicker than a power or a table."""
    fit = Chebyshev.interpolate(curve, degree, (low, high)).convert(kind=Polynomial)
    return tuple(fit.coef[::-1].astype(np.float32))


_TO_LIGHT = _fitted(lambda level: 255 * srgb_decoded(level / 255), 11, 255, 8)
# Of the fourth root, in which the curve is nearly straight.
_FROM_LIGHT = _fitted(lambda root: 255 * srgb_encoded(root**4 / 255), _LINEAR_KNEE**0.25, 4, 6)


@inlined
def _polynomial(coefficients: Any, x: Any) -> Any:
    value = filled(coefficients[0])
    for coefficient in coefficients[1:]:
        value = value * x + coefficient
    return value


@inlined
def decoded(stored: Any, is_linear: bool, premultiplies: bool) -> Any:
    values = stored
    if is_linear:
        curved = _polynomial(_TO_LIGHT, stored)
        values = if_above(stored, _STORED_KNEE, curved, stored * (1 / _SLOPE))
    if premultiplies:
        values = with_alpha(values * (alpha_of(stored) * (1 / 255)), stored)
    return values


@inlined
def encoded(sums: Any, is_linear: bool, premultiplies: bool) -> Any:
    """Ready to be rounded down and clipped."""
    values = sums
    if premultiplies:
        alpha = alpha_of(sums)
        values = if_above(alpha, 0, values * (255 / alpha), 0)
    if premultiplies or is_linear:
        values = if_above(values, 0, values, 0)
        values = if_above(255, values, values, 255)
    if is_linear:
        curved = _polynomial(_FROM_LIGHT, sqrt(sqrt(values)))
        values = if_above(values, _LINEAR_KNEE, curved, values * _SLOPE)
    if premultiplies:
        values = with_alpha(values, sums)
    return values + (0.5 + TIE_NUDGE)
