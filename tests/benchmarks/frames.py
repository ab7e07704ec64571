"""Frames of the real window: dragged beside a bare quad, whole beside mpv, and at 200 MP."""

import os
import subprocess
import tempfile
from contextlib import closing
from itertools import count, cycle
from math import inf
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np
import pygame
from PIL import ImageGrab

from tests.benchmarks.loading import photograph
from tests.benchmarks.timing import check_alike, medians, processor, report
from tests.desktop import running, virtual_screen, wait_for
from tests.frames import capture, state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.app.loader import Loader
from zoomlab.app.loop import Loop
from zoomlab.app.viewer import Viewer
from zoomlab.core.jobs import Jobs
from zoomlab.export.targets import export
from zoomlab.pictures.picture import MAX_PIXELS
from zoomlab.pictures.samples import FLOWER_SPOT, sample
from zoomlab.view.framing import Viewpoint
from zoomlab.view.options import Options
from zoomlab.view.source import FLOWER, Source
from zoomlab.view.state import State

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

QUAD_VERTEX = """
uniform vec2 corner, extent;
out vec2 uv;
void main() {
    vec2 at = vec2(gl_VertexID % 2, gl_VertexID / 2);
    uv = corner + at * extent;
    gl_Position = vec4(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y, 0.0, 1.0);
}
"""
QUAD_FRAGMENT = """
uniform sampler2D source;
in vec2 uv;
out vec4 result;
void main() { result = texture(source, uv); }
"""


def viewer_of(graphics, state):
    jobs = Jobs()
    return closing(Viewer(state, graphics.window, graphics.renderer, jobs, Loader(jobs, 0)))


def moving(viewer, move):
    loop = Loop(viewer)

    def frame():
        pygame.event.get()
        move(viewer.state.camera)
        viewer.is_stale = True
        viewer.update(1 / 60)
        loop.draw()

    return frame


def panning(viewer):
    steps = cycle([(3, 1)] * 20 + [(-3, -1)] * 20)
    return moving(viewer, lambda camera: camera.pan(next(steps)))


def drifting(viewer):
    """By fractions of a pixel, so that each frame is filtered afresh."""
    zoom, (x, y) = viewer.state.view.camera.zoom, viewer.state.view.camera.center
    shifts = (n * 0.618 % 1 / zoom[0] for n in count(1))
    return moving(viewer, lambda camera: camera.jump(Viewpoint(zoom, (x + next(shifts), y), False)))


def zooming(viewer):
    """In and out, by a hundredth in each frame."""
    (zoom, _), center = viewer.state.view.camera.zoom, viewer.state.view.camera.center
    zooms = (zoom * 1.01**n for n in cycle([*range(20), *range(20, 0, -1)]))
    return moving(viewer, lambda camera: camera.jump(Viewpoint((next(zooms),) * 2, center, False)))


def dragging(viewer):
    """With the mouse, to and fro at 450 pixels a second, if a frame lasts a sixtieth."""
    steps = cycle([*range(40), *range(40, 0, -1)])
    viewer.pointer.press((300, 250), 0)

    def move(_):
        n = next(steps)
        viewer.move_pointer((300 + 7 * n, 250 + 3 * n))

    return moving(viewer, move)


def bare_quad(window, pixels):
    """The least that shows the picture at 8×: one quad and a swap."""
    from OpenGL import GL

    from zoomlab.backends.gl.objects import Program, Sampler, Texture

    program, texture = Program(QUAD_VERTEX, QUAD_FRAGMENT), Texture.of(pixels)
    linear = Sampler(linear=True)
    extent, steps = tuple(SIZE[i] / 8 * texture.texel[i] for i in (0, 1)), cycle(range(40))

    def frame():
        pygame.event.get()
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        GL.glViewport(0, 0, *SIZE)
        texture.bind(0, linear)
        program.use(corner=(0.5 + next(steps) * texture.texel[0], 0.45), extent=extent)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
        GL.glFinish()
        window.flip()

    return frame


def default_window(graphics):
    source = Source.load(FLOWER, MAX_PIXELS)
    bare = bare_quad(graphics.window, source.picture.pixels)
    for work, frames in ("dragged", dragging), ("filtered afresh", drifting), ("zoomed", zooming):
        state = State.of(source, Options.of({"overlays": True}))
        with viewer_of(graphics, state) as viewer:
            while not viewer.is_at_rest:  # until the thumbnails are there
                viewer.update(0.01)
                if viewer.is_stale:
                    Loop(viewer).draw()
            ms = medians({"ours": frames(viewer), "bare": bare}, 320, 20)
        report(f"the default window, {work}", ms["ours"], "a bare GL_LINEAR quad", ms["bare"], 1.5)


def beside_mpv(graphics, flower, folder):
    x, y = int(FLOWER_SPOT[0]) - 80, int(FLOWER_SPOT[1]) - 45
    video = np.stack([flower[y : y + 90, x + n : x + n + 160] for n in range(50)])
    (folder / "video.rgb").write_bytes(video.tobytes())
    (folder / "stopwatch.lua").write_text(STOPWATCH)
    # See tests/export/test_mpv.py for why mpv needs zeroed memory.
    options = {"cwd": folder, "env": {**os.environ, "MALLOC_PERTURB_": "255"}}
    for text in ("catmull-rom", "lanczos3", "ewa-lanczos"):
        state = state_of(flower, [text], 8, FLOWER_SPOT)
        command = [*MPV.split(), *export(state.view.comparison.active, "mpv").split(), "video.rgb"]
        ours = capture(graphics.renderer, state, SIZE)
        with running([*command, "--pause"], **options):
            wait_for(lambda ours=ours: screen_shows(ours), f"mpv to show {text} as we do")
        pairs = []
        # Or on a slow machine the window would show a preview, and that would be timed.
        patient = patch.multiple(graphics.renderer, _budget=inf, _is_measured=True)
        with patient, viewer_of(graphics, state) as viewer:
            for _ in range(3):
                theirs = subprocess.check_output([*command, "--script=stopwatch.lua"], cwd=folder)
                pairs.append((medians({text: drifting(viewer)}, 40)[text], 1000 * float(theirs)))
                assert not viewer.jobs.lacks_images
        ms, mpv = map(median, zip(*pairs, strict=True))
        report(f"a whole frame of {text}, 720p at 8×", ms, "mpv", mpv, 0.5)
        pygame.event.get()
        with viewer_of(graphics, state_of(np.zeros((1, 1, 3), np.uint8))) as blank:
            Loop(blank).draw()  # so that only mpv can pass the next check


def screen_shows(pixels):
    screen = np.asarray(ImageGrab.grab((0, 0, *SIZE), xdisplay=os.environ["DISPLAY"]))
    try:
        check_alike(screen, pixels, 1, "mpv")
    except AssertionError:
        return False
    return True


def huge_picture(graphics):
    def wandering(viewer):
        viewer.state.view.source.level_for(0, 0)
        Loop(viewer).draw()
        (fit, _), (x, y) = viewer.state.camera.zoom, viewer.state.camera.center
        steps = cycle([*range(20), *range(20, 0, -1)])

        def move(camera):
            n = next(steps)
            camera.jump(Viewpoint((fit * 1.01**n,) * 2, (x + n / fit, y)))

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
            print(f"{processor()}; {graphics.renderer.device}")
            default_window(graphics)
            beside_mpv(graphics, flower, Path(folder))
            huge_picture(graphics)


if __name__ == "__main__":
    main()
