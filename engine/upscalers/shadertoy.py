"""A Shadertoy's Image tab as an upscaler. The picture is `iChannel0`, and fills the viewport."""

import re
from collections.abc import Sequence

from ..core.errors import Failure
from ..core.paths import shader_text
from .parameters import user_code
from .passes import OUR_FIRST_LINE, SOURCE, Input, Pass, Shader, Uniform
from .recipe import Link, PassEntry, Recipe, Run, Setting, Task
from .retroarch_glsl import HEIGHT_UNIFORM, UPWARD_FRAGMENT
from .texts import fault_at, read_text, without_extensions

# Shadertoy's y runs up, in its textures as on its screen.
_FLIP = """\
uniform sampler2D source;
in vec2 zoomlabPos;
out vec4 result;
void main() { result = vec4(texture(source, vec2(zoomlabPos.x, 1.0 - zoomlabPos.y)).rgb, 1.0); }
"""
_INPUTS = """\
uniform sampler2D iChannel0;
uniform vec3 iResolution, zoomlabSize;
uniform float zoomlabStart;
uniform int iFrame;
const float iFrameRate = 60.0, iTimeDelta = 1.0 / 60.0, iSampleRate = 44100.0;
const vec4 iMouse = vec4(0.0), iDate = vec4(0.0);
float iTime = zoomlabStart + float(iFrame) * iTimeDelta;
float iChannelTime[4] = float[4](iTime, 0.0, 0.0, 0.0);
vec3 iChannelResolution[4] = vec3[4](zoomlabSize, vec3(0.0), vec3(0.0), vec3(0.0));
out vec4 zoomlabResult;
"""
_MAIN = """
void main() {
    zoomlabResult = vec4(0.0);
    mainImage(zoomlabResult, zl_pixel().xy);
    zoomlabResult = clamp(zoomlabResult, 0.0, 1.0);
}
"""
# Copies of a Shadertoy often declare its inputs themselves.
_OWN_INPUT = re.compile(
    r"\buniform +(\w+ +)+i(Resolution|Time|Frame|Mouse|Date|Channel|SampleRate)\w*(\[4\])? *;"
)
_TIME = Setting("iTime", 0, 0, 60, "The moment that is shown, in seconds")


class Shadertoy(Recipe):
    kind = "Shadertoy"

    def __init__(self, path: str) -> None:
        """Raises Failure."""
        code, self.settings, self.notices = user_code(path, _OWN_INPUT.sub("", read_text(path)))
        if not re.search(r"\bmainImage\b", code):
            raise Failure(f"{path} is no Shadertoy; it needs mainImage(out vec4, in vec2)")
        if other := re.search(r"\biChannel[1-3]\b", code):
            raise fault_at(path, other, f"there is no {other[0]}; the picture is iChannel0")
        self._moves = bool(re.search(r"\b(iTime|iFrame|iChannelTime)\b", code))
        self.settings += (_TIME,) * bool(re.search(r"\bi(Channel)?Time\b", code))
        extensions, code = without_extensions(re.sub(r"\bgl_FragCoord\b", "zl_pixel()", code))
        ours, vertex = f"\n#line {OUR_FIRST_LINE}\n", (shader_text("pass.vert"),)
        parts = extensions, ours, _INPUTS, UPWARD_FRAGMENT, "#line 1\n", code, ours, _MAIN
        self._flip = Shader("", (_FLIP,), vertex)
        self._shader = Shader(path, parts, vertex, version=330)

    def shaders(self) -> Sequence[Shader]:
        return [self._shader]

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        uniforms: dict[str, Uniform] = {
            **links[0].values,
            "iResolution": (*task.shown, 1),
            "iFrame": 0,
            "zoomlabSize": (*task.source, 1),
            "zoomlabStart": links[0].values.get(_TIME.name, 0),
            HEIGHT_UNIFORM: task.shown[1],
        }
        flip = Pass(self._flip, task.source, (Input("source", SOURCE, linear=False),))
        picture, counters = Input("iChannel0", 0, mipmaps=True), (("iFrame", 0),) * self._moves
        image = Pass(
            self._shader, task.shown, (picture,), tuple(uniforms.items()), counters=counters
        )
        entries = (PassEntry(0, 1, "Image", 1, task.shown),)
        return Run(
            task.source, task.shown, "rgb", (flip, image), is_for_screen=True, entries=entries
        )
