"""Other kernels, light and whole folders: python -m tests.benchmarks.resize [ROW ...]

The rows are large, linear, ewa and folder. `numpy` and `memory` run only when named.
"""

import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from functools import cache, partial
from pathlib import Path

import numpy as np
import pyvips
from PIL import Image

from tests.benchmarks.loading import photograph
from tests.benchmarks.timing import check_alike, medians, processor, report
from zoomlab import resize

JOBS = {"1080p to 4K": ((1920, 1080), (3840, 2160)), "24 to 1.5 MP": ((6000, 4000), (1500, 1000))}
# Each filter's nearest relative in Pillow and libvips.
RELATIVES = {"catmull-rom": (Image.BICUBIC, "cubic"), "lanczos3": (Image.LANCZOS, "lanczos3")}
FILES = int(os.environ.get("FILES", 200))


@cache
def picture(width, height, mode="RGB"):
    """Its alpha is from a half to full, and nowhere flat."""
    pixels = photograph(max(width * 0.75, height) ** 2 / 0.74e6)[:height, :width]
    return np.dstack([pixels, pixels[::-1, :, 1] | 128]) if mode == "RGBA" else pixels.copy()


def compare(work, pixels, size, text):
    """Each gets its input in its own form, made beforehand. libvips takes alpha for data."""
    in_pillow, in_vips = RELATIVES[text]
    image, vips = Image.fromarray(pixels), pyvips.Image.new_from_array(pixels)
    runs = {
        "zoomlab": lambda: resize(pixels, size, text),
        "Pillow": lambda: image.resize(size, in_pillow),
        "pyvips": lambda: vips.resize(size[0] / image.width, kernel=in_vips).numpy(),
    }
    ours = runs["zoomlab"]()
    for name, allowed in ("Pillow", 1), ("pyvips", 4):
        check_alike(np.asarray(runs[name]()), ours, allowed, name)
    ms = medians(runs, 5, warm_up=0)
    report(work, ms["zoomlab"], "Pillow", ms["Pillow"], 1 / 6)
    report(work, ms["zoomlab"], "pyvips", ms["pyvips"], 1)


def each_job():
    for job, (old, size) in JOBS.items():
        for mode in "RGB", "RGBA":
            for text in RELATIVES:
                yield f"{job}, {mode}, {text}", picture(*old, mode), size, text


def large():
    for job in each_job():
        compare(*job)


def linear():
    for work, pixels, size, text in each_job():
        runs = {
            on: partial(resize, pixels, size, f"{text}:light={on}") for on in ("linear", "encoded")
        }
        ms = medians(runs, 9)
        report(work, ms["linear"], "encoded", ms["encoded"], 2)


def ewa():
    """Less the time that ImageMagick takes to start, read and write."""
    for job, old, size in (
        ("2× up", (1920, 1080), (3840, 2160)),
        ("4× down", (3840, 2160), (960, 540)),
    ):
        pixels = picture(*old)

        def convert(*steps, pixels=pixels, old=old):
            command = ["convert", "-size", "{}x{}".format(*old), "-depth", "8", "rgb:-", *steps]
            options = {"input": pixels.tobytes(), "capture_output": True, "check": True}
            return subprocess.run([*command, "rgb:-"], **options).stdout

        shape = "{}x{}!".format(*size)
        runs = {
            "zoomlab": partial(resize, pixels, size, "ewa-lanczos"),
            "distort": partial(convert, "-filter", "Lanczos", "-distort", "Resize", shape),
            "copy": partial(convert, "-sample", shape),
        }
        ours = runs["zoomlab"]()
        check_alike(np.frombuffer(runs["distort"](), np.uint8).reshape(ours.shape), ours, 0.6, job)
        ms = medians(runs, 2, warm_up=0)
        theirs = ms["distort"] - ms["copy"]
        report(f"ewa-lanczos, {job}", ms["zoomlab"], "ImageMagick", theirs, 1 / 4)


def folder():
    """Whole commands, once each: 12 MP in, and out at quality 95 with all the chroma."""
    with tempfile.TemporaryDirectory() as name:
        for part in "in", "zoomlab", "mogrify", "vipsthumbnail":
            (Path(name) / part).mkdir()
        files = [f"in/{number:03}.jpg" for number in range(FILES)]
        for number, file in enumerate(files):
            if number < 8:
                pixels = np.roll(picture(4000, 3000), 97 * number, (0, 1))
                Image.fromarray(pixels).save(Path(name, file), quality=92, subsampling="4:2:0")
            else:
                os.link(Path(name, files[number % 8]), Path(name, file))
        main = Path(__file__).resolve().parents[2] / "main.py"
        mogrify = "mogrify -path mogrify -filter Catrom -resize 800x -quality 95 -sampling-factor 1"
        vips = ["vipsthumbnail", "-s", "800x", "-o", f"{name}/vipsthumbnail/%s.jpg[Q=95]"]
        commands = {
            "zoomlab": [sys.executable, main, "resize", "in", "-o", "zoomlab", "--size", "800x"],
            "mogrify": mogrify.split() + files,
            "vipsthumbnail": vips + files,
        }
        options = {"cwd": name, "check": True, "env": os.environ | {"ZOOMLAB_FAST": "auto"}}
        compiling = [*commands["zoomlab"][:3], files[0], *commands["zoomlab"][4:]]
        subprocess.run(compiling, cwd=name, check=True)
        runs = {tool: partial(subprocess.run, words, **options) for tool, words in commands.items()}
        ms = medians(runs, 1, warm_up=0)
        last = {tool: np.asarray(Image.open(Path(name, tool, files[-1][3:]))) for tool in runs}
        for tool, target in ("mogrify", 0.5), ("vipsthumbnail", None):
            check_alike(last[tool], last["zoomlab"], 4, tool)
            report(f"{FILES} JPEGs to 800 pixels", ms["zoomlab"], tool, ms[tool], target)


def numpy():
    """Before the compiled filters have loaded."""
    os.environ["ZOOMLAB_FAST"] = "off"
    large()
    os.environ["ZOOMLAB_FAST"] = "on"


def memory():
    os.environ["ZOOMLAB_FAST"] = "off"  # The compiled filters take less, and it is not traced.
    huge = photograph(240)
    for pixels, scale in ((huge[:4000, :6000], 0.25), (huge, 0.25), (huge[:3415, :6072], 2)):
        tracemalloc.start()
        result = resize(pixels, scale=scale)
        beyond = (tracemalloc.get_traced_memory()[1] - result.nbytes) / 1e6
        tracemalloc.stop()
        print(f"{pixels[..., 0].size / 1e6:.0f} MP by {scale}: {beyond:.0f} MB beyond in and out")
    os.environ["ZOOMLAB_FAST"] = "on"


def main():
    print(processor())
    pyvips.cache_set_max(0)
    os.environ["ZOOMLAB_FAST"] = "on"
    started = time.perf_counter()
    resize(picture(64, 64), scale=2)
    print(
        f"The first call, which loads the compiled filters: {time.perf_counter() - started:.2f} s"
    )
    rows = {row.__name__: row for row in (large, linear, ewa, folder, numpy, memory)}
    for row in sys.argv[1:] or list(rows)[:4]:
        print(f"\n{row}", flush=True)
        rows[row]()


if __name__ == "__main__":
    main()
