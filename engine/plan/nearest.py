"""Which pixel is the nearest. Each library answers in its own way, down to its rounding errors."""

import numpy as np

from ..core.arrays import Floats, Indices
from ..filters.conventions import Picking
from ..filters.filter import Stage
from ..filters.options import ALIGN
from .axis import Axis, inside

# A view often lands exactly on a boundary. The nudge makes float32 on the GPU and float64 here
# take the same side.
_TIE_NUDGE = 1 / 512


def nearest_pixels(stage: Stage, axis: Axis) -> Indices:
    align = stage[ALIGN]
    match stage.kernel.convention.picking:
        case Picking.CORNER:
            positions = corner_positions(axis)
        case Picking.CORNER_FLOAT32:
            positions = _in_float32(axis.outputs(), axis)
        case Picking.CENTRE_FLOAT32:
            positions = _in_float32(axis.outputs() + 0.5, axis)
        case _ if axis.scale:  # A view has no whole sizes to work with.
            positions = axis.positions(align) + view_offset(align)
        case Picking.RUNNING_SUM:
            steps = np.full(int(axis.first) + axis.count, axis.step)
            steps[0] /= 2
            positions = np.cumsum(steps)[int(axis.first) :]
        case Picking.CENTRE:
            positions = _exact_positions(axis, align)
    return inside(np.floor(positions).astype(np.intp), axis.source, "clamp")


def view_offset(align: str) -> float:
    """What a view adds to a position before it takes the floor."""
    return _TIE_NUDGE - (0.5 if align == "origin" else 0)


def corner_positions(axis: Axis) -> Floats:
    return axis.outputs() * (1 / axis.zoom)


def _in_float32(outputs: Floats, axis: Axis) -> Floats:
    return (outputs.astype(np.float32) * np.float32(axis.step)).astype(np.float64)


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
