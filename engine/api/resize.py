"""`zoomlab.resize`."""

from collections.abc import Sequence
from math import isfinite
from numbers import Integral, Real
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..backends.cpu.fast.choice import Tally
from ..backends.cpu.reading import Readable
from ..backends.resizing import Resizing, exact_samples
from ..core.arrays import Pixels
from ..core.errors import Failure
from ..core.geometry import Box
from ..core.values import LONGEST_SIDE
from .arguments import filter_from, whole_number
from .arrays import Layout, Tensor, as_batch, like
from .images import ImageSource
from .notices import warn

_Value = TypeVar("_Value", bound=np.integer[Any] | np.floating[Any] | np.bool_)
_Tensor = TypeVar("_Tensor", bound=Tensor)
_Scale = float | Sequence[float]
_Background = float | Sequence[float]
_ALL_CALLS = Tally()


@overload
def resize(
    picture: Image.Image,
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
    short_side: int | None = None,
    box: Sequence[float] | None = None,
    enlarge: bool = True,
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> Image.Image: ...
@overload
def resize(
    picture: NDArray[_Value],
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
    short_side: int | None = None,
    box: Sequence[float] | None = None,
    enlarge: bool = True,
    layout: Layout | None = None,
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> NDArray[_Value]: ...
@overload
def resize(
    picture: _Tensor,
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
    short_side: int | None = None,
    box: Sequence[float] | None = None,
    enlarge: bool = True,
    layout: Layout | None = None,
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> _Tensor: ...
def resize(
    picture: Image.Image | Pixels | Tensor,
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
    short_side: int | None = None,
    box: Sequence[float] | None = None,
    enlarge: bool = True,
    layout: Layout | None = None,
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> Image.Image | Pixels | Tensor:
    """Resize to `size`, as (width, height), or by `scale`: one number, or (x, y).

    `picture` is a Pillow image, or an array or a PyTorch tensor of integers, floats or bools. It is
    left as it is, and the result is of the same kind and type. `filter` is filter text, such as
    "lanczos3:light=linear" or the chain "nearest:times=auto+bilinear".

    - `layout`: "HWC", "CHW", "NHWC" or "NCHW". Without it, an array is H×W or H×W×C.
    - `alpha`: with 2 or 4 channels the last is alpha, unless this is False.
    - `fit`: "stretch", "contain", "cover" or "pad", for a size of another shape.
    - `background`: what "pad" adds, in the picture's own values: one number, or one a channel.
    - `palette`: palette and 1-bit images come back as RGB, RGBA or L. With this they keep their
      mode and their indices, which takes a nearest filter.
    - `clip`: holds each channel to the range that it has in the picture. Floats are not clipped
      otherwise.

    Bad arguments raise ValueError or TypeError.
    """
    shape: tuple[int, ...]
    if isinstance(picture, Image.Image):
        if layout not in (None, "HWC"):
            raise ValueError(f"a Pillow image has no layout; leave out layout={layout!r}")
        image = ImageSource(picture, palette)
        shape, dtype, has_alpha = image.shape, image.dtype, image.mode in ("LA", "RGBA")
    else:
        batch = as_batch(picture, layout)
        shape, dtype = batch.shape[1:], batch.dtype
        has_alpha = shape[2] in (2, 4) and dtype != np.bool_
    if 0 in shape:
        raise ValueError("the picture is empty")

    resizing = Resizing(
        filter_from(filter),
        None if size is None else _checked_size(size),
        None if scale is None else _checked_scale(scale, shape),
        fit,
        clip,
        fast=_ALL_CALLS,
        short_side=None
        if short_side is None
        else whole_number("short_side", short_side, 1, LONGEST_SIDE),
        box=None if box is None else _checked_box(box),
        enlarge=enlarge,
    )
    if palette and not resizing.copies_pixels:
        raise ValueError(f"palette=True takes a nearest filter, since {filter!r} would mix indices")
    fill, old_size = _checked_background(background, shape[2], dtype), (shape[1], shape[0])

    for notice in resizing.notices(old_size):
        warn(notice)

    def resized(source: Readable) -> Pixels:
        try:
            return resizing.padded(resizing.apply(source, alpha and has_alpha), old_size, fill)
        except Failure as failure:  # of a filter file
            raise ValueError(str(failure)) from None

    if isinstance(picture, Image.Image):
        return image.like(resized(image))
    if len(batch) == 1:  # A lone result is not copied.
        return like(picture, layout, resized(batch[0])[None])
    results = np.empty((len(batch), *resizing.sizes(old_size).canvas[::-1], shape[2]), dtype)
    for index, source in enumerate(batch):
        results[index] = resized(source)
    return like(picture, layout, results)


def _numbers(value: Any, count: int, kind: type, wanted: str) -> Sequence[Any]:
    if not isinstance(value, Sequence | np.ndarray) or not all(
        isinstance(item, kind) and not isinstance(item, bool) for item in value
    ):
        raise TypeError(f"{wanted}, not {value!r}")
    if len(value) != count:
        raise ValueError(f"{wanted}, not {value!r}")
    return list(value)


def _checked_size(size: object) -> tuple[int, int]:
    width, height = map(
        int, _numbers(size, 2, Integral, "size must be (width, height) in whole numbers")
    )
    if min(width, height) < 1 or max(width, height) > LONGEST_SIDE:
        raise ValueError(f"each side must be from 1 to {LONGEST_SIDE}, not {size!r}")
    return width, height


def _checked_box(box: object) -> Box:
    wanted = "box must be (left, top, right, bottom)"
    left, top, right, bottom = map(float, _numbers(box, 4, Real, wanted))
    return left, top, right, bottom


def _checked_scale(scale: object, shape: Sequence[int]) -> tuple[float, float]:
    both = (scale, scale) if isinstance(scale, Real) else scale
    x, y = map(float, _numbers(both, 2, Real, "scale must be a number or (x, y)"))
    if not all(isfinite(factor) and factor > 0 and isfinite(1 / factor) for factor in (x, y)):
        raise ValueError(f"scale must be finite and above 0, not {scale!r}")
    if max(x * shape[1], y * shape[0]) > LONGEST_SIDE:
        raise ValueError(f"a scale of {scale!r} makes a side longer than {LONGEST_SIDE}")
    return x, y


def _checked_background(background: Any, channels: int, dtype: np.dtype[Any]) -> Pixels:
    values: Any = [background] * channels if isinstance(background, Real | np.bool_) else background
    wanted = f"background must be a number, or one for each of the {channels} channels"
    if not isinstance(values, Sequence | np.ndarray) or not all(
        isinstance(value, Real | np.bool_) for value in values
    ):
        raise TypeError(f"{wanted}, not {background!r}")
    if len(values) != channels:
        raise ValueError(f"{wanted}, not {background!r}")
    return exact_samples(list[Any](values), dtype)
