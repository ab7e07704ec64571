"""The viewer as a process: how soon its first frame comes, and what it costs when idle."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import medians, report
from tests.desktop import MAIN, managed_desktop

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
import os, sys
from engine.app.loader import Loader
from engine.cli.main import main
def poll(loader, poll=Loader.poll):
    def first_frame(viewer):
        viewer.draw()
        os._exit(0)
    sys.modules["engine.app.loop"].run = first_frame
    return poll(loader)
Loader.poll = poll  # by when the loop is imported: to import it here would change the order
main([])
"""


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main():
    with managed_desktop() as desktop, tempfile.TemporaryDirectory() as bytecode:
        # Both run from bytecode, as an installed program does. The warm-up rounds write it.
        desktop.env |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}

        def start(code):
            options = {"env": desktop.env, "cwd": MAIN.parent, "stdout": subprocess.DEVNULL}
            return lambda: subprocess.run([sys.executable, "-c", code], check=True, **options)

        ms = medians({"ours": start(FIRST_FRAME), "empty": start(EMPTY_WINDOW)}, 11)
        report("start to first frame", ms["ours"], "an empty GL window", ms["empty"], 1.5)

        with desktop.viewer() as process:
            time.sleep(3)
            before = cpu_seconds(process)
            time.sleep(10)
            share = (cpu_seconds(process) - before) / 10
        report("an idle window, each second", 1000 * share, "2% of a core", 20, 1)


if __name__ == "__main__":
    main()
