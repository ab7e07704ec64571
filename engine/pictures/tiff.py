"""TIFF files, written at any depth, and read where they hold 16 bits a sample or more.

Pillow has no modes for deep colour: it drops the low bytes of some such files, misreads planar
ones and rejects floats. Here it only parses the tags and expands compressed bytes.
"""

import io
import itertools
import struct
import zlib
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import IO, Any

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from .convert import colour_of, has_alpha, standard_type, strips, unpremultiplied, white_of
from .decoded import ONLY_PREVIEW, Decoded, check_size, first_only
from .orientation import ORIENTATION_TAG

SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


class Tag(IntEnum):
    SUBFILE_TYPE = 254
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    STRIP_OFFSETS = 273
    SAMPLES = 277
    ROWS_PER_STRIP = 278
    STRIP_LENGTHS = 279
    PLANAR = 284
    PREDICTOR = 317
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_LENGTHS = 325
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    PROFILE = 34675


_UNCOMPRESSED, _DEFLATE, _OLD_DEFLATE = 1, 8, 32946
_WHITE_IS_ZERO, _GREY, _RGB = 0, 1, 2
_NO_PREDICTOR, _DIFFERENCES, _FLOAT_DIFFERENCES = 1, 2, 3
_PREMULTIPLIED, _STRAIGHT = 1, 2
_SAMPLE_FORMATS = {"u": 1, "i": 2, "f": 3}
_LONG_TAGS = {Tag.WIDTH, Tag.HEIGHT, Tag.STRIP_OFFSETS, Tag.ROWS_PER_STRIP, Tag.STRIP_LENGTHS}
_MAX_DATA_BYTES = 2**32 - 2**24  # Offsets have 32 bits, and the tags need room too.


def read_deep_tiff(file: IO[bytes], max_pixels: int) -> Decoded | None:
    """None for a TIFF that is better left to Pillow."""
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    file.seek(0)
    header = file.read(16)
    order = "<" if header.startswith(b"II") else ">"
    # Pillow recognises a BigTIFF header only in its little-endian spelling.
    big = b"+" in header[2:4]
    tags = ImageFileDirectory_v2(b"II+\0" + header[4:] if big else header[:8], prefix=header[:2])
    file.seek(tags.next)
    tags.load(file)

    bits, *other_bits = set(tags.get(Tag.BITS, (1,)))
    photometric = tags.get(Tag.PHOTOMETRIC, _GREY)
    if other_bits or bits not in (16, 32, 64) or photometric not in (_WHITE_IS_ZERO, _GREY, _RGB):
        return None
    if tags.get(Tag.FILL_ORDER, 1) != 1:
        return None
    check_size(tags[Tag.WIDTH], tags[Tag.HEIGHT], max_pixels)
    kinds = {number: kind for kind, number in _SAMPLE_FORMATS.items()}
    dtype = np.dtype(f"{order}{kinds[tags.get(Tag.SAMPLE_FORMAT, (1,))[0]]}{bits // 8}")

    colours = 3 if photometric == _RGB else 1
    # A lone extra sample that the file does not explain is taken for alpha, as Pillow does.
    spare = tags.get(Tag.SAMPLES, 1) - colours
    extra = tags.get(Tag.EXTRA_SAMPLES, (_STRAIGHT if spare == 1 else 0,))[0]
    alpha = spare > 0 and extra in (_PREMULTIPLIED, _STRAIGHT)
    if spare < 0:
        raise ValueError("too few samples for RGB")
    pixels = standard_type(_read_samples(file, tags, dtype, colours + alpha))
    if photometric == _WHITE_IS_ZERO:
        np.subtract(white_of(pixels.dtype), colour_of(pixels), out=colour_of(pixels))
    if alpha and extra == _PREMULTIPLIED:
        pixels = unpremultiplied(pixels)
    notices = [ONLY_PREVIEW] if is_preview(tags) else [first_only("page")] if tags.next else []
    if spare > alpha:
        notices.append("its extra channels are left out")
    return Decoded(pixels, tags.get(Tag.PROFILE), tags.get(ORIENTATION_TAG), notices)


def is_preview(tags: Mapping[int, Any]) -> bool:
    """A camera's raw file is a TIFF whose first picture is marked as a reduced copy."""
    return bool(tags.get(Tag.SUBFILE_TYPE, 0) & 1)


def _read_samples(
    file: IO[bytes], tags: Mapping[int, Any], dtype: np.dtype[Any], channels: int
) -> Pixels:
    """The first `channels` samples of each pixel, gathered from the file's strips or tiles."""
    width, height = tags[Tag.WIDTH], tags[Tag.HEIGHT]
    if Tag.TILE_OFFSETS in tags:
        block_width, block_height = tags[Tag.TILE_WIDTH], tags[Tag.TILE_HEIGHT]
        blocks = zip(tags[Tag.TILE_OFFSETS], tags[Tag.TILE_LENGTHS], strict=True)
    else:
        block_width, block_height = width, tags.get(Tag.ROWS_PER_STRIP, height)
        blocks = zip(tags[Tag.STRIP_OFFSETS], tags[Tag.STRIP_LENGTHS], strict=True)
    interleaved = tags.get(Tag.SAMPLES, 1) if tags.get(Tag.PLANAR, 1) == 1 else 1
    row_bytes = block_width * interleaved * dtype.itemsize
    if width * height == 0:
        raise ValueError("no pixels")

    samples = np.empty((height, width, channels), dtype.newbyteorder("="))
    for plane, top, left in itertools.product(
        range(0, channels, interleaved),
        range(0, height, block_height),
        range(0, width, block_width),
    ):
        target = samples[top : top + block_height, left : left + block_width]
        target = target[..., plane : plane + interleaved]
        offset, length = next(blocks)
        file.seek(offset)
        stored = file.read(length)
        if len(stored) < length:
            raise EOFError("truncated")
        data = _expand(stored, tags.get(Tag.COMPRESSION, _UNCOMPRESSED), len(target), row_bytes)
        block = _unpredict(data, tags.get(Tag.PREDICTOR, _NO_PREDICTOR), dtype, interleaved)
        target[:] = block[:, : target.shape[1], : target.shape[2]]
    return samples


def _expand(stored: bytes, compression: int, rows: int, row_bytes: int) -> Pixels:
    """One block's bytes, as rows × row_bytes."""
    if compression in (_DEFLATE, _OLD_DEFLATE):
        stored = zlib.decompressobj().decompress(stored, rows * row_bytes)
    elif compression != _UNCOMPRESSED:
        # Dressed as an 8-bit grey picture, a block can go through any of libtiff's codecs.
        grey = io.BytesIO()
        tags = {Tag.BITS: [8], Tag.PHOTOMETRIC: [_GREY], Tag.COMPRESSION: [compression]}
        _write_strips(grey, (row_bytes, rows), rows, [stored], tags)
        with Image.open(grey, formats=["TIFF"]) as image:
            stored = image.tobytes()
    return np.frombuffer(stored, np.uint8, rows * row_bytes).reshape(rows, row_bytes)


def _unpredict(data: Pixels, predictor: int, dtype: np.dtype[Any], interleaved: int) -> Pixels:
    """Rows of bytes as rows × columns × samples."""
    shape = len(data), -1, interleaved
    if predictor == _DIFFERENCES:
        steps = data.view(f"{dtype.byteorder}u{dtype.itemsize}").reshape(shape)
        return steps.cumsum(axis=1, dtype=f"u{dtype.itemsize}").view(dtype.newbyteorder("="))
    if predictor == _FLOAT_DIFFERENCES:
        # A row holds all its most significant bytes, then all the next, as differences.
        planes = data.reshape(shape).cumsum(axis=1, dtype=np.uint8)
        data = planes.reshape(len(data), dtype.itemsize, -1).transpose(0, 2, 1).copy()
        dtype = dtype.newbyteorder(">")
    return data.view(dtype).reshape(shape)


def write_tiff(file: IO[bytes], pixels: Pixels, profile: bytes | None) -> None:
    height, width, channels = pixels.shape
    integers = pixels.dtype.kind == "u"
    bands = list(strips(height, width))
    blocks = []
    for rows in bands:
        strip = pixels[rows].astype(pixels.dtype.newbyteorder("<"), order="C")
        if integers:
            strip[:, 1:] -= pixels[rows, :-1]
        blocks.append(zlib.compress(strip.tobytes(), 3))
    if sum(map(len, blocks)) > _MAX_DATA_BYTES:
        raise ValueError("a TIFF file holds at most 4 GB")
    tags: dict[Tag, Sequence[int]] = {
        Tag.BITS: [8 * pixels.itemsize] * channels,
        Tag.COMPRESSION: [_DEFLATE],
        Tag.PHOTOMETRIC: [_RGB if channels >= 3 else _GREY],
        Tag.SAMPLES: [channels],
        Tag.PREDICTOR: [_DIFFERENCES if integers else _NO_PREDICTOR],
        Tag.SAMPLE_FORMAT: [_SAMPLE_FORMATS[pixels.dtype.kind]] * channels,
    }
    if has_alpha(pixels):
        tags[Tag.EXTRA_SAMPLES] = [_STRAIGHT]
    if profile:
        tags[Tag.PROFILE] = profile
    _write_strips(file, (width, height), bands[0].stop, blocks, tags)


def _write_strips(
    file: IO[bytes],
    size: tuple[int, int],
    rows_per_strip: int,
    blocks: list[bytes],
    description: Mapping[Tag, Sequence[int]],
) -> None:
    """The header, the strips, then the directory. Nothing seeks, so the file may be a pipe."""
    *offsets, end = itertools.accumulate(map(len, blocks), initial=8)
    tags = {
        **description,
        Tag.WIDTH: [size[0]],
        Tag.HEIGHT: [size[1]],
        Tag.ROWS_PER_STRIP: [rows_per_strip],
        Tag.STRIP_OFFSETS: offsets,
        Tag.STRIP_LENGTHS: [len(block) for block in blocks],
    }
    padding = bytes(end % 2)  # Offsets must be even.
    directory_start = end + len(padding)
    values_start = directory_start + 2 + 12 * len(tags) + 4
    directory, long_values = struct.pack("<H", len(tags)), b""
    for tag, values in sorted(tags.items()):
        kind, code = (7, "B") if tag == Tag.PROFILE else (4, "I") if tag in _LONG_TAGS else (3, "H")
        field = struct.pack(f"<{len(values)}{code}", *values)
        if len(field) > 4:
            offset = values_start + len(long_values)
            long_values += field + bytes(len(field) % 2)
            field = struct.pack("<I", offset)
        directory += struct.pack("<HHI4s", tag, kind, len(values), field)
    file.write(SIGNATURES[0] + struct.pack("<I", directory_start))
    for block in blocks:
        file.write(block)
    file.write(padding + directory + bytes(4) + long_values)
