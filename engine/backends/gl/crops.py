"""What a stage reads, as GL holds it: a crop of the picture or of an earlier stage's result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import prod

import numpy as np

from ...core.arrays import Pixels, peak_of
from ...core.geometry import Size, in_blocks, includes
from ...filters.filter import Stage
from ...filters.options import ALIGN, EDGE
from ...pictures.picture import Picture
from ...plan.axis import Axis, pixels_behind
from ...plan.encoding import Encoding
from ...plan.footprints import LONGEST, farthest_reach
from ...plan.plan import Plan
from ...plan.taps import pixels_read
from ...plan.warp_plan import WarpPlan
from ...upscalers.regions import SURE_SIDE
from ..cpu.reading import read
from ..images import HELD_WHOLE
from .objects import Texture
from .summed import summed_blocks

# A whole shader may read anywhere, so a far larger picture is held whole for it.
_HELD_FOR_SHADERS = 1 << 26
# In texels; a crop may have three more for each pixel of the pane, so that a preview always fits.
_LARGEST_CROP = 1 << 24
# Crops end on multiples of this, so that panning seldom needs a new one. An earlier stage's
# pixels cost more than an upload, so fewer of them are made ahead.
_BLOCK, _STAGE_BLOCK = 512, 128
# Crops that are not on screen are kept up to this many bytes.
_KEPT_BYTES, _MOST_CROPS = 96 << 20, 64
# Of one crop for a warp.
_MOST_BYTES = 1 << 29


@dataclass(frozen=True)
class Crop:
    picture: Picture
    # The stage whose result this is a crop of; None for the picture itself.
    made_by: Plan | None
    columns: range
    rows: range
    # How the pixels beyond the border are found, and how values are decoded; None for as stored.
    edge: str
    encoding: Encoding | None
    # The picture's smaller copies, for a crop that is all of it and is sampled as in a game.
    mip_levels: tuple[Picture, ...] = ()
    # Whether it is held as summed-area tables; then it is all of the picture.
    is_summed: bool = False

    @classmethod
    def for_plan(cls, picture: Picture, plan: Plan, longest_side: int) -> "Crop | None":
        """What the plan reads; None if that is too large to hold."""
        stage, sides = plan.stage, (plan.x.source, plan.y.source)
        small = _HELD_FOR_SHADERS if stage.kernel.needs_gl else 0 if plan.before else HELD_WHOLE
        whole = prod(sides) <= small and max(sides) <= longest_side
        # The texture unit clamps by itself, and dropped pixels have no weight.
        edge = stage[EDGE].replace("drop", "clamp")
        block = _STAGE_BLOCK if plan.before else _BLOCK
        columns, rows = (
            _held(stage, axis, edge, None if whole else block) for axis in (plan.x, plan.y)
        )
        if len(columns) * len(rows) > max(small, _LARGEST_CROP + 3 * prod(plan.size)):
            return None
        if max(len(columns), len(rows)) > longest_side:
            return None
        encoding = _decoding(plan.encoding)
        return cls(picture, plan.before, columns, rows, edge, encoding)

    @classmethod
    def for_warp(cls, levels: Sequence[Picture], plan: WarpPlan, rows: range) -> "Crop":
        """What these rows of the pane read of the first level. With more levels, all of them."""
        level, *mip_levels = levels
        small = _HELD_FOR_SHADERS if plan.stage.kernel.needs_gl else HELD_WHOLE
        encoding = _decoding(plan.encoding)
        if mip_levels or (prod(level.size) <= small and max(level.size) <= SURE_SIDE):
            columns, lines = map(range, level.size)
            return cls(level, None, columns, lines, "clamp", encoding, tuple(mip_levels))
        # `align` moves a position by up to half a step.
        margin = farthest_reach(plan.stage) + (plan.stage[ALIGN] != ALIGN.default) * LONGEST
        part = plan.rect._replace(y=rows.start, h=len(rows)).inset(-0.25)
        seen = plan.warp.over(level.size).pixels_seen(part, margin + LONGEST * plan.warp.has_rim)
        columns, lines = (_held_by_warp(seen[i], level.size[i], plan.edge) for i in (0, 1))
        return cls(level, None, columns, lines, plan.edge.replace("drop", "clamp"), encoding)

    @classmethod
    def of_sums(cls, picture: Picture) -> "Crop":
        columns, rows = map(range, picture.size)
        return cls(picture, None, columns, rows, "wrap", None, is_summed=True)

    def fits(self, longest_side: int) -> bool:
        return max(self.size) <= longest_side and self.bytes <= _MOST_BYTES

    @property
    def size(self) -> Size:
        return len(self.columns), len(self.rows)

    @property
    def bytes(self) -> int:
        if self.is_summed:
            return prod(self.size) * 36
        return prod(self.size) * (16 if self.encoding or self.made_by else 4 * self._depth)

    @property
    def _depth(self) -> int:
        return self.picture.pixels.itemsize

    @property
    def behind(self) -> tuple[range, range]:
        """The columns and rows of the earlier stage's result that it is made of."""
        assert self.made_by
        width, height = self.made_by.size
        columns = pixels_behind(self.columns, width, self.edge)
        return columns, pixels_behind(self.rows, height, self.edge)

    def includes(self, other: "Crop") -> bool:
        alike = replace(other, columns=self.columns, rows=self.rows) == self
        return alike and includes(self.columns, other.columns) and includes(self.rows, other.rows)

    def upload(self) -> Texture:
        if self.is_summed:
            return Texture.of(summed_blocks(self.picture.pixels))
        pixels = read(self.picture.pixels, self.rows, self.columns, self.edge)
        levels = [self._decoded(level.pixels) for level in self.mip_levels]
        return Texture.of(self._decoded(pixels), levels)

    def _decoded(self, pixels: Pixels) -> Pixels:
        if not self.encoding:
            return pixels
        peak = peak_of(pixels.dtype)
        values = self.encoding.decode(pixels, np.empty(pixels.shape, np.float32), peak)
        values /= peak
        return values


class Crops:
    """The crops that GL holds, the last one used last."""

    def __init__(self, make: Callable[[Crop], Texture]) -> None:
        self._make = make
        self._textures: dict[Crop, Texture] = {}

    def get(self, crop: Crop, *, or_larger: bool, keep: int = 0) -> tuple[Crop, Texture]:
        """The last `keep` crops are in use, and stay however large they are."""
        if or_larger and crop not in self._textures:
            crop = next((held for held in self._textures if held.includes(crop)), crop)
        if texture := self._textures.pop(crop, None):
            self._textures[crop] = texture
            return crop, texture
        while len(self._textures) > keep and (
            len(self._textures) > _MOST_CROPS or sum(c.bytes for c in self._textures) > _KEPT_BYTES
        ):
            self._textures.pop(next(iter(self._textures))).free()
        self._textures[crop] = self._make(crop)
        return crop, self._textures[crop]

    def free(self) -> None:
        while self._textures:
            self._textures.popitem()[1].free()


def _held(stage: Stage, axis: Axis, edge: str, block: int | None) -> range:
    """With no block, the whole axis."""
    needed = pixels_read(stage, axis)
    margin = 0
    if edge != "clamp":
        margin = 1 << max(4, max(0, -needed.start, needed.stop - axis.source).bit_length())
    if not block:
        return range(-margin, axis.source + margin)
    blocks = in_blocks(range(min(needed.start, axis.source - 1), needed.stop), block)
    return range(max(blocks.start, -margin), min(blocks.stop, axis.source + margin))


def _held_by_warp(seen: range, side: int, edge: str) -> range:
    """All of an axis leaves its edges to the sampler. A part holds what lies beyond them itself."""
    if len(seen) + 2 * _BLOCK >= side:
        return range(side)
    blocks = in_blocks(seen, _BLOCK)
    if edge in ("wrap", "mirror"):
        return blocks
    return range(min(max(blocks.start, 0), side - 1), max(min(blocks.stop, side), 1))


def _decoding(encoding: Encoding) -> Encoding | None:
    as_stored = not encoding.is_curved and not encoding.premultiplies
    return None if as_stored else replace(encoding, contrast=1)
