"""NumPy's .npy files, as H×W or H×W×C."""

import io
from collections.abc import Sequence
from math import prod
from typing import IO

import numpy as np
from numpy.lib import format as npy_format

from ...core.arrays import Pixels, ends_in_alpha, may_be_channels_first
from ..raster import GREY, RGB, Raster, numbered_bands
from .reader import Reader, Refused, check_size


def open_npy(file: IO[bytes], max_pixels: int) -> Reader:
    if npy_format.read_magic(file) == (1, 0):
        shape, is_fortran, dtype = npy_format.read_array_header_1_0(file)
    else:
        shape, is_fortran, dtype = npy_format.read_array_header_2_0(file)
    if dtype.kind not in "buif" or dtype.itemsize > 8:
        raise Refused(f"it holds {dtype.name} values; save integers or floats of up to 64 bits")
    if len(shape) not in (2, 3):
        raise Refused(f"its array has the shape {shape}; save one of H×W or H×W×C")
    if may_be_channels_first(shape):
        raise Refused(
            f"its shape {shape} could be CHW or HWC; save it with the channels last, "
            "or give layout= to zoomlab.resize in Python"
        )
    check_size(shape[1], shape[0], max_pixels, prod(shape[2:]))
    start = file.tell()
    if file.seek(0, io.SEEK_END) - start < prod(shape) * dtype.itemsize:
        raise EOFError("truncated")

    def read(_: int) -> Raster:
        file.seek(0)
        array = np.load(file, allow_pickle=False)
        native = array.astype(dtype.newbyteorder("="), order="C", copy=is_fortran)
        return _with_bands(np.atleast_3d(native))

    return Reader(read)


def _with_bands(samples: Pixels) -> Raster:
    """The file does not name its bands, so the type and the shape decide."""
    raster, count = Raster(samples), samples.shape[2]
    if ends_in_alpha(samples.dtype, count):
        raster.notices.append("its last band is taken for alpha, unless --no-alpha is given")
    elif raster.has_alpha:
        raster.bands = numbered_bands(RGB if count == 4 else GREY, count)
    return raster


def write_npy(file: IO[bytes], rasters: Sequence[Raster], _: object) -> None:
    samples = rasters[0].samples
    array = np.ascontiguousarray(samples[..., 0] if samples.shape[2] == 1 else samples)
    # np.save would write to the file's descriptor, and needs one that can seek.
    npy_format.write_array_header_1_0(file, npy_format.header_data_from_array_1_0(array))
    file.write(array.reshape(-1).view(np.uint8).data)
