"""A virtual X screen, for tests and benchmarks that need a real window."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from PIL import ImageGrab

MAIN = Path(__file__).resolve().parents[1] / "main.py"


@contextmanager
def running(command, **options):
    """A child process that is ended on the way out."""
    process = subprocess.Popen(command, **options)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextmanager
def virtual_screen(size="1600x1000"):
    """Yields the value for DISPLAY."""
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", f"{size}x24", "-noreset"]
    with running([*command, "-nolisten", "tcp"], pass_fds=[writer], stderr=subprocess.DEVNULL):
        os.close(writer)
        with os.fdopen(reader) as answer:
            yield ":" + answer.readline().strip()


def wait_for(condition, what, seconds=30):
    """Polls, so that no test depends on how quick the machine is."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.03)
    return result


class Desktop:
    """A virtual screen with a window manager, driven as a user would."""

    def __init__(self, display):
        self.display = display
        kept = {k: v for k, v in os.environ.items() if not k.startswith(("SDL_", "PYOPENGL_"))}
        self.env = {**kept, "DISPLAY": display, "LC_ALL": "C.UTF-8"}

    def run(self, *command):
        options = {"capture_output": True, "text": True, "timeout": 30}
        return subprocess.run(list(map(str, command)), env=self.env, **options).stdout.strip()

    def do(self, *words):
        return self.run("xdotool", *words)

    @contextmanager
    def viewer(self, *arguments, cwd=None, env=None):
        """Yields the process, once it has drawn its first frame."""
        command = [sys.executable, str(MAIN), *map(str, arguments)]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": cwd}
        self.do("mousemove", 0, 0)
        with running(command, env={**self.env, **(env or {})}, **options) as process:
            wait_for(lambda: process.poll() is not None or "% - " in self.title(), "the window")
            assert process.poll() is None, process.communicate()
            yield process
        wait_for(lambda: not self.title(), "the window to close")

    def title(self):
        return self.do("getactivewindow", "getwindowname")

    def expect_title(self, part):
        wait_for(lambda: part in self.title(), f"{part!r} in the title")

    def geometry(self):
        """The window's x, y, width and height."""
        info = self.run("xwininfo", "-id", self.do("getactivewindow"))
        found = re.findall(r"(?:Absolute upper-left .|Width|Height): +(-?\d+)", info)
        return tuple(map(int, found))

    def point(self, x, y, *then):
        left, top, _, _ = self.geometry()
        self.do("mousemove", left + x, top + y, *then)

    def click(self, x, y):
        self.point(x, y, "click", 1)

    def drag(self, start, end):
        self.point(*start, "mousedown", 1)
        self.point(*end, "mouseup", 1)

    def screen(self):
        """What the X server shows of the window."""
        x, y, width, height = self.geometry()
        grab = ImageGrab.grab((x, y, x + width, y + height), xdisplay=self.display)
        return np.asarray(grab.convert("RGB"))


@contextmanager
def managed_desktop(size="1600x1000"):
    with virtual_screen(size) as display:
        desktop = Desktop(display)
        with running(
            ["openbox"], env=desktop.env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ):
            ready = "xprop", "-root", "_NET_SUPPORTING_WM_CHECK"
            wait_for(lambda: "window id" in desktop.run(*ready), "the window manager")
            yield desktop
