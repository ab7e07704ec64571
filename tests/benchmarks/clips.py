"""A video's memory against its length, and the times to seek and to resize against FFmpeg's."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.timing import medians, report
from zoomlab.pictures.load import Clip
from zoomlab.pictures.picture import MAX_PIXELS

FFMPEG = "ffmpeg", "-v", "error"
ZOOMLAB = sys.executable, str(Path(__file__).parents[2] / "main.py")
READING = """
from zoomlab.pictures.load import Clip
clip = Clip(sys.argv[1], 10**9)
for frame in (*range(clip.count), *range(clip.count - 1, 0, -97)):
    clip.picture(frame)
"""
RESIZING = """
from zoomlab.cli.main import main
assert not main(["resize", sys.argv[1], "--scale", "0.5", "-o", sys.argv[1] + ".mkv"])
"""


def peak_megabytes(program, file):
    ending = 'print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])'
    command = [sys.executable, "-c", f"import sys{program}{ending}", file]
    return int(subprocess.check_output(command)) / 1000


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


with tempfile.TemporaryDirectory() as folder:
    short, long = (str(Path(folder, name)) for name in ("short.mp4", "long.mp4"))
    pattern = "-f lavfi -i testsrc2=size=640x360 -frames:v 250 -preset veryfast -g 50"
    subprocess.run([*FFMPEG, *pattern.split(), short], check=True)
    subprocess.run([*FFMPEG, "-stream_loop", "19", "-i", short, "-c", "copy", long], check=True)
    for name, program in ("reading", READING), ("resizing", RESIZING):
        few, many = (peak_megabytes(program, file) for file in (short, long))
        print(f"peak memory in {name} 5,000 frames against 250: {many / few:.2f} ({many:.0f} MB)")
    ours = seconds(lambda: Clip(long, MAX_PIXELS).picture(4990))
    command = [*FFMPEG, "-ss", "199.6", "-i", long, "-frames:v", "1", "-f", "null", "-"]
    theirs = seconds(lambda: subprocess.run(command, check=True))
    print(f"opening it at frame 4,990 against ffmpeg -ss: {ours / theirs:.2f} ({ours:.2f} s)")

    # Grain gives it the bit rate of a camera's film. Both times include starting the program.
    film, out = (str(Path(folder, name)) for name in ("film.mp4", "out.y4m"))
    pattern = "-f lavfi -i testsrc2=size=1920x1080,noise=alls=6:allf=t -frames:v 50 -b:v 10M"
    subprocess.run([*FFMPEG, *pattern.split(), "-preset", "veryfast", "-y", short], check=True)
    subprocess.run([*FFMPEG, "-stream_loop", "14", "-i", short, "-c", "copy", film], check=True)

    def timed(*command):
        def run():
            Path(out).unlink(missing_ok=True)
            subprocess.run([*command, out], check=True, capture_output=True)

        return run

    rivals = {
        "ours": timed(*ZOOMLAB, "resize", film, "--size", "960x540", "-k", "lanczos3", "-o"),
        "zscale": timed(*FFMPEG, "-i", film, "-vf", "zscale=960:540:f=lanczos"),
    }
    times = medians(rivals, 3, warm_up=1)
    report("750 frames, 1080p to 540p Y4M", times["ours"], "ffmpeg zscale", times["zscale"], 1.0)
