"""The picture that is being looked at, with reduced copies for previews and the minimap."""

from dataclasses import dataclass

from ..pictures.convert import to_8bit
from ..pictures.load import load_picture
from ..pictures.picture import SAMPLE_PREFIX, Picture
from ..resample.apply import apply_plan
from ..resample.registry import builtin
from ..resample.resize import resize_plan
from .geometry import Size

FLOWER = f"{SAMPLE_PREFIX}flower"
_SMALLEST_SIDE = 512


@dataclass(frozen=True, eq=False)
class Subject:
    # A path or "sample:NAME".
    source: str
    # The picture, then each half as wide and high as the one before.
    levels: tuple[Picture, ...]

    @classmethod
    def of(cls, picture: Picture, source: str, *, previews: bool = True) -> "Subject":
        levels = [picture]
        while previews and max(levels[-1].size) > _SMALLEST_SIDE:
            width, height = levels[-1].size
            levels.append(reduced(levels[-1], ((width + 1) // 2, (height + 1) // 2)))
        return cls(source, tuple(levels))

    @classmethod
    def load(cls, source: str, max_pixels: int, *, previews: bool = True) -> "Subject":
        return cls.of(load_picture(source, max_pixels=max_pixels), source, previews=previews)

    @property
    def picture(self) -> Picture:
        return self.levels[0]

    @property
    def title(self) -> str:
        return self.picture.name.removeprefix(SAMPLE_PREFIX)

    def level_for(self, width: float, height: float) -> Picture:
        """The largest level that is not much larger than this."""
        for level in self.levels:
            if level.size[0] <= 1.5 * width + 1 and level.size[1] <= 1.5 * height + 1:
                return level
        return self.levels[-1]


def reduced(picture: Picture, size: Size) -> Picture:
    plan = resize_plan(builtin("area"), picture.size, size=size, has_alpha=picture.has_alpha)
    return Picture(to_8bit(apply_plan(picture.pixels, plan)), picture.name)
