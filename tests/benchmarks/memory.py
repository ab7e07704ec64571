"""The window's memory over 10,000 random inputs on the samples, each followed by a frame.

It must level off: at rest, it is no higher at the end than after 3,000 inputs, within noise.
What the view holds at the moment varies, so each figure is the median of five rests near there.
Beside it stands the data alone, without the code of libraries that load when first needed.

python -m tests.benchmarks.memory [gl or cpu] [SEED]
Memory is read from /proc, so this needs Linux.
"""

import random
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from statistics import median

from zoomlab.app.graphics import open_graphics
from zoomlab.backends import desktop
from zoomlab.core.cleanup import release_freed_memory, share_one_heap
from zoomlab.pictures.picture import MAX_PIXELS, SAMPLE_PREFIX
from zoomlab.pictures.samples import SAMPLES
from zoomlab.view.options import Options
from zoomlab.view.source import FLOWER, Source
from zoomlab.view.state import State
from zoomlab.view.view import Playback

EARLY, LATE, NOISE = 3000, 10_000, 1.1
# The rests of a figure, in inputs before its count.
RESTS = range(0, 500, 100)


def megabytes(field):
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0]) * 1024 / 1e6


def at_rest(app):
    """Once the view is exact, and freed memory has been given back, as a dozing loop does."""
    app.state.restore_own_view()
    app.state.change(Playback, motion=None, phase=0.0)
    app.settle()
    for _ in range(40):  # until the toasts have gone, and it has compiled ahead all that it will
        app.tick(0.5)
    release_freed_memory()
    return megabytes("VmRSS"), megabytes("RssAnon")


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
        driving(
            graphics, State.of(Source.load(FLOWER, MAX_PIXELS), Options.of({"overlays": True}))
        ) as app,
    ):
        app.viewer.actions |= dict.fromkeys(("quit", "full screen", "game"), lambda: None)
        start, rests, compiled_at = at_rest(app), {EARLY: [], LATE: []}, 0
        for count in range(1, LATE + 1):
            act_and_draw(app, dice, samples, Path(folder))
            compiled_at = compiled_at or ("llvmlite" in sys.modules and count)
            for mark, sizes in rests.items():
                if mark - count in RESTS:
                    sizes.append(at_rest(app))
    print(f"{renderer}: {start[0]:.0f} MB at the start; peak {megabytes('VmHWM'):.0f} MB")
    totals, data = (
        {mark: [rest[column] for rest in rests[mark]] for mark in rests} for column in (0, 1)
    )
    for mark, sizes in totals.items():
        spread = f"{min(sizes):.0f} to {max(sizes):.0f}"
        print(f"after {mark:,} inputs: {median(sizes):.0f} MB at rest ({spread})")
    if compiled_at:  # LLVM's code takes about 50 MB, once.
        print(f"the compiled filters loaded after {compiled_at:,} inputs")
    ratio, of_data = (median(sizes[LATE]) / median(sizes[EARLY]) for sizes in (totals, data))
    print(f"{ratio:.2f}×, target {NOISE}: {'met' if ratio <= NOISE else 'MISSED'}")
    print(f"{of_data:.2f}× for the data alone")


if __name__ == "__main__":
    main(*sys.argv[1:])
