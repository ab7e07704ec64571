"""Ranks guesses on patches, and tunes their options and numbers.

Most guesses are dropped after the first patch, which is why a search is quick. Numbers are fitted
by the Gauss-Newton method.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...filters.catalogue import RADIUS
from ...filters.options import ANTIALIAS, ANTIRING, BLUR, EDGE, LIGHT, SHARPEN
from ...filters.parameters import Choice, Number
from ...filters.registry import builtin
from .candidates import (
    PROBES,
    SEPARABLE,
    TUNABLE,
    options_of,
    own_choices,
    own_numbers,
    values_of,
    with_options,
)
from .guess import Guess
from .pair import MOST_PATCHES, Pair

# Numbers are first fitted to each of these, which between them come near to any kernel.
_SHAPES = [*TUNABLE, *map(builtin, ("mitchell", "bspline", "lanczos2")), *PROBES]
# For each round: the patches that are measured, and the guesses that go on, besides any ties.
_ROUNDS = ((1, 48), (2, 32), (5, 16), (MOST_PATCHES // 2, 10), (MOST_PATCHES, 8))
# A guess is also dropped at this many times the best misfit, plus this many levels.
_BEHIND, _SLACK = 2.5, 0.4
# More free parameters always fit a little better, so each must lower the misfit by this share.
_PARAMETER_PENALTY = 0.06
# A library's preset is likelier than our own kernel of the same shape, so it wins a near tie.
_NO_LIBRARY_PENALTY = 0.03
_NEWTON_STEPS = 5
# The step of the finite differences, in units of the value. A Newton step is at most one unit.
_NUDGE = 0.02


def with_best_options(
    pair: Pair, guess: Guess, options: Iterable[Choice] = (ANTIALIAS, LIGHT, EDGE)
) -> Guess:
    """Also tries the kernel's own choices. One at a time, since all together would be hundreds."""
    for option in (*own_choices(guess), *options):
        variants = [guess.tuned(**{option.name: value}) for value in values_of(guess, option)]
        guess = best_of(pair, [guess, *variants])
    return guess


def with_numbers_like(pair: Pair, best: Guess) -> list[Guess]:
    """The likeliest kernels with fitted numbers, such as B and C, at the placement of `best`."""
    options, placement = options_of(best) | {EDGE.name: best.filter.last[EDGE]}, best.placement
    found = []
    for filter in dict.fromkeys(with_options(f, options) for f in [*_SHAPES, best.filter]):
        guess, takes_blur = Guess(filter, placement), BLUR in filter.last.parameters
        if numbers := own_numbers(guess) or [BLUR] * takes_blur:
            found.append(with_fitted_numbers(pair, guess, numbers, 2))
    for number in SHARPEN, ANTIRING:
        if number in best.filter.last.parameters:
            found.append(with_fitted_numbers(pair, Guess(best.filter, placement), [number], 2))
    nearest = race(pair, found)[:2]
    # A blur that suits one kernel suits those like it, of which one may be the true one.
    if (blur := nearest[0].filter.last[BLUR]) != BLUR.default:
        ours = (f for f in SEPARABLE if not f.last.kernel.library and f.last[BLUR] == BLUR.default)
        blurred = (with_options(filter, options | {BLUR.name: blur}) for filter in ours)
        nearest += race(pair, (Guess(filter, placement) for filter in blurred))[:2]
    return [polished(pair, guess) for guess in dict.fromkeys(nearest)]


def polished(pair: Pair, guess: Guess) -> Guess:
    """With its numbers fitted on more patches, and then as round as they can be."""
    changed = dict(guess.filter.last.changes)
    guess = with_best_options(pair, guess, [LIGHT, EDGE])
    numbers = own_numbers(guess) or [n for n in (BLUR, SHARPEN, ANTIRING) if n.name in changed]
    if not numbers:
        return guess
    guess = with_fitted_numbers(pair, guess, numbers, MOST_PATCHES // 2)
    return roundest(pair, _rounded(guess, numbers))


def _rounded(guess: Guess, numbers: Sequence[Number]) -> Iterator[Guess]:
    stage = guess.filter.last
    for parts in 1, 2, 3, 10, 20, 100, 1000:
        values = {n.name: min(max(round(stage[n] * parts) / parts, n.low), n.high) for n in numbers}
        yield guess.tuned(**values)


def race(pair: Pair, guesses: Iterable[Guess], least: int = 1) -> list[Guess]:
    """The best few, in order: at least `least`. Among equals, the one that came first wins."""
    field = list(dict.fromkeys(guesses))
    for patches, most in _ROUNDS:
        keys = {guess: rank_key(pair, guess, pair.misfit(guess, patches)) for guess in field}
        ranked = sorted(field, key=keys.__getitem__)
        misfits = [keys[guess][0] for guess in ranked]
        limit = min(misfits[:most][-1], max(misfits[:least][-1], _BEHIND * misfits[0] + _SLACK))
        field = [guess for guess in field if keys[guess][0] <= limit]
    return ranked[: len(field)]


def best_of(pair: Pair, guesses: Iterable[Guess], patches: int = 5) -> Guess:
    return min(guesses, key=lambda guess: rank_key(pair, guess, pair.misfit(guess, patches)))


def roundest(pair: Pair, guesses: Iterable[Guess]) -> Guess:
    """The first that is about as good as the best. Give those with the roundest numbers first."""
    misfits = {guess: pair.misfit(guess, MOST_PATCHES // 2) for guess in guesses}
    return next(g for g, misfit in misfits.items() if misfit <= 1.02 * min(misfits.values()))


def rank_key(pair: Pair, guess: Guess, misfit: float) -> tuple[float, int]:
    """Less is better. Of two that give the same pixels, the simpler is."""
    count = parameter_count(pair, guess)
    penalty = 0 if guess.filter.last.kernel.library else _NO_LIBRARY_PENALTY
    return misfit * (1 + penalty + _PARAMETER_PENALTY * count), count


def parameter_count(pair: Pair, guess: Guess) -> int:
    """How many free parameters it has, besides the filter's name."""
    placement = guess.placement
    return (
        len(guess.filter.last.changes)
        + (not placement.takes_all(pair.source))
        + (not placement.fills(pair.size))
        + placement.is_box * (1 if placement.is_shift(pair.source) else 2)
        + (placement.scale is not None)
        + (guess.reducing_gap is not None)
        + (guess.draft is not None)
        + (guess.rounding == "down")  # Rounding to the nearest is the norm.
    )


def with_fitted_numbers(pair: Pair, guess: Guess, numbers: Sequence[Number], patches: int) -> Guess:
    low, high = np.array([(number.low, number.high) for number in numbers]).T

    def tuned(values: Floats) -> Guess:
        held = values.clip(low, high).tolist()
        return guess.tuned(**{n.name: value for n, value in zip(numbers, held, strict=True)})

    start = np.array([guess.filter.last[number] for number in numbers])
    if list(numbers) == [RADIUS] and start[0] == RADIUS.default:
        # The error has a local minimum at each whole radius, so start from the best of them.
        radii = np.arange(RADIUS.low, RADIUS.high + 1)[:, None]
        start = min(radii, key=lambda radius: pair.misfit(tuned(radius), patches))
    return _fitted(pair, tuned, start, np.ones(len(numbers)), patches)


def with_fitted_box(pair: Pair, guess: Guess, patches: int) -> Guess:
    box = guess.placement

    def moved(corners: Floats) -> Guess:
        left, top, right, bottom = corners.tolist()
        x = box.x._replace(start=left, stop=max(right, left + 0.1))
        y = box.y._replace(start=top, stop=max(bottom, top + 0.1))
        return guess.placed(replace(box, x=x, y=y))

    units = np.sqrt([box.x.step, box.y.step] * 2)
    return _fitted(pair, moved, np.array(box.corners), units, patches)


def _fitted(
    pair: Pair, guess_at: Callable[[Floats], Guess], values: Floats, units: Floats, patches: int
) -> Guess:
    def residuals(at: Floats) -> Floats:
        return pair.residuals(guess_at(at), patches).astype(np.float64)

    now = residuals(values)
    for _ in range(_NEWTON_STEPS):
        slopes = [(residuals(values + _NUDGE * unit) - now) / _NUDGE for unit in np.diag(units)]
        move = np.linalg.lstsq(np.transpose(slopes), -now, rcond=1e-4)[0]
        move /= max(1.0, np.abs(move).max())
        for share in 1, 0.3:
            then = residuals(values + share * move * units)
            if then @ then < now @ now:
                break
        else:
            break
        gain = 1 - (then @ then) / (now @ now)
        values, now = values + share * move * units, then
        if gain < 0.05 or np.abs(move).max() < 0.002:
            break
    return guess_at(values)
