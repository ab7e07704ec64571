"""AVIF and HEIC, which share the HEIF container: their depth, colour tags and crop.

Pillow has only 8 bits for them, so deeper samples go through imagecodecs and pillow-heif.
"""

import io
import os
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import IO, Any

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.colour_space import BT709, BT2020, SRGB, UNTAGGED, ColourSpace
from ..convert import from_levels, map_strips, to_depth
from ..metadata import Metadata
from ..overrides import Overrides
from ..planes import BT601
from ..raster import Raster
from .pillow_images import raster_of, write_with_pillow
from .reader import Refused, from_extra, has_extra

_BT2020_MATRIX = 9
_EXIF_PREFIX = b"Exif\0\0"


def read_boxes(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The name and content of each box, as in MP4 and JPEG XL too."""
    start = 0
    while start + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, start)
        header = 16 if length == 1 else 8
        length = int.from_bytes(data[start + 8 : start + 16]) if length == 1 else length
        length = max(length or len(data) - start, header)
        yield name, data[start + header : start + length]
        start += length


def _box(name: bytes, content: bytes) -> bytes:
    return (8 + len(content)).to_bytes(4) + name + content


def _joined(boxes: Mapping[bytes, bytes]) -> bytes:
    return b"".join(_box(name, content) for name, content in boxes.items())


def _properties(data: bytes) -> dict[bytes, bytes]:
    """Those of the primary picture, by name. A `colr` box goes by its kind, such as `nclx`."""
    meta = dict(read_boxes(dict(read_boxes(data)).get(b"meta", b"")[4:]))
    boxes = dict(read_boxes(meta.get(b"iprp", b"")))
    listed, links = list(read_boxes(boxes.get(b"ipco", b""))), boxes.get(b"ipma", bytes(8))
    id_size, link_size, start = 4 if links[0] else 2, 1 + (links[3] & 1), 8
    # Tiles and the frames of an animation have the depth, where the whole has none.
    found = dict([box for box in listed if box[0] == b"av1C"][:1])
    while start + id_size < len(links):
        item, count = int.from_bytes(links[start : start + id_size]), links[start + id_size]
        start += id_size + 1
        if item == int.from_bytes(meta.get(b"pitm", b"")[4:]):
            # A link counts from 1, and its top bit says whether the property is essential.
            numbers = np.frombuffer(links, f">u{link_size}", count, start)
            for number in numbers & (2 ** (8 * link_size - 1) - 1):
                name, content = listed[number - 1] if 0 < number <= len(listed) else (b"", b"")
                found |= {content[:4]: content[4:]} if name == b"colr" else {name: content}
        start += count * link_size
    return found


def retagged(file: IO[bytes], overrides: Overrides) -> IO[bytes]:
    """A copy with the user's matrix and range, since the decoders take them only from the file."""
    file.seek(0)
    data = bytearray(file.read())
    # After the box's name come the primaries, the transfer curve, the matrix and the range.
    if not (ends := [box.end() for box in re.finditer(rb"(?s)\0\0\0\x13colrnclx.{7}", data)]):
        raise Refused("it has no tags for --matrix or --range to overrule; leave them out")
    for end in ends:
        if overrides.matrix_code is not None:
            data[end - 3 : end - 1] = overrides.matrix_code.to_bytes(2)
        if overrides.range:
            data[end - 1] = 0x80 if overrides.is_full_range else 0
    return io.BytesIO(data)


def avif(image: Image.Image, file: IO[bytes]) -> Raster:
    # An animation's header is enough, and is read for each frame.
    is_still = not getattr(image, "is_animated", False)
    file.seek(0)
    properties = _properties(data := file.read(-1 if is_still else 1 << 16))
    flags = int.from_bytes(properties.get(b"av1C", b"")[2:3])
    bits = 8 if not flags & 0x40 else 12 if flags & 0x20 else 10
    if bits > 8 and is_still and has_extra("imagecodecs"):
        samples = from_extra("imagecodecs", "AVIF").avif_decode(data, 0, numthreads=os.cpu_count())
        raster = _deep_raster(image, samples, bits)
    else:
        raster = raster_of(image)
        if bits > 8:
            remedy = "; for all of them, run: pip install imagecodecs" * is_still
            raster.notices.append(f"its {bits}-bit samples are read as 8-bit{remedy}")
    if crop := properties.get(b"clap"):
        _crop(raster, crop)
    return _tagged(
        raster, properties, struct.unpack(">2H", properties.get(b"nclx", b"\0\2\0\2")[:4])
    )


def heic(image: Image.Image, file: IO[bytes]) -> Raster:
    """libheif applies the crop itself."""
    file.seek(0)
    data, bits = file.read(), image.info.get("bit_depth", 8)
    if bits > 8:
        library = from_extra("pillow_heif", "HEIC")
        frame = library.open_heif(data, convert_hdr_to_8bit=False, hdr_to_16bit=False)[image.tell()]
        samples = np.asarray(frame)[:, : frame.size[0]]
        raster = _deep_raster(image, samples, bits)
        raster.is_premultiplied = frame.premultiplied_alpha
    else:
        raster = raster_of(image)
    tags = image.info.get("nclx_profile")
    codes = (tags["color_primaries"], tags["transfer_characteristics"]) if tags else UNTAGGED[:2]
    return _tagged(raster, _properties(data), codes)


def _deep_raster(image: Image.Image, samples: Pixels, bits: int) -> Raster:
    metadata = Metadata(ColourSpace(profile=image.info.get("icc_profile") or None), bits=bits)
    return Raster(from_levels(np.atleast_3d(samples), 2**bits - 1, np.uint16), metadata=metadata)


def _tagged(raster: Raster, properties: Mapping[bytes, bytes], codes: Sequence[int]) -> Raster:
    """A profile outranks the code points."""
    raster.is_limited_range = None
    if not raster.metadata.profile:
        display, levels = properties.get(b"mdcv", b""), properties.get(b"clli", b"")
        hdr = display * (len(display) == 24), levels * (len(levels) == 4)
        colour = ColourSpace(codes[0], codes[1], None, *hdr)
        raster.metadata = replace(raster.metadata, colour=colour)
    return raster


def _crop(raster: Raster, aperture: bytes) -> None:
    """The box `clap` has fractions: the width, the height, and the offset from the middle."""
    with suppress(struct.error, ZeroDivisionError):
        numbers = struct.unpack(">4IiIiI", aperture)
        width, height, x, y = (numbers[i] / numbers[i + 1] for i in range(0, 8, 2))
        left = round((raster.size[0] - width) / 2 + x)
        top = round((raster.size[1] - height) / 2 + y)
        part = raster.samples[top : top + round(height), left : left + round(width)]
        if min(left, top) >= 0 and part.size and part.shape[:2] == (round(height), round(width)):
            raster.samples = part.copy()
            return
    raster.notices.append("its crop does not fit the picture, and was ignored")


def write_avif(file: IO[bytes], rasters: Sequence[Raster], options: Mapping[str, Any]) -> list[str]:
    """Deep samples get 10 bits, which more programs read than 12, unless their source had 12."""
    samples, metadata = rasters[0].samples, rasters[0].metadata
    colour, bits = metadata.colour, 12 if metadata.bits == 12 else 10
    if samples.dtype == np.uint8 and not colour.is_hdr:
        write_with_pillow("AVIF", file, rasters, options)
        return []
    scale = np.float32(2**bits - 1)
    primaries, transfer = (BT709, SRGB) if colour == UNTAGGED else colour[:2]
    encoded = from_extra("imagecodecs", "AVIF").avif_encode(
        map_strips(lambda s: np.rint(to_depth(s, np.float32) * scale).astype(np.uint16), samples),
        options["quality"],
        speed=6,  # As in Pillow.
        bitspersample=bits,
        pixelformat="yuv" + options["subsampling"].replace(":", ""),
        primaries=primaries,
        transfer=transfer,
        matrix=_BT2020_MATRIX if primaries == BT2020 else BT601,
        numthreads=os.cpu_count(),
    )
    profile = colour.profile and b"prof" + colour.profile
    properties = {b"colr": profile, b"mdcv": colour.mastering, b"clli": colour.light_level}
    # EXIF comes last, since the mark in it must lie near an end of the file.
    items = {
        b"mimeXMP\0application/rdf+xml\0": options.get("xmp"),
        b"ExifExif\0": bytes(4) + options["exif"].removeprefix(_EXIF_PREFIX),
    }
    file.write(_with_metadata(bytes(encoded), _present(properties), _present(items)))
    is_rounded = samples.dtype == np.uint16 and metadata.bits != bits
    return [f"16-bit values were rounded to {bits} bits; TIFF would keep them"] * is_rounded


def _present(parts: Mapping[bytes, bytes | None]) -> dict[bytes, bytes]:
    return {name: data for name, data in parts.items() if data}


def _with_metadata(
    data: bytes, properties: Mapping[bytes, bytes], items: Mapping[bytes, bytes]
) -> bytes:
    """Add properties and items to the primary picture, which imagecodecs has no way to do.

    It is for libavif's own layout: the primary item is number 1, and each item is in one piece.
    """
    top = dict(read_boxes(data))
    meta = dict(read_boxes(top[b"meta"][4:]))
    boxes = dict(read_boxes(meta[b"iprp"]))
    first, links = len(list(read_boxes(boxes[b"ipco"]))) + 1, boxes[b"ipma"]
    added = bytes([links[10] + len(properties), *range(first, first + len(properties))])
    boxes[b"ipma"] = links[:10] + added + links[11:]
    boxes[b"ipco"] += _joined(properties)
    meta[b"iprp"] = _joined(boxes)

    place = struct.Struct(">3H2I")  # The item, its file, its number of pieces, offset and length.
    places, end = list(place.iter_unpack(meta[b"iloc"][8:])), len(data)
    for description, content in items.items():
        number = len(places) + 1
        places.append((number, 0, 1, end, len(content)))
        meta[b"iinf"] += _box(b"infe", struct.pack(">B3xH2x", 2, number) + description)
        describes = _box(b"cdsc", struct.pack(">3H", number, 1, 1))
        meta[b"iref"] = meta.get(b"iref", bytes(4)) + describes
        top[b"mdat"] += content
        end += len(content)
    count = len(places).to_bytes(2)
    meta[b"iinf"] = meta[b"iinf"][:4] + count + meta[b"iinf"][6:]
    meta[b"iloc"] = meta[b"iloc"][:6] + count
    growth = 4 + len(_joined(meta)) + place.size * len(places) - len(top[b"meta"])
    meta[b"iloc"] += b"".join(place.pack(*p[:3], p[3] + growth, p[4]) for p in places)
    return _joined(top | {b"meta": bytes(4) + _joined(meta)})


def avif_plays(_: Image.Image, head: bytes) -> int:
    """The edit list says whether it repeats, and the track's duration for how long."""
    edits, track = (head.partition(box)[2] for box in (b"elst", b"tkhd"))
    if len(edits) < 16 or len(track) < 36:
        return 0
    if not edits[3] & 1:
        return 1
    once = int.from_bytes(edits[8 : 16 if edits[0] else 12])
    total = track[28:36] if track[0] else track[20:24]
    return -(-int.from_bytes(total) // once) if once and total.strip(b"\xff") else 0
