"""What the child process does with its executor: it tries users' files, and draws upscalers."""

import re
import time
from collections.abc import Sequence

import numpy as np
from OpenGL import GL

from ...core.arrays import Floats, Pixels
from ...core.errors import Failure
from ...core.geometry import Part, Rect
from ...filters.filter import Filter
from ...filters.kernels import Kernel
from ...filters.user import shader_kernel
from ...plan.lowering import lower
from ...plan.resize import resize_plan
from ...upscalers.parameters import UserCode
from ...upscalers.passes import OUR_FIRST_LINE, Pass, Shader
from .curves import sampled
from .executor import Executor
from .objects import CompileError, Texture, check_errors

# A whole shader must draw a square of each side in this time. llvmpipe ends an endless loop
# by itself, but only after long enough for each pixel that a frame would take a minute.
_TRIAL_SIDES, _TRIAL_SECONDS = (24, 48, 96, 192, 384), 0.5
_KERNEL_FORM = "`const float RADIUS` and `float weight(float x)`"
_SHADER_FORM = "`vec4 resample(sampler2D tex, vec2 uv, vec2 srcSize, vec2 dstSize)`"


class ChildWork:
    """Its methods are what the parent may call. It holds an upscaler's images by number."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        # Each image's texture holds one part of it. Those not uploaded belong to the executor.
        self._textures: dict[int, Texture] = {}
        self._parts: dict[int, Part] = {}
        self._uploaded: set[int] = set()

    def sample(self, path: str, source: str) -> tuple[float, Floats]:
        """A kernel's radius and samples. Raises Failure."""
        if not re.search(r"\bweight\s*\(", source):
            raise Failure(f"{path} holds no filter: define {_KERNEL_FORM}, or {_SHADER_FORM}")
        try:
            return sampled(self._executor, source)
        except CompileError as error:
            raise Failure(_explain(error, path, source, _KERNEL_FORM)) from None

    def try_shader(self, path: str, code: UserCode) -> None:
        """Raises Failure unless the whole shader compiles, and draws quickly enough."""
        try:
            self._try_shader(shader_kernel(path, code))
        except CompileError as error:
            raise Failure(_explain(error, path, code.source, _SHADER_FORM)) from None

    def compile(self, shader: Shader) -> None:
        self._executor.compile(shader)

    def put(self, number: int, pixels: Pixels, part: Part, is_grey: bool) -> None:
        self._textures[number], self._parts[number] = Texture.of(pixels, is_grey=is_grey), part
        self._uploaded.add(number)

    def get(self, number: int, part: Part, channels: int, dtype: type[np.generic]) -> Pixels:
        pixels = self._textures[number].read(dtype, channels)
        check_errors()
        return np.ascontiguousarray(pixels[part.within(self._parts[number])])

    def keep_only(self, numbers: Sequence[int]) -> None:
        for number in set(self._textures).difference(numbers):
            free = Texture.free if number in self._uploaded else self._executor.release
            free(self._textures.pop(number))
            self._uploaded.discard(number)

    def draw(
        self, number: int, step: Pass, needed: Sequence[int], part: Part, rows: range
    ) -> float:
        """Some rows of this part of a pass, as the image of this number. Returns their seconds.

        Of the other images, only those that are `needed` are kept.
        """
        self.keep_only([number, *needed])
        program, (left, top) = self._executor.compile(step.shader), (side[0] for side in part)
        if number not in self._textures:
            self._textures[number] = self._executor.take_texture(step, part.size)
            self._parts[number] = part
        target = self._textures[number].target()._replace(corner=(left, top))

        def seconds(rect: Rect) -> float:
            started = time.perf_counter()
            self._executor.draw(step, self._textures, target, [rect])
            GL.glFinish()
            check_errors()
            return time.perf_counter() - started

        if not program.has_drawn:  # Drivers finish compiling then, which is not the pass's time.
            program.has_drawn = True
            seconds(Rect(0, 0, 1, 1))
        return seconds(Rect(0, rows.start - top, len(part.columns), len(rows)))

    def _try_shader(self, kernel: Kernel) -> None:
        noise = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
        noise[:16], noise[-16:] = 0, 255  # A loop may end on every colour but these.
        source, out = Texture.of(noise), Texture((_TRIAL_SIDES[-1] + 1, _TRIAL_SIDES[-1] + 1))

        def seconds(side: int) -> float:
            passes = lower(resize_plan(Filter.of(kernel), source.size, size=(side, side)))
            started = time.perf_counter()
            self._executor.run(source, passes, out.target((side, side)))
            GL.glFinish()
            check_errors()
            return time.perf_counter() - started

        try:
            seconds(1)  # This compiles it.
            # Small ones first, so that an endless loop is soon found. Twice, if the CPU was busy.
            for side in _TRIAL_SIDES:
                if seconds(side) > _TRIAL_SECONDS and seconds(side + 1) > _TRIAL_SECONDS:
                    advice = "look for an endless loop"
                    raise Failure(f"{kernel.name} would take many seconds a frame; {advice}")
        finally:
            source.free()
            out.free()


def _explain(error: CompileError, path: str, source: str, form: str) -> str:
    line, message = error.line, error.words
    if line is None:
        return f"{path}: {message}; it must define {form}"
    if line == 0:  # The driver does not know.
        return f"{path}: {message}"
    if line < OUR_FIRST_LINE:
        return f"{path}, line {line}: {message}"
    last = source.rstrip().count("\n") + 1
    if "syntax" in message:
        return f"{path}, line {last}: the file ends too soon; is a brace or a semicolon missing?"
    return f"{path}: {message}; it must define {form}, and no main()"
