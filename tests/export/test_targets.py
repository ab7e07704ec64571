import re

import pytest

from tests.reference import noise
from zoomlab.cli.arguments import read_filter
from zoomlab.core.errors import UsageError
from zoomlab.core.frozen import frozen_by_identity
from zoomlab.core.paths import SHADERS
from zoomlab.export.targets import TARGETS, caveats, export, refusal
from zoomlab.filters.filter import Filter
from zoomlab.filters.kernels import TextureUnit
from zoomlab.filters.registry import DEFAULT, KERNELS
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
    with pytest.raises(UsageError, match=", ".join(TARGETS)):
        export(DEFAULT, "metal")


def test_a_whole_shader_is_only_ever_itself():
    shader = read_filter(str(SHADERS / "examples/scanlines.glsl"))
    source = shader.last.kernel.source.replace("uniform float DIM;", "const float DIM = 0.6;")
    assert export(shader, "glsl").split() == source.split()
    for form in set(TARGETS) - {"glsl", "webgl", "shadertoy", "pygame"}:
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
    @frozen_by_identity
    class Dithered(TextureUnit):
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


@pytest.mark.parametrize("form", ["glsl", "webgl", "shadertoy", "python", "pygame"])
def test_a_files_name_stays_text(tmp_path, form):
    name = "a'\"\nraise $x <b>.glsl"
    (path := tmp_path / name).write_text((SHADERS / "examples/blackman.glsl").read_text())
    text = export(read_filter(str(path)), form, Picture(noise(2, 2), "dot"))
    assert "\nraise" not in text and ("<b>" not in text or form != "webgl")
    if form in ("python", "pygame"):
        assert repr(str(path)) in text
    else:
        assert tmp_path.name not in text


@pytest.mark.parametrize("form", ["glsl", "godot", "hlsl", "shadertoy"])
def test_every_loop_counts_integers_up_to_a_constant(form):
    filters = [parse_filter(name) for name in (*KERNELS, "nearest+bilinear", "jinc:window=bohman")]
    texts = [export(filter, form) for filter in filters if not refusal(filter, form)]
    code = re.sub("//.*", "", "\n".join(texts))
    loops = set(re.findall(r"\b(?:for|while|do)\b.*", code))
    counted = r"for \(int (\w+) = \d+; \1 <=? (\d+|count\.[xy]); \1\+\+\).*"
    assert loops and all(re.fullmatch(counted, loop) for loop in loops), loops
    counts = set(re.findall(r"\bcount = .*", code))
    capped = r"count = min\(.*, (ivec2|\(int2\))\(\d+\)\);"
    assert counts and all(re.fullmatch(capped, count) for count in counts), counts
