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
    SIZE,
    TURNED_AND_SHRUNK,
    View,
    expected,
    worst_inside,
)
from tests.reference import noise, worst
from tests.reference_warp import mipmapped
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter


def compiled(text, folder, cells=None):
    need("glslangValidator")
    (folder / "filter.hlsl").write_text(export(parse_filter(text).in_cells(cells), "hlsl"))
    command = "glslangValidator -D -V -S frag -e main --quiet -o filter.spv filter.hlsl"
    result = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
    assert (result.returncode, result.stdout + result.stderr) == (0, ""), text
    return folder / "filter.spv"


def test_every_weight_function_compiles(tmp_path):
    twins = {
        SHADERS / twin
        for text in EVERY_FUNCTION
        for twin in parse_filter(text).last.curve.glsl_files
    }
    assert twins == set((SHADERS / "kernels").iterdir())
    for name in EVERY_FUNCTION:
        compiled(name, tmp_path)


@pytest.mark.parametrize("text", ["pixel-art", "lanczos3:edge=wrap", "xbr"])
def test_a_shader_for_an_atlas_compiles(tmp_path, text):
    compiled(text, tmp_path, (16, 8))


def as_glsl(text, tmp_path):
    need("spirv-cross")
    command = [
        "spirv-cross",
        "--version",
        "330",
        "--no-420pack-extension",
        compiled(text, tmp_path),
    ]
    return subprocess.check_output(command, text=True).removeprefix("#version 330")


@pytest.mark.parametrize("text", KINDS)
def test_its_main_draws_the_filter(gl, text, tmp_path):
    views = [MAGNIFIED, TURNED_AND_SHRUNK]
    frames = draw(as_glsl(text, tmp_path), PIXELS, [quad(view, PIXELS) for view in views])
    for view, frame in zip(views, frames, strict=True):
        assert worst_inside(in_levels(frame), expected(text, view)) <= 2, view


def test_a_samplers_bias_picks_the_level(gl, tmp_path):
    pixels, view = noise(64, 64), View(1, (32, 32))
    (frame,) = draw(as_glsl("gl-trilinear:bias=2", tmp_path), pixels, [quad(view, pixels)])
    wanted = mipmapped(pixels, SIZE, 1, view.center, "gl-trilinear", 0, 0, bias=2)
    assert worst(in_levels(frame), wanted) <= 2
