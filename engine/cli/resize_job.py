"""One source of `zoomlab resize`: the files that it becomes, and the work of making them."""

import argparse
import time
from contextlib import suppress
from dataclasses import replace
from math import prod
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from PIL.ExifTags import Base

from ..backends.clip_resizing import ClipJob, for_video, resize_clip
from ..backends.cpu.threads import cores
from ..backends.picture_resizing import Output, PictureJob, blaming, resize_picture
from ..backends.raster_resizing import check_result
from ..backends.resizing import Resizing
from ..core.frozen import frozen
from ..core.geometry import Size
from ..core.output import Overwrite
from ..pictures.convert import swaps_axes
from ..pictures.formats.reader import LONGEST_SIDE, quiet_pillow
from ..pictures.formats.table import format_of
from ..pictures.formats.video_writer import is_video
from ..pictures.load import load_rasters
from ..pictures.overrides import Overrides
from ..pictures.privacy import Keep
from ..pictures.save import Quality, check_format
from .arguments import chosen_frames
from .console import Show, bar_text
from .outputs import OutputNames

# Several such files are worked on at once. TIFF's reader would mute the notices of the others.
_PARALLEL_FORMATS = ("JPEG", "MPO", "PNG", "WEBP")
# In all the pictures and results that are in work at once, unless there is only one.
_PIXELS_AT_ONCE = 128_000_000
# A lossless copy of a JPEG gets a notice from this size on, or if it is larger than its source.
_HEAVY_BYTES = 100_000


class _Header(NamedTuple):
    """What Pillow tells of a file without decoding it."""

    format: str | None
    size: Size
    is_still: bool
    # None where only decoding tells how the picture is turned.
    upright_size: Size | None


@frozen
class SourceJob:
    source: str
    header: _Header | None
    outputs: list[Output]

    @property
    def is_video(self) -> bool:
        return is_video(self.outputs[0].path)


def plan_job(
    source: str,
    subfolder: Path,
    resizings: list[Resizing],
    names: OutputNames,
    args: argparse.Namespace,
) -> SourceJob:
    header = _header_of(source)
    if not names.needs_size:
        path = names.path_for(source, subfolder)
        return SourceJob(source, header, [Output(path, resizing) for resizing in resizings])
    if not (size := header and header.upright_size):
        first = next(
            load_rasters(
                source, args.max_pixels, frame=args.frame or 0, overrides=Overrides.of(vars(args))
            )
        )
        size = first.size
        resizings = [replace(each, pixel_aspect=first.pixel_aspect) for each in resizings]
    if is_video(names.path_for(source, subfolder)):
        resizings = [for_video(each, size, each.pixel_aspect) for each in resizings]
    # With --no-enlarge, several sizes can come to the same result, which is saved once.
    by_sizes = {resizing.sizes(size): resizing for resizing in resizings}
    outputs = [
        Output(names.path_for(source, subfolder, sizes.canvas), resizing)
        for sizes, resizing in by_sizes.items()
    ]
    return SourceJob(source, header, outputs)


def jobs_at_once(jobs: list[SourceJob]) -> int:
    """Decoding takes longer than resizing, and has only one thread for a file."""
    largest = 1
    for job in jobs:
        header, resizings = job.header, [output.resizing for output in job.outputs]
        is_plain = header and header.is_still and header.format in _PARALLEL_FORMATS
        if not (header and is_plain and resizings[0].filter.has_weights) or job.is_video:
            return 1
        results = sum(prod(resizing.sizes(header.size).canvas) for resizing in resizings)
        largest = max(largest, prod(header.size) + results)
    return min(cores(), len(jobs), _PIXELS_AT_ONCE // largest)


def run_job(
    job: SourceJob, overwrite: Overwrite, args: argparse.Namespace, show: Show
) -> list[tuple[str, str]]:
    """Returns the notices, each with the name of the file that it is about."""
    keep = Keep.NOTHING if args.strip else Keep.PRIVATE if args.keep_private else Keep.PUBLIC
    common = {"background": args.background, "to_srgb": args.srgb, "max_pixels": args.max_pixels}
    common |= {"keep": keep, "overrides": Overrides.of(vars(args))}
    if job.is_video:
        clips = (
            ClipJob(job.source, *output, chosen_frames(args), args.codec, args.quality, **common)
            for output in job.outputs
        )
        return [(c.path.name, text) for c in clips for text in _write_clip(c, overwrite, show)]
    _check_before_decoding(job, args.max_pixels)
    quality, alpha = Quality(args.quality, args.subsampling), not args.no_alpha
    still = PictureJob(job.source, job.outputs, args.frame, args.frames, quality, alpha, **common)
    notices = resize_picture(still, overwrite)
    advice = ((o.path.name, _compression_notice(job, o, quality)) for o in job.outputs)
    return notices + [(name, text) for name, text in advice if text]


def _check_before_decoding(job: SourceJob, max_pixels: int) -> None:
    for path, resizing in job.outputs:
        check_format(path)
        if job.header:
            # The picture may yet be turned, so the smaller result counts.
            sizes = [resizing.sizes(s).canvas for s in (job.header.size, job.header.size[::-1])]
            with blaming(job.source):
                check_result(min(sizes, key=prod), 1, max_pixels)
            check_format(path, min(sizes, key=max))


def _write_clip(job: ClipJob, overwrite: Overwrite, show: Show) -> list[str]:
    started = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal started
        started = started if done else time.monotonic()
        show(f"{bar_text(done, total, time.monotonic() - started)} {job.path.name}")

    return resize_clip(job, overwrite, report)


def _compression_notice(job: SourceJob, output: Output, quality: Quality) -> str:
    format, header = format_of(output.path), job.header
    if quality.is_lossy(format):
        loss = f"{format.name} compression is lossy, so the values are not the same"
        return loss if output.resizing.copies_pixels else ""
    if not format.may_be_lossy or not header or header.format not in ("JPEG", "MPO"):
        return ""
    size = output.resizing.sizes(header.upright_size or header.size).canvas
    is_heavy = output.path.stat().st_size > min(Path(job.source).stat().st_size, _HEAVY_BYTES)
    advice = "it is lossless, and so large for a photograph; try --quality 80"
    return advice if is_heavy and prod(size) <= prod(header.size) else ""


def _header_of(source: str) -> _Header | None:
    """Lets the work be judged before any decoding. The loader explains bad files."""
    with suppress(Exception):
        if Path(source).is_file():  # a pipe can be read only once
            with quiet_pillow(), Image.open(source) as image:
                # A camera's JPEG may hold a preview, which Pillow takes for an MPO's second frame.
                is_still = image.format == "MPO" or not getattr(image, "is_animated", False)
                size, upright = image.size, None
                if image.format in ("JPEG", "MPO", "WEBP"):
                    is_turned = swaps_axes(image.getexif().get(Base.Orientation))
                    upright = size[::-1] if is_turned else size
                if max(size) <= LONGEST_SIDE:
                    return _Header(image.format, size, is_still, upright)
    return None
