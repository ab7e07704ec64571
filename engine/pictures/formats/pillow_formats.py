"""What must be corrected in the formats that Pillow decodes. Each function reads one frame."""

import io
import os
import re
import struct
from dataclasses import replace
from math import prod
from typing import IO

import numpy as np
from PIL import Image

from ...core.colour_space import ColourSpace
from ..convert import map_strips, pixels_of, unpremultiplied
from ..raster import DIVIDED_BY_ALPHA, Raster
from .pillow_images import cut_to_8_bits, raster_of
from .reader import Refused

_BMP_FILE_HEADER, _BMP_V5_HEADER = 14, 124
_FITS_CARD, _FITS_BLOCK = 80, 2880
_JPEG_2000_HEADER = 8192


def not_read(kind: str) -> Refused:
    return Refused(f"{kind} is not read; convert it to PNG or TIFF first")


def _bytes_at(file: IO[bytes], offset: int, length: int) -> bytes:
    file.seek(offset)
    return file.read(length)


def plain(image: Image.Image, file: IO[bytes]) -> Raster:
    return raster_of(image)


def bmp(image: Image.Image, file: IO[bytes]) -> Raster:
    """Pillow drops an embedded profile, and the fourth byte of a plain 32-bit file."""
    start = _BMP_FILE_HEADER if image.format == "BMP" else 0
    header = _bytes_at(file, start, _BMP_V5_HEADER)
    length = int.from_bytes(header[:4], "little")
    if length == _BMP_V5_HEADER and header[56:60] == b"DEBM":
        offset, size = struct.unpack_from("<2I", header, 112)
        image.info["icc_profile"] = _bytes_at(file, start + offset, size)
    offset = image.tile[0].offset  # type: ignore[attr-defined]
    raster = raster_of(image)
    if length > 12 and struct.unpack_from("<HI", header, 14) == (32, 0) and not raster.has_alpha:
        alpha = np.frombuffer(_bytes_at(file, offset, 4 * prod(image.size)), np.uint8)[3::4]
        if alpha.any() and alpha.min() < 255:  # As in SDL, 0 everywhere means opaque.
            rows = alpha.reshape(image.height, -1)[:: 1 if header[11] == 0xFF else -1]
            raster = raster.with_samples(np.dstack([raster.samples, rows]))
    return raster


def icon(image: Image.Image, file: IO[bytes]) -> Raster:
    """Read an icon or a cursor as an icon whose directory gives each bitmap's true depth.

    Pillow chooses between alpha and the mask by that field, and ignores a colour cursor's mask.
    """
    data = bytearray(_bytes_at(file, 0, -1))
    data[2] = 1
    for entry in range(6, 6 + 16 * int.from_bytes(data[4:6], "little"), 16):
        (start,) = struct.unpack_from("<I", data, entry + 12)
        is_png = data.startswith(b"\x89PNG", start)
        (bits,) = (32,) if is_png else struct.unpack_from("<H", data, start + 14)
        struct.pack_into("<2H", data, entry + 4, 1, bits)
    return raster_of(Image.open(io.BytesIO(data), formats=["ICO"]))


def psd(image: Image.Image, file: IO[bytes]) -> Raster:
    """The merged picture. Photoshop stores its transparent parts blended with white."""
    (channels,) = struct.unpack(">H", _bytes_at(file, 12, 2))
    offset = 26
    for _ in "colour table", "resources":
        offset += 4 + int.from_bytes(_bytes_at(file, offset, 4))
    section, layers_length, layers = struct.unpack(">2Ih", _bytes_at(file, offset, 10).ljust(10))
    is_transparent = bool(section and layers_length) and layers < 0
    has_more = channels > len(image.getbands())
    is_packed = _bytes_at(file, offset + 4 + section, 2) != b"\0\0"
    if has_more and (is_transparent or is_packed):  # Pillow would lose its place among them.
        raise not_read("a PSD with extra channels")
    raster = raster_of(image)
    if has_more:
        raster.notices.append("its extra bands are left out")
    if image.mode == "1":
        raster.samples = ~raster.samples

    def without_white(strip: np.ndarray) -> np.ndarray:
        alpha = strip[..., 3:]
        colour = 255 - (255 - strip[..., :3]) * np.float32(255) / np.maximum(alpha, 1)
        return np.dstack([np.rint(colour.clip(0, 255)).astype(np.uint8), alpha])

    if is_transparent and image.mode == "RGBA":
        raster.samples = map_strips(without_white, raster.samples)
    return raster


def fits(image: Image.Image, file: IO[bytes]) -> Raster:
    """Pillow reads signed samples as unsigned, and ignores BZERO and BSCALE."""
    cards, offset = dict[str, str](), 0
    while not int(cards.get("NAXIS", 0)):  # An empty header is followed by an extension.
        while not (card := _bytes_at(file, offset, _FITS_CARD)).startswith(b"END "):
            if not card:
                raise EOFError("truncated")
            name, _, value = card.decode("latin-1").partition("/")[0].partition("=")
            cards[name.strip()], offset = value.strip("' "), offset + _FITS_CARD
        offset += _FITS_BLOCK - offset % _FITS_BLOCK
    planes = prod(int(cards[f"NAXIS{axis}"]) for axis in range(3, int(cards["NAXIS"]) + 1))
    if cards.get("XTENSION", "IMAGE") != "IMAGE" or planes > 1:
        raise not_read("a compressed FITS file, table or cube")
    bits = int(cards["BITPIX"])
    dtype = np.dtype(f"{'f' if bits < 0 else 'u' if bits == 8 else 'i'}{abs(bits) // 8}")
    length = prod(image.size) * dtype.itemsize
    if len(data := _bytes_at(file, offset, length)) < length:
        raise EOFError("truncated")
    samples = np.frombuffer(data, dtype.newbyteorder(">")).reshape(image.height, -1, 1)
    samples = samples[::-1].astype(dtype)  # The first row is the bottom one.
    scale, zero = (
        float(cards.get(name, usual).replace("D", "E"))
        for name, usual in (("BSCALE", "1"), ("BZERO", "0"))
    )
    if dtype.kind == "i" and (scale, zero) == (1, 2 ** (bits - 1)):  # How FITS stores unsigned.
        return Raster(samples.view(f"u{dtype.itemsize}") ^ int(zero))
    return Raster(samples if (scale, zero) == (1, 0) else samples * scale + zero)


def jpeg_2000(image: Image.Image, file: IO[bytes]) -> Raster:
    sizes = _bytes_at(file, 0, _JPEG_2000_HEADER).partition(b"\xff\x4f\xff\x51")[2]
    cut_to_8_bits(raster := raster_of(image), (int.from_bytes(sizes[38:39]) & 0x7F) + 1)
    return raster


def sgi(image: Image.Image, file: IO[bytes]) -> Raster:
    bits = 8 * _bytes_at(file, 3, 1)[0]
    cut_to_8_bits(raster := raster_of(image), bits)
    return raster


def xbm(image: Image.Image, file: IO[bytes]) -> Raster:
    """A set bit is ink, which Pillow shows as white."""
    raster = raster_of(image)
    raster.samples = ~raster.samples
    return raster


def xpm(image: Image.Image, file: IO[bytes]) -> Raster:
    if re.search(rb'\sc\s+#(?![0-9a-fA-F]{6}[\s"])[0-9a-fA-F]+"', _bytes_at(file, 0, -1)):
        raise not_read("an XPM whose colours are not #RRGGBB")
    return Raster(pixels_of(image))


def sun(image: Image.Image, file: IO[bytes]) -> Raster:
    """Programs disagree on the order of 32-bit pixels, and Pillow does not pad packed rows."""
    bits, _, coding = struct.unpack(">3I", _bytes_at(file, 12, 12))
    if bits == 32 or (coding == 2 and -(-image.width * bits // 8) % 2):
        raise not_read("a Sun raster of 32 bits, or packed with an odd width,")
    return raster_of(image)


def mcidas(image: Image.Image, file: IO[bytes]) -> Raster:
    if int.from_bytes(_bytes_at(file, 52, 4)) > 1:
        raise not_read("a McIDAS area of several bands")
    return raster_of(image)


def gif(image: Image.Image, file: IO[bytes]) -> Raster:
    """With the ICC profile, which is in an application extension before the first frame."""
    raster, place = raster_of(image), file.tell()
    flags = _bytes_at(file, 10, 3)[0]
    file.seek(3 * 2 ** (1 + (flags & 7)) if flags & 0x80 else 0, io.SEEK_CUR)
    while file.read(2).startswith(b"!"):
        data = b"".join(iter(lambda: file.read(int.from_bytes(file.read(1))), b""))
        if data.startswith(b"ICCRGBG1012"):
            raster.metadata = replace(raster.metadata, colour=ColourSpace(profile=data[11:]))
    file.seek(place)
    return raster


def gif_plays(image: Image.Image, _: bytes) -> int:
    """GIF counts the repeats after the first play."""
    loop: int | None = image.info.get("loop")
    return 1 if loop is None else loop and loop + 1


_FOOTER_BYTES = 26
_ATTRIBUTE_TYPE_OFFSET = 494  # Within the extension area.
_STRAIGHT, _PREMULTIPLIED = 3, 4


def tga(image: Image.Image, file: IO[bytes]) -> Raster:
    if not image.has_transparency_data:
        return raster_of(image)
    pixels, attribute_type = pixels_of(image), _attribute_type(file)
    if attribute_type == _PREMULTIPLIED:
        return Raster(unpremultiplied(pixels), losses=[DIVIDED_BY_ALPHA])
    varies = pixels[..., -1].min() != pixels[..., -1].max()
    # Some writers store real alpha and still declare no alpha bits, so the values count too.
    file.seek(17)
    declared_bits = file.read(1)[0] & 15
    if attribute_type == _STRAIGHT or (attribute_type is None and (declared_bits or varies)):
        return Raster(pixels)
    losses = ["its last channel, which is not alpha, will not be in the result"] if varies else []
    return Raster(pixels[..., :-1].copy(), losses=losses)


def _attribute_type(file: IO[bytes]) -> int | None:
    """What the extension area says of the fourth channel, if the file has one."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - _FOOTER_BYTES))
    footer = file.read()
    extension_offset = int.from_bytes(footer[:4], "little")
    if not footer.endswith(b"TRUEVISION-XFILE.\0") or not extension_offset:
        return None
    file.seek(extension_offset + _ATTRIBUTE_TYPE_OFFSET)
    return next(iter(file.read(1)), None)
