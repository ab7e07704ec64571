"""`zoomlab resize`: resize files on the CPU."""

import argparse
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from PIL.ExifTags import Base

from ..backends.clip_resizing import ClipJob, for_video, resize_clip
from ..backends.cpu.threads import cores
from ..backends.kernel_files import files_read_by
from ..backends.raster_resizing import Background, check_result, resize_raster
from ..backends.resizing import Resizing
from ..core.errors import Failure, UsageError
from ..core.geometry import Box, Size
from ..core.output import Overwrite, check_outputs
from ..core.values import (
    BadValue,
    number,
    parse_colour,
    parse_open_size,
    parse_scale,
    whole_number,
)
from ..filters.registry import DEFAULT
from ..pictures.conform import WHITE, in_srgb
from ..pictures.convert import swaps_axes
from ..pictures.folders import is_folder
from ..pictures.formats import video_writer
from ..pictures.formats.reader import LONGEST_SIDE, quiet_pillow
from ..pictures.formats.table import format_of
from ..pictures.formats.video_writer import is_video
from ..pictures.load import load_rasters
from ..pictures.overrides import Overrides
from ..pictures.privacy import Keep
from ..pictures.raster import Raster, numbered_bands
from ..pictures.save import DEFAULT_QUALITY, SUBSAMPLINGS, Quality, check_format, save_rasters
from ..plan.resize import FITS
from .arguments import (
    FILTER_HELP,
    add_cells,
    add_force,
    add_frame,
    add_frames,
    add_max_pixels,
    add_overrides,
    chosen_frames,
    read_filter,
)
from .batch import Batch, working_ahead
from .console import Show, bar_text, notice, progress
from .outputs import OutputNames, fixed_part, make_folders, parse_extension, refuse_clashes

# Several such files are worked on at once. TIFF's reader would mute the notices of the others.
_PARALLEL_FORMATS = ("JPEG", "MPO", "PNG", "WEBP")
# In all the pictures and results that are in work at once, unless there is only one.
_PIXELS_AT_ONCE = 128_000_000
# A notice is printed for this many files of a batch, and then counted.
_MOST_REPEATS = 3
# A lossless copy of a JPEG gets a notice from this size on, or if it is larger than its source.
_HEAVY_BYTES = 100_000
_SQUASHED = "its pixels are not square, which a still cannot say; --size xHEIGHT keeps its shape"


class _Header(NamedTuple):
    """What Pillow tells of a file without decoding it."""

    format: str | None
    size: Size
    is_still: bool
    # None where only decoding tells how the picture is turned.
    upright_size: Size | None


class _Output(NamedTuple):
    path: Path
    resizing: Resizing


@dataclass(frozen=True)
class _Job:
    """One source, which is decoded once for all its outputs."""

    source: str
    header: _Header | None
    outputs: list[_Output]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pictures", nargs="+", metavar="PICTURE", help="files, folders, wildcards or samples")
    add(
        "-o",
        "--output",
        required=True,
        metavar="PATH",
        help="a picture or a video, a folder, or a pattern with {stem}, {width} and {height}",
    )
    amount = partial(
        parser.add_mutually_exclusive_group(required=True).add_argument, action="append"
    )
    amount(
        "--size",
        type=parse_open_size,
        metavar="WxH",
        help="800x and x600 keep the aspect; repeat it for several outputs",
    )
    amount("--scale", type=parse_scale, metavar="S", help="a factor, or SXxSY")
    amount(
        "--short-side",
        type=whole_number(1, LONGEST_SIDE),
        metavar="N",
        help="the shorter side becomes N",
    )
    add("-k", "--kernel", action="append", metavar="FILTER", help=FILTER_HELP)
    add("--recursive", action="store_true", help="go into subfolders, and keep their layout")
    add_force(parser)

    group = parser.add_argument_group("shape")
    add = group.add_argument
    add("--no-enlarge", action="store_true", help="a picture that is smaller keeps its own size")
    add("--fit", choices=FITS, default=FITS[0], help="into another shape (default stretch)")
    add("--box", type=_box, metavar="X0,Y0,X1,Y1", help="resize only this part, in pixels")
    add_cells(group)
    add(
        "--background",
        type=_background,
        metavar="COLOUR",
        help="around --fit pad, and behind alpha that a format lacks; for data, a number",
    )

    add = parser.add_argument_group("the files that are written").add_argument
    add("--format", type=parse_extension, metavar="EXT", help="in a folder (default: the source's)")
    add(
        "--quality",
        type=whole_number(0, 100),
        metavar="Q",
        help=f"0 to 100, for JPEG and AVIF (default {DEFAULT_QUALITY}), video (default "
        f"{video_writer.DEFAULT_QUALITY}) and WebP (default lossless)",
    )
    add("--subsampling", choices=SUBSAMPLINGS, help=f"of JPEG chroma (default {SUBSAMPLINGS[0]})")
    add("--srgb", action="store_true", help="convert to sRGB, and leave the profile out")
    add("--keep-private", action="store_true", help="keep the place, serial numbers and names")
    add("--strip", action="store_true", help="leave out EXIF, XMP, text and comments")

    group = parser.add_argument_group("data, clips and large pictures")
    add = group.add_argument
    add("--no-alpha", action="store_true", help="filter alpha as data; keep the colour under it")
    add("--clip", action="store_true", help="hold each band to the range that it has in the source")
    add("--codec", metavar="NAME", help="of a video, by FFmpeg's name, such as ffv1 for no loss")
    add_frame(group)
    add_frames(group)
    add_max_pixels(group)
    add_overrides(group)


def run(args: argparse.Namespace) -> int:
    if args.strip and args.keep_private:
        raise UsageError("--strip leaves out what --keep-private keeps; give only one")
    if args.frames and args.frame is not None:
        raise UsageError("give either --frame or --frames")
    resizings = _resizings(args)
    batch = Batch(args.pictures, recursive=args.recursive, leave_out=fixed_part(args.output))
    pictures = max(len(args.pictures), len(batch.sources))
    names = OutputNames.parse(args.output, args.format, pictures, len(resizings))
    names, jobs = replace(names, takes_stills=args.frame is not None), []
    for source in batch.sources:
        with batch.carrying_on(source):
            jobs.append(_plan_job(source, batch.subfolder_of(source), resizings, names, args))
    if args.codec and not all(is_video(job.outputs[0].path) for job in jobs):
        raise UsageError("--codec is for video; end -o in .mp4, .mkv, .mov, .webm or .y4m")
    inputs = batch.sources + files_read_by(resizings[0].filter)
    overwrite = _check_jobs(jobs, inputs, names, force=args.force)

    counts = Counter[str]()
    with ExitStack() as stack:
        show, show_bar = (stack.enter_context(progress(total)) for total in (len(jobs), 0))
        tasks = [partial(_run_job, job, overwrite, args, show_bar) for job in jobs]
        outcomes = stack.enter_context(working_ahead(tasks, _jobs_at_once(jobs)))
        for done, (job, outcome) in enumerate(zip(jobs, outcomes, strict=True)):
            show(job.source, done)
            with batch.carrying_on(job.source):
                for name, text in outcome():
                    counts[text] += 1
                    if counts[text] <= _MOST_REPEATS:
                        notice(f"{name}: {text}")
    for text, count in counts.items():
        if count > _MOST_REPEATS:
            notice(f"and {count - _MOST_REPEATS} more: {text}")
    return batch.status


def _resizings(args: argparse.Namespace) -> list[Resizing]:
    """One for each size."""
    filters = [read_filter(text) for text in args.kernel or ()] or [DEFAULT]
    if len(set(filters)) > 1:
        notice(f"only the last -k, {args.kernel[-1]}, is used; run it once for each, or chain A+B")
    kind = next(kind for kind in ("size", "scale", "short_side") if getattr(args, kind))
    common = {"fit": args.fit, "clip": args.clip, "box": args.box, "enlarge": not args.no_enlarge}
    common["cells"] = args.cells
    return [
        Resizing(filters[-1], filter_is_default=not args.kernel, **common, **{kind: amount})
        for amount in dict.fromkeys(getattr(args, kind))
    ]


def _plan_job(
    source: str,
    subfolder: Path,
    resizings: list[Resizing],
    names: OutputNames,
    args: argparse.Namespace,
) -> _Job:
    header = _header_of(source)
    if not names.needs_size:
        path = names.path_for(source, subfolder)
        return _Job(source, header, [_Output(path, resizing) for resizing in resizings])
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
        _Output(names.path_for(source, subfolder, sizes.canvas), resizing)
        for sizes, resizing in by_sizes.items()
    ]
    return _Job(source, header, outputs)


def _check_jobs(
    jobs: list[_Job], inputs: list[str], names: OutputNames, *, force: bool
) -> Overwrite:
    """Refuse the whole batch if any output would replace what it must not. Then make folders."""
    refuse_clashes((job.source, output.path) for job in jobs for output in job.outputs)
    paths = [output.path for job in jobs for output in job.outputs]
    checked = [path for path in paths if names.is_one_file or is_folder(path.parent)]
    overwrite = check_outputs(checked, inputs, force=force)
    make_folders(paths)
    return overwrite


def _jobs_at_once(jobs: list[_Job]) -> int:
    """Decoding takes longer than resizing, and has only one thread for a file."""
    largest = 1
    for job in jobs:
        header, resizings = job.header, [output.resizing for output in job.outputs]
        is_plain = header and header.is_still and header.format in _PARALLEL_FORMATS
        if not (header and is_plain and resizings[0].filter.has_weights) or is_video(
            job.outputs[0].path
        ):
            return 1
        results = sum(prod(resizing.sizes(header.size).canvas) for resizing in resizings)
        largest = max(largest, prod(header.size) + results)
    return min(cores(), len(jobs), _PIXELS_AT_ONCE // largest)


def _run_job(
    job: _Job, overwrite: Overwrite, args: argparse.Namespace, show: Show
) -> list[tuple[str, str]]:
    """Returns the notices, each with the name of the file that it is about."""
    source = job.source
    if is_video(job.outputs[0].path):
        written = (
            (o.path.name, _write_clip(source, o, overwrite, args, show)) for o in job.outputs
        )
        return [(name, text) for name, texts in written for text in texts]
    for path, resizing in job.outputs:
        check_format(path)
        if job.header:
            # The picture may yet be turned, so the smaller result counts.
            sizes = [resizing.sizes(s).canvas for s in (job.header.size, job.header.size[::-1])]
            with _blaming(source):
                check_result(min(sizes, key=prod), 1, args.max_pixels)
            check_format(path, min(sizes, key=max))
    results, changes = _resized(job, args)
    notices = [(Path(source).name, text) for text in dict.fromkeys(changes)]
    quality = Quality(args.quality, args.subsampling)
    behind = args.background[:3] if isinstance(args.background, tuple) else WHITE
    for output, rasters in zip(job.outputs, results, strict=True):
        losses = save_rasters(rasters, output.path, quality, overwrite=overwrite, background=behind)
        losses += _compression_notices(job, output, rasters[0].size, quality)
        notices += [(output.path.name, text) for text in losses]
    return notices


def _write_clip(
    source: str, output: _Output, overwrite: Overwrite, args: argparse.Namespace, show: Show
) -> list[str]:
    job = ClipJob(
        source,
        output.path,
        output.resizing,
        chosen_frames(args),
        codec=args.codec,
        quality=args.quality,
        background=args.background,
        to_srgb=args.srgb,
        keep=_keep(args),
        overrides=Overrides.of(vars(args)),
        max_pixels=args.max_pixels,
    )
    started = time.monotonic()

    def report(done: int, total: int) -> None:
        nonlocal started
        started = started if done else time.monotonic()
        show(f"{bar_text(done, total, time.monotonic() - started)} {output.path.name}")

    return resize_clip(job, overwrite, report)


def _keep(args: argparse.Namespace) -> Keep:
    return Keep.NOTHING if args.strip else Keep.PRIVATE if args.keep_private else Keep.PUBLIC


def _resized(job: _Job, args: argparse.Namespace) -> tuple[list[list[Raster]], list[str]]:
    """The frames or pages of each output, and the notices."""
    format, notices = format_of(job.outputs[0].path), list[str]()
    results: list[list[Raster]] = [[] for _ in job.outputs]
    is_still = not format.holds_several
    for raster in load_rasters(
        job.source,
        args.max_pixels,
        first_only=is_still,
        frame=args.frame,
        frames=args.frames,
        keep=_keep(args),
        overrides=Overrides.of(vars(args)),
    ):
        if args.no_alpha and raster.has_alpha and not format.alpha:  # It must not be flattened.
            raster.bands = numbered_bands(raster.bands[:-1], len(raster.bands))
        with _blaming(job.source):
            raster = raster.with_chroma(job.outputs[0].resizing.filter)
            raster = in_srgb(raster) if args.srgb else raster
            notices += raster.notices + raster.losses
            for (path, resizing), frames in zip(job.outputs, results, strict=True):
                size = replace(resizing, pixel_aspect=raster.pixel_aspect).sizes(raster.size).canvas
                check_result(size, len(frames) + 1, args.max_pixels)
                check_format(path, size)
                result, changes = resize_raster(
                    raster, resizing, alpha=not args.no_alpha, background=args.background
                )
                frames.append(result)
                notices += changes + [_SQUASHED] * (result.pixel_aspect != 1)
    return results, notices


def _compression_notices(job: _Job, output: _Output, size: Size, quality: Quality) -> list[str]:
    format, header = format_of(output.path), job.header
    if quality.is_lossy(format):
        loss = f"{format.name} compression is lossy, so the values are not the same"
        return [loss] if output.resizing.copies_pixels else []
    if not format.may_be_lossy or not header or header.format not in ("JPEG", "MPO"):
        return []
    is_heavy = output.path.stat().st_size > min(Path(job.source).stat().st_size, _HEAVY_BYTES)
    advice = "it is lossless, and so large for a photograph; try --quality 80"
    return [advice] if is_heavy and prod(size) <= prod(header.size) else []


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


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    """What suits one file need not suit the next, so a refusal fails only that file."""
    try:
        yield
    except UsageError as error:
        raise Failure(f"cannot resize {source}: {error}") from None


def _background(text: str) -> Background:
    for kind in int, float:
        with suppress(ValueError):
            return kind(text)
    return parse_colour(text)


def _box(text: str) -> Box:
    if text.count(",") != 3:
        raise BadValue(f"must be four numbers, left,top,right,bottom, not {text!r}")
    left, top, right, bottom = map(number(0, LONGEST_SIDE), text.split(","))
    return left, top, right, bottom
