"""Every loop in our shaders ends. On a GPU, one that does not hangs the driver."""

import re
import shutil
from contextlib import closing

import pytest

from tests.frames import view
from tests.reference import noise
from zoomlab.core import paths

COUNTS_INTEGERS = re.compile(r"for \(int (\w+) = \d+; \1 <=? \w+; \1(\+\+| \+= \d+)\)")
# llvmpipe ends a shader's loops after 65,535 rounds, which hides one that would never end.
MOST_ROUNDS = 20_000


def other_loops(code):
    lines = re.sub(r"//.*", "", code).splitlines()
    loops = (line.strip() for line in lines if re.search(r"\b(for|while|do)\b", line))
    return [line for line in loops if not COUNTS_INTEGERS.match(line)]


def test_every_loop_counts_integers_from_a_constant():
    assert other_loops("for (float y = top; y <= bottom; y++) {")
    assert other_loops("for (int y = int(at.y); y < last; y++) {")
    assert other_loops("while (y < 3) y++;")
    found = {path.name: other_loops(path.read_text("utf-8")) for path in paths.SHADERS.rglob("*.*")}
    assert {name: loops for name, loops in found.items() if loops} == {}


@pytest.mark.parametrize(
    "text",
    ["opencv-cubic", "opencv-cubic:antiring=1", "ewa-robidoux:antialias=off", "area", "gl-aniso"],
)
@pytest.mark.parametrize("width", [16, 64])  # The narrow picture takes two passes, if any does.
def test_loops_end_at_the_horizon(gl, text, width, tmp_path, monkeypatch):
    """Positions pass 2^24 there. The shaders count their rounds, and show white for too many."""
    monkeypatch.setattr(paths, "SHADERS", shutil.copytree(paths.SHADERS, tmp_path / "shaders"))
    for file in paths.SHADERS.glob("warp*.*"):
        code = file.read_text("utf-8")
        code = re.sub(r"(for \([^;]*; )([^;]*);", r"\1(++rounds > 0) && (\2);", code)
        shown = f"result = vec4(vec3(rounds > {MOST_ROUNDS}), 1.0) + 1e-9 * "
        code = code.replace("result = zoomlabCovered", f"{shown}zoomlabCovered")
        file.write_text("int rounds = 0;\n" * (file.name == "warp.glsl") + code, "utf-8")
    with closing(type(gl)()) as fresh:
        frame = view(fresh, noise(64, width), (4, 2160), 1 / 64, None, text, tilt=70, tile=True)
    assert frame[..., 3].any()
    assert not frame[..., :3].any()
