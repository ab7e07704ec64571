"""Games as a player sees them: in the pixels that the X server shows."""

import numpy as np
import pytest

from tests.desktop import managed_desktop, need, wait_for, wayland_desktop, without_gl
from tests.game.art import crt, expect_picture, started_game

pytestmark = pytest.mark.real_window


@pytest.fixture(scope="module")
def desktop():
    need("Xvfb", "openbox", "xdotool", "xwininfo")
    with managed_desktop("1200x750") as desktop:
        yield desktop


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_a_window_is_exact_as_it_is_resized_switched_and_made_full(desktop, renderer, tmp_path):
    env = desktop.env | (without_gl(tmp_path) if renderer == "cpu" else {})
    first = crt(tmp_path) if renderer == "gl" else "catmull-rom"
    with started_game(first, env) as game:
        desktop.expect_title("A game")
        expect_picture(desktop.screen, (400, 250), first)
        desktop.do("getactivewindow", "windowsize", 600, 300)
        expect_picture(lambda: desktop.screen()[:, 60:-60], (480, 300), first)
        desktop.click(60 + 205, 75)
        assert game.stdout.readline() == f"20 7 {renderer}\n"
        desktop.do("key", "F9", "F11")
        expect_picture(desktop.whole_screen, (1200, 750), "nearest")
        desktop.do("key", "alt+F4")
        assert ("the CPU draws instead" in game.communicate(timeout=30)[1]) == (renderer == "cpu")
        assert game.returncode == 0


def test_a_scaled_wayland_display_gets_every_pixel():
    need("Xvfb", "weston", "xdotool")
    with wayland_desktop(240, 150, scale=2) as desktop, started_game("xbr", desktop.env) as game:
        expect_picture(desktop.whole_screen, (480, 300), "xbr")
        desktop.do("mousemove", 205, 75, "click", 1)
        assert game.stdout.readline() == "20 7 gl\n"


def test_the_window_starts_the_island_which_scrolls_and_switches(desktop):
    def colours():
        return len(np.unique(desktop.screen()[:500].astype(int) @ [65536, 256, 1]))

    def sea():
        return (desktop.screen() == (0x2F, 0x78, 0xC8)).all(axis=2).mean()

    with desktop.viewer("sample:sprite", "-k", "nearest", "--size", "640x480"):
        desktop.do("key", "F6")
        desktop.expect_title("Island")
        try:
            wait_for(lambda: 10 < colours() < 40, "the art's own colours, through nearest")
            assert sea() < 0.1
            desktop.do("keydown", "Right")
            wait_for(lambda: sea() > 0.2, "the shore")
            desktop.do("keyup", "Right", "key", "3")
            wait_for(lambda: colours() > 1000, "blended colours")
        finally:
            desktop.do("keyup", "Right", "key", "Escape")
        desktop.expect_title("zoomlab")
