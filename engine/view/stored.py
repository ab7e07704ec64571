"""Reads the command in a saved frame. It is data: only its picture and its view options count."""

import os
import re
import shlex
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from PIL import PngImagePlugin

from ..core.errors import Failure, UsageError
from ..filters.text import stage_texts
from ..filters.user import is_filter_file
from ..pictures.picture import SAMPLE_PREFIX
from .command import Given, read_settings
from .frame_command import FORMAT_VERSION
from .motions import DRIFT, DRIFT_SECONDS
from .spec import OVERLAID, SETTINGS, ViewSpec

_ROWS = {flag: row for row in SETTINGS for flag in row.flags}
_OUTPUTS = "-o", "--output"
# Only the user may say where files go, and how much memory a picture may take.
_IGNORED = {"save_dir", "max_pixels"}
_FILTERS = "shortlist", "active", "other", "reduce"
# How a byte of a file's name that is not UTF-8 is spelt.
_PRINTF = re.compile(r"""(?:'[^']*'|"'")|"\$\(printf '\\([23][0-7]{2})'\)\"""")


@dataclass(frozen=True)
class StoredView:
    picture: str
    # What was typed for each flag, by the setting's name.
    texts: dict[str, Any]
    # The words that count for nothing.
    left_out: list[str]

    def given(self, **more: str) -> Given:
        try:
            return read_settings(self.texts | more)
        except UsageError as error:  # It is the file that is wrong, not what the user typed.
            raise Failure(f"the stored command cannot be drawn: {error}") from None


def command_in(path: str) -> str | None:
    """None unless this is a PNG file with one. Its pixels are not read."""
    if not os.path.isfile(path):  # noqa: PTH113  (a pipe can be read only once)
        return None
    with suppress(OSError, ValueError, SyntaxError), PngImagePlugin.PngImageFile(path) as image:
        command, version = (image.info.get(f"zoomlab:{key}") for key in ("command", "format"))
        if isinstance(command, str) and version not in (FORMAT_VERSION, None):
            raise Failure(f"{path} was saved by a newer zoomlab; upgrade to reopen it")
        return command if isinstance(command, str) else None
    return None


def read_command(command: str, folders: Sequence[Path], files: Sequence[str] = ()) -> StoredView:
    """Its files are looked for in these folders, and then among these files. Raises Failure."""
    picture, texts, left_out = _parsed(_words_of(command))

    def find(name: str) -> str:
        return _found(name, folders, files)

    added = {name: find(name) for name in texts.get("added", ())}
    for key in texts.keys() & {*_FILTERS, "added"}:
        values = texts[key] if isinstance(texts[key], list) else [texts[key]]
        found = [added.get(text) or with_files(text, find) for text in values]
        texts[key] = found if isinstance(texts[key], list) else found[0]
    return StoredView(find(picture), texts, left_out)


def with_files(text: str, change: Callable[[str], str]) -> str:
    """Filter text, with the name of each file in it changed."""

    def changed(stage: str) -> str:
        ends = [len(stage), *(colon.start() for colon in re.finditer(":", stage))]
        end = next((end for end in ends if is_filter_file(stage[:end].strip())), None)
        return stage if end is None else change(stage[:end].strip()) + stage[end:]

    return "+".join(map(changed, stage_texts(text)))


def files_of(spec: ViewSpec) -> list[str]:
    sources = spec.source, *spec.added
    return [s.location for s in sources if not s.location.startswith(SAMPLE_PREFIX)]


def _words_of(command: str) -> list[str]:
    spelt = _PRINTF.sub(lambda m: chr(0xDC00 + int(m[1], 8)) if m[1] else m[0], command)
    with suppress(ValueError):
        if (words := shlex.split(spelt))[:2] == ["zoomlab", "shot"]:
            return words[2:]
    raise Failure("the stored command is damaged: it is no `zoomlab shot` command")


def _parsed(words: list[str]) -> tuple[str, dict[str, Any], list[str]]:
    picture, left_out, rest = None, [], iter(words)
    texts: dict[str, Any] = {}
    for word in rest:
        flag, equals, value = word.partition("=")
        if flag in _OUTPUTS:
            _ = equals or next(rest, None)
        elif flag == "--drift":
            texts |= {"motion": DRIFT.name, "phase": _phase(value if equals else next(rest, ""))}
        elif row := _ROWS.get(flag):
            value = value if equals or not row.form else next(rest, "")
            is_list = row.form and row.form.repeats
            texts[row.name] = (
                [*texts.get(row.name, []), value] if is_list else value if row.form else True
            )
        elif picture is None and not word.startswith("-"):
            picture = word
        else:
            left_out.append(word)
    if picture is None:
        raise Failure("the stored command is damaged: it names no picture")
    # In format 1, a figure that names no style has its labels on its panes.
    if texts.keys() & {"scene", "figure"} and texts.keys().isdisjoint(("overlays", "title")):
        texts.setdefault("style", OVERLAID)
    return picture, {name: text for name, text in texts.items() if name not in _IGNORED}, left_out


def _phase(seconds: str) -> str:
    """Format 1 gives the moment of a drift in seconds."""
    try:
        return repr(float(seconds) / DRIFT_SECONDS % 1)
    except ValueError:
        raise Failure(f"the stored command is damaged: --drift is {seconds!r}") from None


def _found(name: str, folders: Sequence[Path], files: Sequence[str]) -> str:
    """A name cannot reach out of a folder: a root, a drive and `..` count for nothing."""
    if name.startswith(SAMPLE_PREFIX):
        return name
    path = PureWindowsPath(name) if os.name == "nt" else PurePosixPath(name)
    parts = tuple(part for part in path.parts if part not in (path.anchor, "..")) or ("",)
    places = [folder.joinpath(*parts) for folder in folders]
    places += [Path(file) for file in files if Path(file).parts[-len(parts) :] == parts]
    if found := next(filter(os.path.isfile, places), None):
        return os.path.abspath(found)  # noqa: PTH100
    where = " or ".join(dict.fromkeys(map(os.path.abspath, folders))) or "its place"
    raise Failure(f"the view needs {name}, which is not in {where}; put it there")
