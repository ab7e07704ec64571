"""How near a picture is to a reference. A score is a row of `SCORES`, which all tables read.

Values are on the 8-bit scale, where white is 255.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, isfinite, isinf, log10, sqrt
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Pixels
from ..core.errors import Failure
from ..core.frozen import frozen
from ..pictures.convert import colour_of, flattened, has_alpha, strips, white_of
from ..pictures.display import BRIGHTEST, DARKEST, value_range
from ..pictures.picture import Picture
from .ssimulacra2 import ssimulacra2

SSIM_WINDOW = 11
CHANNELS = ("luma", "red", "green", "blue", "alpha")

# In a mean, a perfect result counts as this many decibels, since infinity would swamp it.
PERFECT = 100.0

_PEAK = 255
_SSIM_SIGMA = 1.5
# Keep SSIM's two ratios steady where the picture is dark or flat (Wang et al., 2004).
_C1, _C2 = (0.01 * _PEAK) ** 2, (0.03 * _PEAK) ** 2
# SSIM works on tiles of this side, which stay in the cache.
_TILE = 48
_BT601 = np.array([65.481, 128.553, 24.966]) / 255
_MARGIN = SSIM_WINDOW - 1
# Rows at a time, so that no temporary is as large as the picture. A multiple of SSIM's tile.
_BAND = 192

# By each score's name. None where it does not apply, as SSIM to a picture under its window's size.
Scores = dict[str, float | None]


@dataclass
class Compared:
    """Two pictures of one size, which may differ in depth and in channels."""

    reference: Pixels
    other: Pixels
    cancel: Event | None = None

    @cached_property
    def classic(self) -> tuple[float, float | None, float]:
        """PSNR and SSIM of luma, and PSNR of RGB. With alpha, the worse of over white and black."""
        white = self._over(_PEAK)
        if not (has_alpha(self.reference) or has_alpha(self.other)):
            return white
        black = self._over(0)
        similarity = white[1] and black[1] and min(white[1], black[1])
        return min(white[0], black[0]), similarity, min(white[2], black[2])

    def _over(self, background: int) -> tuple[float, float | None, float]:
        height, width = self.reference.shape[:2]
        of_luma = of_rgb = similarity = 0.0
        for top in range(0, height, _BAND):
            if self.cancel and self.cancel.is_set():
                break
            rows = slice(top, top + _BAND + _MARGIN)
            one, two = (_rgb_over(each[rows], background) for each in (self.reference, self.other))
            a, b = luma(one), luma(two)
            share = min(_BAND, len(a)) / height
            of_luma += rmse(a[:_BAND], b[:_BAND]) ** 2 * share
            of_rgb += rmse(one[:_BAND], two[:_BAND]) ** 2 * share
            if min(a.shape) > _MARGIN:
                similarity += ssim(a, b) * (len(a) - _MARGIN)
        mean = similarity / (height - _MARGIN) if min(height, width) > _MARGIN else None
        return psnr_of(sqrt(of_luma)), mean, psnr_of(sqrt(of_rgb))

    def ssimulacra2(self) -> float | None:
        return ssimulacra2(self.reference, self.other, self.cancel)

    def max_error(self) -> float:
        """In levels, over all channels. Alpha that is missing is opaque."""
        greatest = 0.0
        for rows in strips(*self.reference.shape[:2]):
            a, b = self.reference[rows], self.other[rows]
            alphas = [levels_of(each[..., -1]) if has_alpha(each) else 255 for each in (a, b)]
            colours = levels_of(colour_of(a)) - levels_of(colour_of(b))
            greatest = max(greatest, np.abs(colours).max(), np.abs(alphas[0] - alphas[1]).max())
        return int(greatest) if greatest == int(greatest) else float(greatest)


@frozen
class Score:
    # Its key in JSON.
    name: str
    title: str
    unit: str
    format: str
    measure: Callable[[Compared], float | None]
    # Results that are nearer than this are tied.
    margin: float
    # The score of a whole, from those of its equally large parts.
    pool: Callable[[Sequence[float]], float] = lambda parts: sum(parts) / len(parts)
    # Whether `rank` and the window give it too. Higher is then better.
    ranks: bool = True
    # For a label or a narrow column.
    short_title: str = ""
    # What it measures, for a newcomer.
    meaning: str = "how near the result is to the original; higher is better"

    @property
    def heading(self) -> str:
        return f"{self.title} {self.unit}".strip()

    def of(self, scores: Scores) -> float:
        return -inf if (value := scores.get(self.name)) is None else value

    def text(self, scores: Scores, missing: str = "n/a") -> str:
        if (value := scores[self.name]) is None:
            return missing
        return "equal" if isinf(value) else format(value, self.format)

    def text_with_unit(self, scores: Scores) -> str:
        return f"{self.text(scores)} {self.unit * isfinite(self.of(scores))}".rstrip()


def _pooled_decibels(parts: Sequence[float]) -> float:
    return psnr_of(_PEAK * sqrt(sum(10 ** (-part / 10) for part in parts) / len(parts)))


# fmt: off
SCORES = (
    PSNR := Score(
        "psnr", "PSNR", "dB", ".2f", lambda pair: pair.classic[0], 0.1, _pooled_decibels),
    SSIM := Score("ssim", "SSIM", "", ".4f", lambda pair: pair.classic[1], 0.001),
    PSNR_RGB := Score(
        "psnr_rgb", "RGB PSNR", "dB", ".2f", lambda pair: pair.classic[2], 0.1, _pooled_decibels,
        short_title="RGB"),
    SSIMULACRA2 := Score(
        "ssimulacra2", "SSIMULACRA 2", "", ".1f", Compared.ssimulacra2, 1, short_title="SSIMU2",
        meaning="how alike two pictures look: 90 looks the same, 70 is good and 30 is poor"),
    Score("max_error", "max error", "", ".4g", Compared.max_error, 0, max, ranks=False),
)
# fmt: on
RANKING = tuple(score for score in SCORES if score.ranks)
# The values of `--by`.
BY_NAME = {score.name: score for score in RANKING}
MATCH_HELP = "pair the frames of clips by their time (default) or by their number"
BY_HELP = f"the score that orders and marks (default {SSIMULACRA2.name})"


def measured(pair: Compared, scores: Sequence[Score] = RANKING) -> Scores:
    return {score.name: score.measure(pair) for score in scores}


def all_scores(reference: Picture, other: Picture) -> Scores:
    """Raises Failure if their sizes differ."""
    if other.size != reference.size:
        mine, wanted = ("{}x{}".format(*picture.size) for picture in (other, reference))
        raise Failure(
            f"{other.name} is {mine} and {reference.name} is {wanted}; a score needs one size, "
            f"so crop one, or use `zoomlab resize --size {wanted}`"
        )
    check_range(reference)
    return measured(Compared(reference.pixels, other.pixels), SCORES)


def check_range(reference: Picture) -> None:
    """Raises Failure for floats that run from -1 or to 255, which would all match once clipped."""
    if reference.pixels.dtype.kind == "f":
        low, high = value_range(colours := colour_of(reference.pixels), reference.no_data)
        if low < DARKEST or (high > BRIGHTEST and np.median(colours) > BRIGHTEST):
            raise Failure(
                f"{reference.name} has values from {low:.4g} to {high:.4g}, but a score takes 0 "
                "for black and 1 for white; rescale them"
            )


def pooled(parts: Sequence[Scores]) -> Scores:
    """The scores of a whole, from those of its equally large parts."""
    if len(parts) == 1:
        return parts[0]
    known = {s: [v for part in parts if (v := part[s.name]) is not None] for s in SCORES}
    return {score.name: score.pool(values) if values else None for score, values in known.items()}


def led_by(by: Score, scores: Sequence[Score] = RANKING) -> tuple[Score, ...]:
    return tuple(dict.fromkeys((by, *scores)))


def shown_scores(by: Score) -> tuple[Score, ...]:
    """Those that the window has room for."""
    return led_by(by, (PSNR, SSIM))


def best_first(scores: Scores, by: Score) -> list[float]:
    """A key for sorting. The other scores decide where that one is equal or missing."""
    return [-score.of(scores) for score in led_by(by)]


def leaders(results: Sequence[Scores], by: Score) -> list[bool]:
    """For each, whether it is the best or is tied with the best."""
    by = by if any(by.of(result) > -inf for result in results) else PSNR_RGB
    best = max(map(by.of, results))
    return [by.of(result) >= best - by.margin for result in results]


def verdict_for(names: Sequence[str], results: Sequence[Scores], by: Score) -> str:
    """One sentence, from two or more results with the best first."""
    tied = [name for name, leads in zip(names, leaders(results, by), strict=True) if leads]
    if len(tied) == 1:
        return f"{tied[0]} is the best by {by.title}."
    *first, last = tied if len(tied) < 5 else [*tied[:3], f"{len(tied) - 3} more"]
    margin = f"{by.margin:g} {by.unit}".strip()
    return f"{', '.join(first)} and {last} are tied: their {by.title} is within {margin}."


def for_json(scores: Scores) -> Scores:
    """JSON has no infinity."""
    return {name: None if value == inf else value for name, value in scores.items()}


def table_cells(scores: Scores | None, columns: Sequence[Score]) -> str:
    """The scores' part of a line in a text table; for None, of its heading."""
    cells = ((s.text(scores) if scores else s.heading, max(6, len(s.heading))) for s in columns)
    return "  ".join(text.rjust(width) for text, width in cells)


def luma(pixels: NDArray[Any]) -> Floats:
    """The studio-range Y on which papers report their scores, from H×W×1 grey or H×W×3 RGB."""
    weights = _BT601 if pixels.shape[2] == 3 else _BT601.sum(keepdims=True)
    y: Floats = np.einsum("yxc,c->yx", pixels, weights)
    y += 16
    return y


def levels_of(samples: Pixels) -> Floats:
    """On the 8-bit scale, and not rounded."""
    return np.asarray(samples.astype(np.float64) * _PEAK / white_of(samples.dtype))


def channel_of(pixels: Pixels, channel: str) -> Floats:
    """One of CHANNELS. This luma runs from black to white as the others do."""
    levels = levels_of(pixels)
    if channel == "alpha":
        return levels[..., -1] if has_alpha(pixels) else np.full(levels.shape[:2], float(_PEAK))
    colours = colour_of(levels)
    if colours.shape[2] == 1:
        return colours[..., 0]
    weights = _BT601 / _BT601.sum() if channel == "luma" else np.eye(3)[CHANNELS.index(channel) - 1]
    return np.asarray(colours @ weights)


def rmse(a: NDArray[Any], b: NDArray[Any]) -> float:
    difference = np.subtract(a, b, dtype=np.float64).ravel()
    return sqrt(difference @ difference / difference.size)


def psnr(a: NDArray[Any], b: NDArray[Any]) -> float:
    """In decibels; infinite for equal pictures."""
    return psnr_of(rmse(a, b))


def psnr_of(rms_error: float) -> float:
    return 20 * log10(_PEAK / rms_error) if rms_error else inf


def ssim(a: Floats, b: Floats) -> float:
    """The mean over every place where the Gaussian window lies wholly inside two H×W planes."""
    margin = SSIM_WINDOW - 1
    height, width = a.shape[0] - margin, a.shape[1] - margin
    if min(height, width) < 1:
        raise ValueError(f"SSIM needs at least {SSIM_WINDOW}×{SSIM_WINDOW} pixels")
    windows, total = _window_matrix(), 0.0
    for top in range(0, height, _TILE):
        for left in range(0, width, _TILE):
            tile = np.s_[top : top + _TILE + margin, left : left + _TILE + margin]
            x, y = a[tile], b[tile]
            down, across = (windows[: side - margin, :side] for side in x.shape)
            means = down @ np.array([x, y, x * x + y * y, x * y], np.float64) @ across.T
            product, squares = means[0] * means[1], means[0] ** 2 + means[1] ** 2
            brightness = (2 * product + _C1) / (squares + _C1)
            structure = (2 * (means[3] - product) + _C2) / (means[2] - squares + _C2)
            total += float((brightness * structure).sum())
    return total / int(height * width)


def _window_matrix() -> Floats:
    """Row i holds the window that starts at pixel i."""
    offsets = np.arange(_TILE + SSIM_WINDOW - 1) - np.arange(_TILE)[:, None] - SSIM_WINDOW // 2
    weights = np.exp(-0.5 * (offsets / _SSIM_SIGMA) ** 2) * (np.abs(offsets) <= SSIM_WINDOW // 2)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _rgb_over(pixels: Pixels, background: int) -> Pixels:
    """In levels. Grey goes the way of RGB, so that the two are equal to the last bit."""
    flat = flattened(pixels, (background,))
    levels = flat if flat.dtype == np.uint8 else levels_of(flat)
    return levels if levels.shape[2] == 3 else levels.repeat(3, axis=2)
