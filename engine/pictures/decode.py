"""Picks the reader for a file. The content decides the format, and never the name."""

import re
from typing import IO

from . import dds, exr, npy, radiance, tiff
from .pillow_reader import open_with_pillow
from .reader import Reader, Refused
from .video import open_video

_HEAD_BYTES = 8192
_OPENERS = (
    (tiff.SIGNATURES, tiff.open_tiff),
    (npy.SIGNATURES, npy.open_npy),
    (radiance.SIGNATURES, radiance.open_radiance),
    (dds.SIGNATURES, dds.open_dds),
    (exr.SIGNATURES, exr.open_exr),
)
_CONVERT = "convert it to PNG first"
# Formats that people try to open but that are not read: a pattern for the start of the file, its
# name, and the remedy.
_NOT_READ = {
    rb"....ftypcrx ": ("a camera's raw file", _CONVERT),
    rb"%PDF-": ("a PDF document", _CONVERT),
    rb"(?!.*<html).*<svg[\s>]": ("an SVG drawing", _CONVERT),
    rb"\xff\x0a|\x00\x00\x00\x0cJXL ": ("a JPEG XL picture", _CONVERT),
    rb"P[7F]\s": ("a PAM or colour PFM picture", "convert it to PNG or TIFF first"),
    rb"8BPS(\x00\x02|.{18}\x00[\x10\x20])": ("a PSB, or a PSD of over 8 bits", _CONVERT),
    rb"/\* XPM": ("an XPM with named colours", _CONVERT),
    rb"PK\x03\x04|\x1f\x8b": ("an archive, such as .zip, .gz or .npz", "unpack it first"),
}


def open_reader(file: IO[bytes], max_pixels: int) -> Reader:
    head = file.read(_HEAD_BYTES)
    if not head:
        raise Refused("the file is empty; copy or download it again")
    file.seek(0)
    for signatures, opener in _OPENERS:
        if head.startswith(signatures):
            return opener(file, max_pixels)
    if reader := open_with_pillow(file, head, max_pixels) or open_video(file, head, max_pixels):
        return reader
    for start, (kind, remedy) in _NOT_READ.items():
        if re.match(start, head, re.DOTALL):
            raise Refused(f"it is {kind}, which is not read; {remedy}")
    raise Refused(
        "it is not a picture in a known format, or it is damaged or cut off; "
        "use a PNG, JPEG, TIFF, WebP or AVIF file"
    )
