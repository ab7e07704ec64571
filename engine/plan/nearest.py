"""Which pixel is the nearest. Each library answers in its own way, down to its rounding errors."""

import numpy as np

from ..core.arrays import Floats, Indices
from ..filters.conventions import Picking
from .axis import Axis, inside

# A view often lands exactly on a boundary. The nudge makes float32 on the GPU and float64 here
# take the same side.
_TIE_NUDGE = 1 / 512
# Under a box, this keeps a position that lies on a boundary from being rounded below it.
_BOX_NUDGE = 1e-9
# ImageMagick's epsilon.
_BELOW_A_TIE = 1e-12
FIXED_ONE = 1 << 16


def nearest_pixels(axis: Axis, picking: Picking, align: str = "center") -> Indices:
    match picking:
        case Picking.CORNER_EXACT if axis.is_resize:
            positions = _exact_positions(axis, "origin")
        case Picking.CORNER | Picking.CORNER_EXACT:
            positions = corner_positions(axis)
        case Picking.CORNER_FLOAT32:
            positions = _in_float32(axis.outputs(), axis)
        case Picking.CENTRE_FLOAT32:
            positions = _in_float32(axis.outputs() + 0.5, axis)
        case Picking.CENTRE_FLOAT64 if axis.is_resize:
            positions = axis.positions("center")
        case Picking.CENTRE_FIXED if axis.is_resize:
            positions = (axis.outputs() * fixed_step(axis) + fixed_step(axis) // 2) / FIXED_ONE
        case _ if axis.scale:  # A view has no whole sizes to work with.
            positions = axis.positions(align) + view_offset(align)
        case Picking.RUNNING_SUM:
            steps = np.full(int(axis.first) + axis.count, axis.step)
            steps[0] = axis.start + axis.step / 2
            positions = np.cumsum(steps)[int(axis.first) :]
        case _ if axis.box:
            positions = axis.positions(align) + (_BOX_NUDGE - (0.5 if align == "origin" else 0))
        case Picking.CENTRE_LOWER:
            positions = (axis.outputs() + (0.5 - _BELOW_A_TIE)) * axis.source / axis.length
        case _:
            positions = _exact_positions(axis, align)
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def view_offset(align: str) -> float:
    """What a view adds to a position before it takes the floor."""
    return _TIE_NUDGE - (0.5 if align == "origin" else 0)


def corner_positions(axis: Axis) -> Floats:
    return axis.start + axis.outputs() * (1 / axis.zoom)


def fixed_step(axis: Axis) -> int:
    """Of a resize, in units of 1 / FIXED_ONE."""
    length = int(axis.length)
    return (axis.source * FIXED_ONE + length // 2) // length


def _in_float32(outputs: Floats, axis: Axis) -> Floats:
    return axis.start + (outputs.astype(np.float32) * np.float32(axis.step)).astype(np.float64)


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
