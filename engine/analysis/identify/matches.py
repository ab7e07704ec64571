"""The best guesses, checked on the whole copy, and the verdict in words."""

from collections.abc import Iterable
from dataclasses import field
from typing import Any

from ...core.arrays import Pixels
from ...core.frozen import frozen
from ...core.geometry import Size
from ...core.numbers import number_text
from ...filters.text import filter_text
from .distance import Distance
from .enlarged import SHORTEST_SIDE, Enlargement
from .guess import Certainty, Guess
from .pair import MOST_PATCHES, Pair
from .tuning import rank_key

# Guesses whose misfits are this close, in levels and as a share, cannot be told apart.
# JPEG makes a larger change of each value that rounds the other way.
_TIE, _JPEG_TIE, _TIED_SHARE = 0.02, 0.15, 0.05
# Runners-up are verified until there are so many rows, or until they have read so many values.
_MOST_ROWS, _SPARE_COST = 6, 3e7


@frozen
class Match:
    guess: Guess
    certainty: Certainty
    # In 8-bit levels, over the whole copy.
    max_error: float
    rmse: float
    # Of the original and of the copy.
    source: Size
    size: Size
    # The colour of any padding, in the copy's own values.
    background: tuple[float, ...]
    # Whether the guess's pixels were coded as the copy was.
    is_jpeg: bool
    # Whether both pictures were taken as their files store them, and not upright.
    as_stored: bool = False
    # Those pixels, for the best match only.
    pixels: Pixels | None = field(default=None, compare=False, repr=False)

    @property
    def record(self) -> dict[str, object]:
        """For JSON. The keys after `certainty` come only where they apply."""
        guess, placement = self.guess, self.guess.placement
        record: dict[str, object] = {
            "filter": filter_text(guess.filter),
            "max_error": self.max_error,
            "rmse": self.rmse,
            "certainty": self.certainty.value,
        }
        if placement.is_shift(self.source):
            record["shift"] = list(placement.corners[:2])
        elif not placement.takes_all(self.source):
            record["box" if placement.is_box else "crop"] = list(placement.corners)
        if not placement.fills(self.size):
            record["size"] = list(placement.size)
            record["offset"] = [span.offset for span in placement.spans]
        sides = zip(placement.spans, self.size, strict=True)
        is_padded = any(span.offset > 0 or span.offset + span.length < side for span, side in sides)
        extras = {
            "background": is_padded and list(self.background),
            "scale": placement.scale and list(placement.scale),
            "reducing_gap": guess.reducing_gap,
            "draft": guess.draft,
            "rounding": guess.rounding,
            "jpeg": self.is_jpeg,
            "as_stored": self.as_stored,
        }
        return record | {key: value for key, value in extras.items() if value}


def matches_of(pair: Pair, leaders: list[Guess]) -> list[Match]:
    """Best first, with each kernel in its best variant."""
    by_kernel: dict[object, Guess] = {}
    for guess in leaders:
        by_kernel.setdefault(guess.filter.last.kernel, guess)
    least = pair.misfit(leaders[0], MOST_PATCHES)
    # Of the guesses that have been verified on the whole copy.
    distances: dict[Guess, Distance] = {}
    fits: dict[Guess, bool] = {}
    spare, best, pixels = _SPARE_COST, leaders[0], None

    def rank(guess: Guess) -> tuple[float, int]:
        return rank_key(pair, guess, distances[guess].misfit)

    for guess in by_kernel.values():
        misfit = pair.misfit(guess, MOST_PATCHES)
        is_beaten = bool(fits) and distances[best].is_zero and misfit > 0
        is_wanted = not fits or (not is_beaten and fits[best] and _ties(pair, misfit, least))
        if not is_wanted:
            cost = max(pair.plan(guess).cost, pair.original.size)
            if len(fits) >= _MOST_ROWS or cost > spare:
                continue
            spare -= cost
        distances[guess], fits[guess], made = pair.verify(guess)
        if guess == best or rank(guess) < rank(best):
            best, pixels = guess, made

    def match(guess: Guess) -> Match:
        found = distances[guess]
        is_likely = fits[guess] and fits[best] and _ties(pair, found.misfit, distances[best].misfit)
        certainty = Certainty.VERY_LIKELY if is_likely else Certainty.NEAREST_ONLY
        return Match(
            guess,
            Certainty.EXACT if found.is_zero else certainty,
            found.max_error,
            found.rmse,
            pair.source,
            pair.size,
            tuple(pair.background.tolist()),
            bool(pair.jpeg),
            pixels=pixels if guess == best else None,
        )

    order = list(Certainty)
    ranked = map(match, sorted(distances, key=rank))
    return sorted(ranked, key=lambda each: order.index(each.certainty))


def winners(matches: list[Match]) -> list[Match]:
    """The best and all that are as certain; nothing if none fits."""
    best = matches[0].certainty
    return [match for match in matches if match.certainty is best is not Certainty.NEAREST_ONLY]


def _ties(pair: Pair, misfit: float, least: float) -> bool:
    return misfit <= least + max(_JPEG_TIE if pair.jpeg else _TIE, _TIED_SHARE * least)


def verdict(matches: list[Match]) -> str:
    best, found = matches[0], winners(matches)
    steps = steps_of(best)
    how = f" {sentence(steps)}" if steps else ""
    if not found:
        why = "The copy may also have been sharpened, turned, compressed or colour-converted."
        if best.source == best.size:
            why = "The two have one size; if both are copies, give each with their original."
        return (
            f"None fits. Nearest only: {match_name(best)}, up to {best.max_error:.1f} levels off."
            f"{how} {why}"
        )
    names = [match_name(match) for match in found]
    who = f"{len(names)} filters tie on these pictures: " if len(names) > 1 else "Made by "
    who += ", ".join(names)
    if best.certainty is not Certainty.EXACT:
        return f"{who}.{how} Very likely: up to {_levels(best.max_error)} off."
    near = [match_name(match) for match in matches if match.certainty is Certainty.VERY_LIKELY]
    also = f" The same but for rounding: {', '.join(near)}." if near else ""
    return f"{who}.{how} Exact: every pixel is equal.{also}"


def match_name(match: Match) -> str:
    record = match.record
    if gap := match.guess.reducing_gap:
        return f"{record['filter']} with reducing_gap={gap:g} (thumbnail)"
    if scale := match.guess.placement.scale:
        return f"{record['filter']} --scale {_numbers(dict.fromkeys(scale), 'x')}"
    return str(record["filter"])


def steps_of(match: Match) -> list[str]:
    """What was done besides filtering, in its order."""
    record: dict[str, Any] = match.record
    steps = ["taken as stored, not turned upright"] if match.as_stored else []
    if "draft" in record:
        steps.append(f"decoded at 1/{record['draft']} of its size")
    if "crop" in record:
        left, top, right, bottom = record["crop"]
        steps.append(f"cropped to {right - left}×{bottom - top} at {left},{top}")
    if "box" in record:
        steps.append(f"read from the box {_numbers(record['box'], ', ')}")
    if "shift" in record:
        steps.append(f"read from {_numbers(record['shift'], ', ')} pixels further on")
    if "size" in record:
        resized = f"resized to {_numbers(record['size'], '×')}"
        if "background" in record:
            colour = _numbers(record["background"], ", ")
            steps += [resized, f"padded with ({colour}) at {_numbers(record['offset'], ',')}"]
        else:
            corner = _numbers((-offset for offset in record["offset"]), ",")
            steps += [resized, f"cut to {_numbers(match.size, '×')} at {corner}"]
    return (
        steps
        + ["rounded down"] * (match.guess.rounding == "down")
        + ["saved as JPEG"] * match.is_jpeg
    )


def sentence(steps: list[str]) -> str:
    return f"It was {', then '.join(steps)}."


def enlargement_verdict(found: list[Enlargement], size: Size) -> str:
    if min(size) < SHORTEST_SIDE:
        return (
            f"Too small to tell whether it was enlarged: that takes {SHORTEST_SIDE} pixels a side."
        )
    if not found:
        return "No sign of enlarging. Blur, heavy compression or an upscaler can hide it."
    factors = (f"{new / old:.3g}" for new, old in zip(size, found[0].size, strict=True))
    by = f"Enlarged from {_numbers(found[0].size, '×')}, by {' and '.join(dict.fromkeys(factors))}."
    names = [str(e.record["filter"]) for e in found if e.certainty is Certainty.VERY_LIKELY]
    if names:
        return f"{by} Very likely with {' or '.join(names)}."
    return f"{by} No kernel fits. Nearest only: {found[0].record['filter']}."


def _numbers(values: Iterable[float], separator: str) -> str:
    return separator.join(number_text(round(value, 7)) for value in values)


def _levels(count: float) -> str:
    return "1 level" if count == 1 else f"{count:.3g} levels"
