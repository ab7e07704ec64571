"""A picture that a slot shows, with reduced copies for previews and the minimap."""

from dataclasses import field, replace
from functools import cached_property

from ..analysis.degrade import Degradation
from ..backends.cpu.apply import apply_plan
from ..core.cache import Cache
from ..core.errors import UsageError
from ..core.frozen import frozen_by_identity
from ..core.geometry import Size
from ..filters.filter import Filter
from ..filters.registry import builtin
from ..pictures.convert import to_8bit
from ..pictures.display import exposed, marked
from ..pictures.folders import stamp_of
from ..pictures.load import Clip, load_picture, with_chroma
from ..pictures.overrides import AS_TAGGED, Overrides
from ..pictures.picture import SAMPLE_PREFIX, Picture
from ..pictures.planes import chroma_filter
from ..plan.resize import resize_plan

FLOWER = f"{SAMPLE_PREFIX}flower"
_SMALLEST_SIDE = 512


@frozen_by_identity
class Source:
    # A path or "sample:NAME".
    location: str
    picture: Picture
    # The open file, if it has several frames or pages; and which of them this is.
    clip: Clip | None = None
    frame: int = 0
    # The file's size and time when it was opened.
    stamp: tuple[int, int] | None = None
    overrides: Overrides = AS_TAGGED
    # Of an added clip: the frame of the picture that it is in step with.
    beside: int = 0
    # Copies that are as large as the picture, so they are limited by their count. Two exposures
    # are kept, for the panes of a comparison, and the last crop and the last shrunk copy.
    _shown: Cache[tuple[float, str | None], "Source"] = field(
        default_factory=lambda: Cache(0, 0, most=2), init=False, repr=False
    )
    _by_chroma: Cache[Filter, "Source"] = field(
        default_factory=lambda: Cache(0, 0, most=16), init=False, repr=False
    )
    _cropped: Cache[Size, "Source"] = field(
        default_factory=lambda: Cache(0, 0, most=1), init=False, repr=False
    )
    _shrunk: Cache[tuple[int, Filter, Degradation], "Source"] = field(
        default_factory=lambda: Cache(0, 0, most=1), init=False, repr=False
    )

    @classmethod
    def open(
        cls,
        location: str,
        max_pixels: int,
        frame: int | None = None,
        overrides: Overrides = AS_TAGGED,
    ) -> "Source":
        if location.startswith(SAMPLE_PREFIX):
            if frame:
                raise UsageError(f"{location} has no frame {frame}; leave out --frame")
            return cls(location, load_picture(location), overrides=overrides)
        stamp, clip = stamp_of(location), Clip(location, max_pixels, overrides)
        picture = clip.picture(frame)
        return cls(
            location, picture, clip if clip.count > 1 else None, frame or 0, stamp, overrides
        )

    @classmethod
    def load(
        cls, location: str, max_pixels: int, frame: int = 0, overrides: Overrides = AS_TAGGED
    ) -> "Source":
        """Open it for the window, with its reduced copies made."""
        return cls.open(location, max_pixels, frame, overrides).with_levels()

    @property
    def has_changed(self) -> bool:
        """Whether its file has been written since it was opened."""
        return self.stamp not in (None, stamp_of(self.location))

    def with_levels(self) -> "Source":
        """Make the reduced copies now, on this thread, so that no frame waits for them."""
        self.level_for(0, 0)
        return self

    def nearest_frame(self, frame: int) -> int:
        return min(frame, self.picture.frame_count - 1)

    def at(self, frame: int) -> "Source":
        """Another frame of it. Beyond its end, the last one."""
        if not self.clip or (frame := self.nearest_frame(frame)) == self.frame:
            return self
        return replace(self, picture=self.clip.picture(frame), frame=frame)

    def following(self, leader: "Source", *, by_time: bool) -> "Source":
        """In step with the leader's frame. A shorter clip shows its last one."""
        if not self.clip or self.beside == leader.frame:
            return self
        frame, ending = self.clip.matching(leader.clip, leader.frame, by_time=by_time)
        source = self.at(frame)
        picture = source.picture
        if ending and source is not self:
            picture = replace(picture, notices=(*picture.notices, ending))
        return replace(source, picture=picture, beside=leader.frame)

    @cached_property
    def levels(self) -> list[Picture]:
        """The picture, then each half as wide and high as the one before."""
        levels = [self.picture]
        while max(levels[-1].size) > _SMALLEST_SIDE:
            width, height = levels[-1].size
            levels.append(reduced(levels[-1], ((width + 1) // 2, (height + 1) // 2)))
        return levels

    def read_by(self, filter: Filter) -> "Source":
        """Of video: with its chroma enlarged by the kernel that this filter names."""
        stored, kernel = self.picture.stored, chroma_filter(filter)
        if not (stored and stored.planes and kernel):
            return self
        return self._by_chroma.get_or_make(
            kernel, lambda: Source(self.location, with_chroma(self.picture, filter))
        )

    def shown(self, stops: float = 0, marker: str | None = None) -> "Source":
        """With 2**stops times the light; and with NaN wherever the file holds this marker."""
        if not stops and marker is None:
            for key in self._shown:
                if key[0]:  # of an exposure that is over
                    self._shown.drop(key)
            return self

        def make() -> Source:
            if marker is None:
                return Source(self.location, exposed(self.picture, stops))
            return Source(self.location, marked(self.picture, stops, float(marker)))

        return self._shown.get_or_make((stops, marker), make)

    def exposed(self, stops: float) -> "Source":
        """What `shown` would make. It changes nothing, so a worker may call it."""
        return Source(self.location, exposed(self.picture, stops)).with_levels()

    def keep_exposed(self, stops: float, made: "Source") -> None:
        self._shown.clear()
        self._shown.put((stops, None), made)

    def cropped(self, factor: int) -> "Source":
        """Without its last columns and rows, so that each side is a multiple of the factor."""
        picture = self.picture
        width, height = size = tuple(side // factor * factor or side for side in picture.size)
        if size == picture.size:
            return self
        if cropped := self._cropped.get((width, height)):
            return cropped
        part, stored = (slice(height), slice(width)), picture.stored
        stored = stored and replace(stored, samples=stored.samples[part])
        picture = replace(picture, pixels=picture.pixels[part].copy(), stored=stored)
        return self._cropped.put((width, height), Source(self.location, picture))

    def shrunk(self, factor: int, reduce: Filter, degrade: Degradation) -> "Source":
        """The copy that `--shrink` enlarges. A side shorter than the factor becomes one pixel."""
        if known := self._shrunk.get(key := (factor, reduce, degrade)):
            return known
        from ..analysis.rank import shrunk  # only now, so that the window starts sooner

        picture = self.cropped(factor).picture
        spoil = degrade.for_file(self.location)
        pixels = shrunk(to_8bit(picture.pixels), factor, reduce, spoil)
        small = Picture(pixels, picture.name, notices=(spoil.assumption,) * bool(spoil.assumption))
        return self._shrunk.put(key, Source(self.location, small))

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
