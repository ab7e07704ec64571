"""Opens a window with a renderer: OpenGL if it can be had, else the CPU."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..errors import Failure
from ..render.renderer import Renderer
from ..view.geometry import Size
from . import desktop
from .kernel_process import read_in_child

if TYPE_CHECKING:
    from .window import Window

_NO_DISPLAY = "there is no display to open a window on; `zoomlab shot` saves a frame without one"
# Enough for a context. Frames that are saved are drawn off screen.
_HIDDEN_SIZE = (16, 16)


@dataclass
class Graphics:
    renderer: Renderer
    # None when the CPU draws only off screen.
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

    from ..render.cpu import CpuRenderer

    if not size:
        return Graphics(CpuRenderer(None, read_in_child), None, notice)
    _start_display()
    try:
        window = Window(size, gl=False, hidden=False)
    except pygame.error as error:
        raise Failure(f"cannot open a window ({error}); `zoomlab shot` needs none") from None
    return Graphics(CpuRenderer(window.surface, read_in_child), window, notice)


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
    import pygame

    from .window import Window

    window = None
    try:
        pygame.display.init()
        window = Window(size or _HIDDEN_SIZE, gl=True, hidden=size is None)
        desktop.choose_gl_platform(pygame.display.get_driver())
        from ..render.gl.renderer import GlRenderer

        return Graphics(GlRenderer(), window)
    except Exception as error:  # PyOpenGL meets a missing library with every kind of exception.
        if window:
            window.close()
        reason = " ".join(str(error).split())[:100]
        raise Failure(f"OpenGL 3.3 is not available ({reason})") from error
