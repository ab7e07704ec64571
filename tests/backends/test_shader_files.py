"""Every file in `shaders/` is live: it makes the right picture, and a wrong one once edited."""

import inspect
import re
import shutil
from contextlib import closing, suppress

import numpy as np
import pytest

from tests import reference
from tests.frames import kernel_of, view
from tests.reference import noise, worst
from zoomlab.core import paths
from zoomlab.core.errors import Failure
from zoomlab.filters import functions
from zoomlab.filters.catalogue import WINDOWS
from zoomlab.filters.filter import Filter
from zoomlab.filters.kernels import Convolution
from zoomlab.filters.registry import KERNELS
from zoomlab.filters.text import parse_filter
from zoomlab.filters.user import DISTANCES

FILES = sorted(path.relative_to(paths.SHADERS).as_posix() for path in paths.SHADERS.rglob("*.*"))
# tests/upscalers shows that these are live, and holds our own upscalers to their files.
OF_PASSES = ["pass.vert", "hook_convert.frag", "cropped.glsl"]
OF_PASSES += ["hook_gather.glsl", "hook_neighbour.glsl"]
# Only a whole chain on GL goes through convert.frag, and test_executor.py tries each of its steps.
FILES = [name for name in FILES if not name.startswith(("upscalers/", "hook_", *OF_PASSES))]
FILES.remove("convert.frag")
# Only a game goes through these, and tests/game/test_display.py holds them to the reference.
FILES = [name for name in FILES if not name.startswith("squares.")]
CURVES = {
    text: parse_filter(text).last.curve
    for text in (
        *(name for name, kernel in KERNELS.items() if isinstance(kernel, Convolution)),
        *(f"sinc:window={window}" for window in WINDOWS),
        *reference.WINDOWED,
        "cubic:b=0.3,c=0.4",
    )
}
PIXELS = noise(17, 23)
WHERE = (61, 17), (2.2, 0.6), (11.37, 8.61)
TURNED = {"rotate": 20, "tilt": 30}
# For each file, a filter that goes through it, and any settings of the view that it takes.
USED_BY = {
    "viewport.vert": ("bilinear", {}),
    "background.frag": ("bilinear", {}),
    "rectangles.vert": ("bilinear", {"scene": "split"}),
    "rectangles.frag": ("bilinear", {"scene": "split"}),
    "sample.vert": ("nearest", {}),
    "sample.frag": ("nearest", {}),
    "weights.frag": ("bilinear", {}),
    "separable.vert": ("bilinear", {}),
    "separable.frag": ("bilinear", {}),
    "radial.frag": ("ewa-robidoux:antiring=1", {}),
    "finish.glsl": ("bilinear:light=linear", {}),
    "light.glsl": ("bilinear:light=linear", {}),
    "decode.frag": ("bilinear+bilinear:light=linear", {}),
    "sample_curve.frag": ("examples/blackman.glsl", {}),
    "whole_shader.frag": ("examples/scanlines.glsl", {}),
    "warp.vert": ("bilinear", TURNED),
    "warp.glsl": ("bilinear", TURNED),
    "warp_level.glsl": ("ewa-robidoux", TURNED),
    "warp_kernel.frag": ("bilinear", TURNED),
    "warp_sample.frag": ("gl-linear", TURNED),
    "warp_area.glsl": ("area", TURNED),
    "warp_summed.glsl": ("area", {**TURNED, "tile": True}),
    "warp_separable.glsl": ("catmull-rom", TURNED),
    "warp_down.frag": ("catmull-rom", {"tilt": 30}),
    "warp_radial.glsl": ("ewa-robidoux:antiring=1", TURNED),
    **{name: (name, {}) for name in FILES if name.startswith("examples/")},
    **{file: (text, {}) for text, curve in reversed(CURVES.items()) for file in curve.glsl_files},
}


def scanlines(pixels, zoom):
    """What the example's comments say, for a whole picture at a whole zoom."""
    rows = reference.resize(pixels / 255, (pixels.shape[1] * zoom, len(pixels)), "bilinear")
    t = np.clip((zoom - 1.5) / 2.5, 0, 1)
    beam = np.sin(np.pi * (np.arange(zoom) + 0.5) / zoom)
    gain = np.tile(1 - 0.6 * t * t * (3 - 2 * t) * (1 - beam), len(pixels))
    return np.rint(255 * rows.repeat(zoom, axis=0) * gain[:, None, None])


def new_renderer(gl):
    """A renderer compiles each file only once. `gl` just lends its context."""
    return closing(type(gl)())


def error_of(name, gl, cpu):
    text, settings = USED_BY[name]
    paths.read_shaders.cache_clear()
    with new_renderer(gl) as fresh:
        is_file = text.endswith(".glsl")
        filter = Filter.of(kernel_of(fresh, str(paths.SHADERS / text))) if is_file else text
        if text == "examples/scanlines.glsl":
            frame = view(fresh, PIXELS, (69, 51), 3, None, filter, **settings)
            frame = frame[::-1, ::-1] if settings else frame
            return worst(frame[..., :3], scanlines(PIXELS, 3))
        like = {"examples/blackman.glsl": "sinc:window=blackman"}.get(text, text)
        expected = view(cpu, PIXELS, *WHERE, like, **settings)
        return worst(view(fresh, PIXELS, *WHERE, filter, **settings), expected)


def edits(code):
    """The code with one value changed, for each statement, from the last one back."""
    code = re.sub(r"//.*", "", code)
    for value in reversed(list(re.finditer(r"(?:\breturn|\s[-+*]?=)\s([^;]+);", code))):
        for changed in (f"({value[1]}) + 0.3", f"-({value[1]})"):
            yield code[: value.start(1)] + changed + code[value.end(1) :]


@pytest.mark.parametrize("name", FILES)
def test_a_file_makes_the_right_picture_until_it_is_edited(gl, cpu, name, tmp_path, monkeypatch):
    assert name in USED_BY, "give it a row there; if no picture goes through it, delete it"
    assert error_of(name, gl, cpu) <= 2

    monkeypatch.setattr(paths, "SHADERS", shutil.copytree(paths.SHADERS, tmp_path / "shaders"))
    file = paths.SHADERS / name
    for code in edits(file.read_text(encoding="utf-8")):
        file.write_text(code, encoding="utf-8")
        # That a broken file is refused would show only that it is compiled.
        with suppress(Failure):
            if error_of(name, gl, cpu) > 2:
                return
    pytest.fail("no edit changed the picture")


@pytest.mark.parametrize("zoom", [(3, 1.05), (1.5, 0.3), (0.13, 0.4)])
def test_the_shader_that_stands_in_for_anisotropy_equals_its_numpy_version(
    gl, cpu, zoom, monkeypatch
):
    monkeypatch.setattr("zoomlab.backends.gl.objects.Driver.most_anisotropy", lambda _: 1)
    where = noise(64, 64), (8, 8), zoom, (32.1, 31.7), "gl-aniso"
    with new_renderer(gl) as fresh:
        assert worst(view(fresh, *where), view(cpu, *where)) <= 2


def test_each_weight_function_has_a_file_and_a_kernel():
    names = {name for name, _ in inspect.getmembers(functions, inspect.isfunction)}
    files = {f"kernels/{name}.glsl" for name in names if not name.startswith("_")}
    assert files == {name for name in FILES if name.startswith("kernels/")}
    assert files == {file for curve in CURVES.values() for file in curve.glsl_files}


@pytest.mark.parametrize("text", CURVES)
def test_each_kernels_glsl_equals_its_numpy_version(gl, text):
    from zoomlab.backends.gl.curves import sampled, weight_function

    curve = CURVES[text]
    x = DISTANCES[curve.radius * 0.9999 > DISTANCES]
    with new_renderer(gl) as fresh:
        samples = sampled(fresh.executor, weight_function(curve))[1]
    assert abs(samples[: len(x)] - curve(x)).max() < 2e-5
