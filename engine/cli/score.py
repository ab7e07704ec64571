"""`zoomlab score`: how near files are to a reference."""

import argparse
from collections.abc import Sequence

from ..analysis.scores import (
    BY_NAME,
    SCORES,
    SSIMULACRA2,
    Score,
    Scores,
    all_scores,
    best_first,
    for_json,
    leaders,
    led_by,
    table_cells,
    verdict_for,
)
from ..core.errors import printable
from .arguments import add_by, add_frame, add_json, add_max_pixels, add_overrides
from .batch import Batch, load_as_shown
from .console import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", metavar="REFERENCE", help="a file or sample:NAME")
    parser.add_argument("others", nargs="+", metavar="OTHER", help="files or folders, of its size")
    add_frame(parser)
    add_by(parser)
    add_json(parser)
    add_max_pixels(parser)
    add_overrides(parser)


def run(args: argparse.Namespace) -> int:
    reference = load_as_shown(args.reference, args, args.frame)
    batch, rows = Batch(args.others), []
    for file in batch.sources:
        with batch.carrying_on(file):
            other = load_as_shown(file, args, args.frame)
            rows.append((file, all_scores(reference, other)))
    by = BY_NAME.get(args.by, SSIMULACRA2)
    if args.by or not args.json:  # A script gets the files in its own order, unless it asks.
        rows.sort(key=lambda row: best_first(row[1], by))
    if rows and args.json:
        print_json([{"file": file, **for_json(result)} for file, result in rows])
    elif rows:
        print_scores("file", rows, by, SCORES)
    return batch.status


def print_scores(
    heading: str, rows: Sequence[tuple[str, Scores]], by: Score, columns: Sequence[Score]
) -> None:
    """Names and their scores, with the best first. Those that tie with it share its place."""
    names, results = [printable(name) for name, _ in rows], [scores for _, scores in rows]
    width, columns = max(map(len, (heading, *names))), led_by(by, columns)
    tied = sum(leaders(results, by))
    print(f"     {heading:<{width}}  {table_cells(None, columns)}")
    for place, (name, scores) in enumerate(zip(names, results, strict=True), 1):
        mark = "=1" if tied > 1 and place <= tied else place
        print(f"{mark:>3}  {name:<{width}}  {table_cells(scores, columns)}")
    if len(rows) > 1:
        print(f"\n{verdict_for(names, results, by)}")
