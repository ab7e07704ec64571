"""Prepares the text of a hook's pass: adds the names that mpv defines, and a main()."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..core.paths import shader_text
from .hook_parsing import Hook, HookParameter
from .passes import OUR_FIRST_LINE, Input, LookupTable, Shader

# mpv's global uniforms. Only a pass that uses one gets it, so other passes stay cached on a zoom.
GLOBALS = {
    "frame": "int",
    "random": "float",
    "input_size": "vec2",
    "target_size": "vec2",
    "tex_offset": "vec2",
}
# Files test for these with #ifdef, so all are macros.
_IMAGE = """\
#define {name}_raw zoomlabImage{n}
#define {name}_size zoomlabSize{n}
#define {name}_pt zoomlabTexel{n}
#define {name}_off {off}
#define {name}_pos (zoomlabPos{shift})
#define {name}_map(id) (zoomlabScale * (vec2(id) + 0.5){shift})
#define {name}_mul 1.0
#define {name}_rot mat2(1.0)
#define {name}_tex(pos) texture({name}_raw, pos)
#define {name}_texOff(off) {read}
#if __VERSION__ >= 400
#define {name}_gather(pos, c) textureGather({name}_raw, pos, c)
#endif
"""
_BETWEEN_TEXELS = "{name}_tex({name}_pos + {name}_pt * vec2(off))"
_ON_TEXELS = "zoomlabNeighbour({name}_raw, {name}_pos, {name}_size, vec2(off))"
_FRAGMENT = """\
in vec2 zoomlabPos;
out vec4 zoomlabResult;
vec4 hook();
void main() {{ zoomlabResult = {value}; }}
"""
_COMPUTE = """\
layout(local_size_x = {}, local_size_y = {}) in;
layout(rgba16f) writeonly uniform image2D out_image;
#define zoomlabPos (zoomlabScale * (vec2(gl_GlobalInvocationID) + 0.5))
void hook();
void main() {{ hook(); }}
"""


class BoundImage(NamedTuple):
    """An image that a pass reads, under one name or two."""

    names: tuple[str, ...]
    is_aligned: bool = False
    # Whether each pixel of the pass lies on the centre of one of its texels.
    is_on_grid: bool = False


@lru_cache(maxsize=512)  # Each zoom step lowers the file again.
def hook_shader(
    hook: Hook,
    images: tuple[BoundImage, ...],
    tables: tuple[Input, ...],
    parameters: tuple[tuple[HookParameter, float], ...],
    components: int,
) -> Shader:
    lines = [hook.extensions, f"#line {OUR_FIRST_LINE}\n", "uniform vec2 zoomlabScale;\n"]
    lines += (f"uniform {kind} {name};\n" for name, kind in GLOBALS.items() if name in hook.words)
    for n, (names, is_aligned, is_on_grid) in enumerate(images):
        lines.append(f"uniform sampler2D zoomlabImage{n};\n")
        lines.append(f"uniform vec2 zoomlabSize{n}, zoomlabTexel{n}, zoomlabOffset{n};\n")
        off = f"zoomlabOffset{n}" if is_aligned else "vec2(0.0)"
        shift = f" + {off} * zoomlabTexel{n}" * is_aligned
        macros = _IMAGE.replace("{read}", _ON_TEXELS if is_on_grid else _BETWEEN_TEXELS)
        lines += (macros.format(name=name, n=n, off=off, shift=shift) for name in names)
    for table in tables:
        assert isinstance(table.image, LookupTable)
        lines.append(f"uniform sampler{table.image.values.ndim - 1}D {table.uniform};\n")
        lines.append(f"#define {table.uniform}_tex(pos) textureLod({table.uniform}, pos, 0.0)\n")
    lines += (_declared(parameter, value, hook) for parameter, value in parameters)
    if _needs_light(hook):
        lines.append(shader_text("light.glsl"))
    lines.append(shader_text("hook_neighbour.glsl"))
    if "gather" in hook.code or "Gather" in hook.code:
        lines.append(shader_text("hook_gather.glsl"))
    # Ours comes first, so that the file's macros cannot change it.
    if hook.compute:
        lines.append(_COMPUTE.format(*hook.compute[1]))
        return Shader(hook.path, ("".join(lines), hook.code), block=hook.compute[0])
    lines.append(_FRAGMENT.format(value="vec4(hook().rgb, 1.0)" if components == 3 else "hook()"))
    return Shader(hook.path, ("".join(lines), hook.code), (shader_text("pass.vert"),))


def converting_shader(function: str) -> Shader:
    code = (
        f"#define CONVERT {function}\n",
        shader_text("light.glsl"),
        shader_text("hook_convert.frag"),
    )
    return Shader("", code, (shader_text("pass.vert"),))


def _declared(parameter: HookParameter, value: float, hook: Hook) -> str:
    setting = parameter.setting
    words = "".join(f"#define {word} {n}\n" for n, word in enumerate(setting.words))
    if setting.name not in hook.words:
        return words
    if parameter.uniform_type:
        return f"{words}uniform {parameter.uniform_type} {setting.name};\n"
    return f"{words}#define {setting.name} ({int(value) if setting.whole else float(value)!r})\n"


def _needs_light(hook: Hook) -> bool:
    """Whether it calls libplacebo's linearize() or delinearize(), and has none of its own."""
    if hook.words.isdisjoint({"linearize", "delinearize"}):
        return False
    return not re.search(r"(define|vec[234]|float)\s+(de)?linearize\b", hook.code)
