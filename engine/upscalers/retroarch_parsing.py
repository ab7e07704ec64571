"""Parses a RetroArch preset into plain records, reading each line as RetroArch does."""

import io
import math
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from PIL import Image

from ..core.errors import Failure, printable
from ..core.frozen import frozen
from .formats import SLANG
from .passes import Input, LookupTable, Storage, Wrap
from .recipe import Setting
from .retroarch_glsl import ShaderFile, read_shader_file
from .texts import NUMBER, read_bytes, read_text

MOST_PRESET_PASSES = 64
MOST_PARAMETERS = 1024
MOST_TEXTURES = 64
MOST_TEXTURE_PIXELS = 1 << 26
LONGEST_SIDE = 16384
_MOST_NOTICES = 8

_WRAPS: dict[str, Wrap] = {
    "clamp_to_border": "border",
    "clamp_to_edge": "clamp",
    "repeat": "wrap",
    "mirrored_repeat": "mirror",
}
FRAME_COUNT = Setting("FrameCount", 0, 0, 600, "Which frame of a moving effect is shown", True)
MOST_FILES = 32
_LARGEST_PRESET = 1 << 20
_DIRECTIVE = re.compile(r'#(include|reference)(?:\s*"([^"]*)|\s+(\S+))')
_KEY = re.compile(r'([^\s=#]+)\s*=\s*(?:"([^"]*)|([^\s#]*))')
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
    for number, line in enumerate(read_text(path, _LARGEST_PRESET).split("\n"), 1):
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


class Sampling(NamedTuple):
    linear: bool = False
    wrap: Wrap = "border"
    mipmaps: bool = False


class Scale(NamedTuple):
    """Along one axis."""

    of: str = "source"
    factor: float = 1

    def length(self, source: int, viewport: int) -> int:
        base = {"source": source, "viewport": viewport, "absolute": 1}[self.of]
        # In float32 and cut short, as in RetroArch.
        return max(1, int(np.float32(self.factor) * np.float32(min(base, 1 << 30))))


@frozen
class PresetPass:
    file: ShaderFile
    # Of the image before it, by this pass and by any later one.
    sampling: Sampling = Sampling()
    # Without them the last pass draws on the screen, and any other keeps the size.
    scales: tuple[Scale, Scale] | None = None
    storage: Storage = "rgba8"
    alias: str = ""
    frame_count_mod: int = 0


class Preset(NamedTuple):
    passes: Sequence[PresetPass]
    # Each with the preset's own value as its default.
    parameters: Sequence[Setting]
    lookups: Sequence[Input] = ()
    other_files: Sequence[str] = ()
    notices: Sequence[str] = ()
    # The pass whose result of the frame before is `FeedbackTexture`, and the line that names it.
    feedback_line: Value | None = None
    feedback: int | None = None


def parse_preset(path: str) -> Preset:
    """A .glslp file, or one of its .glsl files alone."""
    _check_language(path)
    if Path(path).suffix.lower() != ".glslp":
        passes = [PresetPass(read_shader_file(path))]
        return Preset(passes, _parameters(path, passes, Keys()))
    keys = read_keys(path)
    count = keys.first("shaders")
    if not count:
        raise Failure(f"{path} has no line `shaders = N`; a RetroArch preset counts its passes so")
    if not 1 <= keys.number(count) <= MOST_PRESET_PASSES:
        raise count.wrong(f"from 1 to {MOST_PRESET_PASSES}")
    files = dict[str, ShaderFile]()
    passes = [_read_pass(keys, count, index, files) for index in range(int(keys.number(count)))]
    feedback = keys.first("feedback_pass")
    if not any(file.reads("FeedbackTexture") for file in files.values()):
        feedback = None
    textures = _texture_files(keys, passes)
    others = [*keys.files[1:], *files, *(texture.file() for texture in textures)]
    parameters, lookups = _parameters(path, passes, keys), _lookups(keys, textures)
    fed_back = int(keys.number(feedback)) if feedback else None
    notices = list(dict.fromkeys(keys.notices))[:_MOST_NOTICES]
    return Preset(passes, parameters, lookups, others, notices, feedback, fed_back)


def _check_language(path: str) -> None:
    if suffix := SLANG.get(Path(path).suffix.lower()):
        twin = Path(path).with_suffix(suffix)
        raise Failure(
            f"{path} is in Slang, and only RetroArch's GLSL runs here; "
            f"use its twin {twin.name}, from RetroArch's shaders_glsl folder"
        )


def _read_pass(keys: Keys, count: Value, index: int, files: dict[str, ShaderFile]) -> PresetPass:
    named = keys.first(f"shader{index}")
    if not named:
        raise count.fault(f"shaders is {keys.number(count):g}, but no line gives shader{index}")
    path = named.file()
    _check_language(path)
    if path not in files:
        files[path] = read_shader_file(path)
    scales = _scale(keys, "x", index), _scale(keys, "y", index)
    is_scaled = keys.first(*(f"scale_type{axis}{index}" for axis in ("", "_x", "_y")))
    storage: Storage = "rgba8"
    if keys.flag(f"float_framebuffer{index}"):
        storage = "rgba32f"
    elif keys.flag(f"srgb_framebuffer{index}"):
        storage = "srgb8"
    alias, modulus = keys.first(f"alias{index}"), keys.first(f"frame_count_mod{index}")
    if alias and not re.fullmatch(r"[A-Za-z_]\w{0,63}", alias.text, re.ASCII):
        raise alias.wrong("a name of letters and digits")
    return PresetPass(
        files[path],
        _sampling(keys, f"filter_linear{index}", f"wrap_mode{index}", f"mipmap_input{index}"),
        scales if is_scaled else None,
        storage,
        alias.text if alias else "",
        max(0, int(keys.number(modulus))) if modulus else 0,
    )


def _scale(keys: Keys, axis: str, index: int) -> Scale:
    kind = keys.first(f"scale_type{index}", f"scale_type_{axis}{index}")
    if kind and kind.text not in ("source", "viewport", "absolute"):
        raise kind.wrong("source, viewport or absolute")
    factor = keys.first(f"scale{index}", f"scale_{axis}{index}")
    if factor and not 0 < keys.number(factor) <= LONGEST_SIDE:
        raise factor.wrong(f"above 0 and at most {LONGEST_SIDE}")
    if kind and kind.text == "absolute" and not factor:
        raise kind.fault(f"an absolute scale needs scale_{axis}{index}, in pixels")
    return Scale(kind.text if kind else "source", keys.number(factor) if factor else 1)


def _sampling(keys: Keys, linear: str, wrap: str, mipmaps: str, smooth: bool = False) -> Sampling:
    return Sampling(
        keys.flag(linear, smooth), keys.choice(wrap, _WRAPS, "border"), keys.flag(mipmaps)
    )


def _parameters(path: str, passes: Sequence[PresetPass], keys: Keys) -> list[Setting]:
    """The first pass to declare one gives its range, and the preset may give its value."""
    files = {step.file.path: step.file for step in passes}.values()
    declared = [parameter for file in files for parameter in file.parameters]
    if any(file.reads(FRAME_COUNT.name) for file in files):
        declared.append(FRAME_COUNT)
    found: dict[str, Setting] = {}
    for parameter in declared:
        found.setdefault(parameter.name, parameter)
    if len(found) > MOST_PARAMETERS:
        raise Failure(f"{path} has over {MOST_PARAMETERS} parameters; make some of them constants")
    return [_with_value(parameter, keys) for parameter in found.values()]


def _with_value(parameter: Setting, keys: Keys) -> Setting:
    """With the preset's value, if it gives one, as its default."""
    given = keys.latest.get(parameter.name)
    value = keys.number(given) if given and given.text else parameter.default
    whole = parameter.whole and float(value).is_integer()
    return parameter.with_default(value)._replace(whole=whole)


def _texture_files(keys: Keys, passes: Sequence[PresetPass]) -> list[Value]:
    """Of the lookup textures that some pass has a use for."""
    listed = keys.first("textures")
    if not listed:
        return []
    names = list(dict.fromkeys(filter(None, map(str.strip, listed.text.split(";")))))
    if len(names) > MOST_TEXTURES:
        raise listed.fault(f"a preset may have at most {MOST_TEXTURES} textures")
    names = [name for name in names if any(name in step.file.words for step in passes)]
    for name in names:
        if name not in keys.latest:
            raise listed.fault(f"no line gives the file of the texture {name[:40]}")
    return [keys.latest[name] for name in names]


def _lookups(keys: Keys, textures: Sequence[Value]) -> list[Input]:
    lookups, room = list[Input](), MOST_TEXTURE_PIXELS
    for texture in textures:
        table, name = _read_table(texture, room), texture.key
        room -= table.values.size // 4
        sampling = _sampling(keys, f"{name}_linear", f"{name}_wrap_mode", f"{name}_mipmap", True)
        lookups.append(Input(name, table, *sampling))
    return lookups


def _read_table(texture: Value, room: int) -> LookupTable:
    """8-bit RGBA with no regard for colour profiles, as in RetroArch."""
    data = io.BytesIO(read_bytes(texture.file(), 64 << 20))
    too_large = texture.fault(
        f"textures may have {LONGEST_SIDE} pixels a side, and {MOST_TEXTURE_PIXELS:,} in all; "
        f"shrink {texture.text}"
    )
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(data, formats=["PNG", "JPEG", "BMP", "TGA"]) as image,
        ):
            if max(image.size) > LONGEST_SIDE or image.width * image.height > room:
                raise too_large
            if image.mode.startswith("I"):
                grey = (np.asarray(image) >> 8).astype(np.uint8)
                return LookupTable(np.asarray(Image.fromarray(grey).convert("RGBA")))
            return LookupTable(np.asarray(image.convert("RGBA")))
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError, EOFError):
        raise texture.fault(
            f"{texture.text} is damaged, or is no PNG, JPEG, BMP or TGA; export it again"
        ) from None
