"""Writes animated WebP, PNG and GIF a frame at a time, for `resize` and for recordings.

Pillow's own writers hold every frame until the last. So Pillow compresses the changed part of
each frame as a still picture, and only the container is written here.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from io import BytesIO
from itertools import count
from math import ceil
from shutil import copyfileobj
from struct import pack
from typing import IO, Any, NamedTuple, TypeVar

import numpy as np

from ...core.arrays import Pixels
from ...core.geometry import Size
from ..convert import image_of
from . import gif, png

_THREADS = 2
# Pillow's options for metadata, which only the first frame needs.
_METADATA = ("icc_profile", "dpi", "exif", "xmp", "pnginfo")
_WEBP_FLAGS = {b"ICCP": 0x20, b"EXIF": 0x08, b"XMP ": 0x04}
_WEBP_ALPHA, _WEBP_ANIMATED, _WEBP_NO_BLENDING = 0x10, 0x02, b"\2"
_Result = TypeVar("_Result")


class Animation(NamedTuple):
    size: Size
    # Of each frame, in milliseconds, already rounded by `rounded_delays`.
    delays: Sequence[float]
    # 0 is for ever.
    plays: int
    # What Pillow would be given to save the first frame as a still: compression and metadata.
    options: Mapping[str, Any]


class Patch(NamedTuple):
    """The rectangle in which a frame differs from the one before."""

    left: int
    top: int
    pixels: Pixels
    is_changed: Pixels
    is_first: bool

    @property
    def size(self) -> Size:
        return self.pixels.shape[1], self.pixels.shape[0]


# Takes 8-bit frames of one shape, and returns a notice for each loss.
Writer = Callable[[IO[bytes], Iterable[Pixels], Animation], list[str]]


def rounded_delays(delays: Sequence[float] | Pixels, tick: float) -> list[float]:
    """Round each frame's end time to whole ticks, so that the errors do not add up."""
    ends = np.rint(np.cumsum(delays) / tick) * tick
    return list(np.diff(ends, prepend=0).round(3).tolist())


@contextmanager
def seekable(file: IO[bytes]) -> Iterator[IO[bytes]]:
    """A pipe cannot go back to a header, so what is meant for one is held until it is whole."""
    yield (target := file if file.seekable() else BytesIO())
    if target is not file:
        target.seek(0)
        copyfileobj(target, file)


def write_webp(file: IO[bytes], frames: Iterable[Pixels], animation: Animation) -> list[str]:
    with seekable(file) as target:
        _write_riff(target, frames, animation)
    return []


def _write_riff(file: IO[bytes], frames: Iterable[Pixels], animation: Animation) -> None:
    def chunk(name: bytes, data: bytes) -> bytes:
        return name + pack("<I", len(data)) + data + bytes(len(data) % 2)

    def three_bytes(*numbers: int) -> bytes:
        return b"".join(number.to_bytes(3, "little") for number in numbers)

    def compress(patch: Patch) -> dict[bytes, bytes]:
        still, chunks = _still(patch, "WEBP", animation), {}
        still.seek(12)
        while name := still.read(4):
            length = int.from_bytes(still.read(4), "little")
            chunks[name] = chunk(name, still.read(length + length % 2)[:length])
        return chunks

    ending = b""
    for (patch, chunks), delay in zip(_patches(frames, compress), animation.delays, strict=True):
        if patch.is_first:
            flags = sum(flag for name, flag in _WEBP_FLAGS.items() if name in chunks)
            flags |= _WEBP_ANIMATED | _WEBP_ALPHA * (patch.pixels.shape[2] == 4)
            size = three_bytes(*(side - 1 for side in animation.size))
            file.write(b"RIFF\0\0\0\0WEBP" + chunk(b"VP8X", pack("<I", flags) + size))
            file.write(chunks.get(b"ICCP", b"") + chunk(b"ANIM", pack("<4xH", animation.plays)))
            ending = chunks.get(b"EXIF", b"") + chunks.get(b"XMP ", b"")
        place = three_bytes(patch.left // 2, patch.top // 2, *(side - 1 for side in patch.size))
        data = b"".join(chunks.get(name, b"") for name in (b"ALPH", b"VP8 ", b"VP8L"))
        file.write(chunk(b"ANMF", place + three_bytes(round(delay)) + _WEBP_NO_BLENDING + data))
        if file.tell() + len(ending) >= 2**32:
            raise ValueError("WebP holds at most 4 GB")
    file.write(ending)
    length = file.tell()
    file.seek(4)
    file.write(pack("<I", length - 8))


def write_png(file: IO[bytes], frames: Iterable[Pixels], animation: Animation) -> list[str]:
    def compress(patch: Patch) -> list[tuple[bytes, bytes]]:
        still = _still(patch, "PNG", animation)
        return [(name, still.read(length)) for name, length in png.read_chunks(still)]

    file.write(png.SIGNATURE)
    numbers = count()
    for (patch, chunks), delay in zip(_patches(frames, compress), animation.delays, strict=True):
        if patch.is_first:
            for name, data in chunks:
                if name != b"IDAT":
                    png.write_chunk(file, name, data)
            png.write_chunk(file, b"acTL", pack(">2I", len(animation.delays), animation.plays))
        # Both parts of the fraction have 16 bits.
        seconds = Fraction(delay / 1000).limit_denominator(65535 // max(10, ceil(delay / 1000)))
        control = *patch.size, patch.left, patch.top, seconds.numerator, seconds.denominator, 0, 0
        png.write_chunk(file, b"fcTL", png.FRAME_CONTROL.pack(next(numbers), *control))
        rows = b"".join(data for name, data in chunks if name == b"IDAT")
        if patch.is_first:
            png.write_chunk(file, b"IDAT", rows)
        else:
            png.write_chunk(file, b"fdAT", pack(">I", next(numbers)) + rows)
    png.write_chunk(file, b"IEND", b"")
    return []


def write_gif(file: IO[bytes], frames: Iterable[Pixels], animation: Animation) -> list[str]:
    """Only changed pixels get new colours, so that what stands still does not flicker."""
    file.write(gif.header(animation.size, animation.plays, animation.options.get("comment")))
    screen, notices = gif.GifWriter(file, animation.size), dict[str, None]()
    patches = _patches(frames, lambda patch: gif.changes(patch.pixels, patch.is_changed))
    for (patch, changes), delay in zip(patches, animation.delays, strict=True):
        screen.show(changes, patch.left, patch.top, delay)
        notices |= dict.fromkeys(changes.notices)
    screen.finish()
    return list(notices)


def _patches(
    frames: Iterable[Pixels], compress: Callable[[Patch], _Result]
) -> Iterator[tuple[Patch, _Result]]:
    """Each frame's patch and what `compress` makes of it, a few frames ahead on other threads."""

    def work(frame: Pixels, previous: Pixels | None) -> tuple[Patch, _Result]:
        patch = _patch(frame, previous)
        return patch, compress(patch)

    pool, previous = ThreadPoolExecutor(_THREADS), None
    jobs = deque[Future[tuple[Patch, _Result]]]()
    try:
        for frame in frames:
            jobs.append(pool.submit(work, frame, previous))
            previous = frame
            if len(jobs) > _THREADS:
                yield jobs.popleft().result()
        while jobs:
            yield jobs.popleft().result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _patch(frame: Pixels, previous: Pixels | None) -> Patch:
    is_changed = np.full(frame.shape[:2], previous is None)
    if previous is not None:
        for channel in range(frame.shape[2]):  # Far quicker than any() over the last axis.
            is_changed |= frame[..., channel] != previous[..., channel]
    rows, columns = gif.bounds(is_changed)
    left, top = columns.start & ~1, rows.start & ~1  # WebP needs even offsets.
    part = np.s_[top : rows.stop, left : columns.stop]
    return Patch(left, top, frame[part], is_changed[part], previous is None)


def _still(patch: Patch, format: str, animation: Animation) -> BytesIO:
    options = {k: v for k, v in animation.options.items() if patch.is_first or k not in _METADATA}
    image_of(patch.pixels).save(still := BytesIO(), format, **options)
    return still
