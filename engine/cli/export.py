"""`zoomlab export`: print a filter for use elsewhere."""

import argparse

from ..export.targets import FORMS, caveats, export
from .arguments import add_filter, notice, read_filter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_filter(parser)
    parser.add_argument(
        "--as",
        dest="form",
        type=str.lower,
        choices=FORMS,
        default="glsl",
        help="what to print (default %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    filter = read_filter(args.kernel)
    print(export(filter, args.form), end="", flush=True)
    for caveat in caveats(filter, args.form):
        notice(caveat)
    return 0
