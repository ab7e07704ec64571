"""Our networks that double a picture, in NumPy. The weights are read from their hook files."""

import re
from collections.abc import Callable
from functools import cache, partial
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ..core import paths
from ..core.arrays import Pixels
from ..core.colour import LUMA
from .edge_rules import neighbours

# Two for the first layer, and one for each of the others.
REACH = 9
# BLAS multiplies a run of so few pixels in place, and starts no threads. So many runs stay in the
# cache.
_RUN, _RUNS = 48, 16
_PASS = re.compile(r"//!DESC \S+: layer (\d+)(.*?)\n}", re.DOTALL)
_TERM = re.compile(r"(\w+) \+= \w+\((.*?)\)")
_BIAS = re.compile(r"excess = vec4\((.*?,.*?)\)")


class Layer(NamedTuple):
    # A row for each sum, and the columns in the file's order.
    matrix: Pixels
    # A column that is added to the second half of the sums, or is empty.
    bias: Pixels


@cache
def layers(name: str) -> list[Layer]:
    """The last one reads the picture as the first does, and then the features."""
    text = (paths.SHADERS / "upscalers" / f"{name}.glsl").read_text(encoding="utf-8")
    result = []
    for _, passes in groupby(_PASS.findall(text), key=lambda found: found[0]):
        codes = [code for _, code in passes]
        parts = [_TERM.findall(code) for code in codes]
        sums = dict.fromkeys(total for total, _ in parts[0])
        rows = [",".join(w for t, w in terms if t == total) for total in sums for terms in parts]
        blocks = [np.array(row.split(","), np.float32).reshape(-1, 4).T for row in rows]
        bias = np.array([four.split(",") for four in _BIAS.findall("".join(codes))], np.float32)
        result.append(Layer(np.ascontiguousarray(np.vstack(blocks)), bias.reshape(-1, 1)))
    return result


def network(name: str, pixels: Pixels, factor: int = 2) -> Pixels:
    """Of height × width × planes, which are as many as the network takes."""
    first, *middle, last = layers(name)
    height, width, planes = pixels.shape
    near = neighbours(pixels, 2)
    centre = pixels.transpose(2, 0, 1)
    around = [near(x, y) for y, x in product(range(-2, 3), repeat=2) if x or y]
    differences = np.empty((len(around), *centre.shape), np.float32)
    for difference, neighbour in zip(differences, around, strict=True):
        np.subtract(neighbour.transpose(2, 0, 1), centre, out=difference)
    differences = differences.reshape(-1, height, width)
    linear, matrix = np.hsplit(last.matrix, [len(differences)])
    quarters = _mixed(linear, differences)
    features = _maxout(first.bias, _mixed(first.matrix, differences).reshape(-1, height * width))
    features = features.reshape(-1, height, width)
    del differences, difference
    # Beyond the picture the features are 0.
    features = np.pad(features, [(0, 0), (1, 1), (1, 1)])
    for layer in middle:
        features = _convolved(features, layer.matrix, partial(_maxout, layer.bias))
    quarters += _convolved(features, matrix, lambda sums: sums)[:, 1:-1, 1:-1]
    blocks: Pixels = quarters.reshape(planes, factor, factor, height, width)
    blocks += centre[:, None, None]
    if planes == 3:
        _limit_colour(blocks, centre)
    return blocks.transpose(3, 1, 4, 2, 0).reshape(factor * height, factor * width, planes)


def _limit_colour(rgb: Pixels, source: Pixels) -> None:
    """To twice that of the source pixels around, so that grey stays grey. Planes come first."""

    def colourfulness(rgb: Pixels) -> Pixels:
        red, green, blue = rgb
        return np.asarray(np.sqrt((red - green) ** 2 + (green - blue) ** 2 + (blue - red) ** 2))

    near = neighbours(colourfulness(source), 1)
    most = 2 * np.max([near(x, y) for y, x in product((-1, 0, 1), repeat=2)], axis=0)
    excess = np.maximum(1 - most / np.maximum(colourfulness(rgb), 1e-6), 0)
    # From green, so that no rounding moves a grey.
    colour = rgb - rgb[1]
    rgb -= excess * (colour - np.tensordot(LUMA.astype(np.float32), colour, 1))


def _mixed(matrix: Pixels, planes: Pixels) -> Pixels:
    """Weighted sums of planes, a row at a time: BLAS starts threads for a larger product."""
    sums = np.empty((len(matrix), *planes.shape[1:]), np.float32)
    np.matmul(matrix, planes.swapaxes(0, 1), out=sums.swapaxes(0, 1))
    return sums


def _maxout(bias: Pixels, sums: Pixels) -> Pixels:
    """The larger of two sums, of which the second is given as its excess over the first."""
    base, excess = sums[: len(sums) // 2], sums[len(sums) // 2 :]
    if bias.size:
        excess += bias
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
