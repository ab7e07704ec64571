"""`zoomlab score`: how near files are to a reference."""

import argparse

from ..analysis.scores import SCORES, Scores, all_scores, for_json, table_cells
from ..core.errors import printable
from .arguments import add_frame, add_json, add_max_pixels, add_overrides
from .batch import Batch, load_as_shown
from .console import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", metavar="REFERENCE", help="a file or sample:NAME")
    parser.add_argument("others", nargs="+", metavar="OTHER", help="files or folders, of its size")
    add_frame(parser)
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
    if rows and args.json:
        print_json([{"file": file, **for_json(result)} for file, result in rows])
    elif rows:
        _print_table(rows)
    return batch.status


def _print_table(rows: list[tuple[str, Scores]]) -> None:
    width = max(len("file"), *(len(printable(file)) for file, _ in rows))
    print(f"{'file':<{width}}  {table_cells(None, SCORES)}")
    for file, result in rows:
        print(f"{printable(file):<{width}}  {table_cells(result, SCORES)}")
