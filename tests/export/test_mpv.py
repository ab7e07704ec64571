"""The exported options are given to mpv, and its window is compared with our pixels."""

import os
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.reference import noise, view, worst
from zoomlab import resize
from zoomlab.export.targets import caveats, export
from zoomlab.filters.kernels import Radial
from zoomlab.filters.text import parse_filter

pytestmark = pytest.mark.skipif(not shutil.which("mpv"), reason="mpv is not installed")

# Mid-greys, whose halos are not clipped between the passes.
PIXELS = noise(60, 80) // 2 + 64
LARGER, SMALLER = (208, 156), (32, 24)
SCRIPT = """
mp.register_event("playback-restart", function()
    mp.commandv("screenshot-to-file", "window.png", "window")
    mp.command("quit")
end)
"""
PLAYER = (
    "mpv --no-config --really-quiet --osc=no --ytdl=no --osd-level=0 --pause --script=shot.lua "
    "--vo=gpu --gpu-sw --gpu-context=x11egl"
)


@pytest.fixture
def error_of(xvfb, tmp_path):
    (tmp_path / "shot.lua").write_text(SCRIPT)
    # mpv 0.35 leaves the padding of a six-tap table unset, and may then draw NaNs. This makes
    # glibc hand out zeroed memory.
    environment = os.environ | {"DISPLAY": xvfb, "MALLOC_PERTURB_": "255"}

    def compare(text, size, expected=None, pixels=PIXELS, flags=()):
        Image.fromarray(pixels).save(tmp_path / "input.png")
        options = [
            *export(parse_filter(text), "mpv").split(),
            *flags,
            "--geometry={}x{}".format(*size),
        ]
        command = [*PLAYER.split(), *options, "input.png"]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, timeout=60)
        window = np.asarray(Image.open(tmp_path / "window.png").convert("RGB"))
        (tmp_path / "window.png").unlink()
        return worst(window, resize(pixels, size, text) if expected is None else expected)

    return compare


def warning(text):
    return " ".join(caveats(parse_filter(text), "mpv"))


@pytest.mark.parametrize(
    "text",
    [
        *("nearest", "gl-linear", "triangular", "catmull-rom", "mitchell", "robidoux", "gaussian"),
        *("spline16", "spline36", "spline64", "hamming", "lanczos2", "cubic:b=0.2,c=0.9"),
        *("lanczos3:light=linear", "hermite", "sinc:radius=4,window=blackman"),
    ],
)
def test_enlarging(error_of, text):
    assert error_of(text, LARGER) <= 1


@pytest.mark.parametrize(
    "text", ["nearest", "bilinear", "bspline", "opencv-cubic", "lanczos4:light=linear"]
)
def test_shrinking(error_of, text):
    assert error_of(text, SMALLER) <= 1


def test_sigmoid_light(error_of):
    assert error_of("mitchell:light=sigmoid", LARGER) <= 1
    assert error_of("mitchell:light=sigmoid", SMALLER) <= 1


@pytest.mark.parametrize("text", ["ewa-lanczos", "ewa-lanczos-sharp", "ewa-robidoux"])
def test_radial_kernels_are_a_few_levels_off(error_of, text):
    assert error_of(text, LARGER) <= 3
    assert "a few levels off" in warning(text)


def test_antiringing_agrees_on_straight_edges(error_of):
    assert error_of("lanczos3:antiring=0.6", LARGER, pixels=PIXELS[:1].repeat(60, axis=0)) <= 1
    assert "diagonals" in warning("lanczos3:antiring=0.6")


def test_the_box_agrees_away_from_its_edges(error_of):
    assert error_of("box", (40, 30)) <= 1
    assert "edges" in warning("box")


def test_oversample_is_area_with_at_most_a_shift(error_of):
    zoom = LARGER[0] / PIXELS.shape[1]
    # Half a pixel, less a hair, so that the first row and column still lie on the picture.
    shifted = view(PIXELS, LARGER, zoom, (40 - 0.499 / zoom, 30 - 0.499 / zoom), "area")[..., :3]
    assert error_of("area", LARGER, shifted) <= 1 or error_of("area", LARGER) <= 1
    assert "half a screen pixel" in warning("area")


def listed_scalers():
    if not shutil.which("mpv"):
        return ["lanczos"]
    return subprocess.run(["mpv", "--scale=help"], capture_output=True, text=True).stdout.split()[
        2:
    ]


@pytest.mark.parametrize("name", [name for name in listed_scalers() if name != "oversample"])
def test_every_scaler_of_mpv_is_here_under_its_name(error_of, name):
    text = f"mpv-{name}"
    is_radial = isinstance(parse_filter(text).last.kernel, Radial)
    # At twice the size no pixel lies near a kernel's end, which mpv's table would blur.
    assert error_of(text, (160, 120), flags=[f"--scale={name}"]) <= (3 if is_radial else 1)


def test_the_sharpest_is_mpvs_four_lobes_under_its_blur(error_of):
    """Debian's mpv is older than this scaler, and has no radial antiringing."""
    flags = ["--scale=ewa_lanczos", "--scale-radius=4"]
    expected = resize(PIXELS, (160, 120), "ewa-lanczos4-sharpest:blur=1,antiring=0")
    assert error_of("ewa-lanczos", (160, 120), expected, flags=flags) <= 3
