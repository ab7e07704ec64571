"""Reading a shader file of any format, and cleaning its GLSL so that every driver takes it."""

import io
import json
import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from ..core.errors import Failure

LARGEST_TEXT = 8 << 20
# How much longer its macros may make a shader.
MOST_EXPANSION = 4 << 20
# A number as C reads it.
NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_DEFINE = re.compile(r"(?m)^ *# *define +(\w+)(?:\(([^)\n]*)\))?(.*)")
_TOKEN = re.compile(r"([A-Za-z_]\w*|[(),])")


def read_bytes(path: str, most: int = LARGEST_TEXT) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is no file name"
        raise Failure(f"cannot read {path}: {reason.lower()}; check the name") from None
    if len(data) > most:
        raise Failure(f"{path} is over {most >> 20} MB, too large for a filter; check the name")
    return data


def read_text(path: str, most: int = LARGEST_TEXT) -> str:
    """UTF-8 or UTF-16, with any line endings. Other bytes, as in an old comment, are replaced."""
    data = read_bytes(path, most)
    return io.TextIOWrapper(io.BytesIO(data), json.detect_encoding(data), "replace").read()


def fault_at(path: str, found: re.Match[str], problem: str, first_line: int = 1) -> Failure:
    """An error that names the line on which a pattern was found."""
    line = found.string.count("\n", 0, found.start()) + first_line
    return Failure(f"{path}, line {line}: {problem}")


def code_of(path: str, text: str, first_line: int = 1) -> str:
    """The text as every driver takes it, with each line still in its place."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    # Code that is pasted from a web page brings spaces of other kinds.
    text = re.sub(r"[^\S\n ]|[\ufeff\u200b]", " ", text)
    if odd := re.search(r"[^\n -~]", text):
        raise fault_at(path, odd, f"GLSL allows {odd[0]!r} in comments only", first_line)
    code = re.sub(r"(?m)^ *# *version\b.*", "", _joined(text))
    if _expands_beyond(code, len(code) + MOST_EXPANSION):
        limit = f"{MOST_EXPANSION >> 20} MB"
        raise Failure(f"{path}, line {first_line}: its macros add over {limit}; nest fewer of them")
    return code


def without_extensions(code: str) -> tuple[str, str]:
    """Its #extension lines, which must come before any of ours, and then the rest."""
    pattern = re.compile(r"(?m)^ *# *extension +(\w+).*")
    # Not `require`: the line may have stood under an #if that would have left it out.
    lines = "".join(f"#extension {name} : enable\n" for name in pattern.findall(code))
    return lines, pattern.sub("", code)


def _joined(text: str) -> str:
    """GLSL 3.3 does not join lines that end in a backslash."""
    if "\\" not in text:
        return text
    lines, begun = list[str](), list[str]()
    for line in text.split("\n"):
        if line.rstrip().endswith("\\"):
            begun.append(line.rstrip()[:-1])
        else:
            lines += ["".join(begun) + line, *[""] * len(begun)]
            begun = []
    return "\n".join([*lines, "".join(begun)] if begun else lines)


class _TooLong(Exception):
    pass


def _expands_beyond(code: str, most: int) -> bool:
    """Whether the code has over `most` characters once its macros are expanded.

    A few macros that each call the last one twice would take a compiler gigabytes, so only
    the lengths are worked out. Every branch of an #if counts.
    """
    macros = _Macros(code, most)
    try:
        return bool(macros.definitions) and macros.length(_DEFINE.sub("", code), {}) > most
    except (_TooLong, RecursionError):
        return True


class _Macros:
    def __init__(self, code: str, most: int) -> None:
        # By name: the parameters and the body of each definition.
        self.definitions = defaultdict[str, list[tuple[list[str], str]]](list)
        for name, parameters, body in _DEFINE.findall(code):
            self.definitions[name].append((re.findall(r"\w+", parameters), body))
        self._most = most
        self._lengths: dict[tuple[str, tuple[int, ...]], int] = {}
        self._expanding: set[str] = set()

    def length(self, text: str, arguments: Mapping[str, int]) -> int:
        """The expanded length of a text whose parameters stand for texts of these lengths."""
        # Each open parenthesis, with the word before it and the lengths of its arguments so far.
        calls, word = [("", [0])], ""
        for token in filter(str.strip, _TOKEN.split(text)):
            if token == "(":
                calls.append((word, [0]))
            elif token == "," and len(calls) > 1:
                calls[-1][1].append(0)
            elif token == ")" and len(calls) > 1:
                name, lengths = calls.pop()
                calls[-1][1][-1] += self._expanded(name, tuple(lengths)) or sum(lengths) + 2
            else:
                calls[-1][1][-1] += arguments.get(token) or self._expanded(token, ()) or len(token)
            word = token
        return sum(sum(lengths) for _, lengths in calls)

    def _expanded(self, name: str, lengths: tuple[int, ...]) -> int:
        """0 unless it is a macro with this many parameters. A macro never expands inside itself."""
        if name not in self.definitions or name in self._expanding:
            return 0
        if (name, lengths) not in self._lengths:
            self._expanding.add(name)
            results = [
                self.length(body, dict(zip(parameters, lengths, strict=True)))
                for parameters, body in self.definitions[name]
                if len(parameters) == len(lengths)
            ]
            self._expanding.remove(name)
            self._lengths[name, lengths] = max(results, default=0)
            if self._lengths[name, lengths] > self._most:
                raise _TooLong
        return self._lengths[name, lengths]
