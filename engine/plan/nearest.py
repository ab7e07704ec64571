"""Which pixel is the nearest. Each library answers in its own way, down to its rounding errors."""

import numpy as np

from ..core.arrays import Floats, Indices
from ..filters.kernel import Filter, Library
from .axis import Axis, inside

# A view often lands exactly on a boundary. The nudge makes float32 on the GPU and float64 here
# take the same side.
_TIE_NUDGE = 1 / 512


def nearest_pixels(filter: Filter, axis: Axis) -> Indices:
    library, align = filter.kernel.library, filter.options.align
    if library is Library.OPENCV:
        positions = opencv_positions(axis)
    elif library is Library.TORCH:
        positions = _torch_positions(axis, by_centres=filter.kernel.name.endswith("exact"))
    elif axis.scale:
        positions = axis.positions(align) + view_offset(align)
    elif library is Library.PILLOW:
        steps = np.full(int(axis.first) + axis.count, axis.step)
        steps[0] /= 2
        positions = np.cumsum(steps)[int(axis.first) :]  # a running sum, which drifts
    else:
        positions = _exact_positions(axis, align)
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def view_offset(align: str) -> float:
    """What a view adds to a position before it takes the floor."""
    return _TIE_NUDGE - (0.5 if align == "origin" else 0)


def opencv_positions(axis: Axis) -> Floats:
    return axis.outputs() * (1 / axis.zoom)


def _torch_positions(axis: Axis, by_centres: bool) -> Floats:
    outputs = (axis.outputs() + (0.5 if by_centres else 0)).astype(np.float32)
    return (outputs * np.float32(axis.step)).astype(np.float64)


def _exact_positions(axis: Axis, align: str) -> Floats:
    i, source, length = axis.outputs().astype(np.int64), axis.source, int(axis.length)
    if align == "center":
        pixels = (2 * i + 1) * source // (2 * length)
    elif align == "origin":
        pixels = i * source // length
    else:
        gaps = max(length - 1, 1)
        pixels = (2 * i * (source - 1) + gaps) // (2 * gaps)
    return pixels.astype(np.float64)
