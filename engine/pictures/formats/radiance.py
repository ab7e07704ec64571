"""Radiance .hdr files: linear RGB as three 8-bit mantissas and one exponent."""

import re
from collections.abc import Sequence
from typing import IO

import numpy as np

from ...core.arrays import Pixels
from ...core.output import MARK
from ..convert import map_strips, strips
from ..raster import Raster
from .reader import Reader, Refused, check_size

_GREATEST = 255 * 2.0**119

_HEADER = re.compile(rb"(.*?)\n\r?\n([-+][XY]) (\d{1,12}) ([-+][XY]) (\d{1,12})\r?\n", re.DOTALL)
_LONGEST_HEADER = 1 << 16
# The Exif orientation for each order of rows and of pixels in a row. Y points up.
_ORDERS = b"-Y+X -Y-X +Y-X +Y+X +X-Y -X-Y -X+Y +X+Y".split()
_ORIENTATIONS = {order: number for number, order in enumerate(_ORDERS, 1)}
_BIAS = 128 + 8
_SCALES = np.array([0, *2.0 ** (np.arange(1, 256) - _BIAS)], np.float32)


def open_radiance(file: IO[bytes], max_pixels: int) -> Reader:
    header = _HEADER.match(file.read(_LONGEST_HEADER))
    if not header or header[2] + header[4] not in _ORIENTATIONS:
        raise SyntaxError("its header gives no size")
    if b"FORMAT=32-bit_rle_xyze" in header[1]:
        raise Refused("its colours are XYZ, which is not read; convert it to RGBE first")
    height, width = int(header[3]), int(header[5])
    check_size(width, height, max_pixels)

    def read(_: int) -> Raster:
        file.seek(header.end())
        rgbe = _unpack(file.read(), width, height)
        light = map_strips(_light_of, rgbe)
        raster = Raster(light, is_linear=True, orientation=_ORIENTATIONS[header[2] + header[4]])
        for name in sorted(
            set(re.findall(rb"\n(EXPOSURE|COLORCORR|PRIMARIES|PIXASPECT)=", header[1]))
        ):
            raster.losses.append(f"its {name.decode()} line is neither applied nor kept")
        return raster

    return Reader(read)


def _unpack(data: bytes, width: int, height: int) -> Pixels:
    """A row is plain pixels, or a mark and then each of the four bytes in runs."""
    mark = b"\2\2" + width.to_bytes(2) if 8 <= width < 32768 else None
    rgbe, at = np.empty((height, width, 4), np.uint8), 0
    for row in rgbe:
        if mark and data.startswith(mark, at):
            planes, at = _expand(data, at + 4, 4 * width)
            row[...] = np.frombuffer(planes, np.uint8).reshape(4, width).T
        elif at + 4 * width <= len(data):
            row[...] = np.frombuffer(data, np.uint8, 4 * width, at).reshape(width, 4)
            at += 4 * width
        else:
            raise EOFError("truncated")
    return rgbe


def _expand(data: bytes, at: int, length: int) -> tuple[bytearray, int]:
    """`length` bytes from the runs that start at `at`, and where these end."""
    out, end = bytearray(), len(data)
    while len(out) < length:
        if at + 1 >= end:
            raise EOFError("truncated")
        if (count := data[at]) > 128:
            out += data[at + 1 : at + 2] * (count - 128)
            at += 2
        else:
            out += data[at + 1 : at + 1 + count]
            at += 1 + count
    if len(out) > length:
        raise SyntaxError("a run is longer than its row")
    return out, at


def _light_of(rgbe: Pixels) -> Pixels:
    return np.asarray(rgbe[..., :3] * _SCALES[rgbe[..., 3:]])


def _rgbe_of(light: Pixels) -> Pixels:
    """Encode light as the nearest RGBE. Negative values and NaN become 0."""
    light = np.fmin(np.fmax(light.astype(np.float64), 0), _GREATEST)
    # The factor gives the next exponent to a mantissa that would be rounded up to 256.
    exponent = np.frexp(light.max(axis=2, keepdims=True) * (256 / 255.5))[1].clip(-127, 127)
    mantissas = np.rint(np.ldexp(light, 8 - exponent))
    is_lit = mantissas.max(axis=2, keepdims=True) >= 128
    return np.asarray(np.dstack([mantissas, exponent + 128]) * is_lit, np.uint8)


def write_radiance(file: IO[bytes], rasters: Sequence[Raster], _: object) -> list[str]:
    """In plain rows, which every reader takes. Returns a notice if any value changes."""
    light, (width, height) = rasters[0].samples, rasters[0].size
    header = f"#?RADIANCE\nSOFTWARE={MARK}\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n"
    file.write(header.encode())
    is_exact = True
    for rows in strips(height, width):
        file.write((rgbe := _rgbe_of(light[rows])).tobytes())
        is_exact = is_exact and np.array_equal(_light_of(rgbe), light[rows])
    notice = "values were rounded to 8 bits and an exponent, with none below 0 and no NaN"
    return [] if is_exact else [f"{notice}; OpenEXR would keep them"]
