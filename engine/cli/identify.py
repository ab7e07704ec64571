"""`zoomlab identify`: find the filter that made a resized copy."""

import argparse

from ..analysis.identify import Match, identify
from ..analysis.verdict import match_name, verdict
from ..filters.text import filter_text
from .arguments import add_json, add_max_pixels, notice, print_json
from .batch import load_as_stored
from .progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("original", metavar="ORIGINAL", help="the picture as it was")
    parser.add_argument(
        "resized", metavar="RESIZED", help="a resized copy, best in a lossless format"
    )
    add_json(parser)
    add_max_pixels(parser)


def run(args: argparse.Namespace) -> int:
    original = load_as_stored(args.original, args.max_pixels)
    resized = load_as_stored(args.resized, args.max_pixels)
    with progress() as show:
        matches = identify(original.pixels, resized.pixels, show)
    if args.json:
        print_json([_record(match) for match in matches])
        notice(verdict(matches))
        return 0

    print(f"{verdict(matches)}\n")
    width = max(len(match_name(match)) for match in matches)
    print(f"{'filter':<{width}}  max error     RMSE  (8-bit levels)")
    for match in matches:
        print(f"{match_name(match):<{width}}  {match.max_error:9.1f}  {match.rmse:7.3f}")
    return 0


def _record(match: Match) -> dict[str, object]:
    record = {"filter": filter_text(match.filter), "max_error": match.max_error, "rmse": match.rmse}
    extras = {"scale": match.scale, "reducing_gap": match.reducing_gap}
    return record | {key: value for key, value in extras.items() if value}
