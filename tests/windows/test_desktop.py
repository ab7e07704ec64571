"""The real window and clipboard on Windows, seen through Windows' own calls."""

import ctypes
import subprocess
from contextlib import contextmanager
from ctypes import byref, c_void_p, wintypes

import numpy as np
import pytest
from PIL import ImageGrab

from tests.cli.running import ZOOMLAB, saved
from tests.desktop import find, running, wait_for
from tests.game.art import expect_picture, started_game
from tests.reference import noise
from zoomlab.app.graphics import open_graphics

pytestmark = pytest.mark.real_window

PIXELS = noise(60, 80)
UNICODE_TEXT, MOVEABLE, WORK_AREA, PER_MONITOR_AWARE = 13, 2, 0x30, -3
KEY_DOWN, Q_KEY, Q_SCANCODE = 0x100, ord("Q"), 0x10

user32, kernel32 = ctypes.WinDLL("user32"), ctypes.WinDLL("kernel32")
for function in (
    *(user32.FindWindowW, user32.GetClipboardData, user32.SetThreadDpiAwarenessContext),
    *(kernel32.GlobalAlloc, kernel32.GlobalLock),
):
    function.restype = c_void_p


@pytest.fixture(autouse=True)
def true_pixels():
    before = user32.SetThreadDpiAwarenessContext(c_void_p(PER_MONITOR_AWARE))
    yield
    user32.SetThreadDpiAwarenessContext(c_void_p(before))


@contextmanager
def open_clipboard():
    wait_for(lambda: user32.OpenClipboard(None), "the clipboard")
    try:
        yield
    finally:
        user32.CloseClipboard()


def clipboard():
    with open_clipboard():
        memory = c_void_p(user32.GetClipboardData(UNICODE_TEXT))
        text = ctypes.wstring_at(kernel32.GlobalLock(memory))
        kernel32.GlobalUnlock(memory)
        return text


def set_clipboard(text):
    data = f"{text}\0".encode("utf-16-le")
    memory = c_void_p(kernel32.GlobalAlloc(MOVEABLE, ctypes.c_size_t(len(data))))
    ctypes.memmove(kernel32.GlobalLock(memory), data, len(data))
    kernel32.GlobalUnlock(memory)
    with open_clipboard():
        user32.EmptyClipboard()
        user32.SetClipboardData(UNICODE_TEXT, memory)


def inside_of(window):
    """Its x, y, width and height, without the frame."""
    size, corner = wintypes.RECT(), wintypes.POINT()
    user32.GetClientRect(window, byref(size))
    user32.ClientToScreen(window, byref(corner))
    return corner.x, corner.y, size.right, size.bottom


def test_the_clipboard_keeps_every_script_both_ways():
    with open_graphics("cpu", (64, 64)) as graphics:
        graphics.window.copy("привет 写真 🌸\nmoiré")
        assert clipboard() == "привет 写真 🌸\r\nmoiré"
        set_clipboard("C:\\Größe\\사진 🌸.png")
        assert graphics.window.paste() == "C:\\Größe\\사진 🌸.png"


@pytest.mark.parametrize("size", [(320, 200), (1280, 720)])
def test_a_size_in_points_grows_with_the_text_as_far_as_the_display_allows(size):
    scale, area = user32.GetDpiForSystem() / 96, wintypes.RECT()
    user32.SystemParametersInfoW(WORK_AREA, 0, byref(area), 0)
    room = 0.9 * min((area.right - area.left) / size[0], (area.bottom - area.top) / size[1])
    with open_graphics("cpu", size, in_points=True) as graphics:
        assert graphics.window.density == scale
        assert graphics.window.size == pytest.approx(
            np.multiply(size, max(1, min(scale, room))), abs=1
        )


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_the_window_shows_device_pixels_and_quits(tmp_path, renderer):
    picture = saved(PIXELS, tmp_path / "写真.png")
    options = "--size", "900x700", "--zoom", "1", "-k", "nearest", "--renderer", renderer
    with running([*ZOOMLAB, picture, *options], stderr=subprocess.PIPE) as process:
        title = "写真.png - Nearest - 100% - zoomlab"
        window = c_void_p(wait_for(lambda: user32.FindWindowW(None, title), "the window", 120))
        x, y, width, height = inside_of(window)
        assert (width, height) == (900, 700)
        box = x, y, x + width, y + height
        wait_for(lambda: find(np.asarray(ImageGrab.grab(box)), PIXELS), "the picture")
        user32.PostMessageW(window, KEY_DOWN, c_void_p(Q_KEY), c_void_p(Q_SCANCODE << 16 | 1))
        assert process.communicate(timeout=60) == (None, b"")
        assert process.returncode == 0


def test_the_default_window_is_sized_in_points():
    with open_graphics("cpu", (1280, 720), in_points=True) as graphics:
        expected = graphics.window.size
    with running([*ZOOMLAB, "sample:sprite", "--zoom", "1", "--renderer", "cpu"]):
        title = "sample:sprite - Catmull-Rom - 100% - zoomlab"
        window = c_void_p(wait_for(lambda: user32.FindWindowW(None, title), "the window", 120))
        assert inside_of(window)[2:] == expected


def test_a_game_shows_device_pixels():
    with started_game("catmull-rom"):
        window = c_void_p(wait_for(lambda: user32.FindWindowW(None, "A game"), "the window", 120))
        x, y, width, height = inside_of(window)
        assert width == 400 * user32.GetDpiForSystem() / 96
        box = x, y, x + width, y + height
        expect_picture(lambda: np.asarray(ImageGrab.grab(box)), (width, height), "catmull-rom")
