"""`zoomlab score`: how near files are to a reference."""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from glob import glob
from pathlib import Path

from ..analysis.clips import Frames, frame_scores, mean_of, record_of, worst_frame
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
from ..core.errors import Failure, UsageError, printable
from ..core.output import check_output, write_output
from ..pictures.folders import expand, is_folder
from ..reports.drawing import Drawing
from .arguments import (
    add_by,
    add_force,
    add_frame,
    add_frames,
    add_json,
    add_reading,
    chosen_frames,
)
from .batch import Batch, open_frames
from .console import print_json, progress

# The scores of each frame of a clip, or of each picture of a folder, by its number.
_Parts = dict[int, Scores]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "reference", metavar="REFERENCE", help="a file, sample:NAME, or a folder of originals"
    )
    parser.add_argument(
        "others",
        nargs="+",
        metavar="OTHER",
        help="files or folders, of its size; beside a folder, folders with the same names",
    )
    add_frame(part := parser.add_mutually_exclusive_group())
    add_frames(part)
    parser.add_argument("--match", choices=("time", "frame"), default="time", help=MATCH_HELP)
    add_by(parser)
    add_json(parser)
    parser.add_argument(
        "--chart", type=Path, metavar="FILE", help="save each frame's score, as .png or .svg"
    )
    add_force(parser)
    add_reading(parser)


def run(args: argparse.Namespace) -> int:
    by, has_folders = BY_NAME.get(args.by, SSIMULACRA2), is_folder(args.reference)
    if has_folders:
        if not (found := Batch([args.reference]).sources):
            return 1
        originals, batch = _by_stem(found), Batch([])
        others = [folder for text in args.others for folder in _folders_for(text)]
        count = len(originals)
        scores_of = partial(_folder_scores, originals, args)
    else:
        reference = open_frames(args.reference, args)
        frames, batch = reference.checked(chosen_frames(args)), Batch(args.others)
        reference.picture(frames[0])  # A fault in it is reported once, and not for each other file.
        others, count = batch.sources, len(frames)
        scores_of = partial(_file_scores, reference, args)
    if args.chart and (has_folders or count < 2):
        raise UsageError("--chart plots the frames of a clip, so it needs two or more")
    save_chart = chart_saver(args, [args.reference, *others])
    files: list[tuple[str, _Parts]] = []
    with progress(count) as show:
        for file in others:
            with batch.carrying_on(file):
                parts: _Parts = {}
                for number, scores in scores_of(file):
                    parts[number] = scores
                    show(file, len(parts))
                files.append((file, parts))
    if args.by or not args.json:  # A script gets the files in its own order, unless it asks.
        files.sort(key=lambda each: best_first(mean_of([*each[1].values()]), by))
    names = [Path(path).name for path in originals.values()] if has_folders else []
    if files and args.json:
        print_json([{"file": file, **record_of(each, by, names)} for file, each in files])
    elif files:
        means = [(file, mean_of([*each.values()])) for file, each in files]
        print_scores("folder" if has_folders else "file", means, by, SCORES)
        _print_worst(files, by, names)
    if files and args.chart:
        from ..reports.plots import frames_chart  # It brings in the whole view.

        save_chart(frames_chart(files, by, f"Against {args.reference}"))
    return batch.status


def _file_scores(
    reference: Frames, args: argparse.Namespace, file: str
) -> Iterator[tuple[int, Scores]]:
    frames = reference.checked(chosen_frames(args))
    return frame_scores(reference, open_frames(file, args), frames, by_time=args.match == "time")


def _folder_scores(
    originals: dict[str, str], args: argparse.Namespace, folder: str
) -> Iterator[tuple[int, Scores]]:
    """A folder must have every picture, or its mean could not be compared with another's."""
    if not is_folder(folder):
        raise Failure(f"{folder} is no folder; beside a folder of originals, name folders")
    results = _by_stem(path for path in expand([folder]) if Path(path).stem in originals)
    if missing := [stem for stem in originals if stem not in results]:
        raise Failure(f"{folder} has no picture named {missing[0]}; give each its original's name")
    for number, (stem, original) in enumerate(originals.items()):
        frames = _file_scores(open_frames(original, args), args, results[stem])
        try:
            mean = mean_of([scores for _, scores in frames])
        except Failure as failure:  # It names two files of one name.
            raise Failure(f"{folder}: {failure}") from None
        yield number, mean


def _folders_for(text: str) -> list[str]:
    """On Windows the shell leaves wildcards to the program."""
    matches = [] if is_folder(text) else sorted(filter(is_folder, glob(text)))  # noqa: PTH207
    return matches or [text]


def _by_stem(paths: Iterable[str]) -> dict[str, str]:
    """By their names less the extension."""
    pictures: dict[str, str] = {}
    for path in paths:
        if (first := pictures.setdefault(Path(path).stem, path)) != path:
            raise Failure(f"{first} and {path} have one name; keep only one in the folder")
    return pictures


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


def _print_worst(files: Sequence[tuple[str, _Parts]], by: Score, names: Sequence[str]) -> None:
    """`names` are those of a folder's pictures. A clip's frames have none."""
    if (count := len(files[0][1])) > 1:
        print(f"\nThese are means over {count} {'pictures' if names else 'frames'}. The worst:")
        for file, parts in files:
            worst = worst_frame(parts, by)
            name = names[worst] if names else f"frame {worst}"
            print(printable(f"     {file}: {name}, at {by.text_with_unit(parts[worst])}"))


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
