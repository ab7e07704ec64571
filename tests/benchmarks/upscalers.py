"""A whole frame through a hook file beside mpv's, and a pan after it beside a plain kernel's."""

import os
import subprocess
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from tests.benchmarks.frames import STOPWATCH, panning, viewer_of
from tests.benchmarks.timing import medians, report
from tests.desktop import virtual_screen
from tests.frames import source_of, state_of
from tests.upscalers.hook_files import unpacked
from zoomlab.app.graphics import open_graphics
from zoomlab.app.loop import Loop
from zoomlab.pictures.samples import sample

SOURCE, SIZE, FRAMES = (640, 360), (1280, 720), 18
FILES = [
    "Anime4K_Upscale_CNN_x2_M.glsl",
    "FSRCNNX_x2_8-0-4-1.glsl",
    "nnedi3-nns16-win8x6.hook",
    "FSR.glsl",
]
# As video, so that mpv fires LUMA too. Both finish with Catmull-Rom.
MPV = (
    "mpv --no-config --really-quiet --osc=no --osd-level=0 --vo=gpu --gpu-sw --gpu-context=x11egl "
    "--untimed --opengl-glfinish=yes --geometry={}x{}+0+0 --demuxer=rawvideo "
    "--demuxer-rawvideo-w={} --demuxer-rawvideo-h={} --demuxer-rawvideo-mp-format=yuv444p "
    "--scale=catmull_rom --cscale=catmull_rom --scaler-resizes-only=no --script=stopwatch.lua"
).format(*SIZE, *SOURCE)


def exact_frame(viewer):
    """As the window's loop does it."""
    loop = Loop(viewer)
    loop.draw()
    while viewer.jobs.lacks_images:
        viewer.update(0.016)
        if viewer.is_stale:
            loop.draw()
        else:
            viewer.jobs.sleep(0.016)


def whole_frames(graphics, path, video):
    """Each from a new picture to its exact frame in the window, with the previews between."""
    times = []
    with viewer_of(graphics, state_of(video[0], [str(path)], 2)) as viewer:
        for pixels in video[:8]:
            viewer.state.view = replace(viewer.state.view, source=source_of(pixels))
            started = time.perf_counter()
            exact_frame(viewer)
            times.append(time.perf_counter() - started)
    return 1000 * median(times[2:])


def pans(graphics, text, pixels):
    with (
        viewer_of(graphics, state_of(pixels, [text], 8)) as ours,
        viewer_of(graphics, state_of(pixels, ["catmull-rom"], 8)) as plain,
    ):
        exact_frame(ours)
        ms = medians({"ours": panning(ours), "plain": panning(plain)}, 80)
    return ms["ours"], ms["plain"]


if __name__ == "__main__":
    with virtual_screen() as display, tempfile.TemporaryDirectory() as name:
        os.environ["DISPLAY"] = display
        folder, flower, (width, height) = Path(name), sample("flower").pixels, SOURCE
        video = np.stack(
            [flower[400 : 400 + height, n : n + width] for n in range(400, 400 + FRAMES)]
        )
        (folder / "video.yuv").write_bytes(video.transpose(0, 3, 1, 2).tobytes())
        (folder / "stopwatch.lua").write_text(STOPWATCH)
        pack = unpacked(folder)
        with open_graphics("gl", SIZE) as graphics:
            for file in FILES:
                command = [*MPV.split(), f"--glsl-shader={pack / file}", "video.yuv"]
                pairs = [
                    (
                        whole_frames(graphics, pack / file, video),
                        1000 * float(subprocess.check_output(command, cwd=folder)),
                    )
                    for _ in range(3)
                ]
                ours, mpv = map(median, zip(*pairs, strict=True))
                report(f"{file}, 360p to 720p", ours, "mpv", mpv, 0.8)
            for text in (str(pack / FILES[0]), str(pack / FILES[1]), "zoomnet"):
                ours, plain = pans(graphics, text, video[0])
                report(f"a pan after {Path(text).name}", ours, "catmull-rom", plain, 1.1)
