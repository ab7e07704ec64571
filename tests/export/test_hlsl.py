"""glslang compiles the HLSL, and OpenGL draws what SPIRV-Cross makes of the result."""

import subprocess

import pytest

from tests.desktop import need
from tests.export.drawing import draw, in_levels, quad
from tests.export.views import (
    EVERY_FUNCTION,
    KINDS,
    MAGNIFIED,
    PIXELS,
    SHRUNK,
    expected,
    worst_inside,
)
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter


def compiled(text, folder):
    need("glslangValidator")
    (folder / "filter.hlsl").write_text(export(parse_filter(text), "hlsl"))
    command = "glslangValidator -D -V -S frag -e main --quiet -o filter.spv filter.hlsl"
    result = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
    assert (result.returncode, result.stdout + result.stderr) == (0, ""), text
    return folder / "filter.spv"


def test_every_weight_function_compiles(tmp_path):
    twins = {
        SHADERS / twin for text in EVERY_FUNCTION for twin in parse_filter(text).last.curve.twins
    }
    assert twins == set((SHADERS / "kernels").iterdir())
    for name in EVERY_FUNCTION:
        compiled(name, tmp_path)


@pytest.mark.parametrize("text", KINDS)
def test_its_main_draws_the_filter(gl, text, tmp_path):
    need("spirv-cross")
    command = [
        "spirv-cross",
        "--version",
        "330",
        "--no-420pack-extension",
        compiled(text, tmp_path),
    ]
    glsl = subprocess.check_output(command, text=True).removeprefix("#version 330")
    views = [MAGNIFIED, SHRUNK]
    frames = draw(glsl, PIXELS, [quad(view, PIXELS) for view in views])
    for view, frame in zip(views, frames, strict=True):
        assert worst_inside(in_levels(frame), expected(text, view)) <= 2, view
