"""Time, peak memory and stalls of loading large pictures: python -m tests.benchmarks.loading

Each load runs on a worker thread of a fresh process, whose main thread stands in for the window.
Memory is read from /proc, so this needs Linux.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from zoomlab.core.paths import ASSETS
from zoomlab.pictures.load import load_picture
from zoomlab.pictures.save import save_picture

MEMORY_TARGET = 3  # Times the picture's size as 8-bit RGBA.
CHECKOUT = Path(__file__).resolve().parents[2]


def photograph(megapixels):
    """The flower with a little grain, tiled to a 4:3 picture."""
    height = round((megapixels * 1e6 * 3 / 4) ** 0.5)
    width = height * 4 // 3
    with Image.open(ASSETS / "flower.png") as flower:
        tile = np.asarray(flower)
    tile = tile ^ np.random.default_rng(0).integers(0, 4, tile.shape, np.uint8)
    repeats = height // tile.shape[0] + 1, width // tile.shape[1] + 1, 1
    return np.tile(tile, repeats)[:height, :width]


def by_pillow(format_name, mode="RGB", **options):
    return lambda pixels, path: (
        Image.fromarray(pixels).convert(mode).save(path, format_name, **options)
    )


def turned_jpeg(pixels, path):
    exif = Image.Exif()
    exif[274] = 6
    by_pillow("JPEG", quality=90, exif=exif)(pixels, path)


def swapped_profile():
    """sRGB with two primaries swapped, so that every pixel has to be converted."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile.replace(b"rXYZ", b"TEMP").replace(b"gXYZ", b"rXYZ").replace(b"TEMP", b"gXYZ")


def sixteen_bits(pixels, path):
    save_picture(pixels * np.uint16(257), path)


def heic(pixels, path):
    import pillow_heif

    picture = pillow_heif.from_pillow(Image.fromarray(pixels))
    picture.save(path, quality=50, enc_params={"preset": "ultrafast"}, tile_size=512)


WITH_TARGET = {
    "baseline.jpg": by_pillow("JPEG", quality=90),
    "progressive.jpg": by_pillow("JPEG", quality=90, progressive=True, subsampling="4:4:4"),
    "turned.jpg": turned_jpeg,
    "profiled.jpg": by_pillow("JPEG", quality=90, icc_profile=swapped_profile()),
    "rgb.png": by_pillow("PNG", compress_level=1),
    "rgba.png": by_pillow("PNG", "RGBA", compress_level=1),
    "rgb.ppm": by_pillow("PPM"),
}
REPORTED_ONLY = {
    "rgb.bmp": by_pillow("BMP"),
    "rgb.tga": by_pillow("TGA"),
    "lzw.tif": by_pillow("TIFF", compression="tiff_lzw"),
    "16-bit.tif": sixteen_bits,
    "16-bit.png": sixteen_bits,
    "lossless.webp": by_pillow("WebP", lossless=True, method=0, quality=0),
    "lossy.avif": by_pillow("AVIF", speed=10, quality=50),
    "lossy.heic": heic,
}


def peak_bytes():
    # getrusage would count the parent's peak too.
    return 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measure_here(path):
    before, stall = peak_bytes(), 0
    start = woken = time.perf_counter()
    with ThreadPoolExecutor(1) as worker:
        job = worker.submit(load_picture, path)
        while not job.done():
            time.sleep(0.001)
            asleep, woken = woken, time.perf_counter()
            stall = max(stall, woken - asleep)
    width, height = job.result().size
    memory = (peak_bytes() - before) / (4 * width * height)
    return {"seconds": woken - start, "memory": memory, "stall": stall}


def measure(path):
    """Seconds, the growth of peak memory in RGBA sizes, and the main thread's longest wait."""
    command = [sys.executable, "-m", "tests.benchmarks.loading", "--measure", path]
    return json.loads(subprocess.check_output(command, cwd=CHECKOUT))


def main(arguments=None):
    writers = WITH_TARGET | REPORTED_ONLY
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--megapixels", nargs=2, type=float, default=(20, 200))
    parser.add_argument("--files", nargs="+", choices=writers, default=list(writers))
    parser.add_argument("--measure", type=Path, help="load this one file, and print JSON")
    options = parser.parse_args(arguments)
    if options.measure:
        print(json.dumps(measure_here(options.measure)))
        return 0

    photographs = [photograph(megapixels) for megapixels in options.megapixels]
    print("Each pair is for {:g} and {:g} megapixels.".format(*options.megapixels))
    print(f"{'':16}{'seconds':>14}{'ratio':>7}{'peak / RGBA':>14}{'stall, ms':>14}")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        for name in options.files:
            path, results = Path(folder, name), []
            for pixels in photographs:
                writers[name](pixels, path)
                results.append(measure(path))
                path.unlink()
            small, large = results
            over = name in WITH_TARGET and large["memory"] > MEMORY_TARGET
            missed |= over
            print(
                f"{name:16}{small['seconds']:7.2f}{large['seconds']:7.2f}"
                f"{large['seconds'] / small['seconds']:7.1f}"
                f"{small['memory']:7.2f}{large['memory']:7.2f}"
                f"{1000 * small['stall']:7.0f}{1000 * large['stall']:7.0f}"
                f"{'  over the memory target' if over else ''}",
                flush=True,
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
