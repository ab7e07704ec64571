"""`zoomlab.rank`."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

from PIL import Image

from ..analysis.clips import RANKED_FRAMES, Frames, sampled
from ..analysis.degrade import Degradation
from ..analysis.identify.jpeg import jpeg_of
from ..analysis.rank import (
    assumption_for,
    caveat_for,
    default_filters,
    means_of,
    ranking,
    round_trips,
)
from ..analysis.scores import BY_NAME, SSIMULACRA2
from ..core.errors import Failure, UsageError
from ..filters.text import filter_text
from ..pictures.picture import Picture
from .arguments import filter_from, filter_texts, warn, whole_number
from .arrays import Layout
from .pictures import AnyPicture, one_by_one, pictures_from
from .results import Row, Table


class RankRow(Row):
    filter: str
    psnr: float
    ssim: float
    psnr_rgb: float
    ssimulacra2: float


def rank(
    pictures: AnyPicture | Iterable[AnyPicture],
    filters: str | Iterable[str] | None = None,
    *,
    factor: int = 2,
    reduce: str = "catmull-rom",
    degrade: str = "auto",
    by: str = SSIMULACRA2.name,
    layout: Layout | None = None,
    alpha: bool | None = None,
) -> Table[RankRow]:
    """Shrink each picture by `factor` with `reduce`, enlarge it with each filter, and score that.

    The rows of `zoomlab rank --json`: means over the pictures, best first by the score `by`.
    Without `filters`, all but the library presets are scored.
    """
    if by not in BY_NAME:
        raise ValueError(f"by must be one of {', '.join(BY_NAME)}, not {by!r}")
    factor, shrinking = whole_number("factor", factor, 2, 64), filter_from(reduce)
    chosen = default_filters() if filters is None else map(filter_from, filter_texts(filters))
    distinct = list(dict.fromkeys(chosen))
    by_picture, degradations = [], []
    try:
        asked = Degradation.parse(degrade)
        for given in one_by_one(pictures):
            for frames in _samples_of(given, layout, alpha):
                degradations.append(spoil := _degradation_for(given, asked))
                trips = (round_trips(each, distinct, factor, shrinking, spoil) for each in frames)
                by_picture.append(means_of([list(each) for each in trips]))
    except (Failure, UsageError) as failure:
        raise ValueError(str(failure)) from None
    if not by_picture:
        raise ValueError("there are no pictures to score")
    means = ranking(by_picture, BY_NAME[by])
    rows = (RankRow(filter=filter_text(trip.filter), **trip.scores) for trip in means)
    return Table(rows, f"{assumption_for(degradations)} {caveat_for(shrinking)}")


def _degradation_for(given: AnyPicture, asked: Degradation) -> Degradation:
    if asked.is_auto and isinstance(given, Image.Image):
        return replace(asked, coding=jpeg_of(given))
    return asked.for_file(os.fspath(given) if isinstance(given, str | os.PathLike) else None)


def _samples_of(
    given: AnyPicture, layout: Layout | None, alpha: bool | None
) -> Iterator[list[Picture]]:
    """For each picture that it holds, the frames to score."""
    if not isinstance(given, str | os.PathLike):
        for each in pictures_from(given, layout, alpha):
            yield from ([one] for one in (each.channels() if each.is_data else [each.picture]))
        return
    try:
        file = Frames(os.fspath(given), warn)
        yield [file.picture(frame) for frame in sampled(range(file.count), RANKED_FRAMES)]
    except Failure as failure:
        raise OSError(str(failure)) from None
