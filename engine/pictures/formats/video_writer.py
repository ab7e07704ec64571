"""Writes video, by PyAV: chooses a codec and a pixel format, and encodes planes in them."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from math import prod
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ...core.arrays import Pixels
from ...core.colour_space import SRGB, UNTAGGED, ColourSpace
from ...core.errors import UsageError, printable
from ...core.frozen import frozen
from ...core.geometry import Size
from ...core.output import MARK, explaining
from ..convert import as_rgb, flattened
from ..planes import BT709, IDENTITY, Coding, Planes, usual_matrix
from .reader import from_extra
from .video_frames import FULL_RANGE, LIMITED_RANGE, SUBSAMPLINGS, PixelFormat, frame_of, tag_stream
from .video_tracks import Tracks


class Container(NamedTuple):
    name: str
    muxer: str
    # The default encoders: for 8 bits, for more, and for sound that cannot be copied.
    codec: str
    deep_codec: str
    sound_codec: str | None


_Y4M = Container("Y4M", "yuv4mpegpipe", "wrapped_avframe", "wrapped_avframe", None)
# Few devices play H.264 of over 8 bits, and most play such H.265.
CONTAINERS = {
    ".mp4": Container("MP4", "mp4", "libx264", "libx265", "aac"),
    ".mov": Container("QuickTime", "mov", "libx264", "libx265", "aac"),
    ".mkv": Container("Matroska", "matroska", "libx264", "libx265", "flac"),
    ".webm": Container("WebM", "webm", "libvpx-vp9", "libsvtav1", "libopus"),
    ".y4m": _Y4M,
}
SRGB_VIDEO = ColourSpace(BT709, SRGB)
LONGEST_SIDE = 8192
DEFAULT_QUALITY = 65
# By encoder: its worst CRF, and its other options.
_TUNING = {
    "libx264": (51, {"preset": "fast"}),
    "libx265": (51, {"preset": "fast", "x265-params": "log-level=none"}),
    "libvpx": (63, {"b": "100M", "auto-alt-ref": "0"}),
    "libvpx-vp9": (63, {"cpu-used": "4", "row-mt": "1"}),
    "libsvtav1": (63, {}),
}
_H26X = ("libx264", "libx265")
# For the encoders that take any format, and so list none.
_RAW_FORMATS = [
    f"{kind}{depth}"
    for kind in ("yuv420p", "yuv422p", "yuv444p", "gray")
    for depth in ("", "10le", "12le", "16le")
]


def is_video(path: Path) -> bool:
    """Whether a file of this name is written as video."""
    return path.suffix.lower() in CONTAINERS


def video_library(user: str = "video") -> Any:
    return from_extra("av", user)


@frozen
class Encoder:
    container: Container
    codec: str
    layout: PixelFormat
    coding: Coding
    options: dict[str, str]

    @property
    def holds_pixel_aspect(self) -> bool:
        """PyAV tells it to the codec, and only these pass it on."""
        return self.codec in _H26X or self.container.muxer in ("mp4", "mov")

    def padded(self, size: Size) -> Size:
        """Some codecs take only whole chroma samples."""
        is_strict = self.codec in (*_H26X, "libsvtav1")
        x, y = (size[i] + -size[i] % self.coding.subsampling[i] * is_strict for i in (0, 1))
        return x, y

    def planes_of(self, pixels: Pixels, background: tuple[float, ...] = (0, 0, 0)) -> Planes:
        pixels = as_rgb(pixels)
        kept = pixels if self.layout.has_alpha else flattened(pixels, background)
        return Planes.of(kept, self.coding)


def encoder_for(
    path: Path, source: Planes, codec: str | None, quality: int | None, *, is_deep: bool
) -> tuple[Encoder, list[str]]:
    """The encoder that keeps most of a first frame, and notices. With no `codec`, it is one that
    plays anywhere. Unless `is_deep`, 8 bits are wanted.
    """
    container = CONTAINERS[path.suffix.lower()]
    coding = source.coding if is_deep else replace(source.coding, bits=8)
    with explaining(path):
        av = video_library()
    wanted = PixelFormat(
        "", coding.bits, coding.subsampling, coding.matrix == IDENTITY, not source.chroma,
        source.alpha is not None,
    )  # fmt: skip
    if not codec and container is not _Y4M:
        bits = coding.bits if coding.bits <= 12 else 10
        wanted = PixelFormat("", bits, (2, 2), False, False, wanted.has_alpha)
    name = codec or (container.deep_codec if coding.bits > 8 else container.codec)
    name, layouts = _layouts(av, name, container)
    layout = min(layouts, key=lambda each: _distance(each, wanted))
    made = replace(coding, bits=layout.bits, subsampling=layout.subsampling)
    if layout.is_rgb != (coding.matrix == IDENTITY):
        made = replace(
            made, matrix=IDENTITY if layout.is_rgb else BT709, is_full_range=layout.is_rgb
        )
    if name == "mjpeg":
        made = replace(made, is_full_range=True)
    siting = coding.siting if coding.subsampling == made.subsampling else None
    made = made.sited(siting if siting in _sitings(container, name, layout) else "left")

    loss = 1 - (DEFAULT_QUALITY if quality is None else quality) / 100
    options = {"qmax": str(2 + round(29 * loss**2))}
    if name in _TUNING:
        worst, tuning = _TUNING[name]
        options = {"crf": str(max(1, round(worst * loss))), **tuning}
    notices = []
    if made.bits < coding.bits:
        notices.append(
            f"its {coding.bits} bits became {made.bits}; --codec ffv1 keeps them in .mkv"
        )
    if source.chroma and prod(made.subsampling) > prod(coding.subsampling):
        chroma = ":".join(next(k for k, v in SUBSAMPLINGS.items() if v == made.subsampling))
        notices.append(f"its colour is subsampled to {chroma}; --codec ffv1 keeps it in .mkv")
    if wanted.has_alpha and not layout.has_alpha:
        notices.append("its alpha is laid over the background; .webm keeps it")
    return Encoder(container, name, layout, made, options), notices


def _layouts(av: Any, name: str, container: Container) -> tuple[str, list[PixelFormat]]:
    """The encoder's own name, and the layouts that it takes. Raises UsageError."""
    try:
        codec = av.Codec(name, "w")
    except ValueError:
        codec = None
    if not codec or codec.type != "video":
        known = "libx264, libx265, libvpx-vp9, libsvtav1, prores_ks or ffv1"
        raise UsageError(printable(f"there is no video encoder {name!r}; try {known}"))
    with av.open(io.BytesIO(), "w", format=container.muxer) as trial:
        try:
            trial.add_stream(codec.name)
            is_held = container is not _Y4M or codec.name in (_Y4M.codec, "rawvideo")
        except ValueError:
            is_held = False
    if not is_held:
        raise UsageError(f"{container.name} cannot hold {name}; end the name in .mkv or .mov")
    formats = codec.video_formats or map(av.VideoFormat, _RAW_FORMATS)
    layouts = [
        layout for layout in map(PixelFormat.of, formats) if layout and "j" not in layout.name
    ]
    if not layouts:
        raise UsageError(f"{name} takes no planar video; for a lossless file, try --codec ffv1")
    return codec.name, layouts


def _distance(layout: PixelFormat, wanted: PixelFormat) -> tuple[float, ...]:
    """What is lost counts first, and then what is wasted."""
    coarser = prod(layout.subsampling) - prod(wanted.subsampling)
    return (
        layout.is_grey and not wanted.is_grey,
        wanted.has_alpha and not layout.has_alpha,
        max(0, wanted.bits - layout.bits),
        max(0, coarser),
        layout.is_rgb != wanted.is_rgb,
        layout.is_grey != wanted.is_grey,
        layout.has_alpha,
        layout.bits,
        -coarser,
        layout.subsampling != wanted.subsampling,
    )


def _sitings(container: Container, codec: str, layout: PixelFormat) -> tuple[str, ...]:
    """Those that the file can name. Others become "left", which is what players assume."""
    if container is _Y4M:
        return ("center", "topleft") * (layout.name == "yuv420p")
    if codec in _H26X:
        return ("center", "topleft", "top", "bottomleft", "bottom") * (layout.subsampling == (2, 2))
    return ("center", "topleft", "top") * (container.muxer in ("matroska", "webm"))


class Shot(NamedTuple):
    """A frame, with its start and its length in ticks."""

    planes: Planes
    start: int
    length: int


class Footage(NamedTuple):
    """What holds for all the frames."""

    size: Size
    # Frames a second, on average; and the seconds of a tick.
    rate: Fraction
    tick: Fraction
    pixel_aspect: Fraction = Fraction(1)
    colour: ColourSpace = UNTAGGED


def write_video(
    file: IO[bytes],
    shots: Iterable[Shot],
    footage: Footage,
    encoder: Encoder,
    tracks: Tracks | None = None,
) -> list[str]:
    """`tracks` are the source's sound and subtitles. Returns a notice for each loss."""
    av, notices, container = video_library(), list[str](), encoder.container
    if max(footage.size) > LONGEST_SIDE and encoder.codec in _TUNING:
        raise ValueError(f"{container.name} holds at most {LONGEST_SIDE:,} pixels a side")
    if (size := encoder.padded(footage.size)) != footage.size:
        notices.append(
            f"players need even sides, so the last row or column is repeated: {size[0]}×{size[1]}"
        )
    is_raw, lengths, uneven = container is _Y4M, dict[int, int](), False
    if is_raw and encoder.coding.matrix != usual_matrix(size) and not encoder.layout.is_grey:
        matrix = f"-colorspace {encoder.coding.matrix}"
        notices.append(f"Y4M cannot name its colour matrix; tell FFmpeg by {matrix}, or use .mkv")
    if is_raw and not footage.colour.is_srgb:
        notices.append("Y4M cannot name its primaries and transfer curve; use .mkv, or --srgb")
    tick = 1 / footage.rate if is_raw else footage.tick
    frames_in_tick = float(footage.tick * footage.rate)
    with _opened(av, file, container) as output:
        stream, losses = _add_stream(output, encoder, footage._replace(size=size, tick=tick))
        notices += losses
        if tracks:
            notices += tracks.add_to(output, container.name, container.sound_codec)
        output.metadata["ENCODED_BY"] = MARK

        def encode(frame: Any) -> None:
            for packet in stream.encode(frame):
                packet.duration = lengths.pop(packet.pts, packet.duration)
                if tracks:
                    tracks.copy_until((packet.pts if packet.dts is None else packet.dts) * tick)
                output.mux(packet)

        for number, (planes, start, length) in enumerate(shots):
            frame = frame_of(av, _padded(planes, size), encoder.layout)
            frame.pts, frame.time_base = number if is_raw else start, tick
            frame.color_primaries, frame.color_trc = footage.colour[:2]
            lengths[frame.pts] = 1 if is_raw else length
            uneven |= is_raw and abs(length * frames_in_tick - 1) > 0.25
            encode(frame)
        encode(None)
        if tracks:
            tracks.copy_until(None)
    if container.muxer in ("mp4", "mov") and file.seekable():
        # A box that players skip. The tags of a long film would lie too deep in it to be found.
        file.seek(0, io.SEEK_END)
        file.write((8 + len(MARK)).to_bytes(4) + b"free" + MARK.encode())
    return notices + ["Y4M has one frame rate, so the timing changes; use .mkv"] * uneven


@contextmanager
def _opened(av: Any, file: IO[bytes], container: Container) -> Iterator[Any]:
    """FFmpeg opens the file by its name, since it reads it to move the index to the front."""
    options = {"fflags": "bitexact"}
    if container is _Y4M:
        options["strict"] = "unofficial"  # for over 8 bits
    elif container.muxer in ("mp4", "mov"):
        options["movflags"] = "faststart" if file.seekable() else "frag_keyframe+delay_moov"
    else:
        options["write_crc32"] = "0"  # The mark changes after Matroska would have summed it.
    os.environ.setdefault("SVT_LOG", "1")  # That encoder would print its settings.
    output = av.open(f"file:{file.name}", "w", format=container.muxer, container_options=options)
    try:
        yield output
    except BaseException:
        with suppress(av.FFmpegError):
            output.close()
        raise
    output.close()


def _add_stream(output: Any, encoder: Encoder, footage: Footage) -> tuple[Any, list[str]]:
    coding = encoder.coding
    options = encoder.options | {"chroma_sample_location": coding.siting or "left"}
    stream = output.add_stream(encoder.codec, footage.rate, options, time_base=footage.tick)
    codec = stream.codec_context
    (codec.width, codec.height), codec.pix_fmt = footage.size, encoder.layout.name
    codec.sample_aspect_ratio, codec.thread_type = footage.pixel_aspect, "AUTO"
    codec.colorspace = coding.matrix
    codec.color_range = FULL_RANGE if coding.is_full_range else LIMITED_RANGE
    if encoder.codec == "libx265" and encoder.container.muxer != "matroska":
        codec.codec_tag = "hvc1"  # Apple's players refuse FFmpeg's default.
    notices = [] if encoder.container is _Y4M else tag_stream(stream, footage.colour)
    try:
        with _usual_priority():
            codec.open()
    except (ValueError, OSError, RuntimeError, video_library().FFmpegError):
        what = f"{footage.size[0]}×{footage.size[1]} in {encoder.layout.name}"
        raise ValueError(f"{encoder.codec} refuses {what}; try another size or --codec") from None
    return stream, notices


@contextmanager
def _usual_priority() -> Iterator[None]:
    """As root on Linux, SVT-AV1 makes its threads and ours real-time, which starves all else."""
    with ExitStack() as afterwards:
        if sys.platform == "linux":
            with suppress(OSError):  # musl does not tell.
                afterwards.callback(_set_priority, os.sched_getscheduler(0), os.sched_getparam(0))
        yield


def _set_priority(policy: int, priority: Any) -> None:
    """Of all our threads, if this one's has changed."""
    if sys.platform == "linux" and os.sched_getscheduler(0) != policy:
        for thread in Path("/proc/self/task").iterdir():
            with suppress(ProcessLookupError):
                os.sched_setscheduler(int(thread.name), policy, priority)


def _padded(planes: Planes, size: Size) -> Planes:
    if planes.size == size:
        return planes
    more = (0, size[1] - planes.size[1]), (0, size[0] - planes.size[0])
    alpha = None if planes.alpha is None else np.pad(planes.alpha, more, "edge")
    return replace(planes, luma=np.pad(planes.luma, more, "edge"), alpha=alpha)


def write_mp4(file: IO[bytes], frames: Iterable[Pixels], size: Size, fps: float) -> list[str]:
    """A recording's RGBA frames, as H.264. Returns a notice for each loss."""
    coding, rate = Coding(BT709, subsampling=(2, 2)).sited("left"), Fraction(fps)
    layout = PixelFormat("yuv420p", 8, (2, 2), False, False, False)
    options = {"crf": "12", "preset": "veryfast"}
    encoder = Encoder(CONTAINERS[".mp4"], "libx264", layout, coding, options)
    notices = {"MP4 is lossy; WebP and PNG are exact": None}

    def shot(number: int, pixels: Pixels) -> Shot:
        if is_clear := pixels[..., 3].min() < 255:
            notices["MP4 has no transparency, which became black"] = None
        return Shot(encoder.planes_of(pixels if is_clear else pixels[..., :3]), number, 1)

    rate = rate.limit_denominator(1001)
    footage = Footage(size, rate, 1 / rate, colour=SRGB_VIDEO)
    losses = write_video(file, (shot(*each) for each in enumerate(frames)), footage, encoder)
    return [*notices, *losses]
