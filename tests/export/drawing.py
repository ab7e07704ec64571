"""Runs a whole fragment shader on the tests' OpenGL, as a game would."""

import numpy as np

from tests.export.views import SIZE

# A triangle over the viewport, whose uv runs linearly from `middle`. Its first row is the top one.
_VERTEX = """
uniform vec2 middle, across, down;
out vec2 uv;
void main() {
    vec2 corner = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
    gl_Position = vec4(corner, 0.0, 1.0);
    uv = middle + corner.x * across + corner.y * down;
}
"""


def draw(fragment, pixels, uniform_sets, *, repeats=False):
    """A float frame for each set of uniforms. The texture is premultiplied, with mipmaps."""
    # Not at the top: PyOpenGL's flags count only if they are set before its first import.
    from OpenGL import GL

    from zoomlab.backends.gl.objects import FLOATS, Program, Texture, fill_viewport

    values = np.dstack([pixels, np.full(pixels.shape[:2], 255)])[..., :4].astype(np.float32) / 255
    values[..., :3] *= values[..., 3:]
    program, frame, texture = Program(_VERTEX, fragment), Texture(SIZE, FLOATS), Texture.of(values)
    texture.bind(0)
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MAG_FILTER, GL.GL_LINEAR)
    GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
    GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR_MIPMAP_LINEAR)
    for axis in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T) if repeats else ():
        GL.glTexParameteri(GL.GL_TEXTURE_2D, axis, GL.GL_REPEAT)
    GL.glDisable(GL.GL_BLEND)
    frames = []
    for uniforms in uniform_sets:
        frame.draw_into()
        program.use(**uniforms)
        fill_viewport()
        frames.append(frame.read(np.float32))
    for made in (program, frame, texture):
        made.free()
    return frames


def quad(view, pixels):
    """The uniforms that show an untilted view."""
    cos, sin = np.cos(np.radians(view.rotate)), np.sin(np.radians(view.rotate))
    size = np.array(pixels.shape[1::-1])
    vectors = {
        "dstSize": size * np.array(view.zoom, float),
        "middle": view.center / size,
        "across": np.array([cos, -sin]) * SIZE[0] / 2 / view.zoom / size,
        "down": np.array([sin, cos]) * SIZE[1] / 2 / view.zoom / size,
    }
    return {name: tuple(vector.tolist()) for name, vector in vectors.items()}


def in_levels(frame):
    """Premultiplied floats as they look over black."""
    alpha = frame[..., 3:]
    return np.rint(255 * (frame[..., :3] / np.maximum(alpha, 1e-6)).clip(0, 1) * alpha.clip(0, 1))
