"""`shot` and `bench`, and the viewer's command where there is no display."""

import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.cli.running import ZOOMLAB, saved, zoomlab
from tests.reference import noise, worst

PIXELS = noise(17, 23)
needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="it takes Mesa's settings")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(PIXELS, tmp_path / "in.png")


def shot(*options, output="out.png"):
    assert zoomlab("shot", *options, "-o", output) == (0, "", "")
    return np.asarray(Image.open(output))


def child(*words, **settings):
    hidden = ("SDL_", "PYOPENGL_", "PYGAME_", "DISPLAY", "WAYLAND_")
    env = {k: v for k, v in os.environ.items() if not k.startswith(hidden)} | settings
    return subprocess.run([*ZOOMLAB, *words], env=env, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("renderer", ["gl", "cpu"])
def test_a_frame_holds_filtered_pixels_and_nothing_else(renderer):
    options = "--size 70x40 --zoom 2.7x1.9 --center -1.3,8.2 -k Lanczos:edge=mirror --renderer"
    expected = reference.view(PIXELS, (70, 40), (2.7, 1.9), (-1.3, 8.2), "lanczos3:edge=mirror")
    assert worst(shot("in.png", *options.split(), renderer), expected) <= 1


def test_without_alpha_the_outside_is_black_and_transparency_white():
    saved(np.zeros((2, 2, 4), np.uint8), "clear.png")
    result = zoomlab("shot", "clear.png", "--size", "6x2", "-o", "out.bmp")
    assert np.asarray(Image.open("out.bmp"))[0, :, 0].tolist() == [0, 0, 255, 255, 0, 0]
    assert "white" in result.err
    assert shot("in.png", "--size", "60x17", output="other.bmp")[0, 0].tolist() == [0, 0, 0]


def test_the_flower_opens_magnified_where_the_kernels_differ():
    frames = [shot("-k", text) for text in ("bspline", "catmull-rom")]
    assert frames[0].shape == (720, 1280, 4)
    assert worst(*frames) > 40
    assert " --zoom 8 " in Image.open("out.png").text["zoomlab:command"]


@pytest.mark.parametrize("name", ["label", "plot", "minimap", "responses", "tuning", "help"])
def test_show_adds_one_thing_to_a_frame(name):
    options = "in.png", "--size", "900x600", "--renderer", "cpu", "--background", "white"
    assert (shot(*options, "--show", name) != shot(*options)).any()


def test_a_small_figure_keeps_the_tool_that_it_was_asked_for():
    options = "in.png", "--size", "400x200", "--show", "plot", "-k"
    assert worst(*(shot(*options, text)[:, 200:] for text in ("box", "bell"))) > 100


COMMANDS = [
    "zoomlab shot in.png -k cubic:b=0.1,c=0.5 --size 90x60 --zoom 3.5x2 --center 11.5,8.25 "
    "--motion drift --phase 0.15625 -o redrawn.png",
    "zoomlab shot in.png -k area -k box --size 640x480 --zoom 8 --center 4,3 --target 9x7 "
    "--scene grid --columns 1 --background '#ffffffff' --style overlaid --show plot --ui-scale 1.5 "
    "-o redrawn.png",
    "zoomlab shot in.png -k area -k box --active box --compare bell --side right --peek "
    "--size 800x600 --zoom 30 --center 4,3 --scene split --divider 0.4 --ui "
    "--show plot,inspector --hide minimap --inspect 500,300 --frame-time 4.2 --ui-scale 1 "
    "--renderer cpu --max-pixels 500000000 -o redrawn.png",
    "zoomlab shot in.png -k area -k box --size 640x480 --zoom 8 --center 4,3 --scene diff "
    "--gain 16 --ui-scale 0.85 -o redrawn.png",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_stored_command_is_taken_whole(command):
    assert zoomlab(*shlex.split(command)[1:]) == (0, "", "")
    stored = Image.open("redrawn.png").text["zoomlab:command"]
    assert sorted(stored.split(" -")) == sorted(command.split(" -"))


@pytest.mark.parametrize(
    ("options", "status", "word"),
    [
        ("--zoom nan", 2, "--zoom"),
        ("--zoom 257", 2, "256"),
        ("--center 1,inf", 2, "--center"),
        ("--size 0x5", 2, "--size"),
        ("--size 30000x30000", 2, "400,000,000"),
        ("--size 70000x2", 2, "pixels a side"),
        ("--target 30000x30000", 2, "400,000,000"),
        ("--target 30000x", 2, "400,000,000"),
        ("--inspect 1280,5", 2, "--inspect"),
        ("--ui-scale 0", 2, "--ui-scale"),
        ("--show plots", 2, "minimap"),
        ("--background nocolour", 2, "colour"),
        ("-k lanzcos3", 2, "lanczos3"),
        ("-k missing.glsl", 1, "missing.glsl"),
        ("--max-pixels 300 --size 9x9", 1, "in.png"),
        ("-o out.xyz", 2, ".xyz"),
        ("-o in.png", 2, "is an input"),
        ("-o no/folder.png", 1, "folder"),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(options, status, word, tmp_path):
    assert zoomlab("shot", "in.png", "-o", "out.png", *options.split()).refused(status, word)
    assert [path.name for path in tmp_path.iterdir()] == ["in.png"]


@needs_linux
def test_with_no_display_the_viewer_points_to_shot():
    result = child("in.png")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (1, "", 1)
    assert "zoomlab shot" in result.stderr


@needs_linux
@pytest.mark.parametrize("lack", ["driver", "version", "library"])
def test_without_gl_the_cpu_takes_over_unless_gl_was_asked_for(tmp_path, lack):
    for name in ("libGL.so.1", "libEGL.so.1", "libOpenGL.so.0", "libGLX.so.0"):
        (tmp_path / name).touch()
    settings = {
        "driver": {"LIBGL_DRIVERS_PATH": str(tmp_path), "__EGL_VENDOR_LIBRARY_DIRS": str(tmp_path)},
        "version": {"MESA_GL_VERSION_OVERRIDE": "2.1"},
        "library": {"LD_LIBRARY_PATH": str(tmp_path)},
    }[lack]
    words = "shot", "in.png", "--size", "46x34", "-o", "out.png"
    result = child(*words, "--renderer", "gl", **settings)
    assert (result.returncode, result.stdout) == (1, "")
    assert "--renderer cpu" in result.stderr
    result = child(*words, **settings)
    assert (result.returncode, result.stdout) == (0, "")
    assert "the CPU draws instead" in result.stderr
    expected = reference.resize(PIXELS, (46, 34), "catmull-rom")
    assert worst(np.asarray(Image.open("out.png"))[..., :3], expected) <= 1


def test_bench_times_each_filter():
    result = zoomlab("bench", "in.png", "--size", "64x48", "--json")
    rows = json.loads(result.out)
    assert [row["filter"] for row in rows] == reference.CLASSIC
    assert all(row["ms"] > 0 and row["on"] == "gl" for row in rows)
    assert "area " in zoomlab("bench", "in.png", "--size", "64x48", "-k", "area").out
