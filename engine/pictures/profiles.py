"""ICC profiles: checking them, taking them apart, and making one from primaries and a curve."""

import io
import struct
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from ..core.colour import SRGB_KNEE, SRGB_OFFSET, SRGB_POWER, SRGB_SCALE, SRGB_SLOPE
from ..core.colour_space import D50, Chromaticities, ColourSpace, adaptation, to_xyz
from .convert import image_of, to_8bit

UNUSABLE_PROFILE = "its colour profile is damaged or does not fit the pixels, and was ignored"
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


def eight_bit_converter(profile: bytes, colours: int) -> Callable[[Pixels], Pixels]:
    """Raises UnusableProfile unless it can describe pixels of so many colour channels."""
    mode = "L" if colours == 1 else "RGB"
    return partial(_transformed, srgb_transform(profile, mode))


def _transformed(transform: Callable[[Image.Image], Image.Image], colour: Pixels) -> Pixels:
    return np.asarray(transform(image_of(to_8bit(colour))))[..., : colour.shape[2]]


def is_srgb(profile: bytes, channels: int) -> bool:
    """Whether it is one of the many sRGB profiles. Applying one would only add rounding noise."""
    convert = eight_bit_converter(profile, channels)
    levels = np.arange(0, 256, 15, dtype=np.uint8)
    probe = np.stack(np.meshgrid(*[levels] * channels), axis=-1).reshape(1, -1, channels)
    return bool(np.abs(convert(probe).astype(int) - probe).max() <= 1)


def curves_and_matrix(profile: bytes, channels: int, levels: Pixels) -> tuple[list[Pixels], Pixels]:
    """Each channel's linear light at these levels, and the matrix from that to XYZ.

    Display P3, Adobe RGB and ProPhoto are no more than that. Any other kind raises ValueError.
    """
    tags = _tags(profile)
    if b"A2B0" in tags or profile[20:24] != b"XYZ ":
        raise ValueError("the profile is made of look-up tables")
    if channels == 1:
        return [_curve(tags[b"kTRC"], levels)], D50[:, None]
    names = b"r", b"g", b"b"
    matrix = np.transpose([_fixed_point(tags[name + b"XYZ"], 8, 3) for name in names])
    return [_curve(tags[name + b"TRC"], levels) for name in names], matrix


def space_of(profile: bytes) -> ColourSpace:
    """A profile's curves cannot describe HDR, so such a profile gives its code points too."""
    with suppress(struct.error):
        coded = ColourSpace(*struct.unpack_from("2B", _tags(profile).get(b"cicp", b""), 8))
        if coded.is_hdr:
            return coded
    return ColourSpace(profile=profile)


def make_profile(name: str, chromaticities: Chromaticities, gamma: float | None) -> bytes:
    """A version 4 profile for RGB. With no `gamma`, it has sRGB's curve."""

    def numbers(*values: float) -> bytes:
        return struct.pack(f">{len(values)}i", *(round(value * 65536) for value in values))

    def text(words: str) -> bytes:
        data = words.encode("utf-16-be")
        return struct.pack(">4s4x2I4s2I", b"mluc", 1, 12, b"enUS", len(data), 28) + data

    srgb = SRGB_POWER, 1 / SRGB_SCALE, SRGB_OFFSET / SRGB_SCALE, 1 / SRGB_SLOPE, SRGB_KNEE
    kind, parameters = (0, [gamma]) if gamma else (3, list(srgb))
    tags = {
        b"desc": text(name),
        b"cprt": text("No copyright"),
        b"wtpt": b"XYZ \0\0\0\0" + numbers(*D50),
        b"chad": b"sf32\0\0\0\0" + numbers(*adaptation(chromaticities).flat),
    }
    for channel, column in zip((b"r", b"g", b"b"), to_xyz(chromaticities).T, strict=True):
        tags[channel + b"XYZ"] = b"XYZ \0\0\0\0" + numbers(*column)
        tags[channel + b"TRC"] = struct.pack(">4s4xH2x", b"para", kind) + numbers(*parameters)
    start, table, body = 132 + 12 * len(tags), b"", b""
    for tag, data in tags.items():
        table += struct.pack(">4sII", tag, start + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    # The size, the version, the kind of device and of colours, a date, and the signature.
    fields = start + len(body), b"\4\x30", b"mntrRGB XYZ ", 2025, 1, 1, b"acsp"
    header = struct.pack(">I4x4s12s3H6x4s28x", *fields) + numbers(*D50)
    return header.ljust(128, b"\0") + len(tags).to_bytes(4) + table + body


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
