"""Full-depth conversion to sRGB for ICC profiles made of tone curves and a matrix.

Those are the profiles of nearly all grey and RGB pictures: Display P3, Adobe RGB, ProPhoto.
"""

import struct
from collections.abc import Callable

import numpy as np

from ..core.arrays import Pixels
from ..core.colour import srgb_encoded
from .convert import to_depth

# The columns are sRGB's primaries in XYZ, adapted to the D50 white that profiles share.
_SRGB_TO_XYZ = np.array(
    [[0.436041, 0.385113, 0.143046], [0.222485, 0.716905, 0.060610], [0.013920, 0.097067, 0.713913]]
)
_PARAMETER_COUNTS = (1, 3, 4, 5, 7)


def matrix_converter(profile: bytes, channels: int) -> Callable[[Pixels], Pixels]:
    """A function from grey or RGB to float sRGB. Raises ValueError for another kind of profile."""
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
