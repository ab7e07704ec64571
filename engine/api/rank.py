"""`zoomlab.rank`."""

from collections.abc import Iterable

from ..analysis.rank import caveat_for, default_filters, ranking, round_trips
from ..analysis.scores import BY_NAME, SSIMULACRA2
from ..core.errors import Failure
from ..filters.text import filter_text
from .arguments import filter_from, filter_texts, whole_number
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
    try:
        by_picture = [
            list(round_trips(picture, distinct, factor, shrinking))
            for given in one_by_one(pictures)
            for each in pictures_from(given, layout, alpha)
            for picture in (each.channels() if each.is_data else [each.picture])
        ]
    except Failure as failure:
        raise ValueError(str(failure)) from None
    if not by_picture:
        raise ValueError("there are no pictures to score")
    means = ranking(by_picture, BY_NAME[by])
    rows = (RankRow(filter=filter_text(trip.filter), **trip.scores) for trip in means)
    return Table(rows, caveat_for(shrinking))
