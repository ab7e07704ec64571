"""Thin classes over OpenGL's objects: textures, samplers and programs. Their owner frees them."""

import re
import struct
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL
from OpenGL.raw.GL.VERSION.GL_2_0 import glUniform4fv  # without the slow wrapper for arrays

from ...core.errors import Failure
from ...core.geometry import Rect, Size
from ...upscalers.passes import OUR_FIRST_LINE, Shader, Storage, Uniform, Wrap

BYTES, SHORTS, FLOATS = GL.GL_RGBA8, GL.GL_RGBA16, GL.GL_RGBA32F
# Eight bits too, in the order that a window has them. Mesa then copies it there as plain memory,
# twenty times as fast on llvmpipe. It takes that order only for a format that names no size.
AS_WINDOW = GL.GL_RGBA
STORAGES: dict[Storage, int] = {
    "rgba8": BYTES,
    "srgb8": GL.GL_SRGB8_ALPHA8,
    "rgba16": SHORTS,
    "r16f": GL.GL_R16F,
    "rg16f": GL.GL_RG16F,
    "rgba16f": GL.GL_RGBA16F,
    "r32f": GL.GL_R32F,
    "rgba32f": FLOATS,
}
_PIXEL_BYTES = {GL.GL_R16F: 2, SHORTS: 8, GL.GL_RGBA16F: 8, FLOATS: 16}  # The others take 4.
_STORAGE_OF = {"uint8": BYTES, "uint16": SHORTS, "float16": GL.GL_RGBA16F, "float32": FLOATS}
_FORMATS = {1: GL.GL_RED, 2: GL.GL_RG, 3: GL.GL_RGB, 4: GL.GL_RGBA}
_TYPES = {
    "uint8": GL.GL_UNSIGNED_BYTE,
    "uint16": GL.GL_UNSIGNED_SHORT,
    "float16": GL.GL_HALF_FLOAT,
    "float32": GL.GL_FLOAT,
}
_BY_DIMENSIONS: dict[int, tuple[int, Callable[..., None]]] = {
    1: (GL.GL_TEXTURE_1D, GL.glTexImage1D),
    2: (GL.GL_TEXTURE_2D, GL.glTexImage2D),
    3: (GL.GL_TEXTURE_3D, GL.glTexImage3D),
}
_SWIZZLES = (GL.GL_TEXTURE_SWIZZLE_G, GL.GL_TEXTURE_SWIZZLE_B, GL.GL_TEXTURE_SWIZZLE_A)
_WRAPS: dict[Wrap, int] = {
    "clamp": GL.GL_CLAMP_TO_EDGE,
    "wrap": GL.GL_REPEAT,
    "mirror": GL.GL_MIRRORED_REPEAT,
    "border": GL.GL_CLAMP_TO_BORDER,
}
# By whether texels are blended, and whether mip levels are.
_MIPMAP_FILTERS = {
    (False, False): GL.GL_NEAREST_MIPMAP_NEAREST,
    (True, False): GL.GL_LINEAR_MIPMAP_NEAREST,
    (True, True): GL.GL_LINEAR_MIPMAP_LINEAR,
}
_ANISOTROPY, _MAX_ANISOTROPY = 0x84FE, 0x84FF
_ANISOTROPY_EXTENSIONS = {
    b"GL_EXT_texture_filter_anisotropic",
    b"GL_ARB_texture_filter_anisotropic",
}
_SOFTWARE = ("llvmpipe", "softpipe", "swiftshader", "software", "basic render")
_SAMPLERS = GL.GL_SAMPLER_1D, GL.GL_SAMPLER_2D, GL.GL_SAMPLER_3D, GL.GL_SAMPLER_2D_RECT
# By a uniform's type: what sets it, and the type and the count of its numbers.
_SETTERS: dict[int, tuple[Callable[..., None], type, int]] = {
    GL.GL_FLOAT: (GL.glUniform1f, float, 1),
    GL.GL_FLOAT_VEC2: (GL.glUniform2f, float, 2),
    GL.GL_FLOAT_VEC3: (GL.glUniform3f, float, 3),
    GL.GL_FLOAT_VEC4: (GL.glUniform4f, float, 4),
    GL.GL_INT_VEC2: (GL.glUniform2i, int, 2),
    GL.GL_UNSIGNED_INT: (GL.glUniform1ui, int, 1),
    GL.GL_UNSIGNED_INT_VEC3: (GL.glUniform3ui, int, 3),
    GL.GL_FLOAT_MAT4: (lambda at, *m: GL.glUniformMatrix4fv(at, 1, False, m), float, 16),
    **dict.fromkeys((GL.GL_INT, GL.GL_BOOL, *_SAMPLERS), (GL.glUniform1i, int, 1)),
}
# Mesa writes `0:12(5): error: `, NVIDIA `0(12) : error C0000: `, and the rest `ERROR: 0:12: `.
_LOG_LINE = re.compile(r"(?:ERROR: )?\d+[:(](\d+)\)?(?:\(\d+\))? ?: (.*)")


class Driver:
    """What the current context offers. Raises Failure if that is less than OpenGL 3.3."""

    def __init__(self) -> None:
        found = re.match(rb"(\d+)\.(\d+)", GL.glGetString(GL.GL_VERSION) or b"")
        # As GLSL writes it: 330 for 3.3.
        self.version = 100 * int(found[1]) + 10 * int(found[2]) if found else 0
        if self.version < 330:
            raise Failure("the driver's OpenGL is older than 3.3")
        self.device = str(GL.glGetString(GL.GL_RENDERER).decode(errors="replace"))
        self.is_software = any(word in self.device.lower() for word in _SOFTWARE)
        limits = (
            GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE),
            GL.glGetIntegerv(GL.GL_MAX_RECTANGLE_TEXTURE_SIZE),
            *GL.glGetIntegerv(GL.GL_MAX_VIEWPORT_DIMS),
        )
        self.longest_side = int(min(limits))

    def most_anisotropy(self) -> int:
        count = GL.glGetIntegerv(GL.GL_NUM_EXTENSIONS)
        offered = (GL.glGetStringi(GL.GL_EXTENSIONS, index) for index in range(count))
        if _ANISOTROPY_EXTENSIONS.isdisjoint(offered):
            return 1
        most = np.zeros(1, np.float32)
        GL.glGetFloatv(_MAX_ANISOTROPY, most)
        return int(most[0])


def check_errors() -> None:
    if (error := GL.glGetError()) == GL.GL_OUT_OF_MEMORY:
        raise Failure("the graphics card is out of memory; try a smaller size, or --renderer cpu")
    if error:
        raise Failure(f"OpenGL failed with error {error:#x}; try --renderer cpu")


class Sampler:
    """How a texture is read. It overrules the texture's own settings, and leaves them alone."""

    def __init__(
        self, linear: bool, wrap: Wrap = "clamp", mixes_levels: bool | None = None, samples: int = 1
    ) -> None:
        """With `mixes_levels` None, no mip level is read. Over 1 sample is anisotropic."""
        self.name, magnify = int(GL.glGenSamplers(1)), GL.GL_LINEAR if linear else GL.GL_NEAREST
        minify = magnify if mixes_levels is None else _MIPMAP_FILTERS[linear, mixes_levels]
        GL.glSamplerParameteri(self.name, GL.GL_TEXTURE_MAG_FILTER, magnify)
        GL.glSamplerParameteri(self.name, GL.GL_TEXTURE_MIN_FILTER, minify)
        for axis in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T, GL.GL_TEXTURE_WRAP_R):
            GL.glSamplerParameteri(self.name, axis, _WRAPS[wrap])
        if samples > 1:  # Not every driver knows this setting.
            GL.glSamplerParameterf(self.name, _ANISOTROPY, samples)

    def free(self) -> None:
        GL.glDeleteSamplers(1, [self.name])


class Target(NamedTuple):
    """Where a pass draws. The pass's first row goes to the viewport's first row."""

    framebuffer: int
    viewport: Rect
    # The pixel of the pass's image at the viewport's corner, if only a part of it is drawn.
    corner: tuple[int, int] = (0, 0)
    # The texture behind the framebuffer, which a compute shader writes to.
    texture: "Texture | None" = None
    # Whether the first row goes to the last instead, as for a window. Any last pass can do that.
    is_flipped: bool = False

    def bind(self) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.framebuffer)
        GL.glViewport(*map(int, self.viewport))


class Texture:
    """Clamped at its edges, and read by the nearest texel unless a sampler says otherwise."""

    _kind: int = GL.GL_TEXTURE_2D

    def __init__(self, size: Size, storage: int = BYTES, *, name: int = 0) -> None:
        """With a `name`, it stands for a texture of the caller's, and must not be freed."""
        self.size, self.storage, self.name = size, storage, name
        self._framebuffer = 0
        if not name:
            self._create()
            layout = (GL.GL_RGBA, GL.GL_FLOAT)
            if storage == AS_WINDOW:
                layout = (GL.GL_BGRA, GL.GL_UNSIGNED_BYTE)
            GL.glTexImage2D(self._kind, 0, storage, *size, 0, *layout, None)

    @classmethod
    def of(
        cls, pixels: NDArray[Any], mip_levels: Sequence[NDArray[Any]] = (), *, is_grey: bool = True
    ) -> "Texture":
        """From uint8, uint16 or floats. One channel or two are grey and alpha, if `is_grey`."""
        height, width, channels = pixels.shape
        storage = _STORAGE_OF[pixels.dtype.name]
        texture = cls((width, height), storage)
        texture.write(pixels)
        for number, level in enumerate(mip_levels, 1):
            height, width, _ = level.shape
            GL.glTexImage2D(GL.GL_TEXTURE_2D, number, storage, width, height, 0, *_layout(level))
        if channels < 3 and is_grey:
            sources = GL.GL_RED, GL.GL_RED, GL.GL_GREEN if channels == 2 else GL.GL_ONE
            for swizzle, source in zip(_SWIZZLES, sources, strict=True):
                GL.glTexParameteri(GL.GL_TEXTURE_2D, swizzle, source)
        return texture

    @property
    def texel(self) -> tuple[float, float]:
        return 1 / self.size[0], 1 / self.size[1]

    @property
    def bytes(self) -> int:
        return self.size[0] * self.size[1] * _PIXEL_BYTES.get(self.storage, 4)

    def write(self, pixels: NDArray[Any]) -> None:
        """Fill the top-left corner."""
        height, width, _ = pixels.shape
        self.bind(0)
        GL.glTexSubImage2D(self._kind, 0, 0, 0, width, height, *_layout(pixels))

    def read(self, dtype: type[np.generic], channels: int = 4) -> NDArray[Any]:
        pixels = np.empty((self.size[1], self.size[0], channels), dtype)
        self.draw_into()
        GL.glReadPixels(0, 0, *self.size, _FORMATS[channels], _TYPES[pixels.dtype.name], pixels)
        return pixels

    def bind(self, unit: int, sampler: Sampler | None = None) -> None:
        GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
        GL.glBindTexture(self._kind, self.name)
        GL.glBindSampler(unit, sampler.name if sampler else 0)

    def target(self, size: Size | None = None) -> Target:
        """All of it, or its top-left corner."""
        if not self._framebuffer:
            self._framebuffer = int(GL.glGenFramebuffers(1))
            GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._framebuffer)
            attachment = GL.GL_COLOR_ATTACHMENT0, self._kind, self.name, 0
            GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, *attachment)
        return Target(self._framebuffer, Rect(0, 0, *(size or self.size)), texture=self)

    def draw_into(self, size: Size | None = None) -> None:
        self.target(size).bind()

    def copy(self, source: "Texture", to: Rect, corner: tuple[int, int]) -> None:
        """Fill `to` with the pixels that start at this corner of `source`."""
        read = source.target().framebuffer
        self.draw_into()
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, read)
        _blit(Rect(*corner, *to.size), to)

    def copy_to_window(self, corner: tuple[int, int] = (0, 0)) -> None:
        """`corner` is the lower left one, since a window's rows run upward."""
        (width, height), (x, y) = self.size, corner
        self.draw_into()
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, 0)
        _blit(Rect(0, 0, width, height), Rect(x, y + height, width, -height))
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)

    def clear(self) -> None:
        self.draw_into()
        GL.glClearBufferfv(GL.GL_COLOR, 0, np.zeros(4, np.float32))

    def free(self) -> None:
        if self._framebuffer:
            GL.glDeleteFramebuffers(1, [self._framebuffer])
        GL.glDeleteTextures([self.name])

    def _create(self) -> None:
        self.name = int(GL.glGenTextures(1))
        self.bind(0)
        for setting in (GL.GL_TEXTURE_MAG_FILTER, GL.GL_TEXTURE_MIN_FILTER):
            GL.glTexParameteri(self._kind, setting, GL.GL_NEAREST)
        for setting in (GL.GL_TEXTURE_WRAP_S, GL.GL_TEXTURE_WRAP_T):
            GL.glTexParameteri(self._kind, setting, GL.GL_CLAMP_TO_EDGE)


class LookupTexture(Texture):
    """A table of one, two or three dimensions, which is only ever read."""

    def __init__(self, values: NDArray[Any]) -> None:
        *sides, _ = values.shape
        self.size, self._framebuffer = (sides[-1], int(np.prod(sides[:-1]))), 0
        self.storage = _STORAGE_OF[values.dtype.name]
        self._kind, upload = _BY_DIMENSIONS[len(sides)]
        self._create()
        upload(self._kind, 0, self.storage, *sides[::-1], 0, *_layout(values))


class RectangleTexture(Texture):
    """A shader addresses it in texels, which spares software GL some work at each fetch."""

    _kind = GL.GL_TEXTURE_RECTANGLE

    @property
    def texel(self) -> tuple[float, float]:
        return 1, 1


class CompileError(Failure):
    """The first error in a driver's log. `line` is 0 if it names none, and None in linking."""

    def __init__(self, log: bytes | str, path: str) -> None:
        text = log.decode(errors="replace") if isinstance(log, bytes) else log
        errors = [line.strip() for line in text.splitlines() if "error" in line.lower()]
        self.words = errors[0] if errors else " ".join(text.split())
        self.line = None
        if found := _LOG_LINE.match(self.words):
            self.line = int(found[1])
            self.words = re.sub(r"^(preprocessor )?error[^:]*: ", "", found[2])
        said = self.words
        if "end of file" in said or "$end" in said:
            said = "the pass ends too soon; is a brace or a semicolon missing?"
        place = f", line {self.line}" if self.line and self.line < OUR_FIRST_LINE else ""
        super().__init__(f"{path or 'our own pass'}{place}: {said}")


class Program:
    def __init__(self, vertex: str | None, code: str, version: int = 330, path: str = "") -> None:
        """From texts that lack their #version lines. A compute shader has no vertex stage."""
        self._name = int(GL.glCreateProgram())
        stages = {GL.GL_COMPUTE_SHADER: code}
        if vertex is not None:
            stages = {GL.GL_VERTEX_SHADER: vertex, GL.GL_FRAGMENT_SHADER: code}
        try:
            for stage, text in stages.items():
                self._attach(stage, f"#version {version} core\n{text}", path)
            GL.glLinkProgram(self._name)
            if not GL.glGetProgramiv(self._name, GL.GL_LINK_STATUS):
                raise CompileError(GL.glGetProgramInfoLog(self._name), path)
        except CompileError:
            self.free()
            raise
        # By name: each uniform's type and location, and each vertex attribute's location.
        self._uniforms = {
            name: (kind, int(GL.glGetUniformLocation(self._name, name)))
            for name, kind in self._active(GL.GL_ACTIVE_UNIFORMS, GL.glGetActiveUniform)
        }
        self.attributes = {
            name: int(GL.glGetAttribLocation(self._name, name))
            for name, _ in self._active(GL.GL_ACTIVE_ATTRIBUTES, GL.glGetActiveAttrib)
            if not name.startswith("gl_")
        }
        self._values: dict[str, Uniform] = {}
        self.has_drawn = False

    @classmethod
    def of(cls, shader: Shader, driver: Driver) -> "Program":
        """Raises Failure, with the file's name and line."""
        if shader.block and driver.version < 430:
            has = f"this driver has {driver.version / 100:.1f}"
            raise Failure(f"{shader.path} has a COMPUTE pass, which takes OpenGL 4.3; {has}")
        vertex = None if shader.block else "".join(shader.vertex)
        version = shader.version or min(driver.version, 440)
        return cls(vertex, "".join(shader.code), version, shader.path)

    def use(self, /, **uniforms: Uniform) -> None:
        """Sets those uniforms that the program has, each as the type that it declares."""
        GL.glUseProgram(self._name)
        for name, value in uniforms.items():
            if name not in self._uniforms or self._values.get(name) == value:
                continue
            self._values[name] = value
            kind, location = self._uniforms[name]
            if kind == GL.GL_FLOAT_VEC4 and isinstance(value, tuple) and len(value) > 4:
                glUniform4fv(location, len(value) // 4, struct.pack(f"{len(value)}f", *value))
            elif kind in _SETTERS:
                set_uniform, number, count = _SETTERS[kind]
                values = (*value, *[0] * count) if isinstance(value, tuple) else (value,) * count
                set_uniform(location, *map(number, values[:count]))

    def free(self) -> None:
        GL.glDeleteProgram(self._name)

    def _active(self, count: int, describe: Callable[..., Any]) -> Iterator[tuple[str, int]]:
        for index in range(int(GL.glGetProgramiv(self._name, count))):
            name, _, kind = describe(self._name, index)
            yield bytes(name).partition(b"\0")[0].decode().removesuffix("[0]"), int(kind)

    def _attach(self, stage: int, text: str, path: str) -> None:
        shader = GL.glCreateShader(stage)
        GL.glShaderSource(shader, text)
        GL.glCompileShader(shader)
        GL.glAttachShader(self._name, shader)
        GL.glDeleteShader(shader)  # It lives on for as long as it is attached.
        if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
            raise CompileError(GL.glGetShaderInfoLog(shader), path)


def fill_viewport() -> None:
    """Run the program for every pixel of the viewport, by one triangle that covers it."""
    GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)


@contextmanager
def scissored(rect: Rect) -> Iterator[None]:
    GL.glEnable(GL.GL_SCISSOR_TEST)
    GL.glScissor(*map(int, rect))
    try:
        yield
    finally:
        GL.glDisable(GL.GL_SCISSOR_TEST)


def _blit(source: Rect, to: Rect) -> None:
    x, y, right, bottom = map(int, (source.x, source.y, source.right, source.bottom))
    corners = int(to.x), int(to.y), int(to.right), int(to.bottom)
    GL.glBlitFramebuffer(x, y, right, bottom, *corners, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)


def _layout(pixels: NDArray[Any]) -> tuple[int, int, NDArray[Any]]:
    return _FORMATS[pixels.shape[-1]], _TYPES[pixels.dtype.name], np.ascontiguousarray(pixels)
