"""Each library's convention. The facts are from its source, and its own results are the judge."""

from dataclasses import replace
from math import ceil, floor, inf
from sys import float_info

import numpy as np

from . import libraries
from .conventions import (
    Arithmetic,
    Case,
    Convention,
    FixedWeights,
    Lengths,
    Picking,
    Rounding,
    Rule,
    Weighing,
)

TO_BYTES = Rounding(limits=(0, 255))


def _of_bytes(case: Case, arithmetic: Arithmetic) -> Arithmetic | None:
    """That arithmetic for uint8, and floats for any other type."""
    return arithmetic if case.dtype == np.uint8 else None


def _pillow(case: Case) -> Arithmetic | None:
    if case.dtype == np.uint8:
        return Arithmetic(FixedWeights(Rule.HALF_AWAY, (22, 22)), TO_BYTES, rounds_alpha=True)
    if case.dtype not in (np.uint16, np.int32):
        return None
    limits = np.iinfo(case.dtype)
    rounding = Rounding(Rule.HALF_AWAY, limits=(limits.min, limits.max))
    return Arithmetic(between=rounding, result=rounding, in_order=np.float64)


PILLOW = Convention(
    libraries.PILLOW,
    picking=Picking.RUNNING_SUM,
    picking_of_shorts=Picking.CENTRE_FLOAT64,
    weighing=Weighing.ROUNDED_SUPPORT,
    edge="drop",
    arithmetic=_pillow,
    rounds_between_passes=True,
    vertical_first=lambda x, y: y.old - y.new > max(0, 2 * (x.old - x.new)),
    copies_same_size=True,
    takes_box=True,
)

_ELEVEN_BITS = FixedWeights(Rule.HALF_EVEN, (11, 11))
_OPENCV_LINEAR = Arithmetic(_ELEVEN_BITS, Rounding(Rule.DOWN, 128), Rounding(Rule.DOWN, 4))


def are_whole(*steps: float) -> bool:
    return all(abs(step - round(step)) < float_info.epsilon for step in steps)


def _opencv_area(case: Case) -> Arithmetic:
    if min(case.steps) < 1:
        return _OPENCV_LINEAR
    if case.steps == (2, 2) and case.channels in (1, 3, 4):
        return Arithmetic()
    in_order = None if are_whole(*case.steps) else np.float32
    return Arithmetic(result=Rounding(Rule.HALF_EVEN), in_order=in_order)


def _opencv_linear(case: Case) -> Arithmetic:
    return _opencv_area(case) if case.steps == (2, 2) else _OPENCV_LINEAR


def _opencv_cubic(case: Case) -> Arithmetic:
    """Its wheels for x86 hand what they can to Intel's IPP, which works in floats."""
    by_ipp = case.channels in (1, 3, 4) and min(case.source) >= 4
    return Arithmetic(None if by_ipp else _ELEVEN_BITS, result=Rounding(Rule.HALF_EVEN))


# OpenCV and PyTorch ignore a given scale if they have a fast path for the resulting size.
OPENCV = Convention(
    libraries.OPENCV,
    picking=Picking.CORNER,
    weighing=Weighing.FLOAT32,
    widens=False,
    area_has_two_taps=True,
    arithmetic=lambda case: _of_bytes(case, Arithmetic(_ELEVEN_BITS)),
    premultiplies=False,
    rounds_size=round,
    steps_by_scale=lambda side, other: side.old != side.new or other.old != other.new,
)
OPENCV_LINEAR = replace(OPENCV, arithmetic=lambda case: _of_bytes(case, _opencv_linear(case)))
OPENCV_CUBIC = replace(OPENCV, arithmetic=lambda case: _of_bytes(case, _opencv_cubic(case)))
OPENCV_AREA = replace(
    OPENCV, widens=True, edge="drop", arithmetic=lambda case: _of_bytes(case, _opencv_area(case))
)
OPENCV_LINEAR_EXACT = replace(
    OPENCV, weighing=Weighing.PHASES_256, arithmetic=lambda case: _of_bytes(case, Arithmetic())
)
OPENCV_NEAREST_EXACT = replace(OPENCV, picking=Picking.RUNNING_SUM, steps_by_scale=lambda *_: False)

TORCH = Convention(
    libraries.TORCH,
    widens=False,
    premultiplies=False,
    rounds_size=floor,
    steps_by_scale=lambda *_: True,
)
TORCH_LINEAR = replace(TORCH, steps_by_scale=lambda side, _: side.old != side.new)
TORCH_WIDENED = replace(TORCH_LINEAR, widens=True, edge="drop")
TORCH_NEAREST = replace(
    TORCH,
    picking=Picking.CORNER_FLOAT32,
    steps_by_scale=lambda side, other: (
        side.new + other.new > 128 or side.new not in (side.old, 2 * side.old)
    ),
)
_INT16_WEIGHTS = Arithmetic(FixedWeights(Rule.HALF_AWAY, None, folds_first=True), TO_BYTES)
TORCH_UINT8 = replace(
    TORCH_LINEAR,
    library=libraries.TORCH_UINT8,
    arithmetic=lambda case: _of_bytes(case, _INT16_WEIGHTS),
    rounds_between_passes=True,
    vertical_first=lambda *_: False,
)
TORCH_UINT8_WIDENED = replace(TORCH_UINT8, widens=True, edge="drop")

TENSORFLOW = Convention(
    libraries.TENSORFLOW, picking=Picking.CENTRE_FLOAT32, widens=False, premultiplies=False
)
TENSORFLOW_DROPPING = replace(TENSORFLOW, edge="drop")
TENSORFLOW_WIDENED = replace(TENSORFLOW_DROPPING, widens=True)
TENSORFLOW_1 = replace(
    TENSORFLOW, library=libraries.TENSORFLOW_1, picking=Picking.CORNER_FLOAT32, align="origin"
)

ONNX = replace(TORCH, library=libraries.ONNX, weighing=Weighing.ATTRIBUTES)

SKIMAGE = Convention(
    libraries.SKIMAGE,
    weighing=Weighing.GAUSSIAN_FIRST,
    edge="mirror",
    premultiplies=False,
    rounds_size=round,
)

MATLAB = Convention(
    libraries.MATLAB,
    picking=Picking.CENTRE_FLOAT64,
    edge="mirror",
    premultiplies=False,
    rounds_size=ceil,
    steps_by_scale=lambda *_: True,
)
MATLAB_UINT8 = replace(
    MATLAB,
    library=libraries.MATLAB_UINT8,
    arithmetic=lambda case: _of_bytes(case, Arithmetic(between=TO_BYTES)),
    rounds_between_passes=True,
    vertical_first=lambda x, y: y.new / y.old <= x.new / x.old,
)


def _swscale(case: Case) -> Arithmetic | None:
    """Its first pass gives 15 bits and a sign, so it clips halos only above."""
    weights, is_colour = FixedWeights(Rule.CARRIED, (14, 12)), case.channels in (3, 4)
    between = Rounding(Rule.DOWN, 128, (-inf, 32767 / 128), limits_yuv=is_colour)
    if is_colour:
        return _of_bytes(case, Arithmetic(weights, between, halves_chroma=case.steps[0] >= 2))
    return _of_bytes(case, Arithmetic(weights, between, products=Rounding(Rule.DOWN, 8)))


FFMPEG = Convention(
    libraries.FFMPEG,
    picking=Picking.CENTRE_FIXED,
    weighing=Weighing.TRIMMED,
    arithmetic=_swscale,
    premultiplies=False,
    rounds_size=floor,
)

# ImageMagick 6's -thumbnail first picks pixels for a picture so many times as large as the result.
THUMBNAIL_FACTOR = 5


def samples_first(x: Lengths, y: Lengths) -> bool:
    return x.new / x.old * (y.new / y.old) <= 0.1 and THUMBNAIL_FACTOR * min(x.new, y.new) >= 128


_AS_IN_ITS_PNG = Rounding(Rule.DOWN_FROM_SHORTS)


def _sixteen_bits(case: Case) -> Arithmetic | None:
    if case.dtype == np.uint16:
        return Arithmetic(between=Rounding(limits=(0, 65535)))
    return _of_bytes(case, Arithmetic(None, replace(TO_BYTES, steps=257), result=_AS_IN_ITS_PNG))


def _shrinks_more_down(x: Lengths, y: Lengths) -> bool:
    return x.new / x.old <= y.new / y.old


IMAGEMAGICK_SCALE = Convention(
    libraries.IMAGEMAGICK,
    picking=Picking.CENTRE_LOWER,
    edge="drop",
    arithmetic=lambda case: _of_bytes(case, Arithmetic(result=_AS_IN_ITS_PNG)),
)
IMAGEMAGICK = replace(
    IMAGEMAGICK_SCALE,
    weighing=Weighing.BY_DIRECTION,
    arithmetic=_sixteen_bits,
    vertical_first=_shrinks_more_down,
    copies_same_size=True,
)
IMAGEMAGICK_THUMBNAIL = replace(
    IMAGEMAGICK,
    weighing=Weighing.SAMPLED_FIRST,
    vertical_first=lambda x, y: samples_first(x, y) or _shrinks_more_down(x, y),
)
# It is built with HDRI, and so stays in floats.
IMAGEMAGICK_7 = Convention(
    libraries.IMAGEMAGICK_7, weighing=Weighing.BY_DIRECTION, edge="drop", copies_same_size=True
)
IMAGEMAGICK_7_THUMBNAIL = replace(IMAGEMAGICK_7, weighing=Weighing.STAGED)


def _vips(case: Case) -> Arithmetic | None:
    """An axis that shrinks is a step of its own. Two that grow are one step, clipped at its end."""
    between = TO_BYTES if max(case.steps) > 1 else Rounding()
    return _of_bytes(case, Arithmetic(FixedWeights(Rule.TOWARD_ZERO, (12, 12)), between))


VIPS = Convention(
    libraries.VIPS,
    weighing=Weighing.BLOCKS_FIRST,
    arithmetic=_vips,
    vertical_first=lambda _, y: y.new < y.old,
    shrinks_first=True,
    premultiplies=False,
    steps_by_scale=lambda *_: True,
)
VIPS_THUMBNAIL = replace(VIPS, premultiplies=True, keeps_shape=True)

_TRUNCATING = Arithmetic(between=Rounding(Rule.DOWN), result=Rounding(Rule.DOWN))
PYGAME = Convention(
    libraries.PYGAME,
    picking=Picking.CORNER_EXACT,
    weighing=Weighing.AREA_OR_CORNERS,
    arithmetic=lambda case: _of_bytes(case, _TRUNCATING),
    premultiplies=False,
    rounds_size=floor,
)
