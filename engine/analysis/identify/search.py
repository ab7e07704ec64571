"""Which filter made a resized copy.

Guesses are sifted on a few small patches, the likeliest kinds first, until one fits. Only the
winners then make the whole copy, and only those figures are reported.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np

from ...core.arrays import Pixels
from ...filters.filter import Filter
from ...filters.options import ALIGN, ANTIALIAS, BLUR, LIGHT
from ...filters.parameters import Value
from ...filters.registry import KERNELS
from ...pictures.convert import upright
from .candidates import (
    PILLOW,
    PROBES,
    RADIAL,
    SEPARABLE,
    is_centred,
    options_of,
    rounds_down,
    with_options,
)
from .guess import Guess, Placement
from .jpeg import Jpeg
from .locate import as_stored, locate, orientation_to_undo
from .matches import Match, matches_of
from .pair import MOST_PATCHES, Pair
from .placements import boxes_at, neighbours, placements_for, round_boxes, with_either_scale
from .tuning import (
    best_of,
    polished,
    race,
    roundest,
    with_best_options,
    with_fitted_box,
    with_fitted_numbers,
    with_numbers_like,
)

# `Image.thumbnail`'s default, and the other value that Pillow's manual suggests.
_REDUCING_GAPS = (2.0, 3.0)
_DRAFTS = (2, 4, 8)
# In 8-bit levels. The search ends once a preset fits this well.
_SETTLED_MISFIT = 0.25
# A misfit above this share of the patches' contrast means another place, not another filter.
_UNLIKE = 0.5
# In 8-bit levels: a copy that is darker by about half of one was rounded down.
_DARKER = (0.25, 0.8)
_MOST_TRUNCATED = 40
# Radial filters are tried only if a separable one fits within this share of the contrast.
_LIKE_RADIAL = 0.12
_LEAST_ROWS = 6


def identify(
    original: Pixels,
    resized: Pixels,
    jpegs: tuple[Jpeg | None, Jpeg | None] = (None, None),
    on_step: Callable[[str], object] = lambda _: None,
    check_cancelled: Callable[[], object] = lambda: None,
) -> list[Match]:
    """The likeliest guesses, best first. `jpegs` says how the two were coded, if they were."""
    original_jpeg, jpeg = jpegs
    tag, copys_tag = (each.orientation if each else 1 for each in jpegs)
    undone = orientation_to_undo(original, resized, tag, copys_tag)
    pictures = as_stored(original, undone), as_stored(resized, copys_tag)
    pair = Pair(*pictures, original_jpeg if undone == tag else None, jpeg, check_cancelled)
    search = _Search(pair)
    for words, step, even_if_fitted in (
        ("every filter", search.whole_picture, True),
        ("linear light", search.light, False),
        ("Pillow's thumbnail", search.thumbnails, True),
        ("crops, padding and scales", search.elsewhere, False),
        ("every filter", search.whole_after_all, False),
        ("options", search.options, True),
        ("shifts and boxes", search.boxes, False),
        ("numbers", search.numbers, True),
        ("radial filters", search.radials, True),
    ):
        if not search.is_settled and (even_if_fitted or not search.fits):
            on_step(f"trying {words}")
            step()
    on_step("checking the whole picture")
    return [
        replace(
            match,
            as_stored=undone != 1,
            pixels=None if match.pixels is None else upright(match.pixels, copys_tag),
        )
        for match in matches_of(pair, search.leaders)
    ]


class _Search:
    """Each public method is a step, which may change `leaders`: the best few guesses so far."""

    def __init__(self, pair: Pair) -> None:
        self.pair, self.whole = pair, Placement.whole(pair.source, pair.size)
        self.leaders: list[Guess] = []
        self._boxes: list[Guess] = []
        self._seems_to_fit = cache(pair.seems_to_fit)
        probe = best_of(pair, (Guess(filter, self.whole) for filter in PROBES[::2]), 2)
        self._may_be_whole = pair.misfit(probe, 2) <= _UNLIKE * pair.contrast(2)

    @property
    def fits(self) -> bool:
        return bool(self.leaders) and self._seems_to_fit(self.leaders[0])

    @property
    def is_settled(self) -> bool:
        if not self.leaders:
            return False
        best, misfit = self.leaders[0], self.pair.misfit(self.leaders[0], MOST_PATCHES)
        is_near = misfit <= _SETTLED_MISFIT or self.pair.jpeg
        return not misfit or bool(best.filter.last.kernel.library and is_near and self.fits)

    def whole_picture(self) -> None:
        if self._may_be_whole:
            places = partial(with_either_scale, placement=self.whole, source=self.pair.source)
            self._enter(Guess(filter, place) for filter in SEPARABLE for place in places(filter))

    def light(self) -> None:
        """The commonest option comes early, since that saves looking for a crop."""
        if self.leaders:
            lit = with_best_options(self.pair, self.leaders[0], [LIGHT])
            if self.pair.misfit(lit, 5) < self.pair.misfit(self.leaders[0], 5) / 2:
                light: dict[str, Value] = {LIGHT.name: lit.filter.last[LIGHT]}
                self._enter(self._placed(with_options(filter, light) for filter in SEPARABLE))

    def whole_after_all(self) -> None:
        """In fine detail, even a filter's own shift can make a copy look like another part."""
        if not self._may_be_whole:
            self._may_be_whole = True
            self.whole_picture()

    def thumbnails(self) -> None:
        pair, jpeg = self.pair, self.pair.original_jpeg
        shrinks = [old / new for old, new in zip(pair.source, pair.size, strict=True)]
        if not (pair.are_bytes and self._may_be_whole and max(shrinks) >= 4):
            return
        drafts = [1, *(_DRAFTS if jpeg and jpeg.path and jpeg.path.is_file() else ())]
        # Each leaves at least `gap` times the copy's size for the filter to work on.
        ways = [
            (gap, draft if draft > 1 else None)
            for gap, draft in product(_REDUCING_GAPS, drafts)
            if (min(shrinks) / draft >= gap if draft > 1 else max(shrinks) >= 2 * gap)
        ]
        # The way is found with Pillow's default filter, since each guess costs a whole resize.
        default = Filter.of(KERNELS["pillow-bicubic"])
        way = best_of(pair, (Guess(default, self.whole, *way) for way in ways))
        self._enter(Guess(Filter.of(k), self.whole, way.reducing_gap, way.draft) for k in PILLOW)

    def elsewhere(self) -> None:
        """For a copy that was cropped, padded or made by a scale."""
        ends = locate(self.pair.original, self.pair.copy[self.pair.content])[1]
        for box in [] if ends is None else boxes_at(ends, self.pair):
            probe = best_of(self.pair, (Guess(filter, box) for filter in PROBES))
            self._boxes.append(with_fitted_box(self.pair, probe, 8))
        self._enter(self._placed(SEPARABLE))
        for guess in self.leaders[:2]:
            if not self.is_settled:
                self._walk_from(guess)

    def options(self) -> None:
        """Options that help one kernel are tried on all, until the best brings no new ones."""

        def tuned(*filters: Filter) -> Guess:
            aligned = (with_options(f, {"align": value}) for value in ALIGN.values for f in filters)
            return with_best_options(self.pair, race(self.pair, self._placed(aligned))[0])

        tried: list[dict[str, Value]] = [{}]
        options = options_of(tuned(*PROBES))
        for _ in range(3):
            if options not in tried:
                tried.append(options)
                self._enter(self._placed(with_options(filter, options) for filter in SEPARABLE))
            if not self.fits and (unwidened := options | {"antialias": "off"}) not in tried:
                tried.append(unwidened)
                own = (filter for filter in SEPARABLE if not filter.last.kernel.library)
                self._enter(self._placed(with_options(filter, unwidened) for filter in own))
            if not self.pair.misfit(self.leaders[0], MOST_PATCHES):
                return
            ours = [guess for guess in self.leaders if not guess.filter.last.kernel.library]
            self._enter(map(tuned, dict.fromkeys(g.filter for g in (self.leaders[0], *ours[:1]))))
            if (options := options_of(self.leaders[0])) in tried:
                return

    def boxes(self) -> None:
        if not self._boxes:
            return
        probe = best_of(self.pair, self._boxes, MOST_PATCHES)
        # A box is worth a search only if it beats the whole numbers that were found.
        best = self.leaders[0]
        interpolates = not best.filter.last.kernel.copies_pixels
        if is_centred(best.filter) and interpolates and not best.reducing_gap:
            moved = with_fitted_box(self.pair, best.placed(probe.placement), 5)
            if best_of(self.pair, [best, moved, probe]) == best:
                return
        centred = [filter for filter in SEPARABLE if is_centred(filter)]
        options = options_of(with_best_options(self.pair, probe, (ANTIALIAS, LIGHT)))
        guesses = [
            Guess(with_options(f, each), probe.placement) for each in ({}, options) for f in centred
        ]
        best = race(self.pair, guesses)[0]
        if not best.filter.last.kernel.copies_pixels:
            best = with_fitted_box(self.pair, best, MOST_PATCHES)
        boxes = map(best.placed, round_boxes(best.placement, self.pair.source))
        best = roundest(self.pair, boxes)
        self._enter([best, *(guess.placed(best.placement) for guess in guesses)])

    def numbers(self) -> None:
        self._enter(with_numbers_like(self.pair, self.leaders[0]))

    def radials(self) -> None:
        best = self.leaders[0]
        if self.pair.misfit(best, 5) > 1 + _LIKE_RADIAL * self.pair.contrast(5):
            return
        options = options_of(best)
        found = race(self.pair, (Guess(with_options(f, options), best.placement) for f in RADIAL))
        self._enter(found)
        if not self.is_settled and self.leaders[0] in found:
            tuned = with_best_options(self.pair, self.leaders[0])
            self._enter([tuned])
            if not self.is_settled:
                self._enter([polished(self.pair, with_fitted_numbers(self.pair, tuned, [BLUR], 2))])

    def _enter(self, guesses: Iterable[Guess]) -> None:
        """Rank them against the leaders, with other roundings where those are likely."""
        pair, entered = self.pair, list(filter(self._is_possible, guesses))
        if pair.are_bytes:
            entered += [replace(g, rounding="nearest") for g in entered if rounds_down(g.filter)]
        self.leaders = race(pair, [*self.leaders, *entered], _LEAST_ROWS)
        if pair.are_bytes and pair.misfit(self.leaders[0], MOST_PATCHES):
            darker = float(np.median(pair.residuals(self.leaders[0], 5)))
            if _DARKER[0] < darker < _DARKER[1]:
                # One patch is enough to leave out the hopeless.
                near = sorted(entered, key=lambda guess: pair.misfit(guess, 1))[:_MOST_TRUNCATED]
                truncating = (replace(g, rounding="down") for g in near if pair.rounds_once(g))
                self.leaders = race(pair, [*self.leaders, *truncating], _LEAST_ROWS)

    def _placed(self, filters: Iterable[Filter]) -> Iterator[Guess]:
        """Each filter wherever it may have been."""
        for filter in filters:
            if self._may_be_whole or not self._boxes:
                yield Guess(filter, self.whole)
            for box in self._boxes:
                for placement in placements_for(filter, box.placement, self.pair.source):
                    yield Guess(filter, placement)

    def _walk_from(self, guess: Guess) -> None:
        """A measured crop may be a pixel off, and a measured scale a hair."""
        if guess.reducing_gap:
            return
        best, source, size = guess, self.pair.source, self.pair.size
        for _ in range(6):
            nearby = filter(
                self._is_possible, map(best.placed, neighbours(best.placement, source, size))
            )
            if (better := race(self.pair, [best, *nearby])[0]) == best:
                break
            best = better
        if best != guess:
            self._enter([best, *(Guess(filter, best.placement) for filter in SEPARABLE)])

    def _is_possible(self, guess: Guess) -> bool:
        """A scale must mean something to the filter, and give the size by its rule."""
        if not guess.placement.scale:
            return True
        plan = self.pair.plan(guess)
        return plan.size == guess.placement.size and bool(plan.x.scale or plan.y.scale)
