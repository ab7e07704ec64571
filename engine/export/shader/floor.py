"""The picture as a turned and tilted floor, in GLSL, with the geometry of zoomlab's own views."""

from ...filters.filter import Filter
from ...filters.options import ALIGN, LIGHT
from .function import Shader

_FLOOR = """\
// pixel counts right and down from the middle of a view that is `height` high. turn and tilt are
// the cosine and sine of their angles. The result is premultiplied, and the sky is transparent.
vec4 floorColour(sampler2D tex, vec2 srcSize, vec2 pixel, float height,
                 vec2 center, vec2 zoom, vec2 turn, vec2 tilt, bool tiles) {{
    float depth = tilt.x + pixel.y / height * tilt.y, d = max(depth, 1e-4);
    vec2 ground = vec2(pixel.x * tilt.x, pixel.y) / d;
    mat2 turned = mat2(turn.x, -turn.y, turn.y, turn.x);
    vec2 dstSize = srcSize * zoom;
    vec2 uv = center / srcSize + turned * ground / dstSize;
    vec2 dx = turned * vec2(tilt.x / d, 0.0) / dstSize;
    vec2 dy = turned * vec2(-ground.x * tilt.y / height, tilt.x / d) / (d * dstSize);

    // How far inside the picture's rim the pixel lies, in pixels.
    vec2 inside = min(uv, 1.0 - uv) / sqrt(dx * dx + dy * dy);
    vec2 rim = turn.x == 1.0 && tilt.y == 0.0 ? step(0.0, inside) : clamp(inside + 0.5, 0.0, 1.0);
    float cover = depth <= 0.0 ? 0.0 : tiles ? 1.0 : rim.x * rim.y;
    {filtered}
    float alpha = clamp(colour.a, 0.0, 1.0);
    return cover * alpha * vec4(clamp(colour.rgb / max(colour.a, 1e-6), 0.0, 1.0), 1.0);
}}"""
_BY_GRADIENTS = """\
if (cover == 0.0) return vec4(0.0);
    vec4 colour = resampleGrad(tex, uv, srcSize, {size}, dx, dy);"""
# With no branch before it, since a sampler or a whole shader takes derivatives of its own.
_PLAIN = "vec4 colour = resample(tex, uv, srcSize, {size});"


def floor_function(filter: Filter, shader: Shader) -> str:
    """`floorColour`, to follow the shader's text."""
    # Whether sigmoid light applies goes by the middle of the view, which a tilt foreshortens.
    foreshortens = filter.last[LIGHT] == "sigmoid" and filter.last[ALIGN] == "center"
    size = "abs(dstSize) * tilt.x" if foreshortens else "abs(dstSize)"
    call = _BY_GRADIENTS if shader.takes_gradients else _PLAIN
    return _FLOOR.format(filtered=call.format(size=size))
