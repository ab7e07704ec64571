"""From a key event to the names that the key table knows, such as `ctrl+s`."""

from string import ascii_lowercase

import pygame

from ..view.keys import BINDINGS

# The US layout, by SDL's scancodes, which follow the USB standard.
_US_KEYS = {
    **dict(enumerate(ascii_lowercase + "1234567890", 4)),
    **dict(enumerate("-=[]", 45)),
    **dict(enumerate(",./", 54)),
}
_NAMES = {
    **{getattr(pygame, f"K_KP{digit}"): f"keypad{digit}" for digit in range(10)},
    **{getattr(pygame, f"K_F{number}"): f"f{number}" for number in range(1, 13)},
    **{
        getattr(pygame, f"K_{name.upper()}"): name
        for name in (
            *("left", "right", "up", "down", "home", "end", "pageup", "pagedown"),
            *("tab", "space", "escape", "backspace", "delete", "insert"),
        )
    },
    pygame.K_RETURN: "enter",
    pygame.K_KP_ENTER: "enter",
    pygame.K_KP_PLUS: "keypad+",
    pygame.K_KP_MINUS: "keypad-",
}


def chord_of(keycode: int, scancode: int, modifiers: int) -> str:
    """By the key's own symbol; or, if that is not bound, by the US key in its place."""
    held = {
        "alt+": pygame.KMOD_ALT,
        "ctrl+": pygame.KMOD_CTRL | pygame.KMOD_GUI,  # Command, on a Mac
        "shift+": pygame.KMOD_SHIFT,
    }
    prefix = "".join(name for name, mask in held.items() if modifiers & mask)
    chord = prefix + _NAMES.get(keycode, chr(keycode) if 32 < keycode < 0x110000 else "")
    # A Latin letter means itself, wherever the layout puts it.
    is_known = keycode in _NAMES or pygame.K_a <= keycode <= pygame.K_z
    if is_known or chord in BINDINGS or scancode not in _US_KEYS:
        return chord
    return prefix + _US_KEYS[scancode]
