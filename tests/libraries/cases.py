"""Seeded pictures and sizes on which presets are judged, and how far off each may be."""

import numpy as np

from tests.libraries.judges import library_of
from zoomlab.filters.registry import KERNELS

_EXACT = ("pillow", "torch-uint8", "opencv", "pygame")


def allowed(name):
    """In levels of an 8-bit picture."""
    if KERNELS[name].copies_pixels or name == "onnx":
        return 0
    if name.startswith(_EXACT):
        return int(name == "opencv-cubic")
    return 2 if name.startswith(("vips", "ffmpeg")) else 1


def geometries(count, longest, seed):
    """Pairs of a source and a size: any to any, thumbnails, whole factors, and much smaller."""
    random = np.random.default_rng(seed)
    for number in range(count):
        source, size = random.integers(1, longest + 1, (2, 2))
        if number % 5 == 1:
            source = source * 3 + longest
            size = np.maximum(1, np.round(source / random.uniform(1.1, 9)))
        elif number % 5 == 2:
            size = size // 2 + 1
            source = size * random.integers(1, 5, 2)
        elif number % 5 == 3:
            size = size // 3 + longest // 6
            source = source + longest
        yield tuple(map(int, source)), tuple(map(int, size))


def cases(name, count, longest, photograph=None, seed=0):
    """Pairs of pixels and a size. Two in three are RGB, and the others grey."""
    library, random = library_of(name), np.random.default_rng(seed)
    for number, ((width, height), size) in enumerate(geometries(count, longest, seed)):
        if library == "ffmpeg":  # It reads beyond the end of a row of odd length.
            width += width % 2
        if library.startswith("MATLAB"):  # Octave does not normalise, so its weights must sum to 1.
            width, height = (
                old if new >= old else old // new * new
                for old, new in zip((width, height), size, strict=True)
            )
        if library == "PyTorch" and name.endswith("-aa"):  # It disagrees with itself at 1.
            size = max(2, size[0]), size[1]
        if photograph is None:
            pixels = random.integers(0, 256, (height, width, 3), np.uint8)
        else:
            top, left = random.integers(0, np.subtract(photograph.shape[:2], (height, width)))
            pixels = photograph[top : top + height, left : left + width]
        is_grey = number % 3 == 2
        yield np.ascontiguousarray(pixels[..., 1] if is_grey else pixels), size


def errors(name, ours, theirs, source):
    """Of each sample that is judged."""
    error = abs(ours.astype(float) - theirs)
    if name not in ("torch-nearest-exact", "matlab-nearest"):
        return error.ravel()
    # At ties PyTorch disagrees with itself, and Octave's rounding errors need not be MATLAB's.
    sides = zip(source.shape[:2], ours.shape[:2], strict=True)
    rows, columns = ((2 * np.arange(new) + 1) * old % (2 * new) > 0 for old, new in sides)
    return error[rows][:, columns].ravel()


def recorded_cases(name):
    """Small ones, and one that is large enough for `-thumbnail` to go its own way."""
    yield from cases(name, 5, 16)
    yield np.random.default_rng(1).integers(0, 256, (108, 96, 3), np.uint8), (16, 18)
