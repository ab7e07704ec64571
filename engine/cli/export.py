"""`zoomlab export`: print a filter for use elsewhere."""

import argparse

from ..core.errors import UsageError
from ..export.targets import FORMS, caveats, export
from ..filters.registry import DEFAULT
from ..filters.text import filter_text
from .arguments import FILTER_HELP, notice, read_filter


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-k", "--kernel", action="append", metavar="FILTER", help=FILTER_HELP)
    parser.add_argument(
        "--as",
        dest="form",
        type=str.lower,
        choices=FORMS,
        default="glsl",
        help="what to print (default %(default)s)",
    )


def run(args: argparse.Namespace) -> int:
    *dropped, text = args.kernel or [filter_text(DEFAULT)]
    if set(dropped) - {text}:
        raise UsageError("export takes one filter; run it once for each -k, or chain them as A+B")
    filter = read_filter(text)
    print(export(filter, args.form), end="", flush=True)
    for caveat in caveats(filter, args.form):
        notice(caveat)
    return 0
