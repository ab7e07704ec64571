"""Conversion to sRGB through ICC profiles."""

import io
import struct
from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from ..core.colour import srgb_encoded
from .convert import colour_of, image_of, strips, to_8bit, to_depth

UNUSABLE_PROFILE = "its colour profile is damaged or does not fit the pixels, and was ignored"
# The columns are sRGB's primaries in XYZ, adapted to the D50 white that profiles share.
_SRGB_TO_XYZ = np.array(
    [[0.436041, 0.385113, 0.143046], [0.222485, 0.716905, 0.060610], [0.013920, 0.097067, 0.713913]]
)
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)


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
            convert = _matrix_converter(profile, colour.shape[2])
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
    """Whether it is one of the many sRGB profiles. Applying one would only add rounding noise."""
    levels = np.arange(0, 256, 15, dtype=np.uint8)
    probe = np.stack(np.meshgrid(*[levels] * channels), axis=-1).reshape(1, -1, channels)
    return bool(np.abs(convert(probe).astype(int) - probe).max() <= 1)


def _matrix_converter(profile: bytes, channels: int) -> Callable[[Pixels], Pixels]:
    """A full-depth converter to float sRGB, for a profile made of tone curves and a matrix.

    Display P3, Adobe RGB and ProPhoto are such profiles. Any other kind raises ValueError.
    """
    tags = _tags(profile)
    if b"A2B0" in tags or profile[20:24] != b"XYZ ":
        raise ValueError("the profile is made of look-up tables")
    names = [b"k"] if channels == 1 else [b"r", b"g", b"b"]
    levels = np.linspace(0, 1, 65536)
    curves = [_curve(tags[name + b"TRC"], levels).astype(np.float32) for name in names]
    if channels == 1:
        greys = _clipped_srgb(curves[0])
        return lambda grey: greys[to_depth(grey, np.uint16)]
    to_xyz = np.transpose([_fixed_point(tags[name + b"XYZ"], 8, 3) for name in names])
    matrix = np.linalg.solve(_SRGB_TO_XYZ, to_xyz).T.astype(np.float32)

    def convert(colour: Pixels) -> Pixels:
        indices = to_depth(colour, np.uint16)
        linear = np.dstack([curve[indices[..., index]] for index, curve in enumerate(curves)])
        return _clipped_srgb(linear @ matrix)

    return convert


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, 128)
    table = struct.iter_unpack(">4sII", profile[132 : 132 + 12 * count])
    return {name: profile[start : start + length] for name, start, length in table}


def _fixed_point(tag: bytes, start: int, count: int) -> list[float]:
    return [value / 65536 for value in struct.unpack_from(f">{count}i", tag, start)]


def _curve(tag: bytes, x: Pixels) -> Pixels:
    """Linear light for each stored value in `x`."""
    if tag.startswith(b"curv"):
        points = np.frombuffer(tag, ">u2", int.from_bytes(tag[8:12]), 12)
        if len(points) < 2:
            return x ** (int(points[0]) / 256 if len(points) else 1)
        return np.asarray(np.interp(x, np.linspace(0, 1, len(points)), points / 65535))
    if not tag.startswith(b"para"):
        raise ValueError("unknown kind of tone curve")
    # The ICC standard's five parametric curves are cases of its last, and use its letters.
    kind = int.from_bytes(tag[8:10])
    given = _fixed_point(tag, 12, _PARAMETER_COUNTS[kind])
    g, a, b, c, d, e, f = given + [1, 1, 0, 0, 0, 0, 0][len(given) :]
    if kind == 2:
        e = c
    with np.errstate(all="ignore"):
        light = np.where(x >= d, np.maximum(a * x + b, 0) ** g + e, c * x + f)
    return np.asarray(np.clip(light, 0, 1))


def _clipped_srgb(linear: Pixels) -> Pixels:
    return srgb_encoded(np.clip(linear, 0, 1))
