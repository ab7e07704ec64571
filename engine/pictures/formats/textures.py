"""Writes a texture with all its mip levels, as DDS or KTX2. Pillow compresses the blocks."""

import io
import struct
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.output import MARK

_ALPHA_CHANNEL = 15


class Compression(NamedTuple):
    # Pillow's name for it, and the mode that it takes. No name is for plain RGBA.
    encoder: str
    mode: str
    # Of a 4×4 block, or else of a texel.
    bytes: int
    # The format's number for data. For sRGB, each has a second one.
    dxgi: tuple[int, ...]
    vulkan: tuple[int, ...]
    # In a Khronos data format descriptor: the colour model, and the channels in their order.
    model: int
    channels: tuple[int, ...]

    @property
    def holds_srgb(self) -> bool:
        return len(self.dxgi) > 1


RGBA8 = Compression("", "RGBA", 4, (28, 29), (37, 43), 1, (0, 1, 2, _ALPHA_CHANNEL))
BC1 = Compression("DXT1", "RGBA", 8, (71, 72), (133, 134), 128, (1,))
BC3 = Compression("DXT5", "RGBA", 16, (77, 78), (137, 138), 130, (_ALPHA_CHANNEL, 0))
BC5 = Compression("BC5", "RGB", 16, (83,), (141,), 132, (0, 1))
COMPRESSIONS = {"bc1": BC1, "bc3": BC3, "bc5": BC5}


class TextureFile(NamedTuple):
    # RGBA bytes, from the largest level down.
    levels: Sequence[Pixels]
    compression: Compression
    is_srgb: bool
    # For an alpha test: the least alpha that passes. Compression moves no texel across it.
    cut: int | None = None

    def encoded(self) -> list[bytes]:
        return [_encoded(level, self.compression, self.cut) for level in self.levels]


def _encoded(level: Pixels, compression: Compression, cut: int | None) -> bytes:
    if not compression.encoder:
        return level.tobytes()
    height, width, _ = level.shape
    whole = np.pad(level, ((0, -height % 4), (0, -width % 4), (0, 0)), mode="edge")
    if compression is BC1:  # A texel is either clear or opaque.
        whole[..., 3] = 255 * (whole[..., 3] >= (128 if cut is None else cut))
    image = Image.fromarray(whole).convert(compression.mode)
    image.save(file := io.BytesIO(), "DDS", pixel_format=compression.encoder)
    data = file.getvalue()[-image.width * image.height // 16 * compression.bytes :]
    if compression is not BC3 or cut is None:
        return data
    colours = np.frombuffer(data, "<u8")[1::2]
    return np.stack([_alpha_blocks(whole[..., 3], cut), colours], axis=1).astype("<u8").tobytes()


def _alpha_blocks(alpha: Pixels, cut: int) -> Pixels:
    """BC3's: the two ends of a ramp of eight values, and three bits for each texel's place on it.

    Pillow's own lower alpha so much that small levels lose all their coverage.
    """
    height, width = alpha.shape
    texels = alpha.reshape(height // 4, 4, width // 4, 4).swapaxes(1, 2).reshape(-1, 16)
    low, high = (end(axis=1, keepdims=True).astype(np.float32) for end in (texels.min, texels.max))
    step = np.maximum(high - low, 1) / 7
    places = np.rint((texels - low) / step)
    # A decoder may round the ramp either way.
    passing = np.maximum(places, np.ceil((cut - low) / step))
    failing = np.minimum(places, np.floor((cut - 1 - low) / step))
    places = np.where(texels >= cut, passing, failing).clip(0, 7).astype(np.uint8)
    codes = np.array([1, 7, 6, 5, 4, 3, 2, 0], np.uint64)[places]
    bits = (codes << np.arange(16, 64, 3, dtype=np.uint64)).sum(axis=1)
    return np.asarray(bits | (high + 256 * low)[:, 0].astype(np.uint64))


def dds_bytes(texture: TextureFile) -> bytes:
    """With the DX10 header, which alone can say that a texture is sRGB."""
    height, width, _ = texture.levels[0].shape
    compression, levels = texture.compression, texture.encoded()
    # Caps, height, width, pixel format and mip count; and either the linear size or the pitch.
    flags = 0x21007 | (0x80000 if compression.encoder else 0x8)
    pitch = len(levels[0]) if compression.encoder else width * compression.bytes
    parts = (
        struct.pack("<4s7I", b"DDS ", 124, flags, height, width, pitch, 0, len(levels)),
        struct.pack("44s", MARK.encode()),  # reserved
        struct.pack("<2I4s20x", 32, 0x4, b"DX10"),
        struct.pack("<I16x", 0x401008),  # complex, a texture, with mipmaps
        struct.pack("<5I", compression.dxgi[texture.is_srgb], 3, 0, 1, 0),  # one 2D layer
    )
    return b"".join([*parts, *levels])


def ktx2_bytes(texture: TextureFile) -> bytes:
    height, width, _ = texture.levels[0].shape
    levels, descriptor = texture.encoded(), _descriptor(texture)
    writer = f"KTXwriter\0{MARK}\0".encode()
    keys = struct.pack("<I", len(writer)) + writer + bytes(-len(writer) % 4)
    format = texture.compression.vulkan[texture.is_srgb]
    header = b"\xabKTX 20\xbb\r\n\x1a\n"
    header += struct.pack("<9I", format, 1, width, height, 0, 0, 1, len(levels), 0)
    start = 80 + 24 * len(levels)
    header += struct.pack("<4I16x", start, len(descriptor), start + len(descriptor), len(keys))
    start += len(descriptor) + len(keys)
    padding = bytes(-start % texture.compression.bytes)
    # The index starts with the largest level, and the data with the smallest.
    for number, level in enumerate(levels):
        offset = start + len(padding) + sum(map(len, levels[number + 1 :]))
        header += struct.pack("<3Q", offset, len(level), len(level))
    return b"".join([header, descriptor, keys, padding, *reversed(levels)])


def _descriptor(texture: TextureFile) -> bytes:
    """The basic block of the Khronos Data Format Specification, version 1.3."""
    compression, is_srgb = texture.compression, texture.is_srgb
    bits, side = 8 * compression.bytes // len(compression.channels), 4 if compression.encoder else 1
    samples = b""
    for number, channel in enumerate(compression.channels):
        is_linear = is_srgb and channel == _ALPHA_CHANNEL
        greatest = 2 ** min(bits, 32) - 1
        samples += struct.pack(
            "<H2B8xI", number * bits, bits - 1, channel | is_linear << 4, greatest
        )
    primaries, transfer = 1, 2 if is_srgb else 1  # BT.709; sRGB or linear
    block = struct.pack("<I2H", 0, 2, 24 + len(samples))
    block += struct.pack("<3Bx", compression.model, primaries, transfer)
    block += struct.pack("<2B2xB7x", side - 1, side - 1, compression.bytes) + samples
    return struct.pack("<I", 4 + len(block)) + block


CONTAINERS: dict[str, Callable[[TextureFile], bytes]] = {".dds": dds_bytes, ".ktx2": ktx2_bytes}
