"""Whether a picture was enlarged, from what size and with what kernel, from the picture alone.

Enlarging mirrors a row's spectrum about the old pixels' Nyquist frequency, which proposes sizes.
Each is then tried by undoing the enlargement, by least squares. At the true size and with the true
kernel only rounding is left over, and at sizes beside it much more.
"""

from collections.abc import Callable, Iterable
from functools import cache
from math import sqrt

import numpy as np

from ...core.arrays import Pixels
from ...core.frozen import frozen
from ...core.geometry import Size
from ...filters.filter import Filter
from ...filters.options import ALIGN
from ...filters.registry import builtin
from ...filters.text import filter_text
from ...pictures.convert import colour_of, white_of
from ...plan.resize import resize_plan
from ..responses import matrix_of
from .candidates import SEPARABLE, with_options
from .distance import luma_and_alpha
from .guess import Certainty
from .jpeg import BLOCK

SHORTEST_SIDE = 48
LEAST_FACTOR, GREATEST_FACTOR = 1.05, 8
_MOST_LINES = 384
# An enlargement is undone in so many windows of so many pixels, clear of the border's conventions.
_WINDOWS, _WINDOW, _BORDER = 4, 112, 8
_PROPOSALS = 3
# A gain is the residual at neighbouring sizes over that at the size tried. One axis alone needs the
# first, and an axis that keeps the aspect ratio with the other needs the second.
_CLEAR_GAIN, _SOME_GAIN = 1.5, 1.12
# In 8-bit levels. Rounding leaves up to 0.29 in each pass.
_ROUNDING, _NOTHING = 0.42, 0.02
# A residual above this, in levels, means that the peak was the picture's own pattern.
_UNEXPLAINED = 4
_TIED_SHARE, _MOST_ROWS = 0.04, 6
_PROBES = [
    *map(builtin, ("nearest", "bilinear", "catmull-rom", "opencv-cubic", "mitchell", "lanczos3")),
    *map(builtin, ("lanczos4", "bspline", "opencv-nearest")),
]


@frozen
class Enlargement:
    # What it was enlarged from.
    size: Size
    filter: Filter
    # What that leaves unexplained, in 8-bit levels of luma.
    rmse: float
    certainty: Certainty

    @property
    def record(self) -> dict[str, object]:
        return {
            "filter": filter_text(self.filter),
            "size": list(self.size),
            "rmse": self.rmse,
            "certainty": self.certainty.value,
        }


@frozen
class _Trial:
    """Of one axis."""

    length: int
    filter: Filter
    gain: float


def enlargements(
    pixels: Pixels, check_cancelled: Callable[[], object] = lambda: None
) -> list[Enlargement]:
    """One size with the likeliest kernels, best first. Nothing if there is no sign of enlarging."""
    if min(pixels.shape[:2]) < SHORTEST_SIDE:
        return []
    axes = _Lines(pixels, check_cancelled), _Lines(pixels.swapaxes(0, 1), check_cancelled)
    grown = _grown(axes)
    if not grown:
        return []
    width, height = (grown[axis].length if axis in grown else axis.length for axis in axes)
    shapes = _shapes(max(grown.values(), key=lambda trial: trial.gain).filter.last[ALIGN])
    left = {
        filter: sqrt(np.mean([axis.residual(filter, grown[axis].length) ** 2 for axis in grown]))
        for filter in shapes
    }
    # Of kernels that tie, one that a library has is the likelier.
    keys = {f: round(left[f] * (1 if shapes[f] else 1 + _TIED_SHARE), 4) for f in shapes}
    ranked = sorted(keys, key=keys.__getitem__)[:_MOST_ROWS]
    limit = min(_ROUNDING, left[ranked[0]] * (1 + _TIED_SHARE) + 1e-4)
    return [
        Enlargement(
            (width, height),
            filter,
            left[filter],
            Certainty.VERY_LIKELY if left[filter] <= limit else Certainty.NEAREST_ONLY,
        )
        for filter in ranked
    ]


def _grown(axes: "tuple[_Lines, _Lines]") -> "dict[_Lines, _Trial]":
    """The axes that were enlarged. Weak signs on both count if they agree on the shape."""
    trials = {axis: axis.best_trial(axis.proposals()) for axis in axes}
    surer, other = sorted(axes, key=lambda axis: -trials[axis].gain)
    in_shape = round(trials[surer].length * other.length / surer.length)
    follower = other.best_trial(range(in_shape - 1, in_shape + 2))
    if trials[other].gain < max(_CLEAR_GAIN, 1.05 * follower.gain):
        trials[other] = follower
        if follower.gain >= _SOME_GAIN and trials[surer].gain * follower.gain >= _CLEAR_GAIN:
            return trials
    return {axis: trial for axis, trial in trials.items() if trial.gain >= _CLEAR_GAIN}


class _Lines:
    """Some of a picture's rows, in luma."""

    def __init__(self, pixels: Pixels, check_cancelled: Callable[[], object]) -> None:
        self.length, self._check_cancelled = pixels.shape[1], check_cancelled
        rows = np.unique(np.linspace(0, len(pixels) - 1, _MOST_LINES).astype(int))
        colour = colour_of(pixels[rows]) * np.float32(255 / white_of(pixels.dtype))
        self._luma = luma_and_alpha(colour)[..., 0].astype(np.float64)
        is_clipped = ((colour == 0) | (colour == 255)).any(axis=2)
        width = min(_WINDOW, self.length - 2 * _BORDER)
        starts = np.linspace(_BORDER, self.length - _BORDER - width, -(-self.length // width))
        windows = []
        for start in dict.fromkeys(starts.astype(int).tolist()):
            part = slice(start, start + width)
            lines = self._luma[:, part]
            # A halo that was clipped is no weighted sum any more.
            unclipped = ~is_clipped[:, part].any(axis=1)
            lines = lines[unclipped] if unclipped.mean() > 0.1 else lines
            lines = lines - lines.mean(axis=1, keepdims=True)
            windows.append((float(np.abs(np.diff(lines, 2)).sum()), start, lines))
        self._windows = [each[1:] for each in sorted(windows, key=lambda w: -w[0])[:_WINDOWS]]
        self.residual = cache(self._residual)

    def proposals(self) -> list[int]:
        """Lengths about whose Nyquist frequency the spectra are most like their mirror images."""
        count, bends = self.length, np.diff(self._luma, 2)
        # Normalised locally, or a single hard edge would drown the rest.
        sums = np.pad(np.abs(bends), ((0, 0), (12, 12)), "reflect").cumsum(axis=1)
        spectra = np.fft.fft(bends / ((sums[:, 24:] - sums[:, :-24]) / 24 + 0.5), count)
        phases = np.ascontiguousarray((spectra / (np.abs(spectra) + 1e-9)).T, np.complex64)
        lengths = np.arange(count)
        correlation = np.zeros(count, np.complex64)
        for away in np.unique(np.linspace(1, 0.07 * count, 32).astype(int)):
            self._check_cancelled()
            below = lengths // 2 - away
            correlation += np.einsum("ij,ij->i", phases[below], phases[lengths - below])
        strength = np.abs(correlation)
        around = np.lib.stride_tricks.sliding_window_view(np.pad(strength, 7, "reflect"), 15)
        peaks = np.where(strength == around.max(axis=1), strength - np.median(around, axis=1), 0)
        peaks[(lengths * LEAST_FACTOR > count) | (lengths * GREATEST_FACTOR < count - 4)] = -1
        # Repeated pixels give many peaks, the strongest often an alias. They can be counted too.
        runs = 1 + np.diff(self._luma).any(axis=0).sum()
        strongest = np.argsort(-peaks)[: _PROPOSALS + BLOCK]
        # JPEG's peaks must not crowd out the others.
        others = [length for length in strongest if not self._eighths(length)]
        found = [runs, count - strongest[0], *strongest[:_PROPOSALS], *others[:_PROPOSALS]]
        return [int(length) for length in dict.fromkeys(found)]

    def best_trial(self, lengths: Iterable[int]) -> _Trial:
        trials = []
        for length in lengths:
            if not 4 <= length <= self.length / LEAST_FACTOR:
                continue
            # With its corners aligned, a picture's old pixels lie a little closer.
            ways = [(filter, length) for filter in _PROBES]
            for name in "bilinear", "opencv-cubic":
                ways += [(builtin(name).tuned(align="origin"), length)]
                ways += [(builtin(name).tuned(align="corners"), length + more) for more in (0, 1)]
            filter, length = min(ways, key=lambda way: self.residual(*way))
            trials.append(_Trial(length, filter, self._gain_beyond_blocks(filter, length)))
        # More old pixels than there were explain repeated ones as well as the true number does.
        exact = [t for t in trials if self.residual(t.filter, t.length) < _NOTHING < t.gain - 1]
        if exact:
            return min(exact, key=lambda trial: trial.length)
        return max(trials, key=lambda trial: trial.gain, default=_Trial(0, _PROBES[0], 0))

    def _gain(self, filter: Filter, length: int) -> float:
        if self.residual(filter, length) > _UNEXPLAINED:
            return 1
        beside = min(self.residual(filter, length + more) for more in (-2, 2))
        return (beside + _NOTHING) / (self.residual(filter, length) + _NOTHING)

    def _gain_beyond_blocks(self, filter: Filter, length: int) -> float:
        """JPEG's blocks look like an enlargement from five, six or seven eighths of the size."""
        gain, eighths = self._gain(filter, length), self._eighths(length)
        if not eighths:
            return gain
        others = (round(n * self.length / BLOCK) for n in (5, 6, 7) if n != eighths)
        blocks = max(1, *(self._gain(builtin("lanczos3"), other) for other in others))
        is_suspect = eighths == 7 or (eighths >= 5 and self.residual(filter, length) > _ROUNDING)
        return gain / blocks**2 / (2 if is_suspect else 1)

    def _eighths(self, length: int) -> int:
        """How many eighths of a line this length is; 0 if no whole number."""
        eighths = round(BLOCK * length / self.length)
        return eighths if abs(length - eighths * self.length / BLOCK) <= 1.5 else 0

    def _residual(self, filter: Filter, length: int) -> float:
        """The RMS of what no picture of this length explains, for each degree of freedom."""
        self._check_cancelled()
        plan = resize_plan(filter, (length, length), size=(self.length, self.length))
        squares = freedom = 0.0
        for start, lines in self._windows:
            matrix = matrix_of(plan.part(range(start, start + lines.shape[1]), range(1)))
            matrix = matrix[:, matrix.any(axis=0)]
            # The ridge leaves out the old pixels that barely reach into the window.
            gram = matrix.T @ matrix + 1e-9 * np.eye(matrix.shape[1])
            rest = np.eye(len(matrix)) - matrix @ np.linalg.solve(gram, matrix.T)
            squares += float(np.square(lines @ rest).sum())
            freedom += float(np.square(rest).sum()) * len(lines)
        return sqrt(squares / freedom) if freedom > 1 else np.inf


@cache
def _shapes(align: str) -> dict[Filter, bool]:
    """The first of each set of filters that enlarge alike, and whether a preset is among them."""
    matrices: dict[Filter, Pixels] = {}
    has_preset: dict[Filter, bool] = {}
    filters = (filter for filter in SEPARABLE if not filter.last.kernel.is_sampler)
    for filter in (with_options(filter, {ALIGN.name: align}) for filter in filters):
        matrix = matrix_of(resize_plan(filter, (41, 41), size=(97, 97)))[32:64]
        alike = (first for first in matrices if np.abs(matrix - matrices[first]).max() <= 0.004)
        first = next(alike, filter)
        matrices.setdefault(first, matrix)
        has_preset[first] = has_preset.get(first, False) or bool(filter.last.kernel.library)
    return has_preset
