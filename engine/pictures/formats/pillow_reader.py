"""Opens a file with Pillow: its frames, its metadata, and a notice for each part left unread."""

import struct
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import numpy as np
from PIL import Image, UnidentifiedImageError
from PIL.ExifTags import Base

from ...core.arrays import Pixels
from ..metadata import Density, density_in, descriptive_tags, valid_density, xmp_bytes
from ..overrides import Overrides
from ..planes import BT601, Coding, Planes
from ..raster import Raster
from . import heif, png
from .pillow_formats import not_read
from .reader import DAMAGE, Reader, check_animation, check_size, exif_loss, from_extra
from .table import BY_PILLOW_NAME, Format

_HEIF = ("AVIF", "HEIF")
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
# In XMP, in a JPEG segment, and among the items of a HEIF or AVIF file.
_GAIN_MAP_MARKS = (b"hdrgm", b"HDRGainMap", b"hdrgainmap", b"iso:ts:21496", b"\0\0tmap")


def open_with_pillow(
    file: IO[bytes], head: bytes, max_pixels: int, overrides: Overrides
) -> Reader | None:
    """Returns None if Pillow does not know the format."""
    if head.startswith((b"GIF87a", b"GIF89a")):
        # Merely opening an animation can fill a whole frame with its background.
        width, height = struct.unpack_from("<HH", head, 6)
        check_size(width or 1, height or 1, max_pixels)
    if head.startswith(png.SIGNATURE) and (reader := png.open_apng(file, max_pixels, _png_still)):
        return reader
    if (opened := _open(file, head)) is None:
        return None
    image: Image.Image = opened
    if not (format := BY_PILLOW_NAME.get(image.format or "")):
        raise not_read(f"the {image.format} format")
    check_size(image.width, image.height, max_pixels)
    if image.format in _HEIF and overrides.has_coding:
        file = heif.retagged(file, overrides)
        image = _open(file, head) or image
    count = 1 if format.not_frames or image.format == "PNG" else _frame_count(image)
    comment = image.info.get("comment")  # GIF's is gone after the first frame.
    plays = format.plays if count > 1 else None

    def read(index: int) -> Raster:
        nonlocal image
        if plays:
            check_animation(image.size, index + 1, max_pixels)
        if count > 1:
            if index < image.tell():  # Not every plugin can rewind.
                image = _open(file, head) or image
            image.seek(index)
            check_size(image.width, image.height, max_pixels)
        if overrides.has_coding and _is_ycbcr_jpeg(image):
            image.draft("YCbCr", None)
        raster = _current_frame(image, file, head, comment)
        if image.mode == "YCbCr" and overrides.has_coding:
            raster.samples, raster.is_limited_range = _decoded_as(image, overrides), None
        if plays:
            raster.delay = float(image.info.get("duration", 0))
            raster.metadata = replace(raster.metadata, loop=plays(image, head))
        return raster

    return Reader(read, count, canvas=image.size if plays else None)


def _open(file: IO[bytes], head: bytes) -> Image.Image | None:
    try:
        return Image.open(file)
    except UnidentifiedImageError:
        pass
    except ValueError:
        if head.startswith(b"/* XPM"):  # It names its colours.
            return None
        raise
    if head[4:8] == b"ftyp" and head[8:12] in _HEIC_BRANDS:
        file.seek(0)
        image: Image.Image = from_extra("pillow_heif", "HEIC").HeifImageFile(file)
        return image
    return None


def _is_ycbcr_jpeg(image: Image.Image) -> bool:
    is_rgb = image.info.get("adobe_transform") == 0
    return image.format in ("JPEG", "MPO") and image.mode == "RGB" and not is_rgb


def _decoded_as(image: Image.Image, overrides: Overrides) -> Pixels:
    """A JPEG is full-range BT.601, but one that was saved from video may not be."""
    matrix = BT601 if overrides.matrix_code is None else overrides.matrix_code
    luma, *chroma = map(np.asarray, image.split())
    return Planes(
        luma, tuple(chroma), Coding(matrix, 8, overrides.is_full_range is not False)
    ).rgb()


def _png_still(file: IO[bytes]) -> Raster:
    return _current_frame(Image.open(file, formats=["PNG"]), file, b"", None)


def _current_frame(image: Image.Image, file: IO[bytes], head: bytes, comment: object) -> Raster:
    format = BY_PILLOW_NAME[image.format or ""]
    raster = format.read_frame(image, file)
    _read_metadata(image, raster, comment)
    left = _left_behind(image, format, head, raster)
    raster.losses += [f"its {thing} will not be in the result" for thing in left]
    return raster


def _frame_count(image: Image.Image) -> int:
    try:
        return int(getattr(image, "n_frames", 1))
    except Exception:  # The first frame may still be seen. Reading on meets the damage again.
        count = image.tell() + 2
        image.seek(0)
        return count


def _read_metadata(image: Image.Image, raster: Raster, comment: object) -> None:
    tags: dict[int, Any] = {}
    density = _density(image)
    try:
        exif = image.getexif()
        raster.orientation = exif.get(Base.Orientation)
        density = density or density_in(exif)
        tags = descriptive_tags(exif)
    except Exception as error:
        raster.losses.append(exif_loss(error))
    comment = comment.encode() if isinstance(comment, str) else comment
    raster.metadata = replace(
        raster.metadata,
        density=density,
        exif=tags,
        xmp=xmp_bytes(image.info.get("xmp")),
        comment=comment if isinstance(comment, bytes) and image.format != "PNG" else None,
    )
    if "photoshop" in image.info:
        raster.metadata = raster.metadata.credited(*_iptc_credits(image))


def _iptc_credits(image: Any) -> list[bytes | None]:
    """The by-line and the copyright notice."""
    from PIL.IptcImagePlugin import getiptcinfo

    with suppress(*DAMAGE, TypeError, ValueError):
        fields = getiptcinfo(image) or {}
        found = [fields.get(key) for key in ((2, 80), (2, 116))]
        return [
            b"; ".join(filter(None, each)) if isinstance(each, list) else each for each in found
        ]
    return [None, None]


def _density(image: Image.Image) -> Density | None:
    # Where a JPEG file states no density, Pillow makes one up.
    if image.format in ("JPEG", "MPO") and image.info.get("jfif_unit") not in (1, 2):
        return None
    dpi = image.info.get("dpi")
    return valid_density(*dpi) if isinstance(dpi, tuple) and len(dpi) == 2 else None


def _left_behind(image: Image.Image, format: Format, head: bytes, raster: Raster) -> list[str]:
    """Name the parts of the file that a copy will lack."""
    info, left = image.info, []
    segments = [data for _, data in getattr(image, "applist", ())]
    xmp = raster.metadata.xmp or b""
    places = [xmp, *(data[:64] for data in segments), head if image.format in _HEIF else b""]
    if any(mark in place for mark in _GAIN_MAP_MARKS for place in places):
        left.append("HDR gain map")
    elif format.not_frames and getattr(image, "n_frames", 1) > 1:
        left.append(format.not_frames)
    if "photoshop" in info:
        left.append("IPTC and Photoshop data, but for any credits,")
    if info.get("depth_images"):
        left.append("depth map")
    if len(info.get("sizes", ())) > 1:
        left.append("smaller icons")
    across, down = info.get("aspect") or info.get("jfif_density") or (1, 1)
    if across != down and across and down and not raster.metadata.density:
        left.append("pixel aspect ratio")
    return left
