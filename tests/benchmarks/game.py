"""A game's frame, from 320×180 to 1280×720 in a real window, and its memory over 10,000 frames.

With --quick it counts this process's CPU time, which suits a busy machine, and leaves memory out.
"""

import os
import sys
import time
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np
import pygame

from tests.benchmarks.timing import check_alike, medians, processor, report
from tests.desktop import virtual_screen
from zoomlab import resize
from zoomlab.pictures.samples import sample

SIZE, WINDOW = (320, 180), (1280, 720)
IS_QUICK = "--quick" in sys.argv
PIXELS = np.tile(sample("tilemap").pixels, (2, 3, 1))[: SIZE[1], : SIZE[0]]
VERTEX = """
out vec2 uv;
void main() {
    uv = vec2(gl_VertexID % 2, gl_VertexID / 2);
    gl_Position = vec4(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0);
}
"""
FRAGMENT = """
uniform sampler2D image;
in vec2 uv;
out vec4 result;
void main() { result = texture(image, uv); }
"""


def timed(rivals, rounds=300):
    clock = time.process_time if IS_QUICK else time.perf_counter
    return medians(rivals, rounds // 5 if IS_QUICK else rounds, 5, clock)


def painted(surface):
    pygame.surfarray.blit_array(surface, PIXELS.swapaxes(0, 1))
    return surface


def bare_quad(display):
    """The twenty lines that a game would write by itself: an upload, one quad and a swap."""
    from OpenGL import GL

    from zoomlab.backends.gl.objects import AS_WINDOW, Program, Sampler, Texture

    program, texture, linear = Program(VERTEX, FRAGMENT), Texture(SIZE, AS_WINDOW), Sampler(True)

    def draw():
        texture.bind(0, linear)
        data = np.frombuffer(display.surface.get_buffer(), np.uint8)
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, *SIZE, GL.GL_BGRA, GL.GL_UNSIGNED_BYTE, data)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        GL.glViewport(0, 0, *WINDOW)
        program.use()
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)

    def frame():
        draw()
        display._window.flip()

    draw()
    shown = np.empty((*WINDOW[::-1], 4), np.uint8)
    GL.glReadPixels(0, 0, *WINDOW, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, shown)
    check_alike(shown[::-1], resize(PIXELS, WINDOW, "bilinear"), 1, "the bare quad")
    return frame


def drifting(display):
    steps = count()
    return lambda: display.flip((next(steps) * 0.013 % 1, 0.37))


def resident_megabytes():
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def on_gl():
    """Returns the milliseconds of a frame through `pixel-art`."""
    from zoomlab.game import Display

    with Display(SIZE, window=WINDOW, vsync=False) as display:
        painted(display.surface)
        display.flip()
        shown = pygame.surfarray.array3d(display.screenshot()).swapaxes(0, 1)
        check_alike(shown, resize(PIXELS, WINDOW, "pixel-art"), 0.01, "pixel-art")
        bare = bare_quad(display)
        ms = timed({"still": display.flip, "moving": drifting(display), "bare": bare})
        report("pixel-art", ms["still"], "a bare GL_LINEAR quad", ms["bare"], 1.3)
        report("pixel-art, sub-pixel camera", ms["moving"], "the same quad", ms["bare"], 1.3)
        for text in () if IS_QUICK else ("nearest", "catmull-rom", "scale2x", "xbr"):
            display.filter = text
            other = timed({"ours": display.flip, "bare": bare}, 50)
            report(text, other["ours"], "the same quad", other["bare"])
        display.filter, frame, megabytes = "pixel-art", drifting(display), []
        for _ in range(0 if IS_QUICK else 11):
            for _ in range(1000):
                pygame.event.pump()
                frame()
            megabytes.append(resident_megabytes())
        if megabytes:
            growth = megabytes[-1] - megabytes[0]
            verdict = "met" if growth < 2 else "MISSED"
            print(f"10,000 frames add {growth:.1f} MB to {megabytes[0]:.0f}; flat: {verdict}")
    return ms["still"]


def main():
    print(processor())
    with virtual_screen("1280x720") as name:
        os.environ["DISPLAY"] = name
        ours = on_gl()
        # pygame has one window at a time, so these two are not interleaved with ours.
        painted(pygame.display.set_mode(SIZE, pygame.SCALED))
        assert pygame.display.get_window_size() == WINDOW
        report("pixel-art", ours, "pygame.SCALED", timed({"": pygame.display.flip})[""])
        pygame.display.quit()
        screen = pygame.display.set_mode(WINDOW)
        scale = partial(pygame.transform.smoothscale, painted(pygame.Surface(SIZE)), WINDOW, screen)
        theirs = timed({"": lambda: (scale(), pygame.display.flip())})[""]
        report("pixel-art", ours, "smoothscale and flip", theirs)
        pygame.quit()


if __name__ == "__main__":
    main()
