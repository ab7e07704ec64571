"""DirectDraw Surface textures. Each layer, cube face or volume slice is a page, without mipmaps.

Pillow expands the compressed blocks. Its own reader knows few formats, and only the first layer.
"""

import io
import struct
from typing import IO, NamedTuple

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ..convert import from_levels, pixels_of, unpremultiplied
from ..raster import DIVIDED_BY_ALPHA, INDEX, Raster
from .reader import Reader, Refused, check_size

# Height, width, depth and mip levels; the pixel format's flags, code, bits and masks; dwCaps2.
_HEADER = struct.Struct("<12x2I4x2I48xI4sI4I4xI12x")
_DX10_HEADER = struct.Struct("<5I")
_HAS_ALPHA, _ALPHA_ONLY, _FOUR_CC, _INDEXED, _RGB, _LUMINANCE = 1, 2, 4, 0x20, 0x40, 0x20000
_CUBE_FACES, _VOLUME = 0xFC00, 0x200000
_DX10_CUBE, _DX10_VOLUME, _DX10_PREMULTIPLIED = 4, 4, 2


class _Coding(NamedTuple):
    """How texels are stored: in compressed blocks, under bit masks, or as plain floats."""

    # Of a texel, or of a 4×4 block.
    bytes: int
    # Pillow's name for the block compression, and its mode.
    blocks: tuple[str, str] | None = None
    masks: tuple[int, ...] = ()
    floats: str = ""

    def length(self, width: int, height: int) -> int:
        side = 4 if self.blocks else 1
        return -(-width // side) * -(-height // side) * self.bytes


# By DXGI number. Typeless and sRGB formats hold the same bytes as plain ones.
_CODINGS = {
    number: coding
    for numbers, coding in {
        (2,): _Coding(16, floats="<f4"),
        (6,): _Coding(12, floats="<f4"),
        (10,): _Coding(8, floats="<f2"),
        (11,): _Coding(8, masks=(0xFFFF, 0xFFFF << 16, 0xFFFF << 32, 0xFFFF << 48)),
        (24,): _Coding(4, masks=(0x3FF, 0x3FF << 10, 0x3FF << 20, 3 << 30)),
        (27, 28, 29): _Coding(4, masks=(0xFF, 0xFF00, 0xFF0000, 0xFF000000)),
        (41,): _Coding(4, floats="<f4"),
        (54,): _Coding(2, floats="<f2"),
        (56,): _Coding(2, masks=(0xFFFF,)),
        (61,): _Coding(1, masks=(0xFF,)),
        (70, 71, 72): _Coding(8, ("BC1", "RGBA")),
        (73, 74, 75): _Coding(16, ("BC2", "RGBA")),
        (76, 77, 78): _Coding(16, ("BC3", "RGBA")),
        (79, 80): _Coding(8, ("BC4", "L")),
        (82, 83): _Coding(16, ("BC5", "RGB")),
        (84,): _Coding(16, ("BC5S", "RGB")),
        (87, 90, 91): _Coding(4, masks=(0xFF0000, 0xFF00, 0xFF, 0xFF000000)),
        (88, 92, 93): _Coding(4, masks=(0xFF0000, 0xFF00, 0xFF)),
        (97, 98, 99): _Coding(16, ("BC7", "RGBA")),
    }.items()
    for number in numbers
}
_BC6H = (94, 95, 96)
# The DXGI numbers of older files' codes. Direct3D 9's own format numbers are stored as codes too.
_OLD_CODES = {
    **{b"DXT1": 71, b"DXT2": 74, b"DXT3": 74, b"DXT4": 77, b"DXT5": 77},
    **{b"ATI1": 80, b"BC4U": 80, b"ATI2": 83, b"BC5U": 83, b"BC5S": 84},
    **{
        struct.pack("<I", old): new
        for old, new in ((36, 11), (111, 54), (113, 10), (114, 41), (116, 2))
    },
}


def open_dds(file: IO[bytes], max_pixels: int) -> Reader:
    header = _HEADER.unpack(file.read(_HEADER.size))
    height, width, depth, levels, flags, code, bits, *masks, caps = header
    check_size(width, height, max_pixels)
    layers, is_volume = (caps & _CUBE_FACES).bit_count() or 1, bool(caps & _VOLUME)
    is_premultiplied, palette = code in (b"DXT2", b"DXT4"), None
    if flags & _FOUR_CC:
        number = _OLD_CODES.get(code)
        if code == b"DX10":
            number, shape, misc, layers, alpha = _DX10_HEADER.unpack(file.read(_DX10_HEADER.size))
            layers = max(layers, 1) * (6 if misc & _DX10_CUBE else 1)
            is_volume, is_premultiplied = shape == _DX10_VOLUME, alpha & 7 == _DX10_PREMULTIPLIED
        if number not in _CODINGS:
            name = "BC6H" if number in _BC6H else f"DXGI {number}" if number else repr(code)[1:]
            raise Refused(f"DDS in the format {name} is not read; convert it to OpenEXR or PNG")
        coding = _CODINGS[number]
    else:
        coding = _masked_coding(flags, bits, masks)
        if flags & _INDEXED:
            palette = np.array(struct.unpack("1024B", file.read(1024)), np.uint8).reshape(-1, 4)

    # A volume stores all its slices and then its mipmaps; any other layer is followed by its own.
    levels = 1 if is_volume else min(max(levels, 1), max(width, height).bit_length())
    stride = sum(coding.length(max(width >> n, 1), max(height >> n, 1)) for n in range(levels))
    start, length = file.tell(), coding.length(width, height)
    count = max(depth, 1) if is_volume else layers
    if start + (count - 1) * stride + length > file.seek(0, io.SEEK_END):
        raise EOFError("truncated")

    def read(index: int) -> Raster:
        file.seek(start + index * stride)
        raster = _decoded(file.read(length), coding, width, height)
        if palette is not None:
            raster.bands, raster.palette = INDEX, palette
        if is_premultiplied and raster.has_alpha:
            raster.samples = unpremultiplied(raster.samples)
            raster.losses.append(DIVIDED_BY_ALPHA)
        if header[3] > 1:
            raster.losses.append("its mipmaps will not be in the result")
        return raster

    return Reader(read, count, "page")


def _masked_coding(flags: int, bits: int, masks: list[int]) -> _Coding:
    red, green, blue, alpha = masks
    used = [red, green, blue] if flags & _RGB else [red] if flags & _LUMINANCE else []
    used += [alpha] if flags & (_HAS_ALPHA | _ALPHA_ONLY) else []
    if flags & _INDEXED:
        used = [0xFF]
    elif flags & _LUMINANCE and bits == 8 * len(used):  # Some writers get these masks wrong.
        used = [0xFF, 0xFF00][: len(used)]
    if bits not in (8, 16, 24, 32) or not any(used) or max(map(int.bit_count, used)) > 16:
        raise Refused("this kind of uncompressed DDS is not read; convert it to PNG first")
    return _Coding(bits // 8, masks=tuple(used))


def _decoded(data: bytes, coding: _Coding, width: int, height: int) -> Raster:
    if coding.blocks:
        name, mode = coding.blocks
        image = Image.frombytes(mode, (width, height), data, "bcn", int(name[2]), name)
        return _with_z(pixels_of(image)) if name.startswith("BC5") else Raster(pixels_of(image))
    if coding.floats:
        samples = np.frombuffer(data, coding.floats).reshape(height, width, -1).copy()
        return Raster(samples, is_linear=samples.shape[2] > 1)
    texels = np.zeros((height, width, 4 if coding.bytes <= 4 else 8), np.uint8)
    texels[..., : coding.bytes] = np.frombuffer(data, np.uint8).reshape(height, width, -1)
    words = texels.view(f"<u{texels.shape[2]}")
    dtype = np.uint16 if max(map(int.bit_count, coding.masks)) > 8 else np.uint8
    return Raster(np.dstack([_channel(words, mask, np.dtype(dtype)) for mask in coding.masks]))


def _with_z(pixels: Pixels) -> Raster:
    """BC5 holds only the x and y of a normal map. A game works out z, and so does this."""
    x, y = np.ogrid[-1:1:256j, -1:1:256j]
    blues = np.rint(127.5 + 127.5 * np.sqrt(np.maximum(1 - x * x - y * y, 0))).astype(np.uint8)
    samples = np.dstack([pixels[..., :2], blues[pixels[..., 0], pixels[..., 1]]])
    return Raster(samples, losses=["BC5 has no blue, so that is worked out as a normal map's z"])


def _channel(words: Pixels, mask: int, dtype: np.dtype[np.generic]) -> Pixels:
    """The bits under a mask, scaled to fill the type."""
    shift = max((mask & -mask).bit_length() - 1, 0)
    if (top := mask >> shift) > 0xFFFF:
        raise SyntaxError("a bit mask has gaps")
    return from_levels((words >> shift) & top, top, dtype)
