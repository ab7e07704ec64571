"""PNG files: the depths, colour keys and chunks that Pillow misreads, drops or cannot write.

An animation's frames are decoded as stills and composed here, since Pillow blends alpha as if it
were a colour, and cuts 16-bit frames to 8 bits.
"""

import io
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np
from PIL import Image

from ...core.arrays import Pixels
from ...core.colour_space import BT709, PRIMARIES, SRGB, UNSPECIFIED, ColourSpace
from ..convert import (
    has_alpha,
    pixels_of,
    strips,
    white_of,
    with_colour_key,
)
from ..metadata import Metadata
from ..profiles import make_profile
from ..raster import Raster
from .pillow_images import raster_of, write_with_pillow
from .reader import Reader, Refused, check_animation, check_size

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEADER = struct.Struct(">IIBB2xB")  # Width, height, depth, colour type, interlacing.
_CHANNELS = {0: 1, 4: 2, 2: 3, 6: 4, 3: 1}  # By colour type.
_COLOUR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # By the number of channels.
_SUBTRACT_ROW_ABOVE = 2
_OLD_COLOUR_CHUNKS = (b"gAMA", b"cHRM", b"sRGB")
_HDR_CHUNKS = (b"mDCV", b"cLLI")
_COLOUR_CHUNKS = (*_OLD_COLOUR_CHUNKS, b"cICP", *_HDR_CHUNKS)
# cLLI counts in steps of 0.0001 cd/m², where other formats count whole ones.
_LIGHT_STEPS = 10_000
# Read by Pillow, or mere hints about one encoding of the pixels.
_KNOWN_CHUNKS = {
    *_COLOUR_CHUNKS,
    *b"IHDR PLTE IDAT tRNS iCCP pHYs eXIf tEXt zTXt iTXt acTL fcTL fdAT".split(),
    *b"sBIT bKGD hIST sPLT tIME iDOT".split(),
}
_XMP_KEYWORD = "XML:com.adobe.xmp"
# Text that `Metadata` holds in another form.
_NOT_TEXT = (_XMP_KEYWORD, "Software", "Raw profile type exif", "exif")
# The first column and row of each pass of an interlaced file, and its steps across and down.
_ADAM7 = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2))
_PASSES = (((0, 0, 1, 1),), (*_ADAM7, (0, 1, 1, 2)))
_PIECE = 1 << 20


def png_raster(image: Image.Image, file: IO[bytes]) -> Raster:
    file.seek(len(SIGNATURE) + 8)
    width, height, depth, colour_type, interlaced = _HEADER.unpack(file.read(_HEADER.size))
    chunks = {
        name: file.read(length) if name in _COLOUR_CHUNKS else b""
        for name, length in read_chunks(file)
    }
    if colour_type == 0 and depth in (2, 4) and "transparency" in image.info:
        # Pillow stretches the pixels to 8 bits, but not the key.
        white = 2**depth - 1
        image.info["transparency"] = (image.info["transparency"] & white) * (255 // white)
    is_deep = depth == 16 and colour_type != 0
    raster = raster_of(image.crop((0, 0, 1, 1)) if is_deep else image)  # See _deep_samples.
    # Pillow fills missing rows with 0, so the rows need counting only if the last one is all 0.
    if interlaced or not np.asarray(image.crop((0, height - 1, width, height))).any():
        _check_rows(file, image.size, depth * _CHANNELS[colour_type], interlaced)
    if is_deep:
        raster = raster.with_samples(_deep_samples(image, file, colour_type, interlaced))
    if colour_type == 0 and depth in (2, 4):
        raster.note_scaled_from(2**depth - 1)

    if unknown := sorted(name.decode("latin-1") for name in chunks.keys() - _KNOWN_CHUNKS):
        raster.losses.append(f"these of its chunks will not be in the result: {' '.join(unknown)}")
    # In an animation, asking for the text would decode every frame.
    text: dict[Any, Any] = image.info if b"acTL" in chunks else getattr(image, "text", {})
    raster.metadata = replace(
        raster.metadata,
        text={k: v for k, v in text.items() if isinstance(v, str) and k not in _NOT_TEXT},
    )
    _read_colour(raster, chunks)
    return raster


def _read_colour(raster: Raster, chunks: Mapping[bytes, bytes]) -> None:
    """cICP outranks iCCP, which outranks sRGB, which outranks cHRM and gAMA.

    gAMA counts only beside other primaries than sRGB's. By itself it is often wrong, or marks data.
    """
    colour = raster.metadata.colour
    old = {name: chunks[name] for name in _OLD_COLOUR_CHUNKS if name in chunks}
    codes, primaries, gamma = (chunks.get(name, b"") for name in (b"cICP", b"cHRM", b"gAMA"))
    if len(codes) == 4 and not codes[2] and ColourSpace(codes[0], codes[1]).is_known:
        colour = ColourSpace(codes[0], codes[1], None, *_hdr_metadata(chunks))
        old = {}
        raster.is_limited_range = not codes[3]
    elif len(primaries) == 32 and not colour.profile and b"sRGB" not in chunks:
        xy = np.roll(np.frombuffer(primaries, ">u4"), -2) / 1e5  # White comes first.
        is_rgb = raster.colours == 3 or raster.palette is not None
        if is_rgb and not np.allclose(xy, PRIMARIES[BT709], atol=0.002):
            power = 1e5 / int.from_bytes(gamma) if any(gamma) else None
            with suppress(ValueError, OverflowError, struct.error), np.errstate(all="ignore"):
                colour = ColourSpace(profile=make_profile("PNG's cHRM", tuple(xy), power))
    elif len(codes) == 4 and not (codes[2] or colour.profile):
        colour = ColourSpace(codes[0], codes[1])  # The loader says that they are not known.
    raster.metadata = replace(raster.metadata, colour=colour, colour_chunks=old)


def _hdr_metadata(chunks: Mapping[bytes, bytes]) -> tuple[bytes, bytes]:
    """As in the boxes `mdcv` and `clli`, where the primaries go green, blue, red."""
    display, levels = chunks.get(b"mDCV", b""), chunks.get(b"cLLI", b"")
    nits = np.frombuffer(levels * (len(levels) == 8), ">u4") // _LIGHT_STEPS
    mastering = display[4:12] + display[:4] + display[12:] if len(display) == 24 else b""
    return mastering, nits.clip(0, 65535).astype(">u2").tobytes()


def read_chunks(file: IO[bytes]) -> Iterator[tuple[bytes, int]]:
    """Each chunk's name and length, with the file at its data."""
    start, end = len(SIGNATURE), file.seek(0, io.SEEK_END)
    while start + 8 <= end:
        file.seek(start)
        length, name = struct.unpack(">I4s", file.read(8))
        if name == b"IEND":
            return
        yield name, min(length, end - start - 8)
        start += length + 12


def _compressed_rows(file: IO[bytes]) -> bytes:
    return b"".join(file.read(length) for name, length in read_chunks(file) if name == b"IDAT")


def _check_rows(file: IO[bytes], size: tuple[int, int], bits: int, interlaced: int) -> None:
    missing = 0
    for left, top, across, down in _PASSES[bool(interlaced)]:
        if columns := len(range(left, size[0], across)):
            missing += len(range(top, size[1], down)) * (1 + (columns * bits + 7) // 8)
    inflater, data = zlib.decompressobj(), io.BytesIO(_compressed_rows(file))
    while missing > 0:
        piece = inflater.unconsumed_tail or data.read(_PIECE)
        found = len(inflater.decompress(piece, min(missing, _PIECE)))
        if not found and (not piece or inflater.eof):
            raise Refused("it is cut short, with too few rows for its height; export it again")
        missing -= found


def _deep_samples(image: Image.Image, file: IO[bytes], colour_type: int, interlaced: int) -> Pixels:
    """Read 16-bit colour. Pillow has no mode for it, so `image` holds only the high bytes."""

    def read_as(mode: str, layout: str) -> Pixels:
        rows = _compressed_rows(file)
        return pixels_of(Image.frombytes(mode, image.size, rows, "zip", layout, interlaced))

    if colour_type == 4:
        return read_as("RGBA", "RGBA").view(">u2").astype(np.uint16)
    # Told that the samples are little-endian, Pillow keeps the low bytes instead.
    pixels = read_as(image.mode, f"{image.mode};16L").astype(np.uint16)
    for rows in strips(image.height, image.width):
        high = np.asarray(image.crop((0, rows.start, image.width, rows.stop)), np.uint16)
        pixels[rows] |= high << 8
    key = image.info.get("transparency")
    return pixels if key is None else with_colour_key(pixels, key)


def png_options(metadata: Metadata) -> dict[str, Any]:
    """Pillow's option for the metadata that it accepts only as raw chunks."""
    from PIL.PngImagePlugin import PngInfo

    info = PngInfo()
    for name, data in _colour_chunks(metadata).items():
        if name not in _HDR_CHUNKS:
            info.add(name, data)
    for key, value in metadata.text.items():
        # A file name that is not valid Unicode holds surrogates, which UTF-8 cannot.
        legal = value.replace("\0", r"\x00").encode("utf-8", "backslashreplace").decode()
        info.add_text(key.encode("latin-1", "backslashreplace")[:79], legal)
    if metadata.xmp:
        info.add_itxt(_XMP_KEYWORD, metadata.xmp)
    return {"pnginfo": info}


def _colour_chunks(metadata: Metadata) -> Mapping[bytes, bytes]:
    primaries, transfer, _, display, levels, _ = colour = metadata.colour
    if primaries == transfer == UNSPECIFIED:
        return metadata.colour_chunks
    primaries = BT709 if colour.chromaticities == PRIMARIES[BT709] else primaries
    chunks = {
        b"cICP": bytes([primaries, SRGB if transfer == UNSPECIFIED else transfer, 0, 1]),
        b"mDCV": display[8:12] + display[:8] + display[12:],
        b"cLLI": (np.frombuffer(levels, ">u2").astype(int) * _LIGHT_STEPS).astype(">u4").tobytes(),
    }
    return {name: data for name, data in chunks.items() if data}


def write_png(file: IO[bytes], rasters: Sequence[Raster], options: Mapping[str, Any]) -> None:
    """Pillow makes the file. HDR's chunks and 16-bit rows, which it cannot write, are put in."""
    samples, colour = rasters[0].samples, _colour_chunks(rasters[0].metadata)
    height, width, channels = samples.shape
    is_deep = samples.dtype == np.uint16
    model = [Raster(np.zeros((1, 1, channels), np.uint8))] if is_deep else rasters
    write_with_pillow("PNG", made := io.BytesIO(), model, options)
    file.write(SIGNATURE)
    for name, length in read_chunks(made):
        if is_deep and name == b"IHDR":
            write_chunk(file, name, _HEADER.pack(width, height, 16, _COLOUR_TYPES[channels], 0))
        elif is_deep and name == b"IDAT":
            _write_deep_rows(file, samples)
        else:
            write_chunk(file, name, made.read(length))
        for extra in _HDR_CHUNKS:
            if name == b"IHDR" and extra in colour:
                write_chunk(file, extra, colour[extra])
    write_chunk(file, b"IEND", b"")


def _write_deep_rows(file: IO[bytes], pixels: Pixels) -> None:
    height, width, channels = pixels.shape
    compressor = zlib.compressobj(3)
    above = np.zeros((1, width * channels * 2), np.uint8)
    for rows in strips(height, width):
        lines = pixels[rows].astype(">u2", order="C").reshape(-1, width * channels).view(np.uint8)
        filtered = np.insert(np.diff(lines, axis=0, prepend=above), 0, _SUBTRACT_ROW_ABOVE, axis=1)
        above = lines[-1:]
        if compressed := compressor.compress(filtered.tobytes()):
            write_chunk(file, b"IDAT", compressed)
    write_chunk(file, b"IDAT", compressor.flush())


def write_chunk(file: IO[bytes], name: bytes, data: bytes) -> None:
    file.write(len(data).to_bytes(4) + name + data + zlib.crc32(name + data).to_bytes(4))


# A frame's fcTL chunk: its sequence number, size, offset, delay, and dispose and blend operations.
FRAME_CONTROL = struct.Struct(">5I2H2B")
_DISPOSE_BACKGROUND, _DISPOSE_PREVIOUS, _BLEND_OVER = 1, 2, 1


@dataclass
class _Frame:
    control: bytes
    # The offset and length of each piece of its compressed rows.
    pieces: list[tuple[int, int]] = field(default_factory=list)


def open_apng(
    file: IO[bytes], max_pixels: int, read_still: Callable[[IO[bytes]], Raster]
) -> Reader | None:
    """Returns None for a PNG that holds only one picture."""
    if next((name for name, _ in read_chunks(file) if name in (b"acTL", b"IDAT")), b"") != b"acTL":
        return None
    count, plays = struct.unpack(">2I", file.read(8))
    frames, chunks, has_still = list[_Frame](), list[tuple[bytes, bytes]](), False
    for name, length in read_chunks(file):
        if name == b"fcTL":
            frames.append(_Frame(file.read(length)))
        elif name in (b"IDAT", b"fdAT") and frames:
            skipped = 4 * (name == b"fdAT")  # A sequence number.
            frames[-1].pieces.append((file.tell() + skipped, max(0, length - skipped)))
        elif name == b"IDAT":
            has_still = True
        elif name not in (b"acTL", b"fdAT"):
            chunks.append((name, file.read(length)))
    # A cut-off file keeps one missing frame, so that reading all of it fails.
    count = min(count, len(frames) + 1)
    if not frames or count + has_still < 2:
        return None
    if chunks[:1] == [] or chunks[0][0] != b"IHDR":
        raise SyntaxError("it has no header")
    width, height = size = struct.unpack_from(">2I", chunks[0][1])
    check_size(width, height, max_pixels)

    def decode(index: int, size: tuple[int, int]) -> Raster:
        still = io.BytesIO()
        still.write(SIGNATURE)
        write_chunk(still, b"IHDR", struct.pack(">2I", *size) + chunks[0][1][8:])
        for name, data in chunks[1:]:
            if not index or name in (b"PLTE", b"tRNS"):  # The metadata is read only once.
                write_chunk(still, name, data)
        for offset, length in frames[index].pieces:
            file.seek(offset)
            write_chunk(still, b"IDAT", file.read(length))
        write_chunk(still, b"IEND", b"")
        return read_still(still).without_palette()

    canvas = _Canvas(size, [frame.control for frame in frames], decode)

    def read(index: int) -> Raster:
        check_animation(size, index + 1, max_pixels)
        raster = canvas.frame(index)
        if count > 1:
            ticks, per_second = FRAME_CONTROL.unpack_from(frames[index].control)[5:7]
            raster.delay = 1000 * ticks / (per_second or 100)
            raster.metadata = replace(raster.metadata, loop=plays)
        if has_still:
            raster.losses.append("its still for older programs will not be in the result")
        return raster

    return Reader(read, count, canvas=size)


class _Canvas:
    """The specification's output buffer. Going back composes again from the first frame."""

    def __init__(
        self,
        size: tuple[int, int],
        controls: list[bytes],
        decode: Callable[[int, tuple[int, int]], Raster],
    ) -> None:
        self._size, self._controls, self._decode = size, controls, decode
        self._next = 0

    def frame(self, index: int) -> Raster:
        if index < self._next:
            self._next = 0
        while self._next <= index:
            pixels = self._draw_next(is_wanted=self._next == index)
        first = self._first
        return replace(
            first.with_samples(pixels), notices=list(first.notices), losses=list(first.losses)
        )

    def _draw_next(self, is_wanted: bool) -> Pixels:
        """Draw a frame and then dispose of it. Returns what was shown, if it is wanted."""
        if self._next >= len(self._controls):
            raise EOFError("truncated")
        control = FRAME_CONTROL.unpack_from(self._controls[self._next])
        _, width, height, left, top, _, _, dispose, blend = control
        if not (
            width and height and left + width <= self._size[0] and top + height <= self._size[1]
        ):
            raise SyntaxError("a frame lies outside the picture")
        raster = self._decode(self._next, (width, height))
        patch, colours = raster.samples, raster.colours
        if not self._next:
            self._first = replace(raster, samples=patch[:1, :1].copy())
            self._pixels = np.zeros((*self._size[::-1], colours + 1), patch.dtype)
        region = self._pixels[top : top + height, left : left + width]
        previous = region.copy() if dispose == _DISPOSE_PREVIOUS else 0
        if not has_alpha(patch):
            region[..., :colours], region[..., colours] = patch, white_of(patch.dtype)
        elif blend == _BLEND_OVER:
            for rows in strips(height, width):
                region[rows] = _over(patch[rows], region[rows])
        else:
            region[...] = patch
        shown = self._pixels
        if is_wanted:
            is_opaque = not has_alpha(patch) and shown[..., colours].all()
            shown = shown[..., : colours if is_opaque else None].copy()
        if dispose in (_DISPOSE_BACKGROUND, _DISPOSE_PREVIOUS):
            region[...] = previous
        self._next += 1
        return shown


def _over(front: Pixels, back: Pixels) -> Pixels:
    """Porter and Duff's "over", for straight alpha."""
    white = np.float32(white_of(front.dtype))
    near = front[..., -1:] / white
    far = back[..., -1:] / white * (1 - near)
    alpha = near + far
    colour = (front[..., :-1] * near + back[..., :-1] * far) / np.where(alpha > 0, alpha, 1)
    return np.asarray(np.rint(np.dstack([colour, alpha * white])), front.dtype)
