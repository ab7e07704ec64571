"""`Scaler`, in a context of ModernGL's or of plain PyOpenGL's.

backends/test_executor.py checks each piece of GL's state.
"""

import subprocess
import sys

import numpy as np
import pytest

from tests import reference
from tests.game.art import KERNELS, PIXELS, SIZE, UPSCALERS, crt, preset
from tests.reference import noise, worst
from zoomlab import resize
from zoomlab.core.paths import SHADERS
from zoomlab.game import Scaler

moderngl = pytest.importorskip("moderngl")
# Games seldom mind what the fourth byte holds.
RGBX = np.dstack([PIXELS, noise(30, 48, 1)])


@pytest.fixture(scope="module")
def context(gl):
    from OpenGL import platform

    class Loader:
        def load(self, name):
            return platform.PLATFORM.getExtensionProcedure(name.encode()) or 0

        load_opengl_function = load

    if sys.platform == "linux":  # ModernGL's own loader needs the drivers' development files.
        moderngl.init_context(Loader())
    return moderngl.get_context()


@pytest.fixture
def drawn(context):
    """What a framebuffer of 220×140 holds at (7, 5) and on. The rest must stay as it was."""
    target = context.simple_framebuffer((220, 140))

    def drawn(scaler, size, pixels=RGBX, is_flipped=False, **options):
        texture = context.texture(pixels.shape[1::-1], 4, pixels.tobytes())
        target.use()
        target.clear(1, 0, 1, 1)
        viewport = (7, 5 + size[1], size[0], -size[1]) if is_flipped else (7, 5, *size)
        scaler.draw(texture.glo, texture.size, viewport, **options)
        assert context.error == "GL_NO_ERROR"
        texture.release()
        all = np.frombuffer(target.read(components=4), np.uint8).reshape(140, 220, 4).copy()
        inside = all[5 : 5 + size[1], 7 : 7 + size[0]]
        made, inside[...] = inside.copy(), (255, 0, 255, 255)
        assert (all == (255, 0, 255, 255)).all()
        return made[::-1] if is_flipped else made

    return drawn


def test_every_kind_of_filter_matches_resize_either_way_up(drawn, tmp_path):
    scaler, files = Scaler(), (crt(tmp_path), str(SHADERS / "examples" / "scanlines.glsl"))
    for text in (*KERNELS, *UPSCALERS, "gl-linear", *files):
        scaler.filter = text
        for size, is_flipped in ((192, 120), False), ((163, 101), True):
            actual = drawn(scaler, size, is_flipped=is_flipped)[..., :3]
            assert worst(actual, resize(PIXELS, size, text)) <= 1 + (text not in KERNELS), text
    scaler.close()


def test_alpha_and_an_offset(drawn):
    pixels = noise(30, 48, 4)
    expected = reference.resize(pixels, (163, 101), "area")
    assert worst(drawn(Scaler(alpha=True), (163, 101), pixels), expected) <= 1
    expected = reference.view(PIXELS, (144, 90), 3, (24.4, 15), "area")[:, :-3, :3]
    assert worst(drawn(Scaler(), (144, 90), offset=(0.4, 0))[:, :-3, :3], expected) <= 1


def test_each_draw_is_a_frame(drawn, tmp_path):
    scaler = Scaler(preset(tmp_path, ["vec3(float(FrameCount) / 255.0)"]))
    assert [drawn(scaler, SIZE)[..., 0].max() for _ in range(3)] == [0, 1, 2]


def test_the_games_own_drawing_goes_on_as_it_was_set_up(context):
    from OpenGL import GL

    corner = "vec2(gl_VertexID % 2, gl_VertexID / 2)"
    program = context.program(
        f"#version 330\nvoid main() {{ gl_Position = vec4(4.0 * {corner} - 1.0, 0, 1); }}",
        "#version 330\nuniform sampler2D image; out vec4 colour;"
        "void main() { colour = texture(image, gl_FragCoord.xy / 20.0) / 2.0; }",
    )
    triangle, target = context.vertex_array(program, []), context.simple_framebuffer((64, 64))
    texture, frames = context.texture(SIZE, 4, RGBX.tobytes()), []
    texture.use()
    target.use()
    target.viewport, target.scissor = (3, 4, 50, 40), (0, 0, 30, 64)
    with context.scope(target, moderngl.BLEND):
        for text in None, "xbr", "catmull-rom", "gl-trilinear":
            triangle.render(vertices=3)
            if text:
                Scaler(text).draw(texture.glo, SIZE, (0, 0, 64, 64 if text == "xbr" else 9))
            GL.glClearColor(0.2, 0.4, 0.6, 1)
            GL.glClear(GL.GL_COLOR_BUFFER_BIT)
            GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)  # With nothing bound anew.
            frames.append(target.read((0, 0, 30, 64)))
    assert len(set(frames)) == 1
    assert len(set(frames[0])) > 20
    assert texture.read() == RGBX.tobytes()


def test_faults_are_named_and_the_last_filter_stays(context, tmp_path):
    scaler = Scaler("bell")
    with pytest.raises(ValueError, match=r"pass0.glsl, line \d+"):
        scaler.filter = preset(tmp_path, ["missing_name"])
    assert scaler.filter == "bell"
    with pytest.raises(ValueError, match="99999 names no texture"):
        scaler.draw(99999, SIZE, (0, 0, 8, 8))
    with pytest.raises(TypeError, match="viewport must be"):
        scaler.draw(1, SIZE, (0, 0, 8.5, 8))


def test_it_loads_no_pygame_and_asks_for_a_context():
    code = "import sys, zoomlab; assert 'OpenGL' not in sys.modules; import zoomlab.game as game\n"
    code += (
        "try: game.Scaler()\nexcept RuntimeError as error: print(error, 'pygame' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert said == "a Scaler needs a current context of OpenGL 3.3 or later False\n"
