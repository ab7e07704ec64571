"""Filtering 1920×1080 afresh: Catmull-Rom beside a one-pass shader and beside GL_LINEAR."""

import tempfile
from itertools import count
from pathlib import Path

from tests.benchmarks.timing import check_alike, medians, processor, report
from tests.frames import state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.core.geometry import Rect
from zoomlab.pictures.samples import sample
from zoomlab.view.pane import Pane
from zoomlab.view.slot import Slot

NAIVE = Path(__file__).with_name("sixteen_taps.glsl")


def afresh(renderer, pane):
    shifts = (n * 0.618 % 1 / 2 for n in count(1))
    return lambda: renderer.prepare(pane.drifted((next(shifts),) * 2).filtered)


def main():
    with open_graphics("gl") as graphics, tempfile.TemporaryDirectory() as folder:
        gl, fetching = graphics.renderer, Path(folder, "fetching.glsl")
        fetching.write_text("#define TEXEL_FETCH\n" + NAIVE.read_text())
        texts = {
            "ours": "catmull-rom",
            "16 taps by texture()": str(NAIVE),
            "16 taps by texelFetch()": str(fetching),
            "GL_LINEAR": "gl-linear",
            "bilinear": "bilinear",
        }
        print(f"{processor()}; {gl.device}")
        for zoom, target in ((8, 1 / 3), (2, None)):
            flower = sample("flower").pixels
            state = state_of(flower, texts.values(), zoom, (800.3, 600.3))
            slots = (Slot(state.view.source, filter) for filter in state.view.listed)
            made = [Pane.of(state.view, slot, Rect(0, 0, 1920, 1080)) for slot in slots]
            panes = dict(zip(texts, made, strict=True))
            pixels = {name: gl.read(pane.filtered) for name, pane in panes.items()}
            ms = medians({name: afresh(gl, pane) for name, pane in panes.items()}, 40)
            work = f"catmull-rom, 1920×1080 at {zoom}×"
            for name in ("16 taps by texture()", "16 taps by texelFetch()"):
                check_alike(pixels["ours"], pixels[name], 0.05, name)
                report(work, ms["ours"], name, ms[name], None if "Fetch" in name else target)
            check_alike(pixels["bilinear"], pixels["GL_LINEAR"], 0.5, "GL_LINEAR")
            report(work, ms["ours"], "GL_LINEAR", ms["GL_LINEAR"], 1.5 * (zoom == 8))


if __name__ == "__main__":
    main()
