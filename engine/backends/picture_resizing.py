"""Resizes a picture file, with all its frames or pages, into one or more files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import NamedTuple

from ..core.errors import Failure, UsageError
from ..core.frozen import frozen
from ..core.output import Overwrite
from ..pictures.conform import WHITE, in_srgb
from ..pictures.formats.table import format_of
from ..pictures.load import load_rasters
from ..pictures.overrides import AS_TAGGED, Overrides
from ..pictures.picture import MAX_PIXELS
from ..pictures.privacy import Keep
from ..pictures.raster import Raster, numbered_bands
from ..pictures.save import BEST, Quality, check_format, save_rasters
from .raster_resizing import Background, check_result, resize_raster
from .resizing import Resizing

_SQUASHED = "its pixels are not square, which a still cannot say; give only a height"


class Output(NamedTuple):
    path: Path
    resizing: Resizing


@frozen
class PictureJob:
    """One source, which is decoded once for all its outputs. These have one format and filter."""

    source: str
    outputs: Sequence[Output]
    # With neither, it is all that the format holds.
    frame: int | None = None
    frames: range | None = None
    quality: Quality = BEST
    # If not, that band is data like the others.
    alpha: bool = True
    background: Background | None = None
    to_srgb: bool = False
    keep: Keep = Keep.PUBLIC
    overrides: Overrides = AS_TAGGED
    max_pixels: int = MAX_PIXELS


def resize_picture(
    job: PictureJob, overwrite: Overwrite, cancel: Event | None = None
) -> list[tuple[str, str]]:
    """Returns the notices, each with the name of the file that it is about."""
    results, changes = _resized(job, cancel)
    notices = [(Path(job.source).name, text) for text in dict.fromkeys(changes)]
    behind = job.background[:3] if isinstance(job.background, tuple) else WHITE
    for (path, _), rasters in zip(job.outputs, results, strict=True):
        losses = save_rasters(
            rasters, path, job.quality, overwrite=overwrite, background=behind, cancel=cancel
        )
        notices += [(path.name, text) for text in losses]
    return notices


def _resized(job: PictureJob, cancel: Event | None) -> tuple[list[list[Raster]], list[str]]:
    """The frames or pages of each output, and the notices."""
    format, notices = format_of(job.outputs[0].path), list[str]()
    results: list[list[Raster]] = [[] for _ in job.outputs]
    for raster in load_rasters(
        job.source,
        job.max_pixels,
        first_only=not format.holds_several,
        frame=job.frame,
        frames=job.frames,
        keep=job.keep,
        overrides=job.overrides,
    ):
        if not job.alpha and raster.has_alpha and not format.alpha:  # It must not be flattened.
            raster.bands = numbered_bands(raster.bands[:-1], len(raster.bands))
        with blaming(job.source):
            raster = raster.with_chroma(job.outputs[0].resizing.filter)
            raster = in_srgb(raster) if job.to_srgb else raster
            notices += raster.notices + raster.losses
            for (path, resizing), frames in zip(job.outputs, results, strict=True):
                size = replace(resizing, pixel_aspect=raster.pixel_aspect).sizes(raster.size).canvas
                check_result(size, len(frames) + 1, job.max_pixels)
                check_format(path, size)
                result, changes = resize_raster(
                    raster, resizing, alpha=job.alpha, background=job.background, cancel=cancel
                )
                frames.append(result)
                notices += changes + [_SQUASHED] * (result.pixel_aspect != 1)
    return results, notices


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """What suits one file need not suit the next, so a refusal fails only that file."""
    try:
        yield
    except UsageError as error:
        raise Failure(f"cannot resize {source}: {error}") from None
