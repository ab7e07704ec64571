"""RetroArch's `#pragma parameter`, which a user's kernel or whole shader may use too."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from ..core.errors import Failure, printable
from ..core.numbers import glsl_float
from .recipe import Setting
from .texts import NUMBER, code_of

MOST_PARAMETERS = 128
PRAGMA = re.compile(r"(?m)^[ \t]*#[ \t]*pragma[ \t]+parameter\b(.*)")
_FIELDS = re.compile(
    rf'\s+(\w+)\s*"([^"]*)"\s*({NUMBER})f?\s+({NUMBER})f?\s+({NUMBER})(?:f?\s+({NUMBER}))?',
    re.ASCII,
)
# A declaration of one or more numbers, perhaps with a precision: its start, its type and the rest.
_DECLARATION = re.compile(r"\b((?:uniform|const) +(?:\w+ +)?(float|int|bool) )([^;]*);")
_UNIFORM = re.compile(r"\buniform +(?:\w+ +)?(?!\w*sampler)\w+ +(\w+(?: *, *\w+)*) *;")


class UserCode(NamedTuple):
    """Clean GLSL with its lines in their places, in which each parameter is a uniform."""

    source: str
    settings: tuple[Setting, ...] = ()
    notices: tuple[str, ...] = ()

    @property
    def is_whole_shader(self) -> bool:
        return bool(re.search(r"\bvec4\s+resample\s*\(", self.source))


def pragma_parameters(path: str, text: str) -> tuple[Setting, ...]:
    return tuple(
        _parameter(path, number, found[1])
        for number, line in enumerate(text.split("\n"), 1)
        if (found := PRAGMA.match(line))
    )


def user_code(path: str, text: str) -> UserCode:
    """Each parameter is declared on the line of its pragma, in place of the file's own ways."""
    settings = {each.name: each for each in reversed(pragma_parameters(path, text))}
    if len(settings) > MOST_PARAMETERS:
        raise Failure(f"{path} has over {MOST_PARAMETERS} parameters; make some of them constants")
    types = dict.fromkeys(settings, "float")

    def without_parameters(found: re.Match[str]) -> str:
        items = re.split(r",(?![^(]*\))", found[3])
        names = [item.partition("=")[0].strip() for item in items]
        types.update((name, found[2]) for name in names if name in settings)
        kept = ",".join(i for i, name in zip(items, names, strict=True) if name not in settings)
        lost_lines = "\n" * (found[3].count("\n") - kept.count("\n"))
        return (f"{found[1]}{kept};" if kept else "") + lost_lines

    code = code_of(path, PRAGMA.sub(lambda line: "#parameter " + _name_in(line[1]), text))
    code = _DECLARATION.sub(without_parameters, code)
    code = re.sub(r"(?m)^ *# *define +(\w+).*", lambda d: "" if d[1] in settings else d[0], code)
    in_order = []
    for name in dict.fromkeys(re.findall(r"(?m)^#parameter (\w+)$", code)):
        if name in settings:
            code = code.replace(f"#parameter {name}\n", f"uniform {types[name]} {name};\n", 1)
            setting = settings[name].with_default(settings[name].default)
            in_order.append(setting._replace(whole=setting.whole or types[name] != "float"))
    code = re.sub(r"(?m)^#parameter \w+$", "", code)
    return UserCode(code, tuple(in_order), tuple(_unset_uniforms(path, code, settings)))


def with_constants(source: str, values: Mapping[str, float]) -> str:
    """The source of a `UserCode`, with these values of its parameters written into it."""

    def constant(found: re.Match[str]) -> str:
        kind, name = found.groups()
        if name not in values:
            return found[0]
        value = glsl_float(values[name])
        return f"const {kind} {name} = {value if kind == 'float' else f'{kind}({value})'};"

    return re.sub(r"(?m)^uniform (\w+) (\w+);$", constant, source)


def _parameter(path: str, line: int, text: str) -> Setting:
    found = _FIELDS.match(text)
    numbers = [float(number or 0) for number in found.groups()[2:]] if found else []
    if not found or not all(map(math.isfinite, numbers)):
        raise Failure(
            f'{path}, line {line}: write #pragma parameter NAME "title" default lowest highest step'
        )
    default, low, high, step = numbers
    low, high = sorted((low, high))
    whole = step >= 1 and all(number.is_integer() for number in numbers)
    return Setting(found[1], default, low, high, printable(" ".join(found[2].split())), whole)


def _name_in(fields: str) -> str:
    return fields.partition('"')[0].strip()


def _unset_uniforms(path: str, code: str, settings: Mapping[str, Setting]) -> list[str]:
    read = set(re.findall(r"\w+", _UNIFORM.sub("", code))) - set(settings)
    return [
        f"{path}, line {number}: the uniform {name} is 0, since nothing sets it; "
        "give it a value, or a #pragma parameter"
        for number, line in enumerate(code.split("\n"), 1)
        for name in re.findall(r"\w+", " ".join(_UNIFORM.findall(line)))
        if name in read
    ]
