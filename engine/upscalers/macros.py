"""Works out how long GLSL becomes once its macros are expanded, without expanding them.

A few lines of macros that each call the last one twice would take a compiler gigabytes.
"""

import re
from collections import defaultdict
from collections.abc import Mapping

_DEFINE = re.compile(r"(?m)^ *# *define +(\w+)(?:\(([^)\n]*)\))?(.*)")
_TOKEN = re.compile(r"([A-Za-z_]\w*|[(),])")


class _TooLong(Exception):
    pass


def expands_beyond(code: str, most: int) -> bool:
    """Whether the expanded code has over `most` characters. Every branch of an #if counts."""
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
