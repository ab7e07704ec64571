"""All benchmarks, or those named: python -m tests.benchmarks [NAME ...]

They need Linux, Xvfb, openbox, xdotool, mpv and the `bench` extra, and an otherwise idle machine.
"""

import subprocess
import sys

NAMES = [
    "shaders",
    "frames",
    "stalls",
    "floor",
    "game",
    "upscalers",
    "process",
    "peers",
    "resize",
    "identify",
    "verdicts",
    "thumbnails",
    "enlargements",
    "kernel_files",
    "loading",
    "clips",
    "memory",
    "quitting",
]

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"no benchmark is named {', '.join(unknown)}; choose from {', '.join(NAMES)}")
for name in sys.argv[1:] or NAMES:
    print(f"\n{name}", flush=True)
    # Each in its own process, since each sets up SDL in its own way.
    subprocess.run([sys.executable, "-m", f"tests.benchmarks.{name}"], check=True)
