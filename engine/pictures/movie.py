"""Saving frames as they come, so that memory does not grow with their number."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from functools import partial
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

from ..core.arrays import Pixels
from ..core.errors import Failure, UsageError, printable
from ..core.output import Overwrite, explaining, write_output
from . import movie_formats as formats
from .formats import format_of
from .movie_formats import Movie

__all__ = ["Movie", "check_movie", "save_movie"]
# Frames that are being compressed at one time, each by a thread.
_AT_ONCE = 2


class _Format(NamedTuple):
    name: str
    # From a frame to what `write` takes for it. Any thread may run this.
    pack: Callable[..., formats.Packed]
    # Returns notices.
    write: Callable[[IO[bytes], Iterable[formats.Packed], Movie], list[str]]
    # Of a format that holds no stills; `formats.py` has the others.
    longest_side: int | None = None


_FORMATS = {
    ".webp": _Format("WebP", formats.pack_webp, formats.write_webp),
    ".gif": _Format("GIF", formats.pack_gif, formats.write_gif),
    ".png": (_PNG := _Format("PNG", formats.pack_png, formats.write_png)),
    ".apng": _PNG,
    ".mp4": _Format("MP4", formats.pack_mp4, formats.write_mp4, 8192),
}


class _Stopped(BaseException):
    """Carries what making a frame raised past the writer, whose own faults are worded apart."""


def check_movie(path: Path, movie: Movie) -> None:
    """Refuse, before any work, a format that cannot hold it."""
    format = _format_of(path)
    if movie.quality is not None and format.name != "WebP":
        raise UsageError(f"--quality is for WebP; {format.name} has only one")
    with explaining(path):
        if max(movie.size) > (limit := format.longest_side or format_of(path).longest_side):
            raise ValueError(f"{format.name} holds at most {limit:,} pixels a side")
        if format.name == "MP4":
            formats.video_library()


def save_movie(
    frames: Iterable[Pixels], path: Path, movie: Movie, *, overwrite: Overwrite
) -> list[str]:
    """Write RGBA frames as a loop, whole or not at all. Returns a notice for each loss."""
    format, notices = _format_of(path), list[str]()

    def write(file: IO[bytes]) -> None:
        # A pipe cannot go back to a header, so what is meant for one is held until it is whole.
        target = file if file.seekable() else BytesIO()
        notices.extend(
            format.write(target, _packed(frames, partial(format.pack, movie=movie), notices), movie)
        )
        if isinstance(target, BytesIO):
            file.write(target.getbuffer())

    try:
        write_output(path, write, overwrite)
    except _Stopped as stopped:
        raise stopped.args[0] from None
    return [printable(f"{path.name}: {notice}") for notice in dict.fromkeys(notices)]


def _packed(
    frames: Iterable[Pixels], pack: Callable[[Pixels], formats.Packed], notices: list[str]
) -> Iterator[formats.Packed]:
    pool, jobs = ThreadPoolExecutor(_AT_ONCE), deque[Future[formats.Packed]]()
    try:
        for pixels in chain(_made(frames), [None]):
            if pixels is not None:
                jobs.append(pool.submit(pack, pixels))
            while len(jobs) > (0 if pixels is None else _AT_ONCE):
                packed = jobs.popleft().result()
                notices += [notice for notice in packed.notices if notice not in notices]
                yield packed
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _made(frames: Iterable[Pixels]) -> Iterator[Pixels]:
    try:
        yield from frames
    except (CancelledError, Failure, UsageError) as error:
        raise _Stopped(error) from None


def _format_of(path: Path) -> _Format:
    if path.suffix.lower() not in _FORMATS:
        known = "a recording's name ends in .webp, .gif, .png or .mp4"
        raise UsageError(printable(f"cannot save {path}: {known}"))
    return _FORMATS[path.suffix.lower()]
