"""How near each slot is to the Original: all of it, and the part in view."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from math import ceil, floor, inf
from threading import Event
from typing import NamedTuple

from ...analysis.scores import (
    PSNR,
    PSNR_RGB,
    SSIM,
    Compared,
    Score,
    Scores,
    leaders,
    led_by,
    measured,
    shown_scores,
)
from ...core.frozen import frozen
from ...core.geometry import Rect, Size
from ...core.jobs import Jobs, Lane
from ...core.numbers import size_text
from ...filters.filter import Filter
from ...pictures.picture import Picture
from ..slot import ORIGINAL, Entry, Fixed, Slot
from ..source import Source
from ..view import View

# Of a longer clip, the window plots so many frames, evenly spaced.
MOST_PLOTTED = 600
_WAITING = "…"
_QUICK_PIXELS = 500_000
# Those of the part in view. SSIMULACRA 2 takes longer, and means little for a few pixels.
_QUICK_SCORES = (PSNR, SSIM, PSNR_RGB)


class Figures(NamedTuple):
    """Texts for a label. One that does not apply is empty."""

    whole: str = ""
    in_view: str = ""
    # Whether it is the best of the panes, or tied with that one.
    leads: bool = False


@frozen
class Scoring:
    """A query's work, and also its key: equal ones have equal results."""

    original: Picture
    picture: Picture
    # What enlarges the picture to the original's size; None if it has that size.
    filter: Filter | None
    region: Rect
    scores: tuple[Score, ...]

    def result(self, jobs: Jobs) -> Scores | None:
        is_large = self.region.w * self.region.h > _QUICK_PIXELS
        return jobs.query(self, self, Lane.ANALYSE_LARGE if is_large else Lane.ANALYSE)

    def __call__(self, cancel: Event) -> Scores:
        from ...backends.resizing import Resizing  # only now, so that the window starts sooner

        x, y, w, h = map(int, self.region)
        part, pixels = (slice(y, y + h), slice(x, x + w)), self.picture.pixels
        if self.filter:
            resizing = Resizing(self.filter, self.original.size, part=self.region)
            pixels = resizing.apply_to(self.picture, cancel)
        other = pixels if self.filter else pixels[part]
        return measured(Compared(self.original.pixels[part], other, cancel), self.scores)


def scoring_of(view: View, slot: Slot) -> Scoring | None:
    """Of the whole picture, less the round trip's border. None if there is nothing to judge by."""
    original, picture = view.original.picture, slot.source.picture
    if slot.fixed == ORIGINAL or not (
        picture.size == original.size if slot.fixed else view.comparison.shrink
    ):
        return None
    whole = Rect(0, 0, *original.size)
    inner = whole.inset(view.comparison.shrink or 0)
    filter = None if slot.fixed else slot.filter.in_cells(slot.cells)
    scores = led_by(view.comparison.by, _QUICK_SCORES)
    return Scoring(original, picture, filter, whole if inner.is_empty else inner, scores)


def clip_scores(view: View, entry: Entry, max_pixels: int, cancel: Event) -> dict[int, Scores]:
    """By frame. The files are opened again, since the window's thread uses their decoders."""
    from ...analysis.clips import sampled  # only now, so that the window starts sooner

    def again(source: Source) -> Source:
        return Source.open(source.location, max_pixels, 0, source.overrides)

    added = tuple(again(each) for each in view.comparison.added if Fixed(each.location) == entry)
    view = View(again(view.source), comparison=replace(view.comparison, added=added))
    by_frame = {}
    for frame in sampled(range(view.source.picture.frame_count), MOST_PLOTTED):
        view = view.at(frame)
        if cancel.is_set():
            break
        if scoring := scoring_of(view, view.slot_of(entry)):
            by_frame[frame] = scoring(cancel)
    return by_frame


def figures_of(view: View, slot: Slot, pane: Size, jobs: Jobs) -> Figures:
    if not (whole := scoring_of(view, slot)):
        is_odd = slot.fixed and slot.fixed != ORIGINAL
        return Figures(size_text(slot.source.picture.size) if is_odd else "")

    def text(scoring: Scoring) -> str:
        if result := scoring.result(jobs):
            return scores_text(result, scoring.scores[0])
        return "" if jobs.has_failed(scoring) else _WAITING

    seen, in_view = _in_view(view, pane).overlap(whole.region), ""
    if not seen.is_empty and seen != whole.region:  # first, as it is the quicker
        in_view = text(replace(whole, region=seen, scores=_QUICK_SCORES))
    return Figures(text(whole), in_view, slot in leading(view, view.slots, jobs))


def leading(view: View, slots: Iterable[Slot], jobs: Jobs) -> list[Slot]:
    """The best of these and those that tie with it, once two or more all have their scores."""
    scorings = {slot: scoring for slot in slots if (scoring := scoring_of(view, slot))}
    results = [result for scoring in scorings.values() if (result := scoring.result(jobs))]
    if len(results) < max(2, len(scorings)):
        return []
    return list(compress(scorings, leaders(results, view.comparison.by)))


def scores_text(result: Scores, by: Score) -> str:
    if result[PSNR_RGB.name] == inf:
        return "identical"
    return "  ".join(
        f"{s.short_title or s.title * (not s.unit)} {s.text_with_unit(result)}".strip()
        for s in shown_scores(by)
        if result[s.name] is not None
    )


def _in_view(view: View, pane: Size) -> Rect:
    """The original's pixels that a flat view touches, before any motion. Empty for a turned one."""
    framing, size = view.framing(pane), view.original.picture.size
    if not framing.turn.is_flat:
        return Rect(0, 0, 0, 0)
    region, across, down = framing.region, *(size[i] / framing.picture[i] for i in (0, 1))
    left, top = floor(region.x * across + 1e-6), floor(region.y * down + 1e-6)
    right, bottom = ceil(region.right * across - 1e-6), ceil(region.bottom * down - 1e-6)
    return Rect(left, top, right - left, bottom - top)
