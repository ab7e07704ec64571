"""A filter as an HLSL function, with a small pixel shader that calls it."""

from ..filters.filter import Filter
from .shader.dialect import Dialect, SamplerState
from .shader.function import shader_of, shader_target

_MAIN = """
Texture2D picture : register(t0);
SamplerState pictureSampler : register(s0);

float4 main(float4 position : SV_Position, float2 uv : TEXCOORD0) : SV_Target {
    uint width, height;
    picture.GetDimensions(width, height);
    float2 dx = ddx(uv), dy = ddy(uv);
    return resample(picture, pictureSampler, uv, float2(width, height), rsqrt(dx * dx + dy * dy));
}
"""


def _sampler(state: SamplerState) -> str:
    mips = "MIN_MAG_MIP_LINEAR" if state.mipmaps == "linear" else "MIN_MAG_LINEAR_MIP_POINT"
    filter = f"ANISOTROPIC, MaxAnisotropy {state.anisotropy}" if state.anisotropy > 1 else mips
    return f"{filter}, address mode {state.edge.upper()}"


HLSL = Dialect(
    "HLSL, shader model 4 or later",
    _sampler,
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
    return f"{shader_of(filter, HLSL).text}\n{_MAIN}"


TARGET = shader_target(hlsl_shader, HLSL)
