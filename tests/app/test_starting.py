"""What the first frame does without."""

import os
import subprocess
import sys

from tests.desktop import MAIN

# Prints each module and each file that the window's own thread has needed by its first frame.
FIRST_FRAME = """
import os, sys, threading, time
def note(event, arguments):
    if event == "open" and threading.current_thread() is threading.main_thread():
        print(str(arguments[0]).replace(os.sep, "/"))
def sleep(seconds, sleep=time.sleep):
    if sys._getframe(1).f_code.co_name == "run":
        print(*sys.modules, sep="\\n", flush=True)
        os._exit(0)
    sleep(seconds)
sys.addaudithook(note)
time.sleep = sleep
from engine.cli.main import main
main()
"""
UNNEEDED = (
    *("engine.export", "engine.reports", "engine.scenes.chooser", "engine.analysis.identify"),
    *("engine.upscalers.hooks", "engine.upscalers.retroarch", "engine.upscalers.onnx_model"),
    *("engine.pictures.save", "engine.backends.clip_resizing", "engine.backends.resizing"),
    *("numba", "onnxruntime", "torch", "av", "pillow_heif", "tifffile", "OpenEXR"),
)


def test_no_dialog_export_extra_or_upscaler_is_loaded():
    env = {**os.environ, "PYTHONIOENCODING": "utf-8"}
    if sys.platform == "linux":
        env |= {"SDL_VIDEODRIVER": "offscreen", "PYOPENGL_PLATFORM": "egl"}
    command = [sys.executable, "-c", FIRST_FRAME]
    lines = subprocess.check_output(
        command, cwd=MAIN.parent, env=env, encoding="utf-8"
    ).splitlines()
    assert "engine.panels.thumbnails" in lines
    assert any(line.endswith("shaders/separable.frag") for line in lines)
    assert not [line for line in lines if line in UNNEEDED or "shaders/upscalers/" in line]
