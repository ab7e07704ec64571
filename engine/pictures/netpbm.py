"""Binary PGM and PPM files at any depth."""

from typing import IO

import numpy as np
from PIL import ImageFile

from ..core.arrays import Pixels
from .convert import pixels_of, strips, white_of


def netpbm_pixels(image: ImageFile.ImageFile, file: IO[bytes]) -> Pixels:
    codec, _, offset, arguments = image.tile[0]
    # The "ppm" codec, for unusual white levels, is a Python loop that cuts colour to 8 bits.
    if codec != "ppm" or image.mode not in ("L", "I", "RGB"):
        return pixels_of(image)
    assert isinstance(arguments, tuple)
    white = arguments[-1]
    dtype = np.dtype(np.uint8 if white < 256 else np.uint16)
    stored_levels = np.minimum(np.arange(white_of(dtype) + 1), white)
    levels = np.rint(stored_levels * white_of(dtype) / white).astype(dtype)
    pixels = np.empty((image.height, image.width, len(image.getbands())), dtype)
    file.seek(offset)
    for rows in strips(image.height, image.width):
        strip = pixels[rows]
        data = file.read(strip.nbytes)
        if len(data) < strip.nbytes:
            raise EOFError("truncated")
        strip[:] = levels[np.frombuffer(data, dtype.newbyteorder(">"))].reshape(strip.shape)
    return pixels


def write_netpbm(file: IO[bytes], pixels: Pixels) -> None:
    height, width, channels = pixels.shape
    magic = "P5" if channels == 1 else "P6"
    file.write(f"{magic}\n{width} {height}\n{white_of(pixels.dtype)}\n".encode())
    for rows in strips(height, width):
        file.write(pixels[rows].astype(pixels.dtype.newbyteorder(">")).tobytes())
