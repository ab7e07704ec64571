"""What the games in these tests draw, and the filter files that they use."""

import numpy as np

from tests.upscalers.hook_files import DOUBLE, NEAREST, hook
from tests.upscalers.retroarch_presets import shader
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
