"""`zoomlab.game.Scaler`: any filter, in a game's own OpenGL context."""

from collections.abc import Sequence
from numbers import Integral

from ..api.arguments import numbers_from, size_from, whole_number
from ..backends import desktop
from ..core.errors import Failure
from ..core.geometry import Rect
from .presentation import Presentation, as_value_errors, checked_offset, game_filter, passes_of

# A filter is first tried at this geometry, so that most faults show as soon as it is set.
_TRIAL = (16, 16), (64, 64)


class Scaler:
    """Belongs to the context that is current when it is made, which must have OpenGL 3.3.

    With `alpha`, the texture's alpha is straight, and is filtered as `resize` does.
    """

    def __init__(self, filter: str = "pixel-art", *, alpha: bool = False) -> None:
        desktop.follow_current_context()
        from ..backends.gl.executor import Executor  # only now: PyOpenGL reads the platform

        try:
            self._executor = Executor()
        except Failure:
            raise RuntimeError("a Scaler needs a current context of OpenGL 3.3 or later") from None
        self._has_alpha, self.filter = alpha, filter

    @property
    def filter(self) -> str:
        """Filter text. Bad text or a broken shader raises ValueError, and the last one stays."""
        return self._text

    @filter.setter
    def filter(self, text: str) -> None:
        filter = game_filter(text)
        with as_value_errors():
            self._executor.compile_all(passes_of(Presentation(filter, *_TRIAL)))
        self._filter, self._text, self._frame = filter, text, 0

    def draw(
        self,
        texture: int,
        size: Sequence[int],
        viewport: Sequence[int],
        offset: Sequence[float] = (0, 0),
    ) -> None:
        """Draw one frame of a texture into (x, y, width, height) of the bound framebuffer.

        The texture's first row goes to the viewport's first row, as with `glBlitFramebuffer`, and
        a negative height runs down from y. `offset` is a sub-pixel camera, in the texture's pixels.
        """
        from ..backends.gl.objects import Target, Texture
        from ..backends.gl.state import bound_framebuffer, is_texture

        source, name = size_from(size), whole_number("texture", texture, 1, 2**32 - 1)
        wanted = "viewport must be (x, y, width, height) in whole numbers"
        x, y, width, height = map(int, numbers_from(viewport, 4, Integral, wanted))
        if width < 0:
            raise ValueError(f"the viewport's width cannot be {width}")
        if not is_texture(name):
            raise ValueError(f"{name} names no texture in the current context")
        if not (width and height):  # A minimised window has no pixels.
            return
        place = Rect(x, min(y, y + height), width, abs(height))
        moved = checked_offset(offset, source)
        with as_value_errors():
            passes = passes_of(
                Presentation(self._filter, source, place.size, moved, self._has_alpha)
            )
            target = Target(bound_framebuffer(), place, is_flipped=height < 0)
            self._executor.run(Texture(source, name=name), passes, target, self._frame)
        self._frame += 1

    def close(self) -> None:
        """Delete its GL objects. Its context must be current."""
        self._executor.free()
