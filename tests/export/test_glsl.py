"""The exported function is drawn by OpenGL: loaded back as a whole shader, and as in a game."""

import re

import numpy as np
import pytest

from tests import reference
from tests.cli.running import zoomlab
from tests.export.drawing import draw, in_levels, quad
from tests.export.views import (
    KINDS,
    MAGNIFIED,
    PIXELS,
    SHRUNK,
    SIZE,
    TURNED,
    TURNED_AND_SHRUNK,
    WITH_ALPHA,
    View,
    expected,
    over_black,
    worst_inside,
)
from tests.frames import kernel_of, view
from tests.reference import worst
from zoomlab import resize
from zoomlab.export.targets import export
from zoomlab.filters.filter import Filter
from zoomlab.filters.text import parse_filter

OPTIONS = [
    *("bspline:sharpen=1,contrast=1.1", "box:sharpen=2", "box:blur=0.5", "cubic:b=4,c=-4"),
    *("nearest:contrast=2", "nearest:align=origin", "nearest:align=corners"),
    *("gl-linear:light=linear,edge=wrap", "gl-linear:align=corners,edge=mirror"),
    *("gl-linear:edge=drop,contrast=0.5", "area:light=linear,edge=drop", "area:align=origin"),
    "area:antiring=1",
    "lanczos3:light=sigmoid,antiring=0.6,edge=mirror,blur=1.1",
    "lanczos3:edge=drop,align=origin,blur=0.5",
    "lanczos2:antialias=off,antiring=1",
    "ewa-robidoux:light=linear,antiring=1,edge=wrap",
    "ewa-robidoux:edge=drop,align=corners,blur=0.5,contrast=1.5",
    *("catmull-rom:align=corners", "bilinear:align=origin", "bspline:blur=1.3"),
    *("sinc:radius=2.5,window=kaiser,beta=3", "jinc:lobes=2,window=bartlett", "jinc:lobes=8"),
    *("nearest:times=auto+bilinear", "nearest:times=3+bilinear", "nearest+gl-linear"),
]
MAIN = """
uniform sampler2D picture;
uniform vec2 dstSize;
in vec2 uv;
out vec4 result;
void main() {
    result = resample(picture, uv, vec2(textureSize(picture, 0)), dstSize);
}
"""


def one_name_for_each_shape_of_code():
    """Compiling is what takes the time, and filters that differ in numbers alone share a fate."""
    shapes = {}
    for name in reference.NAMES:
        code = export(parse_filter(name), "glsl")
        shapes.setdefault(re.sub(r"//.*|w = w \* t.*|[-+\d.\s]", "", code), name)
    return list(shapes.values())


@pytest.fixture
def loaded_back(gl, tmp_path):
    def load(text):
        shader = tmp_path / "exported.glsl"
        assert zoomlab("export", "-k", text, "-o", shader).status == 0
        return Filter.of(kernel_of(gl, str(shader)))

    return load


@pytest.mark.parametrize("text", [*one_name_for_each_shape_of_code(), *OPTIONS])
def test_it_matches_the_filter_magnified_and_shrunk(gl, text):
    views, code = [MAGNIFIED, View(1), SHRUNK], export(parse_filter(text), "glsl") + MAIN
    frames = draw(code, PIXELS, [quad(shown, PIXELS) for shown in views])
    for shown, frame in zip(views, frames, strict=True):
        assert worst_inside(in_levels(frame), expected(text, shown)) <= 2, shown


@pytest.mark.parametrize("text", KINDS)
def test_it_stays_right_when_turned_and_squeezed(gl, text):
    views = [TURNED, TURNED_AND_SHRUNK, View((2.1, 0.3), rotate=52)]
    code = export(parse_filter(text), "glsl") + MAIN
    frames = draw(code, PIXELS, [quad(shown, PIXELS) for shown in views])
    for shown, frame in zip(views, frames, strict=True):
        assert worst_inside(in_levels(frame), expected(text, shown)) <= 2, shown


def test_a_turned_box_differs_only_where_a_texel_lies_on_its_edge(gl):
    code = export(parse_filter("box"), "glsl") + MAIN
    (frame,) = draw(code, PIXELS, [quad(TURNED_AND_SHRUNK, PIXELS)])
    wanted = expected("box", TURNED_AND_SHRUNK)
    errors = np.abs(in_levels(frame) - wanted[..., :3]).max(axis=2)[wanted[..., 3] == 255]
    assert np.mean(errors <= 1) > 0.99


@pytest.mark.parametrize("text", ["catmull-rom", "area", "ewa-robidoux:light=linear,contrast=1.2"])
def test_it_loads_back_as_a_filter_and_weighs_by_alpha(gl, loaded_back, text):
    shader = loaded_back(text)
    for shown in (MAGNIFIED, SHRUNK):
        frame = view(gl, WITH_ALPHA, SIZE, shown.zoom, shown.center, shader)
        assert worst(over_black(frame), over_black(expected(text, shown, WITH_ALPHA))) <= 2


@pytest.mark.parametrize(
    "name",
    ["pillow-lanczos", "opencv-nearest", "opencv-cubic", "opencv-area", "torch-bicubic-aa"],
)
def test_it_matches_a_preset(gl, loaded_back, name):
    frame = view(gl, PIXELS[:18, :28], (98, 63), 3.5, (14, 9), loaded_back(name))
    assert worst(frame[..., :3], resize(PIXELS[:18, :28], (98, 63), name)) <= 2


def test_it_matches_a_users_kernel(gl, loaded_back, tmp_path):
    kernel = tmp_path / "tent.glsl"
    kernel.write_text("const float RADIUS = 2.0;\nfloat weight(float x) { return RADIUS - x; }")
    frame = view(gl, PIXELS, SIZE, SHRUNK.zoom, SHRUNK.center, loaded_back(f"{kernel}:sharpen=1"))
    assert worst(frame, expected("triangular:sharpen=1", SHRUNK)) <= 2


@pytest.mark.parametrize("text", ["area", "catmull-rom", "ewa-robidoux"])
def test_it_holds_up_to_its_limit_and_beyond_it_neither_jumps_nor_aliases(gl, text):
    pixels, center = reference.noise(128, 128), (64.3, 64.2)
    views = [View(1 / shrink, center) for shrink in (8, 8.02, 50)]
    code = export(parse_filter(text), "glsl") + MAIN
    frames = draw(code, pixels, [quad(view, pixels) for view in views], repeats=True)
    at_limit, beyond, far = (in_levels(frame)[8:22, 13:27] for frame in frames)
    assert worst(at_limit, expected(f"{text}:edge=wrap", views[0], pixels)[8:22, 13:27, :3]) <= 1
    assert worst(beyond, expected(f"{text}:edge=wrap", views[1], pixels)[8:22, 13:27, :3]) <= 2
    # The mean of 50² random bytes strays by 1.5 levels, and that of 8² of them by 9.
    assert np.std(far) < 2.5


@pytest.mark.parametrize(
    ("text", "fetches"),
    [("pixel-art", 1), ("bilinear", 1), ("hermite", 1), ("bspline", 4), ("catmull-rom", 9)],
)
def test_the_texture_unit_saves_fetches_and_the_header_says_so(text, fetches):
    header, _, code = export(parse_filter(text), "glsl").partition("\n\n")
    assert "GLSL 3.30" in header
    assert "GL_LINEAR, GL_CLAMP_TO_EDGE" in header
    assert f"Fetches: {fetches}." in header
    magnifying = re.search(r"if \(max\(shrink.*?\n    }", code, re.DOTALL)[0]
    assert len(re.findall(r"\btex(?:ture|el)\w*\(", magnifying)) == fetches


def test_the_functions_that_users_call_keep_their_signatures():
    code = export(parse_filter("lanczos3:sharpen=1,light=sigmoid"), "glsl")
    assert set(re.findall(r"(?m)^(.*) {$", code)) >= {
        "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize)",
        "vec4 resampleTexel(sampler2D tex, vec2 j, vec2 size)",
        "float resampleSoft(float x)",
        "float resampleWeight(float x)",
        "vec2 resampleWeight(vec2 d)",
    }


@pytest.mark.parametrize(
    ("text", "form", "words"),
    [
        ("gl-mipmap", "glsl", "minified by GL_LINEAR_MIPMAP_NEAREST"),
        ("gl-trilinear:edge=wrap", "glsl", "GL_REPEAT, minified by GL_LINEAR_MIPMAP_LINEAR"),
        ("gl-aniso:samples=4,mips=kaiser", "glsl", "MAX_ANISOTROPY 4.*made with kaiser"),
        ("gl-aniso:samples=8,edge=mirror", "hlsl", "MaxAnisotropy 8, address mode MIRROR"),
        ("gl-mipmap", "hlsl", "MIN_MAG_LINEAR_MIP_POINT"),
        ("gl-aniso", "godot", "Linear Mipmap Anisotropic.*Level to 16x"),
        ("gl-trilinear", "shadertoy", "Filter mipmap"),
    ],
)
def test_a_sampler_is_exported_as_its_settings(text, form, words):
    assert re.search(words, export(parse_filter(text), form).replace("\n//", ""))
