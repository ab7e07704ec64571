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
# So many pixels of a layer stay in the cache.
_CHUNK = 4096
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
    source = features.reshape(channels, -1)
    result = np.zeros((min(channels, len(matrix)), height, width), np.float32)
    shifts = [y * width + x for y, x in product((-1, 0, 1), repeat=2)]
    end = (height - 1) * width - 1
    gathered = np.empty((len(shifts), channels, _CHUNK), np.float32)
    for begin in range(width + 1, end, _CHUNK):
        count = min(_CHUNK, end - begin)
        for tap, shift in zip(gathered, shifts, strict=True):
            tap[:, :count] = source[:, begin + shift : begin + shift + count]
        sums = matrix @ gathered.reshape(-1, _CHUNK)[:, :count]
        result.reshape(len(result), -1)[:, begin : begin + count] = finish(sums)
    result[:, :, 0] = result[:, :, -1] = 0
    return result
