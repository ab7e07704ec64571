"""Opens a window with a renderer: OpenGL if it can be had, else the CPU."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..backends import desktop
from ..backends.renderer import Renderer
from ..core.errors import Failure
from ..core.geometry import Size
from ..core.jobs import Jobs, Lane

if TYPE_CHECKING:
    from .window import Window

_NO_DISPLAY = "there is no display to open a window on; `zoomlab shot` saves a frame without one"
_NO_WAYLAND = "a window on Wayland needs a GL driver or XWayland; `zoomlab shot` needs neither"
_THROUGH_XWAYLAND = "the window goes through XWayland, which may stretch it on a scaled display"


@dataclass
class Graphics:
    renderer: Renderer
    # None when frames are only drawn off screen.
    window: "Window | None"
    # For the user: why the CPU draws in place of GL, or why the desktop may stretch the window.
    notice: str | None = None


@contextmanager
def open_graphics(
    choice: str, size: Size | None = None, *, in_points: bool = False
) -> Iterator[Graphics]:
    """`choice` is auto, gl or cpu. With no size, nothing shows and no display is needed.

    `in_points` is for a size that the user did not choose: it grows with the desktop's text.
    """
    desktop.prepare(hidden=size is None)
    import pygame  # only now: it reads the environment

    graphics = None
    try:
        drivers = os.environ.get("SDL_VIDEODRIVER", "")
        graphics = start_graphics(choice, size, in_points)
        if size and pygame.display.get_driver() == "x11" and desktop.has_wayland():
            notices = graphics.notice, _THROUGH_XWAYLAND, _xwayland_remedy(drivers)
            graphics.notice = "; ".join(filter(None, notices))
        if size and (mixed := desktop.mixed_pygame()):
            graphics.notice = "; ".join(filter(None, (graphics.notice, mixed)))
        yield graphics
    finally:
        if graphics:
            graphics.renderer.close()
            if graphics.window:
                graphics.window.close()
        pygame.display.quit()


@contextmanager
def offscreen_renderer(choice: str, report: Callable[[str], object]) -> Iterator[Renderer]:
    """`report` is told if the CPU draws in place of GL."""
    with open_graphics(choice) as graphics:
        if graphics.notice:
            report(graphics.notice)
        yield graphics.renderer


def start_graphics(choice: str, size: Size | None, in_points: bool) -> Graphics:
    """As `open_graphics`, for a caller who prepares the desktop, and closes what it gets."""
    import pygame

    notice = None
    if size:
        _start_display()
    if choice != "cpu":
        try:
            return _open_gl(size, in_points)
        except Failure as failure:
            if choice == "gl":
                raise Failure(f"{failure}; install a GL driver, or use --renderer cpu") from None
            notice = f"{failure}, so the CPU draws instead"
            # A restart would stop a game's timers, so there is none where a window needs none.
            if not size or pygame.display.get_driver() == "wayland":
                pygame.display.quit()

    from ..backends.cpu.renderer import CpuRenderer

    if not size:
        return Graphics(CpuRenderer(), None, notice)
    _start_display()
    try:
        window = _plain_window(size, in_points)
    except Failure:
        if pygame.display.get_driver() != "wayland":
            raise
        if not desktop.switch_to_x11():
            raise Failure(_NO_WAYLAND) from None
        pygame.display.quit()
        _start_display()
        window = _plain_window(size, in_points)
    return Graphics(CpuRenderer(window.surface), window, notice)


def _xwayland_remedy(drivers: str) -> str:
    if not drivers.startswith("wayland"):
        return "unset SDL_VIDEODRIVER for exact pixels"
    return "install a GL driver and Wayland's client libraries for exact pixels"


def _plain_window(size: Size, in_points: bool) -> "Window":
    import pygame

    from .window import Window

    desktop.choose_framebuffer(pygame.display.get_driver())
    try:
        return Window(size, gl=False, in_points=in_points)
    except pygame.error as error:
        raise Failure(f"cannot open a window ({error}); `zoomlab shot` needs none") from None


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


def _open_gl(size: Size | None, in_points: bool) -> Graphics:
    from ..backends.gl import context
    from .window import Window

    if not size:
        context.open_hidden_context()
        return Graphics(context.renderer_for_context(), None)

    def import_renderer() -> None:
        with suppress(Exception):  # `renderer_for_context` meets the same error, and words it.
            context.renderer_type()

    with context.gl_failures(), closing(Jobs()) as jobs:
        # PyOpenGL takes as long to import as the driver does to load, so both happen at once.
        jobs.command(import_renderer, lane=Lane.LOAD)
        window = Window(size, gl=True, in_points=in_points)
    try:
        return Graphics(context.renderer_for_context(), window)
    except Failure:
        window.close()
        raise
