"""Conversion to sRGB through ICC profiles."""

import io
import struct
from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from .convert import colour_of, image_of, strips, to_8bit, to_depth
from .matrix_profile import matrix_converter

UNUSABLE_PROFILE = "its colour profile is damaged or does not fit the pixels, and was ignored"


class UnusableProfile(Exception):
    """The profile is damaged, or describes another kind of pixel."""


def srgb_transform(profile: bytes, mode: str) -> Callable[[Image.Image], Image.Image]:
    """LittleCMS's conversion from 8-bit images of `mode` to sRGB ones."""
    # Imported here because most pictures have no profile.
    from PIL import ImageCms

    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        return ImageCms.buildTransform(source, ImageCms.createProfile("sRGB"), mode, "RGB").apply
    except (ImageCms.PyCMSError, OSError) as error:
        raise UnusableProfile from error


def check_profile(profile: bytes, colours: int) -> None:
    """Raise UnusableProfile unless the profile can describe pixels of so many colour channels."""
    _eight_bit_converter(profile, colours)


def convert_to_srgb(pixels: Pixels, profile: bytes) -> list[str]:
    """Convert grey or RGB pixels in place, leaving alpha alone. Returns notices."""
    colour = colour_of(pixels)
    convert = _eight_bit_converter(profile, colour.shape[2])
    if _changes_nothing(convert, colour.shape[2]):
        return []
    notices = []
    # Pillow gives LittleCMS only 8-bit colour, and its grey is coarse in the shadows.
    if pixels.dtype != np.uint8 or colour.shape[2] == 1:
        try:
            convert = matrix_converter(profile, colour.shape[2])
        except (KeyError, ValueError, IndexError, struct.error):
            if pixels.dtype != np.uint8:
                notices.append("its kind of colour profile is applied with 8-bit precision")
    for rows in strips(*pixels.shape[:2]):
        colour[rows] = to_depth(convert(colour[rows]), pixels.dtype)
    return notices


def unread_colour_codes(codes: bytes) -> list[str]:
    """A notice if these H.273 code points, of primaries and curve, are far from sRGB."""
    wide_primaries, hdr_curves = (9, 10, 11, 12), (16, 18)
    if len(codes) >= 2 and (codes[0] in wide_primaries or codes[1] in hdr_curves):
        return ["its wide-gamut or HDR colours are read as if they were sRGB"]
    return []


def _eight_bit_converter(profile: bytes, colours: int) -> Callable[[Pixels], Pixels]:
    mode = "L" if colours == 1 else "RGB"
    return partial(_transformed, srgb_transform(profile, mode))


def _transformed(transform: Callable[[Image.Image], Image.Image], colour: Pixels) -> Pixels:
    return np.asarray(transform(image_of(to_8bit(colour))))[..., : colour.shape[2]]


def _changes_nothing(convert: Callable[[Pixels], Pixels], channels: int) -> bool:
    """The many sRGB profiles differ by rounding, and applying one would only add noise."""
    levels = np.arange(0, 256, 15, dtype=np.uint8)
    probe = np.stack(np.meshgrid(*[levels] * channels), axis=-1).reshape(1, -1, channels)
    return bool(np.abs(convert(probe).astype(int) - probe).max() <= 1)
