"""How near a picture is to a reference. A score is a row of `SCORES`, which all tables read.

Values are on the 8-bit scale, where white is 255.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf, isinf, log10, sqrt
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Floats, Pixels
from ..core.errors import Failure
from ..pictures.convert import colour_of, flattened, has_alpha, strips, white_of
from ..pictures.picture import Picture

SSIM_WINDOW = 11
CHANNELS = ("luma", "red", "green", "blue", "alpha")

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
    # The reference's luma by band, to share among several comparisons with it.
    kept: dict[int, Floats] | None = field(default=None, kw_only=True)

    @cached_property
    def of_luma(self) -> tuple[float, float | None]:
        """PSNR and SSIM, over white. One pass makes both."""
        height, width = self.reference.shape[:2]
        squares = similarity = 0.0
        for top in range(0, height, _BAND):
            if self.cancel and self.cancel.is_set():
                break
            rows, kept = slice(top, top + _BAND + _MARGIN), {} if self.kept is None else self.kept
            if top not in kept:
                kept[top] = _luma_over_white(self.reference[rows])
            a, b = kept[top], _luma_over_white(self.other[rows])
            squares += float(np.square(a[:_BAND] - b[:_BAND]).sum())
            if min(a.shape) > _MARGIN:
                similarity += ssim(a, b) * (len(a) - _MARGIN)
        mean = similarity / (height - _MARGIN) if min(height, width) > _MARGIN else None
        return psnr_of(sqrt(squares / (height * width))), mean

    def max_error(self) -> float:
        """In levels, over all channels. Alpha that is missing is opaque."""
        greatest = 0.0
        for rows in strips(*self.reference.shape[:2]):
            a, b = self.reference[rows], self.other[rows]
            alphas = [levels_of(each[..., -1]) if has_alpha(each) else 255 for each in (a, b)]
            colours = levels_of(colour_of(a)) - levels_of(colour_of(b))
            greatest = max(greatest, np.abs(colours).max(), np.abs(alphas[0] - alphas[1]).max())
        return int(greatest) if greatest == int(greatest) else float(greatest)


@dataclass(frozen=True)
class Score:
    # Its key in JSON.
    name: str
    title: str
    unit: str
    format: str
    measure: Callable[[Compared], float | None]
    # The score of a whole, from those of its equally large parts.
    pool: Callable[[Sequence[float]], float] = lambda parts: sum(parts) / len(parts)
    # Whether `rank` and the window give it too. Higher is then better.
    ranks: bool = True

    @property
    def heading(self) -> str:
        return f"{self.title} {self.unit}".strip()

    def text(self, scores: Scores, missing: str = "n/a") -> str:
        if (value := scores[self.name]) is None:
            return missing
        return "equal" if isinf(value) else format(value, self.format)


def _pooled_decibels(parts: Sequence[float]) -> float:
    return psnr_of(_PEAK * sqrt(sum(10 ** (-part / 10) for part in parts) / len(parts)))


SCORES = (
    Score("psnr", "PSNR", "dB", ".2f", lambda pair: pair.of_luma[0], _pooled_decibels),
    Score("ssim", "SSIM", "", ".4f", lambda pair: pair.of_luma[1]),
    Score("max_error", "max error", "", ".4g", Compared.max_error, max, ranks=False),
)
# The first of these orders a ranking, and the others settle its ties.
RANKING = tuple(score for score in SCORES if score.ranks)


def measured(pair: Compared, scores: Sequence[Score] = RANKING) -> Scores:
    return {score.name: score.measure(pair) for score in scores}


def all_scores(reference: Picture, other: Picture) -> Scores:
    """Raises Failure if their sizes differ."""
    if other.size != reference.size:
        mine, wanted = ("{}x{}".format(*picture.size) for picture in (other, reference))
        raise Failure(
            f"{other.name} is {mine} and {reference.name} is {wanted}; a score needs one size, "
            f"which `zoomlab resize --size {wanted}` gives"
        )
    return measured(Compared(reference.pixels, other.pixels), SCORES)


def pooled(parts: Sequence[Scores]) -> Scores:
    """The scores of a whole, from those of its equally large parts."""
    if len(parts) == 1:
        return parts[0]
    known = {s: [v for part in parts if (v := part[s.name]) is not None] for s in SCORES}
    return {score.name: score.pool(values) if values else None for score, values in known.items()}


def best_first(scores: Scores) -> list[float]:
    """A key for sorting."""
    return [-(scores[score.name] or 0) for score in RANKING]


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


def _luma_over_white(pixels: Pixels) -> Floats:
    """Grey goes the way of RGB, so that the two are equal to the last bit."""
    flat = flattened(pixels, (255,))
    levels = flat if flat.dtype == np.uint8 else levels_of(flat)
    return luma(levels if levels.shape[2] == 3 else levels.repeat(3, axis=2))
