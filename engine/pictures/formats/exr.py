"""OpenEXR files, through the format's own library."""

import io
from collections.abc import Sequence
from typing import IO, Any

import numpy as np

from ...core.output import MARK
from ..raster import ALPHA, GREY, RGB, Raster
from .reader import Reader, Refused, check_size, from_extra, muted

# Attributes that only describe the storage, so that a copy loses nothing without them.
_LAYOUT = {
    *("channels", "compression", "dataWindow", "displayWindow", "lineOrder", "type", "tiles"),
    *("chunkCount", "version", "pixelAspectRatio", "screenWindowCenter", "screenWindowWidth"),
    "software",
}


def library() -> Any:
    return from_extra("OpenEXR", "OpenEXR")


def open_exr(file: IO[bytes], max_pixels: int) -> Reader:
    with muted():
        parts = _parts(file, max_pixels)
    return Reader(lambda index: _raster(parts[index]), len(parts), "part")


def _parts(file: IO[bytes], max_pixels: int) -> list[Any]:
    exr = library()

    def parts_of(**options: bool) -> list[Any]:
        file.seek(0)
        try:
            return list(exr.File(file, **options).parts)
        except (RuntimeError, ValueError) as error:
            raise SyntaxError("its header cannot be decoded") from error

    headers = [part.header for part in parts_of(header_only=True)]
    total = 0
    for header in headers:
        if header.get("type") in (exr.deepscanline, exr.deeptile):
            raise Refused("it holds deep pixels, which are not read; flatten it first")
        if any((channel.xSampling, channel.ySampling) != (1, 1) for channel in header["channels"]):
            raise Refused("its subsampled channels are not read; save it as RGB")
        (left, top), (right, bottom) = (map(int, corner) for corner in header["dataWindow"])
        # The library decodes all parts at once, so they share the limit.
        width, height = right - left + 1, bottom - top + 1
        check_size(width, height, max_pixels - total, len(header["channels"]))
        total += width * height
    parts = parts_of(separate_channels=True)
    if len(parts) != len(headers):  # It leaves out the parts that it cannot decode.
        raise SyntaxError("its pixels cannot be decoded")
    return parts


def _raster(part: Any) -> Raster:
    names, header = set(part.channels), part.header
    colour = RGB if names.issuperset(RGB) else GREY if "Y" in names else ()
    first = colour + (ALPHA if colour and "A" in names else ())
    others = names.difference(first)
    bands = (*first, *(name for name in RGB if name in others), *sorted(others.difference(RGB)))
    samples = np.dstack([part.channels[name].pixels for name in bands])
    is_light = bool(colour) and samples.dtype.kind == "f"
    raster = Raster(
        samples, bands, is_linear=is_light, is_premultiplied=is_light and first != colour
    )
    left = sorted(header.keys() - _LAYOUT)
    if not np.array_equal(header["dataWindow"], header["displayWindow"]):
        left.append("displayWindow")
    if header["pixelAspectRatio"] != 1:
        left.append("pixelAspectRatio")
    if left:
        raster.losses.append(f"these of its attributes will not be in the result: {' '.join(left)}")
    return raster


def write_exr(file: IO[bytes], rasters: Sequence[Raster], _: object) -> None:
    raster = rasters[0]
    exr, planes = library(), np.ascontiguousarray(raster.samples.transpose(2, 0, 1))
    # Channels are stored in the order of their names, so numbers need all their digits.
    digits = len(str(len(planes)))
    names = [
        str(number).zfill(digits) if name.isdigit() or name in raster.bands[: number - 1] else name
        for number, name in enumerate(raster.bands, 1)
    ]
    header = {"compression": exr.ZIP_COMPRESSION, "type": exr.scanlineimage, "software": MARK}
    exr.File(header, dict(zip(names, planes, strict=True))).write(encoded := io.BytesIO())
    file.write(encoded.getbuffer())
