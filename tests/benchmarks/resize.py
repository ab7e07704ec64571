"""`zoomlab.resize` on 8-bit RGB beside Pillow, OpenCV, pyvips and cykooz.resizer."""

import tracemalloc

import cv2
import cykooz_resizer as cykooz
import numpy as np
import pyvips
from PIL import Image

from tests.benchmarks.loading import photograph
from tests.benchmarks.timing import check_alike, medians, report
from zoomlab import resize

JOBS = {"1080p to 4K": ((1920, 1080), (3840, 2160)), "24 to 1.5 MP": ((6000, 4000), (1500, 1000))}
# Each filter's nearest relative in Pillow, OpenCV, libvips and cykooz.resizer.
RELATIVES = {
    "catmull-rom": (Image.BICUBIC, cv2.INTER_CUBIC, "cubic", cykooz.FilterType.catmull_rom),
    "lanczos3": (Image.LANCZOS, cv2.INTER_LANCZOS4, "lanczos3", cykooz.FilterType.lanczos3),
}


def rivals(pixels, size, text):
    """Each gets its input in its own form, made beforehand."""
    in_pillow, in_opencv, in_vips, in_cykooz = RELATIVES[text]
    image, vips = Image.fromarray(pixels), pyvips.Image.new_from_array(pixels)
    scale = size[0] / image.width
    options = cykooz.ResizeOptions(cykooz.ResizeAlg.convolution(in_cykooz))
    options.thread_pool = cykooz.ResizerThreadPool()

    def by_cykooz(resizer=cykooz.Resizer()):  # noqa: B008
        result = Image.new("RGB", size)
        resizer.resize_pil(image, result, options)
        return result

    opencv = "OpenCV" if scale > 1 else "OpenCV (no antialiasing)"
    return {
        "zoomlab": lambda: resize(pixels, size, text),
        "Pillow": lambda: image.resize(size, in_pillow),
        opencv: lambda: cv2.resize(pixels, size, interpolation=in_opencv),
        "pyvips": lambda: vips.resize(scale, kernel=in_vips).numpy(),
        "cykooz.resizer": by_cykooz,
    }


def main():
    pyvips.cache_set_max(0)
    large = photograph(240)
    for job, ((width, height), size) in JOBS.items():
        pixels = large[:height, :width].copy()
        for text in RELATIVES:
            runs = rivals(pixels, size, text)
            for name, run in runs.items():
                levels = 0.1 if name in ("Pillow", "cykooz.resizer") else 4
                check_alike(np.asarray(run()), runs["zoomlab"](), levels + 0.2, name)
            ms = medians(runs, 15)
            targets = {"Pillow": 0.25, "OpenCV": 1 if text == "lanczos3" else None}
            for name in list(runs)[1:]:
                report(f"{text}, {job}", ms["zoomlab"], name, ms[name], targets.get(name))

    small = large[:64, :64].copy()
    ms = medians({side: lambda side=side: resize(small, (side, side)) for side in (32, 128)}, 300)
    for side in ms:
        report(f"64×64 to {side}×{side}", ms[side], "a millisecond", 1, 1)

    for pixels, scale in ((large[:4000, :6000], 0.25), (large, 0.25), (large[:3415, :6072], 2)):
        tracemalloc.start()
        result = resize(pixels, scale=scale)
        beyond = (tracemalloc.get_traced_memory()[1] - result.nbytes) / 1e6
        tracemalloc.stop()
        print(f"{pixels[..., 0].size / 1e6:.0f} MP by {scale}: {beyond:.0f} MB beyond in and out")


if __name__ == "__main__":
    main()
