"""Our networks that double a picture, in NumPy. The weights are read from their hook files."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from ..core import paths
from ..core.arrays import Pixels
from ..core.colour import LUMA
from ..core.geometry import Part
from .edge_rules import neighbours

# Two for the first layer, and one for each of the others.
REACH = 9
# BLAS multiplies a run of so few pixels in place, and starts no threads. It is quickest on
# whole vectors.
_RUN, _VECTOR = 48, 16
# The sums of so many pixels stay in the processor's cache.
_CHUNK = 3072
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


def network(name: str, pixels: Pixels, factor: int = 2, needed: Part | None = None) -> Pixels:
    """Of height × width × planes, which are as many as the network takes.

    The result is right only over the pixels that are `needed`, if those are given.
    """
    first, *middle, last = layers(name)
    height, width, planes = pixels.shape
    whole, count = Part.whole((width, height)), len(first.matrix) // 2

    def chunks(later_layers: int) -> Iterator[tuple[slice, slice]]:
        """Rows and columns that cover what so many layers read. The columns may run over."""
        columns, rows = (needed or whole).widened(later_layers).overlap(whole)
        across = slice(columns.start, columns.stop + -len(columns) % _VECTOR)
        tall = max(4, _CHUNK // len(columns))
        return ((slice(top, min(top + tall, rows.stop)), across) for top in rows[::tall])

    # These arrays are rows × channels × columns, with spare columns on the right.
    quarters = np.zeros((height, len(last.matrix), width + _VECTOR), np.float32)
    # Beyond the picture the features are 0, so they have a frame of zeros.
    features, earlier = np.zeros((2, height + 2, count, width + _VECTOR + 2), np.float32)

    near = neighbours(np.pad(pixels, [(0, 0), (0, _VECTOR), (0, 0)], "edge"), 2)
    around = [near(x, y).swapaxes(1, 2) for y, x in product(range(-2, 3), repeat=2)]
    own = around.pop(len(around) // 2)
    linear, matrix = np.hsplit(last.matrix, [len(around) * planes])
    for rows, columns in chunks(len(middle) + 1):
        differences = np.stack([each[rows, :, columns] for each in around], axis=1)
        differences -= own[rows, None, :, columns]
        differences = differences.reshape(len(differences), -1, differences.shape[-1])
        quarters[rows, :, columns] = _mixed(linear, differences)
        features[1:, :, 1:][rows, :, columns] = _maxout(first, differences)
    for number, layer in enumerate(middle):
        features[..., width + 1 :] = 0
        features, earlier = earlier, features
        for rows, columns in chunks(len(middle) - number):
            features[1:, :, 1:][rows, :, columns] = _maxout(layer, _taps(earlier, rows, columns))
    features[..., width + 1 :] = 0
    for rows, columns in chunks(0):
        quarters[rows, :, columns] += _mixed(matrix, _taps(features, rows, columns))

    blocks = quarters[..., :width].swapaxes(0, 1).reshape(planes, factor, factor, height, width)
    centre = pixels.transpose(2, 0, 1)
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


def _maxout(layer: Layer, values: Pixels) -> Pixels:
    """The larger of two sums, of which the second is given as its excess over the first."""
    sums, count = _mixed(layer.matrix, values), len(layer.matrix) // 2
    base, excess = sums[:, :count], sums[:, count:]
    if layer.bias.size:
        excess += layer.bias
    # NumPy compares with an array five times as fast as with a number.
    base += np.maximum(excess, np.zeros(excess.shape[1:], np.float32), out=excess)
    return base


def _taps(features: Pixels, rows: slice, columns: slice) -> Pixels:
    """For this part within the frame: the channels of the 3×3 pixels around each pixel.

    Each row is copied three times, a pixel apart. Those of three rows then lie end to end.
    """
    height, width = rows.stop - rows.start, columns.stop - columns.start
    channels, (row, channel, pixel) = features.shape[1], features.strides
    shape, start = (height + 2, 3, channels, width), rows.start * row + columns.start * pixel
    copies = np.ndarray(shape, np.float32, features, start, (row, pixel, channel, pixel)).copy()
    row, _, channel, pixel = copies.strides
    return np.ndarray((height, 9 * channels, width), np.float32, copies, 0, (row, channel, pixel))


def _mixed(matrix: Pixels, values: Pixels) -> Pixels:
    """Weighted sums of the channels."""
    height, _, width = values.shape
    sums, whole = np.empty((height, len(matrix), width), np.float32), width - width % _RUN

    def runs(array: Pixels) -> Pixels:
        return array[..., :whole].reshape(*array.shape[:2], -1, _RUN).swapaxes(1, 2)

    np.matmul(matrix, runs(values), out=runs(sums))
    np.matmul(matrix, values[..., whole:], out=sums[..., whole:])
    return sums
