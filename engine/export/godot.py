"""A filter as a Godot 4 shader, for a sprite or any other CanvasItem."""

from ..filters.filter import Filter
from .shader.dialect import Dialect, SamplerState
from .shader.function import shader_of, shader_target

_SHADER = """\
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


def _sampler(state: SamplerState) -> str:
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


GODOT = Dialect("Godot 4", _sampler, "Repeat: Enabled", {}, straight_alpha=True)


def godot_shader(filter: Filter) -> str:
    return _SHADER.format(function=shader_of(filter, GODOT).text)


TARGET = shader_target(godot_shader, GODOT)
