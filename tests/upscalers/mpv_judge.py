"""What real mpv makes of a picture with hook files."""

from pathlib import Path

from tests.desktop import need
from tests.mpv import windows

# Nothing but the hooks and a bilinear scaler touches the picture. Left alone, mpv would round
# an OFFSET away when the hooks give just the size of the window.
PLAIN = (
    "--gpu-dumb-mode=no --no-keepaspect --no-border --scale=bilinear --dscale=bilinear "
    "--dither-depth=no --sigmoid-upscaling=no --linear-upscaling=no --linear-downscaling=no "
    "--correct-downscaling=no --scaler-resizes-only=no"
)


def in_mpv(display, pixels, shaders, size, options=()):
    """The window of that (width, height), as H×W×3 8-bit. `display` is the `xvfb` fixture.

    `pixels` are 8-bit: H×W grey, which fires LUMA hooks, or H×W×3, which does not.
    They may also be the Path of a video.
    """
    need("mpv")
    files = [f"--glsl-shaders-append={Path(shader).resolve()}" for shader in shaders]
    (window,), log = windows(display, pixels, [files], size, [*PLAIN.split(), *options])
    # mpv exits with 0 when a shader fails.
    assert "[vo/gpu" not in log and "[file]" not in log, log
    return window
