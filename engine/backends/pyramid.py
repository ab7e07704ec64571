"""A picture with its mip levels, and the job that makes them."""

from dataclasses import dataclass, field
from itertools import cycle
from threading import Event

import numpy as np

from ..core.arrays import Pixels, peak_of
from ..core.colour import Colour
from ..core.geometry import Size
from ..filters.filter import Stage
from ..pictures.convert import to_depth
from ..pictures.picture import Picture
from ..plan.mipmaps import halving_plan
from .cpu.apply import apply_plan

# Of the levels from 1 on, over and over. The picture itself keeps its colours.
TINTS: dict[str, Colour] = {
    "blue": (60, 120, 255, 255),
    "green": (40, 210, 120, 255),
    "yellow": (255, 220, 40, 255),
    "orange": (255, 120, 30, 255),
    "pink": (240, 50, 140, 255),
    "violet": (150, 80, 255, 255),
}


@dataclass(frozen=True, eq=False)
class Pyramid(Picture):
    # From the picture itself down to one pixel.
    levels: tuple[Picture, ...] = field(kw_only=True)


@dataclass(frozen=True)
class Halving:
    """A pyramid that is yet to be made."""

    source: Picture
    # What makes each level from the one before it.
    stage: Stage
    is_tinted: bool

    @property
    def size(self) -> Size:
        return self.source.size

    def run(self, cancel: Event | None = None) -> Pyramid:
        source = _in_colour(self.source) if self.is_tinted else self.source
        levels, finer, tints = [source], source.pixels, cycle(TINTS.values())
        while max(finer.shape[:2]) > 1:
            # Made in sixteen bits, or every level's rounding would add to the next one's.
            plan = halving_plan(self.stage, levels[-1].size, source.has_alpha)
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
