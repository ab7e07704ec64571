"""Makes a window of ours the one that pygame's own functions work on.

`set_mode` cannot ask for every pixel of a scaled display, so `Display` opens its window itself.
Through pygame's C API, `convert`, `set_caption`, `set_icon`, `set_grab` and the rest then find it.
"""

import ctypes
import sys
from collections.abc import Callable
from ctypes import PYFUNCTYPE, c_char_p, c_uint32, c_void_p, py_object

import pygame

_XRGB8888 = 0x16161804
_pointer_in = PYFUNCTYPE(ctypes.POINTER(c_void_p), py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
# All releases of pygame 2 and pygame-ce 2 keep these functions at the same places in this table.
_TABLE = _pointer_in(sys.modules["pygame.base"]._PYGAME_C_API, b"pygame.base._PYGAME_C_API")
_get_window, _get_surface = (PYFUNCTYPE(c_void_p)(_TABLE[place]) for place in (19, 21))
_set_window, _set_surface = (PYFUNCTYPE(None, c_void_p)(_TABLE[place]) for place in (20, 22))
_SET_CONVERT_FORMAT = 28  # in pygame-ce alone

# These would take the window for one without OpenGL, and spoil it. So they are replaced meanwhile.
_PYGAMES_OWN = {
    name: vars(pygame.display)[name]
    for name in ("flip", "update", "get_surface", "toggle_fullscreen")
}


def set_default(
    window: c_void_p,
    surface: pygame.Surface,
    flip: Callable[[], None],
    toggle_full_screen: Callable[[], int],
) -> None:
    """From now on pygame owns the window, and `pygame.quit` destroys it."""
    _set_window(window)
    _set_surface(id(surface))
    if getattr(pygame, "IS_CE", False):
        PYFUNCTYPE(None, c_uint32)(_TABLE[_SET_CONVERT_FORMAT])(_XRGB8888)

    def while_default(name: str, ours: Callable[[], object]) -> Callable[..., object]:
        theirs = _PYGAMES_OWN[name]
        return lambda *given: ours() if is_default(window, surface) else theirs(*given)

    replacements = flip, flip, lambda: surface, toggle_full_screen
    for name, ours in zip(_PYGAMES_OWN, replacements, strict=True):
        setattr(pygame.display, name, while_default(name, ours))


def is_default(window: c_void_p, surface: pygame.Surface) -> bool:
    return (_get_window(), _get_surface()) == (window.value, id(surface))


def destroy_default() -> None:
    _set_surface(None)
    _set_window(None)
    vars(pygame.display).update(_PYGAMES_OWN)
