"""A pass draws one image from earlier ones. Every shader file is lowered to a list of these."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from ..core.arrays import Pixels
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import Point, Size
from ..core.paths import shader_text

# The picture that a run is given, as RGB. A pass's result has its place in the run as its number.
SOURCE = -1
# Our own lines are numbered from here, which tells them from the file's in a driver's log.
OUR_FIRST_LINE = 30_000

Storage = Literal["rgba8", "srgb8", "rgba16", "r16f", "rg16f", "rgba16f", "r32f", "rgba32f"]
Wrap = Literal["clamp", "wrap", "mirror", "border"]
# A tuple is a vector or a matrix. The shader's own declaration decides between int and float.
Uniform = float | tuple[float, ...]


@frozen_by_identity
class LookupTable:
    """A texture that comes with the file: uint8, uint16 or float32, with the channels last."""

    # Width, height × width, or depth × height × width, and then 1 to 4 channels.
    values: Pixels

    @property
    def size(self) -> Size:
        *sides, _ = self.values.shape
        return sides[-1], [1, *sides][-2]


class Past(NamedTuple):
    """An image as it was so many frames ago."""

    image: int
    age: int


@frozen
class Input:
    uniform: str
    image: int | LookupTable
    linear: bool = True
    wrap: Wrap = "clamp"
    # Whether mip levels are made for this pass to read.
    mipmaps: bool = False
    # For an image that has mip levels already: whether two are mixed. None reads none of them.
    mixes_levels: bool | None = None
    anisotropy: int = 1
    # What a moving picture has in place of `image`.
    past: Past | None = None

    def renumbered(self, places: Mapping[int, int]) -> "Input":
        image = places[self.image] if isinstance(self.image, int) else self.image
        past = self.past and Past(places[self.past.image], self.past.age)
        is_same = image == self.image and past == self.past
        return self if is_same else replace(self, image=image, past=past)


@frozen
class Shader:
    """GLSL with no #version line. `#line` keeps the file's own numbers."""

    # What errors are blamed on; empty for our own.
    path: str
    # Of the fragment or the compute stage. In pieces, so that a long text is never copied.
    code: tuple[str, ...]
    # It is given `VertexCoord` and `TexCoord`, 0 to 1 from the top left, and `MVPMatrix`.
    vertex: tuple[str, ...] = ()
    # The pixels that one work group makes, in a compute shader. It writes to `out_image`.
    block: Size | None = None
    # None for the newest that the driver has.
    version: int | None = None
    # Whether its vertex stage may leave some of the image undrawn, which is then black.
    moves_corners: bool = False

    @property
    def may_skip_pixels(self) -> bool:
        return self.moves_corners or any("discard" in text for text in self.code)


def with_user_code(source: str, *ours: str) -> tuple[str, ...]:
    return "#line 1\n", source, f"\n#line {OUR_FIRST_LINE}\n", *ours


def own_shader(vertex: str, /, *fragment: str, **defines: float) -> Shader:
    """From files in `shaders/`, with these macros defined in both stages."""
    return _with_defines(shader_text(vertex), shader_text(*fragment), **defines)


@lru_cache(maxsize=128, typed=True)  # Every frame asks, for each of its passes.
def _with_defines(vertex: str, fragment: str, /, **defines: float) -> Shader:
    values = (int(value) if isinstance(value, bool) else value for value in defines.values())
    head = "".join(f"#define {name} {value}\n" for name, value in zip(defines, values, strict=True))
    return Shader("", (head, fragment), (head, vertex), version=330)


@frozen
class Pass:
    shader: Shader
    size: Size
    inputs: tuple[Input, ...]
    uniforms: tuple[tuple[str, Uniform], ...] = ()
    storage: Storage = "rgba16f"
    # The uniforms that count a moving picture's frames, each with its period, or 0 for none.
    counters: tuple[tuple[str, int], ...] = ()

    def at_frame(self, frame: int, places: Mapping[Past, int]) -> "Pass":
        """For a moving picture, whose earlier frames are the images with these numbers."""
        inputs = (replace(i, image=places[i.past]) if i.past else i for i in self.inputs)
        counts = ((name, frame % period if period else frame) for name, period in self.counters)
        return replace(self, inputs=tuple(inputs), uniforms=(*self.uniforms, *counts))


@frozen
class Scaling:
    """An image through the kernel that finishes the chain, which reads it at u + offset."""

    image: int
    size: Size
    channels: int
    offset: Point = (0, 0)
    # The name of a kernel to take instead.
    kernel: str = ""


def images_read(step: Pass | Scaling) -> list[int]:
    if isinstance(step, Scaling):
        return [step.image]
    return [input.image for input in step.inputs if isinstance(input.image, int)]


def pruned(
    steps: Sequence[Pass | Scaling], last: int
) -> tuple[tuple[Pass | Scaling, ...], dict[int, int]]:
    """The steps that the image `last` needs, and the new number of each image that stays."""
    needed = {last}
    for number in range(last, SOURCE, -1):
        if number in needed:
            needed.update(images_read(steps[number]))
    kept = sorted(needed - {SOURCE})
    places = {SOURCE: SOURCE} | {old: new for new, old in enumerate(kept)}

    def renumbered(step: Pass | Scaling) -> Pass | Scaling:
        if isinstance(step, Scaling):
            return replace(step, image=places[step.image])
        return replace(step, inputs=tuple(input.renumbered(places) for input in step.inputs))

    return tuple(renumbered(steps[number]) for number in kept), places
