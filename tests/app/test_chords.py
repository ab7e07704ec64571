import pygame
import pytest

from zoomlab.app.loop import chord_of
from zoomlab.view.hotkeys import BINDINGS

SHIFT, COMMAND = pygame.KMOD_LSHIFT, pygame.KMOD_LGUI


@pytest.mark.parametrize(
    ("symbol", "scancode", "modifiers", "action"),
    [
        ("&", 30, 0, "listed 1"),  # AZERTY's 1 key
        ("-", 35, SHIFT, "listed 6"),  # AZERTY's 6 key, which is minus without Shift
        ("-", 35, 0, "zoom out"),
        ("a", 20, 0, "turn right"),  # AZERTY's A, where Q is on a US keyboard
        ("п", 10, 0, "grid"),
        ("ы", 22, COMMAND, "save as"),
        ("=", 46, SHIFT, "zoom in"),
        ("/", 56, SHIFT, "help"),
        ("g", 10, pygame.KMOD_CAPS | pygame.KMOD_NUM, "grid"),
        ("\t", 43, pygame.KMOD_LALT, None),
        (pygame.K_KP3, 91, 0, "listed 3"),
    ],
)
def test_layouts(symbol, scancode, modifiers, action):
    keycode = ord(symbol) if isinstance(symbol, str) else symbol
    assert BINDINGS.get(chord_of(keycode, scancode, modifiers)) == action
