"""Reading a user's .glsl file: a kernel is sampled into a curve, and a whole shader is compiled."""

import re
from pathlib import Path

import numpy as np

from ...core.errors import Failure
from ...filters.kernel import Kernel
from ...filters.user import LARGEST_RADIUS, SAMPLES_PER_UNIT, curve_kernel, shader_kernel
from .objects import FLOATS, CompileError, Program, Texture, cover, shader_text
from .programs import OUR_FIRST_LINE, Programs, with_user_code

_LARGEST_FILE = 1 << 20
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
# Mesa writes `0:12(5): error: `, NVIDIA `0(12) : error C0000: `, and the rest `ERROR: 0:12: `.
_LOG_LINE = re.compile(r"(?:ERROR: )?\d+[:(](\d+)\)?(?:\(\d+\))? ?: (.*)")
_KERNEL_FORM = "`const float RADIUS` and `float weight(float x)`"
_SHADER_FORM = "`vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize)`"


def read_user_filter(path: str, programs: Programs) -> Kernel:
    source = _code_of(path)
    is_shader = bool(re.search(r"\bvec4\s+resample\s*\(", source))
    if not is_shader and not re.search(r"\bweight\s*\(", source):
        raise Failure(f"{path} holds no filter: define {_KERNEL_FORM}, or {_SHADER_FORM}")
    try:
        if is_shader:
            programs.whole_shader(source)
            return shader_kernel(path, source)
        program = Program(shader_text("cover.vert"), with_user_code(source, "user_kernel.frag"))
    except CompileError as error:
        form = _SHADER_FORM if is_shader else _KERNEL_FORM
        raise Failure(_explain(str(error), path, source, form)) from None

    samples = Texture((SAMPLES_PER_UNIT, LARGEST_RADIUS), FLOATS)
    samples.draw_into()
    program.use(zoomlabSamples=float(SAMPLES_PER_UNIT))
    cover()
    weights, radii = samples.read(np.float32).reshape(-1, 4).T[:2]
    samples.free()
    program.free()
    return curve_kernel(path, source, float(radii[0]), weights.astype(np.float64))


def _code_of(path: str) -> str:
    """The text as every driver takes it, with each line still in its place."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is no file name"
        raise Failure(f"cannot read {path}: {reason.lower()}; check the name") from None
    if len(data) > _LARGEST_FILE:
        raise Failure(f"{path} is over a megabyte, too large for a filter; check the name")
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = re.sub(r"\r\n?", "\n", data.decode(encoding, errors="replace"))
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    # Code that is pasted from a web page brings spaces of other kinds.
    text = re.sub(r"[^\S\n]|[\ufeff\u200b]", " ", text)
    if odd := re.search(r"[^\n -~]", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise Failure(f"{path}, line {line}: GLSL allows {odd[0]!r} in comments only")
    return re.sub(r"(?m)^ *# *version\b.*", "", text)


def _explain(log: str, path: str, source: str, form: str) -> str:
    errors = [line.strip() for line in log.splitlines() if "error" in line.lower()]
    first = errors[0] if errors else " ".join(log.split())
    if not (found := _LOG_LINE.match(first)):
        return f"{path}: {first}; it must define {form}"
    line, message = int(found[1]), re.sub(r"^(preprocessor )?error[^:]*: ", "", found[2])
    if line < OUR_FIRST_LINE:
        return f"{path}, line {line}: {message}"
    last = source.rstrip().count("\n") + 1
    if "syntax" in message:
        return f"{path}, line {last}: the file ends too soon; is a brace or a semicolon missing?"
    return f"{path}: {message}; it must define {form}, and no main()"
