"""Draws the rectangles of a draw list into a texture: all of them, or those in a few areas."""

import ctypes
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from OpenGL import GL

from ...core.geometry import Rect
from ...core.paths import shader_text
from ..draw_list import QUAD, WHITE, DrawList
from .objects import AS_WINDOW, Program, Texture, fill_viewport, scissored


class Painter:
    def __init__(self) -> None:
        # Images have straight alpha, and the target's comes out premultiplied.
        keep = GL.GL_ONE_MINUS_SRC_ALPHA
        GL.glBlendFuncSeparate(GL.GL_SRC_ALPHA, keep, GL.GL_ONE, keep)
        self._vertex_array, self._buffer = GL.glGenVertexArrays(1), GL.glGenBuffers(1)
        GL.glBindVertexArray(self._vertex_array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        # The background's triangle is drawn from this array too, though it reads none of it.
        GL.glBufferData(GL.GL_ARRAY_BUFFER, bytes(3 * QUAD.size), GL.GL_STREAM_DRAW)
        for index, kind in enumerate((GL.GL_INT, GL.GL_INT, GL.GL_UNSIGNED_BYTE)):
            offset = ctypes.c_void_p(16 * index)
            GL.glVertexAttribPointer(index, 4, kind, kind != GL.GL_INT, QUAD.size, offset)
            GL.glEnableVertexAttribArray(index)
        self._program = Program(shader_text("rectangles.vert"), shader_text("rectangles.frag"))
        self._background = Program(shader_text("viewport.vert"), shader_text("background.frag"))

    def paint(
        self, frame: DrawList, textures: Sequence[Texture], target: Texture, areas: Sequence[Rect]
    ) -> None:
        """Each area anew, from the background up. There is a texture for each batch."""
        red, green, blue, alpha = (value / 255 for value in frame.background)
        self._background.use(colour=(red * alpha, green * alpha, blue * alpha, alpha))
        GL.glBindVertexArray(self._vertex_array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        joined = b"".join(packed for _, packed in frame.batches)
        quads = np.frombuffer(joined, np.int32).reshape(-1, QUAD.size // 4)
        counts = [len(packed) // QUAD.size for _, packed in frame.batches]
        batch_of = np.arange(len(counts)).repeat(counts)
        x, y, width, height = quads.T[:4]
        right, bottom = x + width, y + height
        for area in areas:
            is_in = (x < area.right) & (right > area.x) & (y < area.bottom) & (bottom > area.y)
            seen, first = quads[is_in], 0
            runs = [(n, len([*run])) for n, run in groupby(batch_of[is_in].tolist())]
            copies = {
                n: copy
                for n, _ in runs
                if (copy := _as_copy(frame.batches[n][1], textures[n], target, area))
            }
            target.draw_into()
            self._background.use()
            for rect in area.less(next(iter(copies.values()))[0]) if copies else [area]:
                with scissored(rect):
                    fill_viewport()
            if len(copies) < len(runs):
                _upload(seen)
            for n, count in runs:
                if n in copies:
                    target.copy(textures[n], *copies[n])
                else:
                    with scissored(area):
                        self._draw(textures[n], frame.batches[n][0].has_alpha, target, first, count)
                first += count

    def free(self) -> None:
        self._program.free()
        self._background.free()
        GL.glDeleteBuffers(1, [self._buffer])
        GL.glDeleteVertexArrays(1, [self._vertex_array])

    def _draw(self, image: Texture, blends: bool, target: Texture, first: int, count: int) -> None:
        (GL.glEnable if blends else GL.glDisable)(GL.GL_BLEND)
        image.bind(0)
        self._program.use(frameSize=target.size, texel=image.texel)
        GL.glDrawArrays(GL.GL_TRIANGLES, 6 * first, 6 * count)
        GL.glDisable(GL.GL_BLEND)


def _upload(quads: NDArray[np.int32]) -> None:
    vertices = quads.repeat(6, axis=0)
    GL.glBufferData(GL.GL_ARRAY_BUFFER, vertices.nbytes, vertices, GL.GL_STREAM_DRAW)


def _as_copy(
    quads: bytes, image: Texture, target: Texture, area: Rect
) -> tuple[Rect, tuple[int, int]] | None:
    """If a batch only moves an opaque pane's pixels: where they go, and where they come from."""
    if not (image.storage == target.storage == AS_WINDOW and len(quads) == QUAD.size):
        return None
    x, y, width, height, left, top, *rest = QUAD.unpack(quads)
    to = Rect(x, y, width, height).overlap(area)
    is_plain = rest == [width, height, *WHITE]
    return (to, (left + int(to.x) - x, top + int(to.y) - y)) if is_plain else None
