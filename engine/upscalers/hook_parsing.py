"""Parses an mpv hook file into plain records: its passes, textures and parameters.

WHEN, WIDTH and HEIGHT are postfix expressions, which mpv works out in float32.
"""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from itertools import pairwise
from math import inf, isfinite, prod
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..core.errors import Failure, printable
from ..core.frozen import frozen, frozen_by_identity
from ..core.geometry import Point, Size
from .parameters import MOST_PARAMETERS
from .passes import Input, LookupTable, Wrap
from .recipe import MOST_PASSES, Setting
from .texts import code_of, without_extensions

_MOST_WORDS = 256
_BINARY: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": np.fmod,
    ">": operator.gt,
    "<": operator.lt,
    "=": operator.eq,
}
_NUMBER = re.compile(r"-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_NAME = re.compile(r"[A-Za-z_]\w*(\.[wh])?", re.ASCII)


class NoValue(Exception):
    """Says why an expression has none."""


@frozen
class Expression:
    # Operators, numbers, parameters, and sides such as LUMA.w.
    words: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Expression":
        """Raises ValueError."""
        words, depth = [_plain(word) for word in text.split()], 0
        if len(words) > _MOST_WORDS:
            raise ValueError(f"it has over {_MOST_WORDS} words")
        for word in words:
            takes = 2 if word in _BINARY else 1 if word == "!" else 0
            if not takes and not (_NUMBER.fullmatch(word) or _NAME.fullmatch(word)):
                raise ValueError(f"{word[:40]!r} is no number, name or operator")
            if depth < takes:
                raise ValueError(f"{word} lacks a value before it; write postfix, as HOOKED.w 2 *")
            depth += 1 - takes
        if depth != 1:
            raise ValueError(f"it leaves {depth} values; write postfix, as HOOKED.w 2 *")
        return cls(tuple(words))

    @cached_property
    def names(self) -> list[str]:
        return list(dict.fromkeys(word for word in self.words if _NAME.fullmatch(word)))

    def value(self, known: Mapping[str, float]) -> float:
        """Raises NoValue."""
        return _evaluated(self.words, tuple((n, known[n]) for n in self.names if n in known))

    def __str__(self) -> str:
        """As people write arithmetic. A product of comparisons is how files say `and`."""
        # Each term with how tightly it binds, and whether it is true or false.
        stack: list[tuple[str, int, bool]] = []

        def popped(binding: int) -> str:
            text, own, _ = stack.pop()
            return f"({text})" if own < binding else text

        for word in self.words:
            if word == "!":
                stack.append((f"not {popped(6)}", 2, True))
            elif word not in _BINARY:
                stack.append((word, 6, False))
            else:
                is_logic = word in "*+" and stack[-1][2] and stack[-2][2]
                sign = {"*": "and", "+": "or"}[word] if is_logic else word
                binding = {"or": 0, "and": 1, "+": 4, "-": 4}.get(sign, 3 if word in "<>=" else 5)
                right, left = popped(binding + (not is_logic)), popped(binding)
                stack.append((f"{left} {sign} {right}", binding, binding <= 3))
        return stack[0][0]


@lru_cache(maxsize=256)  # Most passes of a file have the same ones, and each zoom step asks.
def _evaluated(words: tuple[str, ...], values: tuple[tuple[str, float], ...]) -> float:
    known = dict(values)
    stack: list[np.float32] = []
    with np.errstate(all="ignore"):
        for word in words:
            if word in _BINARY:
                right = stack.pop()
                stack.append(np.float32(_BINARY[word](stack.pop(), right)))
            elif word == "!":
                stack.append(np.float32(not stack.pop()))
            elif word in known or _NUMBER.fullmatch(word):
                stack.append(np.float32(known.get(word, word)))
            else:
                raise NoValue(f"there is no {word.partition('.')[0]}")
            if not np.isfinite(stack[-1]):
                raise NoValue("it divides by zero, or overflows")
    return float(stack[0])


def _plain(word: str) -> str:
    """mpv reads only the first sign of an operator, so `>=` is `>`."""
    if re.fullmatch(r"[<>=]=", word):
        return word[0]
    return re.sub(r"\.(w)idth$|\.(h)eight$", r".\1\2", word)


MOST_BINDS = 16
_MOST_THREADS = 1024
_LONGEST_TABLE_SIDE = 16384
# A run of //! lines, with any comments and empty lines that stand between them.
_HEADER = re.compile(r"(?m)^[^\S\n]*//!.*(?:\n(?:[^\S\n]*+(?://(?!!).*)?\n)*+[^\S\n]*//!.*)*\n?")
_PASS_WORDS = "HOOK BIND SAVE DESC OFFSET WIDTH HEIGHT WHEN COMPONENTS COMPUTE"
_TEXTURE_WORDS = "TEXTURE SIZE FORMAT FILTER BORDER"
_PARAMETER_WORDS = "PARAM DESC TYPE MINIMUM MAXIMUM"
_FORMAT = re.compile(r"(r|rg|rgb|rgba)(8|16|16f|16hf|32f)")
# Of the hex data. That of a 16f texture is float32 too.
_DATA_TYPES = {"8": "u1", "16": "<u2", "16f": "<f4", "16hf": "<f2", "32f": "<f4"}
_BORDERS: dict[str, Wrap] = {"CLAMP": "clamp", "REPEAT": "wrap", "MIRROR": "mirror"}
_T = TypeVar("_T")


@frozen_by_identity
class Hook:
    """One pass."""

    path: str
    title: str
    points: tuple[str, ...]
    binds: tuple[str, ...]
    # The name of its result. HOOKED replaces the texture that it hooks.
    save: str
    width: Expression
    height: Expression
    when: Expression
    offset: Point
    # Whether it undoes the offset so far, by reading its texture there.
    aligns: bool
    # None for as many as the hooked texture has.
    components: int | None
    # Of a compute shader: the pixels of a work group, and its threads.
    compute: tuple[Size, Size] | None
    extensions: str
    code: str
    # The names that its code uses.
    words: frozenset[str]


class HookParameter(NamedTuple):
    setting: Setting
    # The GLSL type of a uniform; None for one that the preprocessor must see.
    uniform_type: str | None


@dataclass
class ParsedHooks:
    hooks: list[Hook] = field(default_factory=list)
    textures: dict[str, Input] = field(default_factory=dict)
    parameters: dict[str, HookParameter] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def parse_blocks(path: str, text: str) -> ParsedHooks:
    """Raises Failure, with the file's name and line."""
    blocks = ParsedHooks()
    for block in _blocks(path, text):
        blocks.notices += [
            f"{path}, line {line.number + 1}: mpv would end the //! lines here; remove this line"
            for line, following in pairwise(block.lines)
            if following.number > line.number + 1
        ]
        match block.lines[0].word:
            case "TEXTURE":
                texture = _texture(block)
                blocks.textures[texture.uniform] = texture
            case "PARAM":
                parameter = _parameter(block)
                blocks.parameters[parameter.setting.name] = parameter
            case "BUFFER":
                raise block.error("BUFFER keeps data between frames, and zoomlab has none")
            case _:
                blocks.hooks.append(_hook(block, len(blocks.hooks) + 1))
        if len(blocks.hooks) > MOST_PASSES or len(blocks.parameters) > MOST_PARAMETERS:
            raise block.error(f"the most are {MOST_PASSES} passes and {MOST_PARAMETERS} parameters")
    if not blocks.hooks:
        raise Failure(f"{path} holds no pass: an mpv hook file needs a //!HOOK line")
    return blocks


class _Line(NamedTuple):
    number: int
    word: str
    rest: str


@dataclass
class _Block:
    path: str
    lines: list[_Line]
    body: str

    def error(self, message: str, line: int | None = None) -> Failure:
        return Failure(f"{self.path}, line {line or self.lines[0].number}: {message}")

    @property
    def body_line(self) -> int:
        return self.lines[-1].number + 1

    def allow(self, words: str) -> None:
        for line in self.lines:
            if line.word not in words.split():
                close = get_close_matches(line.word[:40].upper(), words.split(), n=1)
                hint = f"did you mean {close[0]}?" if close else f"this block takes {words}"
                shown = printable(line.word[:40])
                raise self.error(f"unknown command //!{shown}; {hint}", line.number)

    def all(self, word: str, parse: Callable[[str], _T]) -> list[_T]:
        values = []
        for line in self.lines:
            try:
                if line.word == word:
                    values.append(parse(line.rest))
            except ValueError as error:
                raise self.error(f"{word}: {error}", line.number) from None
        return values

    def get(self, word: str, parse: Callable[[str], _T], default: _T) -> _T:
        return [default, *self.all(word, parse)][-1]


def _blocks(path: str, text: str) -> Iterator[_Block]:
    headers, number, counted = list(_HEADER.finditer(text)), 1, 0
    for header, end in zip(headers, [*(h.start() for h in headers[1:]), len(text)], strict=False):
        number, counted = number + text.count("\n", counted, header.start()), header.start()
        lines = []
        for index, line in enumerate(header[0].rstrip("\n").split("\n")):
            if line.strip().startswith("//!"):
                word, *rest = line.strip()[3:].split(None, 1) or [""]
                lines.append(_Line(number + index, word, "".join(rest)))
        yield _Block(path, lines, text[header.end() : end])


def _hook(block: _Block, number: int) -> Hook:
    block.allow(_PASS_WORDS)
    points, binds = (tuple(dict.fromkeys(block.all(word, _name))) for word in ("HOOK", "BIND"))
    if not points:
        raise block.error("this pass has no //!HOOK line; put all its //! lines before its code")
    if len(binds) > MOST_BINDS:
        raise block.error(f"a pass may bind {MOST_BINDS} textures, not {len(binds)}")
    code = code_of(block.path, block.body, block.body_line)
    extensions, code = without_extensions(code)
    words = frozenset(re.findall(r"\b[A-Za-z_]\w*", code))
    if "hook" not in words:
        raise block.error("this pass defines no hook() function")
    offset = [(0, 0), *block.all("OFFSET", _offset)][-1]
    return Hook(
        path=block.path,
        title=block.get("DESC", str, "") or f"Pass {number}",
        points=points,
        binds=binds,
        save=block.get("SAVE", _name, "HOOKED"),
        width=block.get("WIDTH", Expression.parse, Expression(("HOOKED.w",))),
        height=block.get("HEIGHT", Expression.parse, Expression(("HOOKED.h",))),
        when=block.get("WHEN", Expression.parse, Expression(("1",))),
        offset=offset or (0, 0),
        aligns=offset is None,
        components=block.get("COMPONENTS", lambda text: _wholes(text, (1,), 0, 4)[0], 0) or None,
        compute=block.get("COMPUTE", _compute, None),
        extensions=extensions,
        code=f"#line {block.body_line}\n{code}\n",
        words=words,
    )


def _texture(block: _Block) -> Input:
    block.allow(_TEXTURE_WORDS)
    size = block.get("SIZE", lambda text: _wholes(text, (1, 2, 3), 1, _LONGEST_TABLE_SIDE), [1, 1])
    channels, depth = block.get("FORMAT", _format, (0, ""))
    if not channels:
        raise block.error("this texture has no //!FORMAT line")
    try:
        data = bytes.fromhex(block.body)
    except ValueError:
        raise block.error("a texture's data must be hexadecimal", block.body_line) from None
    dtype, shape = np.dtype(_DATA_TYPES[depth]), (*size[::-1], channels)
    if len(data) != (needed := prod(shape) * dtype.itemsize):
        amounts = f"{len(data)} bytes, but its SIZE and FORMAT need {needed}"
        raise block.error(f"this texture has {amounts}", block.body_line)
    values = np.frombuffer(data, dtype).reshape(shape)
    with np.errstate(all="ignore"):
        if dtype.kind == "f":
            values = (values if depth == "32f" else values.astype(np.float16)).astype(np.float32)
    return Input(
        block.get("TEXTURE", _name, ""),
        LookupTable(values),
        linear=block.get("FILTER", _one_of({"LINEAR": True, "NEAREST": False}), True),
        wrap=block.get("BORDER", _one_of(_BORDERS), "clamp"),
    )


def _parameter(block: _Block) -> HookParameter:
    block.allow(_PARAMETER_WORDS)
    name, help = block.get("PARAM", _name, ""), block.get("DESC", str, "")
    kind = block.get("TYPE", _type, None)
    if kind is None:
        raise block.error("this parameter has no //!TYPE line")
    body = code_of(block.path, block.body, block.body_line).split()
    uniform_type = None if {"DEFINE", "CONSTANT"} & set(kind) else kind[-1]
    try:
        if "ENUM" in kind and body:
            words = tuple(map(_name, body))
            setting = Setting(name, 0, 0, len(words) - 1, help, whole=True, words=words)
            return HookParameter(setting, uniform_type)
        default = _number(" ".join(body).removesuffix("f"))
    except ValueError as error:
        raise block.error(f"the value of {name}: {error}", block.body_line) from None
    low = block.get("MINIMUM", _number, 0 if "uint" in kind else -inf)
    high, whole = block.get("MAXIMUM", _number, inf), "float" not in kind
    if not low <= default <= high or (whole and not default.is_integer()):
        wanted = f"{'a whole number' if whole else 'a number'} from {low:g} to {high:g}"
        raise block.error(f"the value of {name} must be {wanted}", block.body_line)
    return HookParameter(Setting(name, default, low, high, help, whole), uniform_type)


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z_]\w{0,99}", text, re.ASCII):
        raise ValueError(f"{text[:40]!r} is no name")
    return text


def _number(text: str) -> float:
    with suppress(ValueError):
        if isfinite(number := float(text)) and abs(number) < 2**31:
            return number
    raise ValueError(f"{text[:40]!r} is no number")


def _wholes(text: str, counts: tuple[int, ...], low: int, high: int) -> list[int]:
    numbers = [_number(word) for word in text.partition("//")[0].split()]
    if len(numbers) not in counts or not all(n.is_integer() and low <= n <= high for n in numbers):
        raise ValueError(f"it takes {' or '.join(map(str, counts))} of the numbers {low} to {high}")
    return [int(number) for number in numbers]


def _offset(text: str) -> Point | None:
    """None for ALIGN."""
    if text == "ALIGN":
        return None
    if len(words := text.partition("//")[0].split()) != 2:
        raise ValueError("it takes two numbers, or ALIGN")
    return _number(words[0]), _number(words[1])


def _compute(text: str) -> tuple[Size, Size] | None:
    width, height, *threads = _wholes(text, (2, 4), 1, 4096)
    across, down = threads or (width, height)
    if across * down > _MOST_THREADS:
        raise ValueError(f"a work group has at most {_MOST_THREADS} threads")
    return (width, height), (across, down)


def _format(text: str) -> tuple[int, str]:
    if not (found := _FORMAT.fullmatch(text)):
        raise ValueError(f"{text[:40]!r} is not r, rg, rgb or rgba with 8, 16, 16f, 16hf or 32f")
    return len(found[1]), found[2]


def _type(text: str) -> list[str] | None:
    if not re.fullmatch(r"(ENUM\s+)?(DEFINE|((DYNAMIC|CONSTANT)\s+)?(float|u?int))", text):
        raise ValueError("it takes float, int, uint or DEFINE, perhaps after ENUM or CONSTANT")
    return text.split()


def _one_of(values: dict[str, _T]) -> Callable[[str], _T]:
    def parse(text: str) -> _T:
        if text not in values:
            raise ValueError(f"it takes {' or '.join(values)}")
        return values[text]

    return parse
