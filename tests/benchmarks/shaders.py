"""Filtering 1920×1080 afresh: Catmull-Rom beside a one-pass shader and beside GL_LINEAR."""

from dataclasses import replace
from itertools import count
from pathlib import Path

from tests.benchmarks.timing import check_alike, medians, report
from tests.frames import state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.pictures.samples import sample
from zoomlab.view.geometry import Rect

NAIVE = str(Path(__file__).with_name("sixteen_taps.glsl"))


def afresh(renderer, pane):
    shifts = (n * 0.618 % 1 / 2 for n in count(1))
    return lambda: renderer.prepare(replace(pane, drift=(next(shifts),) * 2).filtered)


def main():
    with open_graphics("gl") as graphics:
        gl = graphics.renderer
        print(gl.device)
        for zoom, target in ((8, 1 / 3), (2, 1 / 2)):
            texts = ["catmull-rom", NAIVE, "gl-linear", "bilinear"]
            state = state_of(sample("flower").pixels, texts, zoom, (800.3, 600.3), gl.read_kernel)
            state.camera.pane = 1920, 1080
            panes = [state.pane(f, Rect(0, 0, 1920, 1080)) for f in state.filters.listed]
            ours, naive, linear, bilinear = (gl.read(pane.filtered) for pane in panes)
            check_alike(ours, naive, 0.05, "the one-pass shader")
            check_alike(bilinear, linear, 0.5, "GL_LINEAR")
            ms = medians({t: afresh(gl, pane) for t, pane in zip(texts, panes, strict=True)}, 40)
            work = f"catmull-rom, 1920×1080 at {zoom}×"
            report(work, ms["catmull-rom"], "16 taps in one pass", ms[NAIVE], target)
            report(work, ms["catmull-rom"], "GL_LINEAR", ms["gl-linear"], 1.5 * (zoom == 8))


if __name__ == "__main__":
    main()
