"""`zoomlab export`: write a filter for use elsewhere."""

import argparse
from pathlib import Path

from ..backends.kernel_files import files_read_by
from ..core.errors import UsageError
from ..core.output import check_output, write_output
from ..export.targets import TARGETS, caveats, export, export_file, exporter_of
from ..filters.registry import DEFAULT
from ..filters.text import filter_text
from ..pictures.load import load_picture
from ..pictures.picture import Picture
from .arguments import FILTER_HELP, add_cells, add_force, read_filter
from .console import notice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "picture", nargs="?", metavar="PICTURE", help="what a webgl page shows (default the flower)"
    )
    add("-k", "--kernel", action="append", metavar="FILTER", help=FILTER_HELP)
    add(
        "--as",
        dest="target",
        type=str.lower,
        choices=TARGETS,
        help="what to write (default glsl, or by the extension of FILE)",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="in UTF-8 (default standard output)")
    add_cells(parser)
    add_force(parser)


def run(args: argparse.Namespace) -> int:
    *dropped, text = args.kernel or [filter_text(DEFAULT)]
    if set(dropped) - {text}:
        raise UsageError("export takes one filter; run it once for each -k, or chain them as A+B")
    filter, target = read_filter(text).in_cells(args.cells), args.target or _target_of(args.output)
    picture = _picture(args.picture, target) if args.picture else None
    if args.output:
        inputs = files_read_by(filter) + ([args.picture] if args.picture else [])
        overwrite = check_output(args.output, inputs, force=args.force)
        write_output(args.output, export_file(filter, target, picture), overwrite)
    else:
        print(export(filter, target, picture), end="", flush=True)
    notice(*caveats(filter, target))
    return 0


def _target_of(output: Path | None) -> str:
    extension = output.suffix.lower() if output else ""
    return next((name for name, target in TARGETS.items() if target.extension == extension), "glsl")


def _picture(location: str, target: str) -> Picture:
    if not exporter_of(target).write_showing:
        raise UsageError(f"{target} holds no picture; drop {location}, or name a filter with -k")
    picture = load_picture(location)
    notice(*picture.notices)
    return picture
