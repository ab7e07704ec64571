"""An SDL window, measured in device pixels."""

import sys
from collections.abc import Callable
from ctypes import c_void_p

import pygame

from ..backends.gl.context import ask_for_core_profile
from ..core.geometry import Size
from ..core.paths import ASSETS
from . import sdl

# For a display that does not tell its own.
_USUAL_REFRESH_RATE = 60
# How much of the display a window may grow to, leaving room for its title bar.
_MOST_OF_DISPLAY = 0.9
# There the system runs a loop of its own, inside SDL's event pump, until the mouse is released.
_DRAG_BLOCKS_EVENTS = sys.platform in ("win32", "darwin")


class Window:
    """Raises pygame.error if it cannot be had.

    `in_points` grows the size with the desktop's text, where the desktop does not do so itself.
    """

    def __init__(self, size: Size, *, gl: bool, in_points: bool = False) -> None:
        self._gl, self.is_full_screen, self._title = gl, False, ""
        self._context: c_void_p | None = None
        self._surface = pygame.Surface((0, 0), 0, 32)
        if gl:
            ask_for_core_profile()
        elif pygame.display.get_driver() == "wayland":
            # There SDL shows even the CPU's frames through GL, and 2.32 crashes if it has none.
            sdl.require_gl_driver()
        self.handle = sdl.create_window("zoomlab", _grown(size) if in_points else size, gl=gl)
        try:
            sdl.set_icon(self.handle, pygame.image.load(ASSETS / "icon.png"))
            if gl:
                self._context = sdl.create_context(self.handle)
                sdl.ask_for_vsync()
            else:
                sdl.framebuffer(self.handle)  # so that it fails now, if it is going to
        except BaseException:
            self.close()
            raise

    @property
    def size(self) -> Size:
        """In device pixels."""
        return sdl.size_in_pixels(self.handle)

    @property
    def pixels_per_unit(self) -> float:
        """Device pixels to one of the units in which events give positions."""
        return self.size[0] / sdl.size_in_units(self.handle)[0]

    @property
    def density(self) -> float:
        """Device pixels to a point, on the display where the window now is."""
        return self.pixels_per_unit * _units_per_point(sdl.display_of(self.handle))

    @property
    def size_to_keep(self) -> Size | None:
        """In the units in which a window is opened. None in full screen."""
        return None if self.is_full_screen else sdl.size_in_units(self.handle)

    def keep_within_display(self) -> None:
        """Shrink a window whose remembered size came from a larger display."""
        size, room = sdl.size_in_units(self.handle), sdl.usable_size(sdl.display_of(self.handle))
        if all(room) and (size[0] > room[0] or size[1] > room[1]):
            width, height = (min(size[i], int(_MOST_OF_DISPLAY * room[i])) for i in (0, 1))
            sdl.set_size(self.handle, (width, height))

    @property
    def refresh_rate(self) -> int:
        """Of the display where the window now is, in whole hertz."""
        return sdl.refresh_rate(sdl.display_of(self.handle)) or _USUAL_REFRESH_RATE

    def events(self, redraw: Callable[[], object]) -> list[pygame.event.Event]:
        """The new ones. While a drag of the window's edge holds this up, it calls `redraw`."""
        if _DRAG_BLOCKS_EVENTS:
            sdl.pump_events(redraw)
        return pygame.event.get(pump=not _DRAG_BLOCKS_EVENTS)

    def surface(self) -> pygame.Surface:
        """What `flip` shows, in a window without OpenGL."""
        if self._surface.get_size() != self.size:
            self._surface = pygame.Surface(self.size, 0, 32)
        return self._surface

    def flip(self) -> None:
        if self._gl:
            sdl.swap(self.handle)
        else:
            sdl.show(self.handle, self._surface)

    def set_title(self, title: str) -> None:
        if title != self._title:
            self._title = title
            sdl.set_title(self.handle, title)

    def set_full_screen(self, wanted: bool) -> None:
        """This keeps the GL context and all that it holds."""
        if sdl.set_full_screen(self.handle, wanted):
            self.is_full_screen = wanted

    def copy(self, text: str) -> None:
        sdl.set_clipboard(text)

    def paste(self) -> str:
        return sdl.clipboard()

    def hide(self) -> None:
        sdl.hide_window(self.handle)

    def delete_context(self) -> None:
        if self._context:
            sdl.delete_context(self._context)

    def close(self) -> None:
        self.delete_context()
        sdl.destroy_window(self.handle)


def _units_per_point(display: int) -> float:
    """Windows measures windows in device pixels, and tells by the DPI how large text should be."""
    return (sdl.dots_per_inch(display) or 96) / 96 if sys.platform == "win32" else 1.0


def _grown(size: Size) -> Size:
    """The size at the text scale of the main display, as far as it fits there."""
    room = min(usable / side for usable, side in zip(sdl.usable_size(0), size, strict=True))
    factor = max(1, min(_units_per_point(0), _MOST_OF_DISPLAY * room))
    return round(size[0] * factor), round(size[1] * factor)
