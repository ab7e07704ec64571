"""How far a guess's pixels are from the copy's, in 8-bit levels, and what that allows us to say."""

from math import sqrt

import numpy as np

from ...core.arrays import Pixels
from ...core.colour import luma_of
from ...core.frozen import frozen
from ...pictures.convert import colour_of, has_alpha, strips, white_of

# JPEG and ffmpeg blur colour in ways that say little of the filter, so luma counts for most.
_COLOUR_SHARE = 0.05
# Floats are equal if they differ by less than this, which is a few of float32's last bits.
_FLOAT_ROUNDING = 1e-3
# A preset is within a level or two of its library. Pillow's 8-bit alpha can add two more.
_ROUNDING, _ROUNDING_WITH_ALPHA = 1.0, 4.0
_LUMA_WORST, _LUMA_RMSE = 3.0, 0.6
# A guess fits a JPEG if its error is under this share of JPEG's own loss.
_SHARE_OF_LOSS = 0.7


@frozen
class Distance:
    max_error: float
    rmse: float
    luma_max_error: float
    luma_rmse: float

    @property
    def is_zero(self) -> bool:
        return self.max_error < _FLOAT_ROUNDING

    @property
    def misfit(self) -> float:
        """What guesses are ranked by."""
        return 0.0 if self.is_zero else sqrt(self.luma_rmse**2 + _COLOUR_SHARE * self.rmse**2)

    def is_rounding(self, is_transparent: bool) -> bool:
        return self.max_error <= (_ROUNDING_WITH_ALPHA if is_transparent else _ROUNDING)

    @property
    def is_rounding_in_luma(self) -> bool:
        return self.luma_max_error <= _LUMA_WORST and self.luma_rmse <= _LUMA_RMSE

    def is_well_within(self, loss: "Distance") -> bool:
        return self.luma_rmse <= _SHARE_OF_LOSS * loss.luma_rmse


def distance(made: Pixels, actual: Pixels) -> Distance:
    worst, squares = np.zeros(2), np.zeros(2)
    for rows in strips(*actual.shape[:2]):
        each = errors(made[rows], actual[rows])
        for index, values in enumerate((each, luma_and_alpha(each))):
            worst[index] = max(worst[index], np.abs(values).max())
            squares[index] += np.square(values, dtype=np.float64).mean() * len(values)
    rms = np.sqrt(squares / len(actual))
    return Distance(float(worst[0]), float(rms[0]), float(worst[1]), float(rms[1]))


def squared_misfit(made: Pixels, actual: Pixels) -> float:
    """The square of `Distance.misfit`, quickly, for a patch."""
    each = errors(made, actual)
    if np.abs(each).max() < _FLOAT_ROUNDING:
        return 0.0
    luma = luma_and_alpha(each)
    return float(np.vdot(luma, luma) / luma.size + _COLOUR_SHARE * np.vdot(each, each) / each.size)


def errors(made: Pixels, actual: Pixels) -> Pixels:
    """With their signs. Colour counts as far as it can be seen through its alpha."""
    each: Pixels = _levels(colour_of(made)) - _levels(colour_of(actual))
    if not has_alpha(actual):
        return each
    alpha = _levels(actual[..., -1:])
    return np.concatenate([each * (alpha / 255).clip(0, 1), _levels(made[..., -1:]) - alpha], 2)


def luma_and_alpha(values: Pixels) -> Pixels:
    if values.shape[2] < 3:
        return values
    luma = luma_of(values)
    return np.concatenate([luma, values[..., 3:]], 2) if values.shape[2] == 4 else luma


def _levels(samples: Pixels) -> Pixels:
    return np.asarray(samples * np.float32(255 / white_of(samples.dtype)))
