"""What all upscalers share.

A **recipe** is an upscaler as it was read from its file, whatever the format. Lowered for a size
and for the values of its settings, it gives a **run**: the passes, or the NumPy function, that
make the larger picture. `backends/upscaling.py` carries a run out.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from functools import cached_property
from typing import Literal, NamedTuple

from ..core.arrays import Pixels
from ..core.frozen import frozen
from ..core.geometry import Part, Point, Size
from .passes import LookupTable, Pass, Scaling, Shader

MOST_PASSES = 256
# The channels that a run makes. The kernel after it enlarges the others.
Bands = Literal["luma", "rgb", "rgba"]
CHANNELS: dict[Bands, int] = {"luma": 1, "rgb": 3, "rgba": 4}


class Setting(NamedTuple):
    """A number that the file lets its user choose. A bound that it leaves open is infinite."""

    name: str
    default: float
    low: float
    high: float
    help: str = ""
    whole: bool = False
    # Names for 0, 1, 2 and so on, if it is a choice.
    words: tuple[str, ...] = ()

    def with_default(self, value: float) -> "Setting":
        """As in RetroArch, the range grows to hold a value that lies outside it."""
        return self._replace(default=value, low=min(self.low, value), high=max(self.high, value))


class VideoPlanes(NamedTuple):
    """A frame of video as a player holds it: the stored samples, as textures."""

    luma: LookupTable
    chroma: LookupTable
    # Its siting: chroma is to be read at u + offset, in its own pixels.
    offset: Point
    # From Y, Cb, Cr and 1 to R'G'B' and 1, column by column.
    to_rgb: tuple[float, ...]
    # The name of the kernel that enlarges the chroma, if no pass does.
    chroma_kernel: str


class Task(NamedTuple):
    """What a recipe is lowered for."""

    source: Size
    # The whole picture's size on screen, or that of a resize.
    shown: Size
    # Whether alpha goes through the passes, or else bypasses them.
    has_alpha: bool = False
    # What lies beyond the picture's border: "clamp", "wrap" or "mirror".
    edge: str = "clamp"
    # What the source was made from, if it is a frame of video.
    planes: VideoPlanes | None = None


class PassEntry(NamedTuple):
    """A row of the Passes panel."""

    # The recipe's place among those that run together, and the pass's in the recipe, from 1.
    link: int
    number: int
    title: str
    # Where it is among the run's passes, and its size; or else why it was skipped.
    image: int | None = None
    size: Size | None = None
    reason: str = ""
    # Whether its own condition skipped it, and not the lack of another pass.
    is_by_condition: bool = False


@frozen
class Function:
    """A run in NumPy: float32 from 0 to 1, height × width × the run's bands, borders repeated."""

    # Two functions with the same key make the same pixels.
    key: object
    # Takes the pixels, a progress callback that raises if the work is cancelled, and the part of
    # the pixels over which the result will be read.
    apply: Callable[[Pixels, Callable[[float], None], Part], Pixels] = field(compare=False)
    # About how many values it reads for each source pixel.
    cost: float = field(compare=False)
    # Whether it is to be used rather than the run's passes on software GL.
    beats_software_gl: bool = field(default=False, compare=False)
    # How often it is applied, each time to its own result.
    times: int = 1
    # How far one use reads, in the pixels that it is given.
    reach: int = 0


@frozen
class Run:
    """It has passes, a function or both, or else does nothing.

    An upscaler's result is cached by its run, so most zoom steps reuse it.
    """

    source: Size
    size: Size
    bands: Bands = "rgb"
    # The last one draws the result, in the first of its channels.
    passes: tuple[Pass | Scaling, ...] = ()
    function: Function | None = None
    # How far a pixel of the result reads, in source pixels, if that is known.
    # The size is then a whole multiple of the source's.
    reach: int | None = None
    # Whether it has been found to read further than any margin, so that no image may be cropped.
    reads_far: bool = False
    # The next stage reads the result at u + offset, in the result's pixels.
    offset: Point = (0, 0)
    # Whether the result is made for the screen, to be shown pixel for pixel.
    is_for_screen: bool = False
    # Whether the passes have already applied the finishing kernel.
    is_finished: bool = False
    # A function with a stride must be given a part that starts at a multiple of this.
    period: int = 1
    # Whether an integer picture's result is held to 0 to 1. mpv's scaler reads it as it is.
    is_clipped: bool = True
    # Where the picture wraps or mirrors: the run on a tiling of it, whose middle is the result.
    tiling: "Run | None" = None
    edge: str = "clamp"
    # Why it cannot be made, as the rest of a sentence that starts with the upscaler's name.
    refusal: str = ""
    entries: tuple[PassEntry, ...] = field(default=(), compare=False)

    @property
    def is_idle(self) -> bool:
        return not self.passes and not self.function

    @property
    def scales(self) -> bool:
        return any(isinstance(step, Scaling) for step in self.passes)

    @property
    def ends_in_halves(self) -> bool:
        """Whether its passes leave the colours in half floats."""
        last = self.passes[-1] if self.passes else None
        return self.bands != "luma" and isinstance(last, Pass) and last.storage == "rgba16f"

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Once, since runs key the caches that every frame looks in."""
        return hash((self.source, self.size, self.passes, self.function))


class Link(NamedTuple):
    """A recipe as it stands in a chain."""

    recipe: "Recipe"
    # Of all its settings, by name.
    values: Mapping[str, float]
    # The number of the pass whose result is wanted; 0 for the end.
    last_pass: int = 0


class Recipe:
    """A type for each format. Compared by identity, so a file that has changed makes a new one."""

    # What it is, in a few words: "mpv hook".
    kind: str
    settings: tuple[Setting, ...] = ()
    # The other files that it reads. A change to any of them reloads it.
    other_files: tuple[str, ...] = ()
    # Whether neighbours of its type in a chain make one run together.
    joins: bool = False
    # Whether it would rather have a video's planes than the RGB that was made from them.
    reads_planes: bool = False
    # Lines of the file that were read otherwise than their writer may have meant.
    notices: tuple[str, ...] = ()
    # If it works only on a moving picture, as in a game: the error for a still one.
    fault_if_still: str = ""

    @property
    def pass_count(self) -> int:
        return 1

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        """Quick, and never raises. The first link is its own, and the only one unless it joins."""
        raise NotImplementedError

    def shaders(self) -> Sequence[Shader]:
        """All that any run could compile, so that a file's errors show as soon as it is read."""
        return ()
