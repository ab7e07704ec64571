"""The flags of `zoomlab resize`."""

import argparse
from contextlib import suppress
from functools import partial

from ..backends.raster_resizing import Background
from ..backends.resizing import Resizing
from ..core.geometry import Box
from ..core.values import (
    BadValue,
    number,
    parse_colour,
    parse_open_size,
    parse_scale,
    whole_number,
)
from ..filters.registry import DEFAULT
from ..pictures.formats import video_writer
from ..pictures.formats.reader import LONGEST_SIDE
from ..pictures.save import DEFAULT_QUALITY, SUBSAMPLINGS
from ..plan.resize import FITS
from .arguments import (
    FILTER_HELP,
    add_cells,
    add_force,
    add_frame,
    add_frames,
    add_reading,
    read_filter,
)
from .console import notice
from .outputs import parse_extension


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pictures", nargs="+", metavar="PICTURE", help="files, folders, wildcards or samples")
    add(
        "-o",
        "--output",
        required=True,
        action="append",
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
    add(
        "--format",
        type=parse_extension,
        action="append",
        metavar="EXT",
        help="where -o names none (default: the source's); repeat it for several",
    )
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
    add_reading(group)


def resizings_of(args: argparse.Namespace) -> list[Resizing]:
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
