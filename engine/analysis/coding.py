"""How a file was compressed, so that other pixels can be put through a like loss.

A JPEG has its tables. No other format states its quality, so that is found by coding the file's
own pixels until they take as many bytes as they do in the file.
"""

import io
import re
from bisect import bisect_left
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from itertools import islice
from math import prod
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile

from ..core.arrays import Pixels
from ..core.errors import Failure
from ..core.frozen import frozen
from ..pictures.convert import colour_of, image_of
from ..pictures.formats.reader import from_extra, quiet_pillow
from ..pictures.formats.video import CONTAINERS, Video
from ..pictures.formats.video_frames import planes_of
from ..pictures.load import Clip
from ..pictures.planes import BT601
from .identify.jpeg import Jpeg, jpeg_in

# A larger picture is judged by this many tiles each way, of this side.
_TILES, _TILE = 6, 128
# A clip's key frames are coded more finely than the rest, by about this many steps of H.264's QP.
_KEY_FRAME_BONUS = 4
# Pixels that have been coded once take about this share of the bytes when coded again.
_SECOND_TIME = 0.96
_MOST_PACKETS = 3000
# The file has been opened before, within the user's limit.
_ANY_SIZE = 10**15
_STILL_BRANDS = (b"avif", b"heic", b"heix", b"mif1")


class LossyCoding(Protocol):
    @property
    def text(self) -> str:
        """Such as "JPEG of quality 75"."""

    def recoded(self, pixels: Pixels) -> Pixels:
        """Grey or RGB bytes, as they come back from such a file."""


@frozen
class Codec:
    title: str
    # The values of its setting, from the coarsest to one whose loss is too small to matter.
    levels: range
    encode: Callable[[Image.Image, int], bytes]
    decode: Callable[[bytes], Image.Image] = lambda data: Image.open(io.BytesIO(data))

    def level_for(self, pixels: Pixels, size: int) -> int | None:
        """The level at which the pixels take this many bytes. None if even the finest is less."""
        sample = image_of(_sample_of(colour_of(pixels)))
        wanted = _SECOND_TIME * size * prod(sample.size) / prod(pixels.shape[:2])
        index = bisect_left(
            self.levels, wanted, key=lambda level: _size_of(self.encode(sample, level))
        )
        return self.levels[index] if index < len(self.levels) else None


@frozen
class Coded:
    codec: Codec
    level: int

    @property
    def text(self) -> str:
        return self.codec.title.format(self.level)

    def recoded(self, pixels: Pixels) -> Pixels:
        image = image_of(pixels)
        back = self.codec.decode(self.codec.encode(image, self.level))
        return np.atleast_3d(np.asarray(back.convert(image.mode)))[: image.height, : image.width]


def _saved(format: str, image: Image.Image, quality: int, **options: object) -> bytes:
    image.save(file := io.BytesIO(), format, quality=quality, **options)
    return file.getvalue()


def _as_h264(image: Image.Image, qp: int) -> bytes:
    """One key frame. 4:2:0 needs even sides."""
    av = from_extra("av", "coding as video")
    pixels = np.asarray(image.convert("RGB"))
    even = np.pad(pixels, ((0, image.height % 2), (0, image.width % 2), (0, 0)), "edge")
    frame = av.VideoFrame.from_ndarray(even, "rgb24").reformat(format="yuv420p")
    encoder = av.CodecContext.create("libx264", "w")
    encoder.width, encoder.height, encoder.pix_fmt = frame.width, frame.height, "yuv420p"
    encoder.options = {"x264-params": f"qp={qp}:ipratio=1:threads=1"}
    return b"".join(map(bytes, [*encoder.encode(frame), *encoder.encode(None)]))


def _size_of(data: bytes) -> int:
    """Without AVIF's header, or the text in which x264 and x265 list their options."""
    return len(re.sub(rb"x26[45] [-(][ -~]{100,}", b"", data.partition(b"mdat")[2] or data))


def _from_h264(data: bytes) -> Image.Image:
    av = from_extra("av", "coding as video")
    decoder = av.CodecContext.create("h264", "r")
    frame = [*decoder.decode(av.Packet(data)), *decoder.decode(None)][0]
    return image_of(planes_of(frame, "left", BT601).rgb())


JPEG = Codec("JPEG of quality {}", range(1, 101), partial(_saved, "JPEG", subsampling="4:2:0"))
WEBP = Codec("WebP of about quality {}", range(1, 101, 3), partial(_saved, "WEBP"))
AVIF = Codec("AVIF of about quality {}", range(0, 93, 4), partial(_saved, "AVIF", speed=8))
H264 = Codec("H.264 at about QP {}", range(47, 5, -1), _as_h264, _from_h264)


def coding_of(location: str) -> LossyCoding | None:
    """None for a lossless file, for a sample, and for a pipe, which cannot be read twice."""
    path = Path(location)
    with suppress(
        Failure, OSError, SyntaxError, ValueError
    ):  # It may have been spoilt since it was opened.
        return _coding_of(path, path.stat().st_mtime_ns) if path.is_file() else None
    return None


@lru_cache(maxsize=8)
def _coding_of(path: Path, _modified: int) -> LossyCoding | None:
    if jpeg := jpeg_in(str(path)):
        return jpeg
    with path.open("rb") as file:
        head = file.read(1024)
    if head.startswith(b"\xff\xd8"):  # CMYK, whose first table must do for all.
        with quiet_pillow(), JpegImageFile(path) as image:
            return Jpeg((tuple(image.quantization[min(image.quantization)]),) * 3, "4:4:4")
    if head[8:12] == b"WEBP":
        chunk = re.search(rb"VP8 (....)...\x9d\x01\x2a", path.read_bytes(), re.DOTALL)
        return _still_coding(WEBP, path, int.from_bytes(chunk[1], "little")) if chunk else None
    if head[8:12] in _STILL_BRANDS:  # HEIC's loss is much like AVIF's.
        return _still_coding(AVIF, path, _size_of(path.read_bytes()))
    is_video = any(re.match(start, head, re.DOTALL) for start in CONTAINERS)
    return _video_coding(video) if is_video and (video := Clip(path, _ANY_SIZE).video) else None


def _still_coding(codec: Codec, path: Path, size: int) -> LossyCoding | None:
    level = codec.level_for(Clip(path, _ANY_SIZE).picture(0, to_srgb=False).pixels, size)
    return None if level is None else Coded(codec, level)


def _video_coding(video: Video) -> LossyCoding | None:
    """By its largest key frame, which tells the most. H.264 stands in for any other codec."""
    with video.reopened() as container:
        stream: Any = container.streams.best("video")
        packets = islice(container.demux(stream), _MOST_PACKETS)
        keys = [packet for packet in packets if packet.is_keyframe and packet.size]
        decoder = stream.codec_context
        if not (keys and decoder.codec.lossy) or b" qp=0" in bytes(keys[0])[:2000]:
            return None
        key = max(keys, key=lambda packet: packet.size)
        frames = [*decoder.decode(key), *decoder.decode(None)]
    size = _size_of(bytes(key))
    level = frames and H264.level_for(frames[0].to_ndarray(format="rgb24"), size)
    bonus = _KEY_FRAME_BONUS * (len(keys) < min(video.count, _MOST_PACKETS))
    return Coded(H264, level + bonus) if level else None


def _sample_of(pixels: Pixels) -> Pixels:
    """Tiles from all over it, side by side. They keep their places in the codecs' grids."""

    def taken(side: int) -> Pixels:
        if side <= _TILES * _TILE:
            return np.arange(side)
        starts = np.linspace(0, side - _TILE, _TILES).astype(int) // 64 * 64
        return np.ravel(starts[:, None] + np.arange(_TILE))

    return np.asarray(pixels[taken(len(pixels))][:, taken(pixels.shape[1])])
