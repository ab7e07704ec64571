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
