"""`resize` with default settings, beside the quickest peers: python -m tests.benchmarks.peers

First in CPU time with all held to one thread, then by the clock on all cores (pic-scale takes one).
Name `cpu` or `clock` for one of the two, and `images`, `bytes`, `arrays` or `presets` for a group.
"""

import os
import sys
import time
from contextlib import contextmanager
from functools import partial
from itertools import cycle, product

import cv2
import cykooz_resizer as cykooz
import numpy as np
import pic_scale
import torch
from PIL import Image

from tests.benchmarks.resize import picture
from tests.benchmarks.timing import medians, processor, report
from zoomlab import resize

JOBS = {
    "small": ((700, 467), (256, 256)),
    "small, up": ((301, 203), (517, 349)),
    "2× up": ((1920, 1080), (3840, 2160)),
    "4× down": ((4000, 3000), (1000, 750)),
    "3.7× down": ((2977, 1985), (803, 535)),
}
CORES = os.sched_getaffinity(0)
WHITE = {"uint8": 255, "uint16": 65535, "float32": 1}
MODES = {"RGB": ("uint8", 3), "RGBA": ("uint8", 4), "I;16": ("uint16", 1), "F": ("float32", 1)}


def samples(size, dtype="uint8", channels=3):
    pixels = picture(*size, "RGBA")[..., 1 if channels == 1 else slice(channels)]
    return np.ascontiguousarray(pixels * np.array(WHITE[dtype] / 255, dtype))


@contextmanager
def on_cores(cores):
    """zoomlab counts the cores that it may use, and the peers are told."""
    os.sched_setaffinity(0, cores)
    for set_threads in cv2.setNumThreads, torch.set_num_threads:
        set_threads(len(cores))
    yield f"{len(cores)} thread{'s' * (len(cores) > 1)}"
    os.sched_setaffinity(0, CORES)


# Each group yields: the work, our call, the peer's name, its call, the target, and by how many
# 8-bit levels the two may differ on average.


def images():
    for (job, (old, size)), (mode, kind) in product(JOBS.items(), MODES.items()):
        image = Image.fromarray(samples(old, *kind)).copy()  # in Pillow's memory, as if opened
        theirs = partial(pic_scale.resize, image, size, pic_scale.Resampling.CATMULL_ROM)
        yield f"{mode} image, {job}", partial(resize, image, size), "pic-scale", theirs, 0.5, 1


def by_cykooz(pixels, size):
    kind = {2: "U8", 3: f"U8x{pixels.shape[-1]}"}[pixels.ndim]
    kind, resizer = getattr(cykooz.PixelType, kind), cykooz.Resizer()
    data = cykooz.ImageData(*pixels.shape[1::-1], kind, pixels.tobytes())
    options = cykooz.ResizeOptions(cykooz.ResizeAlg.convolution(cykooz.FilterType.catmull_rom))
    if len(os.sched_getaffinity(0)) > 1:
        options.thread_pool = cykooz.ResizerThreadPool()

    def run():
        resizer.resize(data, result := cykooz.ImageData(*size, kind), options)
        return result

    return run


def bytes_():
    for (job, (old, size)), channels in product(JOBS.items(), (1, 3, 4)):
        pixels = samples(old, "uint8", channels)
        ours, theirs = partial(resize, pixels, size), by_cykooz(pixels, size)
        yield f"uint8 × {channels}, {job}", ours, "cykooz.resizer", theirs, 0.5, 1


def arrays():
    """OpenCV does not weigh colour by alpha, and its area has a quarter of the taps."""
    for (job, (old, size)), dtype, channels in product(JOBS.items(), WHITE, (1, 3, 4)):
        pixels, grows = samples(old, dtype, channels), size > old
        mode, name = (cv2.INTER_CUBIC, "cubic") if grows else (cv2.INTER_AREA, "area")
        theirs = partial(cv2.resize, pixels, size, interpolation=mode)
        work, name = f"{dtype} × {channels}, {job}", f"OpenCV's {name}"
        yield work, partial(resize, pixels, size), name, theirs, 1, 4
        if channels == 3:
            planes = torch.from_numpy(np.ascontiguousarray(pixels.transpose(2, 0, 1)))
            ours = partial(resize, planes, size, layout="CHW")
            yield "  as a C×H×W tensor", ours, name, theirs, 1, 4


def presets():
    for old, size in ((640, 427), (224, 224)), JOBS["3.7× down"], JOBS["small, up"]:
        pixels, job = samples(old), "{}×{} to {}×{}".format(*old, *size)
        image = Image.fromarray(pixels)
        ours = partial(resize, image, size, "pillow-bilinear")
        theirs = partial(image.resize, size, Image.BILINEAR)
        yield f"pillow-bilinear, {job}", ours, "Pillow", theirs, 0.5, 0
        theirs = partial(cv2.resize, pixels, size, interpolation=cv2.INTER_AREA)
        ours = partial(resize, pixels, size, "opencv-area")
        yield f"opencv-area, {job}", ours, "OpenCV", theirs, 1, 0
        batch = torch.from_numpy(samples(old, "float32")).permute(2, 0, 1).repeat(8, 1, 1, 1)
        ours = partial(resize, batch, size, "torch-bicubic-aa", layout="NCHW")
        options = {"mode": "bicubic", "antialias": True}
        theirs = partial(torch.nn.functional.interpolate, batch, size[::-1], **options)
        yield f"torch-bicubic-aa × 8, {job}", ours, "PyTorch", theirs, 1, 0.01
    # As in a data loader: no size comes twice, though its sides do. Then no side does either.
    image, size = Image.fromarray(samples((640, 427))), (224, 224)
    crops = [image.crop((left, top, 640, 427)) for top, left in product(range(20), repeat=2)]
    for crop in crops[::21]:
        resize(crop, size, "pillow-bilinear")
    boxes = [(shift / 16, shift / 16, 640, 427) for shift in range(1, 400)]
    for work, calls in {
        "new sizes": [(crop, None) for crop in crops],
        "new boxes": [(image, box) for box in boxes],
    }.items():
        ours = [partial(resize, each, size, "pillow-bilinear", box=box) for each, box in calls]
        theirs = [partial(each.resize, size, Image.BILINEAR, box) for each, box in calls]
        yield f"pillow-bilinear, ever {work}", in_turn(ours), "Pillow", in_turn(theirs), 0.5, 0


def in_turn(calls):
    calls = cycle(calls)
    return lambda: next(calls)()


def levels(result):
    """From 0 to 255, with the channels last."""
    if isinstance(result, cykooz.ImageData):
        return np.frombuffer(result.get_buffer(), np.uint8).astype(np.float32)
    if isinstance(result, torch.Tensor):
        result = result.numpy().swapaxes(-3, -2).swapaxes(-2, -1)
    result = np.asarray(result)
    return result.ravel() * np.float32(255 / WHITE[result.dtype.name])


def compare(group, clock):
    for work, ours, name, theirs, target, allowed in group():
        started = time.perf_counter()
        results = ours(), theirs()
        rounds = min(max(round(0.12 / (time.perf_counter() - started)), 5), 60)
        error = abs(levels(results[0]) - levels(results[1])).mean()
        assert error <= allowed, f"{work}: {name} differs by {error:.2f} levels on average"
        del results
        ms = medians({"zoomlab": ours, name: theirs}, rounds, warm_up=1, clock=clock)
        report(work, ms["zoomlab"], name, ms[name], target)


def main():
    print(processor())
    os.environ["ZOOMLAB_FAST"] = "on"  # A real program would run on NumPy until it is compiled.
    resize(samples((64, 64)), scale=2)
    groups = {"images": images, "bytes": bytes_, "arrays": arrays, "presets": presets}
    clocks = {"cpu": ({min(CORES)}, time.process_time), "clock": (CORES, time.perf_counter)}
    for kind in [name for name in clocks if name in sys.argv] or clocks:
        cores, clock = clocks[kind]
        for group in [name for name in groups if name in sys.argv] or groups:
            with on_cores(cores) as threads:
                print(f"\n{group}, by {kind}, on {threads}", flush=True)
                compare(groups[group], clock)


if __name__ == "__main__":
    main()
