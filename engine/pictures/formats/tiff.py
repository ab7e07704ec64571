"""TIFF files. A page goes to Pillow, to `tiff_strips` or, if neither can read it, to tifffile."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import IO, Any

import numpy as np
from PIL import Image, UnidentifiedImageError

from ...core.arrays import Pixels
from ...core.colour_space import ColourSpace
from ..convert import swaps_axes, unpremultiplied
from ..metadata import NO_DATA_TAG, Tags, density_in, descriptive_tags, xmp_bytes
from ..raster import DIVIDED_BY_ALPHA, GREY, INDEX, RGB, Raster, numbered_bands
from . import tiff_strips as tiff
from .pillow_images import cut_to_8_bits, raster_of
from .reader import Reader, Refused, check_size, exif_loss, from_extra, muted
from .tiff_strips import Tag, pillow_lacks_codec, read_strips, sample_type

_PREVIEW, _MASK = 1, 4  # Flags of the subfile type.
_WHOLE_NUMBERS = Tag.WIDTH, Tag.HEIGHT, Tag.SAMPLES, Tag.TILE_WIDTH, Tag.TILE_HEIGHT
_GEO_TAGS = {33550, 33922, 34264, 34735, 34736, 34737, 50844}
# Private tags may hold sizes or offsets, so a copy drops them. The exceptions are the copyright,
# the Exif and GPS directories, Windows' titles, and the no-data marker.
_FIRST_PRIVATE_TAG = 32768
_LASTING_TAGS = {33432, 34665, 34853, *range(40091, 40096), NO_DATA_TAG}
# tifffile, ImageJ and OME put the sizes of the axes into the description.
_SHAPE_ONLY = re.compile(r'\{"shape": \[[\d, ]*\]\}')
_HOLDS_SIZES = re.compile(r'\{"shape"|ImageJ=|<\?xml.*<OME', re.DOTALL)


def open_tiff(file: IO[bytes], max_pixels: int) -> Reader:
    header = file.read(16)
    directories = list(_directories(file, header))
    if ends_in_damage := len(directories) > 1 and not _is_whole(directories[-1]):
        directories.pop()
    pages = [0] + [
        number
        for number, tags in enumerate(directories)
        if number and not tags.get(Tag.SUBFILE_TYPE, 0) & (_PREVIEW | _MASK)
    ]

    @cache
    def by_pillow() -> Image.Image:
        return Image.open(file, formats=["TIFF"])

    @cache
    def by_tifffile() -> Any:
        file.seek(0)
        try:
            return from_extra("tifffile", "this kind of TIFF").TiffFile(file)
        except TypeError as error:  # It does not check the types of tags.
            raise SyntaxError("its tags make no sense") from error

    def decoded(number: int, tags: Tags) -> Raster:
        has_codec = not pillow_lacks_codec(tags)
        if has_codec and _suits_pillow(tags):
            with suppress(UnidentifiedImageError, SyntaxError):  # Its ways to say "unknown".
                by_pillow().seek(number)
                return _from_pillow(by_pillow(), tags)
        if has_codec and (dtype := sample_type(tags, _byte_order(header))) is not None:
            return _interpreted(read_strips(file, tags, dtype, max_pixels), tags)
        return _interpreted(_from_tifffile(by_tifffile().pages[number], tags), tags)

    def read(index: int) -> Raster:
        tags = directories[number := pages[index]]
        _check_page(file, tags, max_pixels)
        with muted():
            raster = decoded(number, tags)
        _read_metadata(raster, tags, file, header)
        if ends_in_damage:
            raster.notices.append(f"what follows page {len(pages)} is damaged or cut off")
        if directories[0].get(Tag.SUBFILE_TYPE, 0) & _PREVIEW and not number:
            raster.notices.append("only the preview inside this file is read")
        elif len(pages) < len(directories) or Tag.SUBFILES in tags:
            raster.losses.append("its reduced copies and masks will not be in the result")
        return raster

    return Reader(read, len(pages), "page")


def _byte_order(header: bytes) -> str:
    return "<" if header.startswith(b"II") else ">"


def _empty_directory(header: bytes) -> Any:
    from PIL.TiffImagePlugin import ImageFileDirectory_v2

    # Pillow recognises a BigTIFF header only in its little-endian spelling.
    big = b"+" in header[2:4]
    return ImageFileDirectory_v2(b"II+\0" + header[4:] if big else header[:8], prefix=header[:2])


def _directories(file: IO[bytes], header: bytes) -> Iterator[Any]:
    """Yield each page's tags, and stop after the first damaged directory."""
    offset, seen = _empty_directory(header).next, set()
    while offset not in seen:
        seen |= {0, offset}
        tags = _empty_directory(header)
        file.seek(min(offset, file.seek(0, io.SEEK_END)))
        tags.load(file)
        yield tags
        offset = tags.next if _is_whole(tags) else 0


def _is_whole(tags: Tags) -> bool:
    has_size = Tag.WIDTH in tags and Tag.HEIGHT in tags
    return has_size and (Tag.STRIP_OFFSETS in tags or Tag.TILE_OFFSETS in tags)


def _check_page(file: IO[bytes], tags: Tags, max_pixels: int) -> None:
    if not _is_whole(tags):
        raise SyntaxError("a page has no directory")
    if not all(isinstance(tags.get(tag, 1), int) for tag in _WHOLE_NUMBERS):
        raise SyntaxError("its size is unclear")
    bands = tags.get(Tag.SAMPLES, 1)
    check_size(tags[Tag.WIDTH], tags[Tag.HEIGHT], max_pixels, bands)
    if Tag.TILE_WIDTH in tags:
        check_size(tags[Tag.TILE_WIDTH], tags[Tag.TILE_HEIGHT], max(max_pixels, 1 << 20), bands)
    if tags.get(Tag.DEPTH, 1) != 1:
        raise Refused("it holds a volume in one page; save its slices as pages")
    offsets = tags.get(Tag.TILE_OFFSETS) or tags[Tag.STRIP_OFFSETS]
    lengths = tags.get(Tag.TILE_LENGTHS) or tags.get(Tag.STRIP_LENGTHS, ())
    # Some writers overstate the length of uncompressed rows, and Pillow sees for itself.
    if not _suits_pillow(tags) or tags.get(Tag.COMPRESSION, 1) != tiff.UNCOMPRESSED:
        end = file.seek(0, io.SEEK_END)
        if any(offset + length > end for offset, length in zip(offsets, lengths, strict=False)):
            raise EOFError("truncated")


def _suits_pillow(tags: Tags) -> bool:
    """Whether to try Pillow first: it would read this page as well as our own reader does."""
    if set(tags.get(Tag.SAMPLE_FORMAT, (1,))) != {1}:
        return False
    if tags.get(Tag.PHOTOMETRIC, tiff.BLACK_IS_ZERO) > tiff.COLOUR:
        return True
    colours, extras = _colours_and_extras(tags)
    bits = max(tags.get(Tag.BITS, (1,)))
    if bits > 8:
        return colours == 1 and not extras and (bits == 12 or tags.get(Tag.FILL_ORDER) == 2)
    return not extras or (extras == [tiff.STRAIGHT] and tags.get(Tag.PLANAR, 1) == 1)


def _colours_and_extras(tags: Tags) -> tuple[int, list[int]]:
    colours = 3 if tags.get(Tag.PHOTOMETRIC) in (tiff.COLOUR, tiff.YCBCR) else 1
    spare = tags.get(Tag.SAMPLES, colours) - colours
    # A lone extra sample that the file does not explain is taken for alpha, as Pillow does.
    extras = tags.get(Tag.EXTRA_SAMPLES, (tiff.STRAIGHT,) if spare == 1 else ())
    return colours, [*extras, *[tiff.UNSPECIFIED] * spare][: max(spare, 0)]


def _from_pillow(image: Image.Image, tags: Tags) -> Raster:
    raster, bits = raster_of(image), max(tags.get(Tag.BITS, (1,)))
    if bits == 12:
        raster.samples = (raster.samples << 4) | (raster.samples >> 8)
    if bits in (2, 4, 12) and raster.palette is None:
        raster.note_scaled_from(2**bits - 1)
    cut_to_8_bits(raster, bits)
    if tags.get(Tag.SAMPLES, 1) > len(image.getbands()):
        raster.notices.append("its extra bands are left out")
    return raster  # Pillow has turned it.


def _from_tifffile(page: Any, tags: Tags) -> Pixels:
    planes, _, height, width, interleaved = page.shaped
    checked = tags[Tag.WIDTH], tags[Tag.HEIGHT], tags.get(Tag.SAMPLES, 1)
    if (width, height, planes * interleaved) != checked:  # Libraries differ on damaged tags.
        raise SyntaxError("its size is unclear")
    is_rgb = page.photometric == tiff.YCBCR and page.compression == tiff.JPEG
    if page.photometric > tiff.PALETTE and not is_rgb:
        raise Refused("its colour model is not read at this depth; convert it to RGB first")
    if page.dtype is None or page.dtype.kind not in "buif":
        raise Refused("its samples are not real numbers; save their magnitudes instead")
    try:
        samples = page.asarray(maxworkers=1).reshape(page.shaped)
    except Exception:
        from_extra("imagecodecs", "this kind of TIFF")
        raise
    bands_last = np.moveaxis(samples[:, 0], 0, 2).reshape(height, width, planes * interleaved)
    return np.ascontiguousarray(bands_last, samples.dtype.newbyteorder("="))


def _interpreted(samples: Pixels, tags: Tags) -> Raster:
    colours, extras = _colours_and_extras(tags)
    if samples.shape[2] != colours + len(extras):
        raise SyntaxError("too few samples for its colours")
    names = list(numbered_bands(RGB if colours == 3 else GREY, samples.shape[2]))
    for band, extra in enumerate(extras, colours):
        names[band] = "A" if extra in (tiff.PREMULTIPLIED, tiff.STRAIGHT) else names[band]
    raster = Raster(samples, tuple(names), orientation=tags.get(Tag.ORIENTATION))
    profile = tags.get(Tag.PROFILE)
    colour = ColourSpace(profile=profile if type(profile) is bytes else None)
    raster.metadata = replace(raster.metadata, colour=colour)
    bits = max(tags.get(Tag.BITS, (1,)))
    if bits % 8 and samples.dtype.kind != "b":
        raster.notices.append(f"its {bits}-bit samples are read as {samples.dtype}, not scaled")
    if tags.get(Tag.PHOTOMETRIC) == tiff.PALETTE:
        if extras or samples.dtype.kind != "u":
            raise Refused("its kind of palette is not read; convert it to RGB first")
        raster.bands = INDEX
        raster.palette = (np.reshape(tags[Tag.PALETTE], (3, -1)).T >> 8).astype(np.uint8)
    elif tags.get(Tag.PHOTOMETRIC) == tiff.WHITE_IS_ZERO:
        grey = samples[..., 0]
        grey[...] = 1 - grey if samples.dtype.kind == "f" else ~grey
        raster.losses.append("its values, in which 0 is white, are inverted")
    if extras[:1] == [tiff.PREMULTIPLIED]:
        raster.is_premultiplied = not raster.has_alpha
        if raster.has_alpha:
            raster.samples = unpremultiplied(samples)
            raster.losses.append(DIVIDED_BY_ALPHA)
    return raster


def _read_metadata(raster: Raster, tags: Any, file: IO[bytes], header: bytes) -> None:
    xmp = tags.get(Tag.XMP)
    metadata = replace(
        raster.metadata,
        density=density_in(tags),
        xmp=xmp_bytes(xmp[0] if isinstance(xmp, tuple) and xmp else xmp),
    )
    if raster.orientation is None and swaps_axes(tags.get(Tag.ORIENTATION)):
        metadata = metadata.turned()
    left = {tag for tag in tags if tag >= _FIRST_PRIVATE_TAG} - _LASTING_TAGS - {Tag.PROFILE}
    if left & _GEO_TAGS:
        raster.losses.append("its georeferencing will not be in the result")
    description = str(tags.get(Tag.DESCRIPTION))
    if _HOLDS_SIZES.match(description):
        left.add(Tag.DESCRIPTION)
    told = left - _GEO_TAGS - ({Tag.DESCRIPTION} if _SHAPE_ONLY.fullmatch(description) else set())
    if told:
        numbers = ", ".join(str(int(tag)) for tag in sorted(told))
        raster.losses.append(f"these of its TIFF tags will not be in the result: {numbers}")
    try:
        exif = Image.Exif()
        exif.endian, exif.bigtiff = _byte_order(header), b"+" in header[2:4]
        exif.load_from_fp(file, tags.offset)
        # The name of the program that wrote the file is not true of the copy.
        for tag in (left | {Tag.SOFTWARE}) & exif.keys():
            del exif[tag]
        metadata = replace(metadata, exif=descriptive_tags(exif))
    except Exception as error:
        raster.losses.append(exif_loss(error))
    raster.metadata = metadata
