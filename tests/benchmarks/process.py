"""The viewer as a process: its first frame, key 8, its idle cost, and large pictures.

With ZOOMLAB_EARLIER set to the checkout of an earlier release, that one is timed as well.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from PIL import Image

from tests.benchmarks.loading import photograph
from tests.benchmarks.timing import medians, processor, report
from tests.desktop import MAIN, managed_desktop, wait_for

# Both end the process at their first flip.
EMPTY_WINDOW = """
import os, numpy, PIL.Image, pygame
from OpenGL import GL
pygame.display.init()
pygame.display.set_mode((1280, 720), pygame.OPENGL | pygame.DOUBLEBUF | pygame.RESIZABLE)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
pygame.display.flip()
os._exit(0)
"""
FIRST_FRAME = """
import os, sys, time
def sleep(seconds, sleep=time.sleep):
    if sys._getframe(1).f_code.co_name == "run":  # the main loop, after its first frame
        os._exit(0)
    sleep(seconds)
time.sleep = sleep
from engine.cli.main import main
main()
sys.exit("no frame was drawn")
"""
# Presses 8 once the window has rested and compiled ahead, and prints the time to the exact frame.
KEY_8 = """
import os, sys, time
from engine.cli.main import main
from engine.backends import desktop
desktop.prepare(hidden=False)
import pygame
from engine.app import loop
Drawer = getattr(loop, "Loop", loop.Viewer)
turns, pressed = 0, None
def events(*args, get=pygame.event.get, **named):
    global turns, pressed
    if (turns := turns + 1) != 80:
        return get(*args, **named)
    pressed = time.perf_counter()
    return [pygame.event.Event(pygame.KEYDOWN, key=pygame.K_8, mod=0, unicode="8", scancode=37)]
def draw(drawer, draw=Drawer.draw):
    draw(drawer)
    viewer = getattr(drawer, "_viewer", drawer)
    is_preview = viewer.jobs.lacks_images if hasattr(viewer, "jobs") else viewer.scheduler.is_busy
    if pressed and "zoomnet" in viewer.window._title.lower() and not is_preview:
        print(time.perf_counter() - pressed, flush=True)
        os._exit(0)
pygame.event.get, Drawer.draw = events, draw
main()
"""


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main():
    print(processor())
    with managed_desktop() as desktop, tempfile.TemporaryDirectory() as bytecode:
        # Both run from bytecode, as an installed program does. The warm-up rounds write it.
        desktop.env |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        desktop.env["ZOOMLAB_CONFIG_DIR"] = bytecode

        checkouts = {"ours": MAIN.parent}
        if earlier := os.environ.get("ZOOMLAB_EARLIER"):
            checkouts["earlier"] = earlier

        def run(code, checkout=MAIN.parent):
            command = [sys.executable, "-c", code, "--fresh"]
            return subprocess.check_output(command, env=desktop.env, cwd=checkout)

        starts = {name: partial(run, FIRST_FRAME, where) for name, where in checkouts.items()}
        ms = medians(starts | {"empty": partial(run, EMPTY_WINDOW)}, 9, 1)
        for name in checkouts:
            report(
                f"start to first frame, {name}", ms[name], "an empty GL window", ms["empty"], 1.3
            )

        rounds = [[float(run(KEY_8, where)) for where in checkouts.values()] for _ in range(3)]
        ours, *theirs = (1000 * median(times) for times in zip(*rounds, strict=True))
        if theirs:
            report("key 8 to the exact frame", ours, "the earlier release", theirs[0], 0.33)
        else:
            print(f"key 8 to the exact frame: {ours:.0f} ms")

        with desktop.viewer() as process:
            time.sleep(3)
            before = cpu_seconds(process)
            time.sleep(10)
            share = (cpu_seconds(process) - before) / 10
            assert process.poll() is None, process.communicate()
        report("an idle window, each second", 1000 * share, "2% of a core", 20, 1)

        for megapixels in (20, 200):
            large_picture(desktop, megapixels, Path(bytecode))


def large_picture(desktop, megapixels, folder):
    """Opens a JPEG, saves the fitted view, which waits until it is exact, and zooms in."""
    Image.fromarray(photograph(megapixels)).save(folder / "large.jpg")
    started = time.perf_counter()
    with desktop.viewer("large.jpg", cwd=folder) as process:
        desktop.do("key", "s")
        wait_for(lambda: list(folder.glob("large_*.png")), "the screenshot")[0].unlink()
        seconds = time.perf_counter() - started
        for _ in range(14):
            desktop.do("key", "plus", "Right", "sleep", 0.4)
        status = Path(f"/proc/{process.pid}/status").read_text()
    peak = int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    print(f"{megapixels} MP JPEG: exact after {seconds:.1f} s; peak {peak:.0f} MB", end=", ")
    print(f"{peak / (4 * megapixels):.2f} times its RGBA size")


if __name__ == "__main__":
    main()
