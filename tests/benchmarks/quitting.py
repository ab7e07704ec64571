"""How long the program takes to end, from a signal or Q, in the middle of slow work on 19 MP."""

import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from tests.benchmarks.loading import photograph
from tests.benchmarks.process import cpu_seconds
from tests.benchmarks.timing import report
from tests.desktop import MAIN, managed_desktop, wait_for

# Each with the seconds of processor time after which it is stopped.
COMMANDS = {
    "the imports": ("resize in.ppm --scale 1 -o out/a.png", 0.08),
    "ewa-lanczos to 1x1": ("resize in.ppm --size 1x1 -k ewa-lanczos -o out/a.png", 1.5),
    "encoding AVIF": ("resize in.ppm --scale 1 -k nearest -o out/a.avif", 1.5),
    "encoding WebP": ("resize in.ppm --scale 1 -k nearest -o out/a.webp", 1.5),
    "a large shot": ("shot in.ppm -k ewa-lanczos --size 8000x6000 -o out/a.png", 3),
}
SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


def milliseconds_to_end(process, folder, number, stop=None):
    """By this signal; or by `stop`, if the number is 0."""
    started = time.perf_counter()
    stop() if stop else process.send_signal(number)
    errors = process.communicate()[1]
    elapsed = 1000 * (time.perf_counter() - started)
    assert process.returncode == (number and 128 + number), (process.returncode, errors)
    assert errors.count("\n") == bool(number), errors
    assert not list((folder / "out").iterdir())
    return elapsed


def of_command(words, after, folder, number):
    command = [sys.executable, MAIN, *words.split()]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        wait_for(lambda: cpu_seconds(process) >= after, "the work to start")
        return milliseconds_to_end(process, folder, number)


def of_window(desktop, folder, number):
    options = "--target", "1x1", "-k", "ewa-lanczos"
    with desktop.viewer("in.ppm", *options, cwd=folder) as process:
        before = cpu_seconds(process)
        wait_for(lambda: cpu_seconds(process) >= before + 1, "the worker")
        press_q = None if number else lambda: desktop.do("key", "q")
        return milliseconds_to_end(process, folder, number, press_q)


def main():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    with tempfile.TemporaryDirectory() as name, managed_desktop() as desktop:
        folder = Path(name)
        (folder / "out").mkdir()
        Image.fromarray(photograph(19)).save(folder / "in.ppm")
        for work, (words, after) in COMMANDS.items():
            slowest = max(of_command(words, after, folder, number) for number in SIGNALS)
            report(f"the slowest signal, during {work}", slowest, "a second", 1000, 1)
        slowest = max(of_window(desktop, folder, number) for number in (*SIGNALS, 0))
        report("the slowest signal or Q, in a busy window", slowest, "a second", 1000, 1)


if __name__ == "__main__":
    main()
