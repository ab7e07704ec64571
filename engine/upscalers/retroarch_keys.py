"""The `key = value` lines of a RetroArch preset, with those of the files that it names."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..core.errors import Failure, printable
from .texts import read_bytes, text_of

MOST_FILES = 32
_LARGEST_PRESET = 1 << 20
_DIRECTIVE = re.compile(r'#(include|reference)(?:\s*"([^"]*)|\s+(\S+))')
_KEY = re.compile(r'([^\s=#]+)\s*=\s*(?:"([^"]*)|([^\s#]*))')
NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_T = TypeVar("_T")


class Value(NamedTuple):
    key: str
    text: str
    # Where it stands.
    path: str
    line: int

    def notice(self, problem: str) -> str:
        return f"{self.path}, line {self.line}: {printable(problem)}"

    def fault(self, problem: str) -> Failure:
        return Failure(self.notice(problem))

    def wrong(self, wanted: str) -> Failure:
        return self.fault(f"{self.key} must be {wanted}, not {self.text[:40]!r}")

    def file(self) -> str:
        """The file that it names, from the folder of the one that it stands in."""
        path = os.path.join(Path(self.path).parent, self.text.replace("\\", "/"))  # noqa: PTH118
        # Unlike pathlib's, these take any name. The short form is another file beyond a link.
        for found in os.path.normpath(path), path:
            if os.path.isfile(found) and os.path.realpath(found) == os.path.realpath(path):  # noqa: PTH113
                return found
        raise self.fault(f"{self.key} names {self.text[:200]!r}, which is no file; check the name")


@dataclass
class Keys:
    # Of the preset that the references lead to. It alone says what the passes are.
    base: dict[str, Value] = field(default_factory=dict)
    # With each preset's values in place of those that it refers to: parameters and textures.
    latest: dict[str, Value] = field(default_factory=dict)
    files: list[str] = field(default_factory=list)
    # What RetroArch passes over in silence, though it changes the picture.
    notices: list[str] = field(default_factory=list)

    def text(self, key: str) -> str:
        return self.base[key].text if key in self.base else ""

    def number(self, value: Value) -> float:
        """As C reads a number: whatever follows it is dropped, such as the f of 1.0f."""
        found = re.match(rf"\s*({NUMBER})[fF]?\s*", value.text)
        if not found or not math.isfinite(number := float(found[1])):
            raise value.wrong("a number")
        if found.end() < len(value.text):
            self._note(value, f"RetroArch reads {value.text[:40]!r} as {number:g}; write it as 2.5")
        return number

    def choice(self, key: str, choices: Mapping[str, _T], default: _T) -> _T:
        if (value := self.first(key)) and value.text not in choices:
            words = " or ".join(choices)
            self._note(value, f"RetroArch ignores {key} = {value.text[:40]}; write {words}")
        return choices.get(self.text(key), default)

    def flag(self, key: str, default: bool = False) -> bool:
        return self.choice(key, {"true": True, "false": False, "1": True, "0": False}, default)

    def _note(self, value: Value, problem: str) -> None:
        self.notices.append(value.notice(problem))

    def first(self, *keys: str) -> Value | None:
        return next((self.base[key] for key in keys if self.text(key)), None)


def read_keys(path: str) -> Keys:
    keys = Keys()
    keys.base = _add_preset(path, keys)
    return keys


def _add_preset(path: str, keys: Keys) -> dict[str, Value]:
    """Gives the values of the preset that its first reference leads to, or else its own."""
    own, references = dict[str, Value](), list[Value]()
    _add_lines(path, own, references, keys)
    bases = [_add_preset(_next_file(reference, keys), keys) for reference in references]
    keys.latest |= own
    return bases[0] if bases else own


def _add_lines(path: str, values: dict[str, Value], references: list[Value], keys: Keys) -> None:
    """As in RetroArch, a line that makes no sense is passed over, and a key's first value holds."""
    keys.files.append(path)
    for number, line in enumerate(text_of(read_bytes(path, _LARGEST_PRESET)).split("\n"), 1):
        if found := _DIRECTIVE.match(line.strip()):
            named = Value(f"#{found[1]}", found[2] or found[3] or "", path, number)
            if found[1] == "include":
                _add_lines(_next_file(named, keys), values, references, keys)
            else:
                references.append(named)
        elif found := _KEY.match(line.strip()):
            value = Value(found[1], found[2] or found[3] or "", path, number)
            first = values.setdefault(value.key, value)
            if first.text != value.text and first.path == path:
                kept = f"RetroArch keeps the {value.key} of line {first.line}"
                keys.notices.append(value.notice(f"{kept}; remove one of the two"))
        elif line.strip() and not line.strip().startswith(("#", "//", ";")):
            ignored = Value("", line, path, number)
            keys.notices.append(ignored.notice("RetroArch ignores this line; write key = value"))


def _next_file(named: Value, keys: Keys) -> str:
    if len(keys.files) >= MOST_FILES:
        raise named.fault(
            f"{named.key} leads to over {MOST_FILES} files; see that none leads back to itself"
        )
    return named.file()
