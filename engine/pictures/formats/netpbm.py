"""Binary PGM and PPM files at any depth."""

import re
from collections.abc import Sequence
from typing import IO

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.output import MARK
from ..convert import from_levels, strips, white_of
from ..raster import Raster
from .pillow_images import cut_to_8_bits, raster_of

_NUMBER = rb"(?:\s|#[^\r\n]*+)++(\d++)"
_HEADER = re.compile(rb"P([2356])" + _NUMBER * 3 + rb"\s")
_LONGEST_HEADER = 1 << 16


def netpbm_raster(image: Image.Image, file: IO[bytes]) -> Raster:
    file.seek(0)
    header = _HEADER.match(file.read(_LONGEST_HEADER))
    white = int(header[4]) if header else 255
    if header and header[1] in b"56" and white != 255:
        # Pillow would read these in a Python loop, and cut colour to 8 bits.
        file.seek(header.end())
        raster = Raster(_read_samples(image, file, white))
    else:
        raster = raster_of(image)
        if image.mode == "I":
            raster.samples = raster.samples.astype(np.uint16)
        cut_to_8_bits(raster, white.bit_length())
    if white not in (255, 65535):
        raster.note_scaled_from(white)
    return raster


def _read_samples(image: Image.Image, file: IO[bytes], white: int) -> Pixels:
    dtype = np.dtype(np.uint8 if white < 256 else np.uint16)
    pixels = np.empty((image.height, image.width, len(image.getbands())), dtype)
    for rows in strips(image.height, image.width):
        strip = pixels[rows]
        data = file.read(strip.nbytes)
        if len(data) < strip.nbytes:
            raise EOFError("truncated")
        stored = np.frombuffer(data, dtype.newbyteorder(">")).reshape(strip.shape)
        strip[:] = from_levels(stored, white, dtype)
    return pixels


def write_netpbm(file: IO[bytes], rasters: Sequence[Raster], _: object) -> None:
    pixels = rasters[0].samples
    height, width, channels = pixels.shape
    magic = "P5" if channels == 1 else "P6"
    file.write(f"{magic}\n# {MARK}\n{width} {height}\n{white_of(pixels.dtype)}\n".encode())
    for rows in strips(height, width):
        file.write(pixels[rows].astype(pixels.dtype.newbyteorder(">")).tobytes())
