"""The Python call. Importing it loads neither pygame nor OpenGL."""

from collections.abc import Sequence
from math import isfinite
from numbers import Integral, Real
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .backends.cpu.reading import Readable
from .backends.kernel_files import read_kernel
from .backends.resizing import Resizing, exact_samples
from .core.arrays import Pixels
from .core.errors import Failure
from .filters.kernels import Kernel
from .filters.text import parse_filter

_Value = TypeVar("_Value", bound=np.integer[Any] | np.floating[Any] | np.bool_)
_Scale = float | Sequence[float]
_Background = float | Sequence[float]
_LONGEST_SIDE = 2**31 - 1


@overload
def resize(
    picture: Image.Image,
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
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
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> NDArray[_Value]: ...
def resize(
    picture: Image.Image | Pixels,
    size: Sequence[int] | None = None,
    filter: str = "catmull-rom",
    *,
    scale: _Scale | None = None,
    alpha: bool = True,
    fit: str = "stretch",
    background: _Background = 0,
    palette: bool = False,
    clip: bool = False,
) -> Image.Image | Pixels:
    """Resize to `size`, as (width, height), or by `scale`: one number, or (x, y).

    `picture` is a Pillow image, or an H×W or H×W×C array of integers, floats or bools. It is left
    as it is, and the result is of the same kind and type. `filter` is filter text, such as
    "lanczos3:light=linear" or the chain "nearest:times=auto+bilinear".

    - `alpha`: with 2 or 4 channels the last is alpha, unless this is False.
    - `fit`: "stretch", "contain", "cover" or "pad", for a size of another shape.
    - `background`: what "pad" adds, in the picture's own values: one number, or one a channel.
    - `palette`: palette and 1-bit images come back as RGB, RGBA or L. With this they keep their
      mode and their indices, which takes a nearest filter.
    - `clip`: holds each channel to the range that it has in the picture. Floats are not clipped
      otherwise.

    Bad arguments raise ValueError or TypeError.
    """
    if not isinstance(filter, str):
        raise TypeError(f"filter must be text such as 'lanczos3', not {type(filter).__name__}")
    source: Readable
    if isinstance(picture, Image.Image):
        source = image = _ImageSource(picture, palette)
        has_alpha = alpha and image.mode in ("LA", "RGBA")
    else:
        source = _channels_last(picture)
        has_alpha = alpha and source.shape[2] in (2, 4) and source.dtype != np.bool_
    if 0 in source.shape:
        raise ValueError("the picture is empty")

    resizing = Resizing(
        parse_filter(filter, _read_kernel),
        None if size is None else _checked_size(size),
        None if scale is None else _checked_scale(scale, source),
        fit,
        clip,
    )
    if palette and not resizing.copies_pixels:
        raise ValueError(f"palette=True takes a nearest filter, since {filter!r} would mix indices")
    fill = _checked_background(background, source)
    pixels = resizing.apply(source, has_alpha)
    pixels = resizing.padded(pixels, (source.shape[1], source.shape[0]), fill)
    if isinstance(picture, Image.Image):
        return image.like(pixels)
    return pixels[..., 0] if picture.ndim == 2 else pixels


class _ImageSource:
    """Reads a Pillow image a piece at a time, where `np.asarray` would copy it whole, twice."""

    def __init__(self, image: Image.Image, keeps_indices: bool) -> None:
        image.load()  # here, before several threads ask for pieces
        self._image, self.mode = image, image.mode
        if keeps_indices and image.mode in ("P", "PA", "1"):
            pass
        elif image.mode in ("P", "PA", "RGB"):
            self.mode = "RGBA" if image.has_transparency_data else "RGB"
        elif image.mode in ("1", "L"):
            self.mode = "LA" if image.has_transparency_data else "L"
        corner = self[0:1, 0:1]
        self.dtype = corner.dtype
        self.shape = (image.height, image.width, corner.shape[2])

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        rows, columns = part
        piece = self._image.crop((columns.start, rows.start, columns.stop, rows.stop))
        if piece.mode != self.mode:
            piece = piece.convert(self.mode)
        pixels = np.atleast_3d(np.asarray(piece))
        return pixels.astype(np.float64) if self.mode == "I" else pixels

    def like(self, pixels: Pixels) -> Image.Image:
        if self.mode == "I":
            pixels = np.floor(pixels + 0.5).clip(-(2**31), 2**31 - 1).astype(np.int32)
        if self.mode == "1":
            result = Image.fromarray(pixels[..., 0])
        else:
            result = Image.frombytes(self.mode, (pixels.shape[1], pixels.shape[0]), pixels.data)
        result.info = dict(self._image.info)
        if self.mode in ("P", "PA") and (palette := self._image.palette):
            result.putpalette(self._image.getpalette(palette.mode) or [], palette.mode)
        elif self.mode != "1":
            result.info.pop("transparency", None)
        return result


def _channels_last(picture: object) -> Pixels:
    if not isinstance(picture, np.ndarray):
        kind = type(picture).__name__
        raise TypeError(f"picture must be a NumPy array or a Pillow image, not {kind}")
    if picture.dtype.kind not in "buif" or picture.itemsize > 8:
        wanted = "integers, bools or floats of up to 64 bits"
        raise TypeError(f"the array must hold {wanted}, not {picture.dtype}")
    if picture.ndim not in (2, 3):
        raise ValueError(f"the array must be H×W or H×W×C, not of shape {picture.shape}")
    return np.atleast_3d(np.asarray(picture))


def _pair(value: Any, kind: type, wanted: str) -> tuple[Any, Any]:
    if not isinstance(value, Sequence | np.ndarray) or not all(
        isinstance(item, kind) and not isinstance(item, bool) for item in value
    ):
        raise TypeError(f"{wanted}, not {value!r}")
    if len(value) != 2:
        raise ValueError(f"{wanted}, not {value!r}")
    return value[0], value[1]


def _checked_size(size: object) -> tuple[int, int]:
    width, height = map(int, _pair(size, Integral, "size must be (width, height) in whole numbers"))
    if min(width, height) < 1 or max(width, height) > _LONGEST_SIDE:
        raise ValueError(f"each side must be from 1 to {_LONGEST_SIDE}, not {size!r}")
    return width, height


def _checked_scale(scale: object, source: Readable) -> tuple[float, float]:
    both = (scale, scale) if isinstance(scale, Real) else scale
    x, y = map(float, _pair(both, Real, "scale must be a number or (x, y)"))
    if not all(isfinite(factor) and factor > 0 and isfinite(1 / factor) for factor in (x, y)):
        raise ValueError(f"scale must be finite and above 0, not {scale!r}")
    if max(x * source.shape[1], y * source.shape[0]) > _LONGEST_SIDE:
        raise ValueError(f"a scale of {scale!r} makes a side longer than {_LONGEST_SIDE}")
    return x, y


def _checked_background(background: Any, source: Readable) -> Pixels:
    channels = source.shape[2]
    values: Any = [background] * channels if isinstance(background, Real | np.bool_) else background
    wanted = f"background must be a number, or one for each of the {channels} channels"
    if not isinstance(values, Sequence | np.ndarray) or not all(
        isinstance(value, Real | np.bool_) for value in values
    ):
        raise TypeError(f"{wanted}, not {background!r}")
    if len(values) != channels:
        raise ValueError(f"{wanted}, not {background!r}")
    return exact_samples(list[Any](values), source.dtype)


def _read_kernel(path: str) -> Kernel:
    try:
        return read_kernel(path)
    except Failure as failure:
        raise ValueError(str(failure)) from None
