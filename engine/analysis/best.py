"""Best: which filters suit a picture at a scale. There are three ways to judge.

A photograph that is enlarged goes on a round trip, as in `rank`. Pixel art would not survive one,
so it is held against its own squares. For shrinking there is no truth, so three faults are weighed.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from math import ceil, prod
from threading import Event
from typing import NamedTuple

import numpy as np

from ..core.arrays import Pixels
from ..core.colour import luma_of
from ..core.frozen import frozen
from ..core.geometry import Size
from ..filters.filter import Filter
from ..filters.registry import NAMED, builtin
from ..filters.text import filter_title, parse_filter
from ..pictures.convert import flattened, to_8bit
from ..pictures.picture import Picture
from .degrade import Degradation
from .rank import assumption_for, least_side, ranking, round_trips, timed_resize
from .scores import Compared, Score, Scores, leaders, measured, shown_scores, verdict_for

_NETWORKS = tuple(name for name in NAMED if name.startswith("zoomnet"))
ENLARGERS = (*_NETWORKS, "lanczos3", "spline36", "mks2013", "catmull-rom", "mitchell")
SHRINKERS = ("lanczos3", "mks2021", "mks2013", "spline36", "catmull-rom", "mitchell", "area")
_ROUNDERS = {2: "scale2x", 3: "scale3x", 4: "scale2x+scale2x"}
LEADERS = 3
# A large picture is judged by so many tiles, of about this side. Codecs' blocks divide `_GRID`.
_TILES, _TILE, _GRID = 6, 256, 16
# The edge of a shrunk tile is not measured, for this many pixels.
_MARGIN = 6
# Sums of faults that are nearer than this, in percent, are tied.
_TIED = 1


class Reading(NamedTuple):
    name: str
    text: str


@frozen
class Candidate:
    filter: Filter
    # The first is the one that decides.
    readings: tuple[Reading, ...]
    # What the whole picture would take on the CPU, in milliseconds, judging by the tiles.
    ms: float
    # Such as "Best".
    badge: str = ""
    leads: bool = False


@frozen
class Verdict:
    # Such as "Enlarging pixel art".
    job: str
    headline: str
    # What the figures mean, and how they were found.
    legend: str
    method: str
    # The leaders come first.
    candidates: tuple[Candidate, ...]
    # Of a round trip: its factor, and what is done to the shrunk copy.
    trip: tuple[int, Degradation] | None = None


@frozen
class Trial:
    """`frames` is the picture, or some frames of a clip. Raises CancelledError."""

    frames: Sequence[Picture]
    size: Size
    by: Score
    reduce: Filter
    degrade: Degradation
    cancel: Event
    # Gets the share of the work that is done, from 0 to 1.
    report: Callable[[float], object] = lambda _: None

    def verdict(self) -> Verdict:
        picture = self.frames[0]
        if self._scale < 1:
            return self._shrinking()
        factor = min(max(2, round(self._scale)), 4)
        is_art = not self.degrade.coding and is_pixel_art(picture.pixels)
        if is_art or min(picture.size) < least_side(factor):
            return self._pixel_art(factor)
        return self._round_trip(factor)

    @property
    def _scale(self) -> float:
        return float((prod(self.size) / prod(self.frames[0].size)) ** 0.5)

    def _round_trip(self, factor: int) -> Verdict:
        step, filters = _GRID * factor, list(map(builtin, ENLARGERS))
        tiles = self._tiles(ceil(_TILE / step) * step)
        trip = partial(round_trips, factor=factor, reduce=self.reduce, degrade=self.degrade)
        by_tile = [
            list(trip(Picture(tile, ""), in_turn, timed=len(tiles) == 1))
            for tile, in_turn in self._in_turn(tiles, filters)
        ]
        trips, tiles_in_all = ranking(by_tile, self.by), prod(self.size) / prod(tiles[0].shape[:2])
        ms = {same[0].filter: min(each.ms for each in same) for same in zip(*by_tile, strict=True)}
        results = [(each.filter, each.scores, ms[each.filter] * tiles_in_all) for each in trips]
        names = [filter_title(each.filter) for each in trips]
        headline = verdict_for(names, [each.scores for each in trips], self.by)
        legend = f"This score measures {self.by.meaning}."
        method = f"In the test, each filter restores a copy {factor} times smaller. "
        method += assumption_for([self.degrade])
        candidates = self._scored(results)
        return Verdict("Enlarging", headline, legend, method, candidates, (factor, self.degrade))

    def _pixel_art(self, factor: int) -> Verdict:
        filters = list(map(parse_filter, ("area", _ROUNDERS[factor], "xbr")))
        tile, in_turn = next(self._in_turn(self._tiles(_TILE // 2)[-1:], filters))
        size = tile.shape[1] * factor, tile.shape[0] * factor
        made = [timed_resize(tile, filter, size, again=True) for filter in in_turn]
        results = [
            (filter, measured(Compared(made[0][0], pixels)), ms * prod(self.size) / prod(size))
            for filter, (pixels, ms) in zip(filters, made, strict=True)
        ]
        candidates = (
            replace(each, badge=badge, leads=each.filter == filters[0])
            for each, badge in zip(
                self._scored(results), ("Faithful", "Rounded", "Smooth"), strict=True
            )
        )
        return Verdict(
            "Enlarging pixel art",
            f"{filter_title(filters[0])} keeps the squares crisp and even at any size.",
            "The scores only say how near each filter stays to the squares.",
            "The others redraw the edges, which is a matter of taste.",
            tuple(candidates),
        )

    def _shrinking(self) -> Verdict:
        # A tile must span some output pixels, and filters behave alike at all strong shrinks.
        ratio, filters = min(1 / self._scale, 8), list(map(builtin, SHRINKERS))
        tiles = self._tiles(_TILE)
        by_tile = [
            list(_faults(tile, ratio, in_turn, again=len(tiles) == 1))
            for tile, in_turn in self._in_turn(tiles, filters)
        ]
        faults = dict(zip(filters, map(Faults._make, np.mean(by_tile, axis=0)), strict=True))
        tiles_in_all = prod(self.frames[0].size) / prod(tiles[0].shape[:2])

        def take(badge: str, key: Callable[[Faults], float]) -> Candidate:
            """Of those that are left."""
            own = faults.pop(filter := min(faults, key=lambda each: key(faults[each])))
            readings = (
                Reading(name.title(), f"{getattr(own, name):.0f}%") for name in _FAULT_NAMES
            )
            return Candidate(filter, tuple(readings), own.ms * tiles_in_all, badge)

        (best, least), (second, next_least) = sorted(faults.items(), key=lambda f: f[1].total())[:2]
        headline = f"{filter_title(best)} has the best balance"
        if next_least.total() - least.total() < _TIED:
            headline = f"{filter_title(best)} and {filter_title(second)} tie for the best balance"
        first = replace(take("Best", Faults.total), leads=True)
        is_sharpest = all(each.sharpness <= least.sharpness for each in faults.values())
        sharp = take("Sharper" * (not is_sharpest), lambda each: -each.sharpness)
        is_calmest = all(each.ringing >= least.ringing for each in faults.values())
        calm = take("Calmer" * (not is_calmest), lambda each: each.ringing)
        rest = [take("", Faults.total) for _ in range(len(faults))]
        return Verdict(
            "Shrinking",
            f"{headline}, but shrinking is a trade.",
            "More sharpness is better, but it costs ringing (halos) or aliasing (false patterns).",
            "Each is a share of the detail that the new size can hold, and the balance weighs "
            "them equally.",
            (first, sharp, calm, *rest),
        )

    def _scored(self, results: Sequence[tuple[Filter, Scores, float]]) -> tuple[Candidate, ...]:
        leading = leaders([scores for _, scores, _ in results], self.by)
        badge = "Best" if sum(leading) == 1 else "Tied"
        return tuple(
            Candidate(
                filter,
                tuple(Reading(s.title, s.text_with_unit(scores)) for s in shown_scores(self.by)),
                ms,
                badge * leads,
                leads,
            )
            for (filter, scores, ms), leads in zip(results, leading, strict=True)
        )

    def _tiles(self, side: int) -> list[Pixels]:
        count = max(1, _TILES // len(self.frames))
        return [to_8bit(tile) for each in self.frames for tile in _tiles(each.pixels, side, count)]

    def _in_turn(
        self, tiles: Sequence[Pixels], filters: Sequence[Filter]
    ) -> Iterator[tuple[Pixels, Iterator[Filter]]]:
        """Each tile with the filters. Taking a filter reports progress, and stops if cancelled."""

        def counted(first: int) -> Iterator[Filter]:
            for step, filter in enumerate(filters, first):
                if self.cancel.is_set():
                    raise CancelledError
                self.report(step / (len(tiles) * len(filters)))
                yield filter

        return ((tile, counted(index * len(filters))) for index, tile in enumerate(tiles))


def is_pixel_art(pixels: Pixels) -> bool:
    """Few colours, in runs, with hard steps and without the many shades of smoothed edges."""
    tile = to_8bit(flattened(_tiles(pixels, 2 * _TILE, 1)[0], (255,)))
    colours = tile.astype(np.int32) @ (256 ** np.arange(tile.shape[2]))
    changes = colours[:, 1:] != colours[:, :-1]
    counts = np.sort(np.unique(colours[:, 1:][changes], return_counts=True)[1])
    steps = np.abs(np.diff(tile.astype(np.int16), axis=1)).max(axis=2)[changes]
    is_hard = steps.size <= 0.7 * changes.size and (steps > 8).sum() >= steps.size / 2
    return bool(is_hard and len(counts) <= 256 and counts[-48:].sum() >= 0.95 * counts.sum())


def details(pixels: Pixels, side: int) -> dict[tuple[int, int], float]:
    """How much detail each square of a grid has, by its corner. Only a few rows are looked at."""
    tops, lefts = (range(0, max(1, length - side + 1), side) for length in pixels.shape[:2])

    def detail(left: int, top: int) -> float:
        rows = pixels[top : top + side : max(1, side // 8), left : left + side]
        return float(np.abs(np.diff(rows.astype(np.float32), axis=1)).sum())

    return {(left, top): detail(left, top) for top in tops for left in lefts}


def _tiles(pixels: Pixels, side: int, count: int) -> list[Pixels]:
    """All of a small picture. Of a large one, tiles that stand for equal shares of its detail."""
    if prod(pixels.shape[:2]) <= 1.5 * count * side**2:
        return [pixels]
    detail = details(pixels, side)
    spots = sorted(detail, key=detail.__getitem__)
    sums = np.cumsum([detail[spot] for spot in spots])
    places = np.unique(np.searchsorted(sums, sums[-1] * (np.arange(count) + 0.5) / count))
    return [pixels[y : y + side, x : x + side] for x, y in (spots[place] for place in places)]


class Faults(NamedTuple):
    """In percent of the detail that an ideal shrink keeps."""

    sharpness: float
    aliasing: float
    ringing: float
    ms: float

    def total(self) -> float:
        return abs(100 - self.sharpness) + self.aliasing + self.ringing


_FAULT_NAMES = Faults._fields[:3]


def _faults(
    tile: Pixels, ratio: float, filters: Iterable[Filter], *, again: bool
) -> Iterator[Faults]:
    """The tile is split at the new size's Nyquist frequency. What a filter keeps of the part below
    is its sharpness, and of the part above its aliasing. Ringing is how far an output pixel lies
    outside the values that it covers.
    """
    luma = luma_of(flattened(tile, (128,)).astype(np.float32))[..., 0]
    # Mirrored, so that its opposite edges meet without a step.
    spectrum = np.fft.rfft2(np.pad(luma, [(0, side) for side in luma.shape], "symmetric"))
    height, width = luma.shape
    down, across = np.fft.fftfreq(2 * height)[:, None], np.fft.rfftfreq(2 * width)
    spectrum *= np.maximum(abs(down), across) <= 0.5 / ratio
    low = np.fft.irfft2(spectrum)[:height, :width]
    size = max(1, round(width / ratio)), max(1, round(height / ratio))
    # The step from one output pixel to the next, of the low part itself.
    steps = np.fft.irfft2(
        spectrum * (np.exp(2j * np.pi * across * width / size[0]) - 1).astype(np.complex64)
    )
    parts = np.dstack([low, luma - low, luma]).astype(np.float32)
    edges = [np.arange(new) * old // new for new, old in zip(size[::-1], luma.shape, strict=True)]
    least, most = (
        f.reduceat(f.reduceat(luma, edges[0]), edges[1], 1) for f in (np.minimum, np.maximum)
    )

    def rms(values: Pixels, margin: int = _MARGIN) -> float:
        inner = values[margin:-margin, margin:-margin] if min(size) > 4 * _MARGIN else values
        return float(np.sqrt(np.mean(np.square(inner)))) if inner.size else 0

    detail = rms(steps[:height, :width], round(_MARGIN * ratio)) + 1e-3
    for filter in filters:
        made, ms = timed_resize(parts, filter, size, again=again)
        kept, aliased, whole = np.moveaxis(made, 2, 0)
        values = np.diff(kept, axis=1), aliased, whole - whole.clip(least, most)
        sharpness, aliasing, ringing = (100 * rms(each) / detail for each in values)
        yield Faults(sharpness, aliasing, ringing, ms)
