"""The round-trip score: shrink a picture, enlarge it again, and see how much came back."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import fmean
from time import perf_counter

from ..backends.resizing import Resizing
from ..core.arrays import Pixels
from ..core.errors import Failure, printable
from ..core.frozen import frozen
from ..core.geometry import Size
from ..filters.filter import Filter
from ..filters.registry import NAMED, builtin
from ..filters.text import filter_text
from ..pictures.convert import has_alpha, to_8bit
from ..pictures.picture import Picture
from .clips import mean_of
from .degrade import CLEAN, Degradation
from .scores import (
    PERFECT,
    SSIM_WINDOW,
    SSIMULACRA2,
    Compared,
    Score,
    Scores,
    best_first,
    check_range,
    measured,
)

_MOST_RUNS, _ENOUGH_MS = 5, 200


@frozen
class RoundTrip:
    filter: Filter
    scores: Scores
    # How long the enlargement took.
    ms: float


def default_filters() -> list[Filter]:
    return [builtin(name) for name, kernel in NAMED.items() if not (kernel.library or kernel.own)]


def round_trips(
    picture: Picture,
    filters: Iterable[Filter],
    factor: int,
    reduce: Filter,
    degrade: Degradation = CLEAN,
    *,
    timed: bool = False,
) -> Iterator[RoundTrip]:
    """One result for each filter, in their order. Raises Failure if it cannot be scored."""
    width, height = (side // factor for side in picture.size)
    if min(picture.size) < (least := least_side(factor)):
        raise Failure(
            f"{picture.name} is too small to score at factor {factor}; "
            f"use a picture of at least {least}×{least}, or a smaller factor"
        )
    check_range(picture)
    original = to_8bit(picture.pixels[: height * factor, : width * factor])
    small = shrunk(original, factor, reduce, degrade)
    inner = slice(factor, -factor)
    for filter in filters:
        pixels, ms = timed_resize(small, filter, (width * factor, height * factor), again=timed)
        scores = measured(Compared(original[inner, inner], pixels[inner, inner]))
        finite: Scores = {name: min(value or 0.0, PERFECT) for name, value in scores.items()}
        yield RoundTrip(filter, finite, ms)


def timed_resize(
    pixels: Pixels, filter: Filter, size: Size, *, again: bool
) -> tuple[Pixels, float]:
    """And its milliseconds. With `again`, they are the least of a few runs, if those are short."""
    times: list[float] = []
    while not times or (again and len(times) < _MOST_RUNS and sum(times) < _ENOUGH_MS):
        started = perf_counter()
        resized = _resized(pixels, filter, size)
        times.append(1000 * (perf_counter() - started))
    return resized, min(times)


def least_side(factor: int) -> int:
    """SSIM's window must fit within the border."""
    return (-(-SSIM_WINDOW // factor) + 2) * factor


def idle_notices(picture: Picture, filters: Iterable[Filter], factor: int) -> list[str]:
    """Of the upscalers that do nothing in this picture's round trip."""
    width, height = (max(1, side // factor) for side in picture.size)
    resizings = (Resizing(filter, (width * factor, height * factor)) for filter in filters)
    return [notice for resizing in resizings for notice in resizing.notices((width, height))]


def shrunk(pixels: Pixels, factor: int, reduce: Filter, degrade: Degradation) -> Pixels:
    height, width = (max(1, side // factor) for side in pixels.shape[:2])
    return degrade.apply(_resized(pixels, reduce, (width, height)))


def means_of(by_picture: Iterable[Iterable[RoundTrip]]) -> list[RoundTrip]:
    """Each filter's mean over the pictures, or over a clip's frames."""
    return [
        RoundTrip(trips[0].filter, mean_of([t.scores for t in trips]), fmean(t.ms for t in trips))
        for trips in zip(*by_picture, strict=True)
    ]


def ranking(by_picture: Iterable[Iterable[RoundTrip]], by: Score = SSIMULACRA2) -> list[RoundTrip]:
    return sorted(means_of(by_picture), key=lambda mean: best_first(mean.scores, by))


def assumption_for(degradations: Sequence[Degradation]) -> str:
    """One line, for the pictures of a ranking."""
    if len({each.assumption for each in degradations}) > 1:
        return "Each shrunk copy is coded as its own file is."
    is_auto = degradations[0].is_auto
    clean = f"The shrunk copy is left clean{', as no lossy coding was found' * is_auto}."
    return degradations[0].assumption or clean


def caveat_for(reduce: Filter) -> str:
    name = printable(filter_text(reduce))
    return f"Scores depend on the reducing filter, here {name}, and favour sharp kernels."


def _resized(pixels: Pixels, filter: Filter, size: tuple[int, int]) -> Pixels:
    # In NumPy throughout, so that the times of all filters can be compared.
    return Resizing(filter, size, is_final=False).apply(pixels, has_alpha(pixels))
