"""Lazy images: a picture with a plan, whose pixels are made only when they are needed.

They are hashable, and equal ones have equal pixels, so they are the keys of every cache. An image
says what it `needs` first, such as mip levels; `over` gives the same image once that is made.
"""

from dataclasses import field, replace
from functools import cached_property
from itertools import cycle
from math import ceil, floor, prod
from threading import Event

import numpy as np

from ..core.arrays import Pixels, peak_of
from ..core.colour import Colour
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import Part, Point, Rect, Size, in_blocks
from ..filters.filter import Stage
from ..filters.options import ALIGN, EDGE
from ..pictures.convert import to_depth
from ..pictures.picture import Picture
from ..plan.axis import Axis, pixels_behind
from ..plan.cells import scaled_cells
from ..plan.footprints import farthest_reach
from ..plan.mipmaps import halving_plan, halving_stage
from ..plan.plan import Plan, Upscaling
from ..plan.upscaling import over_part, source_part, upscaled_part
from ..plan.warp_plan import WarpPlan
from .cpu.apply import apply_plan

# A target is worked out in blocks of this many pixels, so that panning seldom needs a new part.
_TARGET_BLOCK = 256
# The tints of the mip levels from 1 on, repeated as needed. The picture itself keeps its colours.
TINTS: dict[str, Colour] = {
    "blue": (60, 120, 255, 255),
    "green": (40, 210, 120, 255),
    "yellow": (255, 220, 40, 255),
    "orange": (255, 120, 30, 255),
    "pink": (240, 50, 140, 255),
    "violet": (150, 80, 255, 255),
}
# Up to so many pixels, an earlier stage's result is made whole, and GL holds a picture whole.
HELD_WHOLE = 4_500_000
# A larger result is made in blocks of this side, as far as it is seen.
_BLOCK = 256


@frozen
class Upscaled:
    """A part of an upscaler's result. `upscaling.py` makes it."""

    source: Picture
    plan: Upscaling
    part: Part
    # Whether the source is only a part of an earlier upscaler's result.
    is_source_cropped: bool = False

    @classmethod
    def read_by(cls, source: Picture, plan: Plan) -> "Upscaled | None":
        found = upscaled_part(plan)
        return found and cls(source, *found)

    @property
    def size(self) -> Size:
        return self.part.size

    @property
    def needs(self) -> "Upscaled | None":
        """The result of an earlier upscaler in the chain, which must be made first."""
        if not self.plan.before:
            return None
        return self.read_by(self.source, self.plan.before.part(*source_part(self.plan, self.part)))

    def over(self, needed: Picture) -> "Upscaled":
        """The same job, reading that result."""
        assert self.plan.before and self.needs
        before = over_part(self.plan.before, self.needs.part)
        is_cropped = self.needs.size != self.needs.plan.run.size
        return Upscaled(needed, replace(self.plan, before=before), self.part, is_cropped)


@frozen
class Filtered:
    """A flat view or a resize of a picture."""

    source: Picture
    plan: Plan
    # Whether a warp will read the result, which then keeps more than eight bits.
    is_stage: bool = False

    @property
    def size(self) -> Size:
        return self.plan.size

    @property
    def has_alpha(self) -> bool:
        return self.source.has_alpha

    @property
    def needs_gl(self) -> bool:
        return any(plan.stage.kernel.needs_gl for plan in self.plan.chain)

    @cached_property
    def needs(self) -> "Filtered | Upscaled | None":
        """What must be made first: the part in view of a target, or of an upscaler's result."""
        plan = self.plan
        if not (plan.before and plan.before.is_target):
            return Upscaled.read_by(self.source, plan)
        return Filtered(self.source, plan.before.part(_in_view(plan.x), _in_view(plan.y)))

    def over(self, part: Picture) -> "Filtered":
        """The stages that are left, given what it `needs`."""
        if isinstance(needed := self.needs, Upscaled):
            return replace(self, source=part, plan=over_part(self.plan, needed.part))
        x, y = (
            Axis(size, size * a.zoom, a.first - _in_view(a).start * a.zoom, a.count, a.zoom)
            for a, size in zip((self.plan.x, self.plan.y), part.size, strict=True)
        )
        return Filtered(part, replace(self.plan, x=x, y=y, before=None))


def _in_view(axis: Axis) -> range:
    start, stop = floor(axis.first * axis.step), ceil((axis.first + axis.count) * axis.step + 1)
    blocks = in_blocks(range(start, stop), _TARGET_BLOCK)
    return range(max(0, blocks.start), min(blocks.stop, axis.source))


@frozen_by_identity
class Pyramid(Picture):
    """A picture with its mip levels."""

    # From the picture itself down to one pixel.
    levels: tuple[Picture, ...] = field(kw_only=True)


@frozen
class Halving:
    """The job that makes a picture's mip levels."""

    source: Picture
    # What makes each level from the one before it.
    stage: Stage
    is_tinted: bool
    # If the picture is an atlas: the size of its cells.
    cells: Point | None = None

    @property
    def size(self) -> Size:
        return self.source.size

    def run(self, cancel: Event | None = None) -> Pyramid:
        source = _in_colour(self.source) if self.is_tinted else self.source
        levels, finer, tints = [source], source.pixels, cycle(TINTS.values())
        while max(finer.shape[:2]) > 1:
            # Made in sixteen bits, or every level's rounding would add to the next one's.
            size = levels[-1].size
            cells = scaled_cells(self.cells, source.size, size) or (0, 0)
            plan = halving_plan(self.stage, size, source.has_alpha, cells=cells)
            finer = apply_plan(finer, plan, cancel, deep=True)
            level = to_depth(finer, source.pixels.dtype)
            if self.is_tinted:
                level = _tinted(level, next(tints))
            levels.append(Picture(level, source.name))
        return Pyramid(source.pixels, source.name, levels=tuple(levels))


def levels_of(picture: Picture) -> tuple[Picture, ...]:
    return picture.levels if isinstance(picture, Pyramid) else (picture,)


def _in_colour(picture: Picture) -> Picture:
    if (channels := picture.pixels.shape[2]) > 2:
        return picture
    return Picture(picture.pixels[..., [0, 0, 0, 1][: channels + 2]], picture.name)


def _tinted(level: Pixels, tint: Colour) -> Pixels:
    pixels = level.copy()
    pixels[..., :3] = (pixels[..., :3] + np.multiply(tint[:3], peak_of(pixels.dtype) / 255)) / 2
    return pixels


@frozen
class Warped:
    """A turned, tilted or tiled view of a picture."""

    source: Picture
    plan: WarpPlan
    # Whether each level of the pyramid has a colour of its own.
    is_tinted: bool = False

    @property
    def size(self) -> Size:
        return self.plan.size

    @property
    def has_alpha(self) -> bool:
        return self.source.has_alpha or self.plan.warp.has_rim

    @property
    def needs_gl(self) -> bool:
        return self.plan.stage.kernel.needs_gl

    @property
    def needs(self) -> Filtered | Halving | None:
        """What must be made first: the flat stages' result, and then a pyramid."""
        plan = self.plan
        if plan.before:
            part = plan.before.part(*self._part_read())
            return Filtered(self.source, part, is_stage=not part.is_target)
        if plan.reads_pyramid and not isinstance(self.source, Pyramid):
            halving = halving_stage(plan.stage, plan.stage[EDGE] if plan.cells else plan.edge)
            return Halving(self.source, halving, self.is_tinted, plan.cells)
        return None

    def over(self, needed: Picture) -> "Warped":
        """The same image, given what it `needs`."""
        if not self.plan.before:
            return replace(self, source=needed)
        columns, rows = self._part_read()
        warp = self.plan.warp.over(needed.size, Rect(columns.start, rows.start, *needed.size))
        return replace(self, source=needed, plan=replace(self.plan, warp=warp, before=None))

    def _part_read(self) -> tuple[range, range]:
        plan, size = self.plan, self.plan.warp.picture
        needs_all = plan.stage[ALIGN] != ALIGN.default or self.needs_gl or plan.cells
        if prod(size) <= HELD_WHOLE or needs_all:
            return range(size[0]), range(size[1])
        seen = plan.warp.pixels_seen(plan.rect.inset(-2), farthest_reach(plan.stage))
        blocks = (in_blocks(pixels, _BLOCK) for pixels in seen)
        columns, rows = (
            pixels_behind(pixels, side, plan.edge)
            for pixels, side in zip(blocks, size, strict=True)
        )
        return columns, rows


# What a renderer can draw.
LazyImage = Filtered | Warped
# A picture that is yet to be made: an image to draw, or what one reads.
LazyPicture = LazyImage | Halving | Upscaled
