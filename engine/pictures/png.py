"""PNG files: the depths and colour keys that Pillow misreads, and writing."""

import struct
import zlib
from collections.abc import Mapping
from typing import IO

import numpy as np
from PIL import Image, ImageFile

from ..core.arrays import Pixels
from .convert import image_of, pixels_of, strips, with_colour_key

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # By the number of channels.
_SUBTRACT_ROW_ABOVE = 2


def png_pixels(image: ImageFile.ImageFile, file: IO[bytes]) -> Pixels:
    layout = image.tile[0].args
    if layout in ("L;2", "L;4") and "transparency" in image.info:
        # Pillow stretches the pixels to 8 bits, but not the key.
        white = 3 if layout == "L;2" else 15
        image.info["transparency"] = (image.info["transparency"] & white) * (255 // white)
    if layout == "LA;16B":
        return _read_as(image, "RGBA").view(">u2").astype(np.uint16)
    if layout not in ("RGB;16B", "RGBA;16B"):
        return pixels_of(image)

    # Pillow keeps only the high bytes. Told that they are little-endian, it keeps the low ones.
    key = image.info.get("transparency")
    with Image.open(file, formats=["PNG"]) as again:
        pixels = _read_as(again, f"{image.mode};16B").astype(np.uint16)
        again.im = Image.new(image.mode, (1, 1)).im  # Frees the pixels; close() would shut `file`.
    pixels <<= 8
    pixels |= _read_as(image, f"{image.mode};16L")
    return pixels if key is None else with_colour_key(pixels, key)


def _read_as(image: ImageFile.ImageFile, layout: str) -> Pixels:
    image.tile = [tile._replace(args=layout) for tile in image.tile]
    image.info.pop("transparency", None)
    return pixels_of(image)


def write_png(
    file: IO[bytes], pixels: Pixels, profile: bytes | None, text: Mapping[str, str]
) -> None:
    from PIL.PngImagePlugin import PngInfo

    info = PngInfo()
    for key, value in text.items():
        # A file name that is not valid Unicode holds surrogates, which UTF-8 cannot.
        legal = value.replace("\0", r"\x00").encode("utf-8", "backslashreplace").decode()
        info.add_text(key.encode("latin-1", "backslashreplace")[:79], legal)
    if pixels.dtype == np.uint8:
        image_of(pixels).save(file, "PNG", pnginfo=info, icc_profile=profile)
        return

    height, width, channels = pixels.shape
    file.write(_SIGNATURE)
    _write_chunk(file, b"IHDR", struct.pack(">IIBB3x", width, height, 16, _COLOUR_TYPES[channels]))
    if profile:
        _write_chunk(file, b"iCCP", b"ICC profile\0\0" + zlib.compress(profile))
    for name, data, *_ in info.chunks:
        _write_chunk(file, name, data)
    compressor = zlib.compressobj(3)
    above = np.zeros((1, width * channels * 2), np.uint8)
    for rows in strips(height, width):
        lines = pixels[rows].astype(">u2", order="C").reshape(-1, width * channels).view(np.uint8)
        filtered = np.insert(np.diff(lines, axis=0, prepend=above), 0, _SUBTRACT_ROW_ABOVE, axis=1)
        above = lines[-1:]
        if compressed := compressor.compress(filtered.tobytes()):
            _write_chunk(file, b"IDAT", compressed)
    _write_chunk(file, b"IDAT", compressor.flush())
    _write_chunk(file, b"IEND", b"")


def _write_chunk(file: IO[bytes], name: bytes, data: bytes) -> None:
    file.write(len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4))
