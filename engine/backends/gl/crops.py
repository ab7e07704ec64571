"""Which part of a picture GL holds for a view: all of a small one, and a crop of a large one."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil, prod

import numpy as np

from ...core.arrays import Pixels, peak_of
from ...core.frozen import frozen
from ...core.geometry import Part, in_blocks, includes
from ...filters.options import ALIGN
from ...pictures.picture import Picture
from ...plan.footprints import LONGEST, farthest_reach
from ...plan.lowering import Crop, decoding_of
from ...plan.plan import Plan
from ...plan.warp_passes import SUMMED_BLOCK, SUMMED_MARGIN
from ...plan.warp_plan import WarpPlan
from ...upscalers.regions import SURE_SIDE
from ..cpu.reading import read
from ..images import HELD_WHOLE
from .objects import Texture

# A whole shader may read anywhere, so a far larger picture is held whole for it.
_HELD_FOR_SHADERS = 1 << 26
# In texels; a crop may have three more for each pixel of the pane, so that a preview always fits.
_LARGEST_CROP = 1 << 24
# Crops end on multiples of this, so that panning seldom needs a new one. An earlier stage's
# pixels cost more than an upload, so fewer of them are made ahead.
_BLOCK, _STAGE_BLOCK = 512, 128
# Of one crop for a warp.
_MOST_BYTES = 1 << 29


@frozen
class PictureCrop:
    """All that decides a texture's contents, and so the key under which the texture is kept."""

    picture: Picture
    crop: Crop
    # The stage whose result this is a crop of; None for the picture itself.
    made_by: Plan | None = None
    # The picture's smaller copies, for a crop that is all of it and is sampled as in a game.
    mip_levels: tuple[Picture, ...] = ()
    # Whether it is held as summed-area tables; then it is all of the picture.
    is_summed: bool = False

    @classmethod
    def for_plan(cls, picture: Picture, plan: Plan, longest_side: int) -> "PictureCrop | None":
        """What the plan's last stage reads; None if that is too large to hold."""
        sides, needs_gl = (plan.x.source, plan.y.source), plan.stage.kernel.needs_gl
        small = _HELD_FOR_SHADERS if needs_gl else 0 if plan.before else HELD_WHOLE
        is_whole = prod(sides) <= small and max(sides) <= longest_side
        crop = Crop.for_plan(plan, None if is_whole else _STAGE_BLOCK if plan.before else _BLOCK)
        too_large = prod(crop.part.size) > max(small, _LARGEST_CROP + 3 * prod(plan.size))
        if too_large or max(crop.part.size) > longest_side:
            return None
        return cls(picture, crop, plan.before)

    @classmethod
    def for_warp(cls, levels: Sequence[Picture], plan: WarpPlan, rows: range) -> "PictureCrop":
        """What these rows of the pane read of the first level. With more levels, all of them."""
        level, *mip_levels = levels
        small = _HELD_FOR_SHADERS if plan.stage.kernel.needs_gl else HELD_WHOLE
        crop = Crop(level.size, Part.whole(level.size), encoding=decoding_of(plan.encoding))
        if mip_levels or (prod(level.size) <= small and max(level.size) <= SURE_SIDE):
            return cls(level, crop, mip_levels=tuple(mip_levels))
        # `align` moves a position by up to half a step.
        margin = farthest_reach(plan.stage) + (plan.stage[ALIGN] != ALIGN.default) * LONGEST
        band = plan.rect._replace(y=rows.start, h=len(rows)).inset(-0.25)
        seen = plan.warp.over(level.size).pixels_seen(band, margin + LONGEST * plan.warp.has_rim)
        part = Part(*(_held_by_warp(seen[i], level.size[i], plan.edge) for i in (0, 1)))
        return cls(level, replace(crop, part=part, edge=plan.edge.replace("drop", "clamp")))

    @classmethod
    def of_sums(cls, picture: Picture) -> "PictureCrop":
        return cls(picture, Crop(picture.size, Part.whole(picture.size)), is_summed=True)

    def fits(self, longest_side: int) -> bool:
        size, is_decoded = self.crop.part.size, self.crop.encoding or self.made_by
        depth = 36 if self.is_summed else 16 if is_decoded else 4 * self.picture.pixels.itemsize
        return max(size) <= longest_side and prod(size) * depth <= _MOST_BYTES

    def includes(self, other: "PictureCrop") -> bool:
        is_alike = replace(other, crop=replace(other.crop, part=self.crop.part)) == self
        return is_alike and all(map(includes, self.crop.part, other.crop.part))

    def upload(self) -> Texture:
        """For a crop of the picture itself, which NumPy cuts and decodes."""
        if self.is_summed:
            return Texture.of(_summed_area_tables(self.picture.pixels))
        pixels = read(
            self.picture.pixels, self.crop.part.rows, self.crop.part.columns, self.crop.edge
        )
        levels = [self._decoded(level.pixels) for level in self.mip_levels]
        return Texture.of(self._decoded(pixels), levels)

    def _decoded(self, pixels: Pixels) -> Pixels:
        if not self.crop.encoding:
            return pixels
        peak = peak_of(pixels.dtype)
        values = self.crop.encoding.decode(pixels, np.empty(pixels.shape, np.float32), peak)
        values /= peak
        return values


def _held_by_warp(seen: range, side: int, edge: str) -> range:
    """All of an axis leaves its edges to the sampler. A part holds what lies beyond them itself."""
    if len(seen) + 2 * _BLOCK >= side:
        return range(side)
    blocks = in_blocks(seen, _BLOCK)
    if edge in ("wrap", "mirror"):
        return blocks
    return range(min(max(blocks.start, 0), side - 1), max(min(blocks.stop, side), 1))


def _summed_area_tables(pixels: Pixels) -> Pixels:
    """One for each block of a tiled picture of bytes, for `shaders/warp_summed.glsl`.

    A half is taken off each value, so that the sums stay small.
    """
    block, margin = SUMMED_BLOCK, SUMMED_MARGIN
    side = block + 2 * margin + 1
    rows, columns = (range(-margin, ceil(n / block) * block + margin) for n in pixels.shape[:2])
    padded = read(pixels, rows, columns, "wrap").astype(np.float32) - 127.5
    windows = np.lib.stride_tricks.sliding_window_view(padded, (side - 1, side - 1), (0, 1))
    blocks = windows[::block, ::block].transpose(0, 3, 1, 4, 2)
    down, _, across, _, channels = blocks.shape
    tables = np.zeros((down, side, across, side, channels), np.float32)
    tables[:, 1:, :, 1:] = blocks.cumsum(axis=1).cumsum(axis=3) / 255
    return tables.reshape(down * side, across * side, channels)
