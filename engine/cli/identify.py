"""`zoomlab identify`: find the filter that made a resized copy, or an enlargement's source."""

import argparse

from ..analysis.identify.enlarged import enlargements
from ..analysis.identify.jpeg import jpeg_in
from ..analysis.identify.matches import enlargement_verdict, match_name, verdict
from ..analysis.identify.search import identify
from ..filters.text import filter_text
from .arguments import add_json, add_reading
from .batch import load_as_stored
from .console import notice, print_json, progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "original",
        metavar="ORIGINAL",
        help="the picture as it was; given alone, a picture that may have been enlarged",
    )
    parser.add_argument("resized", nargs="?", metavar="RESIZED", help="a resized copy of it")
    add_json(parser)
    add_reading(parser)


def run(args: argparse.Namespace) -> int:
    original = load_as_stored(args.original, args)
    if args.resized is None:
        found = enlargements(original.pixels)
        words, records = enlargement_verdict(found, original.size), [e.record for e in found]
        rows = [(filter_text(e.filter), f"{e.rmse:7.3f}", e.certainty.value) for e in found]
        heading = "   RMSE"
    else:
        resized = load_as_stored(args.resized, args)
        jpegs = jpeg_in(args.original), jpeg_in(args.resized)
        with progress() as show:
            matches = identify(original.pixels, resized.pixels, jpegs, show)
        words, records = verdict(matches), [match.record for match in matches]
        rows = [
            (match_name(m), f"{m.max_error:9.1f}  {m.rmse:7.3f}", m.certainty.value)
            for m in matches
        ]
        heading = "max error     RMSE"
    if args.json:
        print_json(records)
        notice(words)
        return 0

    print(words)
    if rows:
        width = max(len("filter"), *(len(name) for name, _, _ in rows))
        print(f"\n{'filter':<{width}}  {heading}  (8-bit levels)")
        for name, figures, certainty in rows:
            print(f"{name:<{width}}  {figures}  {certainty}")
    return 0
