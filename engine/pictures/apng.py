"""Animated PNG. Each frame is decoded as a still PNG, and composed here.

Pillow's own composition blends alpha as if it were a colour, and cuts 16-bit frames to 8 bits.
"""

import io
import struct
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from ..core.arrays import Pixels
from .convert import has_alpha, strips, white_of
from .png import SIGNATURE, read_chunks, write_chunk
from .raster import Raster
from .reader import Reader, check_animation, check_size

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
