"""TGA files, whose fourth channel is not always alpha."""

import os
from typing import IO

from PIL import Image

from .convert import pixels_of, unpremultiplied
from .pillow_images import raster_of
from .raster import DIVIDED_BY_ALPHA, Raster

_FOOTER_BYTES = 26
_ATTRIBUTE_TYPE_OFFSET = 494  # Within the extension area.
_STRAIGHT, _PREMULTIPLIED = 3, 4


def tga_raster(image: Image.Image, file: IO[bytes]) -> Raster:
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
