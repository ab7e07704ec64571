"""The migration from format 1, which stored a view as the text of a `zoomlab shot` command.

The command is read as data. No shell sees it, and only its picture and view options count.
"""

import re
import shlex
from contextlib import suppress
from typing import NamedTuple

from ...core.values import BadValue, number
from ..motions import DRIFT, DRIFT_SECONDS
from ..options import OPTIONS, read_options
from ..source import Source
from ..view import FORMER_DEFAULTS, OVERLAID, View
from .files import Files, with_files

_ROWS = {flag: row for row in OPTIONS.values() for flag in row.flags}
# Only the user may say where files go, and how much memory a picture may take.
_IGNORED = "-o", "--output", "--save-dir", "--max-pixels"
# Quoted text, or the spelling of a byte in a file's name that is not UTF-8.
_PRINTF = re.compile(r"""(?:'[^']*'|"'")|"\$\(printf '\\([23][0-7]{2})'\)\"""")


class Migrated(NamedTuple):
    view: View
    renderer: str
    # The words that are no view options.
    unknown: list[str]


def view_from_command(command: str, files: Files, max_pixels: int) -> Migrated:
    """Raises UsageError or Failure."""
    name, texts, unknown = _parsed(_words_of(command))
    picture, added = files.find(name), {each: files.find(each) for each in texts.get("added", ())}
    for key in texts.keys() & {"shortlist", "added", "active", "other", "reduce"}:
        texts[key] = [added.get(text) or with_files(text, files.find) for text in texts[key]]
    # A figure that named no style had its labels on its panes.
    if texts.keys() & {"scene", "panels"} and texts.keys().isdisjoint(("overlays", "title")):
        texts.setdefault("style", [OVERLAID])
    typed = {key: each if OPTIONS[key].repeats else each[-1] for key, each in texts.items()}
    options = read_options(
        {**FORMER_DEFAULTS, **typed, "max_pixels": max_pixels}, files.load_kernel
    )
    view = options.view_of(
        Source.open(picture, max_pixels, options.playback.frame, options.overrides)
    )
    return Migrated(view, options.preferences.renderer, unknown)


def _words_of(command: str) -> list[str]:
    plain = _PRINTF.sub(lambda m: chr(0xDC00 + int(m[1], 8)) if m[1] else m[0], command)
    with suppress(ValueError):
        if (words := shlex.split(plain))[:2] == ["zoomlab", "shot"]:
            return words[2:]
    raise BadValue("it is no `zoomlab shot` command")


def _parsed(words: list[str]) -> tuple[str, dict[str, list[str]], list[str]]:
    """The picture, the texts of each option, and the other words."""
    picture, texts, unknown, rest = None, dict[str, list[str]](), [], iter(words)
    for word in rest:
        flag, equals, value = word.partition("=")
        row = _ROWS.get(flag)
        if not equals and (flag in (*_IGNORED, "--drift") or row):
            value = "true" if row and not row.type.metavar else next(rest, "")
        if flag in _IGNORED:
            pass
        elif flag == "--drift":  # It gave the moment of a drift in seconds.
            phase = number(0, 1e9)(value) / DRIFT_SECONDS % 1
            texts |= {"motion": [DRIFT.name], "phase": [repr(phase)]}
        elif row:
            texts.setdefault(row.name, []).append(value)
        elif picture is None and not word.startswith("-"):
            picture = word
        else:
            unknown.append(word)
    if picture is None:
        raise BadValue("it names no picture")
    return picture, texts, unknown
