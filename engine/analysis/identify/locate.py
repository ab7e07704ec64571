"""Where a copy lies in its original, whatever the filter.

Normalised cross-correlation finds the place roughly, over many sizes. Lucas and Kanade's method
then refines it, on ever less blurred versions of both.

The copy may lie on its side: most libraries resize a JPEG as it is stored, and some then drop its
orientation tag.
"""

from collections.abc import Iterable
from itertools import product
from math import sqrt

import numpy as np
from PIL import Image

from ...backends.cpu.apply import apply_plan
from ...core.arrays import Floats, Pixels
from ...filters.registry import builtin
from ...pictures.convert import colour_of, has_alpha, upright, white_of
from ...plan.resize import resize_plan

# The longest side at which the two are compared, and the side of the copy when it is slid about.
_LONGEST, _TEMPLATE = 640, 32
# Samples a side in each round of refining.
_ROUGH, _FINER = 24, (64, 160)
# What share of the original's side the copy may show.
_SHARES = 0.965 ** np.arange(59)
_STRETCHED_SHARES = _SHARES[:46:2]
_MOST_STRETCH = 1.6
# Correlations: above the first the place is certain, and below the second it is not found.
_CERTAIN, _UNRELATED = 0.995, 0.8


def locate(original: Pixels, copy: Pixels) -> tuple[float, Floats | None]:
    """Their correlation, and the copy's [[left, right], [top, bottom]], if it is there at all."""
    large, small = _grey(original), _grey(copy)
    if min(*large.shape, *small.shape) < 6 or small.std() < 1e-4:
        return 0.0, None
    matcher = _TemplateMatcher(large, small)
    shape = np.divide(copy.shape[1::-1], original.shape[1::-1])
    shape /= shape.max()

    def best_of(starts: Iterable[Floats]) -> tuple[float, Floats]:
        return max((_refined(large, small, box, _ROUGH) for box in starts), key=lambda r: r[0])

    whole = np.array([[0.0, 1.0], [0.0, 1.0]])
    correlation, box = best_of([whole])
    if correlation < _CERTAIN:
        correlation, box = best_of([box, *matcher.best(shape * share for share in _SHARES)])
    if correlation < _CERTAIN:
        shares = map(np.array, product(_STRETCHED_SHARES, repeat=2))
        mild = (each for each in shares if np.ptp(np.log(each / shape)) < np.log(_MOST_STRETCH))
        correlation, box = best_of([box, *matcher.best(mild)])
    if correlation < _UNRELATED:
        return correlation, None
    for samples in _FINER:
        box = _refined(large, small, box, samples)[1]
    return correlation, np.asarray(box * np.array(original.shape[1::-1])[:, None])


def _grey(pixels: Pixels) -> Pixels:
    height, width = pixels.shape[:2]
    size = min(width, _LONGEST), min(height, _LONGEST)
    if size != (width, height):
        plan = resize_plan(builtin("area"), (width, height), size=size, has_alpha=has_alpha(pixels))
        pixels = apply_plan(pixels, plan, deep=True)
    values = pixels.astype(np.float32) / white_of(pixels.dtype)
    colour = colour_of(values)
    grey: Pixels = colour @ np.full(colour.shape[2], 1 / colour.shape[2], np.float32)
    return grey * values[..., -1] if has_alpha(values) else grey


class _TemplateMatcher:
    """Slides a small copy over the original. Boxes are in shares of the original's sides."""

    def __init__(self, large: Pixels, small: Pixels) -> None:
        self._large = _shrunk(Image.fromarray(large), 8 * _TEMPLATE, 8 * _TEMPLATE)
        template = np.asarray(_shrunk(Image.fromarray(small), _TEMPLATE, _TEMPLATE), np.float64)
        self._template = (template - template.mean()) / (template.std() * _TEMPLATE + 1e-9)

    def best(self, shares: Iterable[Floats]) -> list[Floats]:
        sizes = dict.fromkeys(tuple(np.rint(_TEMPLATE / each).astype(int)) for each in shares)
        peaks = [self._peak(*size) for size in sizes if max(size) <= 16 * _TEMPLATE]
        return [box for _, box in sorted(peaks, key=lambda peak: -peak[0])[:3]]

    def _peak(self, width: int, height: int) -> tuple[float, Floats]:
        scene = np.asarray(_shrunk(self._large, width, height), np.float64)
        padded = -(-height // 16) * 16, -(-width // 16) * 16  # FFTs of prime lengths are slow.
        spectrum = np.fft.rfft2(scene, padded) * np.fft.rfft2(self._template, padded).conj()
        spread = _window_sums(scene * scene) - _window_sums(scene) ** 2 / _TEMPLATE**2
        products = np.fft.irfft2(spectrum, padded)[: len(spread), : spread.shape[1]]
        correlation = products / np.sqrt(np.maximum(spread, 1e-6))
        y, x = np.unravel_index(correlation.argmax(), correlation.shape)
        box = np.array([[x, x + _TEMPLATE], [y, y + _TEMPLATE]]) / [[width], [height]]
        return float(correlation[y, x]), box


def _shrunk(image: Image.Image, width: int, height: int) -> Image.Image:
    return image.resize((int(width), int(height)), Image.Resampling.BILINEAR)


def _window_sums(values: Floats) -> Floats:
    sums = np.zeros((len(values) + 1, values.shape[1] + 1))
    sums[1:, 1:], n = values.cumsum(0).cumsum(1), _TEMPLATE
    return np.asarray(sums[n:, n:] - sums[:-n, n:] - sums[n:, :-n] + sums[:-n, :-n])


def _refined(large: Pixels, small: Pixels, box: Floats, samples: int) -> tuple[float, Floats]:
    """The correlation, and the better box."""
    old, new = np.array(large.shape[::-1]), np.array(small.shape[::-1])
    # In shares of the copy's sides: no finer than the pixels of either, which may alias.
    sigmas = 0.8 / np.minimum(samples, np.minimum(new, old * np.diff(box)[:, 0]))
    places = [np.linspace(m, 1 - m, samples) for m in np.minimum(2.5 * sigmas, 0.3)]
    across, down = (_blurs(places[i], sigmas[i], new[i])[0] for i in (0, 1))
    wanted = (down @ small @ across.T).ravel()
    x, y = places[0][None, :], places[1][:, None]
    for _ in range(8):
        widths = np.diff(box)[:, 0]
        if (widths * old).min() < 4 or widths.min() < 0.05 or box.min() < -0.5 or box.max() > 1.5:
            return 0.0, box
        (across, across_slope), (down, down_slope) = (
            _blurs(box[i, 0] + places[i] * widths[i], sigmas[i] * widths[i], old[i]) for i in (0, 1)
        )
        rows = down @ large
        seen, dx, dy = rows @ across.T, rows @ across_slope.T, down_slope @ large @ across.T
        # The last two allow for another contrast and brightness.
        terms = dx * (1 - x), dx * x, dy * (1 - y), dy * y, seen, np.ones_like(seen)
        columns = np.array(terms, np.float64).reshape(len(terms), -1)
        moves = np.linalg.lstsq(columns @ columns.T, columns @ (wanted - seen.ravel()))[0]
        moves = moves[:4].reshape(2, 2) / sigmas[:, None] / widths[:, None]
        box = box + moves.clip(-2, 2) * (sigmas * widths)[:, None]
        if np.abs(moves).max() < 0.02:
            break
    a, b = seen.ravel() - seen.mean(), wanted - wanted.mean()
    return float(a @ b / (sqrt((a @ a) * (b @ b)) + 1e-12)), box


def _blurs(places: Floats, sigma: float, count: int) -> tuple[Pixels, Pixels]:
    """Matrices for a Gaussian mean of `count` pixels about each place, and for its slope."""
    offsets = (((np.arange(count) + 0.5) / count - places[:, None]) / sigma).astype(np.float32)
    offsets = offsets.clip(-6, 6)  # Smaller weights would be denormal, and slow.
    weights = np.exp(-0.5 * offsets * offsets)
    weights /= weights.sum(axis=1, keepdims=True)
    mean = (weights * offsets).sum(axis=1, keepdims=True)
    return weights, weights * (offsets - mean) / np.float32(sigma)


def orientation_to_undo(original: Pixels, copy: Pixels, its_tag: int, copys_tag: int) -> int:
    """The Exif orientation to take off the original, so that it lies as the copy is stored."""
    if its_tag == 1 or copys_tag != 1:
        return copys_tag
    is_on_its_side = locate(as_stored(original, its_tag), copy)[0] > locate(original, copy)[0]
    return its_tag if is_on_its_side else 1


def as_stored(pixels: Pixels, tag: int) -> Pixels:
    return upright(pixels, {6: 8, 8: 6}.get(tag, tag))  # The other turns undo themselves.
