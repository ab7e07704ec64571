"""The picture, the views and the filters on which the exported shaders are tried."""

from typing import NamedTuple

import numpy as np

from tests import reference, reference_warp
from tests.reference import noise
from zoomlab import resize
from zoomlab.filters.registry import KERNELS, builtin

PIXELS, SIZE = noise(36, 56), (40, 30)
# Its colours are random under transparency too, so a fringe would show.
WITH_ALPHA = np.dstack([PIXELS, (noise(36, 56, 1, seed=1)[..., 0] % 3 * 127.5).astype(np.uint8)])
# Few colours, so that the rules for pixel art find many edges. One is clear, and one half so.
_PALETTE = np.uint8([(0, 0, 0, 0), (250, 40, 30, 255), (20, 90, 240, 255), (255, 255, 0, 102)])
SPRITE = _PALETTE[noise(36, 56, 1, seed=2)[..., 0] % 6 % 4]
UPSCALED = ["scale2x", "scale3x+area", "xbr", "xbr+nearest"]


class View(NamedTuple):
    zoom: float
    # No pixel then falls exactly on the edge of a box, where rounding decides.
    center: tuple = (20.023, 12.019)
    rotate: float = 0
    tilt: float = 0
    tile: bool = False


MAGNIFIED, SHRUNK = View(3.3, (4.023, 3.019)), View(0.37)
TURNED, TURNED_AND_SHRUNK = View(2.3, rotate=33), View(0.43, rotate=-118)
# From 4 times enlarged to 6 times shrunk.
FLOOR = View(1.7, (50.023, 3.019), rotate=27, tilt=50, tile=True)
# One for each way in which a shader is written.
KINDS = [
    *("nearest", "gl-linear", "area", "bilinear", "hermite", "catmull-rom", "lanczos3"),
    *("ewa-lanczos", "ewa-robidoux:antialias=off", "nearest:times=auto+bilinear"),
    "spline36:light=sigmoid,antiring=0.6,edge=mirror,blur=1.1",
    "ewa-robidoux:light=linear,antiring=1,edge=drop,contrast=1.2",
    "hamming:sharpen=1,edge=wrap,align=corners",
]
# Between them, they use every file in shaders/kernels. The last two have no polynomial.
EVERY_FUNCTION = [
    *{builtin(name).last.curve.glsl_files: name for name in reversed(KERNELS)}.values(),
    *("jinc:window=bartlett", "sinc:window=kaiser,radius=8,beta=20"),
]


def expected(text, view, pixels=PIXELS):
    """RGBA by the float64 reference; transparent where a turned view is not settled."""
    if view.rotate or view.tilt or view.tile:
        frame, settled = reference_warp.view(pixels, SIZE, view.zoom, view.center, text, *view[2:])
        return frame * settled[..., None]
    return reference.view(pixels, SIZE, view.zoom, view.center, text)


def upscaled(text, view):
    """`expected` of SPRITE through an upscaler in NumPy and a kernel; and the same if opaque."""
    name, _, kernel = text.partition("+")
    factor = {"scale2x": 2, "scale3x": 3, "xbr": min(max(round(view.zoom), 2), 4)}[name]
    factor = factor if view.zoom >= 1 else 1
    pixels = resize(SPRITE, scale=factor, filter=f"{name}+nearest") if factor > 1 else SPRITE
    view = view._replace(zoom=view.zoom / factor, center=tuple(np.multiply(view.center, factor)))
    return [expected(kernel or "catmull-rom", view, p) for p in (pixels, pixels[..., :3])]


def over_black(frame):
    return np.rint(frame[..., :3] * (frame[..., 3:] / 255))


def worst_inside(colours, wanted, opaque=None):
    """In levels over black, where the picture covers the whole pixel. A quad has no rim."""
    inside = (wanted if opaque is None else opaque)[..., 3] == 255
    assert inside.sum() > 50
    return reference.worst(colours[inside], over_black(wanted)[inside])
