"""What a `Display` draws on, and the kind that needs no OpenGL."""

from typing import NamedTuple, Protocol

import pygame

from ..app.window import Window
from ..backends.on_cpu import filtered
from ..backends.surfaces import pixels_of_surface, surface_of
from ..core.geometry import Rect, Size
from .presentation import Presentation


class Composition(NamedTuple):
    """One frame of the window, but for the game's pixels."""

    presentation: Presentation
    # The picture's place in the window, from the top left. The rest is black.
    viewport: Rect
    window: Size
    # Frames since the filter was set.
    number: int


class Screen(Protocol):
    def check(self, presentation: Presentation) -> None:
        """Raises Failure if it could not draw that."""

    def draw(self, surface: pygame.Surface, composition: Composition) -> None:
        """Raises Failure."""

    def cover(self, label: pygame.Surface, corner: Size) -> None:
        """Put an opaque label over what has been drawn."""

    def capture(self) -> pygame.Surface:
        """What was last drawn, without a label."""


class CpuScreen:
    def __init__(self, window: Window) -> None:
        self._window = window
        self._last: tuple[pygame.Surface, Composition] | None = None

    def check(self, presentation: Presentation) -> None:
        presentation.plan()

    def draw(self, surface: pygame.Surface, composition: Composition) -> None:
        pixels = filtered(
            pixels_of_surface(surface), composition.presentation.plan(), is_final=True
        )
        self._last = surface_of(pixels), composition
        self._paint(self._window.surface())

    def cover(self, label: pygame.Surface, corner: Size) -> None:
        self._window.surface().blit(label, corner)

    def capture(self) -> pygame.Surface:
        assert self._last
        return self._paint(pygame.Surface(self._last[1].window, 0, 32))

    def _paint(self, target: pygame.Surface) -> pygame.Surface:
        assert self._last
        picture, composition = self._last
        target.fill("black")
        target.blit(picture, composition.viewport[:2])
        return target
