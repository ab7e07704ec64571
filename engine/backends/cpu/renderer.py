"""The renderer that needs no OpenGL: NumPy filters, and pygame's surfaces draw."""

from collections.abc import Callable, Generator, Iterator, Sequence

import pygame

from ...filters.filter import Filter, Stage
from ...pictures.picture import Picture
from ..draw_list import QUAD, WHITE, DrawList, Image
from ..images import Filtered, LazyImage
from ..on_cpu import filter_on_cpu, is_quick_on_cpu
from ..renderer import Rgba, as_rgba
from ..surfaces import pixels_of_surface, surface_of


class CpuRenderer:
    name = "cpu"
    device = "the CPU"
    is_software = True
    longest_side = 16384

    def __init__(self, window: Callable[[], pygame.Surface] | None = None) -> None:
        self._window = window
        # Those of this frame and of the last: whole images, and tinted pieces of them.
        self._surfaces: dict[object, pygame.Surface] = {}
        self._older: dict[object, pygame.Surface] = {}

    def can_filter(self, image: LazyImage) -> bool:
        return not image.needs_gl

    def is_quick(self, image: LazyImage, panes: int = 1) -> bool:
        return self.can_filter(image) and (_is_preview(image) or is_quick_on_cpu(image, panes))

    def read(self, image: LazyImage) -> Rgba:
        return as_rgba(pixels_of_surface(self._surface(image)))

    def read_in_steps(self, image: LazyImage) -> Generator[None, None, Rgba]:
        yield from ()  # Slow work goes to a worker instead.
        return self.read(image)

    def stands_in_for(self, stage: Stage) -> str | None:
        return None

    def wait_for_display(self) -> None:
        pass  # A surface can always be drawn into.

    def draw(self, frame: DrawList) -> None:
        assert self._window
        self._draw(frame, self._window())

    def capture(self, frame: DrawList) -> Rgba:
        flags = 0 if frame.background[3] == 255 else pygame.SRCALPHA
        target = pygame.Surface(frame.size, flags, 32)
        self._draw(frame, target)
        return as_rgba(pixels_of_surface(target))

    def prepare(self, image: LazyImage) -> None:
        filter_on_cpu(image)

    def warm_up(self, like: Picture, filters: Sequence[Filter]) -> Iterator[None]:
        return iter(())

    def forget(self) -> None:
        self._surfaces, self._older = {}, {}

    def close(self) -> None:
        self.forget()

    def _draw(self, frame: DrawList, target: pygame.Surface) -> None:
        target.fill(frame.background)
        for image, quads in frame.batches:
            whole = self._surface(image)
            for x, y, w, h, *source, red, green, blue, alpha in QUAD.iter_unpack(quads):
                tint = red, green, blue, alpha
                if tint == WHITE and source[2:] == [w, h]:
                    target.blit(whole, (x, y), source)
                    continue
                key = whole, w, h, *source, tint
                if not (piece := self._recall(key)):
                    piece = pygame.transform.scale(whole.subsurface(source), (w, h))
                    piece.fill(tint, special_flags=pygame.BLEND_RGBA_MULT)
                    self._surfaces[key] = piece
                target.blit(piece, (x, y))
        self._older, self._surfaces = self._surfaces, {}

    def _recall(self, key: object) -> pygame.Surface | None:
        if surface := self._surfaces.get(key) or self._older.get(key):
            self._surfaces[key] = surface
        return surface

    def _surface(self, image: Image) -> pygame.Surface:
        if surface := self._recall(image):
            return surface
        pixels = (filter_on_cpu(image) if isinstance(image, LazyImage) else image).pixels
        surface = surface_of(pixels if pixels.shape[2] == 3 else as_rgba(pixels))
        self._surfaces[image] = surface
        return surface


def _is_preview(image: LazyImage) -> bool:
    """The cheapest filters must always pass for quick, since previews are made with them."""
    plan, kernel = image.plan, image.plan.stage.kernel
    if not isinstance(image, Filtered):
        return kernel.copies_pixels
    is_near = max(image.plan.x.step, image.plan.y.step) < 2
    is_cheap = kernel.copies_pixels or (kernel.is_sampler and not kernel.reads_mipmaps)
    return is_cheap and not plan.before and is_near
