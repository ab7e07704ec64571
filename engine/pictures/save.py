"""The one saver behind the window and every command: pictures, animations and recordings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import IO, Any, NamedTuple

from PIL.ExifTags import Base

from ..core.arrays import Pixels
from ..core.errors import Failure, UsageError, printable
from ..core.frozen import frozen
from ..core.geometry import Size
from ..core.output import MARK, Overwrite, explaining, write_numbered, write_output
from .conform import WHITE, conform_all
from .formats import video_writer
from .formats.animation import Animation, rounded_delays
from .formats.table import WRITTEN, Format, format_of
from .metadata import Metadata, exif_bytes
from .raster import Raster

DEFAULT_QUALITY = 95
SUBSAMPLINGS = ("4:4:4", "4:2:2", "4:2:0")


@frozen
class Quality:
    """For the lossy formats. Without a level, WebP is lossless."""

    level: int | None = None
    subsampling: str | None = None

    def __post_init__(self) -> None:
        if self.level is not None and not 0 <= self.level <= 100:
            raise UsageError(f"quality {self.level} is out of range; use 0 to 100")
        if self.subsampling not in (None, *SUBSAMPLINGS):
            known = ", ".join(SUBSAMPLINGS)
            raise UsageError(f"unknown subsampling {self.subsampling!r}; use {known}")

    def is_lossy(self, target: Format) -> bool:
        return target.is_lossy or (target.may_be_lossy and self.level is not None)


BEST = Quality()


def check_format(path: Path, size: Size = (1, 1)) -> None:
    """Refuse, before any work, a format that cannot be written, or not at this size."""
    target = format_of(path)
    with explaining(path):
        if max(size) > target.longest_side:
            raise ValueError(f"{target.name} holds at most {target.longest_side:,} pixels a side")
        target.library()


def save_picture(
    pixels: Pixels,
    path: Path,
    *,
    text: Mapping[str, str] | None = None,
    overwrite: Overwrite = Overwrite.OURS,
) -> list[str]:
    """As `save_rasters`, for plain H×W×C pixels. `text` goes only where the format holds it."""
    metadata = Metadata(text=text if text and "text" in format_of(path).holds else {})
    notices = save_rasters([Raster(pixels, metadata=metadata)], path, overwrite=overwrite)
    return [printable(f"{path.name}: {notice}") for notice in notices]


def save_rasters(
    rasters: Sequence[Raster],
    path: Path,
    quality: Quality = BEST,
    *,
    overwrite: Overwrite = Overwrite.OURS,
    background: tuple[int, int, int] = WHITE,
    cancel: Event | None = None,
) -> list[str]:
    """Write a picture, frames or pages, whole or not at all. Returns a notice for each loss.

    If `cancel` is set before the encoder is done, it raises CancelledError and leaves no file.
    """
    target = format_of(path)
    for raster in rasters:
        check_format(path, raster.size)
    with explaining(path):
        fitted, notices = conform_all(rasters, target, background)

    def write(file: IO[bytes]) -> None:
        notices.extend(_encode(file, fitted, target, quality))
        if cancel and cancel.is_set():
            raise CancelledError

    write_output(path, write, overwrite)
    return list(dict.fromkeys(notices))


def save_numbered(
    pixels: Pixels, folder: Path, stem: str, text: Mapping[str, str] | None = None
) -> Path:
    """Write STEM_001.png, or the first number that is free. Never replaces a file."""
    raster = Raster(pixels, metadata=Metadata(text=text or {}))
    png = format_of(Path("frame.png"))
    return write_numbered(lambda file: _encode(file, [raster], png, BEST), folder, stem, ".png")


def _encode(
    file: IO[bytes], rasters: Sequence[Raster], target: Format, quality: Quality
) -> list[str]:
    """Write rasters that fit the format. Returns a notice for each loss that only this shows."""
    assert target.write
    first = replace(rasters[0], metadata=_marked(rasters[0].metadata, target))
    options = _options(first.metadata, first.size, target, quality)
    if len(rasters) > 1 and target.write_animation:
        delays, loop = [raster.delay or 0 for raster in rasters], first.metadata.loop
        animation = Animation(first.size, delays, 1 if loop is None else loop, options)
        return target.write_animation(file, (raster.samples for raster in rasters), animation)
    return target.write(file, [first, *rasters[1:]], options) or []


def _marked(metadata: Metadata, target: Format) -> Metadata:
    """With a software tag that names zoomlab, if the format has such tags."""
    if "text" in target.holds:  # First, where `write_output` looks for it.
        return replace(metadata, text={"Software": MARK, **metadata.text} | {"Software": MARK})
    if "exif" in target.holds:
        return replace(metadata, exif={**metadata.exif, Base.Software: MARK})
    return metadata


def _options(metadata: Metadata, size: Size, target: Format, quality: Quality) -> dict[str, Any]:
    """What Pillow is told when it saves."""
    options: dict[str, Any] = {
        "icc_profile": metadata.profile,
        "dpi": metadata.density,
        "exif": exif_bytes(metadata.exif_for(size)) if metadata.exif else None,
        "xmp": metadata.xmp,
        "comment": metadata.comment,
    }
    options = {name: value for name, value in options.items() if value}
    if not quality.is_lossy(target):
        return {**options, **target.options(metadata)}
    level = DEFAULT_QUALITY if quality.level is None else quality.level
    return {**options, "quality": level, "subsampling": quality.subsampling or SUBSAMPLINGS[0]}


class Movie(NamedTuple):
    """A recording. Its frames are saved as they come, so memory does not grow with their number."""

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
    if movie.quality is not None and not (format and format.may_be_lossy):
        name = format.name if format else "MP4"
        raise UsageError(f"--quality is for WebP; {name} has only one")
    if format:
        check_format(path, movie.size)
        return
    with explaining(path):
        if max(movie.size) > video_writer.LONGEST_SIDE:
            raise ValueError(f"MP4 holds at most {video_writer.LONGEST_SIDE:,} pixels a side")
        video_writer.video_library("MP4")


def save_movie(
    frames: Iterable[Pixels], path: Path, movie: Movie, *, overwrite: Overwrite
) -> list[str]:
    """Write RGBA frames as a loop, whole or not at all. Returns a notice for each loss."""
    format, notices = _animation_format(path), list[str]()

    def write(file: IO[bytes]) -> None:
        if not (format and format.write_animation):
            notices.extend(video_writer.write_mp4(file, _made(frames), movie.size, movie.fps))
            return
        fps = min(movie.fps, format.fastest)
        if fps < movie.fps:
            notices.append(f"it is slowed to {fps} frames a second, the most for a {format.name}")
        delays = rounded_delays([1000 / fps] * movie.length, format.tick)
        options = _options(_marked(Metadata(), format), movie.size, format, Quality(movie.quality))
        # Speed counts for more than size. For lossless WebP, the quality is the effort.
        options |= {"method": 1, "quality": 20} if "lossless" in options else {"compress_level": 3}
        animation = Animation(movie.size, delays, 0, options)
        notices.extend(format.write_animation(file, _made(frames), animation))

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
    for format in WRITTEN:
        if format.write_animation and path.suffix.lower() in format.extensions:
            return format
    if path.suffix.lower() != ".mp4":
        known = "a recording's name ends in .webp, .gif, .png or .mp4"
        raise UsageError(printable(f"cannot save {path}: {known}"))
    return None
