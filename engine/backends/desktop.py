"""What must be settled before SDL starts and before PyOpenGL is imported."""

import ctypes
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path


def prepare(*, hidden: bool) -> None:
    """Set SDL's and PyOpenGL's options, unless the user has. `hidden` is for no visible window."""
    defaults = {
        "PYGAME_HIDE_SUPPORT_PROMPT": "1",
        "SDL_VIDEO_ALLOW_SCREENSAVER": "1",
        # Ctrl+C and SIGTERM stay Python's, so that they unwind a save.
        "SDL_NO_SIGNAL_HANDLERS": "1",
        # Or Windows would stretch the window, and resample our pixels again.
        "SDL_WINDOWS_DPI_AWARENESS": "permonitorv2",
        "SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR": "0",
        "SDL_VIDEO_X11_WMCLASS": "zoomlab",
        "SDL_VIDEO_WAYLAND_WMCLASS": "zoomlab",
        # The renderer asks for errors once a frame, which is far quicker than after each call.
        "PYOPENGL_ERROR_CHECKING": "0",
        "PYOPENGL_ERROR_LOGGING": "0",
        "PYOPENGL_ERROR_DEBUG_OUTPUT": "0",
    }
    if hidden:  # or macOS would show an icon in the Dock, and take the keyboard's focus
        defaults["SDL_MAC_BACKGROUND_APP"] = "1"
    if sys.platform == "linux":
        _survive_x_errors()
        defaults["SDL_VIDEODRIVER"] = _linux_drivers(hidden)
    for name, value in defaults.items():
        os.environ.setdefault(name, value)


def choose_gl_platform(driver: str) -> None:
    """PyOpenGL must find its functions in the way that SDL's driver makes its contexts."""
    if sys.platform == "linux":
        os.environ.setdefault("PYOPENGL_PLATFORM", "glx" if driver == "x11" else "egl")


def choose_framebuffer(driver: str) -> None:
    """Keep SDL from showing the CPU's frames through GL. On Wayland it has no other way."""
    if driver in ("x11", "offscreen"):
        os.environ.setdefault("SDL_FRAMEBUFFER_ACCELERATION", "0")


def has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    with suppress(OSError):  # Under sudo or su, the folder may be another user's.
        return bool(name and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).is_socket())
    return False


def switch_to_x11() -> bool:
    """Make SDL's next start use X11. Returns False if there is none, or the user ruled it out."""
    if "x11" not in os.environ.get("SDL_VIDEODRIVER", "").split(","):
        return False
    os.environ["SDL_VIDEODRIVER"] = "x11"
    return True


def _linux_drivers(hidden: bool) -> str:
    """The video drivers to try. Wayland's prints an error where there is no Wayland."""
    drivers = ["wayland"] if os.environ.get("WAYLAND_DISPLAY") else []
    if os.environ.get("DISPLAY"):
        drivers.append("x11")
    if not drivers and not hidden:
        drivers.append("kmsdrm")
    return ",".join([*drivers, "offscreen"])


@cache
def _survive_x_errors() -> object:
    """With no GL driver, Xlib's own handler would end the process. The cache keeps ours alive."""
    handler = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 0)
    with suppress(OSError):
        ctypes.CDLL("libX11.so.6").XSetErrorHandler(handler)
    return handler
