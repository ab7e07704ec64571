"""Draws a `Display` on OpenGL: one upload, and then the filter's passes straight to the window."""

import numpy as np
import pygame
from OpenGL import GL

from ..backends.gl.executor import Executor
from ..backends.gl.objects import AS_WINDOW, Target, Texture, check_errors
from ..backends.surfaces import pixels_of_surface, surface_of
from ..core.geometry import Rect, Size
from ..upscalers.passes import Pass
from .presentation import Presentation, passes_of
from .screens import Composition


class GlScreen:
    """Its objects go with the window's context."""

    def __init__(self, size: Size) -> None:
        self._executor = Executor(owns_context=True)
        self._source = Texture(size, AS_WINDOW)
        self._composition: Composition | None = None
        # The window's own pixels do not outlast a swap. This holds them where they are needed.
        self._copy: Texture | None = None
        self._label: tuple[pygame.Surface, Texture] | None = None

    def check(self, presentation: Presentation) -> None:
        self._executor.compile_all(passes_of(presentation))

    def draw(self, surface: pygame.Surface, composition: Composition) -> None:
        self._source.bind(0)
        # A Surface's fourth byte may hold anything, and shaders take it for alpha.
        opaque = pygame.surfarray.pixels2d(surface).T | np.uint32(0xFF000000)
        layout = GL.GL_BGRA, GL.GL_UNSIGNED_BYTE, opaque.view(np.uint8)
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, *self._source.size, *layout)
        if _has_memory(composition):
            self._draw_copy(composition).copy_to_window()
        else:
            self._run(
                composition,
                Target(0, _from_bottom(composition.viewport, composition), is_flipped=True),
            )
        self._composition = composition

    def cover(self, label: pygame.Surface, corner: Size) -> None:
        assert self._composition
        if not self._label or self._label[0] is not label:
            if self._label:
                self._label[1].free()
            self._label = label, Texture.of(pixels_of_surface(label))
        place = _from_bottom(Rect(*corner, *label.get_size()), self._composition)
        self._label[1].copy_to_window((int(place.x), int(place.y)))

    def capture(self) -> pygame.Surface:
        assert self._composition
        copy = self._copy if _has_memory(self._composition) else self._draw_copy(self._composition)
        assert copy
        return surface_of(copy.read(np.uint8, 3))

    def _draw_copy(self, composition: Composition) -> Texture:
        if not self._copy or self._copy.size != composition.window:
            if self._copy:
                self._copy.free()
            self._copy = Texture(composition.window, AS_WINDOW)
        self._run(composition, self._copy.target()._replace(viewport=composition.viewport))
        return self._copy

    def _run(self, composition: Composition, target: Target) -> None:
        if composition.viewport.size != composition.window:
            target.bind()
            GL.glClearColor(0, 0, 0, 1)
            GL.glClear(GL.GL_COLOR_BUFFER_BIT)
        self._executor.run(
            self._source, passes_of(composition.presentation), target, composition.number
        )
        check_errors()


def _has_memory(composition: Composition) -> bool:
    """Whether the filter reads earlier frames, so that this one cannot be drawn a second time."""
    shaded = (step for step in passes_of(composition.presentation) if isinstance(step, Pass))
    return any(input.past for step in shaded for input in step.inputs)


def _from_bottom(rect: Rect, composition: Composition) -> Rect:
    return rect._replace(y=composition.window[1] - rect.bottom)
