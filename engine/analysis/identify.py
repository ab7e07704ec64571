"""Which filter made a resized copy.

Each kernel's options are settled on a few small patches. Only the likeliest kernels then resize
the whole picture, and only those figures are reported.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import ceil, floor, sqrt

import numpy as np
from PIL import Image

from ..backends.cpu.apply import apply_plan
from ..core.arrays import Floats, Pixels
from ..filters.conventions import OWN
from ..filters.filter import Filter
from ..filters.kernels import Kernel
from ..filters.options import ALIGN, ANTIALIAS, EDGE, LIGHT
from ..filters.presets import PILLOW
from ..filters.registry import KERNELS
from ..filters.text import filter_text
from ..pictures.convert import colour_of, has_alpha, image_of, strips, to_depth, white_of
from ..plan.plan import Plan
from ..plan.resize import resize_plan

# In 8-bit levels. A preset is within one level of its library, so a true match is too.
_FITTING_ERROR = 1.0
# Pillow multiplies by alpha and divides by it in 8 bits, and each of those rounds.
_FITTING_ERROR_WITH_ALPHA = 4.0
# Fitting filters whose RMS errors are this close cannot be told apart.
_TIED_RMSE = 0.02
# A gain that rounding errors alone can give.
_SLIGHT_RMSE = 0.005
# How many kernels are scored on the whole picture, unless more than these fit the patches.
_FINALISTS = 6
# A copy with no more pixels than this is its own single patch.
_SMALL = 96 * 96
_PATCH_SIDE = 32
# `Image.thumbnail`'s default, and the other value that Pillow's manual suggests.
_REDUCING_GAPS = (2.0, 3.0)

Scale = tuple[float, float]
Region = tuple[slice, slice]


@dataclass(frozen=True)
class Match:
    filter: Filter
    # What the library was given in place of a size, if that is what explains the pixels.
    scale: Scale | None
    max_error: float
    rmse: float
    fits: bool
    # Pillow's argument of this name, if it first averaged blocks of pixels, as `thumbnail` does.
    reducing_gap: float | None = None


def identify(
    original: Pixels, resized: Pixels, on_step: Callable[[str], object] = lambda _: None
) -> list[Match]:
    """The likeliest filters, each in its best variant: those that fit first, then by RMS error."""
    pair = _Pair(original, resized)
    kernels = [kernel for kernel in KERNELS.values() if not kernel.own]
    guesses = []
    for kernel in kernels:
        on_step(f"trying {kernel.name}")
        guesses.append(_best_options(pair, kernel))
    if not any(guess.fits for guess in guesses):
        for index, kernel in enumerate(kernels):
            if _steps_by_scale(kernel):
                on_step(f"trying {kernel.name} with a scale")
                guesses[index] = _with_best_scale(pair, guesses[index])

    guesses.sort(key=_merit)
    matches = []
    for guess in guesses[: max(_FINALISTS, sum(guess.fits for guess in guesses))]:
        on_step(f"checking {filter_text(guess.filter)}")
        matches.append(pair.score(guess.filter, guess.scale, whole=True))
    if not any(match.fits for match in matches):
        on_step("trying Pillow's thumbnail")
        matches += (match for match in pair.thumbnails() if match.fits)
    return sorted(matches, key=_merit)


def winners(matches: Sequence[Match]) -> list[Match]:
    """Of `identify`'s result, the best and all that tie with it; nothing if none fits."""
    return [match for match in matches if match.fits and match.rmse <= matches[0].rmse + _TIED_RMSE]


class _Pair:
    """An original and its copy, against which filters are scored."""

    def __init__(self, original: Pixels, resized: Pixels) -> None:
        # Alpha that only one of them has was added or dropped, and says nothing of the filter.
        if has_alpha(original) != has_alpha(resized):
            original, resized = colour_of(original), colour_of(resized)
        self._original, self._resized = original, resized
        see_through = has_alpha(resized) and resized[..., -1].min() < white_of(resized.dtype)
        self._tolerance = _FITTING_ERROR_WITH_ALPHA if see_through else _FITTING_ERROR
        self.source = original.shape[1], original.shape[0]
        self.size = resized.shape[1], resized.shape[0]
        shrink = sqrt(original[..., 0].size / resized[..., 0].size)
        # The more the picture shrank, the more source pixels lie behind each one of a patch.
        self._patches = _telling_patches(resized, max(4, round(_PATCH_SIDE / max(1, shrink / 2))))

    def plan(self, filter: Filter, scale: Scale | None) -> Plan:
        size, alpha = None if scale else self.size, has_alpha(self._original)
        return resize_plan(filter, self.source, size=size, scale=scale, has_alpha=alpha)

    def gives_size(self, filter: Filter, scale: Scale) -> bool:
        plan = self.plan(filter, scale)
        return (plan.x.count, plan.y.count) == self.size

    def score(self, filter: Filter, scale: Scale | None = None, whole: bool = False) -> Match:
        plan = self.plan(filter, scale)
        worst, squares, count = 0.0, 0.0, 0
        for rows, columns in [_all_of(self._resized)] if whole else self._patches:
            x = plan.x.part(columns.start, columns.stop - columns.start)
            y = plan.y.part(rows.start, rows.stop - rows.start)
            actual = self._resized[rows, columns]
            made = to_depth(apply_plan(self._original, replace(plan, x=x, y=y)), actual.dtype)
            for strip in strips(y.count, x.count):
                errors = _errors(made[strip], actual[strip])
                worst = max(worst, float(errors.max()))
                squares += float(np.square(errors).sum())
                count += errors.size
        return Match(filter, scale, worst, sqrt(squares / count), worst <= self._tolerance)

    def thumbnails(self) -> Iterator[Match]:
        """Two steps are no filter of ours, so Pillow itself makes these."""
        if {self._original.dtype, self._resized.dtype} != {np.dtype(np.uint8)}:
            return
        image = image_of(self._original)
        presets = (kernel for kernel in KERNELS.values() if kernel.convention is PILLOW)
        for kernel, gap in product(presets, _REDUCING_GAPS):
            if max(self.source[i] / self.size[i] for i in (0, 1)) >= 2 * gap:
                mode = Image.Resampling[kernel.mode]
                made = np.atleast_3d(np.asarray(image.resize(self.size, mode, reducing_gap=gap)))
                errors = _errors(made, self._resized)
                worst, rmse = float(errors.max()), sqrt(np.square(errors).mean())
                filter = Filter.of(kernel)
                yield Match(filter, None, worst, rmse, worst <= self._tolerance, gap)


def _errors(made: Pixels, actual: Pixels) -> Floats:
    """In 8-bit levels. Colour counts as far as it can be seen through its alpha."""
    white = white_of(actual.dtype)
    errors: Floats = np.abs(np.subtract(colour_of(made), colour_of(actual), dtype=np.float64))
    if has_alpha(actual):
        errors *= np.clip(actual[..., -1:] / white, 0, 1)
        alpha = np.abs(np.subtract(made[..., -1:], actual[..., -1:], dtype=np.float64))
        errors = np.concatenate([errors, alpha], axis=2)
    return errors * (255 / white)


def _all_of(pixels: Pixels) -> Region:
    return slice(0, pixels.shape[0]), slice(0, pixels.shape[1])


def _telling_patches(pixels: Pixels, side: int) -> list[Region]:
    """The busiest tile of each quarter, where kernels differ most, and of the border."""
    height, width = pixels.shape[:2]
    if height * width <= _SMALL and side == _PATCH_SIDE:
        return [_all_of(pixels)]
    tops, lefts = (
        np.linspace(0, max(0, length - side), min(32, ceil(length / side)), dtype=int).tolist()
        for length in (height, width)
    )

    def tile(corner: tuple[int, int]) -> Region:
        top, left = corner
        return slice(top, min(top + side, height)), slice(left, min(left + side, width))

    def busyness(values: Pixels) -> float:
        return sum(np.abs(np.diff(values.astype(float), axis=axis)).sum() for axis in (0, 1))

    corners = sorted(product(tops, lefts), key=lambda corner: -busyness(pixels[tile(corner)]))
    busiest: dict[object, tuple[int, int]] = {}
    for top, left in corners:
        busiest.setdefault((2 * top > tops[-1], 2 * left > lefts[-1]), (top, left))
        if top in (0, tops[-1]) or left in (0, lefts[-1]):
            busiest.setdefault("border", (top, left))
    return [tile(corner) for corner in dict.fromkeys(busiest.values())]


def _best_options(pair: _Pair, kernel: Kernel) -> Match:
    """One option at a time, from the one that changes most: all together would be hundreds."""
    options = (ALIGN, LIGHT) if kernel.library else (ALIGN, ANTIALIAS, LIGHT, EDGE)
    best = pair.score(Filter.of(kernel))
    for option in (option for option in options if option in kernel.parameters):
        others = [value for value in option.values if value != best.filter.last[option]]
        variants = [best.filter.tuned(**{option.name: value}) for value in others]
        best = _best([best, *map(pair.score, variants)])
    return best


def _steps_by_scale(kernel: Kernel) -> bool:
    return kernel.convention.steps_by_scale is not OWN.steps_by_scale


def _with_best_scale(pair: _Pair, by_size: Match) -> Match:
    """OpenCV and PyTorch step by the scale that they are given, which the size only hints at."""
    kernel = by_size.filter.last.kernel
    filter = Filter.of(kernel)

    def improved(best: Match, scales: Iterable[Scale]) -> Match:
        possible = (scale for scale in scales if pair.gives_size(filter, scale))
        return _best([best, *(pair.score(filter, scale) for scale in possible)])

    sides = list(zip(pair.source, pair.size, strict=True))
    # The nudge keeps PyTorch's floor from slipping below the size.
    ratios = [length / source + 1e-12 for source, length in sides]
    across, down = (_likely_scales(*side) for side in sides)
    uniform = improved(by_size, ((s, s) for s in dict.fromkeys([*across, *down, *ratios])))
    # The axes err independently, so each can be settled alone.
    best = improved(uniform, ((x, (uniform.scale or ratios)[1]) for x in across))
    best = typed = improved(best, (((best.scale or ratios)[0], y) for y in down))
    # A scale that was computed, not typed, is closed in on.
    for halvings in range(2, 9):
        for dx, dy in (
            (0.5**halvings / pair.source[0], 0.0),
            (0.0, 0.5**halvings / pair.source[1]),
        ):
            x, y = best.scale or ratios
            best = improved(best, ((round(x + n * dx, 8), round(y + n * dy, 8)) for n in (-1, 1)))
    # More freedom always comes a little nearer, so it counts only if it fits and clearly gains.
    plainest_first = uniform, typed, best
    return next(
        (m for m in plainest_first if m.fits and m.rmse < best.rmse + _SLIGHT_RMSE), by_size
    )


def _likely_scales(source: int, length: int) -> list[float]:
    """Numbers that people type and that could round or floor to this length, simplest first."""
    low, high = (length - 0.5) / source, (length + 1) / source
    scales: dict[float, None] = {}

    def add(denominator: int) -> int:
        numerators = range(ceil(low * denominator), floor(high * denominator) + 1)
        scales.update(dict.fromkeys(numerator / denominator for numerator in numerators))
        return len(numerators)

    for denominator in (*range(1, 9), max(1, round(source / length))):
        add(denominator)
    denominator = 10
    while add(denominator) < 3:
        denominator *= 10
    return list(scales)


def _best(matches: Iterable[Match]) -> Match:
    return min(matches, key=_merit)


def _merit(match: Match) -> tuple[bool, float, int]:
    """Among equals the simplest explanation wins, and after that the one that came first."""
    changes = len(match.filter.last.changes)
    return not match.fits, round(match.rmse, 3), changes + (match.scale is not None)
