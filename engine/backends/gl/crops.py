"""The picture lives in NumPy. GL holds all of a small one, and a crop of a large one."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import floor

import numpy as np

from ...core.arrays import peak_of
from ...filters.kernel import Filter, Method
from ...pictures.picture import Picture
from ...plan.axis import Axis
from ...plan.encoding import Encoding
from ...plan.plan import Plan
from ...plan.taps import reach, tap_count
from ..cpu.source import read
from .objects import Texture

# Pictures up to this size are held whole. A whole shader may read anywhere, so it gets more.
_SMALL, _SMALL_FOR_SHADERS = 4_500_000, 1 << 26
# And three texels more for each pixel of the pane, so that a preview always fits.
_LARGEST_CROP = 1 << 24
# Crops end on multiples of this, so that panning seldom needs a new one.
_BLOCK = 512
# Crops that are not on screen are kept up to this many bytes.
_KEPT_BYTES = 96 << 20


@dataclass(frozen=True)
class Crop:
    picture: Picture
    columns: range
    rows: range
    # How the pixels beyond the border are found, and how values are decoded; None for as stored.
    edge: str
    colour: Encoding | None

    @classmethod
    def for_plan(cls, picture: Picture, plan: Plan, longest_side: int) -> "Crop | None":
        """None if what the plan reads is too large to hold."""
        is_shader = plan.filter.kernel.method is Method.SHADER
        small = _SMALL_FOR_SHADERS if is_shader else _SMALL
        whole = plan.x.source * plan.y.source <= small and max(picture.size) <= longest_side
        # The texture unit clamps by itself, and dropped pixels have no weight.
        edge = plan.filter.options.edge.replace("drop", "clamp")
        columns, rows = (_held(plan.filter, axis, edge, whole) for axis in (plan.x, plan.y))
        if len(columns) * len(rows) > max(small, _LARGEST_CROP + 3 * plan.x.count * plan.y.count):
            return None
        if max(len(columns), len(rows)) > longest_side:
            return None
        colour = replace(plan.encoding, contrast=1)
        as_stored = colour.light == "encoded" and not colour.premultiplies
        is_bytes = picture.pixels.dtype == np.uint8
        return cls(picture, columns, rows, edge, None if as_stored and is_bytes else colour)

    @property
    def bytes(self) -> int:
        return len(self.columns) * len(self.rows) * (16 if self.colour else 4)

    def includes(self, other: "Crop") -> bool:
        return replace(other, columns=self.columns, rows=self.rows) == self and all(
            mine.start <= its.start and its.stop <= mine.stop
            for mine, its in ((self.columns, other.columns), (self.rows, other.rows))
        )

    def upload(self) -> Texture:
        pixels = read(self.picture.pixels, self.rows, self.columns, self.edge)
        if self.colour:
            values = self.colour.decode(pixels, np.empty(pixels.shape, np.float32))
            values /= peak_of(pixels.dtype)
            return Texture.of(values)
        return Texture.of(pixels)


class Crops:
    """The crops that GL holds, the last one used last."""

    def __init__(self) -> None:
        self._textures: dict[Crop, Texture] = {}

    def get(self, crop: Crop, *, or_larger: bool) -> tuple[Crop, Texture]:
        if or_larger and crop not in self._textures:
            crop = next((held for held in self._textures if held.includes(crop)), crop)
        if texture := self._textures.pop(crop, None):
            self._textures[crop] = texture
            return crop, texture
        while len(self._textures) > 24 or sum(c.bytes for c in self._textures) > _KEPT_BYTES:
            self._textures.pop(next(iter(self._textures))).free()
        self._textures[crop] = crop.upload()
        return crop, self._textures[crop]

    def free(self) -> None:
        while self._textures:
            self._textures.popitem()[1].free()


@lru_cache(maxsize=16)
def pixels_read(filter: Filter, axis: Axis) -> range:
    """The source pixels in reach, with some to spare for rounding and antiringing."""
    first, stride = axis.line(filter.options.align)
    last = first + stride * (axis.count - 1)
    # A preset's nearest pixel lies up to half a step off.
    spare = reach(filter, axis) + 2 + (axis.step / 2 if filter.kernel.library else 0)
    start, stop = floor(first - spare), floor(last + spare) + 1
    if tap_count(filter, axis) > axis.source:  # Such taps are folded onto the picture.
        return range(min(start, 0), max(stop, axis.source))
    return range(start, stop)


def _held(filter: Filter, axis: Axis, edge: str, whole: bool) -> range:
    needed = pixels_read(filter, axis)
    margin = 0
    if edge != "clamp":
        margin = 1 << max(4, max(0, -needed.start, needed.stop - axis.source).bit_length())
    if whole:
        return range(-margin, axis.source + margin)
    start = min(needed.start, axis.source - 1) // _BLOCK * _BLOCK
    stop = -(-needed.stop // _BLOCK) * _BLOCK
    return range(max(start, -margin), min(stop, axis.source + margin))
