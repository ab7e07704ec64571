"""The exported command is run by ImageMagick."""

import shlex
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.export.targets import caveats, export
from zoomlab.filters.catalogue import WINDOWS
from zoomlab.filters.kernels import Radial
from zoomlab.filters.registry import IMAGEMAGICK_FILTERS, KERNELS
from zoomlab.filters.text import parse_filter

PROGRAM = shutil.which("magick") or shutil.which("convert-im6")
pytestmark = pytest.mark.skipif(not PROGRAM, reason="ImageMagick is not installed")

# Mid-greys, whose halos are not clipped between the passes.
PIXELS = noise(60, 80) // 3 + 100
LARGER, SMALLER = (208, 156), (32, 24)
LACKING = ("spline", "mks", "pillow-nearest", "pillow-mks", "bicubic-fast", "imagemagick7")
LACKING += ("opencv", "torch", "tf", "onnx", "skimage", "matlab", "ffmpeg", "vips", "pygame")
LACKING += ("ewa-lanczos4-sharpest", "gl-mipmap", "gl-trilinear", "gl-aniso")
LACKING += ("hanning", "tukey", "sphinx", "mpv-blackman", "mpv-cos", "mpv-ham", "mpv-k", "mpv-w")


def by_imagemagick(filter, size, folder):
    Image.fromarray(PIXELS).save(folder / "input.png")
    command = export(filter, "imagemagick").replace("640x480", "{}x{}".format(*size))
    subprocess.run([PROGRAM, *shlex.split(command)[1:]], cwd=folder, check=True)
    return np.asarray(Image.open(folder / "output.png").convert("RGB"))


def check(text, size, folder):
    filter = parse_filter(text)
    border_differs = any("border" in caveat for caveat in caveats(filter, "imagemagick"))
    inner = np.s_[size[1] // 6 : -size[1] // 6, size[0] // 6 : -size[0] // 6]
    judged = inner if border_differs else np.s_[:]
    is_radial = isinstance(filter.last.kernel, Radial)
    actual, expected = by_imagemagick(filter, size, folder), resize(PIXELS, size, text)
    limit = 2 if is_radial or text.startswith("pil") else 1
    if text.endswith(("window=box", "beta=3")):  # Its tables are coarse for a kernel that is cut.
        limit *= 2
    assert worst(actual[judged], expected[judged]) <= limit


@pytest.mark.parametrize(
    "text",
    [
        *(name for name in KERNELS if not name.startswith(LACKING)),
        *("opencv-linear", "torch-bilinear", "torch-bilinear-aa", "torch-bicubic-aa"),
        *("cubic:b=0.2,c=0.9", "lanczos3:blur=0.8", "bell:blur=1.3", "ewa-lanczos:blur=1.2"),
        *("lanczos3:light=linear", "area:light=linear", "ewa-robidoux:light=linear"),
        *("mitchell:edge=drop", "ewa-lanczos:edge=drop", "mitchell:contrast=1.3"),
        *(f"{k},window={w}" for k in ("sinc:radius=2", "jinc:lobes=4") for w in WINDOWS),
        *("sinc:radius=2.5,window=kaiser,beta=3", "lanczos4:blur=1.2,times=3+mitchell"),
        "cubic:b=1,c=0.2,times=2+mitchell",
    ],
)
def test_the_command_gives_our_pixels(text, tmp_path):
    check(text, LARGER, tmp_path)
    check(text, SMALLER, tmp_path)


def test_sigmoid_light_is_for_enlarging(tmp_path):
    check("lanczos3:light=sigmoid", LARGER, tmp_path)
    assert "enlarging" in " ".join(caveats(parse_filter("lanczos3:light=sigmoid"), "imagemagick"))


def listed_filters():
    return (
        subprocess.check_output([PROGRAM, "-list", "filter"], text=True).split() if PROGRAM else []
    )


def test_every_name_that_we_credit_to_imagemagick_is_checked_below():
    only_in_version_7 = {"CubicSpline", "MagicKernelSharp2013", "MagicKernelSharp2021"}
    assert set(IMAGEMAGICK_FILTERS) - set(listed_filters()) <= {"Hanning", *only_in_version_7}


@pytest.mark.parametrize("name", listed_filters() or ["Lanczos"])
def test_every_filter_of_imagemagick_is_here_under_its_name(name, tmp_path):
    Image.fromarray(PIXELS).save(tmp_path / "in.png")
    # Point is not widened there either, and no position lies between two pixels at these sizes.
    for size in ((240, 180), (16, 12)):
        geometry = "{}x{}!".format(*size)
        command = [PROGRAM, "in.png", "-filter", name, "-resize", geometry, "out.png"]
        subprocess.run(command, cwd=tmp_path, check=True)
        theirs = np.asarray(Image.open(tmp_path / "out.png").convert("RGB"))
        text = f"imagemagick-{name}" + ":edge=drop" * (name != "Point")
        assert worst(resize(PIXELS, size, text), theirs) <= 1
    taken = name in ("Cubic", "Hamming", "Jinc", "Sinc")
    assert taken or parse_filter(name) == parse_filter(f"imagemagick-{name}")
