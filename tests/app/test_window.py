"""The real window, under a window manager, driven by xdotool and seen from the X server."""

import json
import shlex
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.cli.running import saved
from tests.desktop import (
    MAIN,
    Desktop,
    managed_desktop,
    need,
    running,
    virtual_screen,
    wait_for,
    without_gl,
)
from tests.frames import described, state_of
from tests.reference import noise, worst
from zoomlab.backends.cpu.renderer import CpuRenderer
from zoomlab.ui.pointer import Pointer

pytestmark = pytest.mark.real_window

PIXELS = noise(150, 200)
OPTIONS = "--size", "800x600", "--zoom", "8"


@pytest.fixture(scope="module")
def desktop():
    need("Xvfb", "openbox", "xdotool", "xwininfo", "setxkbmap", "xclip")
    with managed_desktop("1280x900") as desktop:
        yield desktop


@pytest.fixture
def picture(tmp_path):
    return saved(PIXELS, tmp_path / "noise.png")


def expect_view(desktop, zoom, center, text, size=(800, 600)):
    """With the picture's corner on a whole pixel, as it is unless a centre was given."""
    half = [side / 2 for side in places(size)["pane", "single"].size]
    center = [(int(center[i] * zoom - half[i] + 0.5) + half[i]) / zoom for i in (0, 1)]
    expect_pane(desktop, PIXELS, zoom, center, text, size)


def expect_pane(desktop, pixels, zoom, center, text, size=(800, 600), tool=None):
    pane = places(size, tool)["pane", "single"]
    expected = reference.view(pixels, pane.size, zoom, center, text)[..., :3]

    def is_shown():
        shown = desktop.screen()[pane.y : pane.bottom, : pane.w]
        return shown.shape == expected.shape and worst(shown, expected) <= 1

    wait_for(is_shown, f"{text} at {zoom}, {center}")


@cache
def places(size, tool=None):
    """The hotspots of a window of this size, by their keys and by the labels of buttons."""
    state = state_of(PIXELS, [], 8, overlays=True, **({"panels": [tool]} if tool else {}))
    frame = described(CpuRenderer(), state, size, Pointer())[1]
    return {key: spot.rect for spot in frame.ui.hotspots for key in (spot.key, spot.key[0])}


def click(desktop, key, size=(800, 600)):
    desktop.click(*map(int, places(size)[key].middle))


def clipboard(desktop):
    return desktop.run("xclip", "-o", "-selection", "clipboard")


def next_frame(desktop, folder, chord):
    before = set(folder.glob("*pct_*.png"))
    desktop.do("key", chord)
    return wait_for(lambda: set(folder.glob("*pct_*.png")) - before, "a screenshot").pop()


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_keys_mouse_resize_load_save_and_quit(desktop, picture, tmp_path, renderer):
    saved(noise(9, 9), tmp_path / "other one.png")
    with desktop.viewer(picture, *OPTIONS, "--renderer", renderer, cwd=tmp_path) as process:
        assert desktop.title() == "noise.png - Catmull-Rom - 800% - zoomlab"
        expect_view(desktop, 8, (100, 75), "catmull-rom")
        desktop.do("key", "4", "Tab", "space", "shift+Tab")
        expect_view(desktop, 8, (100, 75), "bell")
        desktop.do("keydown", "b")
        expect_view(desktop, 8, (100, 75), "bspline")
        desktop.do("keyup", "b")
        desktop.drag((300, 300), (380, 260))
        expect_view(desktop, 8, (90, 80), "bell")
        desktop.point(400, 300, "click", "--repeat", 3, 4)
        desktop.expect_title("1600%")

        desktop.do("key", "minus")
        desktop.expect_title("1200%")
        click(desktop, ("filter", 2))
        desktop.expect_title("- Bilinear -")
        desktop.do("key", "r")
        desktop.do("getactivewindow", "windowsize", 900, 650)
        expect_view(desktop, 8, (100, 75), "bilinear", (900, 650))
        screen = desktop.screen()
        frame = Image.open(next_frame(desktop, tmp_path, "s"))
        pane = places((900, 650))["pane", "single"]
        assert np.array_equal(np.asarray(frame)[..., :3], screen[pane.y : pane.bottom, : pane.w])

        click(desktop, "Open", (900, 650))
        desktop.do("type", "other o")
        desktop.do("key", "Return")
        desktop.expect_title("other one.png")
        desktop.do("key", "q")
        assert process.communicate(timeout=30) == ("", "")
        assert process.returncode == 0


def test_full_screen_and_a_tiny_window_keep_the_view(desktop, picture):
    with desktop.viewer(picture, *OPTIONS):
        desktop.do("key", "f")
        wait_for(lambda: desktop.geometry() == (0, 0, 1280, 900), "full screen")
        expect_view(desktop, 8, (100, 75), "catmull-rom", (1280, 900))
        desktop.do("key", "Escape")
        wait_for(lambda: desktop.geometry()[2:] == (800, 600), "the window")
        desktop.do("getactivewindow", "windowsize", "--sync", 12, 9)
        for chords in ("g t i h Escape c d shift+p", "k Escape o Escape d 5"):
            desktop.do("key", "--delay", 60, *chords.split())
        desktop.expect_title("Bell")
        desktop.do("key", "Escape", "Escape", "Escape")
        desktop.do("getactivewindow", "windowsize", 800, 600)
        expect_view(desktop, 8, (100, 75), "bell")


@pytest.mark.parametrize("layout", ["fr", "ru"])
def test_keyboard_layouts(desktop, picture, layout):
    desktop.run("setxkbmap", layout)
    try:
        with desktop.viewer(picture, *OPTIONS):
            desktop.do("key", 14)  # by X's own code: the key that is 5 on a US keyboard
            desktop.expect_title("Bell")
            desktop.do("key", 25 if layout == "fr" else 52)  # where each has Z
            desktop.expect_title("100%")
    finally:
        desktop.run("setxkbmap", "us")


def test_the_clipboard_gets_the_text_and_the_glsl(desktop, picture):
    with desktop.viewer(picture, *OPTIONS, "-k", "bspline:blur=1.5"):
        desktop.do("key", "ctrl+c")
        wait_for(lambda: clipboard(desktop) == "bspline:blur=1.5", "the filter text")
        desktop.do("key", "1", "k", "ctrl+v", "Return")
        desktop.expect_title("B-spline, blur 1.5")
        desktop.do("key", "ctrl+shift+c")
        wait_for(lambda: "vec4 resample(" in clipboard(desktop), "the GLSL")


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_the_command_in_a_saved_frame_draws_it_again(desktop, tmp_path, renderer):
    picture = saved(noise(150, 200, 4), tmp_path / "it's here.png")
    with desktop.viewer(picture, "--size", "800x600", "--renderer", renderer, cwd=tmp_path):
        desktop.point(330, 200, "click", "--repeat", 4, 4)
        frames = []
        for chords in ("2", "g", "c e 5 bracketleft t", "d Escape shift+Right w", "d x m i", "h"):
            desktop.do("key", *chords.split())
            frames += [next_frame(desktop, tmp_path, chord) for chord in ("s", "shift+s")]
    for frame in map(Image.open, frames):
        command = [sys.executable, MAIN, *shlex.split(frame.text["zoomlab:command"])[1:]]
        subprocess.run(command, cwd=tmp_path, check=True, env=desktop.env)
        assert np.array_equal(Image.open(tmp_path / "redrawn.png"), frame), command


def test_with_no_gl_driver_the_cpu_takes_over(desktop, picture, tmp_path):
    with desktop.viewer(picture, *OPTIONS, env=without_gl(tmp_path)) as process:
        expect_view(desktop, 8, (100, 75), "catmull-rom")
        desktop.do("key", "q")
        assert "the CPU draws instead" in process.communicate(timeout=30)[1]
        assert process.returncode == 0


def test_a_wayland_session_where_only_x11_works(desktop, picture, tmp_path):
    session = {"XDG_SESSION_TYPE": "wayland", "WAYLAND_DISPLAY": str(tmp_path / "gone")}
    with desktop.viewer(picture, *OPTIONS, "--renderer", "gl", env=session):
        expect_view(desktop, 8, (100, 75), "catmull-rom")


def test_the_clipboard_is_utf8(desktop, tmp_path):
    picture = saved(PIXELS, tmp_path / "写真 é.png")
    with desktop.viewer(*OPTIONS):
        copy = ["xclip", "-quiet", "-selection", "clipboard", tmp_path / "text"]
        (tmp_path / "text").write_text(str(picture), encoding="utf-8")
        with running(copy, env=desktop.env, stderr=subprocess.DEVNULL):
            wait_for(lambda: "写真" in clipboard(desktop), "xclip")
            desktop.do("key", "o", "ctrl+v", "Return")
            desktop.expect_title("写真 é.png")


def test_control_characters_stay_out_of_the_title(desktop, tmp_path):
    with desktop.viewer(saved(PIXELS, tmp_path / "写真\x1b[2J\n.png")):
        assert desktop.title().startswith("写真\\x1b[2J\\n.png - ")


def test_an_unreadable_picture_is_one_line(desktop, tmp_path):
    (tmp_path / "empty.png").touch()
    command = [sys.executable, MAIN, tmp_path / "empty.png"]
    command.append("--fresh")
    result = subprocess.run(command, env=desktop.env, capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "empty.png" in result.stderr


def test_the_window_knows_its_displays_rate():
    need("Xvfb", "xrandr")
    code = """
from zoomlab.app.graphics import open_graphics
with open_graphics("cpu", (64, 64)) as graphics:
    print(graphics.window.refresh_rate)"""
    with virtual_screen("800x600") as display:
        desktop = Desktop(display)
        assert desktop.run(sys.executable, "-c", code) == "60"  # Xvfb itself tells none.
        # 90 MHz over 1000×625 positions.
        desktop.run("xrandr", "--newmode", "quick", 90, 800, 850, 900, 1000, 600, 605, 610, 625)
        desktop.run("xrandr", "--addmode", "screen", "quick")
        desktop.run("xrandr", "--output", "screen", "--mode", "quick")
        assert desktop.run(sys.executable, "-c", code) == "144"


def test_reopen_shows_a_frame_of_the_first_release_and_leaves_the_set_up(desktop, tmp_path):
    folder, env = MAIN.parent / "tests" / "cli" / "format_1", {"ZOOMLAB_CONFIG_DIR": str(tmp_path)}
    (setup := tmp_path / "setup.json").write_text('{"version": 1, "size": [900, 650]}')
    frame = folder / "frames" / "kernel-file.png"
    with desktop.viewer("reopen", frame, "--from", folder, env=env) as process:
        assert desktop.title() == "picture.png - tent.glsl, blur 0.8 - 400% - zoomlab"
        pixels = np.asarray(Image.open(frame).convert("RGBA"))
        opaque = pixels[..., 3] == 255
        x, y = (int(at) for at in places((640, 480))["pane", "single"].centred(64, 48)[:2])

        def is_shown():
            shown = desktop.screen()[y : y + 48, x : x + 64]
            return worst(shown[opaque], pixels[opaque][:, :3]) <= 1

        wait_for(is_shown, "the frame's view")
        desktop.do("key", "q")
        assert process.communicate(timeout=30) == ("", "")
    assert json.loads(setup.read_text())["size"] == [900, 650]
    before = setup.read_bytes()
    for words, size in (([], (900, 650)), (["--fresh", "sample:sprite"], (1280, 720))):
        with desktop.viewer(*words, env=env) as process:
            assert desktop.geometry()[2:] == size
            desktop.do("key", *["shift+u"] * bool(words), "q")
            process.wait(30)
    assert setup.read_bytes() == before
