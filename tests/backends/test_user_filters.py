"""Kernels and whole shaders from users' files."""

import numpy as np
import pytest

from tests import reference
from tests.frames import kernel_of, view
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.backends.kernel_files import read_kernel
from zoomlab.backends.renderer import check_drawable
from zoomlab.core.errors import Failure
from zoomlab.core.paths import SHADERS
from zoomlab.filters.text import parse_filter

TENT = "const float RADIUS = 1.0;\nfloat weight(float x) {\n    return 1.0 - x;\n}\n"
SHADER = "vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize) {{ return {}; }}"
WHERE = (41, 29), 3.3, (11.21, 8.13)


@pytest.fixture
def write(tmp_path):
    def write(text):
        path = tmp_path / "my filter.glsl"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return str(path)

    return write


@pytest.mark.parametrize("options", ["", ":blur=1.7,sharpen=1,light=linear,edge=mirror"])
def test_a_users_kernel_works_as_a_built_in_one(renderer, write, options):
    frame = view(renderer, noise(17, 23), *WHERE, write(TENT) + options)
    assert worst(frame, reference.view(noise(17, 23), *WHERE, "bilinear" + options)) <= 1


def test_the_python_call_takes_a_users_kernel(write):
    expected = reference.resize(noise(17, 23), (9, 40), "bilinear")
    assert worst(resize(noise(17, 23), (9, 40), write(TENT)), expected) <= 1
    with pytest.raises(ValueError, match="line 3"):
        resize(noise(2, 2), (3, 3), write(TENT.replace("- x", "- y")))


@pytest.mark.parametrize(
    "text",
    [
        TENT.replace("\n", "\r\n"),
        TENT.replace("\n", "\r"),
        "\ufeff// Größe: 半径 \\\n" + TENT,
        ("/* café\n vec4 resample( */" + TENT).encode("latin-1"),
        TENT.encode("utf-16"),
        "#version 330 core\n" + TENT.replace(" ", "\u00a0"),
    ],
)
def test_files_from_any_editor_load(gl, write, text):
    assert kernel_of(gl, write(text)).curve(np.array([0.25])) == pytest.approx([0.75])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("/* one\r\ntwo */\r\n" + TENT.replace("- x", "- y"), "line 5: .*y"),
        ("#version 330\n" + TENT.replace("- x", "− x"), "line 4: .*comments only"),
        (TENT.replace("}", ""), "line 3: .*ends too soon"),
        (TENT.replace("1.0 - x", "sin(x) / x"), r"weight\(0\) is NaN"),
        (TENT.replace("1.0 - x", "1.0 / x"), "infinite"),
        (TENT.replace("1.0 - x", "0.0"), "sum to zero"),
        (TENT.replace("1.0 - x", "0.5 - x"), "sum to zero"),
        (TENT.replace("= 1.0", "= 9.0"), "at most 8"),
        (TENT.replace("RADIUS", "SIZE"), "RADIUS"),
        ("", "holds no filter"),
        ("\n\n" + SHADER.format("nothing"), "line 3: .*nothing"),
        (SHADER.format("vec4(1)") + "void main() {}", "no main"),
    ],
)
def test_a_bad_file_gets_a_clear_error(gl, write, text, complaint):
    with pytest.raises(Failure, match=complaint):
        kernel_of(gl, write(text))


def test_a_whole_shader_keeps_faint_colours_in_a_turned_view(gl, write):
    pixels, path = (
        noise(17, 23, 4) >> np.uint8([0, 0, 0, 3]),
        write(SHADER.format("texture(tex, uv)")),
    )
    assert worst(*(view(gl, pixels, *WHERE, text, rotate=20) for text in (path, "gl-linear"))) <= 1


@pytest.mark.parametrize("channels", [1, 3, 4])
def test_a_whole_shader_gets_a_linear_clamped_texture(gl, write, channels):
    pixels = noise(17, 23, channels)
    where = (61, 47), 2.2, (11.37, 8.61)
    frame = view(gl, pixels, *where, write(SHADER.format("texture(tex, uv)")))
    assert worst(frame, reference.view(pixels, *where, "gl-linear")) <= 2


def test_a_whole_shader_gets_both_sizes(gl, write):
    path = write(SHADER.format("vec4(srcSize.x, dstSize, 255) / 255.0"))
    assert view(gl, noise(17, 23), (4, 4), (3, 5), None, path)[0, 0].tolist() == [23, 69, 85, 255]


def test_a_whole_shader_can_make_a_target(gl, write):
    path = write(SHADER.format("texture(tex, uv)"))
    frame = view(gl, noise(17, 23), (18, 14), 2, None, path, target=(9, 7))
    assert worst(frame[::2, ::2, :3], reference.resize(noise(17, 23), (9, 7), "gl-linear")) <= 2


def test_the_cpu_refuses_a_whole_shader(cpu, write):
    with pytest.raises(Failure, match="needs OpenGL"):
        check_drawable(parse_filter(write(SHADER.format("vec4(1)")) + "+bell", read_kernel), cpu)


@pytest.mark.parametrize("name", ["blackman", "scanlines"])
def test_the_examples_keep_flat_areas_flat_where_they_do_not_draw_lines(gl, name):
    flat = np.full((8, 8, 3), 90, np.uint8)
    frame = view(gl, flat, (8, 8), 1, None, str(SHADERS / "examples" / f"{name}.glsl"))
    assert (frame[..., :3] == 90).all()


def test_the_example_kernel_is_a_sinc_under_blackmans_window(gl):
    curve, x = kernel_of(gl, str(SHADERS / "examples" / "blackman.glsl")).curve, np.arange(256) / 64
    assert curve(x) == pytest.approx(reference.windowed(np.sinc, 3, "blackman")(x), abs=2e-5)


def test_a_file_is_tried_once_for_each_text_that_it_has_had(write):
    first = read_kernel(write(TENT))
    assert read_kernel(write(TENT)) is first
    changed = read_kernel(write(TENT.replace("- x", "- x * x")))
    assert changed.curve(np.array([0.5])) == pytest.approx([0.75])


@pytest.mark.parametrize("chain", ["{}:times=3+mitchell", "lanczos3+{}"])
def test_users_files_are_stages_like_any_other(gl, write, chain):
    for code, like in ((TENT, "bilinear"), (SHADER.format("texture(tex, uv)"), "gl-linear")):
        frame = view(gl, noise(17, 23), *WHERE, chain.format(write(code)))
        assert worst(frame, reference.view(noise(17, 23), *WHERE, chain.format(like))) <= 2
