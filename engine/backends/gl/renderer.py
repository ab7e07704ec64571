"""The GL renderer: keeps a texture for each image of the frame, and draws rectangles from them.

`quad.py` fills a pane's texture, and `painter.py` draws the frame from those and the font atlas.
"""

import time
from collections.abc import Generator, Iterator, Sequence

import numpy as np
from OpenGL import GL

from ...core.geometry import Rect
from ...core.jobs import finished
from ...filters.filter import Filter, Stage
from ...filters.parameters import Value
from ...filters.registry import DEFAULT
from ...pictures.convert import to_8bit, unpremultiplied
from ...pictures.picture import Picture
from ...plan.axis import Axis
from ...plan.lowering import by_texture_unit
from ...plan.resize import filter_plan, resize_plan
from ...plan.warp import Turn, Warp
from ...plan.warp_passes import row_costs_on_gl
from ...plan.warp_plan import WarpPlan
from ..draw_list import DrawList, Image
from ..images import Filtered, LazyImage, Warped
from ..renderer import Rgba
from .executor import Executor
from .objects import AS_WINDOW, BYTES, SHORTS, Texture, check_errors, scissored
from .painter import Painter
from .quad import ZoomedQuad

# Texels that may be read for one pane before the window would seem to stall. A window measures
# that as soon as it idles. `shot` keeps to these guesses, so that its pixels never vary.
_SOFTWARE_BUDGET, _HARDWARE_BUDGET = 6e7, 2e9
_STALL_SECONDS, _SHORTEST_TIMED = 0.1, 0.003
# A warp's taps cost more, each with a weight of its own. A slow one pauses so often in a stall.
_WARP_SHARE, _STEPS = 0.7, 8
# More than any one frame needs. On llvmpipe each takes up to 2 MB, so they must not pile up.
_MOST_PROGRAMS, _MOST_LOOKUPS = 48, 16


class GlRenderer:
    """Needs a current OpenGL 3.3 context for as long as it lives."""

    name = "gl"

    def __init__(self) -> None:
        self.executor = Executor(
            owns_context=True, most_programs=_MOST_PROGRAMS, most_lookups=_MOST_LOOKUPS
        )
        driver = self.executor.driver
        self.device, self.is_software = driver.device, driver.is_software
        self.longest_side = driver.longest_side
        self._budget = _SOFTWARE_BUDGET if self.is_software else _HARDWARE_BUDGET
        self._is_measured = False
        self.quad = ZoomedQuad(self.executor)
        self._painter = Painter()
        # The window's pixels, since its own do not outlast a swap; and what they show.
        self._screen: Texture | None = None
        self._shown: DrawList | None = None

        # Those of this frame, those of the last, and older ones that may be drawn over.
        self._textures: dict[Image, Texture] = {}
        self._older: dict[Image, Texture] = {}
        self._spare: list[Texture] = []

    def can_filter(self, image: LazyImage) -> bool:
        return self.quad.can_draw(image)

    def is_quick(self, image: LazyImage, panes: int = 1) -> bool:
        if image in self._older:
            return True
        if not self.can_filter(image):
            return False
        if isinstance(image, Warped):
            if not image.plan.weighs:
                return True
            cost = float(row_costs_on_gl(image.plan).sum()) * image.size[0]
            return cost * panes < self._budget * _WARP_SHARE
        plans = [plan for plan in image.plan.chain if not by_texture_unit(plan)]
        # Magnifying is what the viewer is for, and the CPU would only be slower at it.
        costs = (plan.cost / (3 if max(plan.x.step, plan.y.step) <= 1 else 1) for plan in plans)
        return sum(costs) < self._budget

    def read(self, image: LazyImage) -> Rgba:
        return finished(self.read_in_steps(image))

    def read_in_steps(self, image: LazyImage) -> Generator[None, None, Rgba]:
        if isinstance(image, Warped) and not self.is_quick(image):
            pixels = yield from self.quad.read_warp(image, self._budget * _WARP_SHARE / _STEPS)
        else:
            pixels = self._texture(image).read(np.uint8)
        check_errors()
        return pixels

    def stands_in_for(self, stage: Stage) -> str | None:
        if self.quad.has_anisotropy_for(stage):
            return None
        lack = "this driver has no anisotropy that follows OpenGL's formulas"
        return f"{lack}, so a shader stands in for {stage.kernel.name}"

    def wait_for_display(self) -> None:
        """Many drivers return from a swap at once, and wait when the window is next touched."""
        if self.is_software:  # It waits in the swap, and would only wake its threads here.
            return
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, 0)
        with scissored(Rect(0, 0, 1, 1)):
            GL.glClear(GL.GL_COLOR_BUFFER_BIT)
        GL.glFinish()

    def draw(self, frame: DrawList) -> None:
        if self._screen and self._screen.size != frame.size:
            self._screen.free()
            self._screen = None
        self._screen = self._screen or Texture(frame.size, AS_WINDOW)
        # If drawing fails half way, nothing is known of the screen.
        changes, self._shown = frame.changes_since(self._shown), None
        self._draw(frame, self._screen, changes)
        self._shown = frame
        self._screen.copy_to_window()
        GL.glFinish()  # so that the frame's time is known, apart from the wait for the display

    def capture(self, frame: DrawList) -> Rgba:
        # Eight bits of premultiplied colour would lose most of a faint pixel's colour.
        has_alpha = frame.background[3] or any(image.has_alpha for image, _ in frame.batches)
        is_plain = frame.background[3] == 255 or not has_alpha
        target = Texture(frame.size, AS_WINDOW if is_plain else SHORTS)
        try:
            self._draw(frame, target, frame.changes_since(None))
            pixels = target.read(np.uint8 if is_plain else np.uint16)
        finally:
            target.free()
        return pixels if is_plain else to_8bit(unpremultiplied(pixels))

    def prepare(self, image: LazyImage) -> None:
        self._texture(image)
        GL.glFinish()
        self._end_frame()

    def warm_up(self, like: Picture, filters: Sequence[Filter]) -> Iterator[None]:
        for image in _warm_up_images(like, filters):
            if self.can_filter(image):
                self.read(image)
                yield
        if not self._is_measured:
            self._budget, self._is_measured = self._measured_rate() * _STALL_SECONDS, True

    def forget(self) -> None:
        self._shown = None
        self.quad.forget()

    def close(self) -> None:
        for texture in (*self._textures.values(), *self._older.values(), *self._spare):
            texture.free()
        self.quad.forget()
        self.executor.free()
        self._painter.free()
        if self._screen:
            self._screen.free()

    def _measured_rate(self) -> float:
        """Texels a second: the best of a few runs, each large enough to be timed."""
        best, side, runs = 0.0, 256, 0
        trial = Picture(np.zeros((256, 256, 3), np.uint8), "trial")
        while runs < 4:
            image = Filtered(trial, resize_plan(DEFAULT, trial.size, size=(side, side)))
            out = Texture(image.size, BYTES)
            GL.glFinish()
            started = time.perf_counter()
            self.quad.draw(image, out)
            GL.glFinish()
            seconds = time.perf_counter() - started
            out.free()
            best = max(best, image.plan.cost / seconds)
            if seconds < _SHORTEST_TIMED and 2 * side <= min(self.longest_side, 4096):
                side *= 2
            else:
                runs += 1
        return best

    def _draw(self, frame: DrawList, target: Texture, areas: Sequence[Rect]) -> None:
        textures = [self._texture(image) for image, _ in frame.batches]
        self._painter.paint(frame, textures, target, areas)
        self._end_frame()

    def _texture(self, image: Image) -> Texture:
        if not (texture := self._textures.get(image)):
            older = self._older.pop(image, None)
            texture = self._textures[image] = older or self._made(image)
        return texture

    def _made(self, image: Image) -> Texture:
        if not isinstance(image, LazyImage):
            return Texture.of(image.pixels)
        kind = image.size, BYTES if image.has_alpha else AS_WINDOW
        texture = next((t for t in self._spare if (t.size, t.storage) == kind), None)
        if not texture:
            self._spare.append(texture := Texture(*kind))
        if image.needs_gl:  # A user's shader may discard, and leave what was there.
            texture.clear()
        if isinstance(image, Warped):
            self.quad.draw(image, texture)
        elif parts := self._copy_from_last_frame(image, texture):
            self.quad.draw(image, texture, parts)
        self._spare.remove(texture)
        return texture

    def _copy_from_last_frame(self, image: Filtered, out: Texture) -> list[Rect]:
        """Whatever a pan has only moved. Returns the parts that are left to filter."""
        whole = Rect(0, 0, *image.size)
        for old, texture in self._older.items():
            if isinstance(old, Filtered) and (place := self.quad.reusable(old, image)):
                kept = place.overlap(whole)
                out.copy(texture, kept, (int(kept.x - place.x), int(kept.y - place.y)))
                return whole.less(kept)
        return [whole]

    def _end_frame(self) -> None:
        for texture in self._spare:
            texture.free()
        self._spare = []
        for image, texture in self._older.items():
            if isinstance(image, LazyImage):
                self._spare.append(texture)
            else:
                texture.free()
        self._older, self._textures = self._textures, {}
        self.quad.end_frame()
        check_errors()


def _warm_up_images(like: Picture, filters: Sequence[Filter]) -> Iterator[LazyImage]:
    """Small images that take the shaders which the user may soon need.

    Some drivers compile again for each format of texture, so the picture's format is kept.
    """
    tiny = Picture(np.zeros((32, 32, like.pixels.shape[2]), like.pixels.dtype), like.name)
    tunings: dict[str, Value] = {"blur": 1.1, "antiring": 1.0, "light": "linear"}
    jobs = [(filter, 2.0) for filter in filters]
    jobs += [(DEFAULT, zoom) for zoom in (0.7, 0.55, 0.3)]  # Each shrinks by another program.
    jobs += [(DEFAULT.tuned(**{name: value}), 2.0) for name, value in tunings.items()]
    for filter, zoom in jobs:
        axis = Axis.of_view(tiny.size[0], zoom, 0, 8)[0]
        yield Filtered(tiny, filter_plan(filter, axis, axis, tiny.has_alpha))
    warp = Warp(tiny.size, (8, 8), (4, 4), (2, 2), Turn(rotate=30))
    for filter in filters:
        turned = Warped(tiny, WarpPlan.of(filter, warp, tiny.has_alpha))
        if not turned.needs:
            yield turned
