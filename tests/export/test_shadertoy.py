"""OpenGL runs the Shadertoy under the uniforms and the `main` that the site supplies."""

from math import log2, radians

import pytest

from tests.export.drawing import draw, in_levels
from tests.export.views import PIXELS, SIZE, View, expected, worst_inside
from zoomlab.export.targets import export
from zoomlab.filters.text import parse_filter

SITE = """
uniform sampler2D iChannel0;
uniform vec2 resolution, mouse;
uniform float iTime;
vec3 iResolution, iChannelResolution[4];
vec4 iMouse;
%s
out vec4 result;
void main() {
    iResolution = vec3(resolution, 1.0);
    iChannelResolution[0] = vec3(textureSize(iChannel0, 0), 1.0);
    iMouse = vec4(mouse, 0.0, 0.0);
    mainImage(result, gl_FragCoord.xy);
}
"""
VIEWS = [View(3.3, (28, 18)), View(1.7, (28, 18), rotate=27, tilt=50, tile=True)]


def inputs(view):
    mouse = (log2(view.zoom) + 3) / 8 * SIZE[0], view.tilt / 80 * SIZE[1]
    return {"resolution": SIZE, "mouse": mouse, "iTime": 10 * radians(view.rotate)}


@pytest.mark.parametrize("text", ["gl-linear", "area", "catmull-rom", "ewa-robidoux"])
def test_it_shows_the_filter_upright_and_follows_time_and_the_mouse(gl, text):
    code = SITE % export(parse_filter(text), "shadertoy")
    # The site's textures and frames both start with the bottom row.
    frames = draw(code, PIXELS[::-1], map(inputs, VIEWS), repeats=True)
    for view, frame in zip(VIEWS, frames, strict=True):
        assert worst_inside(in_levels(frame[::-1]), expected(text, view)) <= 2, view
