"""The pictures that the calls measure: files, samples, Pillow images, arrays and tensors."""

import os
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from ..core.errors import Failure
from ..pictures.convert import pixels_of
from ..pictures.display import BRIGHTEST, DARKEST, as_shown, count_wild, plain_pixels, value_range
from ..pictures.load import load_picture
from ..pictures.picture import Picture
from .arguments import warn
from .arrays import Tensor, as_batch, as_image, has_alpha

AnyPicture: TypeAlias = str | os.PathLike[str] | Image.Image | Pixels | Tensor
# Colours are compared on a grid of about this side.
_GRID = 256


class Measured(NamedTuple):
    picture: Picture
    # Whether it has 2 or 4 channels of which none is alpha, which a `Picture` cannot say.
    is_data: bool = False

    def channels(self) -> list[Picture]:
        """Each as a grey picture."""
        pixels, name = self.picture.pixels, self.picture.name
        return [Picture(plane, name) for plane in np.dsplit(pixels, pixels.shape[2])]


def one_by_one(given: AnyPicture | Iterable[AnyPicture]) -> Iterable[AnyPicture]:
    """Text, arrays and tensors are iterable too, but each is one picture."""
    is_one = isinstance(given, str | np.ndarray | Tensor) or not isinstance(given, Iterable)
    return cast(Iterable[AnyPicture], [given] if is_one else given)


def pictures_from(
    given: AnyPicture, layout: str | None, alpha: bool | None, *, as_stored: bool = False
) -> list[Measured]:
    """Files get the colours that the window shows, unless `as_stored`. A batch gives several."""
    if isinstance(given, str | os.PathLike):
        try:
            picture = load_picture(os.fspath(given), to_srgb=False)
        except Failure as failure:
            raise OSError(str(failure)) from None
        for notice in picture.notices:
            warn(notice)
        return [Measured(picture if as_stored else as_shown(picture))]
    if (image := as_image(given)) is None:
        batch = as_batch(given, layout)
        is_data = batch.shape[-1] in (2, 4) and not has_alpha(batch, layout, alpha)
        return [_measured(samples, is_data) for samples in batch]
    samples = pixels_of(image)
    if image.mode == "I" and np.array_equal(samples, samples.astype(np.uint16)):
        samples = samples.astype(np.uint16)  # Pillow opens some 16-bit files in this mode.
    return [_measured(samples, False)]


def picture_from(
    given: AnyPicture, layout: str | None, alpha: bool | None, *, as_stored: bool = False
) -> Measured:
    pictures = pictures_from(given, layout, alpha, as_stored=as_stored)
    if len(pictures) != 1:
        raise ValueError(f"this takes one picture at a time, not a batch of {len(pictures)}")
    return pictures[0]


def warn_if_swapped(one: Pixels, other: Pixels) -> None:
    """Of two pictures of one size. Where red less blue runs the opposite way, one is BGR."""
    if min(one.shape[2], other.shape[2]) < 3:
        return
    rows, columns = (slice(None, None, -(-side // _GRID)) for side in one.shape[:2])
    a, b = (
        np.subtract(each[rows, columns, 0], each[rows, columns, 2], dtype=np.float64).ravel()
        for each in (one, other)
    )
    if a @ b < -0.8 * np.sqrt((a @ a) * (b @ b)):
        warn("red and blue seem to be swapped; OpenCV's arrays are BGR, and [..., ::-1] is RGB")


def _measured(samples: Pixels, is_data: bool) -> Measured:
    samples = samples.astype(samples.dtype.newbyteorder("="), copy=False)
    if not samples.size:
        raise ValueError("the picture is empty")
    if samples.shape[2] > 4:
        remedy = "check the layout, which holds for every array and tensor of the call"
        raise ValueError(f"a picture has 1 to 4 channels, not {samples.shape[2]}; {remedy}")
    if samples.dtype.kind not in "fb" and samples.dtype not in (np.uint8, np.uint16):
        remedy = "convert it to uint8, uint16, or floats where 1 is white"
        raise TypeError(f"{samples.dtype} does not say which value is white; {remedy}")
    if wild := count_wild(samples):
        warn(f"NaN and infinite values ({wild:,}) are taken for black or white")
    low, high = value_range(samples) if samples.dtype.kind == "f" else (0, 1)
    if low < DARKEST or high > BRIGHTEST:
        warn(f"these floats run from {low:.4g} to {high:.4g}, but 0 is black and 1 is white")
    if is_data:  # Each channel by itself, so that the last is not held to the range of alpha.
        samples = np.dstack([plain_pixels(plane) for plane in np.dsplit(samples, samples.shape[2])])
    return Measured(Picture(samples if is_data else plain_pixels(samples), "the picture"), is_data)
