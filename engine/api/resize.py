"""`zoomlab.resize`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import isfinite
from numbers import Real
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..backends.cpu.reading import Readable
from ..backends.resizing import Resizing, exact_samples
from ..core.arrays import Pixels, peak_of, working_type
from ..core.errors import Failure
from ..core.geometry import Box
from ..core.values import LONGEST_SIDE
from ..filters import libraries
from ..filters.registry import DEFAULT
from ..plan.encoding import store
from .arguments import filter_from, numbers_from, size_from, warn, whole_number
from .arrays import (
    AS_STORED,
    ImageSource,
    Layout,
    StoredImage,
    Tensor,
    as_batch,
    as_image,
    has_alpha,
    is_masked,
    like,
    like_image,
)

if TYPE_CHECKING:
    from ..backends.surfaces import Surface

_Image = TypeVar("_Image", Image.Image, "Surface")
_Value = TypeVar("_Value", bound=np.integer[Any] | np.floating[Any] | np.bool_)
_Tensor = TypeVar("_Tensor", bound=Tensor)
_Scale = float | Sequence[float]
_Background = float | Sequence[float]


class _Options(TypedDict, total=False):
    scale: _Scale | None
    short_side: int | None
    box: Sequence[float] | None
    cells: Sequence[int] | None
    enlarge: bool
    alpha: bool | None
    fit: str
    background: _Background
    palette: bool | None
    clip: bool


@overload
def resize(
    picture: _Image,
    size: Sequence[int] | None = None,
    filter: str | None = None,
    **options: Unpack[_Options],
) -> _Image: ...
@overload
def resize(
    picture: NDArray[_Value],
    size: Sequence[int] | None = None,
    filter: str | None = None,
    *,
    layout: Layout | None = None,
    **options: Unpack[_Options],
) -> NDArray[_Value]: ...
@overload
def resize(
    picture: _Tensor,
    size: Sequence[int] | None = None,
    filter: str | None = None,
    *,
    layout: Layout | None = None,
    **options: Unpack[_Options],
) -> _Tensor: ...
def resize(
    picture: "Image.Image | Surface | Pixels | Tensor",
    size: Sequence[int] | None = None,
    filter: str | None = None,
    *,
    scale: _Scale | None = None,
    short_side: int | None = None,
    box: Sequence[float] | None = None,
    cells: Sequence[int] | None = None,
    enlarge: bool = True,
    layout: Layout | None = None,
    alpha: bool | None = None,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool | None = None,
    clip: bool = False,
) -> "Image.Image | Surface | Pixels | Tensor":
    """Resize to `size`, as (width, height); by `scale`, one number or (x, y); or to a `short_side`.

    `picture` is a Pillow image, a pygame Surface, or an array or a PyTorch tensor of integers,
    floats or bools. It is left as it is, and the result is of the same kind and type. `filter` is
    filter text, such as "lanczos3:light=linear" or the chain "nearest:times=auto+bilinear". The
    default is "catmull-rom", or "nearest" for integers of 32 or 64 bits. Masked values are left
    out. A Surface's colour key becomes alpha.

    - `box`: (left, top, right, bottom) of the part to resize, as in Pillow.
    - `cells`: (width, height) of the cells of an atlas. No tap leaves its cell.
    - `enlarge`: if False, a side that would grow keeps its own length.
    - `layout`: "HWC", "CHW", "NHWC" or "NCHW". Without it, an array is H×W or H×W×C.
    - `alpha`: whether the last channel is alpha. By default it is if an image's mode says so, or
      if it is the fourth of uint8 or uint16, with channels last.
    - `fit`: "stretch", "contain", "cover" or "pad", for a size of another shape.
    - `background`: what "pad" adds, in the picture's own values: one number, or one a channel.
    - `palette`: palette and 1-bit images come back as RGB, RGBA or L. With this they keep their
      mode and their indices, which takes a nearest filter. "pillow-nearest" keeps them by default.
    - `clip`: holds each channel to the range that it has in the picture. Floats are not clipped
      otherwise.

    Bad arguments raise ValueError or TypeError.
    """
    resizing = Resizing(
        DEFAULT if filter is None else filter_from(filter),
        None if size is None else size_from(size),
        None if scale is None else _checked_scale(scale),
        fit,
        clip,
        short_side=None
        if short_side is None
        else whole_number("short_side", short_side, 1, LONGEST_SIDE),
        box=None if box is None else _checked_box(box),
        cells=None if cells is None else size_from(cells, name="cells"),
        enlarge=enlarge,
        filter_is_default=filter is None,
    )
    if palette and not resizing.copies_pixels:
        raise ValueError("palette=True takes a nearest filter, since any other would mix indices")
    try:
        if (given := as_image(picture)) is not None:
            if layout not in (None, "HWC"):
                raise ValueError(f"a Pillow image has no layout; leave out layout={layout!r}")
            if palette is None:
                is_pillows = resizing.filter.last.kernel.library is libraries.PILLOW
                palette = is_pillows and resizing.copies_pixels
            image = ImageSource(given, palette)
            weighs = alpha in (None, True) and image.mode in ("LA", "RGBA")
            resizing, fill = _prepared(resizing, image.shape, image.dtype, background)
            return like_image(picture, _resized_image(image, resizing, weighs, fill))

        masked: Any = picture
        batch = as_batch(masked.data if is_masked(picture) else picture, layout)
        resizing, fill = _prepared(resizing, batch.shape[1:], batch.dtype, background)
        weighs = has_alpha(batch, layout, alpha)
        if not is_masked(picture):
            is_planar = layout in ("CHW", "NCHW")
            return like(masked, layout, _resized_batch(batch, resizing, weighs, fill, is_planar))
        mask = as_batch(np.ma.getmaskarray(masked), layout)
        parts = _resized_with_mask(batch, mask, resizing, weighs, fill)
        values, holes = (like(masked, layout, part) for part in parts)
        return np.ma.MaskedArray(values, np.asarray(holes), fill_value=masked.fill_value)
    except Failure as failure:  # of a filter file
        raise ValueError(str(failure)) from None


def _prepared(
    resizing: Resizing, shape: tuple[int, ...], dtype: np.dtype[Any], background: _Background
) -> tuple[Resizing, Pixels]:
    """The resizing for pictures of this shape and type, and the value of their padding."""
    if 0 in shape:
        raise ValueError("the picture is empty")
    resizing, notices = resizing.for_type(dtype)
    if max(resizing.sizes((shape[1], shape[0])).resized) > LONGEST_SIDE:
        raise ValueError(f"the result would have a side longer than {LONGEST_SIDE}")
    for notice in notices + resizing.notices((shape[1], shape[0])):
        warn(notice)
    return resizing, _checked_background(background, shape[2], dtype)


def _resized(source: Readable, resizing: Resizing, alpha: bool, fill: Pixels) -> Pixels:
    return resizing.padded(resizing.apply(source, alpha), (source.shape[1], source.shape[0]), fill)


def _resized_image(
    image: ImageSource, resizing: Resizing, alpha: bool, fill: Pixels
) -> Image.Image:
    if image.mode in AS_STORED and (job := resizing.in_order(image.shape, image.dtype, alpha)):
        stored = StoredImage(image)
        pixels = stored.empty(*job.plan.size)
        job.fill([(stored, pixels)])
        return stored.result(pixels)
    return image.like(_resized(image, resizing, alpha, fill))


def _resized_batch(
    batch: Pixels, resizing: Resizing, alpha: bool, fill: Pixels, is_planar: bool = False
) -> Pixels:
    """With `is_planar`, the channels of the result had best lie one after another in memory."""
    count, height, width, channels = batch.shape
    if job := resizing.in_order(batch.shape[1:], batch.dtype, alpha):
        size = job.plan.size[::-1]
        if (
            is_planar and not alpha and batch.strides[2] == batch.itemsize
        ):  # Each is a grey picture.
            planes = np.empty((count, channels, *size, 1), batch.dtype)
            sources = batch.transpose(0, 3, 1, 2)[..., None]
            job.fill([(sources[at], planes[at]) for at in product(range(count), range(channels))])
            return planes[..., 0].transpose(0, 2, 3, 1)
        results = np.empty((count, *size, channels), batch.dtype)
        job.fill([(batch[index], results[index]) for index in range(count)])
        return results
    if count == 1:  # A lone result is not copied.
        return _resized(batch[0], resizing, alpha, fill)[None]
    results = np.empty(
        (count, *resizing.sizes((width, height)).canvas[::-1], channels), batch.dtype
    )
    for index, source in enumerate(batch):
        results[index] = _resized(source, resizing, alpha, fill)
    return results


def _resized_with_mask(
    batch: Pixels, mask: Pixels, resizing: Resizing, alpha: bool, fill: Pixels
) -> tuple[Pixels, Pixels]:
    """The values and the mask. A pixel is masked where half or more of its weight is."""
    if alpha:  # A colour without its alpha says nothing.
        mask = mask | mask[..., -1:]
    plain = replace(
        resizing, filter=resizing.filter.tuned(light="encoded", contrast=1, nodata="none")
    )
    holes = _resized_batch(mask, plain, False, np.zeros(len(fill), bool))
    if resizing.copies_pixels or not mask.any():
        return _resized_batch(batch, resizing, alpha, fill), holes
    if not resizing.filter.has_weights:
        raise ValueError("an upscaler or a shader cannot leave masked values out; take a kernel")
    # As floats in which NaN marks the holes, and white is 1.
    dtype, white = batch.dtype, peak_of(batch.dtype)
    floats = batch.astype(working_type(dtype)) / white
    floats[mask | ~resizing.is_data(batch)] = np.nan
    resizing = replace(resizing, filter=resizing.filter.tuned(nodata="nan"))
    values = _resized_batch(floats, resizing, alpha, fill / white) * white
    holes |= np.isnan(values)
    if dtype.kind == "b":
        return values >= 0.5, holes
    stored = np.empty(values.shape, dtype)
    store(np.where(holes, 0, values), stored)
    return stored, holes


def _checked_box(box: object) -> Box:
    wanted = "box must be (left, top, right, bottom)"
    left, top, right, bottom = map(float, numbers_from(box, 4, Real, wanted))
    return left, top, right, bottom


def _checked_scale(scale: object) -> tuple[float, float]:
    both = (scale, scale) if isinstance(scale, Real) else scale
    x, y = map(float, numbers_from(both, 2, Real, "scale must be a number or (x, y)"))
    if not all(isfinite(factor) and factor > 0 and isfinite(1 / factor) for factor in (x, y)):
        raise ValueError(f"scale must be finite and above 0, not {scale!r}")
    if max(x, y) > LONGEST_SIDE:
        raise ValueError(f"a scale of {scale!r} makes a side longer than {LONGEST_SIDE}")
    return x, y


def _checked_background(background: Any, channels: int, dtype: np.dtype[Any]) -> Pixels:
    if isinstance(background, int) and background == 0:  # The default must be quick.
        return np.zeros(channels, dtype)
    values: Any = [background] * channels if isinstance(background, Real | np.bool_) else background
    wanted = f"background must be a number, or one for each of the {channels} channels"
    if not isinstance(values, Sequence | np.ndarray) or not all(
        isinstance(value, Real | np.bool_) for value in values
    ):
        raise TypeError(f"{wanted}, not {background!r}")
    if len(values) != channels:
        raise ValueError(f"{wanted}, not {background!r}")
    return exact_samples(list[Any](values), dtype)
