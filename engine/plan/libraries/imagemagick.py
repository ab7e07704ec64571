"""`ResizeImage` and `ThumbnailImage` of ImageMagick's `resize.c`."""

from dataclasses import replace
from math import ceil

import numpy as np

from ...core.arrays import Floats, Indices
from ...filters.catalogue import cubic
from ...filters.conventions import Lengths, Picking
from ...filters.kernels import BOX
from ...filters.library_conventions import THUMBNAIL_FACTOR, samples_first
from ...filters.options import BLUR
from ..axis import Axis
from ..nearest import nearest_pixels
from .weights import PlanAxis, Weights, sampled

_MITCHELL = cubic(1 / 3, 1 / 3)


def by_direction(along: PlanAxis) -> Weights:
    enlarges = along.axis.zoom * along.other.zoom > 1
    return _resized(along, along.axis, enlarges)


def sampled_first(along: PlanAxis) -> Weights:
    axis = along.axis
    if not samples_first(*(Lengths(a.source, a.length) for a in (axis, along.other))):
        return by_direction(along)
    weights = _resized(along, _from_times(axis, THUMBNAIL_FACTOR), enlarges=False)
    return _from_samples(weights, axis, THUMBNAIL_FACTOR)


def staged(along: PlanAxis) -> Weights:
    axis, curve = along.axis, along.stage.curve
    # By a reciprocal, so that 294 to 98 counts as under 3.
    factor = int(min(a.source * (1 / a.length) for a in (axis, along.other)))
    last = _from_times(axis, 2) if factor > 2 else axis
    weights = sampled(curve, last.positions("center"), max(1, last.step) * along.stage[BLUR])
    weights = weights.dropped(last.source).normalised()
    if factor <= 2:
        return weights
    source, step = (_from_times(axis, 4).source, 2) if factor > 4 else (axis.source, axis.step / 2)

    def averages(outputs: Indices) -> tuple[Indices, Floats]:
        # The excess is its epsilon, which settles a box's ties.
        at = (outputs.clip(0, last.source - 1).ravel() + 0.5) * step + 1e-12
        box = sampled(BOX, np.minimum(at, source - 0.5), step).dropped(source).normalised()
        return box.pixels.reshape(*outputs.shape, -1), box.values.reshape(*outputs.shape, -1)

    weights = weights.after(averages)
    return _from_samples(weights, axis, 4) if factor > 4 else weights


def _resized(along: PlanAxis, axis: Axis, enlarges: bool) -> Weights:
    # It reads a grey PNG or JPEG as a palette, and is gentle with palettes.
    is_palette = along.case and along.case.dtype == np.uint8 and along.case.channels == 1
    curve = _MITCHELL if enlarges or along.has_alpha or is_palette else along.stage.curve
    weights = sampled(curve, axis.positions("center"), max(1, axis.step))
    return weights.dropped(axis.source).normalised()


def _from_times(axis: Axis, times: int) -> Axis:
    """The same output, from a picture that is so many times as large as it."""
    return replace(axis, source=ceil(axis.length * times), scale=1 / times)


def _from_samples(weights: Weights, axis: Axis, times: int) -> Weights:
    pixels = weights.pixels
    first = int(pixels.min())
    samples = Axis(axis.source, axis.length * times, first, int(pixels.max()) + 1 - first)
    return weights.moved(nearest_pixels(samples, Picking.CENTRE_LOWER)[pixels - first])
