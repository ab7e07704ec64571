"""A filter as a Shadertoy that shows it on a spinning floor."""

from dataclasses import replace

from ..core.errors import UsageError
from ..filters.filter import Filter
from ..filters.kernels import Mipmapped
from ..filters.options import EDGE
from .shader.dialect import GLSL, SamplerState
from .shader.floor import floor_function
from .shader.function import shader_of, shader_target

_TOY = """\
// Paste this over the Image tab of a new shader, and choose a texture for iChannel0.
// Drag across to zoom, and up to tilt.

{function}

{floor}

void mainImage(out vec4 fragColor, in vec2 fragCoord) {{
    vec2 view = iResolution.xy, srcSize = max(iChannelResolution[0].xy, 1.0);
    vec2 drag = iMouse.x > 0.0 ? iMouse.xy / view : vec2(0.625, 0.75);
    float zoom = exp2(8.0 * drag.x - 3.0), tilt = radians(80.0 * drag.y), turn = 0.1 * iTime;
    vec2 pixel = (fragCoord - 0.5 * view) * vec2(1.0, -1.0);
    // VFlip puts the picture's bottom row first, so the zoom is negative on that axis.
    vec4 colour = floorColour(iChannel0, srcSize, pixel, view.y, 0.5 * srcSize, vec2(zoom, -zoom),
                              vec2(cos(turn), sin(turn)), vec2(cos(tilt), sin(tilt)), {tiles});
    fragColor = vec4(colour.rgb + (1.0 - colour.a) * vec3(0.06, 0.07, 0.09), 1.0);
}}
"""


def _sampler(state: SamplerState) -> str:
    if state.anisotropy > 1 or state.mipmaps == "nearest":
        raise UsageError("Shadertoy's only mipmap filter is trilinear")
    filter = "linear" if state.mipmaps == "none" else "mipmap"
    wrap = ", Wrap repeat" if state.edge == "wrap" else ""
    return f"under iChannel0's gear, Filter {filter}{wrap} and VFlip on"


SHADERTOY = replace(GLSL, version="Shadertoy", sampler=_sampler, tiling="Wrap repeat")


def shadertoy(filter: Filter) -> str:
    shader = shader_of(filter, SHADERTOY)
    if filter.last[EDGE] == "mirror" and isinstance(filter.last.kernel, Mipmapped):
        raise UsageError("Shadertoy's samplers cannot mirror")
    tiles = "false" if filter.last[EDGE] == "drop" else "true"  # it has no texels beyond its rim
    return _TOY.format(function=shader.text, floor=floor_function(filter, shader), tiles=tiles)


TARGET = shader_target(shadertoy, SHADERTOY)
