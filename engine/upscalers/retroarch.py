"""RetroArch's GLSL presets, run as its `gl` driver runs them."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from ..core.errors import Failure
from ..core.geometry import Size
from .formats import SLANG
from .passes import SOURCE, Input, Pass, Past, Shader, Storage, Table, Uniform, Wrap
from .recipe import Link, PassEntry, Recipe, Run, Setting, Task
from .retroarch_keys import Keys, Value, read_keys
from .retroarch_shader import HEIGHT_UNIFORM, ShaderFile, read_shader_file
from .texts import read_bytes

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
_EARLIER_FRAMES = "Prev", *(f"Prev{age}" for age in range(1, 7))
_FRAME_COUNT = Setting("FrameCount", 0, 0, 600, "Which frame of a moving effect is shown", True)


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


@dataclass(frozen=True)
class PresetPass:
    file: ShaderFile
    # Of the image before it, by this pass and by any later one.
    sampling: Sampling = Sampling()  # noqa: RUF009
    # Without them the last pass draws on the screen, and any other keeps the size.
    scales: tuple[Scale, Scale] | None = None
    storage: Storage = "rgba8"
    alias: str = ""
    frame_count_mod: int = 0


class Preset(Recipe):
    kind = "RetroArch preset"

    def __init__(
        self,
        passes: Sequence[PresetPass],
        parameters: Sequence[Setting],
        lookups: Sequence[Input] = (),
        other_files: Sequence[str] = (),
        feedback: int | None = None,
    ) -> None:
        """`feedback` is the pass whose result from the frame before is `FeedbackTexture`."""
        self._passes, self._lookups = passes, lookups
        # What a moving picture has under these names. A still one has the picture itself.
        self._pasts = {name: Past(SOURCE, age) for age, name in enumerate(_EARLIER_FRAMES, 1)}
        off_screen = range(len(passes) - self._is_on_screen(len(passes) - 1))
        if feedback is not None and feedback in off_screen:
            self._pasts["Feedback"] = Past(feedback, 1)
        self._defaults = {parameter.name: parameter.default for parameter in parameters}
        # One with no range is a heading in RetroArch's menu.
        self.settings = tuple(setting for setting in parameters if setting.low < setting.high)
        self.other_files = tuple(dict.fromkeys(other_files))
        aliases = list(dict.fromkeys(step.alias for step in passes if step.alias))
        self._shaders = [
            step.file.shader(aliases, self._is_on_screen(index))
            for index, step in enumerate(passes)
        ]

    @property
    def pass_count(self) -> int:
        return len(self._passes)

    def shaders(self) -> Sequence[Shader]:
        return self._shaders

    def run(self, links: Sequence[Link], task: Task) -> Run:
        values = {**self._defaults, **links[0].values}
        count = min(links[0].last_pass or self.pass_count, self.pass_count)
        sizes = self._sizes(task)
        passes = tuple(
            Pass(
                self._shaders[index],
                sizes[index],
                self._inputs(index, count),
                self._uniforms(index, sizes, task, values),
                # The screen shows what a pass wrote, and not how sRGB stores that.
                "rgba8" if step.storage == "srgb8" and index == count - 1 else step.storage,
                ((_FRAME_COUNT.name, step.frame_count_mod),),
            )
            for index, step in enumerate(self._passes[:count])
        )
        entries = tuple(
            PassEntry(0, index + 1, Path(step.file.path).stem, index, sizes[index])
            if index < count
            else PassEntry(0, index + 1, Path(step.file.path).stem, reason=f"after pass {count}")
            for index, step in enumerate(self._passes)
        )
        size = sizes[count - 1]
        # Whether it follows the screen's size. A 2× preset at 200% has that size only by chance.
        fills = size == task.shown and size != self._sizes(task._replace(shown=(0, 0)))[count - 1]
        return Run(task.source, size, "rgb", passes, is_for_screen=fills, entries=entries)

    def _is_on_screen(self, index: int) -> bool:
        return index == self.pass_count - 1 and not self._passes[index].scales

    def _sizes(self, task: Task) -> dict[int, Size]:
        sizes = {SOURCE: task.source}
        for index, step in enumerate(self._passes):
            plain = Scale("viewport" if self._is_on_screen(index) else "source")
            across, down = step.scales or (plain, plain)
            width, height = sizes[index - 1]
            sizes[index] = across.length(width, task.shown[0]), down.length(height, task.shown[1])
        return sizes

    def _images(self, index: int) -> Iterator[tuple[str, int]]:
        """What a pass can read, by the word in front of `Texture`."""
        yield "", index - 1
        for name in "Orig", "Feedback", *_EARLIER_FRAMES:
            yield name, SOURCE
        if index > 0:
            yield f"PassPrev{index + 1}", SOURCE
        for earlier, step in enumerate(self._passes[:index]):
            yield f"Pass{earlier + 1}", earlier
            yield f"PassPrev{index - earlier}", earlier
            if step.alias:
                yield step.alias, earlier

    def _inputs(self, index: int, count: int) -> tuple[Input, ...]:
        file = self._passes[index].file
        # RetroArch leaves a sampler that it does not know on the first unit, which has `Texture`.
        images = dict.fromkeys(sorted(file.samplers), index - 1)
        images |= {f"{name}Texture": image for name, image in self._images(index)}
        inputs = {
            name: Input(name, image, *self._sampling_of(image)) for name, image in images.items()
        }
        for word, past in self._pasts.items():
            if past.image < count:
                name, sampling = f"{word}Texture", self._sampling_of(past.image)
                inputs[name] = Input(name, SOURCE, *sampling, past=past)
        inputs |= {lookup.uniform: lookup for lookup in self._lookups}
        return tuple(input for name, input in inputs.items() if name in file.words)

    def _sampling_of(self, image: int) -> Sampling:
        """The pass after an image says how all passes read it."""
        return self._passes[image + 1].sampling if image + 1 < self.pass_count else Sampling()

    def _uniforms(
        self, index: int, sizes: Mapping[int, Size], task: Task, values: Mapping[str, float]
    ) -> tuple[tuple[str, Uniform], ...]:
        step = self._passes[index]
        frame = values.get(_FRAME_COUNT.name, 0)
        uniforms: dict[str, Uniform] = {
            **values,
            _FRAME_COUNT.name: frame % step.frame_count_mod if step.frame_count_mod else frame,
            "FrameDirection": 1,
            "OutputSize": sizes[index],
        }
        if "FinalViewportSize" in step.file.words:
            uniforms["FinalViewportSize"] = task.shown
        earlier = ((name, past.image) for name, past in self._pasts.items())
        for name, image in (*self._images(index), *earlier):
            uniforms[f"{name}TextureSize"] = uniforms[f"{name}InputSize"] = sizes[image]
        used = [(name, value) for name, value in uniforms.items() if name in step.file.words]
        return *used, (HEIGHT_UNIFORM, sizes[index][1])


def read_preset(path: str) -> Recipe:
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
    parameters, fed_back = (
        _parameters(path, passes, keys),
        int(keys.number(feedback)) if feedback else None,
    )
    preset = Preset(passes, parameters, _lookups(keys, textures), others, fed_back)
    if feedback:
        fault = feedback.fault(
            "a still picture has no earlier frame to feed back; remove this line"
        )
        preset.fault_if_still = str(fault)
    preset.notices = tuple(dict.fromkeys(keys.notices))[:_MOST_NOTICES]
    return preset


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
    if any(file.reads(_FRAME_COUNT.name) for file in files):
        declared.append(_FRAME_COUNT)
    found = dict[str, Setting]()
    for parameter in declared:
        found.setdefault(parameter.name, parameter)
    if len(found) > MOST_PARAMETERS:
        raise Failure(f"{path} has over {MOST_PARAMETERS} parameters; make some of them constants")
    return [_with_value(parameter, keys) for parameter in found.values()]


def _with_value(parameter: Setting, keys: Keys) -> Setting:
    """RetroArch keeps a value that lies outside the range, so the range grows."""
    given = keys.latest.get(parameter.name)
    value = keys.number(given) if given and given.text else parameter.default
    return parameter._replace(
        default=value,
        low=min(parameter.low, value),
        high=max(parameter.high, value),
        whole=parameter.whole and float(value).is_integer(),
    )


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


def _read_table(texture: Value, room: int) -> Table:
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
                return Table(np.asarray(Image.fromarray(grey).convert("RGBA")))
            return Table(np.asarray(image.convert("RGBA")))
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError, EOFError):
        raise texture.fault(
            f"{texture.text} is damaged, or is no PNG, JPEG, BMP or TGA; export it again"
        ) from None
