"""A filter as a file of GLSL, Godot, HLSL or Shadertoy. `shader/` writes the function in it."""

from dataclasses import replace

from ..core.errors import UsageError
from ..filters.filter import Filter
from ..filters.kernels import Mipmapped
from ..filters.options import ALIGN, EDGE, LIGHT
from .shader.dialect import GLSL, Dialect, SamplerState
from .shader.function import ShaderText, keeps_straight, shader_exporter, shader_of


def glsl_function(filter: Filter) -> str:
    return shader_of(filter, GLSL).text


GLSL_EXPORTER = shader_exporter(glsl_function)


_GODOT_SHADER = """\
// Save this as a .gdshader file, and set it in a ShaderMaterial on a Sprite2D or a TextureRect.
// In 3D, copy the functions into a spatial shader, and call resample on a sampler2D uniform.
shader_type canvas_item;

{function}

// In fragment(), COLOR has Godot's own sample of the texture multiplied into it.
varying vec4 tint;

void vertex() {{
    tint = COLOR;
}}

void fragment() {{
    vec2 dx = dFdx(UV), dy = dFdy(UV);
    vec4 colour = resample(TEXTURE, UV, 1.0 / TEXTURE_PIXEL_SIZE, inversesqrt(dx * dx + dy * dy));
    COLOR = tint * clamp(colour, 0.0, 1.0);
}}
"""


def _godot_sampler(state: SamplerState) -> str:
    filter = "Linear" + " Mipmap" * (state.mipmaps != "none")
    filter += " Anisotropic" * (state.anisotropy > 1)
    repeat = {"clamp": "Disabled", "wrap": "Enabled", "mirror": "Mirror"}[state.edge]
    words = [f"on the node, set Texture > Filter to {filter} and Repeat to {repeat}"]
    if state.mipmaps != "none":
        words.append("import with Mipmaps > Generate")
    if state.mipmaps == "nearest":
        words.append("turn on the project's Use Nearest Mipmap Filter")
    if state.anisotropy > 1:
        words.append(f"set the project's Anisotropic Filtering Level to {state.anisotropy}x")
    return "; ".join(words)


GODOT = Dialect("Godot 4", _godot_sampler, "Repeat: Enabled", {}, straight_alpha=True)


def godot_shader(filter: Filter) -> str:
    return _GODOT_SHADER.format(function=shader_of(filter, GODOT).text)


GODOT_EXPORTER = shader_exporter(godot_shader, GODOT)


_HLSL_MAIN = """
Texture2D picture : register(t0);
SamplerState pictureSampler : register(s0);

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target {
    uint width, height;
    picture.GetDimensions(width, height);
    float2 dx = ddx(uv), dy = ddy(uv);
    return resample(picture, pictureSampler, uv, float2(width, height), rsqrt(dx * dx + dy * dy));
}
"""


def _hlsl_sampler(state: SamplerState) -> str:
    mips = "MIN_MAG_MIP_LINEAR" if state.mipmaps == "linear" else "MIN_MAG_LINEAR_MIP_POINT"
    filter = f"ANISOTROPIC, MaxAnisotropy {state.anisotropy}" if state.anisotropy > 1 else mips
    return f"{filter}, address mode {state.edge.upper()}"


HLSL = Dialect(
    "HLSL, shader model 4 or later",
    _hlsl_sampler,
    "WRAP",
    {
        # A constructor needs every component; a cast spreads one value over them.
        r"\bvec([234])\(([^(),]+)\)": r"(float\1)(\2)",
        r"\bivec2\(": "(int2)(",
        r"\bivec2\b": "int2",
        r"\bvec([234])\b": r"float\1",
        r"\bmix\(": "lerp(",
        r"\bfract\(": "frac(",
        r"\bdFd([xy])\(": r"dd\1(",
        r"(?m)^const ": "static const ",
        r"\bsampler2D tex\b": "Texture2D tex, SamplerState state",
        r"\btextureLod\(tex,": "tex.SampleLevel(state,",
        r"\btexture\(tex,": "tex.SampleBias(state,",
        r"\(tex,": "(tex, state,",
    },
)


def hlsl_shader(filter: Filter) -> str:
    return f"{shader_of(filter, HLSL).text}\n{_HLSL_MAIN}"


HLSL_EXPORTER = shader_exporter(hlsl_shader, HLSL)


# The picture as a turned and tilted floor, with the geometry of zoomlab's own views.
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


def floor_function(filter: Filter, shader: ShaderText) -> str:
    """`floorColour`, to follow the shader's text."""
    if keeps_straight(filter):
        raise UsageError("its floor is premultiplied, so drop alpha=straight")
    # Whether sigmoid light applies goes by the middle of the view, which a tilt foreshortens.
    foreshortens = filter.last[LIGHT] == "sigmoid" and filter.last[ALIGN] == "center"
    size = "abs(dstSize) * tilt.x" if foreshortens else "abs(dstSize)"
    call = _BY_GRADIENTS if shader.takes_gradients else _PLAIN
    return _FLOOR.format(filtered=call.format(size=size))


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


def _shadertoy_sampler(state: SamplerState) -> str:
    if state.anisotropy > 1 or state.mipmaps == "nearest":
        raise UsageError("Shadertoy's only mipmap filter is trilinear")
    filter = "linear" if state.mipmaps == "none" else "mipmap"
    wrap = ", Wrap repeat" if state.edge == "wrap" else ""
    return f"under iChannel0's gear, Filter {filter}{wrap} and VFlip on"


SHADERTOY = replace(GLSL, version="Shadertoy", sampler=_shadertoy_sampler, tiling="Wrap repeat")


def shadertoy(filter: Filter) -> str:
    shader = shader_of(filter, SHADERTOY)
    if filter.last[EDGE] == "mirror" and isinstance(filter.last.kernel, Mipmapped):
        raise UsageError("Shadertoy's samplers cannot mirror")
    tiles = "false" if filter.last[EDGE] == "drop" else "true"  # it has no texels beyond its rim
    return _TOY.format(function=shader.text, floor=floor_function(filter, shader), tiles=tiles)


SHADERTOY_EXPORTER = shader_exporter(shadertoy, SHADERTOY)
