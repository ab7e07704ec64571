"""Lowers a RetroArch preset to passes, which draw as its `gl` driver does."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..core.geometry import Size
from .passes import SOURCE, Input, Pass, Past, Shader, Uniform
from .recipe import Link, PassEntry, Recipe, Run, Task
from .retroarch_glsl import HEIGHT_UNIFORM
from .retroarch_parsing import FRAME_COUNT, Preset, Sampling, Scale, parse_preset

_EARLIER_FRAMES = "Prev", *(f"Prev{age}" for age in range(1, 7))


class PresetFile(Recipe):
    kind = "RetroArch preset"

    def __init__(self, preset: Preset) -> None:
        passes, parameters = preset.passes, preset.parameters
        self._passes, self._lookups, self.notices = passes, preset.lookups, tuple(preset.notices)
        # What a moving picture has under these names. A still one has the picture itself.
        self._pasts = {name: Past(SOURCE, age) for age, name in enumerate(_EARLIER_FRAMES, 1)}
        off_screen = range(len(passes) - self._is_on_screen(len(passes) - 1))
        if preset.feedback is not None and preset.feedback in off_screen:
            self._pasts["Feedback"] = Past(preset.feedback, 1)
        if preset.feedback_line:
            problem = "a still picture has no earlier frame to feed back; remove this line"
            self.fault_if_still = preset.feedback_line.notice(problem)
        self._defaults = {parameter.name: parameter.default for parameter in parameters}
        # A parameter with no range is a heading in RetroArch's menu.
        self.settings = tuple(setting for setting in parameters if setting.low < setting.high)
        self.other_files = tuple(dict.fromkeys(preset.other_files))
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

    def lower(self, links: Sequence[Link], task: Task) -> Run:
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
                ((FRAME_COUNT.name, step.frame_count_mod),),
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
        frame = values.get(FRAME_COUNT.name, 0)
        uniforms: dict[str, Uniform] = {
            **values,
            FRAME_COUNT.name: frame % step.frame_count_mod if step.frame_count_mod else frame,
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


def read_preset(path: str) -> PresetFile:
    return PresetFile(parse_preset(path))
