"""Real mpv on a virtual screen, and the pixels of its window."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

SCRIPT = """
mp.register_event("playback-restart", function()
    mp.commandv("screenshot-to-file", mp.get_property("playlist-pos") .. ".png", "window")
    mp.command("playlist-next force")
end)
"""
PLAYER = (
    "mpv --no-config --quiet --msg-level=all=error --osc=no --ytdl=no --osd-level=0 --pause "
    "--script=shot.lua --vo=gpu --gpu-sw --gpu-context=x11egl"
)


def windows(display, pixels, option_lists, size, for_all=()):
    """Shows the picture with each list of options in turn. Gives H×W×3 arrays, and the log."""
    # mpv 0.35 leaves the padding of a six-tap table unset, and may then draw NaNs. This makes
    # glibc hand out zeroed memory.
    environment = os.environ | {"DISPLAY": display, "MALLOC_PERTURB_": "255"}
    command = [*PLAYER.split(), "--geometry={}x{}".format(*size), *for_all]
    file = pixels if isinstance(pixels, Path) else "input.png"
    for options in option_lists:
        command += ["--{", *options, file, "--}"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "shot.lua").write_text(SCRIPT)
        if file is not pixels:
            Image.fromarray(pixels).save(folder / file)
        run = subprocess.run(
            command, cwd=folder, env=environment, timeout=600, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace",
        )  # fmt: skip
        assert run.returncode == 0, run.stdout
        shots = [folder / f"{index}.png" for index in range(len(option_lists))]
        assert all(shot.exists() for shot in shots), run.stdout
        return [np.asarray(Image.open(shot).convert("RGB")) for shot in shots], run.stdout
