"""Flying over a tilted, tiled floor at 1280×720 in the real window, beside a bare quad."""

import os
from itertools import count
from math import cos, radians, sin

import numpy as np
import pygame

from tests.benchmarks.frames import QUAD_FRAGMENT, SIZE, viewer_of
from tests.benchmarks.timing import check_alike, medians, report
from tests.desktop import virtual_screen
from tests.frames import capture, state_of
from zoomlab.app.graphics import open_graphics
from zoomlab.app.loop import Loop
from zoomlab.pictures.samples import sample
from zoomlab.view.motions import MOTIONS

FLY = next(motion for motion in MOTIONS if motion.name == "fly")
# The first has the horizon in view, and the second is all floor.
TILTS, ZOOM = (70, 60), 1.0
TARGETS = {"gl-trilinear": 1.5, "area": 3, "gl-aniso": None, "catmull-rom": 10}
# A strip of ground from the foot of the window to near the horizon, with the perspective in w.
VERTEX = """
uniform vec2 slope, center, texel;
uniform float top;
out vec2 uv;
void main() {
    vec2 at = vec2(gl_VertexID % 2 == 0 ? -640.0 : 640.0, gl_VertexID < 2 ? top : 360.0);
    float d = slope.x + slope.y * at.y;
    uv = (center + vec2(at.x * slope.x, at.y) / d) * texel;
    gl_Position = vec4(at / vec2(640.0, -360.0), 0.0, 1.0) / d;
}
"""


def bare_quad(window, pixels, tilt):
    """What a game does for a frame of this floor: a clear, one quad and a swap."""
    from OpenGL import GL

    from zoomlab.backends.gl.objects import Program, Sampler, Texture

    program, texture = Program(VERTEX, QUAD_FRAGMENT), Texture.of(pixels)
    GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
    trilinear = Sampler(linear=True, wrap="wrap", mixes_levels=True)
    slope, side = (cos(radians(tilt)), sin(radians(tilt)) / SIZE[1]), len(pixels)
    top, steps = max(-360.0, 0.25 - slope[0] / slope[1]), count()

    def draw(ahead):
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        GL.glViewport(0, 0, *SIZE)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT)
        texture.bind(0, trilinear)
        program.use(slope=slope, top=top, center=(side / 2, side / 2 - ahead), texel=texture.texel)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
        GL.glFinish()

    def frame():
        pygame.event.get()
        draw(next(steps) % side)
        window.flip()

    draw(0)
    first = np.empty((*SIZE[::-1], 4), np.uint8)
    GL.glReadPixels(0, 0, *SIZE, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, first)
    return frame, first[::-1]


def flying(viewer):
    """A frame lasts until the floor has moved on, however many turns of the loop that takes."""
    loop = Loop(viewer)

    def frame():
        phase = viewer.state.view.playback.phase
        while viewer.state.view.playback.phase == phase:
            pygame.event.get()
            viewer.update(1 / 60)
            if viewer.is_stale:
                loop.draw()

    return frame


def main():
    pixels = sample("floor").pixels
    with virtual_screen("1280x720") as display:
        os.environ["DISPLAY"] = display
        with open_graphics("gl", SIZE) as graphics:
            print(graphics.renderer.device)
            for tilt in TILTS:
                bare, first = bare_quad(graphics.window, pixels, tilt)
                for text, target in TARGETS.items():
                    state = state_of(pixels, [text], ZOOM, tilt=tilt, motion=FLY)
                    with viewer_of(graphics, state) as viewer:
                        if text == "gl-trilinear":
                            check_alike(
                                capture(graphics.renderer, state, SIZE)[200:], first[200:], 1, text
                            )
                        ms = medians({"ours": flying(viewer), "bare": bare}, 30, 4)
                    work = f"{text}, tilted by {tilt}°"
                    report(work, ms["ours"], "a bare trilinear quad", ms["bare"], target)


if __name__ == "__main__":
    main()
