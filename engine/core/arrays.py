"""The kinds of array that pass between folders, and what their types mean."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Height × width × channels, of any type.
Pixels = NDArray[Any]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


def peak_of(dtype: np.dtype[Any]) -> float:
    """The value of white."""
    return float(np.iinfo(dtype).max) if dtype.kind in "iu" else 1.0


def working_type(dtype: np.dtype[Any]) -> type[np.floating[Any]]:
    """The floats in which samples of this type are filtered, whatever their byte order."""
    fits_float32 = dtype.itemsize <= (4 if dtype.kind == "f" else 2)
    return np.float32 if fits_float32 else np.float64


def ends_in_alpha(dtype: np.dtype[Any], channels: int) -> bool:
    """Whether an H×W×C array that says nothing about its channels is RGBA."""
    return channels == 4 and dtype.kind == "u" and dtype.itemsize <= 2


def may_be_channels_first(shape: tuple[int, ...]) -> bool:
    """Whether an array of this shape is as likely to be C×H×W as H×W×C."""
    return len(shape) == 3 and shape[2] > 4 and shape[2] >= shape[0]


def is_no_data(samples: Pixels, marker: float) -> NDArray[np.bool_]:
    """Where the samples hold the value that marks missing data."""
    if np.isnan(marker):
        return np.asarray(np.isnan(samples))
    if samples.dtype.kind == "f" and samples.itemsize >= 4:
        # The least and the greatest float are often written with only six digits.
        for limit in float(np.finfo(np.float32).max), float(np.finfo(samples.dtype).max):
            if abs(abs(marker) / limit - 1) < 1e-5:
                return np.asarray(abs(samples / np.copysign(limit, marker) - 1) < 1e-5)
    with np.errstate(over="ignore"):  # The marker may be too large for the samples' type.
        return np.asarray(samples == marker)
