"""Saves a recording as its frames come, so that memory does not grow with their number."""

from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import IO, NamedTuple

from ..core.arrays import Pixels
from ..core.errors import Failure, UsageError, printable
from ..core.geometry import Size
from ..core.output import Overwrite, explaining, write_output
from . import video_writer
from .animation import WRITERS, Animation, rounded_delays, seekable
from .encode import Quality, recording_options
from .formats import FORMATS, Format
from .save import check_format

# Browsers slow a GIF down if its frames are shorter than two hundredths of a second.
_FASTEST_GIF = 50


class Movie(NamedTuple):
    size: Size
    length: int
    fps: float
    # Of a WebP, 0 to 100; None is lossless.
    quality: int | None = None


class _Stopped(BaseException):
    """Carries an error from making a frame past the writer, which would call it a failed save."""


def check_movie(path: Path, movie: Movie) -> None:
    """Refuse, before any work, a format that cannot hold it."""
    format = _animation_format(path)
    if movie.quality is not None and (name := format.name if format else "MP4") != "WebP":
        raise UsageError(f"--quality is for WebP; {name} has only one")
    if format:
        check_format(path, movie.size)
        return
    with explaining(path):
        if max(movie.size) > video_writer.LONGEST_SIDE:
            raise ValueError(f"MP4 holds at most {video_writer.LONGEST_SIDE:,} pixels a side")
        video_writer.video_library()


def save_movie(
    frames: Iterable[Pixels], path: Path, movie: Movie, *, overwrite: Overwrite
) -> list[str]:
    """Write RGBA frames as a loop, whole or not at all. Returns a notice for each loss."""
    format, notices = _animation_format(path), list[str]()

    def write(file: IO[bytes]) -> None:
        if not format:
            with seekable(file) as target:
                notices.extend(video_writer.write_mp4(target, _made(frames), movie.size, movie.fps))
            return
        fps = min(movie.fps, _FASTEST_GIF) if format.name == "GIF" else movie.fps
        if fps < movie.fps:
            notices.append(f"it is slowed to {fps} frames a second, the most for a GIF")
        delays = rounded_delays([1000 / fps] * movie.length, format.tick)
        options = recording_options(format, Quality(movie.quality))
        animation = Animation(movie.size, delays, 0, options)
        notices.extend(WRITERS[format.name](file, _made(frames), animation))

    try:
        write_output(path, write, overwrite)
    except _Stopped as stopped:
        raise stopped.args[0] from None
    return [printable(f"{path.name}: {notice}") for notice in notices]


def _made(frames: Iterable[Pixels]) -> Iterator[Pixels]:
    try:
        yield from frames
    except (CancelledError, Failure, UsageError) as error:
        raise _Stopped(error) from None


def _animation_format(path: Path) -> Format | None:
    """Returns None for MP4."""
    for format in FORMATS:
        if format.name in WRITERS and path.suffix.lower() in format.extensions:
            return format
    if path.suffix.lower() != ".mp4":
        known = "a recording's name ends in .webp, .gif, .png or .mp4"
        raise UsageError(printable(f"cannot save {path}: {known}"))
    return None
