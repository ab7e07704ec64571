"""An SDL window. The only file that knows how pygame and pygame-ce differ."""

import ctypes
import sys
from contextlib import suppress
from typing import Any

import pygame

from ..backends.desktop import interface_density
from ..backends.gl.context import ask_for_core_profile
from ..core.geometry import Size
from ..core.paths import ASSETS

_IS_CE = getattr(pygame, "IS_CE", False)
_TEXT = "text/plain;charset=utf-8"
# Neither package tells the drawable's size. SDL does, reached through a module that links it.
_SDL = ctypes.CDLL("SDL2.dll" if sys.platform == "win32" else sys.modules["pygame.base"].__file__)
_SDL.SDL_GL_GetCurrentWindow.restype = ctypes.c_void_p


class Window:
    """Raises pygame.error if it cannot be had."""

    def __init__(self, size: Size, *, gl: bool) -> None:
        self._gl, self.is_full_screen, self._title = gl, False, ""
        if gl:
            ask_for_core_profile()
        icon = pygame.image.load(ASSETS / "icon.png")
        self._window: Any
        if _IS_CE:
            self._window = getattr(pygame, "Window")(  # noqa: B009  (pygame's types lack it)
                "zoomlab", size, opengl=gl, resizable=True, allow_high_dpi=True
            )
            self._window.set_icon(icon)
        else:
            from pygame._sdl2.video import Window as SdlWindow

            pygame.display.set_caption("zoomlab")
            pygame.display.set_icon(icon)
            flags = (pygame.OPENGL | pygame.DOUBLEBUF) * gl
            pygame.display.set_mode(size, flags | pygame.RESIZABLE)
            self._window = SdlWindow.from_display_module()
        if gl:
            _SDL.SDL_GL_SetSwapInterval(1)

    @property
    def size(self) -> Size:
        """In device pixels."""
        if not self._gl:
            return self.surface().get_size()
        width, height = ctypes.c_int(), ctypes.c_int()
        window = ctypes.c_void_p(_SDL.SDL_GL_GetCurrentWindow())
        _SDL.SDL_GL_GetDrawableSize(window, ctypes.byref(width), ctypes.byref(height))
        return max(1, width.value), max(1, height.value)

    @property
    def pixels_per_unit(self) -> float:
        """Device pixels to one of the units in which events give positions."""
        return float(self.size[0] / max(1, self._window.size[0]))

    @property
    def density(self) -> float:
        return self.pixels_per_unit * interface_density()

    def surface(self) -> pygame.Surface:
        surface: pygame.Surface = (self._window if _IS_CE else pygame.display).get_surface()
        return surface

    def flip(self) -> None:
        (self._window if _IS_CE else pygame.display).flip()

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._window.title = self._title = title

    def set_full_screen(self, wanted: bool) -> None:
        """Unlike a new `set_mode`, this keeps the GL context and all that it holds."""
        with suppress(pygame.error, RuntimeError):
            if wanted:
                self._window.set_fullscreen(True)
            else:
                self._window.set_windowed()
            self.is_full_screen = wanted

    def copy(self, text: str) -> None:
        scrap: Any = pygame.scrap
        if _IS_CE:
            scrap.put_text(text)
        else:
            scrap.init()
            scrap.put(_TEXT, text.encode(errors="replace"))

    def paste(self) -> str:
        scrap: Any = pygame.scrap
        if _IS_CE:
            return str(scrap.get_text())
        scrap.init()
        return bytes(scrap.get(_TEXT) or b"").decode(errors="replace").rstrip("\0")

    def close(self) -> None:
        if _IS_CE:
            self._window.destroy()
