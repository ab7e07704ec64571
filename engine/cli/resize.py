"""`zoomlab resize`: resize files on the CPU."""

import argparse
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import prod
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from ..backends.cpu.fast.choice import for_job
from ..backends.cpu.threads import cores
from ..backends.kernel_files import files_read_by
from ..backends.raster_resizing import Background, resize_raster
from ..backends.resizing import Resizing
from ..core.errors import Failure, UsageError
from ..core.geometry import Size
from ..core.output import Overwrite, check_outputs
from ..core.values import parse_colour, parse_open_size, parse_scale, whole_number
from ..pictures.conform import WHITE
from ..pictures.encode import DEFAULT_QUALITY, SUBSAMPLINGS, Quality
from ..pictures.formats import format_of
from ..pictures.load import load_rasters
from ..pictures.quiet import quiet_pillow
from ..pictures.raster import Raster, numbered_bands
from ..pictures.reader import LONGEST_SIDE
from ..pictures.save import check_format, save_rasters
from ..plan.fit import FITS
from ..plan.plan import Plan
from .arguments import add_filter, add_force, add_frame, add_max_pixels, notice, read_filter
from .batch import Batch, working_ahead
from .outputs import parse_extension, prepare_outputs
from .progress import progress

# Several such files are worked on at once. TIFF's reader would mute the notices of the others.
_SIDE_BY_SIDE = ("JPEG", "MPO", "PNG", "WEBP")
# In all the pictures and results that are in work at once, unless there is only one.
_PIXELS_AT_ONCE = 128_000_000


class _Header(NamedTuple):
    size: Size
    has_alpha: bool
    is_plain_still: bool


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pictures", nargs="+", metavar="PICTURE", help="files, folders, wildcards or samples")
    add("-o", "--output", required=True, metavar="PATH", help="a file, or a folder for several")
    amount = parser.add_mutually_exclusive_group(required=True)
    amount.add_argument(
        "--size", type=parse_open_size, metavar="WxH", help="800x and x600 keep the aspect"
    )
    amount.add_argument("--scale", type=parse_scale, metavar="S", help="a factor, or SXxSY")
    add_filter(parser)
    add(
        "--fit",
        choices=FITS,
        default=FITS[0],
        help="into a size of another shape (default stretch)",
    )
    add(
        "--background",
        type=_background,
        metavar="COLOUR",
        help="around --fit pad, and behind alpha that a format lacks; for data, a number",
    )
    add(
        "--no-alpha", action="store_true", help="filter alpha as data, and keep the colour under it"
    )
    add("--clip", action="store_true", help="hold each band to the range that it has in the source")
    add("--strip", action="store_true", help="leave out EXIF, XMP, text and comments")
    add(
        "--format",
        type=parse_extension,
        metavar="EXT",
        help="in a folder (default: each file's own)",
    )
    add(
        "--quality",
        type=whole_number(0, 100),
        metavar="Q",
        help=f"0 to 100, for JPEG and AVIF (default {DEFAULT_QUALITY}) and WebP (default lossless)",
    )
    add("--subsampling", choices=SUBSAMPLINGS, help=f"of JPEG chroma (default {SUBSAMPLINGS[0]})")
    add_frame(parser)
    add_force(parser)
    add_max_pixels(parser)


def run(args: argparse.Namespace) -> int:
    resizing = Resizing(read_filter(args.kernel), args.size, args.scale, args.fit, args.clip)
    batch = Batch(args.pictures)
    jobs = prepare_outputs(batch.sources, args)
    inputs = batch.sources + files_read_by(resizing.filter)
    check_outputs([target for _, target in jobs], inputs, force=args.force)

    headers = [_header_of(source) for source in batch.sources]
    resizing = replace(resizing, fast=for_job(_foreseen_plans(headers, resizing)))
    tasks = [
        partial(_resize_file, source, header, target, resizing, args)
        for (source, target), header in zip(jobs, headers, strict=True)
    ]
    threads = _files_at_once(headers, resizing)
    with progress(len(jobs)) as show, working_ahead(tasks, threads) as outcomes:
        for done, (source, outcome) in enumerate(zip(batch.sources, outcomes, strict=True)):
            show(source, done)
            with batch.carrying_on(source):
                for text in outcome():
                    notice(text)
    return batch.status


def _foreseen_plans(headers: list[_Header | None], resizing: Resizing) -> Iterator[Plan]:
    for header in filter(None, headers if resizing.filter.has_weights else []):
        yield resizing.plan(header.size, header.has_alpha)


def _files_at_once(headers: list[_Header | None], resizing: Resizing) -> int:
    """Decoding takes longer than resizing, and has only one thread for a file."""
    sizes = [header.size for header in headers if header and header.is_plain_still]
    if not (resizing.filter.has_weights and len(sizes) == len(headers) > 1):
        return 1
    largest = max(prod(size) + prod(resizing.sizes(size).canvas) for size in set(sizes))
    return min(cores(), _PIXELS_AT_ONCE // largest)


def _resize_file(
    source: str, header: _Header | None, target: Path, resizing: Resizing, args: argparse.Namespace
) -> list[str]:
    """Returns the notices."""
    check_format(target)
    if header:
        # Whether the picture is to be turned is not known yet, so the smaller result counts.
        sizes = [resizing.sizes(size).canvas for size in (header.size, header.size[::-1])]
        _check_pixels(source, min(sizes, key=prod), 1, args.max_pixels)
        check_format(target, min(sizes, key=max))
    results, notices = list[Raster](), list[str]()
    format, quality = format_of(target), Quality(args.quality, args.subsampling)
    is_still = not format.holds_several
    for raster in load_rasters(source, args.max_pixels, first_only=is_still, frame=args.frame):
        size = resizing.sizes(raster.size).canvas
        _check_pixels(source, size, len(results) + 1, args.max_pixels)
        check_format(target, size)
        if args.strip:
            raster.metadata = raster.metadata.stripped()
        if args.no_alpha and raster.has_alpha and not format.alpha:  # It must not be flattened.
            raster.bands = numbered_bands(raster.bands[:-1], len(raster.bands))
        try:
            result, changes = resize_raster(
                raster, resizing, alpha=not args.no_alpha, background=args.background
            )
        except UsageError as error:  # What suits one file need not suit the next.
            raise Failure(f"cannot resize {source}: {error}") from None
        results.append(result)
        notices += raster.notices + raster.losses + changes
    notices = [f"{Path(source).name}: {text}" for text in dict.fromkeys(notices)]
    behind = args.background[:3] if isinstance(args.background, tuple) else WHITE
    overwrite = Overwrite.ALWAYS if args.force else Overwrite.OURS
    notices += save_rasters(results, target, quality, overwrite=overwrite, background=behind)
    if resizing.copies_pixels and quality.is_lossy(format):
        loss = f"{format.name} compression is lossy, so the values are not the same"
        notices.append(f"{target.name}: {loss}")
    return notices


def _header_of(source: str) -> _Header | None:
    """Lets the work be judged before any decoding. The loader explains bad files."""
    with suppress(Exception):
        if Path(source).is_file():  # a pipe can be read only once
            with quiet_pillow(), Image.open(source) as image:
                # A camera's JPEG may hold a preview, which Pillow takes for an MPO's second frame.
                is_plain = image.format in _SIDE_BY_SIDE and (
                    image.format == "MPO" or not getattr(image, "is_animated", False)
                )
                header = _Header(image.size, image.has_transparency_data, is_plain)
                return header if max(image.size) <= LONGEST_SIDE else None
    return None


def _check_pixels(source: str, size: Size, frames: int, limit: int) -> None:
    """All the frames of a result are held at once."""
    width, height = size
    if max(size) > LONGEST_SIDE:
        raise Failure(
            f"cannot resize {source}: {width}×{height} is over the limit of "
            f"{LONGEST_SIDE:,} pixels a side; ask for a smaller size"
        )
    if width * height * frames > limit:
        times = f" in {frames} frames" if frames > 1 else ""
        raise Failure(
            f"cannot resize {source}: {width}×{height}{times} is over the limit of "
            f"{limit:,} pixels; ask for a smaller size, or raise it with --max-pixels"
        )


def _background(text: str) -> Background:
    for number in int, float:
        with suppress(ValueError):
            return number(text)
    return parse_colour(text)
