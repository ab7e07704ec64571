"""SDL 2's windows and clipboard, called on the copy of SDL that pygame has loaded.

pygame cannot ask for every pixel of a scaled display, and its clipboard is garbled on Windows.
pygame-ce has other classes for both. By going to SDL, nothing needs to tell the two apart.
Failures raise pygame.error.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_float, c_int, c_uint32, c_void_p

import pygame

from ..core.geometry import Size

# Elsewhere than on Windows, a module that links SDL answers for SDL's functions too.
_SDL = ctypes.CDLL("SDL2.dll" if sys.platform == "win32" else sys.modules["pygame.base"].__file__)
_SDL.SDL_GetError.restype = c_char_p
_SDL.SDL_CreateWindow.restype = c_void_p
_SDL.SDL_GetWindowSurface.restype = c_void_p
_SDL.SDL_CreateRGBSurfaceFrom.restype = c_void_p
_SDL.SDL_GL_CreateContext.restype = c_void_p
_SDL.SDL_GetClipboardText.restype = c_void_p

_OPENGL, _RESIZABLE, _FULL_SCREEN_DESKTOP, _ALLOW_HIGH_DPI = 0x2, 0x20, 0x1001, 0x2000
_CENTRED = 0x2FFF0000
_WINDOW_EVENT, _EXPOSED, _SIZE_CHANGED = 0x200, 3, 6


class _DisplayMode(ctypes.Structure):
    _fields_ = (
        ("format", c_uint32),
        ("width", c_int),
        ("height", c_int),
        ("refresh_rate", c_int),
        ("driver_data", c_void_p),
    )


class _WindowEvent(ctypes.Structure):
    _fields_ = (
        ("type", c_uint32),
        ("timestamp", c_uint32),
        ("window", c_uint32),
        ("event", ctypes.c_uint8),
    )


_EventWatch = ctypes.CFUNCTYPE(c_int, c_void_p, ctypes.POINTER(_WindowEvent))


def pump_events(redraw: Callable[[], object]) -> None:
    """Fill SDL's queue of events, and call `redraw` whenever the window needs it meanwhile.

    The watch lasts only for this call, which lets go of the GIL. pygame's own pump holds the GIL,
    and would deadlock with its key-repeat thread, which holds SDL's lock while it calls a watch.
    """
    errors: list[BaseException] = []

    def watch(_: object, pointer: "ctypes._Pointer[_WindowEvent]") -> int:
        event = pointer.contents
        is_due = event.type == _WINDOW_EVENT and event.event in (_EXPOSED, _SIZE_CHANGED)
        if is_due and not errors and threading.current_thread() is threading.main_thread():
            try:
                redraw()
            except BaseException as error:  # ctypes would print it and go on
                errors.append(error)
        return 0

    _SDL.SDL_AddEventWatch(callback := _EventWatch(watch), None)
    try:
        _SDL.SDL_PumpEvents()
    finally:
        _SDL.SDL_DelEventWatch(callback, None)
    if errors:
        raise errors[0]


def create_window(title: str, size: Size, *, gl: bool) -> c_void_p:
    flags = _RESIZABLE | _ALLOW_HIGH_DPI | (_OPENGL if gl else 0)
    return _checked(_SDL.SDL_CreateWindow(_utf8(title), _CENTRED, _CENTRED, *size, flags))


def destroy_window(window: c_void_p) -> None:
    _SDL.SDL_DestroyWindow(window)


def hide_window(window: c_void_p) -> None:
    _SDL.SDL_HideWindow(window)


def set_title(window: c_void_p, title: str) -> None:
    _SDL.SDL_SetWindowTitle(window, _utf8(title))


def set_icon(window: c_void_p, icon: pygame.Surface) -> None:
    with _borrowed(icon) as surface:
        _SDL.SDL_SetWindowIcon(window, surface)


def set_full_screen(window: c_void_p, wanted: bool) -> bool:
    """Returns whether it worked."""
    return not _SDL.SDL_SetWindowFullscreen(window, _FULL_SCREEN_DESKTOP if wanted else 0)


def set_size(window: c_void_p, size: Size) -> None:
    _SDL.SDL_SetWindowSize(window, *size)
    _SDL.SDL_SetWindowPosition(window, _CENTRED, _CENTRED)


def size_in_units(window: c_void_p) -> Size:
    return _size(_SDL.SDL_GetWindowSize, window)


def size_in_pixels(window: c_void_p) -> Size:
    return _size(_SDL.SDL_GetWindowSizeInPixels, window)


def display_of(window: c_void_p) -> int:
    return max(0, int(_SDL.SDL_GetWindowDisplayIndex(window)))


def refresh_rate(display: int) -> int | None:
    mode = _DisplayMode()
    _SDL.SDL_GetCurrentDisplayMode(display, byref(mode))
    return mode.refresh_rate or None


def dots_per_inch(display: int) -> float | None:
    dots = c_float()
    _SDL.SDL_GetDisplayDPI(display, None, byref(dots), None)
    return dots.value or None


def usable_size(display: int) -> Size:
    """Without the task bar. Zero where it is not known."""
    bounds = (c_int * 4)()
    _SDL.SDL_GetDisplayUsableBounds(display, bounds)
    return bounds[2], bounds[3]


def require_gl_driver() -> None:
    if _SDL.SDL_GL_LoadLibrary(None):
        raise _error()
    _SDL.SDL_GL_UnloadLibrary()


def create_context(window: c_void_p) -> c_void_p:
    return _checked(_SDL.SDL_GL_CreateContext(window))


def delete_context(context: c_void_p) -> None:
    _SDL.SDL_GL_DeleteContext(context)


def ask_for_vsync(wanted: bool = True) -> None:
    _SDL.SDL_GL_SetSwapInterval(int(wanted))


def swap(window: c_void_p) -> None:
    _SDL.SDL_GL_SwapWindow(window)


def framebuffer(window: c_void_p) -> c_void_p:
    """Of a window without OpenGL. It is SDL's own, and lasts until the window is resized."""
    return _checked(_SDL.SDL_GetWindowSurface(window))


def show(window: c_void_p, frame: pygame.Surface) -> None:
    """Copy a frame to a window without OpenGL."""
    with _borrowed(frame) as surface:
        _SDL.SDL_UpperBlit(surface, None, framebuffer(window), None)
    _SDL.SDL_UpdateWindowSurface(window)


def set_clipboard(text: str) -> None:
    if _SDL.SDL_SetClipboardText(_utf8(text)):
        raise _error()


def clipboard() -> str:
    text = _checked(_SDL.SDL_GetClipboardText())
    try:
        return ctypes.string_at(text).decode(errors="replace")
    finally:
        _SDL.SDL_free(text)


@contextmanager
def _borrowed(surface: pygame.Surface) -> Iterator[c_void_p]:
    """The same pixels as a surface of SDL's. They must not need a palette."""
    layout = *surface.get_size(), surface.get_bitsize(), surface.get_pitch(), *surface.get_masks()
    borrowed = _checked(_SDL.SDL_CreateRGBSurfaceFrom(c_void_p(surface._pixels_address), *layout))
    try:
        yield borrowed
    finally:
        _SDL.SDL_FreeSurface(borrowed)


def _size(ask: Callable[..., object], window: c_void_p) -> Size:
    width, height = c_int(), c_int()
    ask(window, byref(width), byref(height))
    return max(1, width.value), max(1, height.value)


def _utf8(text: str) -> bytes:
    return text.encode(errors="replace")


def _checked(address: int | None) -> c_void_p:
    if not address:
        raise _error()
    return c_void_p(address)


def _error() -> pygame.error:
    return pygame.error(_SDL.SDL_GetError().decode(errors="replace"))
