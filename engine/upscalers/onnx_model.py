"""An ONNX model as an upscaler, run in overlapping tiles so that its memory stays bounded."""

import math
import re
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..core.arrays import Pixels
from ..core.errors import Failure
from ..core.geometry import Part
from .onnx_network import Network, Traits, probe
from .recipe import Function, Link, PassEntry, Recipe, Run, Setting, Task
from .regions import LARGEST_WHOLE
from .texts import read_bytes

LARGEST_MODEL = 512 << 20
PROBE_SECONDS = 120
# The side of a tile, for a model that takes any. One of 256 fits in it with its margins.
TILE = 384
# For blended tiles: this many pixels are dropped at a tile's edge, and as many more are faded.
_FAR_MARGIN = 24
# How far beyond 0 to 1 the halos of an earlier stage may go.
_OVERSHOOT = 0.5
# How a file says that its weights lie in another: the key, and then a string of some length.
_EXTERNAL = re.compile(rb"\x0a\x08location\x12([\x01-\x7f])")
_TILES = Setting("tiles", 0, 0, 1, "Blends tiles: any size, but not exact", True, ("off", "on"))
_TOO_LARGE = (
    f"reads far away, so it runs on the whole picture and may make only {LARGEST_WHOLE / 1e6:g} MP;"
    " use a smaller picture, or its option tiles=on, which is near but not exact"
)


class TileSide(NamedTuple):
    """A tile along one axis."""

    start: int
    length: int
    # For each pixel of its result. Those of all tiles add up to 1.
    weights: Pixels


class Model(Recipe):
    kind = "ONNX model"

    def __init__(
        self, network: Network, traits: Traits, cost: float, other_files: Sequence[str]
    ) -> None:
        self._network, self.traits = network, traits
        self._cost = cost
        # Tiles change the result of a model that reads far, unless it takes only one size anyway.
        self._reads_far = traits.reach is None and not (network.height and network.width)
        self.settings = (_TILES,) if self._reads_far else ()
        self.other_files = tuple(other_files)

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        traits = self.traits
        size = task.source[0] * traits.factor, task.source[1] * traits.factor
        is_whole = self._reads_far and not links[0].values.get(_TILES.name)
        apply = partial(self._apply, is_whole=is_whole)
        return Run(
            task.source,
            size,
            "luma" if traits.channels == 1 else "rgb",
            function=Function((self, is_whole), apply, self._cost),
            reach=traits.reach,
            period=traits.period,
            refusal=_TOO_LARGE if is_whole and math.prod(size) > LARGEST_WHOLE else "",
            entries=(PassEntry(0, 1, f"{traits.factor}× network", None, size),),
        )

    def _apply(
        self, pixels: Pixels, report: Callable[[float], None], _: Part, *, is_whole: bool
    ) -> Pixels:
        low, high = pixels.min(), pixels.max()
        if low < -_OVERSHOOT or high > 1 + _OVERSHOOT:
            raise Failure(
                f"{self._network.path} takes values from 0 to 1, and would clip this picture's "
                f"{low:.3g} to {high:.3g}; scale them first, or use a kernel"
            )
        factor, trim = self.traits.factor, self.traits.trim
        height, width, channels = pixels.shape
        result = np.zeros((height * factor, width * factor, channels), np.float32)
        rows = self._spans(height, self._network.height, is_whole)
        tiles = list(product(rows, self._spans(width, self._network.width, is_whole)))
        for number, (down, across) in enumerate(tiles):
            check = partial(report, number / len(tiles))
            check()
            # Past the picture's edge, its last pixels are repeated.
            y = np.clip(down.start - trim + np.arange(down.length), 0, height - 1)
            x = np.clip(across.start - trim + np.arange(across.length), 0, width - 1)
            made = self._made_of(pixels[np.ix_(y, x)], check)
            made = made[: len(down.weights), : len(across.weights)]
            made *= down.weights[:, None, None] * across.weights[:, None]
            top, left = down.start * factor, across.start * factor
            result[top : top + made.shape[0], left : left + made.shape[1]] += made
        return result

    def _made_of(self, tile: Pixels, check: Callable[[], None]) -> Pixels:
        made = self._network(tile, check)
        wanted = tuple(
            (side - 2 * self.traits.trim) * self.traits.factor for side in tile.shape[:2]
        )
        if made.shape[:2] != wanted:
            raise self._network.refusal("enlarges by a factor that changes with the size")
        # Some models overflow in float16, and NaN would spread to the tiles around.
        return np.asarray(np.nan_to_num(made).clip(0, 1))

    def _spans(self, length: int, fixed: int | None, is_whole: bool) -> Iterator[TileSide]:
        traits = self.traits
        side = fixed or self._taken((length if is_whole else TILE) + 2 * traits.trim)
        kept = side - 2 * traits.trim
        margin, fade = (_FAR_MARGIN,) * 2
        if traits.reach is not None:
            margin, fade = traits.reach - traits.trim, 0
        if 2 * margin + fade > kept * 3 // 4:
            margin = fade = kept // 5
        stride = kept - 2 * margin - fade
        if stride >= traits.period:
            stride -= stride % traits.period
        last = max(0, math.ceil((length - kept) / stride)) * stride
        for start in range(0, last + 1, stride):
            count = min(kept, length - start)
            at = (np.arange(count * traits.factor, dtype=np.float32) + 0.5) / traits.factor
            rising = _ramp(at - margin, fade) if start > 0 else np.ones_like(at)
            falling = _ramp(at - margin - stride, fade) if start < last else 0
            yield TileSide(start, fixed or self._taken(count + 2 * traits.trim), rising - falling)

    def _taken(self, length: int) -> int:
        """The least side that the model takes, from this length up."""
        multiple = self.traits.multiple
        return max(self.traits.least, math.ceil(length / multiple) * multiple)


def _ramp(at: Pixels, length: int) -> Pixels:
    return np.clip(at / length, 0, 1) if length else (at > 0).astype(np.float32)


def read_model(path: str) -> Recipe:
    data = read_bytes(path, LARGEST_MODEL)
    others = _weight_files(path, data)
    # A convolution reads each weight once for each pixel.
    weights = (len(data) + sum(Path(other).stat().st_size for other in others)) / 4
    del data
    network = Network(path)
    network.deadline = time.monotonic() + PROBE_SECONDS
    traits = probe(network)
    network.deadline = math.inf
    return Model(network, traits, weights, others)


def _weight_files(path: str, data: bytes) -> list[str]:
    names = {data[found.end() : found.end() + found[1][0]] for found in _EXTERNAL.finditer(data)}
    files = (Path(path).parent / name.decode(errors="replace") for name in sorted(names))
    return [str(file) for file in files if file.is_file()]
