"""What the games in these tests draw, and the filter files that they use."""

import os
import subprocess
import sys

import numpy as np

from tests.desktop import MAIN, running, wait_for
from tests.reference import worst
from tests.upscalers.hook_files import DOUBLE, NEAREST, hook
from tests.upscalers.retroarch_presets import shader
from zoomlab import resize
from zoomlab.pictures.samples import sample

SIZE = (48, 30)
PIXELS = np.ascontiguousarray(sample("sprite").pixels[20:50, 14:62])
KERNELS = "pixel-art", "nearest", "catmull-rom", "ewa-robidoux", "nearest:times=auto+bilinear"
UPSCALERS = "scale2x", "xbr"


def preset(folder, *passes, lines=""):
    """Each pass is a colour in GLSL, and what it declares."""
    for number, step in enumerate(passes):
        (folder / f"pass{number}.glsl").write_text(shader(*step))
    listed = "".join(f"shader{n}=pass{n}.glsl\n" for n in range(len(passes)))
    (folder / "mine.glslp").write_text(f"shaders={len(passes)}\n{listed}{lines}")
    return str(folder / "mine.glslp")


def crt(folder):
    """Its scanlines are darker at their foot, so it would show if it were upside down."""
    return preset(folder, ["READ(Texture, at).rgb * (1.0 - 0.6 * fract(at.y * TextureSize.y))"])


def inverting_hook(folder):
    (folder / "mine.hook").write_text(hook(DOUBLE, f"1.0 - {NEAREST}"))
    return str(folder / "mine.hook")


# A game that shows PIXELS, and prints where each click lands.
GAME = """
import sys, pygame
from tests.game.art import PIXELS, SIZE
from zoomlab.game import Display

pygame.init()
display = Display(SIZE, sys.argv[1], window=(400, 250), filters=[sys.argv[1], "nearest"])
display.surface.blit(pygame.surfarray.make_surface(PIXELS.swapaxes(0, 1)), (0, 0))
pygame.display.set_caption("A game")
while (event := pygame.event.wait(50)).type != pygame.QUIT:
    display.handle(event)
    display.say("")
    if event.type == pygame.MOUSEBUTTONDOWN:
        print(*map(int, display.to_game(event.pos)), display.renderer, flush=True)
    display.flip()
"""


def started_game(filter, env=os.environ):
    env = {**env, "SDL_AUDIODRIVER": "dummy", "PYGAME_HIDE_SUPPORT_PROMPT": "1"}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return running([sys.executable, "-c", GAME, filter], env=env, cwd=MAIN.parent, **options)


def expect_picture(grab, size, filter):
    """Waits until what `grab` sees is within a level of `resize`."""
    expected = resize(PIXELS, size, filter)

    def is_shown():
        seen = grab()
        return seen.shape == expected.shape and worst(seen, expected) <= 1

    wait_for(is_shown, f"{filter} at {size}", 60)
