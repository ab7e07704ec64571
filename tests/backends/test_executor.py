"""The executor in somebody else's context: their texture, through any filter, to their target."""

import re
import subprocess
from contextlib import contextmanager, nullcontext

import numpy as np
import pytest
from PIL import Image

from tests import reference
from tests.frames import view
from tests.reference import noise, worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, doubled, filter_of, hook, smooth
from tests.upscalers.retroarch_presets import shader
from zoomlab import resize
from zoomlab.backends.kernel_files import read_kernel
from zoomlab.core.errors import Failure
from zoomlab.core.geometry import Rect
from zoomlab.core.paths import SHADERS
from zoomlab.filters.filter import Filter
from zoomlab.plan.lowering import lower
from zoomlab.plan.resize import resize_plan

PIXELS = noise(14, 19)
# The caller's framebuffer, its colour, and where in it the viewport starts.
SIDE, BACKGROUND, CORNER = 96, (10, 20, 30, 40), (7, 5)


class Game:
    """Has objects of its own, made by plain OpenGL. The `gl` fixture only lends its context."""

    def __init__(self):
        from OpenGL import GL

        from zoomlab.backends.gl.executor import Executor

        self.GL, self.executor = GL, Executor()
        self.texture, self.canvas = map(int, GL.glGenTextures(2))
        self.framebuffer = int(GL.glGenFramebuffers(1))
        self.upload(self.canvas, np.zeros((SIDE, SIDE, 4), np.uint8))
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.framebuffer)
        attachment = GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, self.canvas, 0
        GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, *attachment)

    def upload(self, name, pixels):
        """With OpenGL's default settings, which ask for mip levels that it does not have."""
        GL, (height, width, channels) = self.GL, pixels.shape
        layout = GL.GL_RGBA if channels == 4 else GL.GL_RGB, GL.GL_UNSIGNED_BYTE
        GL.glBindTexture(GL.GL_TEXTURE_2D, name)
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RGBA8, width, height, 0, *layout, pixels)

    def draw(self, pixels, size, filter, frame=None, around=nullcontext):
        """What lands in the viewport. All else must stay as it was."""
        from zoomlab.backends.gl.objects import Target, Texture

        GL, source, (x, y) = self.GL, pixels.shape[1::-1], CORNER
        filter = filter_of(filter) if isinstance(filter, str) else filter
        passes = lower(resize_plan(filter, source, size=size, has_alpha=pixels.shape[2] == 4))
        self.upload(self.canvas, np.full((SIDE, SIDE, 4), BACKGROUND, np.uint8))
        self.upload(self.texture, pixels)
        target = Target(self.framebuffer, Rect(x, y, *size))
        with pytest.MonkeyPatch.context() as patch, around():
            patch.delattr(subprocess, "Popen")
            patch.delattr(GL, "glReadPixels")
            self.executor.run(Texture(source, name=self.texture), passes, target, frame)
        assert GL.glGetError() == 0
        shown = np.empty((SIDE, SIDE, 4), np.uint8)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.framebuffer)
        GL.glReadPixels(0, 0, SIDE, SIDE, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, shown)
        inside = shown[y : y + size[1], x : x + size[0]]
        made, inside[...] = inside.copy(), BACKGROUND
        assert (shown == BACKGROUND).all()
        assert pixels.shape[2] == 4 or (made[..., 3] == 255).all()
        return made[..., : pixels.shape[2]]

    def close(self):
        self.executor.free()
        self.GL.glDeleteFramebuffers(1, [self.framebuffer])
        self.GL.glDeleteTextures([self.texture, self.canvas])


@pytest.fixture(scope="module")
def game(gl):
    yield (game := Game())
    game.close()


@pytest.fixture
def written(tmp_path):
    def written(text, name="mine.hook"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return written


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    "text",
    [
        *("nearest", "gl-linear", "area", "catmull-rom", "ewa-robidoux", "lanczos3:antiring=1"),
        *("mitchell:light=linear,edge=mirror", "spline36:edge=wrap", "nearest+bilinear"),
        "catmull-rom+ewa-robidoux:light=linear",
    ],
)
def test_kernels_and_chains_match_the_reference(game, text, channels):
    pixels = noise(14, 19, channels)
    for size in (61, 47), (11, 9):
        expected = reference.resize(pixels, size, text)
        assert worst(game.draw(pixels, size, text), expected) <= 1 + (text == "gl-linear")


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    "text",
    [
        *("pixel-art", "gl-trilinear", "gl-aniso:light=linear"),
        *(
            "xbr",
            "scale2x+bilinear",
            "dcci",
            "zoomnet",
            "bilinear+scale2x",
            "xbr+bilinear:edge=wrap",
        ),
        str(SHADERS / "examples" / "scanlines.glsl"),
    ],
)
def test_other_filters_match_resize(game, text, channels):
    pixels = smooth(14, 19, channels)
    pixels[4:9, 3:12, 3:] = 0
    for size in [(76, 56), *[(13, 3)] * (not filter_of(text).upscales)]:
        assert worst(game.draw(pixels, size, text), resize(pixels, size, text)) <= 2


def test_a_preset_matches_its_library(game):
    theirs = Image.fromarray(PIXELS).resize((76, 56), Image.Resampling.LANCZOS)
    assert worst(game.draw(PIXELS, (76, 56), "pillow-lanczos"), np.asarray(theirs)) <= 1


def test_a_hook_file_draws_each_new_frame(game, written):
    filter = filter_of(written(hook(DOUBLE, f"1.0 - {NEAREST}")) + "+nearest")
    for pixels in PIXELS, PIXELS[::-1].copy():
        assert np.array_equal(game.draw(pixels, (38, 28), filter), 255 - doubled(pixels))


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(
    "text",
    [
        hook(f"HOOK LUMA; {DOUBLE}; OFFSET -0.5 -0.5", NEAREST),
        hook(f"HOOK LUMA; {DOUBLE}", NEAREST) + hook("HOOK OUTPUT", "HOOKED_texOff(1)"),
        "//!HOOK MAIN\n//!BIND HOOKED\n//!COMPUTE 8 8\nvoid hook() {"
        " imageStore(out_image, ivec2(gl_GlobalInvocationID), HOOKED_tex(HOOKED_pos).bgra); }",
    ],
    ids=["luma", "scaled", "compute"],
)
def test_hook_files_match_resize(game, written, text, channels):
    pixels, path = smooth(14, 19, channels), written(text)
    pixels[4:9, 3:12, 3:] = 0
    assert worst(game.draw(pixels, (57, 42), path), resize(pixels, (57, 42), path)) <= 1


def test_a_preset_sees_the_frame_count_earlier_frames_and_its_feedback(game, written):
    """Red counts frames, green is two frames old, and blue adds up all frames so far."""
    declared = "uniform sampler2D Prev1Texture, FeedbackTexture;"
    red, green = "float(FrameCount) / 255.0", "READ(Prev1Texture, at).g"
    blue = "READ(FeedbackTexture, at).b + READ(Texture, at).b"
    written(shader(f"vec3({red}, {green}, {blue})", declared), "timed.glsl")
    written(shader(), "copy.glsl")
    lines = "shaders=2 shader0=timed.glsl shader1=copy.glsl feedback_pass=0 frame_count_mod0=4"
    path = written(lines.replace(" ", "\n"), "timed.glslp")
    filter, frames = Filter.of(read_kernel(path, for_game=True)), noise(6 * 14, 19) // 8
    frames = frames.reshape(6, 14, 19, 3)
    for _ in ("first game", "second game"):
        for n, pixels in enumerate(frames):
            shown = game.draw(pixels, (38, 28), filter, frame=n)[::2, ::2]
            assert (shown[..., 0] == n % 4).all()
            assert (shown[..., 1] == (frames[n - 2, ..., 1] if n >= 2 else 0)).all()
            assert (shown[..., 2] == frames[: n + 1, ..., 2].sum(axis=0)).all()


def test_a_hook_file_sees_the_frame_count(game, written):
    filter = filter_of(written(hook("", "vec4(float(frame) / 255.0)")))
    assert [game.draw(PIXELS, (19, 14), filter, frame=n).max() for n in (7, None)] == [7, 0]


def test_frames_make_no_new_textures(game, written):
    written(shader("READ(Prev2Texture, at).rgb", "uniform sampler2D Prev2Texture;"), "old.glsl")
    filter, made = filter_of(written("shaders=1\nshader0=old.glsl", "old.glslp")), []
    for n in range(12):
        with pytest.MonkeyPatch.context() as patch:
            real = game.GL.glGenTextures
            patch.setattr(game.GL, "glGenTextures", lambda c, n=n, r=real: made.append(n) or r(c))
            game.draw(PIXELS, (41, 33), filter, frame=n)
    assert 0 in made
    assert max(made) < 4


def test_what_gl_cannot_do_is_refused_by_name(game):
    with pytest.raises(Failure, match=r"Bilinear cannot run on OpenGL.*nodata"):
        game.draw(PIXELS, (9, 9), "bilinear:nodata=0")


@pytest.mark.parametrize("text", ["catmull-rom:edge=wrap", "ewa-robidoux", "xbr"])
def test_the_callers_state_changes_nothing_and_is_not_changed(game, text):
    from OpenGL.raw.GL.VERSION.GL_1_0 import glGetIntegerv as get_integers

    from zoomlab.backends.gl.executor import Executor

    GL, expected = game.GL, game.draw(PIXELS, (57, 42), text)
    game.executor.free()
    game.executor = Executor()  # A first run makes all its objects.
    switches = GL.GL_BLEND, GL.GL_CULL_FACE, GL.GL_SCISSOR_TEST, GL.GL_RASTERIZER_DISCARD
    # Whatever else OpenGL 3.3 can be asked about a binding, a switch or a mask.
    asked = re.compile(r"GL_.*(BINDING(_[123]D|_RECTANGLE)?|TEST|MASK|BOX)$|GL_UNPACK_")
    names = [getattr(GL, name) for name in dir(GL) if asked.match(name)]
    names += [*switches, GL.GL_CURRENT_PROGRAM, GL.GL_VIEWPORT, GL.GL_POLYGON_MODE]

    def state():
        active, values = GL.glGetIntegerv(GL.GL_ACTIVE_TEXTURE), np.zeros((9, len(names), 4), "i4")
        for unit, rows in enumerate(values):
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            for name, row in zip(names, rows, strict=True):
                get_integers(name, row)
        GL.glActiveTexture(active)
        GL.glGetError()  # A core profile lacks some of the names.
        own = (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER, GL.GL_TEXTURE_WRAP_S)
        return active, values.tolist(), [GL.glGetTexParameteriv(GL.GL_TEXTURE_2D, n) for n in own]

    @contextmanager
    def awkward():
        buffer = GL.glGenBuffers(1)
        for switch in switches:
            GL.glEnable(switch)
        GL.glCullFace(GL.GL_FRONT_AND_BACK)
        GL.glScissor(1, 2, 3, 4)
        GL.glColorMask(True, False, True, False)
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_LINE)
        GL.glPixelStorei(GL.GL_UNPACK_ROW_LENGTH, 3)
        GL.glBindBuffer(GL.GL_PIXEL_UNPACK_BUFFER, buffer)
        GL.glActiveTexture(GL.GL_TEXTURE2)
        GL.glBindTexture(GL.GL_TEXTURE_2D, game.texture)
        before = state()
        yield
        assert GL.glGetError() == 0
        after = state()
        for switch in switches:
            GL.glDisable(switch)
        GL.glColorMask(True, True, True, True)
        GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
        GL.glPixelStorei(GL.GL_UNPACK_ROW_LENGTH, 0)
        GL.glDeleteBuffers(1, [buffer])
        assert after == before

    assert np.array_equal(game.draw(PIXELS, (57, 42), text, around=awkward), expected)


def test_scratch_memory_that_one_large_view_took_is_given_back(gl):
    from zoomlab.backends.gl.tables import ScratchTexture

    scratch = ScratchTexture(gl.longest_side)
    large = scratch.at_least((400, 400))
    for _ in range(200):  # as in frames with a pane and a thumbnail
        assert scratch.at_least((400, 400)) is scratch.at_least((20, 20)) is large
    sizes = [scratch.at_least((20, 20)).size for _ in range(200)]
    scratch.free()
    assert sizes[-1] == (25, 25)


def test_a_floors_spare_textures_go_once_the_view_is_flat(gl):
    def after(**turn):
        view(gl, noise(64, 64), (96, 64), 2, None, "catmull-rom", **turn)
        return list(gl.executor._pool)

    assert after(tilt=60, tile=True) == after(tilt=60, tile=True) != []
    assert after() == []
