"""Whether the verdict is right, and how quick: python -m tests.benchmarks.verdicts [trial] [speed]

For speed, put the metric's own `ssimulacra2` program on the PATH; libjxl's developer tools have it.
"""

import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Event

from PIL import Image

from tests.benchmarks.identify import cpu_seconds, original
from tests.benchmarks.masters import QUALITIES, coded, shortfall, true_scores
from tests.benchmarks.photographs import photograph
from tests.benchmarks.timing import report
from zoomlab import resize
from zoomlab.analysis.best import ENLARGERS
from zoomlab.analysis.degrade import AUTO
from zoomlab.analysis.scores import SSIMULACRA2
from zoomlab.analysis.ssimulacra2 import ssimulacra2
from zoomlab.filters.registry import DEFAULT
from zoomlab.pictures.load import load_picture
from zoomlab.scenes.best import Query
from zoomlab.view.source import Source

# The estimates of quality were tuned on `astronaut` and `coffee`, so those are left out.
MASTERS = [
    *("skimage/chelsea.png", "skimage/motorcycle_left.png", "skimage/ihc.png"),
    *("skimage/camera.png", "corpus/colour/flower_small.rgb.png", "corpus/photos/daisies.jpg"),
]


def trial(folder):
    hits = {"auto": [], "none": []}
    for name in MASTERS:
        master = photograph(name)
        if name.endswith(".jpg"):  # Shrinking takes its own compression away.
            master = resize(master, scale=0.35)
        for suffix, qualities in QUALITIES.items():
            for quality in qualities:
                path = folder / f"{quality}.{suffix}"
                truth = true_scores(coded(master, path, quality), path, ENLARGERS)
                line = f"{Path(name).stem:18}{suffix:5}{quality}  {max(truth, key=truth.get):16}"
                for degrade, found in hits.items():
                    behind, rows = shortfall(truth, path, degrade)
                    found.append(behind <= 1)
                    line += f"{degrade}: {rows[0].filter:16}{behind:4.1f} behind   "
                print(line, flush=True)
    for degrade, found in hits.items():
        print(f"--degrade {degrade}: within a point in {sum(found)} of {len(found)}; target 90%")


def speed(folder):
    image = Image.fromarray(original())
    image.save(path := str(folder / "large.jpg"), quality=85)
    source = Source(path, load_picture(path))
    for scale in 2, 0.5:
        size = round(image.width * scale), round(image.height * scale)
        question = Query(source, size, SSIMULACRA2, DEFAULT, AUTO, 10**9)
        ours = median(cpu_seconds(question.verdict, lambda _: None, Event())[0] for _ in range(3))
        # Halving is the quicker of Pillow's two resizes, and so the harder measure.
        half = image.width // 2, image.height // 2
        pillow = median(cpu_seconds(image.resize, half)[0] for _ in range(3))
        report(f"Best for 12 MP at {scale}×", 1000 * ours, "Pillow's halving", 1000 * pillow, 20)

    if not shutil.which("ssimulacra2"):
        print("SSIMULACRA 2 is not timed, since its program is not on the PATH")
        return
    # PPM takes next to no time to read.
    files = [folder / "a.ppm", folder / "b.ppm"]
    pair = [each.crop((0, 0, 1920, 1080)) for each in (image, Image.open(path))]
    for each, file in zip(pair, files, strict=True):
        each.save(file)
    ours, theirs = [], []
    for _ in range(5):
        started = time.process_time()
        ssimulacra2(*(load_picture(file).pixels for file in files))
        ours.append(time.process_time() - started)
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(["ssimulacra2", *files], check=True, capture_output=True)
        theirs.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    report("SSIMULACRA 2 at 1080p", 1000 * median(ours), "its program", 1000 * median(theirs), 1)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        for part in sys.argv[1:] or ("trial", "speed"):
            {"trial": trial, "speed": speed}[part](Path(temporary))
