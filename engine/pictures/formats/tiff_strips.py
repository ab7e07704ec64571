"""TIFF's tags and strips, read and written by hand for any sample type, bands and pages.

Pillow drops the low bytes of 16-bit colour, misreads planar and signed samples, and rejects float
colour. Here it only expands the compressed bytes, so that such files open with no extra.
"""

import io
import itertools
import struct
import zlib
from collections.abc import Sequence
from enum import IntEnum
from typing import IO, Any

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ..convert import strips
from ..metadata import Tags
from ..raster import Raster
from .reader import check_size


class Tag(IntEnum):
    SUBFILE_TYPE = 254
    WIDTH = 256
    HEIGHT = 257
    BITS = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    DESCRIPTION = 270
    STRIP_OFFSETS = 273
    ORIENTATION = 274
    SAMPLES = 277
    ROWS_PER_STRIP = 278
    STRIP_LENGTHS = 279
    PLANAR = 284
    SOFTWARE = 305
    PREDICTOR = 317
    PALETTE = 320
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_LENGTHS = 325
    SUBFILES = 330
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    XMP = 700
    DEPTH = 32997
    PROFILE = 34675


UNCOMPRESSED, JPEG, DEFLATE, OLD_DEFLATE = 1, 7, 8, 32946
WHITE_IS_ZERO, BLACK_IS_ZERO, COLOUR, PALETTE, YCBCR = 0, 1, 2, 3, 6
NO_PREDICTOR, DIFFERENCES, FLOAT_DIFFERENCES = 1, 2, 3
UNSPECIFIED, PREMULTIPLIED, STRAIGHT = 0, 1, 2
SAMPLE_FORMATS = {"u": 1, "i": 2, "f": 3}


_ZSTANDARD, _ONE_BYTE_IN_ZSTANDARD = 50000, bytes.fromhex("28b52ffd200109000000")
# With LZW, PackBits, LZMA and Zstandard: the codecs that take no notice of what the bytes mean.
_BYTE_CODECS = (UNCOMPRESSED, DEFLATE, OLD_DEFLATE, 5, 32773, 34925, _ZSTANDARD)
_PREDICTORS = (NO_PREDICTOR, DIFFERENCES, FLOAT_DIFFERENCES)


def pillow_lacks_codec(tags: Tags) -> bool:
    """Pillow's Windows builds have no Zstandard, and would report such a file as damaged."""
    try:
        if tags.get(Tag.COMPRESSION) == _ZSTANDARD:
            _expand(_ONE_BYTE_IN_ZSTANDARD, _ZSTANDARD, 1, 1)
    except OSError:
        return True
    return False


def sample_type(tags: Tags, byte_order: str) -> np.dtype[Any] | None:
    """None if `read_strips` cannot read this page."""
    kinds = {number: kind for kind, number in SAMPLE_FORMATS.items()}
    bits, *other_bits = set(tags.get(Tag.BITS, (1,)))
    kind, *other_kinds = {kinds.get(number) for number in tags.get(Tag.SAMPLE_FORMAT, (1,))}
    is_plain = (
        tags.get(Tag.PHOTOMETRIC, BLACK_IS_ZERO) <= COLOUR
        and tags.get(Tag.COMPRESSION, UNCOMPRESSED) in _BYTE_CODECS
        and tags.get(Tag.PREDICTOR, NO_PREDICTOR) in _PREDICTORS
        and tags.get(Tag.FILL_ORDER, 1) == 1
        and all(tags.get(Tag.TILE_LENGTHS, tags.get(Tag.STRIP_LENGTHS, [0])))  # Not sparse.
    )
    if is_plain and kind and bits in (8, 16, 32, 64) and not other_bits and not other_kinds:
        return np.dtype(f"{byte_order}{kind}{bits // 8}")
    return None


def read_strips(file: IO[bytes], tags: Tags, dtype: np.dtype[Any], max_pixels: int) -> Pixels:
    """A page's samples, gathered from its strips or tiles."""
    width, height, channels = tags[Tag.WIDTH], tags[Tag.HEIGHT], tags.get(Tag.SAMPLES, 1)
    if Tag.TILE_OFFSETS in tags:
        block_width, block_height = tags[Tag.TILE_WIDTH], tags[Tag.TILE_HEIGHT]
        blocks = zip(tags[Tag.TILE_OFFSETS], tags[Tag.TILE_LENGTHS], strict=False)
    else:
        block_width, block_height = width, tags.get(Tag.ROWS_PER_STRIP, height)
        blocks = zip(tags[Tag.STRIP_OFFSETS], tags[Tag.STRIP_LENGTHS], strict=False)
    interleaved = channels if tags.get(Tag.PLANAR, 1) == 1 else 1
    row_bytes = block_width * interleaved * dtype.itemsize
    check_size(block_width, min(block_height, height), max_pixels, interleaved)

    samples = np.empty((height, width, channels), dtype.newbyteorder("="))
    for plane, top, left in itertools.product(
        range(0, channels, interleaved),
        range(0, height, block_height),
        range(0, width, block_width),
    ):
        target = samples[top : top + block_height, left : left + block_width]
        target = target[..., plane : plane + interleaved]
        offset, length = next(blocks, (0, 0))  # One that is missing is found too short.
        file.seek(offset)
        stored = file.read(length)
        data = _expand(stored, tags.get(Tag.COMPRESSION, UNCOMPRESSED), len(target), row_bytes)
        block = _unpredict(data, tags.get(Tag.PREDICTOR, NO_PREDICTOR), dtype, interleaved)
        target[:] = block[:, : target.shape[1]]
    return samples


def _expand(stored: bytes, compression: int, rows: int, row_bytes: int) -> Pixels:
    """One block's bytes, as rows × row_bytes."""
    if compression in (DEFLATE, OLD_DEFLATE):
        stored = zlib.decompressobj().decompress(stored, rows * row_bytes)
    elif compression != UNCOMPRESSED:
        # Wrapped as an 8-bit grey TIFF, a block can go through any of libtiff's codecs.
        grey = io.BytesIO()
        tags: Tags = {
            Tag.WIDTH: row_bytes,
            Tag.HEIGHT: rows,
            Tag.BITS: 8,
            Tag.PHOTOMETRIC: BLACK_IS_ZERO,
            Tag.COMPRESSION: compression,
        }
        write_directories(grey, [(tags, [stored])])
        with Image.open(grey, formats=["TIFF"]) as image:
            stored = image.tobytes()
    if len(stored) < rows * row_bytes:
        raise SyntaxError("a strip is too short")
    return np.frombuffer(stored, np.uint8, rows * row_bytes).reshape(rows, row_bytes)


def _unpredict(data: Pixels, predictor: int, dtype: np.dtype[Any], interleaved: int) -> Pixels:
    """Rows of bytes as rows × columns × samples."""
    shape = len(data), -1, interleaved
    if predictor == DIFFERENCES:
        steps = data.view(f"{dtype.byteorder}u{dtype.itemsize}").reshape(shape)
        return steps.cumsum(axis=1, dtype=f"u{dtype.itemsize}").view(dtype.newbyteorder("="))
    if predictor == FLOAT_DIFFERENCES:
        # A row holds all its most significant bytes, then all the next, as differences.
        planes = data.reshape(shape).cumsum(axis=1, dtype=np.uint8)
        data = planes.reshape(len(data), dtype.itemsize, -1).transpose(0, 2, 1).copy()
        dtype = dtype.newbyteorder(">")
    return data.view(dtype).reshape(shape)


_MAX_BYTES = 2**32 - 2**24  # Offsets have 32 bits, and the tags need room too.
_LONG = 4  # The type of a tag.


def write_tiff(file: IO[bytes], pages: Sequence[Raster], _: object) -> None:
    write_directories(file, [_page(page) for page in pages])


def _page(raster: Raster) -> tuple[Tags, list[bytes]]:
    samples, metadata = raster.samples, raster.metadata
    height, width, bands = samples.shape
    differences = samples.dtype.kind != "f" and samples.itemsize < 8 and raster.palette is None
    cuts = list(strips(height, width * max(1, bands // 4)))
    blocks = []
    for rows in cuts:
        strip = samples[rows].astype(samples.dtype.newbyteorder("<"), order="C")
        if differences:
            strip[:, 1:] -= samples[rows, :-1]
        blocks.append(zlib.compress(strip.tobytes(), 3))
    tags: dict[int, Any] = {
        **metadata.exif_for(raster.size),
        Tag.WIDTH: width,
        Tag.HEIGHT: height,
        Tag.ROWS_PER_STRIP: cuts[0].stop,
        Tag.BITS: (8 * samples.itemsize,) * bands,
        Tag.COMPRESSION: DEFLATE,
        Tag.PHOTOMETRIC: COLOUR if raster.colours == 3 else BLACK_IS_ZERO,
        Tag.SAMPLES: bands,
        Tag.PREDICTOR: DIFFERENCES if differences else NO_PREDICTOR,
        Tag.SAMPLE_FORMAT: (SAMPLE_FORMATS[samples.dtype.kind],) * bands,
    }
    alpha = PREMULTIPLIED if raster.is_premultiplied else STRAIGHT
    extras = [alpha if name == "A" else UNSPECIFIED for name in raster.bands[raster.colours :]]
    optional = {Tag.EXTRA_SAMPLES: extras, Tag.PROFILE: metadata.profile, Tag.XMP: metadata.xmp}
    tags |= {tag: value for tag, value in optional.items() if value}
    if raster.palette is not None:
        table = np.zeros((3, 256), int)
        table[:, : len(raster.palette)] = raster.palette.T
        tags |= {Tag.PHOTOMETRIC: PALETTE, Tag.PALETTE: (table * 257).ravel().tolist()}
    return tags, blocks


def write_directories(file: IO[bytes], pages: Sequence[tuple[Tags, list[bytes]]]) -> None:
    """Each page's tags, then its strips. Nothing seeks, so the file may be a pipe."""
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    if sum(len(block) for _, blocks in pages for block in blocks) > _MAX_BYTES:
        raise ValueError("a TIFF file holds at most 4 GB")
    end = file.write(b"II*\0\x08\0\0\0")
    for number, (tags, blocks) in enumerate(pages, 1):
        lengths = [len(block) for block in blocks]
        directory = ImageFileDirectory_v2()
        directory.update(tags)
        directory.tagtype[Tag.STRIP_OFFSETS] = directory.tagtype[Tag.STRIP_LENGTHS] = _LONG
        # Pillow counts these from the end of the directory.
        directory[Tag.STRIP_OFFSETS] = [0, *itertools.accumulate(lengths[:-1])]
        directory[Tag.STRIP_LENGTHS] = lengths
        entries = bytearray(directory.tobytes(end))
        padding = bytes(sum(lengths) % 2)  # Offsets must be even.
        end += len(entries) + sum(lengths) + len(padding)
        if number < len(pages):
            struct.pack_into("<I", entries, 2 + 12 * len(directory), end)
        file.writelines([entries, *blocks, padding])
