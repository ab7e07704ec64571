"""The formats that Pillow opens, with a word for all that it would drop without one."""

import struct
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

from PIL import Image, UnidentifiedImageError
from PIL.ExifTags import Base

from .metadata import Density, density_in, descriptive_tags, sound_density, upright_xmp
from .netpbm import netpbm_raster
from .pillow_images import cut_to_8_bits, raster_of
from .png import png_raster
from .profiles import unread_colour_codes
from .raster import Raster
from .reader import Reader, Refused, check_size, exif_loss, from_extra
from .tga import tga_raster

_HEIF = ("AVIF", "HEIF")
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
# Pillow recognises these, but would run Ghostscript or has no decoder. IPTC can wrap an EPS.
_NOT_READ = {"EPS", "IPTC", "WMF", "BUFR", "GRIB", "HDF5", "MPEG"}
_READERS = {"PNG": png_raster, "PPM": netpbm_raster, "TGA": tga_raster}
# What Pillow counts as further frames, where they are none.
_NOT_FRAMES = {"MPO": "further pictures (a preview, a gain map or depth)", "PSD": "layers"}
# In XMP, in a JPEG segment, and among the items of a HEIF or AVIF file.
_GAIN_MAP_MARKS = (b"hdrgm", b"HDRGainMap", b"hdrgainmap", b"iso:ts:21496", b"\0\0tmap")


def open_with_pillow(file: IO[bytes], head: bytes, max_pixels: int) -> Reader | None:
    """None if Pillow does not know the format."""
    if head.startswith((b"GIF87a", b"GIF89a")):
        # Merely opening an animation can fill a whole frame with its background.
        width, height = struct.unpack_from("<HH", head, 6)
        check_size(width or 1, height or 1, max_pixels)
    if (opened := _open(file, head)) is None:
        return None
    image: Image.Image = opened
    if image.format in _NOT_READ:
        raise Refused(f"{image.format} files are not read; convert it to PNG first")
    check_size(image.width, image.height, max_pixels)
    count = _frame_count(image)
    # An APNG may start with a still, for programs that show no animation.
    skipped = int(bool(image.info.get("default_image")) and count > 1)
    count -= skipped
    comment = image.info.get("comment")  # GIF's is gone after the first frame.

    def read(index: int) -> Raster:
        nonlocal image
        if index + skipped < image.tell() and count > 1:  # Pillow cannot rewind an APNG.
            file.seek(0)
            image = _open(file, head) or image
        if count + skipped > 1:
            image.seek(index + skipped)
            check_size(image.width, image.height, max_pixels)
        special = _READERS.get(image.format or "")
        raster = special(image, file) if special else raster_of(image)
        cut_to_8_bits(raster, _stored_bits(image, head))
        _read_metadata(image, raster, comment)
        if count > 1 and ("duration" in image.info or _is_gif(image)):
            raster.delay = float(image.info.get("duration", 0))
            raster.metadata = replace(raster.metadata, loop=_loop(image))
        if image.format in _HEIF and not raster.metadata.profile:
            raster.notices += unread_colour_codes(head.partition(b"colrnclx")[2][1:4:2])
        left = _left_behind(image, head, raster) + ["still for older programs"] * skipped
        raster.losses += [f"its {thing} will not be in the result" for thing in left]
        return raster

    return Reader(read, count)


def _open(file: IO[bytes], head: bytes) -> Image.Image | None:
    with suppress(UnidentifiedImageError):
        return Image.open(file)
    if head[4:8] == b"ftyp" and head[8:12] in _HEIC_BRANDS:
        file.seek(0)
        image: Image.Image = from_extra("pillow_heif", "HEIC").HeifImageFile(file)
        return image
    return None


def _is_gif(image: Image.Image) -> bool:
    return image.format == "GIF"


def _frame_count(image: Image.Image) -> int:
    if image.format in _NOT_FRAMES:
        return 1
    try:
        return int(getattr(image, "n_frames", 1))
    except Exception:  # The first frame may still be seen. Reading on meets the damage again.
        count = image.tell() + 2
        image.seek(0)
        return count


def _loop(image: Image.Image) -> int | None:
    """GIF says "once" by giving no count; APNG and WebP count 1. AVIF's count is not read."""
    loop: int | None = image.info.get("loop", None if _is_gif(image) else 0)
    return None if loop == 1 and not _is_gif(image) else loop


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
        xmp=upright_xmp(image.info.get("xmp")),
        comment=comment if isinstance(comment, bytes) and image.format != "PNG" else None,
    )


def _density(image: Image.Image) -> Density | None:
    # Where a JPEG file states no density, Pillow makes one up.
    if image.format in ("JPEG", "MPO") and image.info.get("jfif_unit") not in (1, 2):
        return None
    dpi = image.info.get("dpi")
    return sound_density(*dpi) if isinstance(dpi, tuple) and len(dpi) == 2 else None


def _left_behind(image: Image.Image, head: bytes, raster: Raster) -> list[str]:
    """XMP that would be false without them is dropped too."""
    info, left = image.info, []
    segments = [data for _, data in getattr(image, "applist", ())]
    xmp = raster.metadata.xmp or b""
    places = [xmp, *(data[:64] for data in segments), head if image.format in _HEIF else b""]
    if any(mark in place for mark in _GAIN_MAP_MARKS for place in places):
        left.append("HDR gain map")
    elif image.format in _NOT_FRAMES and getattr(image, "n_frames", 1) > 1:
        left.append(_NOT_FRAMES[image.format])
    if any(mark in xmp for mark in (*_GAIN_MAP_MARKS, b"Container:Directory", b"HasExtendedXMP")):
        left.append("XMP, which points to other parts of the file,")
        raster.metadata = replace(raster.metadata, xmp=None)
    if "photoshop" in info:
        left.append("IPTC and Photoshop data")
    if info.get("depth_images"):
        left.append("depth map")
    if len(info.get("sizes", ())) > 1:
        left.append("smaller icons")
    if image.format == "DDS" and (int.from_bytes(head[28:32], "little") > 1 or any(head[112:116])):
        left.append("mipmaps and further faces")
    across, down = info.get("aspect") or info.get("jfif_density") or (1, 1)
    if across != down and across and down and not raster.metadata.density:
        left.append("pixel aspect ratio")
    return left


def _stored_bits(image: Image.Image, head: bytes) -> int:
    """Bits a sample, for the formats that Pillow may cut to 8."""
    match image.format:
        case "HEIF":
            return int(image.info.get("bit_depth", 8))
        case "AVIF":
            flags = int.from_bytes(head.partition(b"av1C")[2][2:3])
            return 8 if not flags & 0x40 else 12 if flags & 0x20 else 10
        case "JPEG2000":
            return (int.from_bytes(head.partition(b"\xff\x4f\xff\x51")[2][38:39]) & 0x7F) + 1
        case "SGI":
            return 8 * head[3]
    return 8
