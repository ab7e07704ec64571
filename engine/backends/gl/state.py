"""The GL state that the executor needs, and how it gives a caller's own state back."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from OpenGL import GL

# Each of these would change what a pass draws.
_SWITCHED_OFF = (
    *(GL.GL_BLEND, GL.GL_COLOR_LOGIC_OP, GL.GL_CULL_FACE, GL.GL_DEPTH_TEST, GL.GL_DITHER),
    *(GL.GL_FRAMEBUFFER_SRGB, GL.GL_POLYGON_SMOOTH, GL.GL_RASTERIZER_DISCARD),
    *(GL.GL_SAMPLE_ALPHA_TO_COVERAGE, GL.GL_SCISSOR_TEST, GL.GL_STENCIL_TEST),
    *(GL.GL_CLIP_DISTANCE0 + number for number in range(8)),
)
# Tables are uploaded from tightly packed arrays.
_UNPACKING = {
    GL.GL_UNPACK_ALIGNMENT: 1,
    **dict.fromkeys((GL.GL_UNPACK_ROW_LENGTH, GL.GL_UNPACK_IMAGE_HEIGHT), 0),
    **dict.fromkeys((GL.GL_UNPACK_SKIP_PIXELS, GL.GL_UNPACK_SKIP_ROWS), 0),
    **dict.fromkeys((GL.GL_UNPACK_SKIP_IMAGES, GL.GL_UNPACK_SWAP_BYTES), 0),
}
_TEXTURE_BINDINGS = {
    GL.GL_TEXTURE_BINDING_1D: GL.GL_TEXTURE_1D,
    GL.GL_TEXTURE_BINDING_2D: GL.GL_TEXTURE_2D,
    GL.GL_TEXTURE_BINDING_3D: GL.GL_TEXTURE_3D,
    GL.GL_TEXTURE_BINDING_RECTANGLE: GL.GL_TEXTURE_RECTANGLE,
}
# In the order of glBindImageTexture's arguments.
_IMAGE_BINDING = (
    *(GL.GL_IMAGE_BINDING_NAME, GL.GL_IMAGE_BINDING_LEVEL, GL.GL_IMAGE_BINDING_LAYERED),
    *(GL.GL_IMAGE_BINDING_LAYER, GL.GL_IMAGE_BINDING_ACCESS, GL.GL_IMAGE_BINDING_FORMAT),
)


def set_up_own_context() -> None:
    """Once, in a new context that only zoomlab draws in."""
    GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
    GL.glPixelStorei(GL.GL_PACK_ALIGNMENT, 1)
    GL.glDisable(GL.GL_DITHER)


@contextmanager
def borrowed_context(units: int, *, computes: bool) -> Iterator[None]:
    """Sets the state that passes need, and afterwards puts back all that they change.

    They use so many texture units, and image unit 0 if any of them `computes`.
    """
    with ExitStack() as undo:

        def keep(name: int, restore: Callable[..., Any], *first: int, count: int = 1) -> None:
            undo.callback(restore, *first, *_integers(name)[:count])

        keep(GL.GL_CURRENT_PROGRAM, GL.glUseProgram)
        keep(GL.GL_VERTEX_ARRAY_BINDING, GL.glBindVertexArray)
        keep(GL.GL_ARRAY_BUFFER_BINDING, GL.glBindBuffer, GL.GL_ARRAY_BUFFER)
        keep(GL.GL_PIXEL_UNPACK_BUFFER_BINDING, GL.glBindBuffer, GL.GL_PIXEL_UNPACK_BUFFER)
        keep(GL.GL_DRAW_FRAMEBUFFER_BINDING, GL.glBindFramebuffer, GL.GL_DRAW_FRAMEBUFFER)
        keep(GL.GL_READ_FRAMEBUFFER_BINDING, GL.glBindFramebuffer, GL.GL_READ_FRAMEBUFFER)
        keep(GL.GL_VIEWPORT, GL.glViewport, count=4)
        keep(GL.GL_SCISSOR_BOX, GL.glScissor, count=4)
        keep(GL.GL_COLOR_WRITEMASK, GL.glColorMaski, 0, count=4)
        keep(GL.GL_ACTIVE_TEXTURE, GL.glActiveTexture)
        # The stack runs backward, so each unit is made active before its bindings come back.
        for unit in range(units):
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            keep(GL.GL_SAMPLER_BINDING, GL.glBindSampler, unit)
            for binding, kind in _TEXTURE_BINDINGS.items():
                keep(binding, GL.glBindTexture, kind)
            undo.callback(GL.glActiveTexture, GL.GL_TEXTURE0 + unit)
        if computes:
            undo.callback(GL.glBindImageTexture, 0, *map(_of_image_unit_0, _IMAGE_BINDING))

        for switch in _SWITCHED_OFF:
            if GL.glIsEnabled(switch):
                GL.glDisable(switch)
                undo.callback(GL.glEnable, switch)
        for name, wanted in _UNPACKING.items():
            if (value := _integers(name)[0]) != wanted:
                GL.glPixelStorei(name, wanted)
                undo.callback(GL.glPixelStorei, name, value)
        if (mode := _integers(GL.GL_POLYGON_MODE)[0]) != GL.GL_FILL:
            GL.glPolygonMode(GL.GL_FRONT_AND_BACK, GL.GL_FILL)
            undo.callback(GL.glPolygonMode, GL.GL_FRONT_AND_BACK, mode)
        GL.glBindBuffer(GL.GL_PIXEL_UNPACK_BUFFER, 0)
        GL.glColorMaski(0, True, True, True, True)
        yield


def bound_framebuffer() -> int:
    return _integers(GL.GL_DRAW_FRAMEBUFFER_BINDING)[0]


def is_texture(name: int) -> bool:
    return bool(GL.glIsTexture(name))


def _integers(name: int) -> list[int]:
    """Into an array of ours, since PyOpenGL does not know the length of every answer."""
    values = np.zeros(4, np.int32)
    GL.glGetIntegerv(name, values)
    return list(values.tolist())


def _of_image_unit_0(name: int) -> int:
    value = np.zeros(1, np.int32)
    GL.glGetIntegeri_v(name, 0, value)
    return int(value[0])
