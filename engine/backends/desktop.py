"""What must be settled before SDL starts and before PyOpenGL is imported."""

import ctypes
import os
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path


def prepare(*, hidden: bool) -> None:
    """Set SDL's and PyOpenGL's options, unless the user has. `hidden` is for no visible window."""
    defaults = {
        "PYGAME_HIDE_SUPPORT_PROMPT": "1",
        "SDL_VIDEO_ALLOW_SCREENSAVER": "1",
        # Ctrl+C and SIGTERM stay Python's, so that they unwind a save.
        "SDL_NO_SIGNAL_HANDLERS": "1",
        "SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR": "0",
        "SDL_VIDEO_X11_WMCLASS": "zoomlab",
        "SDL_VIDEO_WAYLAND_WMCLASS": "zoomlab",
    }
    if hidden:  # or macOS would show an icon in the Dock, and take the keyboard's focus
        defaults["SDL_MAC_BACKGROUND_APP"] = "1"
    for name, value in defaults.items():
        os.environ.setdefault(name, value)
    ask_for_exact_pixels(hidden=hidden)
    skip_gl_checks()


def ask_for_exact_pixels(*, hidden: bool = False) -> None:
    """Before SDL's video starts. Or the desktop would stretch the window, and resample it again."""
    os.environ.setdefault("SDL_WINDOWS_DPI_AWARENESS", "permonitorv2")
    if sys.platform == "linux":
        _survive_x_errors()
        os.environ.setdefault("SDL_VIDEODRIVER", _linux_drivers(hidden))


def skip_gl_checks() -> None:
    """We ask for errors once a frame, which is far quicker than PyOpenGL's way: after each call."""
    for check in "CHECKING", "LOGGING", "DEBUG_OUTPUT":
        os.environ.setdefault(f"PYOPENGL_ERROR_{check}", "0")


def mixed_pygame() -> str | None:
    """A notice, if pygame and pygame-ce are both installed: each overwrites the other's files."""
    spec = find_spec("pygame")
    beside = Path(spec.origin).parents[1].glob("pygame*.dist-info") if spec and spec.origin else ()
    if not {"pygame", "pygame_ce"} <= {path.name.partition("-")[0] for path in beside}:
        return None
    return (
        "pygame and pygame-ce are installed over each other; "
        "run `pip uninstall -y pygame pygame-ce`, and then install the one that you want"
    )


def follow_current_context() -> None:
    """As `choose_gl_platform`, for a context that another program has made."""
    if sys.platform == "linux" and "OpenGL" not in sys.modules:
        with suppress(OSError):
            current = ctypes.CDLL("libEGL.so.1").eglGetCurrentContext
            current.restype = ctypes.c_void_p
            choose_gl_platform("egl" if current() else "x11")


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
