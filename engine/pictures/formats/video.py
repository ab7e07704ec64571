"""Reads and writes video, by PyAV. Frame N is the Nth that is decoded, whatever the frame rate."""

import errno
import re
from array import array
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from typing import IO, Any

import numpy as np

from ...core.arrays import Pixels
from ...core.geometry import Size
from ...core.output import MARK
from ..convert import flattened
from ..metadata import Metadata
from ..overrides import Overrides
from ..raster import Raster
from .reader import Reader, Refused, check_size, from_extra
from .video_colour import colour_of_frame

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
# Matrix coefficients, by their numbers in ITU-T H.273.
_UNSPECIFIED = 2
_RARE_MATRICES = {8: "YCgCo", 10: "BT.2020 constant luminance", 14: "ICtCp"}
# By the signs of a display matrix's a, b, c and d: the Exif orientation that does the same.
_ORIENTATIONS = {
    (-1, 0, 0, 1): 2,
    (-1, 0, 0, -1): 3,
    (1, 0, 0, -1): 4,
    (0, 1, 1, 0): 5,
    (0, 1, -1, 0): 6,
    (0, -1, -1, 0): 7,
    (0, -1, 1, 0): 8,
}


def open_video(
    file: IO[bytes], head: bytes, max_pixels: int, overrides: Overrides
) -> Reader | None:
    """Returns None if the file is in none of the known containers."""
    for start, (kind, format) in CONTAINERS.items():
        if re.match(start, head, re.DOTALL):
            av = from_extra("av", f"it is {kind}, which")
            with _ffmpeg_errors(av):
                video = _Video(av, file, format, max_pixels)
            return Reader(video.read, video.count, seconds_at=video.seconds_at)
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


class _Video:
    """Finds a frame by its time stamp. Where those are missing or false, it counts from 0."""

    def __init__(self, av: Any, file: IO[bytes], format: str, max_pixels: int) -> None:
        self._av, self._file, self._format, self._max_pixels = av, file, format, max_pixels
        self._rewind()
        codec = self._stream.codec_context
        if not codec.width:
            raise EOFError
        check_size(codec.width, codec.height, max_pixels)
        self._kept: deque[tuple[int, Any]] = deque(
            maxlen=min(max(1, _KEPT_PIXELS // (codec.width * codec.height)), 64)
        )
        # The time stamps of all frames, in display order, and of the key frames.
        self._stamps, self._keys = array("q"), array("q")
        self._list_stamps()

    def read(self, index: int) -> Raster:
        with _ffmpeg_errors(self._av):
            raster = _rgb_raster(self._av, frame := self._frame(index), self._max_pixels)
        raster.metadata = Metadata(colour_of_frame(frame))
        raster.pixel_aspect = float(self._stream.sample_aspect_ratio or 1)
        if raster.pixel_aspect != 1:
            raster.losses.append("its pixel aspect ratio will not be in the result")
        if frame.is_corrupt:
            raster.notices.append(f"frame {index} is damaged")
        before = max(0, min(index, self.count - 2))
        raster.delay = 1000 * (self.seconds_at(before + 1) - self.seconds_at(before))
        return raster

    def seconds_at(self, index: int) -> float:
        if index < len(self._stamps):
            tick = self._stream.time_base
            return float(
                (self._stamps[index] - self._stamps[0]) * tick.numerator / tick.denominator
            )
        return index / float(self._stream.guessed_rate or 25)

    def _rewind(self) -> None:
        self._file.seek(0)
        # PyAV 18 would refuse a title that is not UTF-8. Later ones neither do nor have the option.
        lenient = {"metadata_errors": "ignore"} if self._av.__version__.startswith("18.") else {}
        self._container = self._av.open(self._file, format=self._format, **lenient)
        if not (stream := self._container.streams.best("video")):
            raise Refused("it holds no video; choose a file that does")
        if not stream.codec_context:
            raise Refused("its codec is not known; convert it to H.264 first")
        # Threads share the slices of one frame. A thread per frame would hide damage.
        self._stream, stream.codec_context.thread_type = stream, "SLICE"
        self._frames, self._next = _decoded(self._av, self._container, stream), 0

    def _list_stamps(self) -> None:
        """List the time stamps. This reads every packet, but decodes only the first frame."""
        stamps, keys, self.count = array("q"), array("q"), 0
        for packet in self._container.demux(self._stream):
            is_shown = bool(packet.size) and not packet.is_discard
            self.count += is_shown
            if packet.pts is not None and is_shown:
                stamps.append(packet.pts)
            if packet.pts is not None and packet.is_keyframe:
                keys.append(packet.pts)
        self._rewind()
        first = self._frame(0).pts
        # AVI stamps frames in the order of decoding. A joined file's stamps start over.
        is_reordered = self._format == "avi" and self._stream.codec_context.has_b_frames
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
            self._container.seek(stamp, stream=self._stream)
            self._frames = _decoded(self._av, self._container, self._stream)
            return True
        return False

    def _index_of(self, stamp: int) -> int:
        return bisect_left(self._stamps, stamp)

    def _decode_to(self, index: int) -> Any:
        """Decode forward to a frame. Returns None if the stream skips it or ends first."""
        for frame in self._frames:
            is_stamped = self._stamps and frame.pts is not None
            place = self._index_of(frame.pts) if is_stamped else self._next
            self._next = place + 1
            self._kept.append((place, frame))
            if place >= index:
                return frame if place == index else None
        self._next = self.count
        return None

    def _missing(self, index: int) -> Any:
        raise Refused(f"frame {index} is damaged or cut off; copy or download the file again")


def _decoded(av: Any, container: Any, stream: Any) -> Iterator[Any]:
    """Yield the frames from the current position. Damaged packets are skipped, as in players."""
    for packet in container.demux(stream):
        with suppress(av.InvalidDataError):
            yield from packet.decode()


def _is_rising(stamps: "array[int]") -> bool:
    return bool((np.diff(stamps) > 0).all())


def _rgb_raster(av: Any, frame: Any, max_pixels: int) -> Raster:
    """Convert a frame's planes to RGB with FFmpeg, by its own matrix and range."""
    check_size(frame.width, frame.height, max_pixels)
    parts = frame.format.components
    is_deep, has_alpha = max(p.bits for p in parts) > 8, any(p.is_alpha for p in parts)
    format = (("rgb24", "rgba"), ("rgb48le", "rgba64le"))[is_deep][has_alpha]
    try:
        rgb = frame.reformat(
            format=format, interpolation="BICUBIC", src_color_range=frame.color_range
        )
    except av.FFmpegError as error:
        coding = _RARE_MATRICES.get(frame.colorspace, frame.format.name)
        raise Refused(f"its {coding} colours are not read; convert it to BT.709 first") from error
    raster = Raster(rgb.to_ndarray().copy(), orientation=_orientation(frame))
    if frame.colorspace == _UNSPECIFIED and not frame.format.is_rgb and frame.height > 576:
        raster.notices.append("it names no colour matrix, so BT.601 is used, as by FFmpeg")
    return raster


def _orientation(frame: Any) -> int | None:
    if not (matrix := frame.side_data.get("DISPLAYMATRIX")):
        return None
    values = np.frombuffer(bytes(matrix), np.int32)[[0, 1, 3, 4]].astype(float)
    a, b, c, d = (int(value) for value in np.rint(values / (abs(values).max() or 1)))
    return _ORIENTATIONS.get((a, b, c, d))


LONGEST_MP4_SIDE = 8192


def video_library() -> Any:
    return from_extra("av", "MP4")


def write_mp4(file: IO[bytes], frames: Iterable[Pixels], size: Size, fps: float) -> list[str]:
    """Encode RGBA frames as H.264. Returns a notice for each loss."""
    av, (width, height), output = video_library(), size, _Output(file)
    notices = ["MP4 is lossy; WebP and PNG are exact"]
    # Players want half-size chroma, which odd sizes cannot have.
    layout = "yuv444p" if width % 2 or height % 2 else "yuv420p"
    with av.open(output, "w", format="mp4") as container:
        container.metadata["comment"] = MARK
        rate = Fraction(fps).limit_denominator(1001)
        stream = container.add_stream("libx264", rate, {"crf": "12", "preset": "veryfast"})
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt = width, height, layout
        # Tagged as BT.709 with sRGB's curve in the limited range, so that no player has to guess.
        codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range = 1, 1, 13, 1
        is_opaque = True
        for pixels in frames:
            rgb = pixels[..., :3]
            if pixels[..., 3].min() < 255:
                rgb, is_opaque = flattened(pixels, (0, 0, 0)), False
            frame = av.VideoFrame.from_ndarray(rgb.copy(), format="rgb24")
            container.mux(stream.encode(frame.reformat(format=layout, dst_colorspace="ITU709")))
            output.check()
        container.mux(stream.encode())
    output.check()
    return notices if is_opaque else [*notices, "MP4 has no transparency, which became black"]


class _Output:
    """A file that keeps its first error from FFmpeg, which would print it and hide the cause."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.tell = file, file.tell
        self._error: OSError | None = None

    def write(self, data: bytes) -> int:
        self._attempt(self._file.write, data)
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        self._attempt(self._file.seek, offset, whence)  # It writes out the buffer, so it may fail.
        return self._file.tell()

    def check(self) -> None:
        if self._error:
            raise self._error

    def _attempt(self, action: Any, *arguments: Any) -> None:
        try:
            action(*arguments)
        except OSError as error:
            self._error = self._error or error
