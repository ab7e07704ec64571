"""The kinds of kernel. Only `filters/`, `plan/` and the exporters name them.

All other code asks a `Kernel` for one of its plain properties.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from functools import cached_property
from typing import Any, ClassVar

from ..core.frozen import frozen_by_identity
from ..upscalers.recipe import Recipe, Setting, VideoPlanes
from . import functions
from .conventions import OWN, Convention, Library
from .curve import Curve
from .options import (
    ALIGN,
    ANTIALIAS,
    ANTIRING,
    BLUR,
    CHROMA,
    CONTRAST,
    OPTIONS,
    RESHAPING,
    options_but,
)
from .parameters import Number, Parameter, Value

BOX = Curve(functions.box, 0.5, is_half_open=True)
TENT = Curve(functions.tent, 1, (1,))
PASS = Number("pass", 0.0, "Shows the result of this pass; 0 for the end", 0, 1, whole=True)


@frozen_by_identity
class Kernel:
    """Compared by identity, so a file that has changed makes a new kernel."""

    name: str
    title: str
    summary: str
    _: KW_ONLY
    family: str = ""
    aliases: tuple[str, ...] = ()
    # Its own parameters, besides the options of its kind.
    own: tuple[Parameter[Any], ...] = ()
    # By name, where they differ from the parameters' own.
    defaults: Mapping[str, Value] = field(default_factory=dict)
    convention: Convention = OWN
    # What a preset is called in its library's own call.
    mode: str = ""
    # For a user's file: its parameters as the file declares them, and warnings about its lines.
    settings: tuple[Setting, ...] = ()
    notices: tuple[str, ...] = ()

    options: ClassVar[tuple[Parameter[Any], ...]] = ()
    needs_gl: ClassVar[bool] = False
    # Whether each output pixel is a source pixel, unchanged.
    copies_pixels: ClassVar[bool] = False
    # Whether it works one axis at a time; and whether it weighs by distance in any direction.
    is_separable: ClassVar[bool] = False
    is_radial: ClassVar[bool] = False
    # Whether its weights are the areas that an output pixel covers.
    weighs_by_area: ClassVar[bool] = False
    # Whether it is the texture unit's own filtering; and whether that reads mip levels.
    is_sampler: ClassVar[bool] = False
    reads_mipmaps: ClassVar[bool] = False

    @property
    def parameters(self) -> tuple[Parameter[Any], ...]:
        return self.own + self.options

    @property
    def library(self) -> Library | None:
        return self.convention.library

    @property
    def other_files(self) -> tuple[str, ...]:
        """Those that its own file names, such as a preset's passes."""
        return ()

    def curve_for(self, values: Sequence[Value]) -> Curve | None:
        """With these values of its own parameters. None for a kind that has no weights."""
        return None


class Nearest(Kernel):
    """The one pixel under the position."""

    options = (CONTRAST, ALIGN, CHROMA)
    copies_pixels = is_separable = True

    @property
    def parameters(self) -> tuple[Parameter[Any], ...]:
        return (CONTRAST, CHROMA) if self.library else self.options  # Its own rule aligns it.

    def curve_for(self, values: Sequence[Value]) -> Curve:
        return Curve(functions.box, 0.5)


class Area(Kernel):
    """Each pixel by how much of the output pixel's footprint lies on it."""

    options = options_but(BLUR, ANTIALIAS, *RESHAPING)
    is_separable = weighs_by_area = True

    def curve_for(self, values: Sequence[Value]) -> Curve:
        return BOX


class TextureUnit(Kernel):
    """The GPU's own bilinear filtering, GL_LINEAR."""

    options = options_but(BLUR, ANTIALIAS, ANTIRING, *RESHAPING)
    is_separable = is_sampler = True

    def curve_for(self, values: Sequence[Value]) -> Curve:
        return TENT


@frozen_by_identity
class Mipmapped(TextureUnit):
    """What the texture unit gives from a pyramid of halved copies, as in a game."""

    # Whether the two nearest levels are mixed. If not, the nearer one is taken.
    mixes_levels: bool
    is_separable = False
    reads_mipmaps = True


@frozen_by_identity
class Convolution(Kernel):
    # A curve, or what makes one from the values of the kernel's own parameters.
    curve: Curve | Callable[..., Curve]

    def curve_for(self, values: Sequence[Value]) -> Curve:
        return self.curve if isinstance(self.curve, Curve) else self.curve(*values)


class Separable(Convolution):
    """The curve across, and then down."""

    options = OPTIONS
    is_separable = True


class Radial(Convolution):
    """The curve by distance in any direction: an elliptical weighted average, or EWA."""

    options = options_but(*RESHAPING)
    is_radial = True


@frozen_by_identity
class WholeShader(Kernel):
    """A user's GLSL function that makes each pixel as it likes."""

    source: str
    needs_gl = True


@frozen_by_identity
class Upscaler(Kernel):
    """Makes a picture of its own, by passes or by a model. It is never a filter's last stage."""

    recipe: Recipe
    # The kernel that takes its result to the wanted size, unless the chain names another.
    finisher: Kernel
    # Set on a copy that is made for one frame of video.
    planes: VideoPlanes | None = None

    @property
    def other_files(self) -> tuple[str, ...]:
        return self.recipe.other_files

    @cached_property
    def parameters(self) -> tuple[Parameter[Any], ...]:
        count = self.recipe.pass_count
        return (*self.own, replace(PASS, high=count)) if count > 1 else self.own
