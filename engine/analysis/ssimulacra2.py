"""SSIMULACRA 2.1 (Jon Sneyers, 2023): 100 is perfect, 90 looks the same, 70 is good, 30 is poor.

Both pictures go to XYB, a colour space that follows the eye, at six scales. Three maps of errors
are made for each channel and scale, and the score is a weighted sum of their norms.
"""

from collections.abc import Iterator
from functools import cache
from threading import Event

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..core.arrays import Floats, Pixels
from ..core.colour import srgb_decoded
from ..pictures.convert import flattened, has_alpha, to_depth

LEAST_SIDE = 8

# A row for each channel and scale. It has the weights of the mean of each map (structure, added
# edges, lost edges), and then those of their 4-norms. Published weights under 0.003 are left out:
# they move a score by hundredths, and would take most of the time.
# fmt: off
_WEIGHTS = np.array([
    (0, 0, 0, 0, 0, 0),  # X, red against green
    (0, 0, 0, 1.1042, 0, 0),
    (0, 0, 0, 1.8422, 11.441, 0),
    (0, 0, 0, 1.8788, 10.949, 0),
    (0, 0.96779, 0, 0, 0.99818, 0),
    (0, 0, 0, 0, 0, 0),
    (0, 0, 0, 7.4669, 0, 17.446),  # Y, lightness
    (0, 0, 0, 6.6837, 0, 1.0279),
    (225.21, 0, 0, 19.213, 0, 0),
    (176.39, 0, 0, 24.433, 0.28521, 0),
    (0, 0, 0, 34.779, 44.836, 0),
    (0, 0, 0, 0, 0, 0),
    (0, 0, 0, 0, 0, 0),  # B, blue against yellow
    (0, 0, 0, 0, 0, 0),
    (0, 0, 0, 0, 0, 0),
    (0, 0, 0, 8.827, 23.192, 0),
    (95.108, 0.9864, 0.98344, 0, 171.27, 0.98079),
    (0, 0, 0, 0, 0, 0),
])
# fmt: on
_SCALES = 6
# From linear sRGB to the responses of the eye's three kinds of cone, and theirs in the dark.
_TO_CONES = np.array(
    [(0.30, 0.622, 0.078), (0.23, 0.692, 0.078), (0.24342269, 0.20476744, 0.55180987)], np.float32
)
_DARK = 0.0037930733
# From the cube roots of those responses to X, Y and B, each moved to lie from about 0 to 1.
_TO_XYB = np.array([(7, -7, 0), (0.5, 0.5, 0), (-0.5, -0.5, 1)], np.float32)
_OFFSETS = (0.42, 0.01 - _DARK ** (1 / 3), 0.55)
_C2 = 0.0009
# Half of the blur: what the recursive Gaussian of Charalampidis (2016) comes to for σ = 1.5.
_BLUR = (0.26462111, 0.21292859, 0.10933537, 0.03601111, 0.00941437)
_REACH = len(_BLUR) - 1
# A blur is a product with a band matrix, for this many rows or columns at a time.
_BLOCK = 16
# About so many pixels at a time stay in the processor's cache.
_BAND_PIXELS = 1 << 15
# A picture with alpha is laid on a dark and on a light grey, and the worse score counts.
_BACKGROUNDS = (0.1 * 255, 0.9 * 255)


def ssimulacra2(reference: Pixels, other: Pixels, cancel: Event | None = None) -> float | None:
    """Of two sRGB pictures of one size. None if a side is under `LEAST_SIDE`."""
    if min(reference.shape[:2]) < LEAST_SIDE:
        return None
    if reference.dtype == other.dtype and np.array_equal(reference, other):
        return 100.0  # BLAS may round the two blurs differently.
    backgrounds = _BACKGROUNDS if has_alpha(reference) or has_alpha(other) else _BACKGROUNDS[:1]
    error = 0.95623826 * max(_error(reference, other, grey, cancel) for grey in backgrounds)
    error = 2.32676564 * error - 0.020884521 * error**2 + 6.2484966e-5 * error**3
    return float(100 - 10 * error**0.62763365)


def _error(reference: Pixels, other: Pixels, background: float, cancel: Event | None) -> float:
    height, width = reference.shape[:2]
    # A scale counts if the one before it is large enough. With fewer than six, the reference
    # program takes the weights in the same order, so they move to other channels; so do we.
    count = 1 + sum(-(-min(height, width) // 2**n) >= LEAST_SIDE for n in range(_SCALES - 1))
    weights, error = _WEIGHTS[: 3 * count].reshape(3, count, 6), 0.0
    cones = np.empty((2, 3, 0, 0), np.float32)
    for scale in range(count):
        sums, halves = np.zeros((3, 6)), []
        channels = np.flatnonzero(weights[:, scale].any(axis=1))
        for rows, inner in _bands(height, width):
            if cancel and cancel.is_set():
                return 0
            band = cones[:, :, rows] if scale else _cones(reference[rows], other[rows], background)
            halves.append(_halved(band[:, :, inner]))
            roots = np.cbrt(band) if len(channels) else band
            for c in channels:
                pair = (_TO_XYB[c] @ roots.reshape(2, 3, -1) + _OFFSETS[c]).reshape(2, -1, width)
                sums[c] += _sums_of_maps(pair, inner, weights[c, scale] > 0)
        norms = (sums / (height * width)) ** np.repeat([1, 1 / 4], 3)
        error += float((weights[:, scale] * norms).sum())
        cones = np.concatenate(halves, axis=2)
        height, width = cones.shape[2:]
    return error


def _bands(height: int, width: int) -> Iterator[tuple[slice, slice]]:
    """Each band's rows with those that its blur reads, and which of these are its own."""
    step = _BLOCK * max(2, _BAND_PIXELS // (_BLOCK * width))
    for top in range(0, height, step):
        first, bottom = max(0, top - _REACH), min(height, top + step)
        yield slice(first, bottom + _REACH), slice(top - first, bottom - first)


def _cones(reference: Pixels, other: Pixels, background: float) -> Pixels:
    """As 2×3×H×W. They are linear, so a smaller scale is their mean."""
    cones = np.empty((2, 3, *reference.shape[:2]), np.float32)
    for pixels, planes in zip((reference, other), cones, strict=True):
        if pixels.dtype != np.uint8 or has_alpha(pixels):
            pixels = flattened(to_depth(pixels, np.uint16), (background,))
        light = _light_table(np.iinfo(pixels.dtype).max).take(pixels, mode="wrap")
        rgb = light if light.shape[2] == 3 else light.repeat(3, axis=2)
        np.matmul(_TO_CONES, rgb.reshape(-1, 3).T, out=planes.reshape(3, -1))
    return cones


@cache
def _light_table(white: int) -> Pixels:
    """Each row of the cones' matrix adds up to 1, so their response in the dark can go in here."""
    return (srgb_decoded(np.arange(white + 1) / white) + _DARK).astype(np.float32)


def _halved(planes: Pixels) -> Pixels:
    """The means of 2×2 pixels. An odd side has its last row or column twice."""
    height, width = planes.shape[2:]
    if height % 2 or width % 2:
        planes = np.pad(planes, ((0, 0), (0, 0), (0, height % 2), (0, width % 2)), "edge")
    rows = planes[:, :, ::2] + planes[:, :, 1::2]
    halved: Pixels = rows[..., ::2] + rows[..., 1::2]
    halved *= 0.25
    return halved


def _sums_of_maps(pair: Pixels, inner: slice, wanted: Pixels) -> Floats:
    """Of one channel of both pictures: the sum of each map, and then of its fourth power."""
    a, b = pair
    mean_a, mean_b, squares, apart = _blurred([a, b, a * a + b * b, np.square(a - b)], inner)
    # SSIM's term for structure, written by the variance of a − b, in which little cancels.
    shift = np.square(mean_a - mean_b)
    unlike = (apart - shift) / (squares - mean_a * mean_a - mean_b * mean_b + _C2)
    maps = {0: np.maximum(unlike + shift * (1 - unlike), 0)}
    if wanted[1:3].any() or wanted[4:].any():
        edges_a = np.abs(a[inner] - mean_a)
        added = (np.abs(b[inner] - mean_b) - edges_a) / (1 + edges_a)
        maps |= {1: np.maximum(added, 0), 2: np.maximum(-added, 0)}
    sums = np.zeros(6)
    for index, errors in maps.items():
        if wanted[index]:
            sums[index] = errors.sum()
        if wanted[index + 3]:
            squared = np.square(errors).ravel()
            sums[index + 3] = squared @ squared
    return sums


def _blurred(planes: list[Pixels], inner: slice) -> Pixels:
    """Their inner rows. All is 0 beyond the picture's edge."""
    (rows, width), height = planes[0].shape, inner.stop - inner.start
    down, across = (-(-side // _BLOCK) * _BLOCK for side in (height, width))
    padded = np.zeros((len(planes), down + 2 * _REACH, across + 2 * _REACH), np.float32)
    top, window, matrix = _REACH - inner.start, _BLOCK + 2 * _REACH, _blur_matrix()
    for plane, place in zip(planes, padded, strict=True):
        place[top : top + rows, _REACH : _REACH + width] = plane
    blocks = sliding_window_view(padded, window, axis=1)[:, ::_BLOCK].swapaxes(2, 3)
    lines = (matrix.T @ blocks).reshape(len(planes) * down, -1)
    blocks = sliding_window_view(lines, window, axis=1)[:, ::_BLOCK].swapaxes(0, 1)
    result = np.empty((len(lines), across // _BLOCK, _BLOCK), np.float32)
    np.matmul(blocks, matrix, out=result.swapaxes(0, 1))
    return np.ascontiguousarray(result.reshape(len(planes), down, across)[:, :height, :width])


@cache
def _blur_matrix() -> Pixels:
    """Column i holds the weights of output i."""
    distances = np.abs(np.arange(_BLOCK + 2 * _REACH)[:, None] - np.arange(_BLOCK) - _REACH)
    return np.array([*_BLUR, 0], np.float32).take(distances, mode="clip")
