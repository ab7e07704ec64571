"""A user's `resample` function as a pass: for the window, for a game and for `resize` alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..core.geometry import Point, Size
from ..core.paths import shader_text
from .passes import OUR_FIRST_LINE, SOURCE, Input, Pass, Shader, Uniform
from .recipe import Link, Recipe, Run, Task

_PREMULTIPLY = """\
uniform sampler2D source;
in vec2 zoomlabPos;
out vec4 result;
void main() { result = texture(source, zoomlabPos); result.rgb *= result.a; }
"""


def with_user_code(source: str, *ours: str) -> tuple[str, ...]:
    return "#line 1\n", source, f"\n#line {OUR_FIRST_LINE}\n", *ours


def whole_shader_pass(
    path: str,
    source: str,
    image: Input,
    image_size: Size,
    size: Size,
    zoom: Point,
    has_alpha: bool,
    uniforms: Mapping[str, Uniform],
    has_rim: bool | None = None,
) -> Pass:
    """Draws a user's `source` at `size`, from a premultiplied image.

    uniforms: the values of its parameters, and where each pixel looks in the image
    has_rim:  only for a turned view: whether the picture's edge is antialiased
    """
    vertex, ours = "viewport.vert", [shader_text("whole_shader.frag")]
    if has_rim is not None:
        vertex = "warp.vert"
        ours = [f"#define ZOOMLAB_RIM {has_rim:d}\n", shader_text("warp.glsl"), *ours]
    shader = Shader(path, with_user_code(source, *ours), (shader_text(vertex),), version=330)
    sizes = ("zoomlabSize", image_size), ("zoomlabZoom", zoom), ("zoomlabHasAlpha", has_alpha)
    return Pass(shader, size, (image,), (*sizes, *uniforms.items()), "rgba32f")


@dataclass(frozen=True, eq=False)
class WholeShaderRecipe(Recipe):
    """The shader as an upscaler, which runs in the child process and needs no renderer."""

    path: str
    source: str
    # How much it enlarges: 0 for the whole part of the scale, and None for all the way.
    times: int | None
    has_alpha: bool
    # Of its parameters, by name.
    values: Mapping[str, float]

    kind = "whole shader"

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        source, shown, vertex = task.source, task.shown, (shader_text("pass.vert"),)
        width, height = (
            wanted if self.times is None else side * (self.times or max(1, wanted // side))
            for side, wanted in zip(source, shown, strict=True)
        )
        given = (Input("source", SOURCE, linear=False),)
        ready = Pass(Shader("", (_PREMULTIPLY,), vertex), source, given, storage="rgba32f")
        size, zoom = (width, height), (width / source[0], height / source[1])
        first, stride = (0.5 / width, 0.5 / height), (1 / width, 1 / height)
        placing: dict[str, Uniform] = {"zoomlabFirst": first, "zoomlabStride": stride}
        image, uniforms = Input("zoomlabSource", 0), {**self.values, **placing}
        drawn = whole_shader_pass(
            self.path, self.source, image, source, size, zoom, self.has_alpha, uniforms
        )
        return Run(source, size, "rgba", (ready, drawn), is_for_screen=self.times is None)
