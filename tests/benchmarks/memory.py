"""The window's memory over 1,600 random inputs on the samples, each followed by a frame.

python -m tests.benchmarks.memory [gl or cpu] [SEED]
Memory is read from /proc, so this needs Linux.
"""

import random
import sys
import tempfile
import threading
from contextlib import chdir
from pathlib import Path

from zoomlab.app.graphics import open_graphics
from zoomlab.backends import desktop
from zoomlab.core.heap import share_one_heap
from zoomlab.pictures.picture import MAX_PIXELS, SAMPLE_PREFIX
from zoomlab.pictures.samples import SAMPLES
from zoomlab.view.source import FLOWER, Source
from zoomlab.view.state import State

INPUTS, TARGET = 1600, 2


def megabytes(field):
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def at_rest(app):
    """Once the view is exact, and the real loop has then been left alone for two seconds."""
    from zoomlab.app import loop

    app.state.change(motion=None, tour=False, phase=0.0)
    app.settle()
    for _ in range(40):  # until the toasts have gone, and it has compiled ahead all that it will
        app.tick(0.5)
    threading.Timer(2, app.viewer.perform, ["quit"]).start()
    loop.run(app.viewer)
    app.viewer.is_running = True
    return megabytes("VmRSS")


def main(renderer="gl", seed="1"):
    share_one_heap()  # as the program does
    desktop.prepare(hidden=True)
    from tests.app.driver import driving  # only now: these import pygame
    from tests.app.test_endurance import act_and_draw

    dice, samples = random.Random(int(seed)), [SAMPLE_PREFIX + name for name in SAMPLES]
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        open_graphics(renderer, (1280, 720)) as graphics,
        driving(graphics, State.of(Source.load(FLOWER, MAX_PIXELS), {"overlays": True})) as app,
    ):
        start, rests = at_rest(app), []
        for count in range(1, INPUTS + 1):
            act_and_draw(app, dice, samples, Path(folder))
            if count % 400 == 0:
                rests.append(at_rest(app))
    ratio = max(rests) / start
    print(f"{renderer}: {start:.0f} MB at the start; at rest after each 400 inputs", end=" ")
    print(f"{', '.join(f'{size:.0f}' for size in rests)}; peak {megabytes('VmHWM'):.0f} MB")
    print(f"{ratio:.2f}× the start, target {TARGET}: {'met' if ratio < TARGET else 'MISSED'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
