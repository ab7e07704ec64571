"""The longest that a 4K window goes without looking at its input, beside a frame of panning."""

import tempfile
import time
from pathlib import Path

import numpy as np

from tests.app.driver import driving
from tests.benchmarks.timing import medians, report
from tests.frames import state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.backends import desktop
from zoomlab.pictures.samples import FLOWER_SPOT, sample
from zoomlab.view.view import Comparison

WORK = {"d": "the difference", "s": "a screenshot", "shift+s": "one of the window", "j": "exposure"}


def longest_turn(app, chord):
    app.key(chord)
    longest = 0
    while not app.viewer.is_at_rest:
        started = time.perf_counter()
        app.tick(0.02)
        longest = max(longest, time.perf_counter() - started)
        time.sleep(0.005)
    return 1000 * longest


def main():
    desktop.prepare(hidden=True)
    flower = sample("flower").pixels
    pixels = np.dstack([flower, np.full_like(flower[..., 0], 250)])  # Alpha makes a save dearer.
    with open_graphics("gl", (3840, 2160)) as graphics, tempfile.TemporaryDirectory() as folder:
        state = state_of(pixels, [], 8, FLOWER_SPOT, overlays=True, save_dir=Path(folder))
        with driving(graphics, state) as app:
            for _ in range(30):  # An idle window compiles ahead.
                app.tick()

            def pan():
                state.camera.pan((3, 0))
                app.loop.draw()

            frame = medians({"frame": pan}, 5)["frame"]
            for chord, work in WORK.items():
                report(f"the longest turn of {work}", longest_turn(app, chord), "a frame", frame, 2)
                state.change(Comparison, scene=Comparison.scene)
                app.loop.draw()


if __name__ == "__main__":
    main()
