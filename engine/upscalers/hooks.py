"""Lowers mpv hook files to passes, by taking a picture past mpv's hook points in order."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import floor
from typing import NamedTuple

from ..core.frozen import frozen
from ..core.geometry import Point, Size
from .hook_glsl import GLOBALS, BoundImage, converting_shader, hook_shader
from .hook_parsing import Expression, Hook, HookParameter, NoValue, ParsedHooks, parse_blocks
from .passes import SOURCE, Input, LookupTable, Pass, Scaling, Shader, Storage, Uniform, pruned
from .recipe import Bands, Link, PassEntry, Recipe, Run, Task
from .texts import read_text


class HookFile(Recipe):
    kind = "mpv hook"
    # As in mpv: within a hook point the files take turns, and one may read what another saved.
    joins = True
    reads_planes = True

    def __init__(self, path: str, text: str) -> None:
        """Raises Failure."""
        self.blocks = parse_blocks(path, text)
        self.settings = tuple(parameter.setting for parameter in self.blocks.parameters.values())
        self.notices = tuple(self.blocks.notices)

    @property
    def pass_count(self) -> int:
        return len(self.blocks.hooks)

    def lower(self, links: Sequence[Link], task: Task) -> Run:
        files = []
        for recipe, values, last_pass in links:
            assert isinstance(recipe, HookFile)
            files.append(_ChainedFile(recipe.blocks, values, last_pass))
        return _Pipeline(files, task).run()

    def shaders(self) -> list[Shader]:
        return [self._shader(hook) for hook in self.blocks.hooks]

    def _shader(self, hook: Hook) -> Shader:
        textures = self.blocks.textures
        names = {name for name in hook.binds if name not in textures}
        names |= {hook.points[0]} if "HOOKED" in names else set()
        images = tuple(BoundImage((name,), False, True) for name in sorted(names))
        tables = tuple(textures[name] for name in hook.binds if name in textures)
        defaults = tuple((p, p.setting.default) for p in self.blocks.parameters.values())
        return hook_shader(hook, images, tables, defaults, 4)


def read_hook_file(path: str) -> HookFile:
    return HookFile(path, read_text(path))


_RESIZABLE = ("RGB", "LUMA", "CHROMA", "NATIVE", "MAINPRESUB", "MAIN")
_AFTER_THE_SCALER = ("POSTKERNEL", "SCALED", "PRE_OUTPUT", "OUTPUT")
_STORAGE: dict[int, Storage] = {1: "r16f", 2: "rg16f", 3: "rgba16f", 4: "rgba16f"}


class _ChainedFile(NamedTuple):
    """A file in a chain, with its parameters' values and the pass that the user looks at."""

    blocks: ParsedHooks
    values: Mapping[str, float]
    last_pass: int


@frozen
class _Image:
    number: int
    size: Size
    components: int
    # Whoever reads it next must do so at u + offset.
    offset: Point = (0, 0)


class _Skipped(Exception):
    """A pass does not run. The message says why."""


class _WhenIsFalse(_Skipped):
    """A pass does not run, since its WHEN is false."""


class _Pipeline:
    """Lists every conversion between the hook points, and then drops those that nothing reads."""

    def __init__(self, files: Sequence[_ChainedFile], task: Task) -> None:
        self._files, self._task = files, task
        self._tables = {k: v for file in files for k, v in file.blocks.textures.items()}
        self._passes: list[Pass | Scaling] = []
        self._saved: dict[str, _Image] = {}
        # The size of the planes once they are joined.
        self._joined = task.source
        self._follows_screen = False
        self._entries = {
            (link, number): PassEntry(link, number, hook.title, reason=_never_fired(hook))
            for link, number, hook in self._hooks()
        }
        # The result of the pass that the user wants to look at.
        self._viewed: _Image | None = None

    def run(self) -> Run:
        source = _Image(SOURCE, self._task.source, 4 if self._task.has_alpha else 3)
        plain = source if self._task.has_alpha else self._converted("copy", source)
        rgb = plain if self._task.planes else self._hooked("RGB", plain)
        joined, luma_alone = self._through_planes(source if rgb is plain else rgb, rgb)
        main = self._hooked("MAIN", self._hooked("MAINPRESUB", joined))
        main = self._hooked("PREKERNEL", self._through_light(main))
        scaled = out = self._scaled(main, self._task.shown, main.offset)
        for point in _AFTER_THE_SCALER:
            out = self._hooked(point, out)

        if self._viewed:
            return self._ending_with(self._viewed, "rgb")
        if out is not scaled:
            return replace(self._ending_with(out, "rgb"), is_for_screen=True, is_finished=True)
        if main is plain:
            return self._ending_with(source, "rgb")
        if main is joined and luma_alone and rgb is plain:
            return self._ending_with(luma_alone, "luma")
        return self._ending_with(main, "rgb")

    def _through_planes(self, source: _Image, rgb: _Image) -> tuple[_Image, _Image | None]:
        """Fires the hooks of the YCbCr planes. Returns RGB, and the luma if only that changed."""
        if video := self._task.planes:
            planes = self._copied(video.luma, 1), self._copied(video.chroma, 2, video.offset)
        else:
            planes = self._converted("to_luma", source, 1), self._converted("to_chroma", source, 2)
        self._saved |= {"LUMA": planes[0], "CHROMA": planes[1]}
        luma, chroma = self._hooked("LUMA", planes[0]), self._hooked("CHROMA", planes[1])
        self._joined, scaled = luma.size, chroma
        if (chroma.size, chroma.offset) != (luma.size, luma.offset):
            x, y = (
                chroma.offset[i] - luma.offset[i] * chroma.size[i] / luma.size[i] for i in (0, 1)
            )
            scaled = self._scaled(chroma, luma.size, (x, y), video.chroma_kernel if video else "")
        merged = self._converted(
            "to_native", luma, 3, final := self._hooked("CHROMA_SCALED", scaled)
        )
        native = self._hooked("NATIVE", merged)
        keeps_colour = chroma is planes[1] and final is scaled and native is merged
        if keeps_colour and luma is planes[0]:
            return rgb, None
        if video:
            return self._converted("from_video", native, uniforms=(("toRgb", video.to_rgb),)), None
        return self._converted("from_native", native), luma if keeps_colour else None

    def _through_light(self, main: _Image) -> _Image:
        linear = self._hooked("LINEAR", plain := self._converted("to_linear", main))
        sigmoid = self._hooked("SIGMOID", curved := self._converted("to_sigmoid", linear))
        if sigmoid is not curved:
            linear = self._converted("from_sigmoid", sigmoid)
        return main if linear is plain else self._converted("from_linear", linear)

    def _hooks(self) -> Iterator[tuple[int, int, Hook]]:
        for link, file in enumerate(self._files):
            for number, hook in enumerate(file.blocks.hooks, 1):
                yield link, number, hook

    def _hooked(self, point: str, image: _Image) -> _Image:
        """The image after the hooks of this point; the same object if none has replaced it."""
        self._saved[point] = image
        for link, number, hook in self._hooks():
            if point not in hook.points:
                continue
            file, entry = self._files[link], self._entries[link, number]
            name = point if hook.save == "HOOKED" else hook.save
            try:
                made = self._drawn(hook, file, point, image, replaces=name == point)
            except _Skipped as skipped:
                if entry.image is None:
                    self._entries[link, number] = entry._replace(
                        reason=str(skipped), is_by_condition=isinstance(skipped, _WhenIsFalse)
                    )
                continue
            self._entries[link, number] = entry._replace(image=made.number, size=made.size)
            self._saved[name] = made
            image = self._saved[point]
            if number == file.last_pass and not self._viewed:
                show = "copy" if name == point else "show_signed"
                self._viewed = self._converted("show_grey" if made.components == 1 else show, made)
        return image

    def _drawn(
        self, hook: Hook, file: _ChainedFile, point: str, on: _Image, *, replaces: bool
    ) -> _Image:
        known = self._known(hook, file, on)
        if not _value(hook.when, "WHEN", known):
            given = ", ".join(f"{name} = {known[name]:.7g}" for name in hook.when.names)
            raise _WhenIsFalse(f"it runs only when {hook.when}" + f"; here {given}" * bool(given))
        size = _side(hook.width, "WIDTH", known), _side(hook.height, "HEIGHT", known)
        bound = self._bound(hook, point, on, size, aligns=hook.aligns and replaces)
        if replaces and point not in _RESIZABLE and (size, hook.offset) != (on.size, (0, 0)):
            raise _Skipped(f"a pass on {point} may not resize or move it")
        sizing = (*hook.width.names, *hook.height.names)
        self._follows_screen |= any(name.startswith("OUTPUT.") for name in sizing)

        components = hook.components or on.components
        tables = tuple(self._tables[name] for name in hook.binds if name in self._tables)
        parameters = {p: file.values[name] for name, p in file.blocks.parameters.items()}
        shader = hook_shader(hook, tuple(bound), tables, tuple(parameters.items()), components)
        inputs = (Input(f"zoomlabImage{n}", i.number) for n, i in enumerate(bound.values()))
        uniforms = tuple(self._uniforms(hook, size, list(bound.values()), parameters))
        storage = _STORAGE[4 if hook.compute else components]
        counters = (("frame", 0),) if "frame" in hook.words else ()
        self._passes.append(Pass(shader, size, (*inputs, *tables), uniforms, storage, counters))

        x, y = (on.offset[i] * size[i] / on.size[i] + hook.offset[i] for i in (0, 1))
        offset = (0, 0) if hook.aligns and replaces else (x, y)
        return _Image(len(self._passes) - 1, size, components, offset)

    def _known(self, hook: Hook, file: _ChainedFile, hooked: _Image) -> dict[str, float]:
        named = (word[:-2] for e in (hook.when, hook.width, hook.height) for word in e.words)
        sizes = {name: self._saved[name].size for name in named if name in self._saved}
        sizes |= {"HOOKED": hooked.size, "OUTPUT": self._task.shown, "NATIVE_CROPPED": self._joined}
        known = dict(file.values)
        for parameter in file.blocks.parameters.values():
            known |= {word: n for n, word in enumerate(parameter.setting.words)}
        for name, (width, height) in sizes.items():
            known[f"{name}.w"], known[f"{name}.h"] = width, height
        return known

    def _bound(
        self, hook: Hook, point: str, on: _Image, size: Size, *, aligns: bool
    ) -> dict[BoundImage, _Image]:
        bound = {}
        for name in hook.binds:
            if name == "HOOKED" or (name == point and "HOOKED" in hook.binds):
                bound[BoundImage(("HOOKED", point), aligns, on.size == size and not aligns)] = on
            elif name in self._saved and name not in self._tables:
                saved = self._saved[name]
                bound[BoundImage((name,), False, saved.size == size)] = saved
            elif name not in self._tables:
                raise _Skipped(f"it binds {name}, which no pass before it has saved")
        return bound

    def _uniforms(
        self, hook: Hook, size: Size, images: list[_Image], values: Mapping[HookParameter, float]
    ) -> Iterator[tuple[str, Uniform]]:
        yield "zoomlabScale", (1 / size[0], 1 / size[1])
        for n, image in enumerate(images):
            yield f"zoomlabSize{n}", image.size
            yield f"zoomlabTexel{n}", (1 / image.size[0], 1 / image.size[1])
            yield f"zoomlabOffset{n}", image.offset
        # A still picture is always the first frame, and a saved one must come out the same again.
        given: tuple[Uniform, ...] = 0, 0.5, self._task.source, self._task.shown, (0, 0)
        named = dict(zip(GLOBALS, given, strict=True))
        named |= {parameter.setting.name: value for parameter, value in values.items()}
        yield from ((name, value) for name, value in named.items() if name in hook.words)

    def _converted(
        self,
        function: str,
        image: _Image,
        components: int = 3,
        second: _Image | None = None,
        uniforms: tuple[tuple[str, Uniform], ...] = (),
    ) -> _Image:
        inputs = Input("first", image.number), Input("second", (second or image).number)
        # mpv reads a video's luma exactly, and half floats would round it.
        storage: Storage = "r32f" if components == 1 else _STORAGE[components]
        shader = converting_shader(function)
        self._passes.append(Pass(shader, image.size, inputs, uniforms, storage))
        return replace(image, number=len(self._passes) - 1, components=components)

    def _copied(self, plane: LookupTable, components: int, offset: Point = (0, 0)) -> _Image:
        inputs = (Input("first", plane, linear=False),)
        storage: Storage = "r32f" if components == 1 else "rgba32f"
        self._passes.append(Pass(converting_shader("copy"), plane.size, inputs, (), storage))
        return _Image(len(self._passes) - 1, plane.size, components, offset)

    def _scaled(self, image: _Image, size: Size, offset: Point, kernel: str = "") -> _Image:
        components = min(image.components, 3)
        self._passes.append(Scaling(image.number, size, components, offset, kernel))
        return _Image(len(self._passes) - 1, size, components)

    def _ending_with(self, image: _Image, bands: Bands) -> Run:
        passes, places = pruned(self._passes, image.number)
        unread = "the pass in view does not read it" if self._viewed else "nothing reads its result"

        def renumbered(entry: PassEntry) -> PassEntry:
            if entry.image is None:
                return entry
            if entry.image in places:
                return entry._replace(image=places[entry.image], reason="")
            return entry._replace(image=None, size=None, reason=unread)

        is_for_screen = self._follows_screen and image.size == self._task.shown and bool(passes)
        return Run(
            self._task.source,
            image.size,
            bands,
            passes,
            offset=image.offset,
            is_for_screen=is_for_screen and image.offset == (0, 0),
            is_clipped=False,
            entries=tuple(map(renumbered, self._entries.values())),
        )


def _never_fired(hook: Hook) -> str:
    return f"it hooks {' and '.join(hook.points)}, which this picture never passes"


def _value(expression: Expression, word: str, known: Mapping[str, float]) -> float:
    try:
        return expression.value(known)
    except NoValue as reason:
        raise _Skipped(f"its {word} has no value: {reason}") from None


def _side(expression: Expression, word: str, known: Mapping[str, float]) -> int:
    return max(1, floor(abs(_value(expression, word, known)) + 0.5))
