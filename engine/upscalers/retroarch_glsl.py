"""Prepares the text of a RetroArch pass: its two stages, as GLSL 3.3 takes them."""

import re
from functools import cached_property

from ..core.errors import Failure
from ..core.frozen import frozen
from .formats import is_retroarch_shader
from .parameters import PRAGMA, pragma_parameters
from .passes import OUR_FIRST_LINE, Shader
from .recipe import Setting
from .texts import code_of, fault_at, read_text, without_extensions

_SAMPLERS = re.compile(r"\bsampler2D +(\w+(?: *, *\w+)*) *;")
_OUTPUT = re.compile(r"\b(?:out|OUT) +(?:\w+ +)?vec4 +\w+ *;")
_MORE_COORDINATES = re.compile(
    r"(?m)^ *(?:attribute|in|IN|COMPAT_ATTRIBUTE) +(?:\w+ +)?(vec[234]) +(\w+TexCoord) *; *$"
)

# Some files fill arrays as C does, which only some drivers take unasked.
_LENIENT = "#extension GL_ARB_shading_language_420pack : enable\n"
# Most files are GLSL 1.10 where they must be, and a core profile has none of these words.
_OLD_WORDS = """
#define texture2D texture
#define texture2DLod textureLod
#define texture2DProj textureProj
"""
_OLD_VERTEX_WORDS = "#define attribute in\n#define varying out\n"
_OLD_FRAGMENT_WORDS = "#define varying in\n"

# The screen's y runs up, and that of every texture down. Where only a part of a pass is drawn,
# TexCoord has its corners in the whole, which the file must see in VertexCoord too.
_CORNERS = """
vec2 zl_corner(vec2 v, vec2 at) { return vec2(at.x, 0.5 + zl_down * (at.y - 0.5)); }
vec3 zl_corner(vec3 v, vec2 at) { return vec3(zl_corner(at, at), 0.0); }
vec4 zl_corner(vec4 v, vec2 at) { return vec4(zl_corner(at, at), 0.0, 1.0); }
#define main zl_main
"""
_MAIN = """
#undef main
void main() {
    zl_main();
    gl_Position.y *= zl_down;
    gl_Position.xy += 2.0 * (VertexCoord.xy - TexCoord.xy) * gl_Position.w;
}
"""
UPWARD_FRAGMENT = """
uniform float zl_height;
vec4 zl_pixel() { return vec4(gl_FragCoord.x, zl_height - gl_FragCoord.y, gl_FragCoord.zw); }
#define dFdy(value) (-dFdy(value))
"""
HEIGHT_UNIFORM = "zl_height"


@frozen
class ShaderFile:
    path: str
    code: str
    # The one that it is written for.
    version: int
    parameters: tuple[Setting, ...]

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(re.findall(r"\w+", self.code))

    @cached_property
    def samplers(self) -> frozenset[str]:
        return frozenset(re.findall(r"\w+", " ".join(_SAMPLERS.findall(self.code))))

    def reads(self, uniform: str) -> bool:
        """Nearly every file declares all that RetroArch offers, so that alone does not count."""
        return bool(re.search(rf"\b{uniform}\b", re.sub(r"\buniform\b[^;]*", "", self.code)))

    def shader(self, aliases: list[str], is_on_screen: bool) -> Shader:
        extensions, code = without_extensions(self.code)
        extensions += _LENIENT
        start = f"{extensions}#line {OUR_FIRST_LINE}\n#define PARAMETER_UNIFORM\n{_OLD_WORDS}"
        start += "".join(f"#define {alias}_ALIAS\n" for alias in aliases)
        vertex, fragment = _vertex(code, is_on_screen), _fragment(code, self.version, is_on_screen)
        return Shader(
            self.path,
            (start, *fragment),
            (start, *vertex),
            version=max(self.version, 330),
            moves_corners=True,
        )


def read_shader_file(path: str) -> ShaderFile:
    text = read_text(path)
    if not is_retroarch_shader(text):
        raise Failure(
            f"{path} is no RetroArch GLSL shader; it needs a stage under #if defined(VERTEX) "
            "that reads VertexCoord, and one under #elif defined(FRAGMENT)"
        )
    parameters = pragma_parameters(path, text)
    asked = re.search(r"(?m)^[ \t]*#[ \t]*version[ \t]+(1[1-5]0|330|4[0-6]0)\b", text)
    version = int(asked[1]) if asked else 110
    # So that it takes the branches that it takes in RetroArch. The others may never have compiled.
    code = re.sub(r"\b__VERSION__\b", str(version), code_of(path, PRAGMA.sub("", text)))
    # Old files have this in front of every name that RetroArch gives.
    code = re.sub(r"\bruby(?=[A-Z])", "", code) if "rubyTexture" in code else code
    if included := re.search(r"(?m)^ *# *include\b", code):
        raise fault_at(path, included, "RetroArch's GLSL has no #include; paste the file in")
    return ShaderFile(path, code, version, parameters)


def _vertex(code: str, is_on_screen: bool) -> tuple[str, ...]:
    start = "#define VERTEX\n" + _OLD_VERTEX_WORDS
    # Each texture has coordinates of its own in RetroArch, which pads them. Ours are all alike.
    code = _MORE_COORDINATES.sub(r"#define \2 \1(vec4(TexCoord.xy, 0.0, 1.0))", code)
    if not re.search(r"\bvec[234] +TexCoord\b", code):
        start += "in vec4 TexCoord;\n"
    start += f"const float zl_down = {-1.0 if is_on_screen else 1.0};"
    code = re.sub(
        r"(\bvec[234] +)?\bVertexCoord\b",
        lambda found: found[0] if found[1] else "zl_corner(VertexCoord, TexCoord.xy)",
        code,
    )
    return start, _CORNERS, "#line 1\n", code, f"\n#line {OUR_FIRST_LINE}", _MAIN


def _fragment(code: str, version: int, is_on_screen: bool) -> tuple[str, ...]:
    start = "#define FRAGMENT\n" + _OLD_FRAGMENT_WORDS
    if "gl_FragColor" in code and (version < 130 or not _OUTPUT.search(code)):
        start += "out vec4 zl_colour;\n"
        code = re.sub(r"\bgl_FragColor\b", "zl_colour", code)
    if is_on_screen:
        start += UPWARD_FRAGMENT
        code = re.sub(r"\bgl_FragCoord\b", "zl_pixel()", code)
    return start, "#line 1\n", code
