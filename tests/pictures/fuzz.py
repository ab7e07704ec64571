"""Damages sound files, and checks that each gives a sound picture or one line.

    python -m tests.pictures.fuzz SECONDS [KIND...]

runs each kind for that much processor time, under a cap on memory and on the time of one file.
It needs Linux. The suite runs the first few cases of each kind.
"""

import itertools
import struct
import sys
import tempfile
import time
import warnings
import zlib
from pathlib import Path

import cv2
import imagecodecs
import numpy as np
from PIL import Image

from tests.benchmarks.loading import swapped_profile
from tests.pictures.files import (
    animation,
    encoded,
    exif,
    exr,
    heic,
    noise,
    npy,
    png,
    png_of,
    radiance,
    tga,
    tiff,
)
from zoomlab.core.errors import Failure
from zoomlab.core.output import Overwrite
from zoomlab.pictures.load import load_picture, load_rasters
from zoomlab.pictures.save import save_rasters

MAX_PIXELS = 100_000
MEMORY_CAP, SECONDS_A_FILE = 2 << 30, 5


def described():
    tags = Image.Exif()
    tags.update({272: "Box", 274: 6, 282: 300, 283: 300, 34665: {33434: 0.25, 40962: 13}})
    return {"exif": tags.tobytes(), "xmp": b"<x/>", "dpi": (300, 300), "comment": b"Hello"}


def frames():
    return [noise(4, height=4, width=4) + np.uint8(step) for step in (0, 9)]


SOUND_FILES = {
    "png": lambda: png_of(noise(4)),
    "deep png": lambda: png_of(noise(3, np.uint16), tRNS=bytes(6)),
    "interlaced png": lambda: png((1, 40), 16, 4, noise(4, height=40, width=1), interlaced=True),
    "png with chunks": lambda: png(
        (4, 40),
        2,
        3,
        noise(1, height=40, width=1),
        gAMA=bytes([0, 1, 134, 160]),
        cICP=bytes([9, 16, 0, 1]),
        PLTE=bytes(range(9)),
        tRNS=b"\0\x80",
        pHYs=struct.pack(">IIB", 5000, 5000, 1),
        tEXt=b"Title\0Sea",
        iTXt=b"XML:com.adobe.xmp\0\0\0\0\0<x/>",
        eXIf=described()["exif"][6:],
    ),
    "jpeg": lambda: encoded(noise(), "JPEG", **described()),
    "progressive jpeg": lambda: encoded(noise(), "JPEG", progressive=True, exif=exif(6)),
    "tiff": lambda: tiff(noise()),
    "lzw tiff": lambda: encoded(noise(), "TIFF", compression="tiff_lzw"),
    "deep lzw tiff": lambda: cv2.imencode(".tif", noise(3, np.uint16))[1].tobytes(),
    "float tiff": lambda: tiff(noise(4, np.float32), tile=(16, 16), compression="zlib"),
    "signed tiff": lambda: tiff(noise(4).astype("i2"), planarconfig="separate", extrasamples=[1]),
    "tiff with tags": lambda: encoded(noise(), "TIFF", **described()),
    "tiff with a profile": lambda: tiff(noise(3, np.uint16, 4, 4), iccprofile=swapped_profile()),
    "ppm": lambda: encoded(noise(), "PPM"),
    "deep ppm": lambda: b"P6 #a\n13 11 60000\n" + noise(3, np.uint16).tobytes(),
    "tga": lambda: tga(noise(4).ravel(), attribute_type=3),
    "heic": lambda: heic(noise(height=16, width=16)),
    "deep avif": lambda: imagecodecs.avif_encode(noise(4, np.uint16) >> 6, bitspersample=10),
    "jpeg xl": lambda: imagecodecs.jpegxl_encode(noise(4), usecontainer=True),
    "npy": lambda: npy(noise(4, np.float32, 4, 4)),
    "radiance": lambda: radiance(noise(3, np.float32) // 0.5 + 1),
    "flat radiance": lambda: radiance(noise(3, np.float32, width=5)),
    "exr": lambda: exr(dict.fromkeys("RGBA", noise(1, np.float16)[..., 0])),
    **{
        name: lambda name=name: encoded(noise(height=16, width=16), name)
        for name in ("bmp", "gif", "webp", "avif", "ico", "qoi", "pcx", "jpeg2000", "dds")
    },
}
# The test of cut-off files has no use for these.
OTHER_FILES = {
    "apng": lambda: animation(frames(), "PNG", duration=50),
    "animated gif": lambda: animation(frames(), "GIF", duration=50, loop=2),
    "tiff pages": lambda: animation(frames(), "TIFF"),
    "plain pgm": lambda: b"P2\n# a\n3 2 1000\n1 2 3 4 5 1000\n",
    "profile": swapped_profile,
    "profile with tables": lambda: swapped_profile().replace(b"para", b"curv"),
}
KINDS = SOUND_FILES | OTHER_FILES


def damaged_copies(kind, seed):
    sound, random = KINDS[kind](), np.random.default_rng(seed)
    while True:
        data = bytearray(sound)
        for _ in range(random.integers(1, 5)):
            # Most of a file's structure lies at its two ends.
            place, length = int((len(data) - 1) * random.beta(0.5, 0.7)), random.integers(1, 9)
            match random.integers(10):
                case 0:
                    del data[place : place + length]
                case 1:
                    data[place:place] = data[place : place + length]
                case 2:
                    data[place : place + 4] = random.choice(
                        [b"\xff" * 4, b"\x7f\xff\xff\xff", b"9999"]
                    )
                case _:
                    data[place] = random.choice([0, 1, 2, 3, 127, 255, *random.integers(0, 256, 6)])
        if kind.startswith("profile"):
            data = tiff(noise(3, np.uint16, 4, 4), iccprofile=bytes(data))
        yield with_right_checksums(data) if data.startswith(b"\x89PNG") else bytes(data)


def with_right_checksums(data):
    """Or no damage to a PNG would get past them."""
    start = 8
    while (end := start + 8 + int.from_bytes(data[start : start + 4])) + 4 <= len(data):
        data[end : end + 4] = zlib.crc32(data[start + 4 : end]).to_bytes(4)
        start = end + 4
    return bytes(data)


def check(data, folder, extensions=("png", "tif")):
    """Whatever can be read must be fit to show, and can be saved and read again."""
    (path := folder / "damaged").write_bytes(data)
    try:
        pixels = load_picture(path, max_pixels=MAX_PIXELS).pixels
        assert pixels.dtype in (np.uint8, np.uint16, np.float32)
        assert pixels.shape[2] in (1, 2, 3, 4)
        assert pixels.size and np.isfinite(pixels).all()
        rasters = list(load_rasters(path, MAX_PIXELS))
    except Failure as failure:
        assert str(failure).isprintable()
        assert "memory" not in str(failure)
        return False
    for extension in extensions:
        try:
            save_rasters(rasters, copy := folder / f"copy.{extension}", overwrite=Overwrite.ALWAYS)
        except Failure as failure:
            assert "pixels a side" in str(failure), failure
        else:
            assert load_picture(copy).size == rasters[0].size
    return True


def main(seconds, *kinds):
    import resource
    import signal

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    # Not an Exception, which the loader would take for damage.
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    warnings.simplefilter("error")
    folder, faults = Path(tempfile.mkdtemp()), 0
    outputs = itertools.cycle(["png", "tif", "jpg", "gif", "webp", "bmp", "exr"])
    for kind in kinds or KINDS:
        end, seed, opened = time.process_time() + float(seconds), time.time_ns(), []
        for number, data in enumerate(damaged_copies(kind, seed)):
            signal.setitimer(signal.ITIMER_PROF, SECONDS_A_FILE)
            try:
                opened.append(check(data, folder, [next(outputs)]))
            except (Exception, KeyboardInterrupt) as fault:
                is_timeout = not signal.getitimer(signal.ITIMER_PROF)[0]
                if isinstance(fault, KeyboardInterrupt) and not is_timeout:
                    raise
                (kept := folder / f"{kind}-{number}".replace(" ", "-")).write_bytes(data)
                print(f"{kept}: {'too slow' if is_timeout else repr(fault)}", flush=True)
                faults += 1
            if time.process_time() > end:
                break
        print(f"{kind}: {number + 1} files, of which {sum(opened)} opened", flush=True)
    return faults > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
