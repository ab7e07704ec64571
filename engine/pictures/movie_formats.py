"""The formats of a recording.

Pillow's own animation writers hold every frame until the last, and merge equal ones. So Pillow
compresses each frame as a still picture, and only the wrapping is written here.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from io import BytesIO
from itertools import count, pairwise
from struct import pack
from types import ModuleType
from typing import IO, Any, NamedTuple

import numpy as np
from PIL import Image
from PIL.ExifTags import Base

from ..core.arrays import Pixels
from ..core.geometry import Size
from ..core.output import MARK
from . import gif
from .convert import flattened
from .metadata import exif_bytes
from .png import read_chunks, write_chunk
from .reader import Refused

# Browsers slow a GIF down if its frames are shorter than two hundredths of a second.
_FASTEST_GIF = 50
_GIF_CLEAR = 255


class Movie(NamedTuple):
    size: Size
    length: int
    fps: float
    # Of a WebP, 0 to 100; None is lossless.
    quality: int | None = None

    def delays(self, per_second: int) -> Iterator[int]:
        """In whole ticks, which add up to the true time."""
        ends = [round(frame * per_second / self.fps) for frame in range(self.length + 1)]
        return (max(1, end - start) for start, end in pairwise(ends))


class Packed(NamedTuple):
    data: bytes
    notices: tuple[str, ...] = ()


def pack_webp(pixels: Pixels, movie: Movie) -> Packed:
    # Without loss, the quality is the effort, and more of it gains little.
    lossless = {"lossless": True, "exact": True, "method": 1, "quality": 20}
    options = lossless if movie.quality is None else {"quality": movie.quality}
    still = _saved(Image.fromarray(pixels), "WEBP", **options)
    header = 12 + 18 * (still[12:16] == b"VP8X")
    return Packed(still[header:])


def write_webp(file: IO[bytes], frames: Iterable[Packed], movie: Movie) -> list[str]:
    def three_bytes(*numbers: int) -> bytes:
        return b"".join(number.to_bytes(3, "little") for number in numbers)

    def write(name: bytes, data: bytes) -> None:
        file.write(name + pack("<I", len(data)) + data)

    size = three_bytes(*(side - 1 for side in movie.size))
    file.write(b"RIFF\0\0\0\0WEBP")
    write(b"VP8X", b"\x1a\0\0\0" + size)  # It has alpha and EXIF, and is animated.
    write(b"ANIM", bytes(6))  # A clear background, and no end.
    for frame, delay in zip(frames, movie.delays(1000), strict=True):
        write(
            b"ANMF", three_bytes(0, 0) + size + three_bytes(delay) + b"\2" + frame.data
        )  # No blending.
        if file.tell() >= 2**32:
            raise ValueError("WebP holds at most 4 GB")
    write(b"EXIF", exif_bytes({Base.Software: MARK}).removeprefix(b"Exif\0\0"))
    length = file.tell() - 8
    file.seek(4)
    file.write(pack("<I", length))
    return []


def pack_png(pixels: Pixels, movie: Movie) -> Packed:
    still = BytesIO(_saved(Image.fromarray(pixels), "PNG", compress_level=3))
    return Packed(
        b"".join(still.read(size) for name, size in read_chunks(still) if name == b"IDAT")
    )


def write_png(file: IO[bytes], frames: Iterable[Packed], movie: Movie) -> list[str]:
    delay, numbers = Fraction(1 / movie.fps).limit_denominator(6000), count()
    file.write(b"\x89PNG\r\n\x1a\n")
    write_chunk(file, b"IHDR", pack(">2I5B", *movie.size, 8, 6, 0, 0, 0))
    write_chunk(file, b"tEXt", b"Software\0" + MARK.encode())
    write_chunk(file, b"acTL", pack(">2I", movie.length, 0))
    for index, frame in enumerate(frames):
        control = next(numbers), *movie.size, 0, 0, delay.numerator, delay.denominator, 0, 0
        write_chunk(file, b"fcTL", pack(">5I2H2B", *control))
        if index:
            write_chunk(file, b"fdAT", pack(">I", next(numbers)) + frame.data)
        else:
            write_chunk(file, b"IDAT", frame.data)
    write_chunk(file, b"IEND", b"")
    return []


def pack_gif(pixels: Pixels, movie: Movie) -> Packed:
    """The frame's descriptor, with a palette of its own, and its data."""
    colours, alpha = Image.fromarray(pixels[..., :3]), pixels[..., 3]
    # Not dithered, since that would shimmer by itself.
    quantized = colours.quantize(_GIF_CLEAR, dither=Image.Dither.NONE)
    indices = Image.fromarray(np.where(alpha < 128, np.uint8(_GIF_CLEAR), np.asarray(quantized)))
    palette = bytes(quantized.getpalette() or ()).ljust(768, b"\0")
    indices.putpalette(palette)
    still = _saved(indices, "GIF", optimize=False, interlace=False)
    descriptor = 13 + len(palette)
    assert still[descriptor : descriptor + 1] == b","
    notices = []
    if not colours.getcolors(_GIF_CLEAR):
        notices.append("GIF holds 255 colours a frame, so some were merged; WebP is exact")
    if ((alpha > 0) & (alpha < 255)).any():
        notices.append("GIF has no partial transparency")
    data = still[descriptor : descriptor + 9] + b"\x87" + palette + still[descriptor + 10 : -1]
    return Packed(data, tuple(notices))


def write_gif(file: IO[bytes], frames: Iterable[Packed], movie: Movie) -> list[str]:
    file.write(b"GIF89a" + pack("<2H3B", *movie.size, 0x70, 0, 0))
    file.write(b"!\xff\x0bNETSCAPE2.0\3\1\0\0\0")  # No end.
    delays = movie._replace(fps=min(movie.fps, _FASTEST_GIF)).delays(100)
    for frame, delay in zip(frames, delays, strict=True):
        # Each frame is wiped before the next, and has a clear entry.
        file.write(b"!\xf9\4\x09" + pack("<HBB", delay, _GIF_CLEAR, 0) + frame.data)
    file.write(gif.ENDING)
    return [f"it is slowed to {_FASTEST_GIF} frames a second, the most for a GIF"] * (
        movie.fps > _FASTEST_GIF
    )


def video_library() -> ModuleType:
    try:
        import av
    except ImportError:
        raise Refused("MP4 needs the video extra: pip install 'zoomlab[video]'") from None
    return av


def pack_mp4(pixels: Pixels, movie: Movie) -> Packed:
    is_opaque = pixels[..., 3].min() == 255
    notices = () if is_opaque else ("MP4 has no transparency, which became black",)
    return Packed(flattened(pixels, (0, 0, 0)).tobytes(), notices)


def write_mp4(file: IO[bytes], frames: Iterable[Packed], movie: Movie) -> list[str]:
    av, (width, height) = video_library(), movie.size
    # Players want half-size chroma, which odd sizes cannot have.
    layout = "yuv444p" if width % 2 or height % 2 else "yuv420p"
    with av.open(file, "w", format="mp4") as container:
        container.metadata["comment"] = MARK
        rate = Fraction(movie.fps).limit_denominator(1001)
        stream = container.add_stream("libx264", rate, {"crf": "12", "preset": "veryfast"})
        stream.width, stream.height, stream.pix_fmt = width, height, layout
        # BT.709 with sRGB's curve, in the limited range; said, so that no player has to guess.
        codec = stream.codec_context
        codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range = 1, 1, 13, 1
        for frame in frames:
            pixels = np.frombuffer(frame.data, np.uint8).reshape(height, width, 3)
            rgb = av.VideoFrame.from_ndarray(pixels, format="rgb24")
            container.mux(stream.encode(rgb.reformat(format=layout, dst_colorspace="ITU709")))
        container.mux(stream.encode())
    return ["MP4 is lossy; WebP and PNG are exact"]


def _saved(image: Image.Image, format: str, **options: Any) -> bytes:
    image.save(still := BytesIO(), format, **options)
    return still.getvalue()
