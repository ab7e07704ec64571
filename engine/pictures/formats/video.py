"""Reads video, by PyAV. Frame N is the Nth that is decoded, whatever the frame rate."""

import errno
import io
import re
from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import field
from fractions import Fraction
from itertools import chain
from typing import IO, Any

import numpy as np

from ...core.frozen import frozen
from ..convert import swaps_axes
from ..metadata import Metadata
from ..overrides import Overrides
from ..planes import Planes
from ..raster import Raster
from .reader import Reader, Refused, check_size, from_extra
from .video_frames import (
    colour_of_frame,
    deinterlaced,
    fraction,
    orientation_of,
    planes_of,
    siting_and_crop,
)

# A pattern for the start of a file: its name for people, and FFmpeg's demuxer. FFmpeg is never
# left to guess, since it would follow a playlist to other files and to the network.
CONTAINERS = {
    rb"\x1aE\xdf\xa3": ("a Matroska or WebM video", "matroska"),
    rb"....(ftyp(?!avi[fs]|mif1|msf1|crx )|moov|mdat|wide)": ("an MP4 or QuickTime video", "mov"),
    rb"RIFF....AVI ": ("an AVI video", "avi"),
    rb"YUV4MPEG2": ("a Y4M video", "yuv4mpegpipe"),
    rb"FLV\x01": ("a Flash video", "flv"),
    rb"OggS": ("an Ogg video", "ogg"),
    rb"DKIF": ("an IVF video", "ivf"),
    rb"\x00\x00\x01\xba": ("an MPEG video", "mpeg"),
    rb"(G.{187}){3}|(....G.{187}){3}": ("an MPEG transport stream", "mpegts"),
    rb"\x30\x26\xb2\x75": ("a Windows Media video", "asf"),
    rb"\x06\x0e\x2b\x34": ("an MXF video", "mxf"),
    rb"\x00\x00\x00\x01[\x06\x09\x27\x67]": ("a bare H.264 video", "h264"),
    rb"\x00\x00\x00\x01[\x40\x46]\x01": ("a bare H.265 video", "hevc"),
}
EXTENSIONS = (
    ".avi .flv .ivf .m2ts .m4v .mkv .mov .mp4 .mpeg .mpg .mts .mxf .ogv .ts .webm .wmv .y4m"
)
# The last frames are kept up to this many pixels, so that a step back seldom decodes again.
_KEPT_PIXELS = 24_000_000
DEINTERLACED = "it is interlaced, so FFmpeg's bwdif joins its fields; --no-deinterlace leaves them"
# FFmpeg's own decoders drop the alpha of these.
_ALPHA_DECODERS = {"vp8": "libvpx", "vp9": "libvpx-vp9"}


@frozen
class VideoReader(Reader):
    video: "Video" = field(kw_only=True)


def open_video(
    file: IO[bytes], head: bytes, max_pixels: int, overrides: Overrides
) -> Reader | None:
    """Returns None if the file is in none of the known containers."""
    for start, (kind, format) in CONTAINERS.items():
        if re.match(start, head, re.DOTALL):
            av = from_extra("av", f"it is {kind}, which")
            with _ffmpeg_errors(av):
                video = Video(av, file, format, max_pixels, overrides)
            return VideoReader(video.read, video.count, seconds_at=video.seconds_at, video=video)
    return None


@contextmanager
def _ffmpeg_errors(av: Any) -> Iterator[None]:
    """Word FFmpeg's reports of bad data. Its other errors are left to the loader."""
    try:
        yield
    except av.FFmpegError as error:
        # Demuxers also report bad data by a plain −1, which reads as EPERM, and by these two.
        is_bad_data = error.errno in (errno.EPERM, errno.EINVAL, errno.EIO)
        if is_bad_data or isinstance(error, av.InvalidDataError | av.EOFError):
            raise Refused("the video is damaged or cut off; copy or download it again") from error
        raise


class Video:
    """Finds a frame by its time stamp. Where those are missing or false, it counts from 0."""

    def __init__(
        self, av: Any, file: IO[bytes], format: str, max_pixels: int, overrides: Overrides
    ) -> None:
        self._av, self._file, self._format, self._max_pixels = av, file, format, max_pixels
        self._overrides = overrides
        # Threads share the slices of one frame. A thread for each frame would slow every seek.
        self._threads = "SLICE"
        self._rewind()
        codec = self.stream.codec_context
        if not codec.width:
            raise EOFError
        check_size(codec.width, codec.height, max_pixels)
        self._kept: deque[tuple[int, Any]] = deque(
            maxlen=min(max(1, _KEPT_PIXELS // (codec.width * codec.height)), 64)
        )
        # The time stamps of all frames, in display order, and of the key frames.
        self._stamps, self._keys = array("q"), array("q")
        self._list_stamps()
        first = self._frame(0)
        self._siting, self._crop = siting_and_crop(av, self.stream)
        self._orientation, self._colour = orientation_of(first), colour_of_frame(first)
        # A pixel's width over its height, once the frame is upright.
        aspect = fraction(self.stream.sample_aspect_ratio or 1)
        self.pixel_aspect = 1 / aspect if swaps_axes(self._orientation) else aspect
        self.rate = fraction(self.stream.guessed_rate or 25)
        # The unit of the frames' times, in seconds.
        self.tick = fraction(self.stream.time_base) if self._stamps else 1 / self.rate

    def read(self, index: int) -> Raster:
        with _ffmpeg_errors(self._av):
            frame = shown = self._frame(index)
            if is_combed := frame.interlaced_frame and not self._overrides.no_deinterlace:
                near = range(max(0, index - 1), min(index + 2, self.count))
                shown = list(deinterlaced(self._av, map(self._frame, near)))[index - near.start]
            planes = self._planes(shown)
        raster = Raster(planes.rgb(), metadata=Metadata(self._colour), planes=planes)
        raster.pixel_aspect = float(self.pixel_aspect)
        raster.notices += [DEINTERLACED] * is_combed
        if frame.is_corrupt:
            raster.notices.append(f"frame {index} is damaged")
        before = max(0, min(index, self.count - 2))
        raster.delay = 1000 * (self.seconds_at(before + 1) - self.seconds_at(before))
        return raster

    def planes(self, wanted: range, notices: list[str]) -> Iterator[tuple[int, Planes]]:
        """These frames in turn, with their numbers. Damaged ones are skipped, as in players."""
        with _ffmpeg_errors(self._av):
            frames, count = self._numbered(wanted, notices), 0
            is_plain = self._overrides.no_deinterlace
            for frame in frames if is_plain else deinterlaced(self._av, frames):
                if frame.pts in wanted:
                    count += 1
                    yield frame.pts, self._planes(frame)
        if count < len(wanted):
            notices.append(f"{len(wanted) - count} of its frames are damaged, and are left out")

    def _numbered(self, wanted: range, notices: list[str]) -> Iterator[Any]:
        """With their numbers for time stamps, and with one more at each end for deinterlacing."""
        self._threads = "AUTO"
        self._kept = deque(maxlen=1)
        self._rewind()
        frame, last = self._frame(max(0, wanted.start - 1)), -1
        while frame and last < wanted.stop:
            if self._next - 1 > last:
                frame.pts = last = self._next - 1
                is_combed = frame.interlaced_frame and not self._overrides.no_deinterlace
                found = [DEINTERLACED] * is_combed + ["it has damaged frames"] * frame.is_corrupt
                notices += [text for text in found if text not in notices]
                yield frame
            frame = self._decode_next()

    def _planes(self, frame: Any) -> Planes:
        """Cropped and upright."""
        check_size(frame.width, frame.height, self._max_pixels)
        overrides, (left, top, right, bottom) = self._overrides, self._crop
        planes = planes_of(frame, self._siting, overrides.matrix_code, overrides.is_full_range)
        if any(self._crop) and left + right < frame.width and top + bottom < frame.height:
            planes = planes.cropped(left, top, right, bottom)
        return planes.upright(self._orientation)

    def ticks_at(self, index: int) -> int:
        """When a frame starts."""
        return self._stamps[index] if self._stamps else index

    def ticks_of(self, index: int) -> int:
        """How long a frame lasts."""
        if index + 1 < self.count:
            return self.ticks_at(index + 1) - self.ticks_at(index)
        return max(1, (self._stamps and self._last_length) or round(1 / (self.rate * self.tick)))

    def clock_at(self, index: int) -> Fraction:
        """When a frame starts, in the seconds that the sound goes by."""
        start = 0 if self._stamps else (self.stream.start_time or 0)
        return start * fraction(self.stream.time_base) + self.ticks_at(index) * self.tick

    @property
    def lead(self) -> int:
        """The ticks from the start of the file's first track to the first frame."""
        start = Fraction(max(0, self._container.start_time or 0), self._av.time_base)
        return max(0, round((self.clock_at(0) - start) / self.tick))

    def reopened(self) -> Any:
        """Another container on the same file, which reads by itself."""
        if isinstance(self._file, io.BytesIO):  # It came through a pipe.
            return self._open(io.BytesIO(self._file.getvalue()))
        return self._open(f"file:{self._file.name}")

    def seconds_at(self, index: int) -> float:
        """When a frame starts. After the last frame, it is when the clip ends."""
        last = self.count - 1
        ticks = self.ticks_at(index) if index <= last else self.ticks_at(last) + self.ticks_of(last)
        return float((ticks - self.ticks_at(0)) * self.tick)

    def _open(self, file: IO[bytes] | str) -> Any:
        # PyAV 18 would refuse a title that is not UTF-8. Later ones neither do nor have the option.
        lenient = {"metadata_errors": "ignore"} if self._av.__version__.startswith("18.") else {}
        return self._av.open(file, format=self._format, **lenient)

    def _rewind(self) -> None:
        self._file.seek(0)
        self._container = self._open(self._file)
        if not (stream := self._container.streams.best("video")):
            raise Refused("it holds no video; choose a file that does")
        if not stream.codec_context:
            raise Refused("its codec is not known; convert it to H.264 first")
        self.stream, self._decoder = stream, stream.codec_context
        has_alpha = {key.lower(): v for key, v in stream.metadata.items()}.get("alpha_mode") == "1"
        if has_alpha and (name := _ALPHA_DECODERS.get(self._decoder.name)):
            self._decoder = self._av.CodecContext.create(name, "r")
            for tag in "colorspace", "color_range", "color_primaries", "color_trc":
                setattr(self._decoder, tag, getattr(stream.codec_context, tag))
        self._decoder.thread_type = self._threads
        self._frames, self._next = self._decoded(), 0

    def _decoded(self) -> Iterator[Any]:
        """The frames from the current position. Damaged packets are skipped, as in players."""
        # Theora repeats a frame by an empty packet, which a decoder would take for the end.
        packets = (packet for packet in self._container.demux(self.stream) if packet.size)
        for packet in chain(packets, [None]):
            with suppress(self._av.InvalidDataError):
                yield from self._decoder.decode(packet)

    def _list_stamps(self) -> None:
        """List the time stamps. This reads every packet, but decodes only the first frame."""
        stamps, keys, self.count = array("q"), array("q"), 0
        last = -(2**63), 0
        for packet in self._container.demux(self.stream):
            is_shown = bool(packet.size) and not packet.is_discard
            if is_shown and self.stream.codec_context.name == "vp8":
                is_shown = bool(memoryview(packet)[0] & 0x10)  # Some frames are only references.
            self.count += is_shown
            if packet.pts is not None and is_shown:
                stamps.append(packet.pts)
                last = max(last, (packet.pts, packet.duration or 0))
            if packet.pts is not None and packet.is_keyframe:
                keys.append(packet.pts)
        self._last_length = last[1]
        self._rewind()
        first = self._frame(0).pts
        # AVI stamps frames in the order of decoding. A joined file's stamps start over.
        is_reordered = self._format == "avi" and self.stream.codec_context.has_b_frames
        ordered = np.unique(stamps).astype(np.int64)
        if (
            len(ordered) == self.count
            and first in ordered
            and not is_reordered
            and _is_rising(keys)
        ):
            # A stream that was cut starts with frames that cannot be decoded.
            self._stamps.frombytes(ordered[ordered >= first].tobytes())
            self._keys, self.count = keys, len(self._stamps)

    def _frame(self, index: int) -> Any:
        if kept := [frame for place, frame in self._kept if place == index]:
            return kept[0]
        if self._stamps:
            key = bisect_right(self._keys, self._stamps[index]) - 1
            is_near = key < 0 or self._index_of(self._keys[key]) <= self._next
            if self._next <= index and is_near:
                return self._decode_to(index) or self._missing(index)
            # A seek may land late, and the frames just after a key frame may need the one before.
            for start in (key, key - 1, key - 4):
                if (
                    start > 0
                    and self._seek(self._keys[start])
                    and (frame := self._decode_to(index))
                ):
                    return frame
        if self._stamps or index < self._next:
            self._rewind()
        return self._decode_to(index) or self._missing(index)

    def _seek(self, stamp: int) -> bool:
        with suppress(self._av.FFmpegError):
            self._container.seek(stamp, stream=self.stream)
            self._decoder.flush_buffers()
            self._frames = self._decoded()
            return True
        return False

    def _index_of(self, stamp: int) -> int:
        return bisect_left(self._stamps, stamp)

    def _decode_to(self, index: int) -> Any:
        """Decode forward to a frame. Returns None if the stream skips it or ends first."""
        while frame := self._decode_next():
            if self._next > index:
                return frame if self._next == index + 1 else None
        return None

    def _decode_next(self) -> Any:
        if not (frame := next(self._frames, None)):
            self._next = self.count
            return None
        is_stamped = self._stamps and frame.pts is not None
        place = self._index_of(frame.pts) if is_stamped else self._next
        self._next = place + 1
        self._kept.append((place, frame))
        return frame

    def _missing(self, index: int) -> Any:
        raise Refused(f"frame {index} is damaged or cut off; copy or download the file again")


def _is_rising(stamps: "array[int]") -> bool:
    return bool((np.diff(stamps) > 0).all())
