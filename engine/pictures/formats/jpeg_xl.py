"""JPEG XL, decoded by imagecodecs.

Its releases for Python 3.11 give nothing but the samples, so the header is read here, by
ISO/IEC 18181-1. That also tells the size before any decoding.
"""

import io
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import isclose
from typing import IO, Any, NamedTuple

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.colour_space import BT709, GAMMAS, LINEAR, PRIMARIES, SRGB, UNTAGGED, ColourSpace
from ..convert import from_levels
from ..metadata import Metadata, density_in, descriptive_tags, xmp_bytes
from ..profiles import make_profile
from ..raster import Raster
from .heif import read_boxes
from .pillow_formats import not_read
from .reader import Reader, Refused, check_size, exif_loss, from_extra

SIGNATURES = b"\xff\x0a", b"\0\0\0\x0cJXL "
_HEADER_BYTES, _LONGEST_METADATA = 4096, 1 << 24
# A number has four forms, each an offset and a count of bits. Two bits choose among them.
_Forms = tuple[tuple[int, int], ...]
_ENUM = (0, 0), (1, 0), (2, 4), (18, 6)
_SIDE = (1, 9), (1, 13), (1, 18), (1, 30)
_COORDINATE = (0, 19), (1 << 19, 19), (1 << 20, 20), (1 << 21, 21)
_RATIOS = (1, 1), (12, 10), (4, 3), (3, 2), (16, 9), (5, 4), (2, 1)
_GREY, _CUSTOM = 1, 2
_WHITES = {1: PRIMARIES[BT709][6:], 10: PRIMARIES[10][6:], 11: PRIMARIES[11][6:]}


class _Bits:
    def __init__(self, data: bytes) -> None:
        self._rest = int.from_bytes(data, "little")

    def take(self, count: int = 1) -> int:
        self._rest, value = divmod(self._rest, 1 << count)
        return value

    def number(self, forms: _Forms = _ENUM) -> int:
        offset, count = forms[self.take(2)]
        return offset + self.take(count)

    def size(self) -> tuple[int, int]:
        is_small = self.take()
        height = 8 * (self.take(5) + 1) if is_small else self.number(_SIDE)
        if ratio := self.take(3):
            return height * _RATIOS[ratio - 1][0] // _RATIOS[ratio - 1][1], height
        return 8 * (self.take(5) + 1) if is_small else self.number(_SIDE), height

    def depth(self) -> int:
        """Bits a sample, or 0 for floats."""
        is_float, bits = self.take(), self.number(((8, 0), (10, 0), (12, 0), (1, 6)))
        self.take(4 * is_float)
        return 0 if is_float else bits

    def coordinates(self, count: int) -> tuple[float, ...]:
        packed = [self.number(_COORDINATE) for _ in range(count)]
        return tuple((-(n + 1) // 2 if n % 2 else n // 2) / 1e6 for n in packed)


class _ImageHeader(NamedTuple):
    size: tuple[int, int]
    bits: int = 8
    is_animation: bool = False
    is_premultiplied: bool = False
    # Whether it is coded in XYB, the space of lossy files, and not in its own colours.
    is_xyb: bool = True
    # None if it has a profile, which is compressed like the pixels.
    colour: ColourSpace | None = UNTAGGED


def open_jpeg_xl(file: IO[bytes], max_pixels: int) -> Reader:
    library, data = from_extra("imagecodecs", "JPEG XL"), file.read()
    boxes = [(b"jxlc", data)] if data.startswith(SIGNATURES[0]) else list(read_boxes(data))
    parts = (box[4 * (name == b"jxlp") :] for name, box in boxes if name in (b"jxlc", b"jxlp"))
    header = _header(_Bits(b"".join(part[:_HEADER_BYTES] for part in parts)[2:_HEADER_BYTES]))
    check_size(*header.size, max_pixels)

    def read(_: int) -> Raster:
        samples, colour = _decoded(library, data, header, b"jbrd" in dict(boxes))
        samples, bits = np.atleast_3d(samples), header.bits
        if bits and samples.dtype.kind == "u":
            samples = from_levels(samples, 2**bits - 1, samples.dtype)
        raster = Raster(
            samples,
            metadata=Metadata(colour, bits=bits if bits in (10, 12) else None),
            is_premultiplied=header.is_premultiplied,
        )
        if not bits and colour.transfer == LINEAR:
            raster.is_linear = True
            raster.metadata = Metadata(ColourSpace(colour.primaries))
        if header.is_xyb and not header.colour:
            raster.losses.append("its colours become sRGB")
        if header.is_animation:
            raster.notices.append("only the first frame of a JPEG XL animation is read")
        _read_metadata(library, boxes, raster)
        return raster

    return Reader(read)


def _header(bits: _Bits) -> _ImageHeader:
    size, is_animation, is_premultiplied = bits.size(), False, False
    if bits.take():  # All has its default.
        return _ImageHeader(size)
    if bits.take():
        bits.take(3)  # The orientation, which the decoder applies.
        if bits.take():
            bits.size()
        if bits.take():
            raise not_read("a JPEG XL with a preview")
        if is_animation := bool(bits.take()):
            bits.number(((100, 0), (1000, 0), (1, 10), (1, 30)))  # The rate, and the plays.
            bits.number(((1, 0), (1001, 0), (1, 8), (1, 10)))
            bits.number(((0, 0), (0, 3), (0, 16), (0, 32)))
            bits.take()
    depth, _, extras = bits.depth(), bits.take(), bits.number(((0, 0), (1, 0), (2, 4), (1, 12)))
    is_described = extras and not bits.take()
    if extras > 1 or (is_described and bits.number()):
        raise not_read("a JPEG XL with more channels than colour and alpha")
    if is_described:
        bits.depth()
        bits.number(((0, 0), (3, 0), (4, 0), (1, 3)))  # Alpha's scale, and then its name.
        bits.take(8 * bits.number(((0, 0), (0, 4), (16, 5), (48, 10))))
        is_premultiplied = bool(bits.take())
    return _ImageHeader(
        size, depth, is_animation, is_premultiplied, bool(bits.take()), _colour(bits)
    )


def _colour(bits: _Bits) -> ColourSpace | None:
    if bits.take():
        return UNTAGGED
    has_profile, kind = bits.take(), bits.number()
    if has_profile:
        return None
    if kind > _GREY:
        raise not_read("a JPEG XL that is neither RGB nor grey")
    white = bits.coordinates(2) if (code := bits.number()) == _CUSTOM else _WHITES.get(code, ())
    code = BT709 if kind == _GREY else bits.number()
    xy = (*(bits.coordinates(6) if code == _CUSTOM else PRIMARIES.get(code, ())[:6]), *white)
    gamma = 1e7 / max(bits.take(24), 1) if bits.take() else None
    curves = (code for code, power in GAMMAS.items() if isclose(power, gamma or 0, rel_tol=1e-4))
    transfer = next(curves, None) if gamma else bits.number()
    if len(xy) != 8:
        raise SyntaxError("its primaries make no sense")
    known = (code for code, each in PRIMARIES.items() if np.allclose(each, xy, atol=2e-4))
    primaries = BT709 if kind == _GREY else next(known, None)
    if primaries and transfer:
        return ColourSpace(primaries, transfer)
    curve = ColourSpace(transfer=transfer or UNTAGGED.transfer)
    if curve.is_hdr:
        raise not_read("a JPEG XL in HDR with primaries of its own")
    return ColourSpace(profile=make_profile("JPEG XL's colours", xy, gamma or curve.gamma))


def _decoded(
    library: Any, data: bytes, header: _ImageHeader, was_jpeg: bool
) -> tuple[Pixels, ColourSpace]:
    decode, is_new = partial(library.jpegxl_decode, data, 0), hasattr(library, "jpegxl_info")
    if header.colour:
        return decode(), header.colour
    # From XYB, libjxl does not go back to a profile. It gives linear light, too coarse in 8 bits.
    if header.is_xyb and not 0 < header.bits < 16:
        return decode(), ColourSpace(BT709, LINEAR)
    if is_new and header.is_xyb:
        return decode(primaries=BT709, transfer=SRGB), UNTAGGED
    if is_new:
        return decode(), ColourSpace(profile=library.jpegxl_info(data)["iccprofile"])
    if was_jpeg:
        jpeg = Image.open(io.BytesIO(library.jpegxl_decode_jpeg(data)), formats=["JPEG"])
        return decode(), ColourSpace(profile=jpeg.info.get("icc_profile"))
    raise Refused(
        "a JPEG XL with a colour profile needs a newer imagecodecs; "
        "upgrade it, on Python 3.12 or later"
    )


def _read_metadata(library: Any, boxes: list[tuple[bytes, bytes]], raster: Raster) -> None:
    found = dict(boxes)
    for name, box in boxes:
        # A `brob` box is another one, compressed.
        if name == b"brob" and box[:4] in (b"Exif", b"xml ") and box[:4] not in found:
            with suppress(RuntimeError):
                found[box[:4]] = bytes(library.brotli_decode(box[4:], out=_LONGEST_METADATA))
    metadata = replace(raster.metadata, xmp=xmp_bytes(found.get(b"xml ")))
    if box := found.get(b"Exif", b""):
        try:
            (exif := Image.Exif()).load(box[4 + int.from_bytes(box[:4]) :])
            metadata = replace(metadata, density=density_in(exif), exif=descriptive_tags(exif))
        except Exception as error:
            raster.losses.append(exif_loss(error))
    if b"jhgm" in found:
        raster.losses.append("its HDR gain map will not be in the result")
    raster.metadata = metadata
