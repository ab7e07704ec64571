"""The function behind each `Weighing`, and those of Pillow, scikit-image, TensorFlow and ONNX.

A function that returns None leaves the weights to our own formula.
"""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats
from ...filters import onnx
from ...filters.catalogue import cubic, windowed_sinc
from ...filters.conventions import Weighing
from ...filters.curve import Curve
from ...filters.filter import Stage
from ...filters.kernels import TENT
from ...filters.options import ALIGN, ANTIALIAS, BLUR, EDGE, RESHAPING
from ..axis import Axis
from . import ffmpeg, imagemagick, opencv, pygame, vips
from .weights import PlanAxis, Weights, sampled

# The Gaussian is cut off at this many standard deviations.
_TRUNCATE = 4
_PHASES = 1024
_PICKS: dict[str, Callable[[Floats], Floats]] = {
    "round_prefer_floor": lambda x: np.ceil(x - 0.5),
    "round_prefer_ceil": lambda x: np.floor(x + 0.5),
    "floor": np.floor,
    "ceil": np.ceil,
}


def rounded_support(along: PlanAxis) -> Weights:
    """Pillow's `Resample.c`. The order of its operations settles the ties of 16 and 32 bits."""
    axis, curve = along.axis, along.stage.curve
    if axis.is_resize and axis.step == 1 and axis.start % 1 == 0:  # Such a pass is a copy.
        return Weights(int(axis.start) + np.arange(axis.count), np.ones((axis.count, 1)))
    u, stretch = axis.positions("center"), max(1.0, axis.step)
    support = curve.radius * stretch
    starts, stops = np.floor(u - support + 0.5), np.floor(u + support + 0.5)
    # Each row is a tap, since NumPy is slow along short rows.
    pixels = starts + np.arange((stops - starts).max())[:, None]
    values = _AS_WRITTEN.get(curve, curve)((pixels - u + 0.5) * (1 / stretch))
    values[(pixels >= np.minimum(stops, axis.source)) | (pixels < 0)] = 0
    return Weights(starts.astype(np.intp), values.T).normalised()


def _catmull_rom(x: Floats) -> Floats:
    x = abs(x)
    inner, outer = (1.5 * x - 2.5) * x * x + 1, (((x - 5) * x + 8) * x - 4) * -0.5
    return np.where(x < 1, inner, np.where(x < 2, outer, 0))


def _hamming(x: Floats) -> Floats:
    """Its constants are float32."""
    window = float(np.float32(0.54)) + float(np.float32(0.46)) * np.cos(x * np.pi)
    return np.where(x == 0, 1, np.where(abs(x) < 1, np.sinc(x) * window, 0))


_AS_WRITTEN: dict[Curve, Callable[[Floats], Floats]] = {
    TENT: lambda x: np.maximum(1 - abs(x), 0),
    windowed_sinc(3, "sinc"): lambda x: np.where(abs(x) < 3, np.sinc(x) * np.sinc(x / 3), 0),
    cubic(0, 0.5): _catmull_rom,
    windowed_sinc(1, "hamming"): _hamming,
}


def gaussian_first(along: PlanAxis) -> Weights:
    """scikit-image's `resize`: SciPy's Gaussian filter, and then its linear `zoom`."""
    axis = along.axis
    sigma = max(0, (axis.step - 1) / 2)
    radius = int(_TRUNCATE * sigma + 0.5)
    offsets = np.arange(-radius, radius + 1)
    bell = np.exp(-0.5 * (offsets / (sigma or 1)) ** 2)
    weights = sampled(along.stage.curve, axis.positions("center"))
    weights = weights.after(lambda pixels: (pixels[..., None] + offsets, bell / bell.sum()))
    # Its mirror stands on the border pixel's centre: ..., 2, 1, 0, 1, 2, ...
    period = max(1, 2 * axis.source - 2)
    turned = weights.pixels % period
    return weights.moved(np.minimum(turned, period - turned))


def from_table(along: PlanAxis) -> Weights | None:
    """TensorFlow's `ResizeBicubic`."""
    axis, stage = along.axis, along.stage
    if not axis.is_resize:
        return None
    half = np.float32(0.5 if stage[ALIGN] == "center" else 0)
    at = (axis.outputs().astype(np.float32) + half) * np.float32(axis.step) - half
    left = np.floor(at)
    phase = np.rint((at - left) * _PHASES).astype(np.float64)[:, None] / _PHASES
    weights = Weights(left.astype(np.intp) - 1, stage.curve(np.arange(-1, 3) - phase))
    return weights.dropped(axis.source).normalised() if stage[EDGE] == "drop" else weights


def by_attributes(along: PlanAxis) -> Weights:
    """ONNX's Resize, by its specification."""
    stage, axis = along.stage, along.axis
    x = _coordinates(stage, axis, along.is_vertical)
    crops = stage[onnx.COORDINATES] == "tf_crop_and_resize"
    outside = ((x < 0) | (x > axis.source - 1)) if crops and axis.is_resize else None
    x = x.clip(0, axis.source - 1) if crops else x
    if stage[onnx.MODE] == "nearest":
        pixels = _PICKS[stage[onnx.NEAREST]](x).astype(np.intp)
        return Weights(pixels, np.ones((len(x), 1)), outside=outside)
    weights = sampled(stage.curve, x + 0.5, max(1, axis.step) if stage[ANTIALIAS] == "on" else 1)
    if stage[onnx.EXCLUDE_OUTSIDE] == "on":
        weights = weights.dropped(axis.source)
    return Weights(weights.starts, weights.values, outside=outside).normalised()


def _coordinates(stage: Stage, axis: Axis, is_vertical: bool) -> Floats:
    """Counted from the first pixel's centre. The order of operations settles ties."""
    i, gaps, centred = axis.outputs(), axis.length - 1, (axis.outputs() + 0.5) / axis.zoom - 0.5
    match stage[onnx.COORDINATES]:
        case "half_pixel_symmetric":
            return centred + axis.source / 2 * (1 - axis.length / (axis.zoom * axis.source))
        case "pytorch_half_pixel" | "align_corners" if gaps <= 0:
            return np.zeros_like(i)
        case "align_corners":
            return i * (axis.source - 1) / gaps
        case "asymmetric":
            return i / axis.zoom
        case "tf_crop_and_resize":
            start = stage[onnx.ROI_TOP if is_vertical else onnx.ROI_LEFT] * (axis.source - 1)
            share = stage[onnx.ROI_HEIGHT if is_vertical else onnx.ROI_WIDTH]
            if gaps <= 0:
                return np.full_like(i, start + share * (axis.source - 1) / 2)
            return i * share * (axis.source - 1) / gaps + start
    return centred


WEIGHINGS: dict[Weighing, Callable[[PlanAxis], Weights | None]] = {
    Weighing.ROUNDED_SUPPORT: rounded_support,
    Weighing.FLOAT32: opencv.in_float32,
    Weighing.PHASES_256: opencv.in_256_phases,
    Weighing.TABLE: from_table,
    Weighing.TRIMMED: ffmpeg.trimmed,
    Weighing.TRIMMED_OR_TENT: ffmpeg.trimmed,
    Weighing.BY_DIRECTION: imagemagick.by_direction,
    Weighing.SAMPLED_FIRST: imagemagick.sampled_first,
    Weighing.STAGED: imagemagick.staged,
    Weighing.BLOCKS_FIRST: vips.blocks_first,
    Weighing.GAUSSIAN_FIRST: gaussian_first,
    Weighing.AREA_OR_CORNERS: pygame.smoothscale,
    Weighing.ATTRIBUTES: by_attributes,
}
_OF_WEIGHTS = {BLUR.name, EDGE.name, ANTIALIAS.name, ALIGN.name, *(o.name for o in RESHAPING)}


def library_weights(along: PlanAxis) -> Weights | None:
    weighing = weighing_of(along.stage)
    return WEIGHINGS[weighing](along) if weighing else None


def weighing_of(stage: Stage) -> Weighing | None:
    """None also if an option asks for weights that the library cannot make."""
    weighing = stage.kernel.convention.weighing
    is_theirs = _OF_WEIGHTS.isdisjoint(name for name, _ in stage.changes)
    return weighing if is_theirs or weighing is Weighing.ATTRIBUTES else None


def weighs_alone(stage: Stage) -> bool:
    """Whether an axis's weights are sure to depend neither on the other axis nor on the `Case`."""
    convention = stage.kernel.convention
    is_plain = convention.weighing in (None, Weighing.ROUNDED_SUPPORT)
    return is_plain and not convention.area_has_two_taps


def extra_reach(stage: Stage, axis: Axis) -> float:
    """At most how much further than its curve a preset reads."""
    if not stage.kernel.library:
        return 0
    if stage[onnx.COORDINATES] == "tf_crop_and_resize":
        return axis.source
    # A nearest pixel lies up to half a step off.
    return 2 * axis.step + 4 if weighing_of(stage) else axis.step / 2
