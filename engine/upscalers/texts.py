"""Reading the text of a shader file, whichever format it has."""

import re
from pathlib import Path

from ..core.errors import Failure
from .macros import expands_beyond

LARGEST_TEXT = 8 << 20
# How much longer its macros may make a shader.
MOST_EXPANSION = 4 << 20
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)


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


def text_of(data: bytes) -> str:
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return re.sub(r"\r\n?", "\n", data.decode(encoding, errors="replace"))


def code_of(path: str, text: str, first_line: int = 1) -> str:
    """The text as every driver takes it, with each line still in its place."""
    text = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)
    # Code that is pasted from a web page brings spaces of other kinds.
    text = re.sub(r"[^\S\n ]|[\ufeff\u200b]", " ", text)
    if odd := re.search(r"[^\n -~]", text):
        line = text.count("\n", 0, odd.start()) + first_line
        raise Failure(f"{path}, line {line}: GLSL allows {odd[0]!r} in comments only")
    code = re.sub(r"(?m)^ *# *version\b.*", "", _joined(text))
    if expands_beyond(code, len(code) + MOST_EXPANSION):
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
