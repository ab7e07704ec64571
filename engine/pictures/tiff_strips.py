"""TIFF samples of whole bytes, for which Pillow has no modes.

Pillow drops the low bytes of 16-bit colour, misreads planar and signed samples, and rejects float
colour. Here it only expands the compressed bytes, so that such files open with no extra.
"""

import io
import itertools
import zlib
from typing import IO, Any

import numpy as np
from PIL import Image

from ..core.arrays import Pixels
from . import tiff_tags as tiff
from .metadata import Tags
from .reader import check_size
from .tiff_tags import Tag
from .tiff_writer import write_directories

_ZSTANDARD, _ONE_BYTE_IN_ZSTANDARD = 50000, bytes.fromhex("28b52ffd200109000000")
# With LZW, PackBits, LZMA and Zstandard: the codecs that take no notice of what the bytes mean.
_BYTE_CODECS = (tiff.UNCOMPRESSED, tiff.DEFLATE, tiff.OLD_DEFLATE, 5, 32773, 34925, _ZSTANDARD)
_PREDICTORS = (tiff.NO_PREDICTOR, tiff.DIFFERENCES, tiff.FLOAT_DIFFERENCES)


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
    kinds = {number: kind for kind, number in tiff.SAMPLE_FORMATS.items()}
    bits, *other_bits = set(tags.get(Tag.BITS, (1,)))
    kind, *other_kinds = {kinds.get(number) for number in tags.get(Tag.SAMPLE_FORMAT, (1,))}
    is_plain = (
        tags.get(Tag.PHOTOMETRIC, tiff.BLACK_IS_ZERO) <= tiff.COLOUR
        and tags.get(Tag.COMPRESSION, tiff.UNCOMPRESSED) in _BYTE_CODECS
        and tags.get(Tag.PREDICTOR, tiff.NO_PREDICTOR) in _PREDICTORS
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
        blocks = zip(tags[Tag.TILE_OFFSETS], tags[Tag.TILE_LENGTHS], strict=True)
    else:
        block_width, block_height = width, tags.get(Tag.ROWS_PER_STRIP, height)
        blocks = zip(tags[Tag.STRIP_OFFSETS], tags[Tag.STRIP_LENGTHS], strict=True)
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
        offset, length = next(blocks)
        file.seek(offset)
        stored = file.read(length)
        data = _expand(stored, tags.get(Tag.COMPRESSION, tiff.UNCOMPRESSED), len(target), row_bytes)
        block = _unpredict(data, tags.get(Tag.PREDICTOR, tiff.NO_PREDICTOR), dtype, interleaved)
        target[:] = block[:, : target.shape[1]]
    return samples


def _expand(stored: bytes, compression: int, rows: int, row_bytes: int) -> Pixels:
    """One block's bytes, as rows × row_bytes."""
    if compression in (tiff.DEFLATE, tiff.OLD_DEFLATE):
        stored = zlib.decompressobj().decompress(stored, rows * row_bytes)
    elif compression != tiff.UNCOMPRESSED:
        # Wrapped as an 8-bit grey TIFF, a block can go through any of libtiff's codecs.
        grey = io.BytesIO()
        tags: Tags = {
            Tag.WIDTH: row_bytes,
            Tag.HEIGHT: rows,
            Tag.BITS: 8,
            Tag.PHOTOMETRIC: tiff.BLACK_IS_ZERO,
            Tag.COMPRESSION: compression,
        }
        write_directories(grey, [(tags, [stored])])
        with Image.open(grey, formats=["TIFF"]) as image:
            stored = image.tobytes()
    return np.frombuffer(stored, np.uint8, rows * row_bytes).reshape(rows, row_bytes)


def _unpredict(data: Pixels, predictor: int, dtype: np.dtype[Any], interleaved: int) -> Pixels:
    """Rows of bytes as rows × columns × samples."""
    shape = len(data), -1, interleaved
    if predictor == tiff.DIFFERENCES:
        steps = data.view(f"{dtype.byteorder}u{dtype.itemsize}").reshape(shape)
        return steps.cumsum(axis=1, dtype=f"u{dtype.itemsize}").view(dtype.newbyteorder("="))
    if predictor == tiff.FLOAT_DIFFERENCES:
        # A row holds all its most significant bytes, then all the next, as differences.
        planes = data.reshape(shape).cumsum(axis=1, dtype=np.uint8)
        data = planes.reshape(len(data), dtype.itemsize, -1).transpose(0, 2, 1).copy()
        dtype = dtype.newbyteorder(">")
    return data.view(dtype).reshape(shape)
