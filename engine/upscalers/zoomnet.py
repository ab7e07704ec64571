"""Our learned 2× on luma, in NumPy. The weights live in its hook file, and are read from there."""

import re
from collections.abc import Callable
from functools import cache
from itertools import groupby, product

import numpy as np

from ..core import paths
from ..core.arrays import Pixels
from .edge_rules import neighbours

# Two for the first layer, and one for each of the others.
REACH = 9
# BLAS multiplies a run of so few pixels in place, and starts no threads. So many runs stay in the
# cache.
_RUN, _RUNS = 48, 16
_PASS = re.compile(r"//!DESC zoomnet: layer (\d+)(.*?)\n}", re.DOTALL)
_TERM = re.compile(r"(\w+) \+= (?:vec4|mat4)\((.*?)\)")


@cache
def layers() -> list[Pixels]:
    """A matrix for each, with a row for each sum, and the columns in the file's order.

    The last layer reads luma as the first does, and then the features.
    """
    text = (paths.SHADERS / "upscalers" / "zoomnet.glsl").read_text(encoding="utf-8")
    matrices = []
    for _, passes in groupby(_PASS.findall(text), key=lambda found: found[0]):
        parts = [_TERM.findall(code) for _, code in passes]
        sums = dict.fromkeys(name for name, _ in parts[0])
        rows = [",".join(w for n, w in terms if n == name) for name in sums for terms in parts]
        blocks = [np.array(row.split(","), np.float32).reshape(-1, 4).T for row in rows]
        matrices.append(np.ascontiguousarray(np.vstack(blocks)))
    return matrices


def zoomnet(pixels: Pixels, factor: int = 2) -> Pixels:
    """Of height × width × 1."""
    first, *middle, last = layers()
    luma = pixels[..., 0]
    near = neighbours(luma, 2)
    differences = np.stack([near(x, y) for y, x in product(range(-2, 3), repeat=2) if x or y])
    differences -= luma
    linear, last = np.hsplit(last, [len(differences)])
    quarters = np.tensordot(linear, differences, 1)
    # Beyond the picture the features are 0.
    features = np.pad(_maxout(np.tensordot(first, differences, 1)), [(0, 0), (1, 1), (1, 1)])
    del differences
    for layer in middle:
        features = _convolved(features, layer, _maxout)
    quarters += _convolved(features, last, lambda sums: sums)[:, 1:-1, 1:-1]
    quarters += luma
    blocks = quarters.reshape(factor, factor, *luma.shape).transpose(2, 0, 3, 1)
    return blocks.reshape(factor * len(luma), -1, 1)


def _maxout(sums: Pixels) -> Pixels:
    """The larger of two sums, of which the second is given as its excess over the first."""
    base, excess = sums[: len(sums) // 2], sums[len(sums) // 2 :]
    base += np.maximum(excess, 0, out=excess)
    return base


def _convolved(features: Pixels, matrix: Pixels, finish: Callable[[Pixels], Pixels]) -> Pixels:
    """By 3×3 taps, from and to planes that have a frame of zeros.

    With the rows laid end to end, each tap of a run of pixels is another run.
    """
    channels, height, width = features.shape
    size, count = height * width, (height - 2) * width - 2
    result = np.zeros((min(channels, len(matrix)), size), np.float32)
    source = features.reshape(channels, size)
    run = min(_RUN, count)
    runs = min(_RUNS, count // run)
    step, chunk = source.itemsize, runs * run
    shape, strides = (runs, 3, 3, channels, run), (run, width, 1, size, 1)
    taps, sums = np.empty(shape, np.float32), np.empty((len(matrix), runs, run), np.float32)
    # The last chunk overlaps the one before it, so that all have one shape.
    for begin in [*range(0, count - chunk, chunk), count - chunk]:
        taps[:] = np.ndarray(shape, np.float32, source, step * begin, [step * n for n in strides])
        np.matmul(matrix, taps.reshape(runs, -1, run), out=sums.transpose(1, 0, 2))
        result[:, width + 1 + begin :][:, :chunk] = finish(sums.reshape(-1, chunk))
    planes = result.reshape(-1, height, width)
    planes[:, :, 0] = planes[:, :, -1] = 0
    return planes
