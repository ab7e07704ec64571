"""`zoomlab.resize` with a .glsl kernel that it has read before, beside the same one built in."""

import time

import numpy as np

from tests.benchmarks.timing import check_alike, medians, report
from zoomlab import resize
from zoomlab.core.paths import SHADERS

FILTERS = {"file": str(SHADERS / "examples" / "blackman.glsl"), "built in": "sinc:window=blackman"}


def main():
    large = np.random.default_rng(0).integers(0, 256, (1080, 1920, 3), np.uint8)
    resize(large, (8, 8))
    started = time.perf_counter()
    resize(large[:8, :8], (4, 4), FILTERS["file"])
    print(f"the first call, in which OpenGL reads the file: {time.perf_counter() - started:.2f} s")

    for pixels, rounds in ((large[:64, :64].copy(), 300), (large, 15)):
        for scale in (0.5, 2):
            runs = {
                name: lambda text=text, p=pixels, s=scale: resize(p, filter=text, scale=s)
                for name, text in FILTERS.items()
            }
            check_alike(*(run() for run in runs.values()), 0.01, "the file")
            ms = medians(runs, rounds, warm_up=0)
            work = f"a later call, {pixels.shape[1]}×{pixels.shape[0]} by {scale}"
            report(work, ms["file"], "the built-in kernel", ms["built in"], 2)


if __name__ == "__main__":
    main()
