"""Converts callers' arrays, tensors and Pillow images to our N×H×W×C arrays, and back."""

import ctypes
import sys
from contextlib import suppress
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeGuard, get_args, runtime_checkable

import numpy as np
import PIL
from PIL import Image, ImageMode

from ..core.arrays import Pixels, ends_in_alpha, may_be_channels_first
from .arguments import warn

if TYPE_CHECKING:
    from ..backends.surfaces import Surface

Layout = Literal["HWC", "CHW", "NHWC", "NCHW"]
# The type and the channels of a pixel in Pillow's own memory, where RGB has a spare byte.
AS_STORED: dict[str, tuple[np.dtype[Any], int]] = {
    "L": (np.dtype("u1"), 1),
    "RGB": (np.dtype("u1"), 4),
    "RGBA": (np.dtype("u1"), 4),
    "I;16": (np.dtype("<u2"), 1),
    "F": (np.dtype("f4"), 1),
}
_CORE: Any = Image.core  # type: ignore[attr-defined]
# Pillow 12 crashes when it gives Arrow an image whose memory is not its own.
_HAS_SAFE_ARROW = PIL.__version__ >= "13"


@runtime_checkable
class Tensor(Protocol):
    """PyTorch's, known by its methods so that PyTorch is never imported."""

    @property
    def ndim(self) -> int: ...

    def detach(self) -> Any: ...

    def new_tensor(self, data: Any, /) -> Any: ...


def as_batch(picture: object, layout: str | None) -> Pixels:
    """A view, unless it is a tensor that NumPy cannot read where it lies."""
    array = _array_of(picture)
    if array.dtype.kind not in "buif" or array.itemsize > 8:
        wanted = "integers, bools or floats of up to 64 bits"
        raise TypeError(f"the array must hold {wanted}, not {array.dtype}")
    _check_layout(array.shape, layout)
    if array.ndim == 2:
        return array[None, :, :, None]
    if layout in ("CHW", "NCHW"):
        array = array.swapaxes(-3, -2).swapaxes(-2, -1)  # quicker than `moveaxis`
    return array if array.ndim == 4 else array[None]


def has_alpha(batch: Pixels, layout: str | None, alpha: bool | None) -> bool:
    """Whether the last channel is alpha. Unless the caller says, the type and the shape decide."""
    if alpha is None:
        return layout not in ("CHW", "NCHW") and ends_in_alpha(batch.dtype, batch.shape[-1])
    return bool(alpha) and batch.shape[-1] > 1


def like(picture: Pixels | Tensor, layout: str | None, batch: Pixels) -> Pixels | Tensor:
    """The inverse of `as_batch`."""
    array = batch if picture.ndim == 4 else batch[0] if picture.ndim == 3 else batch[0, :, :, 0]
    if layout in ("CHW", "NCHW"):
        array = np.ascontiguousarray(array.swapaxes(-1, -2).swapaxes(-2, -3))
    if isinstance(picture, np.ndarray):
        return array
    if getattr(picture, "requires_grad", False):
        warn("no gradient flows through resize; pass tensor.detach() if none is needed")
    tensor: Any = picture
    result: Tensor = sys.modules["torch"].as_tensor(array, dtype=tensor.dtype, device=tensor.device)
    return result


def is_masked(picture: object) -> bool:
    """Whether it is a masked array. A plain one must not cost the import of `numpy.ma`."""
    return hasattr(picture, "mask") and isinstance(picture, np.ma.MaskedArray)


def is_surface(picture: object) -> TypeGuard["Surface"]:
    """Whether it is pygame's. Any other picture must not cost the import of pygame."""
    return hasattr(picture, "get_colorkey")


def as_image(picture: object) -> Image.Image | None:
    """A Pillow image or a Surface as the former. None for anything else."""
    if is_surface(picture):
        from ..backends.surfaces import image_of_surface

        return image_of_surface(picture)
    return picture if isinstance(picture, Image.Image) else None


def like_image(picture: object, image: Image.Image) -> "Image.Image | Surface":
    """The inverse of `as_image`."""
    if is_surface(picture):
        from ..backends.surfaces import surface_like

        return surface_like(picture, image)
    return image


def _array_of(picture: object) -> Pixels:
    if isinstance(picture, np.ndarray):
        if is_masked(picture) and np.ma.is_masked(picture):
            raise TypeError("only resize takes masked values; fill them first, with .filled()")
        return np.asarray(picture)
    if not isinstance(picture, Tensor):
        kinds = "a NumPy array, a PyTorch tensor, a Pillow image or a pygame Surface"
        raise TypeError(f"picture must be {kinds}, not {type(picture).__name__}")
    tensor = picture.detach()
    if "bfloat16" in str(tensor.dtype) or "float8" in str(tensor.dtype):  # NumPy has neither.
        tensor = tensor.float()
    return np.asarray(tensor.numpy(force=True))


def _check_layout(shape: tuple[int, ...], layout: str | None) -> None:
    if layout is not None and layout not in get_args(Layout):
        raise ValueError(f"layout must be one of {', '.join(get_args(Layout))}, not {layout!r}")
    if layout is None and len(shape) not in (2, 3):
        remedy = '; for a batch, give layout="NHWC" or "NCHW"' if len(shape) == 4 else ""
        raise ValueError(f"the array must be H×W or H×W×C, not of shape {shape}{remedy}")
    if layout and len(shape) != len(layout) and (layout, len(shape)) != ("HWC", 2):
        raise ValueError(f"the layout {layout} has {len(layout)} axes, but the shape is {shape}")
    if layout is None and may_be_channels_first(shape):
        raise ValueError(
            f'the shape {shape} could be read in two ways; give layout="CHW" if channels '
            'come first, or layout="HWC" if they come last'
        )


class ImageSource:
    """Reads a Pillow image a piece at a time, where `np.asarray` would copy it whole, twice."""

    def __init__(self, image: Image.Image, keeps_indices: bool) -> None:
        image.load()  # here, before several threads ask for pieces
        self.image, self.mode = image, image.mode
        if keeps_indices and image.mode in ("P", "PA", "1"):
            pass
        elif image.mode in ("P", "PA", "RGB"):
            self.mode = "RGBA" if image.has_transparency_data else "RGB"
        elif image.mode in ("1", "L"):
            self.mode = "LA" if image.has_transparency_data else "L"
        self.dtype = np.dtype(bool if self.mode == "1" else ImageMode.getmode(self.mode).typestr)
        self.shape = (image.height, image.width, Image.getmodebands(self.mode))

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        return np.atleast_3d(np.asarray(self.piece(part)))

    def piece(self, part: tuple[slice, slice]) -> Image.Image:
        rows, columns = part
        box = columns.start, rows.start, columns.stop, rows.stop
        piece = self.image if box == (0, 0, *self.image.size) else self.image.crop(box)
        return piece if piece.mode == self.mode else piece.convert(self.mode)

    def like(self, pixels: Pixels) -> Image.Image:
        if self.mode == "1":
            return self.with_info(Image.fromarray(pixels[..., 0]))
        return self.with_info(
            Image.frombytes(self.mode, (pixels.shape[1], pixels.shape[0]), pixels.data)
        )

    def with_info(self, result: Image.Image) -> Image.Image:
        result.info = dict(self.image.info)
        if self.mode in ("P", "PA") and (palette := self.image.palette):
            result.putpalette(self.image.getpalette(palette.mode) or [], palette.mode)
        elif self.mode != "1":
            result.info.pop("transparency", None)
        return result


class StoredImage:
    """Reads and makes images in Pillow's own layout, since packing takes longer than filtering."""

    def __init__(self, source: ImageSource) -> None:
        self._source, (self.dtype, channels) = source, AS_STORED[source.mode]
        self.shape = (*source.shape[:2], channels)
        self._whole = None
        if source.image.mode == source.mode and _HAS_SAFE_ARROW and _CORE.get_alignment() == 1:
            with suppress(ValueError):  # Over 16 MB, Pillow keeps it in several blocks.
                self._whole = _in_place(source.image, self.shape, self.dtype)

    def __getitem__(self, part: tuple[slice, slice]) -> Pixels:
        if self._whole is not None:
            return self._whole[part]
        (rows, columns), source = part, self._source
        pixels = self.empty(columns.stop - columns.start, rows.stop - rows.start)
        if source.image.mode == source.mode:
            self.image_over(pixels).paste(source.image, (-columns.start, -rows.start))
        else:
            self.image_over(pixels).paste(source.piece(part))
        return pixels

    def empty(self, width: int, height: int) -> Pixels:
        return np.empty((height, width, self.shape[2]), self.dtype)

    def image_over(self, pixels: Pixels) -> Image.Image:
        """As `Image.frombuffer`, which would copy RGB and F, and make the others read-only."""
        size, layout = pixels.shape[1::-1], (self._source.mode, 0, 1)
        return Image.Image()._new(_CORE.map_buffer(pixels, size, "raw", 0, layout))

    def result(self, pixels: Pixels) -> Image.Image:
        image = self.image_over(pixels)
        return self._source.with_info(image if _HAS_SAFE_ARROW else image.copy())


class _ArrowArray(ctypes.Structure):
    """How Arrow's C interface begins an array."""


_ArrowArray._fields_ = [
    ("counts", ctypes.c_int64 * 5),
    ("buffers", ctypes.POINTER(ctypes.c_void_p)),
    ("children", ctypes.POINTER(ctypes.POINTER(_ArrowArray))),
]
_opened = ctypes.PYFUNCTYPE(ctypes.POINTER(_ArrowArray), ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def _in_place(image: Image.Image, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Pixels:
    """A read-only view of the image's own memory."""
    capsule = image.__arrow_c_array__()[1]
    array = _opened(capsule, b"arrow_array")[0]
    address = (array.children[0][0] if shape[2] > 1 else array).buffers[1]
    layout = {"data": (address, True), "shape": shape, "typestr": dtype.str, "version": 3}
    return np.asarray(SimpleNamespace(__array_interface__=layout, owner=capsule))
