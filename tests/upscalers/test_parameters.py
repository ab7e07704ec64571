"""`#pragma parameter` in a user's kernel or whole shader, and a Shadertoy's file as a filter."""

import numpy as np
import pytest

from tests import reference
from tests.frames import view
from tests.reference import worst
from tests.upscalers.hook_files import filter_of, smooth
from zoomlab import resize
from zoomlab.core.errors import Failure
from zoomlab.export.targets import export
from zoomlab.upscalers import regions
from zoomlab.upscalers.parameters import user_code

PIXELS, SAME, LARGER = smooth(20, 28), (28, 20), (84, 60)
DIM = '#pragma parameter DIM "Dim – 暗さ" 0.5 0 1 0.05\n'
SHADER = """vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {
    return vec4(texture(tex, uv).rgb * DIM, 1.0);
}"""
TENT = """#pragma parameter WIDTH "Width" 1 0 3 0.5
const float RADIUS = WIDTH;
float weight(float x) { return 1.0 - x / WIDTH; }"""


@pytest.mark.parametrize(
    "declaration",
    [
        "",
        "uniform float DIM;\n",
        "uniform highp float other = max(1.0, 2.0),\n DIM = 9.0;\n",
        "#ifdef PARAMETER_UNIFORM\nuniform float DIM;\n#else\n#define DIM 9.0\n#endif\n",
    ],
)
def test_however_it_is_declared_it_becomes_one_uniform_on_its_own_line(declaration):
    text = DIM + declaration + SHADER
    source, (setting,), notices = user_code("a.glsl", text)
    assert source.startswith("uniform float DIM;\n") and source.count("DIM") == 2
    assert source.count("\n") == text.count("\n") and not notices
    assert ("other = max(1.0, 2.0);" in source) == ("other" in text)
    assert setting[:5] == ("DIM", 0.5, 0, 1, "Dim – 暗さ")


def test_a_whole_shader_has_its_value_in_resize_in_views_and_in_an_export(gl, written):
    path = written(DIM + SHADER)
    for text, dim in (path, 0.5), (f"{path}:dim=0.25", 0.25):
        assert worst(resize(PIXELS, SAME, text), PIXELS * dim) <= 1
        assert worst(view(gl, PIXELS, SAME, 1, None, text)[..., :3], PIXELS * dim) <= 1
        turned = view(gl, PIXELS, SAME, 1, None, text, rotate=180)[::-1, ::-1, :3]
        assert worst(turned, PIXELS * dim) <= 1
    exported = written(export(filter_of(f"{path}:DIM=0.25"), "glsl"), "exported.glsl")
    assert worst(resize(PIXELS, SAME, exported), PIXELS / 4) <= 1


def test_a_kernels_curve_and_radius_follow_its_parameter(renderer, written):
    path = written(TENT)
    for text, same in (path, "bilinear"), (f"{path}:WIDTH=2", "triangular"):
        expected = reference.resize(PIXELS, LARGER, same)
        assert worst(resize(PIXELS, LARGER, text), expected) <= 1
        assert worst(view(renderer, PIXELS, LARGER, 3, None, text)[..., :3], expected) <= 1
    assert "const float WIDTH = 2.0;" in export(filter_of(f"{path}:WIDTH=2"), "glsl")


def test_a_value_at_which_a_kernel_fails_is_refused_when_it_is_set(written):
    with pytest.raises(Failure, match=r"mine.glsl, WIDTH=0: RADIUS is 0"):
        filter_of(written(TENT)).tuned(WIDTH=0.0)


def test_a_name_that_is_taken_gets_a_prefix(written):
    path = written(TENT.replace("WIDTH", "BLUR"))
    expected = reference.resize(PIXELS, LARGER, "triangular")
    assert worst(resize(PIXELS, LARGER, f"{path}:its_blur=2"), expected) <= 1


@pytest.mark.parametrize("declaration", ["uniform float DIM;", "uniform vec3 unused, DIM;"])
def test_a_uniform_that_nothing_sets_is_named(written, declaration):
    with pytest.warns(UserWarning, match="line 2: the uniform DIM is 0") as warnings:
        assert not resize(PIXELS, SAME, written(f"\n{declaration}\n{SHADER}")).any()
    assert len(warnings) == 1


@pytest.mark.parametrize("numbers", ["0,5 0 1", "0.5 0", ""])
def test_a_pragma_with_wrong_numbers_names_its_line(numbers):
    with pytest.raises(Failure, match="line 2: write #pragma parameter"):
        user_code("a.glsl", f'\n#pragma parameter DIM "Dim" {numbers}\n{SHADER}')


def toy(colour, before=""):
    head = "void mainImage( out vec4 fragColor, in vec2 fragCoord )"
    return f"{before}{head}\n{{ vec2 uv = fragCoord / iResolution.xy; fragColor = {colour}; }}"


@pytest.mark.parametrize("name", ["toy.glsl", "toy.frag"])
def test_a_shadertoy_shows_the_picture_upright(cpu, written, name):
    path = written(toy("texture(iChannel0, uv)", "uniform vec3 iResolution;\n"), name)
    expected = reference.resize(PIXELS, LARGER, "bilinear")
    assert worst(resize(PIXELS, LARGER, path), expected) <= 1
    assert worst(view(cpu, PIXELS, LARGER, 3, None, path)[..., :3], expected) <= 1


@pytest.mark.parametrize("longest", [8192, 400], ids=["whole", "in parts"])
def test_its_y_runs_up_on_screen_and_in_the_texture(written, monkeypatch, longest):
    monkeypatch.setattr(regions, "SURE_SIDE", longest)
    bottom_left = "texelFetch(iChannel0, ivec2(0), 0).r"
    path = written(toy(f"vec4(uv.y, gl_FragCoord.y / 600.0 * dFdy(fragCoord.y), {bottom_left}, 0)"))
    made, up = resize(PIXELS, (30, 600), path), 255 * (599.5 - np.arange(600))[:, None] / 600
    assert worst(made[..., 0], up.repeat(30, 1)) <= 1 and worst(made[..., 1], made[..., 0]) <= 1
    assert (made[..., 2] == PIXELS[-1, 0, 0]).all()


def test_its_time_and_parameters_are_options(written):
    path = written(toy("vec4(iTime / 10.0, DIM, iChannelResolution[0].x / 255.0, iMouse.x)", DIM))
    assert (resize(PIXELS, LARGER, f"{path}:iTime=2,DIM=0.8") == (51, 204, 28)).all()


@pytest.mark.parametrize(
    ("colour", "words"), [("texture(iChannel1, uv)", "there is no iChannel1"), ("oops", ".*oops")]
)
def test_what_it_lacks_is_named_with_its_line(written, colour, words):
    with pytest.raises(ValueError, match=f"mine.glsl, line 2: {words}"):
        resize(PIXELS, SAME, written(toy(colour)))


def test_our_own_shadertoy_export_runs(written):
    path = written(export(filter_of("bilinear"), "shadertoy"), "floor.frag")
    assert resize(PIXELS, LARGER, path).std() > 10
