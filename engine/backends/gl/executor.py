"""The GL executor: runs passes from a texture to a target.

The window, the child process and a game all draw through it. It knows nothing of pictures, panes
or pygame; `plan/lowering.py` makes its passes.
"""

import ctypes
from collections.abc import Hashable, Mapping, Sequence
from contextlib import nullcontext
from functools import lru_cache
from math import ceil
from typing import Any

import numpy as np
from OpenGL import GL

from ...core.cache import MB, Cache
from ...core.errors import Failure
from ...core.geometry import Rect, Size
from ...filters.curve import Curve
from ...filters.options import ANTIRING
from ...plan.lowering import (
    FINISH,
    NUDGE,
    AnyPass,
    Finish,
    RadialPass,
    SeparablePass,
    weighs_in_glsl,
)
from ...upscalers.passes import SOURCE, Input, LookupTable, Pass, Past, Shader, Uniform, own_shader
from .objects import (
    STORAGES,
    Driver,
    LookupTexture,
    Program,
    Sampler,
    Target,
    Texture,
    fill_viewport,
    scissored,
)
from .state import borrowed_context, set_up_own_context
from .tables import AxisTable, ScratchTexture, Tables

Images = Mapping[int, Texture]
# A plain filter with up to so many taps has its loops unrolled, since llvmpipe runs loops slowly.
_MOST_UNROLLED = 8
# The entries in the texture that holds a radial kernel's curve.
_CURVE_SIZE = 16384
# A table pass reads the image, two tables and a curve.
_TABLE_PASS_UNITS = 4
# Maps a quad from 0 to 1 onto the viewport.
_MATRIX = 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1, 0, -1, -1, 0, 1


class Executor:
    """Belongs to the GL context that is current when it is made, and holds all its objects."""

    def __init__(
        self, *, owns_context: bool = False, most_programs: int = 400, most_lookups: int = 32
    ) -> None:
        """In a context that it does not own, `run` leaves the GL state as it found it."""
        self.driver, self._owns_context = Driver(), owns_context
        self._programs = Cache[Shader, Program](
            most_programs * MB, MB, most=most_programs, free=Program.free
        )
        self._samplers = Cache[Hashable, Sampler](MB, 0, free=Sampler.free)
        self._lookups = Cache[LookupTable, Texture](
            300 * MB, lambda texture: texture.bytes, most=most_lookups, free=Texture.free
        )
        # Textures for results are reused: on software GL a new one costs as much as a light pass.
        self._taken: set[Texture] = set()
        self._pool = Cache[Texture, Texture](
            192 * MB, lambda t: t.bytes, most=64, free=Texture.free, in_use=self._taken.__contains__
        )
        # By an image's number: its textures from earlier frames, the newest first.
        self._history: dict[int, list[Texture]] = {}
        longest = self.driver.longest_side
        self._columns, self._rows = (Tables(self.draw, longest) for _ in range(2))
        self._between = ScratchTexture(longest)
        self._vertex_array = self._buffer = 0
        if owns_context:
            set_up_own_context()
            self._bind_vertices()

    def run(
        self, source: Texture, passes: Sequence[AnyPass], target: Target, frame: int | None = None
    ) -> None:
        """Draw the last pass into the target, whose viewport has its size. Raises Failure.

        `frame` counts a moving picture's frames from 0. Shaders then see that count, earlier
        frames and their own feedback. With None the picture is a still.
        """
        if (side := max(max(step.size) for step in passes)) > self.driver.longest_side:
            limit = self.driver.longest_side
            raise Failure(f"a pass would be {side} pixels long; this driver allows {limit}")
        shaded = [step for step in passes if isinstance(step, Pass)]
        units = max([_TABLE_PASS_UNITS, *(len(step.inputs) for step in shaded)])
        computes = any(step.shader.block for step in shaded) and self.driver.version >= 430
        with nullcontext() if self._owns_context else borrowed_context(units, computes=computes):
            self._run(source, passes, target, frame)

    def draw(
        self, step: AnyPass, images: Images, target: Target, parts: Sequence[Rect] = ()
    ) -> None:
        """One pass, in a context that it owns: all of the viewport, or these parts of it."""
        self._bind_vertices()
        parts = parts or [Rect(0, 0, *target.viewport.size)]
        match step:
            case SeparablePass():
                self._draw_separable(step, images[step.image], target, parts)
            case RadialPass():
                self._draw_radial(step, images[step.image], target, parts)
            case _:
                self._draw_shader(step, images, target, parts)

    def compile(self, shader: Shader) -> Program:
        """Raises Failure, with the file's name and line."""
        return self._programs.get_or_make(shader, lambda: Program.of(shader, self.driver))

    def compile_all(self, passes: Sequence[AnyPass]) -> None:
        """Find out now whether this driver takes the shaders of files. Raises Failure."""
        for step in passes:
            if isinstance(step, Pass):
                self.compile(step.shader)

    def take_texture(self, step: AnyPass, size: Size) -> Texture:
        """For the result of this pass, or a part of it. Give it back with `release`."""
        kind = size, STORAGES[step.storage]
        spare = (t for t in self._pool if (t.size, t.storage) == kind and t not in self._taken)
        self._taken.add(texture := next(spare, None) or Texture(*kind))
        self._pool.put(texture, texture)
        if isinstance(step, Pass) and step.shader.may_skip_pixels:
            texture.clear()
        return texture

    def release(self, texture: Texture) -> None:
        self._taken.remove(texture)
        self._pool.trim()

    def free_spare_textures(self) -> None:
        for texture in self._pool:
            if texture not in self._taken:
                self._pool.drop(texture)

    def free(self) -> None:
        for cache in (self._programs, self._samplers, self._lookups, self._pool):
            cache.clear()
        for scratch in (self._columns, self._rows, self._between):
            scratch.free()
        GL.glDeleteBuffers(1, [self._buffer])
        GL.glDeleteVertexArrays(1, [self._vertex_array])

    def _run(
        self, source: Texture, passes: Sequence[AnyPass], target: Target, frame: int | None
    ) -> None:
        last_readers = {image: n for n, step in enumerate(passes) for image in _images_read(step)}
        # By an image's number: for how many frames some pass wants it kept.
        ages = {} if frame is None else _oldest_read(passes)
        self._trim_history(ages if frame else {})
        images = {SOURCE: source}
        try:
            for number, step in enumerate(passes):
                given: Images = images
                if frame is not None and isinstance(step, Pass):
                    step, given = self._at_frame(step, frame, passes, images)
                out = target
                if number < len(passes) - 1:
                    images[number] = self.take_texture(step, step.size)
                    out = images[number].target()
                self.draw(step, given, out)
                for done in [n for n in images if last_readers.get(n, n) <= number]:
                    if done != SOURCE and done not in ages:
                        self.release(images.pop(done))
            for number in ages:
                self._history.setdefault(number, []).insert(0, images.pop(number))
            self._trim_history(ages)
        finally:
            for number in images.keys() - {SOURCE}:
                self.release(images[number])

    def _at_frame(
        self, step: Pass, frame: int, passes: Sequence[AnyPass], images: Images
    ) -> tuple[Pass, Images]:
        """The pass with this frame's count, and with earlier frames under numbers of their own."""
        given, places = dict(images), dict[Past, int]()
        for past in {input.past for input in step.inputs if input.past}:
            image, age = past
            kept = self._history.setdefault(image, [])
            while len(kept) < age:  # Before the first frame, all is black.
                kept.append(self.take_texture(passes[image], passes[image].size))
                kept[-1].clear()
            places[past] = number = len(passes) + len(places)
            given[number] = kept[age - 1]
        return step.at_frame(frame, places), given

    def _trim_history(self, ages: Mapping[int, int]) -> None:
        for number, kept in self._history.items():
            while len(kept) > ages.get(number, 0):
                self.release(kept.pop())

    def _draw_shader(
        self, step: Pass, images: Images, target: Target, parts: Sequence[Rect]
    ) -> None:
        program, (left, top) = self.compile(step.shader), target.corner
        uniforms = {"zoomlabCorner": target.corner, **dict(step.uniforms)}
        uniforms["zoomlabFlips"] = target.is_flipped
        uniforms |= self._bind(step.inputs, images)
        if block := step.shader.block:
            assert target.texture
            image = target.texture.name, 0, False, 0, GL.GL_WRITE_ONLY, target.texture.storage
            GL.glBindImageTexture(0, *image)
            for x, y, width, height in parts:
                first_group = (left + x) // block[0], (top + y) // block[1]
                program.use(**uniforms, zoomlabGroup=first_group)
                GL.glDispatchCompute(ceil(width / block[0]), ceil(height / block[1]), 1)
            GL.glMemoryBarrier(GL.GL_ALL_BARRIER_BITS)
            return
        # Our own shaders make one triangle from gl_VertexID. Those of files take a quad.
        if program.attributes:
            self._give_quad(program, Rect(left, top, *target.viewport.size), step.size)
            uniforms["MVPMatrix"] = _MATRIX
        program.use(**uniforms)
        target.bind()
        if step.storage == "srgb8":
            GL.glEnable(GL.GL_FRAMEBUFFER_SRGB)
        _fill(target, parts, as_quad=bool(program.attributes))
        if step.storage == "srgb8":
            GL.glDisable(GL.GL_FRAMEBUFFER_SRGB)

    def _draw_separable(
        self, step: SeparablePass, source: Texture, target: Target, parts: Sequence[Rect]
    ) -> None:
        """Along one axis into a float texture, and from there along the other."""
        plan = step.plan
        if weighs_in_glsl(plan):
            columns = self._columns.computed(plan.stage, plan.x)
            rows = self._rows.computed(plan.stage, plan.y)
        else:
            columns = self._columns.uploaded(plan.columns, radial=False)
            rows = self._rows.uploaded(plan.rows, radial=False)
        if plan.vertical_first:
            first, second, size = rows, columns, (len(columns.span), plan.y.count)
            needed = [columns.read_by(part, axis=0) for part in parts]
        else:
            first, second, size = columns, rows, (plan.x.count, len(rows.span))
            needed = [rows.read_by(part, axis=1) for part in parts]

        def use(table: AxisTable, finish: Finish, image: Texture, **uniforms: Uniform) -> None:
            antiring = plan.stage[ANTIRING] * table.antiring
            # Tuned filters share the programs with loops, so that a slider compiles nothing.
            is_unrolled = plan.stage.is_plain and table.taps <= _MOST_UNROLLED
            shader = own_shader(
                *("separable.vert", *FINISH, "separable.frag"),
                TAPS=table.taps + table.taps % 2 if is_unrolled else 0,
                EFFECTS=bool(antiring) or finish.has_effects,
                AXIS=table is rows,
                FIRST=table is first,
                OPAQUE=not plan.has_alpha,
                NUDGE=0.0 if table is first else NUDGE,
            )
            image.bind(0, self._sampler(False, "clamp", None, 1) if table is first else None)
            table.texture.bind(1)
            uniforms |= {"table": 1, "texel": image.texel, "taps": table.taps, "antiring": antiring}
            uniforms["zoomlabFlips"] = target.is_flipped and table is second
            self.compile(shader).use(**uniforms, **finish._asdict())

        between = self._between.at_least(size)
        between.draw_into(size)
        use(
            first,
            Finish(levels=step.levels),
            source,
            size=size,
            origin=_origin(step, columns, rows),
        )
        _fill(between.target(size), needed)
        target.bind()
        use(second, step.finish, between, size=step.size, origin=(0, 0))
        _fill(target, parts)

    def _draw_radial(
        self, step: RadialPass, source: Texture, target: Target, parts: Sequence[Rect]
    ) -> None:
        stage, size = step.plan.stage, min(_CURVE_SIZE, self.driver.longest_side)
        columns = self._columns.uploaded(step.plan.columns, radial=True)
        rows = self._rows.uploaded(step.plan.rows, radial=True)
        antiring = stage[ANTIRING] * columns.antiring
        is_unrolled = stage.is_plain and columns.taps == rows.taps <= _MOST_UNROLLED
        effects = bool(antiring) or step.finish.has_effects or not stage.is_plain
        # The curve's nearest entry is close enough, unless a small sum or alpha divides the result.
        curve = Input("curve", _radial_curve(stage.curve, size), effects or size < _CURVE_SIZE)
        units = self._bind([Input("source", 0, linear=False), curve], {0: source})
        columns.texture.bind(2)
        rows.texture.bind(3)
        files = "viewport.vert", *FINISH, "radial.frag"
        shader = own_shader(*files, TAPS=columns.taps * is_unrolled, EFFECTS=effects, NUDGE=NUDGE)
        self.compile(shader).use(
            **units,
            **step.finish._asdict(),
            columns=2,
            rows=3,
            zoomlabViewport=step.size,
            zoomlabFlips=target.is_flipped,
            curveScale=((1 - 1 / size) / stage.curve.radius**2, 0.5 / size),
            texel=source.texel,
            origin=_origin(step, columns, rows),
            tapsAcross=columns.taps,
            tapsDown=rows.taps,
            antiring=antiring,
        )
        target.bind()
        _fill(target, parts)

    def _bind(self, inputs: Sequence[Input], images: Images) -> dict[str, Uniform]:
        """Binds each input to the unit of its place. Returns the uniforms that say so."""
        # All are made before any is bound, since making a texture takes a unit.
        textures = [
            images[input.image] if isinstance(input.image, int) else self._lookup(input.image)
            for input in inputs
        ]
        for unit, (input, texture) in enumerate(zip(inputs, textures, strict=True)):
            mixes_levels = input.linear if input.mipmaps else input.mixes_levels
            sampler = self._sampler(input.linear, input.wrap, mixes_levels, input.anisotropy)
            texture.bind(unit, sampler)
            if input.mipmaps:
                GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
        return {input.uniform: unit for unit, input in enumerate(inputs)}

    def _lookup(self, table: LookupTable) -> Texture:
        return self._lookups.get_or_make(table, lambda: LookupTexture(table.values))

    def _sampler(self, *settings: Any) -> Sampler:
        """Takes the arguments of `Sampler`."""
        return self._samplers.get_or_make(settings, lambda: Sampler(*settings))

    def _bind_vertices(self) -> None:
        if self._vertex_array:
            GL.glBindVertexArray(self._vertex_array)
            return
        self._vertex_array, self._buffer = int(GL.glGenVertexArrays(1)), int(GL.glGenBuffers(1))
        GL.glBindVertexArray(self._vertex_array)
        # Some drivers draw nothing unless attribute 0 is an array, even if no shader reads it.
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        GL.glBufferData(GL.GL_ARRAY_BUFFER, bytes(64), GL.GL_STREAM_DRAW)
        GL.glVertexAttribPointer(0, 4, GL.GL_FLOAT, False, 0, ctypes.c_void_p(0))
        GL.glEnableVertexAttribArray(0)

    def _give_quad(self, program: Program, part: Rect, size: Size) -> None:
        """`TexCoord` has the corners of this part of the image, from 0 to 1 across all of it."""
        across, down = np.divide([(part.x, part.y), (part.right, part.bottom)], size).T
        corners = [(x, y, 0, 1) for y in down for x in across]
        # The vertices are always 0 to 1, so that their places are exact in however large an image.
        whole = [(x, y, 0, 1) for y in (0, 1) for x in (0, 1)]
        vertices = np.array([corners, whole, [(1, 1, 1, 1)] * 4], np.float32)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, vertices, GL.GL_STREAM_DRAW)
        for name, index in program.attributes.items():
            row = {"TexCoord": 0, "VertexCoord": 1}.get(name, 2)  # Any other, such as a colour.
            start = ctypes.c_void_p(row * vertices[0].nbytes)
            GL.glVertexAttribPointer(index, 4, GL.GL_FLOAT, False, 0, start)
            GL.glEnableVertexAttribArray(index)


def _fill(target: Target, parts: Sequence[Rect], *, as_quad: bool = False) -> None:
    left, top = target.viewport[:2]
    for x, y, width, height in parts:
        with scissored(Rect(left + x, top + y, width, height)):
            if as_quad:
                GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
            else:
                fill_viewport()


def _images_read(step: AnyPass) -> list[int]:
    if isinstance(step, Pass):
        return [input.image for input in step.inputs if isinstance(input.image, int)]
    return [step.image]


def _oldest_read(passes: Sequence[AnyPass]) -> dict[int, int]:
    """By an image's number: the age of its oldest frame that any pass reads."""
    inputs = (input for step in passes if isinstance(step, Pass) for input in step.inputs)
    return dict(sorted(input.past for input in inputs if input.past))


def _origin(step: SeparablePass | RadialPass, columns: AxisTable, rows: AxisTable) -> Size:
    """Where the tables' spans start in the texture that the pass reads."""
    held = step.crop.part
    return columns.span.start - held.columns.start, rows.span.start - held.rows.start


@lru_cache(maxsize=16)
def _radial_curve(curve: Curve, size: int) -> LookupTable:
    """The weights by squared distance."""
    weights = curve(curve.radius * np.sqrt(np.linspace(0, 1, size)))
    return LookupTable(weights.astype(np.float32).reshape(1, -1, 1))
