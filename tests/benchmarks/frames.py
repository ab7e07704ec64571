"""Whole frames of the real window while it pans: beside mpv, with overlays, and at 200 MP."""

import os
import subprocess
import tempfile
import time
from contextlib import closing
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
import pygame
from PIL import ImageGrab

from tests.benchmarks.loading import photograph
from tests.benchmarks.timing import check_alike, medians, report
from tests.desktop import running, virtual_screen, wait_for
from tests.frames import capture, state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.app.loader import Loader
from zoomlab.app.viewer import Viewer
from zoomlab.export.targets import export
from zoomlab.pictures.samples import FLOWER_SPOT, sample
from zoomlab.view.framing import View

SIZE = 1280, 720
MPV = (
    "mpv --no-config --really-quiet --osc=no --osd-level=0 --vo=gpu --gpu-sw --gpu-context=x11egl "
    "--untimed --opengl-glfinish=yes --geometry=1280x720+0+0 --demuxer=rawvideo "
    "--demuxer-rawvideo-w=160 --demuxer-rawvideo-h=90 --demuxer-rawvideo-mp-format=rgb24"
)
# Prints the mean time of the frames after the tenth, when the shaders are compiled.
STOPWATCH = """
local started, first, ended, last
mp.observe_property("time-pos", "number", function(_, position)
    local frame = position and position * 25
    if frame and frame >= 10 then
        ended, last = mp.get_time(), frame
        started, first = started or ended, first or frame
    end
end)
mp.register_event("shutdown", function()
    io.write((ended - started) / (last - first))
    io.flush()
end)
"""


def viewer_of(graphics, state):
    return closing(Viewer(state, graphics.window, graphics.renderer, Loader(0)))


def moving(viewer, move):
    def frame():
        pygame.event.get()
        move(viewer.state.camera)
        viewer.is_stale = True
        viewer.update(1 / 60)
        viewer.draw()

    return frame


def panning(viewer):
    steps = cycle([(3, 1)] * 20 + [(-3, -1)] * 20)
    return moving(viewer, lambda camera: camera.pan(next(steps)))


def beside_mpv(graphics, flower, folder):
    x, y = int(FLOWER_SPOT[0]) - 80, int(FLOWER_SPOT[1]) - 45
    video = np.stack([flower[y : y + 90, x + n : x + n + 160] for n in range(50)])
    (folder / "video.rgb").write_bytes(video.tobytes())
    (folder / "stopwatch.lua").write_text(STOPWATCH)
    # See tests/export/test_mpv.py for why mpv needs zeroed memory.
    options = {"cwd": folder, "env": {**os.environ, "MALLOC_PERTURB_": "255"}}
    for text in ("catmull-rom", "lanczos3", "ewa-lanczos"):
        state = state_of(flower, [text], 8, FLOWER_SPOT)
        command = [*MPV.split(), *export(state.spec.active, "mpv").split(), "video.rgb"]
        ours = capture(graphics.renderer, state, SIZE)
        with running([*command, "--pause"], **options):
            wait_for(lambda ours=ours: screen_shows(ours), f"mpv to show {text} as we do")
        pairs = []
        with viewer_of(graphics, state) as viewer:
            for _ in range(5):
                theirs = subprocess.check_output([*command, "--script=stopwatch.lua"], cwd=folder)
                pairs.append((medians({text: panning(viewer)}, 40)[text], 1000 * float(theirs)))
        ms, mpv = map(median, zip(*pairs, strict=True))
        report(f"a frame of {text}, 1280×720 at 8×", ms, "mpv", mpv, 0.75)
        pygame.event.get()
        with viewer_of(graphics, state_of(np.zeros((1, 1, 3), np.uint8))) as blank:
            blank.draw()  # so that only mpv can pass the next check


def screen_shows(pixels):
    screen = np.asarray(ImageGrab.grab((0, 0, *SIZE), xdisplay=os.environ["DISPLAY"]))
    try:
        check_alike(screen, pixels, 1, "mpv")
    except AssertionError:
        return False
    return True


def with_overlays(graphics, flower):
    with viewer_of(graphics, state_of(flower, [], 8, FLOWER_SPOT, overlays=True)) as viewer:
        ms = medians({"frame": panning(viewer)}, 200)["frame"]
        report("the default window, panning", ms, "60 frames a second", 16, 1)
        frame, spent = panning(viewer), []
        for _ in range(200):
            spent.append(python_seconds(frame))
        report("of which in Python", 1000 * median(spent), "the allowance", 2, 1)


def python_seconds(frame):
    """The main thread's processor time for a frame, less that of the calls that draw or wait."""
    from OpenGL import GL

    calls = [(GL, name) for name in ("glDrawArrays", "glFinish", "glBindFramebuffer", "glClear")]
    calls += [(pygame.display, "flip")]
    originals, in_driver = [getattr(*call) for call in calls], []

    def timed(function):
        def call(*arguments):
            started = time.thread_time()
            function(*arguments)
            in_driver.append(time.thread_time() - started)

        return call

    for call, original in zip(calls, originals, strict=True):
        setattr(*call, timed(original))
    started = time.thread_time()
    frame()
    total = time.thread_time() - started
    for call, original in zip(calls, originals, strict=True):
        setattr(*call, original)
    return total - sum(in_driver)


def huge_picture(graphics):
    def wandering(viewer):
        viewer.state.spec.source.level_for(0, 0)
        viewer.draw()
        (fit, _), (x, y) = viewer.state.camera.zoom, viewer.state.camera.center
        steps = cycle([*range(20), *range(20, 0, -1)])

        def move(camera):
            n = next(steps)
            camera.jump(View((fit * 1.01**n,) * 2, (x + n / fit, y)))

        return moving(viewer, move)

    small, huge = (state_of(photograph(megapixels), overlays=True) for megapixels in (2, 200))
    with viewer_of(graphics, small) as one, viewer_of(graphics, huge) as other:
        ms = medians({2: wandering(one), 200: wandering(other)}, 80)
    report("panning and zooming 200 MP, fitted", ms[200], "2 MP", ms[2], 2)


def main():
    with virtual_screen("1280x720") as display, tempfile.TemporaryDirectory() as folder:
        os.environ["DISPLAY"] = display
        with open_graphics("gl", SIZE) as graphics:
            flower = sample("flower").pixels
            beside_mpv(graphics, flower, Path(folder))
            with_overlays(graphics, flower)
            huge_picture(graphics)


if __name__ == "__main__":
    main()
