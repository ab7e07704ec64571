"""From a file's bytes to its stored pixels. The content decides the format."""

import struct
from contextlib import closing, suppress
from typing import IO

from PIL import Image, ImageFile, UnidentifiedImageError

from . import tiff
from .convert import pixels_of
from .decoded import ONLY_PREVIEW, Decoded, Refused, check_size, first_only
from .netpbm import netpbm_pixels
from .orientation import ORIENTATION_TAG
from .png import png_pixels
from .profiles import UNUSABLE_PROFILE, UnusableProfile, srgb_transform
from .tga import tga_pixels

_HEAD_BYTES = 8192
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
# Pillow recognises these, but would run Ghostscript or has no decoder. IPTC can wrap an EPS.
_NOT_READ = {"EPS", "IPTC", "WMF", "BUFR", "GRIB", "HDF5", "MPEG"}
_READERS = {"PNG": png_pixels, "PPM": netpbm_pixels, "TGA": tga_pixels}


def decode(file: IO[bytes], max_pixels: int) -> Decoded:
    """May close the file. Damage raises whatever the decoder at hand raises."""
    head = file.read(_HEAD_BYTES)
    if not head:
        raise Refused("the file is empty; copy or download it again")
    if head.startswith(tiff.SIGNATURES) and (deep := tiff.read_deep_tiff(file, max_pixels)):
        return deep
    if head.startswith((b"GIF87a", b"GIF89a")):
        # Merely opening an animation can fill a whole frame with its background.
        width, height = struct.unpack_from("<HH", head, 6)
        check_size(width, height, max_pixels)
    # Closing frees Pillow's copy of the pixels before the caller makes another.
    with closing(_open(file, head)) as image:
        if image.format in _NOT_READ:
            raise Refused(f"{image.format} files are not read; convert it to PNG first")
        check_size(image.width, image.height, max_pixels)
        bits = _stored_bits(image, head)
        if image.mode == "CMYK":
            decoded = _from_cmyk(image)
        else:
            reader = _READERS.get(image.format or "")
            pixels = reader(image, file) if reader else pixels_of(image)
            profile = None if image.mode == "LAB" else image.info.get("icc_profile")
            decoded = Decoded(pixels, profile)
        if image.format == "TIFF" and bits == 12:
            decoded.pixels = (decoded.pixels << 4) | (decoded.pixels >> 8)
        if bits > 8 * decoded.pixels.itemsize:
            decoded.notices.append(f"its {bits}-bit samples are read as 8-bit")
        if not decoded.profile and _has_unread_colour_codes(image, head):
            decoded.notices.append("its wide-gamut or HDR colours are read as if they were sRGB")
        # Damaged metadata is no reason to refuse good pixels. Asked after loading, because
        # that is when Pillow turns a TIFF by itself and drops the tag.
        with suppress(Exception):
            decoded.orientation = image.getexif().get(ORIENTATION_TAG)
        with suppress(Exception):
            decoded.notices += _unread_frames(image)
        return decoded


def _open(file: IO[bytes], head: bytes) -> ImageFile.ImageFile:
    with suppress(UnidentifiedImageError):
        return Image.open(file)
    if head[4:8] == b"ftyp" and head[8:12] in _HEIC_BRANDS:
        try:
            import pillow_heif
        except ImportError:
            raise Refused("HEIC needs the heic extra; run: pip install pillow-heif") from None
        file.seek(0)
        image: ImageFile.ImageFile = pillow_heif.HeifImageFile(file)
        return image
    raise Refused(
        "it is not a picture in a known format, or it is damaged or cut off; "
        "use a PNG, JPEG, TIFF, WebP or AVIF file"
    )


def _from_cmyk(image: Image.Image) -> Decoded:
    notice = "CMYK without a profile is converted by a simple formula, so colours are approximate"
    if profile := image.info.get("icc_profile"):
        try:
            return Decoded(pixels_of(image, srgb_transform(profile, "CMYK")))
        except UnusableProfile:
            notice = UNUSABLE_PROFILE
    return Decoded(pixels_of(image), notices=[notice])


def _stored_bits(image: ImageFile.ImageFile, head: bytes) -> int:
    """Bits a sample, for the formats that Pillow may cut to 8 without a word."""
    match image.format:
        case "TIFF":
            return int(max(getattr(image, "tag_v2", {}).get(tiff.Tag.BITS, (1,))))
        case "HEIF":
            return int(image.info.get("bit_depth", 8))
        case "AVIF":
            flags = int.from_bytes(head.partition(b"av1C")[2][2:3])
            return 8 if not flags & 0x40 else 12 if flags & 0x20 else 10
        case "JPEG2000":
            return (int.from_bytes(head.partition(b"\xff\x4f\xff\x51")[2][38:39]) & 0x7F) + 1
        case "SGI":
            return 8 * head[3]
        case "PPM" if isinstance(arguments := image.tile[0].args, tuple) and image.mode == "RGB":
            return int(arguments[-1]).bit_length()
    return 8


def _has_unread_colour_codes(image: Image.Image, head: bytes) -> bool:
    """Whether the colour space is given by H.273 code points, and is far from sRGB."""
    if image.format in ("AVIF", "HEIF"):
        codes = head.partition(b"colrnclx")[2][1:4:2]
    elif image.format == "PNG":
        codes = head.partition(b"\0\0\0\4cICP")[2][:2]
    else:
        return False
    wide_primaries, hdr_transfers = (9, 10, 11, 12), (16, 18)
    return len(codes) == 2 and (codes[0] in wide_primaries or codes[1] in hdr_transfers)


def _unread_frames(image: Image.Image) -> list[str]:
    if tiff.is_preview(getattr(image, "tag_v2", {})):
        return [ONLY_PREVIEW]
    # The further frames of these are previews, gain maps and layers.
    if image.format in ("MPO", "PSD") or not getattr(image, "is_animated", False):
        return []
    return [first_only("page" if image.format == "TIFF" else "frame")]
