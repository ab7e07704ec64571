"""`zoomlab rank`: score filters by a round trip."""

import argparse
from pathlib import Path

from ..analysis.clips import RANKED_FRAMES, sampled
from ..analysis.degrade import AUTO, DEGRADE_HELP, Degradation
from ..analysis.rank import (
    RoundTrip,
    assumption_for,
    caveat_for,
    default_filters,
    idle_notices,
    means_of,
    ranking,
    round_trips,
)
from ..analysis.scores import BY_NAME, RANKING, SSIMULACRA2
from ..backends.kernel_files import files_read_by
from ..core.errors import UsageError
from ..core.values import whole_number
from ..filters.registry import DEFAULT
from ..filters.text import filter_text
from ..reports.rank_chart import rank_chart
from ..reports.table import csv_text
from .arguments import add_by, add_force, add_frames, add_json, add_reading, read_filter
from .batch import Batch, open_frames
from .console import notice, print_json, progress
from .score import chart_saver, print_scores


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pictures", nargs="+", metavar="PICTURE", help="files, folders or samples")
    parser.add_argument(
        "--factor",
        type=whole_number(2, 64),
        default=2,
        metavar="N",
        help="how many times smaller the picture becomes on the way (default %(default)s)",
    )
    parser.add_argument(
        "-k",
        "--kernel",
        action="append",
        metavar="FILTER",
        help="a filter to score; repeat it for more (default: all but the library presets)",
    )
    parser.add_argument(
        "--reduce",
        default=filter_text(DEFAULT),
        metavar="FILTER",
        help="the filter that shrinks (default %(default)s)",
    )
    parser.add_argument(
        "--degrade", type=Degradation.parse, default=AUTO, metavar="HOW", help=DEGRADE_HELP
    )
    add_frames(parser)
    add_by(parser)
    add_json(parser)
    parser.add_argument("--csv", action="store_true", help="print CSV, with the time too")
    parser.add_argument(
        "--chart", type=Path, metavar="FILE", help="save quality against time, as .png or .svg"
    )
    add_force(parser)
    add_reading(parser)


def run(args: argparse.Namespace) -> int:
    reduce = read_filter(args.reduce)
    filters = list(dict.fromkeys(map(read_filter, args.kernel or []))) or default_filters()
    batch = Batch(args.pictures)
    if args.json and args.csv:
        raise UsageError("--json and --csv both print the result; give only one")
    save_chart = chart_saver(args, batch.sources + files_read_by(reduce, *filters))
    by_picture, degradations, timed = [], [], bool(args.csv or args.chart)
    idle: list[str] = []
    with progress(len(batch.sources) * len(filters)) as show:
        for index, source in enumerate(batch.sources):
            with batch.carrying_on(source):
                show(source, done := index * len(filters))
                file, trips = open_frames(source, args), list[RoundTrip]()
                frames = sampled(file.checked(args.frames), RANKED_FRAMES)
                degrade, count = args.degrade.for_file(source), len(filters)
                for picture in map(file.picture, frames):
                    for trip in round_trips(
                        picture, filters, args.factor, reduce, degrade, timed=timed
                    ):
                        trips.append(trip)
                        show(source, done + len(trips) // len(frames))
                by_picture.append(
                    means_of(trips[i : i + count] for i in range(0, len(trips), count))
                )
                degradations.append(degrade)
                idle = idle or idle_notices(picture, filters, args.factor)
    if not by_picture:
        return batch.status

    notice(*idle)
    by = BY_NAME.get(args.by, SSIMULACRA2)
    means = ranking(by_picture, by)
    caveat = f"{assumption_for(degradations)} {caveat_for(reduce)}"
    alone = f"mean of {len(frames)} frames" if len(frames) > 1 else "1 picture"
    pictures = alone if len(by_picture) == 1 else f"mean of {len(by_picture)} pictures"
    title = f"Shrunk by {args.factor} and enlarged again, {pictures}"
    if args.json:
        print_json([{"filter": filter_text(s.filter), **s.scores} for s in means])
        notice(caveat)
    elif args.csv:
        rows: list[list[str | float]] = [
            [filter_text(s.filter), *(v or 0.0 for v in s.scores.values()), round(s.ms, 3)]
            for s in means
        ]
        print(csv_text([("filter", *means[0].scores, "ms"), *rows]), end="")
        notice(caveat)
    else:
        print(f"{title}:\n")
        print_scores("filter", [(filter_text(s.filter), s.scores) for s in means], by, RANKING)
        print(f"\n{assumption_for(degradations)}\n{caveat_for(reduce)}")
    if args.chart:
        save_chart(rank_chart(means, by, title, caveat))
    return batch.status
