"""Opens a window with a renderer: OpenGL if it can be had, else the CPU."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..backends import desktop
from ..backends.renderer import Renderer
from ..core.errors import Failure
from ..core.geometry import Size

if TYPE_CHECKING:
    from .window import Window

_NO_DISPLAY = "there is no display to open a window on; `zoomlab shot` saves a frame without one"


@dataclass
class Graphics:
    renderer: Renderer
    # None when frames are only drawn off screen.
    window: "Window | None"
    # Why the CPU has taken over, if it has.
    notice: str | None = None


@contextmanager
def open_graphics(choice: str, size: Size | None = None) -> Iterator[Graphics]:
    """`choice` is auto, gl or cpu. With no size, nothing shows and no display is needed."""
    desktop.prepare(hidden=size is None)
    import pygame  # only now: it reads the environment

    graphics = None
    try:
        graphics = _open(choice, size)
        yield graphics
    finally:
        if graphics:
            graphics.renderer.close()
            if graphics.window:
                graphics.window.close()
        pygame.display.quit()


def _open(choice: str, size: Size | None) -> Graphics:
    import pygame

    from .window import Window

    notice = None
    if size:
        _start_display()
    if choice != "cpu":
        try:
            return _open_gl(size)
        except Failure as failure:
            if choice == "gl":
                raise Failure(f"{failure}; install a GL driver, or use --renderer cpu") from None
            notice = f"{failure}, so the CPU draws instead"
            pygame.display.quit()

    from ..backends.cpu.renderer import CpuRenderer

    if not size:
        return Graphics(CpuRenderer(), None, notice)
    _start_display()
    try:
        window = Window(size, gl=False)
    except pygame.error as error:
        raise Failure(f"cannot open a window ({error}); `zoomlab shot` needs none") from None
    return Graphics(CpuRenderer(window.surface), window, notice)


def _start_display() -> None:
    """Only video: `pygame.init` would start audio too."""
    import pygame

    try:
        pygame.display.init()
    except pygame.error:
        raise Failure(_NO_DISPLAY) from None
    # SDL silently falls back on drivers that show nothing.
    driver = pygame.display.get_driver()
    if driver in ("offscreen", "dummy") and os.environ.get("SDL_VIDEODRIVER") != driver:
        raise Failure(_NO_DISPLAY)


def _open_gl(size: Size | None) -> Graphics:
    from ..backends.gl import context
    from .window import Window

    if not size:
        context.open_hidden_context()
        return Graphics(context.renderer_for_context(), None)
    with context.gl_failures():
        window = Window(size, gl=True)
    try:
        return Graphics(context.renderer_for_context(), window)
    except Failure:
        window.close()
        raise
