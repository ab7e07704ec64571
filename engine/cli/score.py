"""`zoomlab score`: how near files are to a reference."""

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path

from ..analysis.clips import frame_scores, mean_of, record_of, worst_frame
from ..analysis.scores import (
    BY_NAME,
    MATCH_HELP,
    SCORES,
    SSIMULACRA2,
    Score,
    Scores,
    best_first,
    leaders,
    led_by,
    table_cells,
    verdict_for,
)
from ..core.errors import UsageError, printable
from ..core.output import check_output, write_output
from ..reports.drawing import Drawing
from .arguments import (
    add_by,
    add_force,
    add_frame,
    add_frames,
    add_json,
    add_max_pixels,
    add_overrides,
    chosen_frames,
)
from .batch import Batch, open_frames
from .console import print_json, progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", metavar="REFERENCE", help="a file or sample:NAME")
    parser.add_argument("others", nargs="+", metavar="OTHER", help="files or folders, of its size")
    add_frame(part := parser.add_mutually_exclusive_group())
    add_frames(part)
    parser.add_argument("--match", choices=("time", "frame"), default="time", help=MATCH_HELP)
    add_by(parser)
    add_json(parser)
    parser.add_argument(
        "--chart", type=Path, metavar="FILE", help="save each frame's score, as .png or .svg"
    )
    add_force(parser)
    add_max_pixels(parser)
    add_overrides(parser)


def run(args: argparse.Namespace) -> int:
    reference, by = open_frames(args.reference, args), BY_NAME.get(args.by, SSIMULACRA2)
    frames, batch = reference.checked(chosen_frames(args)), Batch(args.others)
    reference.picture(frames[0])  # A fault in it is reported once, and not for each other file.
    if args.chart and len(frames) < 2:
        raise UsageError("--chart plots the frames of a clip, so it needs two or more")
    save_chart, by_time = chart_saver(args, [args.reference, *batch.sources]), args.match == "time"
    files: list[tuple[str, dict[int, Scores]]] = []
    with progress(len(frames)) as show:
        for file in batch.sources:
            with batch.carrying_on(file):
                other, by_frame = open_frames(file, args), {}
                for frame, scores in frame_scores(reference, other, frames, by_time=by_time):
                    by_frame[frame] = scores
                    show(file, len(by_frame))
                files.append((file, by_frame))
    if args.by or not args.json:  # A script gets the files in its own order, unless it asks.
        files.sort(key=lambda each: best_first(mean_of([*each[1].values()]), by))
    if files and args.json:
        print_json([{"file": file, **record_of(each, by)} for file, each in files])
    elif files:
        print_scores(
            "file", [(file, mean_of([*each.values()])) for file, each in files], by, SCORES
        )
        _print_worst_frames(files, by)
    if files and args.chart:
        from ..reports.plots import frames_chart  # It brings in the whole view.

        save_chart(frames_chart(files, by, f"Against {args.reference}"))
    return batch.status


def chart_saver(args: argparse.Namespace, inputs: Sequence[str]) -> Callable[[Drawing], None]:
    """Checks the name of `--chart` now, before the work starts."""
    if not args.chart:
        return lambda _: None
    if (suffix := args.chart.suffix.lower()) not in (".png", ".svg"):
        raise UsageError(f"cannot save {args.chart}: a chart's name ends in .png or .svg")
    overwrite = check_output(args.chart, inputs, force=args.force)

    def save(chart: Drawing) -> None:
        write_output(args.chart, chart.svg() if suffix == ".svg" else chart.png(), overwrite)

    return save


def _print_worst_frames(files: Sequence[tuple[str, dict[int, Scores]]], by: Score) -> None:
    if (count := len(files[0][1])) > 1:
        print(f"\nThese are means over {count} frames. The worst:")
        for file, by_frame in files:
            frame = worst_frame(by_frame, by)
            score = by.text_with_unit(by_frame[frame])
            print(f"     {printable(file)}: frame {frame}, at {score}")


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
