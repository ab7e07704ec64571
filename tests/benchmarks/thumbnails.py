"""Whether `identify` names the maker of real thumbnails: python -m tests.benchmarks.thumbnails

Eight libraries take turns, at odd sizes. A quarter of the thumbnails are cropped, and, by a draw of
its own, a quarter are JPEG at quality 90. `--tuning` takes the pictures that it was tuned on.
"""

import argparse
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from tests.benchmarks.makers import MAKERS, jpeg_by
from tests.benchmarks.photographs import HELD_OUT, TUNING, photograph
from zoomlab.analysis.identify.guess import Certainty
from zoomlab.analysis.identify.jpeg import jpeg_in
from zoomlab.analysis.identify.pair import Pair
from zoomlab.analysis.identify.search import identify
from zoomlab.filters.text import parse_filter
from zoomlab.pictures.load import load_picture


@dataclass(frozen=True)
class Case:
    picture: str
    prefix: str
    mode: str
    # "", "middle" as the library does it, or "anywhere" before the resize.
    crop: str
    is_jpeg: bool
    seed: int


def cases(seed, count, pictures, prefixes=tuple(MAKERS)):
    rng = np.random.default_rng(seed)
    cropped, coded = (rng.permutation(count) < count // 4 for _ in range(2))
    for index in range(count):
        prefix = prefixes[index % len(prefixes)]
        modes = MAKERS[prefix][1]
        mode = modes[0] if rng.random() < 0.3 else str(rng.choice(modes))
        crop = str(rng.choice(["middle", "anywhere"])) if cropped[index] else ""
        picture = str(rng.choice(pictures))
        yield Case(picture, prefix, mode, crop, bool(coded[index]), int(rng.integers(1 << 30)))


def arguments_of(case, original):
    """What the maker is given."""
    rng = np.random.default_rng(case.seed)
    sides = np.array(original.shape[1::-1])
    if case.crop == "anywhere":
        kept = (sides * rng.uniform(0.55, 0.95, 2)).astype(int)
        left, top = rng.integers(0, sides - kept + 1)
        original, sides = np.ascontiguousarray(original[top:, left:][: kept[1], : kept[0]]), kept
    size = sides * rng.uniform(64, min(400, 0.7 * sides.max())) / sides.max()
    if case.crop == "middle":
        size[rng.integers(2)] *= rng.uniform(0.55, 0.9)
    width, height = (int(side) | 1 for side in size)
    return original, (width, height), case.mode, case.crop == "middle"


def judged(case, folder):
    """What came first, and the matches.

    "maker": its preset. "equal": another filter that is no further from the library's own pixels,
    before any JPEG. "rounding": one that is further, but nowhere by more than a level.
    """
    original = photograph(case.picture)
    arguments = arguments_of(case, original)
    if case.is_jpeg:
        data, lossless = jpeg_by(case.prefix, *arguments)
        (path := folder / "thumbnail.jpg").write_bytes(data)
        copy, jpeg = load_picture(path).pixels, jpeg_in(str(path))
    else:
        copy = lossless = MAKERS[case.prefix][0](*arguments)
        jpeg = None
    matches = identify(original, copy, (None, jpeg))
    first, maker = matches[0].guess, parse_filter(case.prefix + case.mode)
    truth = Pair(original, lossless, None, None, lambda: None)
    ours, _, pixels = truth.verify(first)
    makers, _, makers_pixels = truth.verify(replace(first, filter=maker, reducing_gap=None))
    if ours.luma_rmse > 0.5:  # The crop is wrong, whatever the filter.
        return "wrong", matches
    if first.filter == maker or ours.rmse <= makers.rmse:
        return "maker" if first.filter == maker else "equal", matches
    is_near = np.abs(pixels.astype(int) - makers_pixels).max() <= 1
    return "rounding" if is_near else "wrong", matches


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="run just these cases")
    args = parser.parse_args()
    firsts, certainties, named, started = Counter(), Counter(), 0, time.process_time()
    with tempfile.TemporaryDirectory() as folder:
        for index, case in enumerate(
            cases(args.seed, args.count, TUNING if args.tuning else HELD_OUT)
        ):
            if args.only and index not in args.only:
                continue
            first, matches = judged(case, Path(folder))
            firsts[first] += 1
            certainties[f"{matches[0].certainty.value}, {first}"] += 1
            maker = parse_filter(case.prefix + case.mode)
            fitting = [m.guess.filter for m in matches if m.certainty is not Certainty.NEAREST_ONLY]
            named += maker in fitting
            if first not in ("maker", "equal") or maker not in fitting:
                print(index, first, case, *(m.record for m in matches[:2]), sep="\n  ", flush=True)
    print(dict(firsts), dict(certainties), sep="\n")
    print(
        f"The maker or an equal is first in {firsts['maker'] + firsts['equal']} of {firsts.total()}"
    )
    print(f"The maker itself is called exact or very likely in {named}")
    print(f"{time.process_time() - started:.0f} s of CPU")


if __name__ == "__main__":
    main()
