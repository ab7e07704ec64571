"""Writes TIFF files of any sample type, any bands and any number of pages."""

import itertools
import struct
import zlib
from collections.abc import Sequence
from typing import IO, Any

import numpy as np

from . import tiff_tags as tiff
from .convert import strips
from .metadata import Tags
from .raster import Raster
from .tiff_tags import Tag

_MAX_BYTES = 2**32 - 2**24  # Offsets have 32 bits, and the tags need room too.
_LONG = 4  # The type of a tag.


def write_tiff(file: IO[bytes], pages: Sequence[Raster]) -> None:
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
        Tag.COMPRESSION: tiff.DEFLATE,
        Tag.PHOTOMETRIC: tiff.COLOUR if raster.colours == 3 else tiff.BLACK_IS_ZERO,
        Tag.SAMPLES: bands,
        Tag.PREDICTOR: tiff.DIFFERENCES if differences else tiff.NO_PREDICTOR,
        Tag.SAMPLE_FORMAT: (tiff.SAMPLE_FORMATS[samples.dtype.kind],) * bands,
    }
    alpha = tiff.PREMULTIPLIED if raster.is_premultiplied else tiff.STRAIGHT
    extras = [alpha if name == "A" else tiff.UNSPECIFIED for name in raster.bands[raster.colours :]]
    optional = {Tag.EXTRA_SAMPLES: extras, Tag.PROFILE: metadata.profile, Tag.XMP: metadata.xmp}
    tags |= {tag: value for tag, value in optional.items() if value}
    if raster.palette is not None:
        table = np.zeros((3, 256), int)
        table[:, : len(raster.palette)] = raster.palette.T
        tags |= {Tag.PHOTOMETRIC: tiff.PALETTE, Tag.PALETTE: (table * 257).ravel().tolist()}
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
