import re
from dataclasses import dataclass

import pytest

from tests.reference import noise
from zoomlab.cli.arguments import read_filter
from zoomlab.core.errors import UsageError
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import FORMS, caveats, export
from zoomlab.filters.filter import Filter
from zoomlab.filters.kernels import Sampler
from zoomlab.filters.registry import DEFAULT
from zoomlab.filters.text import parse_filter
from zoomlab.pictures.picture import Picture


@pytest.mark.parametrize("form", ["mpv", "imagemagick"])
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("mks2021", "no such kernel"),
        ("gl-trilinear", "nothing like gl-trilinear"),
        ("bspline:sharpen=1", "option sharpen"),
        ("bilinear:edge=wrap", "border"),
        ("bilinear:align=corners", "option align"),
        ("ewa-lanczos:antiring=1", "antiring"),
        ("area:nodata=0", "option nodata"),
        ("bell:light=normal", "normal maps"),
        ("nearest:times=auto+bilinear", "(chains|auto)"),
        ("opencv-nearest", "OpenCV's rule"),
    ],
)
def test_what_a_target_lacks_is_refused_with_the_reason(form, text, reason):
    with pytest.raises(UsageError, match=f"cannot export {re.escape(text)} as {form}: .*{reason}"):
        export(parse_filter(text), form)


def test_an_unknown_form_is_refused():
    with pytest.raises(UsageError, match=", ".join(FORMS)):
        export(DEFAULT, "metal")


def test_a_whole_shader_is_only_ever_itself():
    shader = read_filter(str(SHADERS / "examples/scanlines.glsl"))
    assert export(shader, "glsl").split() == shader.last.kernel.source.split()
    for form in set(FORMS) - {"glsl", "webgl", "shadertoy"}:
        with pytest.raises(UsageError, match="whole shader"):
            export(shader, form)


SHADER_FORMS = ["glsl", "webgl", "shadertoy", "godot", "hlsl"]


@pytest.mark.parametrize("form", SHADER_FORMS)
@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("area:nodata=0", "option nodata"),
        ("bell:light=normal", "light=normal"),
        ("lanczos3:times=2+mitchell", "one stage"),
        ("gl-trilinear:light=linear", "sRGB texture"),
        ("gl-trilinear:edge=drop", "border"),
        ("nearest+bilinear:blur=2", "one stage"),
    ],
)
def test_what_a_shader_cannot_do_is_refused(form, text, reason):
    with pytest.raises(UsageError, match=f"as {form}: .*{reason}.*; export it as .*python"):
        export(parse_filter(text), form)


@pytest.mark.parametrize("form", [*SHADER_FORMS, "mpv", "imagemagick"])
def test_a_new_kind_of_kernel_is_refused_until_it_is_taught(form):
    @dataclass(frozen=True, eq=False)
    class Dithered(Sampler):
        pass

    with pytest.raises(UsageError, match="nothing like dithered"):
        export(Filter.of(Dithered("dithered", "", "")), form)


@pytest.mark.parametrize("form", SHADER_FORMS)
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("catmull-rom", "until shrunk 8 times"),
        ("sinc:radius=8,blur=4", "until shrunk 2 times"),
        ("nearest:times=4+bilinear", "until shrunk 2 times"),
        ("opencv-cubic", "aliases when shrunk"),
    ],
)
def test_the_comment_and_the_notice_say_how_far_a_shader_shrinks(form, text, words):
    assert words in export(parse_filter(text), form, Picture(noise(2, 2), "dot"))
    assert words in caveats(parse_filter(text), form)[0]


@pytest.mark.parametrize("text", ["gl-mipmap", "gl-aniso", "gl-trilinear:edge=mirror"])
def test_shadertoy_lacks_some_samplers(text):
    with pytest.raises(UsageError, match="as shadertoy: Shadertoy's"):
        export(parse_filter(text), "shadertoy")
