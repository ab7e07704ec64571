"""The real window on Weston at scale 2, where a point is two pixels of the screen each way."""

import pytest

from tests.cli.running import saved
from tests.desktop import find, need, wait_for, wayland_desktop, without_gl
from tests.reference import noise

pytestmark = pytest.mark.real_window

PIXELS = noise(60, 80)
OPTIONS = "--zoom", "1", "-k", "nearest"
NO_X11 = {"DISPLAY": ""}


@pytest.fixture(scope="module")
def desktop():
    need("Xvfb", "weston", "xdotool")
    with wayland_desktop(800, 600, scale=2) as desktop:
        yield desktop


@pytest.fixture
def picture(tmp_path):
    return saved(PIXELS, tmp_path / "noise.png")


def place_of(desktop, pixels):
    return wait_for(lambda: find(desktop.whole_screen(), pixels), "the picture, pixel for pixel")


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_pixels_pointer_and_wheel_are_the_screens_own(desktop, picture, renderer):
    doubled = PIXELS.repeat(2, axis=0).repeat(2, axis=1)
    desktop.do("mousemove", 0, 0)
    with desktop.started(picture, *OPTIONS, "--renderer", renderer, env=NO_X11) as process:
        x, y = place_of(desktop, PIXELS)
        # On a whole point, as SDL's pointer is, and past the picture, which the arrow would hide.
        across, down = x // 2 * 2 + 96, y // 2 * 2 + 76
        desktop.do("mousemove", 8, 8, "mousemove", across, down)
        desktop.do("click", "--repeat", 3, 4)  # Three notches double the zoom, as on X11.
        expected = pytest.approx((2 * x - across, 2 * y - down), abs=1)
        wait_for(lambda: place_of(desktop, doubled) == expected, "the zoom about the pointer")
        x, y = place_of(desktop, doubled)
        desktop.do("mousedown", 1, "mousemove", across + 40, down + 30, "mouseup", 1)
        wait_for(lambda: place_of(desktop, doubled) == (x + 40, y + 30), "the drag")
        desktop.do("key", "q")
        assert "zoomlab:" not in process.communicate(timeout=30)[1]
        assert process.returncode == 0


def test_with_no_gl_driver_and_no_x11_there_is_one_line(desktop, picture, tmp_path):
    with desktop.started(picture, env=without_gl(tmp_path) | NO_X11) as process:
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors.count("\n")) == (1, 1), errors
    assert "Wayland needs a GL driver or XWayland" in errors


@pytest.mark.parametrize("remedy", ["install a GL driver", "unset SDL_VIDEODRIVER"])
def test_where_x11_takes_over_it_says_once_what_that_costs(desktop, picture, tmp_path, remedy):
    """The X screen around Weston stands in for XWayland."""
    env = without_gl(tmp_path) if "GL" in remedy else {"SDL_VIDEODRIVER": "x11"}
    with desktop.started(picture, *OPTIONS, env=env) as process:
        place_of(desktop, PIXELS)
        process.terminate()
        errors = process.communicate(timeout=30)[1]
    assert errors.count("may stretch it") == errors.count(remedy) == 1
