"""Values as people type them, and names as file systems have them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tests.cli.running import ZOOMLAB, saved, zoomlab
from tests.reference import noise
from zoomlab.core.paths import SHADERS

PIXELS = noise(17, 23)
DOUBLED = PIXELS.repeat(2, axis=0).repeat(2, axis=1)
SHOT = "shot", "--size", "46x34", "--renderer", "cpu", "-o", "out.png"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PIXELS, tmp_path / "in.png")


def written(*words):
    assert zoomlab(*words) == (0, "", "")
    return np.asarray(Image.open("out.png"))[..., :3]


@pytest.mark.parametrize("twice", ["2x", "2X", "2×", "2 x", "2.0x", "200%"])
def test_a_factor_may_end_in_x(twice):
    resize = "resize", "in.png", "-k", "nearest", "--scale", twice, "-o", "out.png"
    assert np.array_equal(written(*resize), DOUBLED)
    assert np.array_equal(written(*SHOT, "in.png", "-k", "nearest", "--zoom", twice), DOUBLED)


@pytest.mark.parametrize("center", ["(10,12)", "(10, 12)", " 10 , 12 ", "[10, 12]"])
def test_a_position_may_stand_in_brackets(center):
    shot = *SHOT, "in.png", "--zoom", 8, "--center"
    assert np.array_equal(written(*shot, center), written(*shot, "10,12"))


@pytest.mark.parametrize(
    ("flag", "value", "said"),
    [
        ("--center", "(10,x)", "not '(10,x)'"),
        ("--center", "(10;20)", "not '(10;20)'"),
        ("--center", "10,5,20,5", "not '10,5,20,5'"),
        ("-k", "bell:blur=0,9", "write blur=0.9"),
        ("-k", "cubic:b=-0,25,c=0.5", "write b=-0.25"),
        ("-k", "bell:blur=1,5+bell", "write blur=1.5"),
    ],
)
def test_a_refusal_quotes_the_whole_value(flag, value, said):
    assert zoomlab(*SHOT, "in.png", flag, value).refused(2, said)


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX names and a POSIX shell")
@pytest.mark.parametrize(
    ("picture", "kernel"),
    [(b"caf\xe9 \xff'%.png", b" lead.glsl"), (b" $HOME\n.png", b"-\xe9+b.glsl")],
)
def test_odd_names_survive_in_the_stored_command(picture, kernel):
    picture, kernel = os.fsdecode(picture), os.fsdecode(kernel)
    Path("in.png").rename(picture)
    shutil.copy(SHADERS / "examples/blackman.glsl", kernel)
    frame = written(*SHOT, picture, "--zoom", 3.3, "-k", f"./{kernel}:blur=0.9")
    command = Image.open("out.png").text["zoomlab:command"]
    script = f'python=$1 main=$2; zoomlab() {{ "$python" "$main" "$@"; }}; {command}'
    subprocess.run(["sh", "-c", script, "sh", *ZOOMLAB], check=True)
    with Image.open("redrawn.png") as redrawn:
        assert np.array_equal(np.asarray(redrawn)[..., :3], frame)
        assert redrawn.text["zoomlab:command"] == command
