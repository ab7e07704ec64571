"""The flags that several commands share."""

import argparse
from functools import partial

from ..backends.kernel_files import read_kernel
from ..core.values import BadValue, parse_pixel_count, parse_size, whole_number
from ..filters.filter import Filter
from ..filters.parameters import squash
from ..filters.registry import DEFAULT
from ..filters.text import filter_text, parse_filter, stage_texts
from ..pictures.overrides import CODES, HELP, flag_of, parse_override
from ..pictures.picture import MAX_PIXELS
from .console import notice

FILTER_HELP = (
    f"NAME[:option=value,...], a .glsl file or a chain A+B (default {filter_text(DEFAULT)})"
)


class Advanced(str):
    """The help text of a flag that few people need. Only --help-all lists it."""

    __slots__ = ()


def add_by(parser: argparse.ArgumentParser) -> None:
    from ..analysis.scores import BY_HELP, BY_NAME  # Most commands need no scores.

    parser.add_argument("--by", choices=BY_NAME, help=BY_HELP)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force", action="store_true", help="replace a file that zoomlab did not make, or an input"
    )


def add_cells(parser: argparse._ActionsContainer) -> None:
    text = "the picture is an atlas, and no tap leaves its cell"
    parser.add_argument("--cells", type=parse_size, metavar="WxH", help=text)


def add_frame(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--frame", type=whole_number(0, 2**31), metavar="N", help="take this one of a clip, from 0"
    )


def add_frames(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--frames", type=_frames, metavar="A-B", help="a part of a clip, with both ends, from 0"
    )


def chosen_frames(args: argparse.Namespace) -> range | None:
    """By --frame or --frames. None stands for all."""
    return args.frames if args.frame is None else range(args.frame, args.frame + 1)


def _frames(text: str) -> range:
    ends = [whole_number(0, 2**31)(end) for end in text.split("-") if end]
    if len(ends) != 2 or text.count("-") != 1 or ends[0] > ends[1]:
        raise BadValue(f"must be a first and a last frame, as in 100-199, not {text!r}")
    return range(ends[0], ends[1] + 1)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for scripts")


def add_reading(parser: argparse._ActionsContainer) -> None:
    """How files are read: `args.max_pixels`, and the fields of `Overrides.of(vars(args))`."""
    parser.add_argument(
        "--max-pixels",
        type=parse_pixel_count,
        default=MAX_PIXELS,
        metavar="N",
        help=Advanced(f"refuse pictures with more pixels (default {MAX_PIXELS // 10**6}MP)"),
    )
    for field, text in HELP.items():
        add = partial(parser.add_argument, flag_of(field), help=Advanced(text))
        if field in CODES:
            add(type=partial(parse_override, field), metavar="NAME")
        else:
            add(action="store_true")


def read_filter(text: str) -> Filter:
    filter = parse_filter(text, read_kernel)
    note_bicubic(text)
    return filter


def note_bicubic(text: str) -> None:
    if any(squash(stage.partition(":")[0]) == "bicubic" for stage in stage_texts(text)):
        notice(
            "`bicubic` is catmull-rom here; mpv means bspline by it, and OpenCV means opencv-cubic"
        )
