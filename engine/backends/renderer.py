"""What a renderer does: it filters images and draws rectangles."""

from collections.abc import Generator, Iterator, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..core.errors import Failure
from ..filters.filter import Filter, Stage
from ..pictures.picture import Picture
from ..upscalers.recipe import Run
from .draw_list import DrawList
from .images import Halving, LazyImage, LazyPicture, Upscaled, Warped

Rgba = NDArray[np.uint8]


class Renderer(Protocol):
    # "gl" or "cpu".
    name: str
    # What does the work, as the driver calls it.
    device: str
    # Whether that is the processor, be it through OpenGL.
    is_software: bool
    # The longest side of a frame.
    longest_side: int

    def can_filter(self, image: LazyImage) -> bool:
        """Whether it can make this image at all."""

    def is_quick(self, image: LazyImage, panes: int = 1) -> bool:
        """Whether so many like it can go in a draw list, and be filtered while the user waits."""

    def read(self, image: LazyImage) -> Rgba:
        """Filter an image now, however long it takes."""

    def read_in_steps(self, image: LazyImage) -> Generator[None, None, Rgba]:
        """The same, with pauses in which frames can be drawn."""

    def stands_in_for(self, stage: Stage) -> str | None:
        """A notice, if the stage is meant to be the driver's own work and is not."""

    def wait_for_display(self) -> None:
        """Until the window can be drawn into, so that a frame's time leaves that wait out."""

    def draw(self, frame: DrawList) -> None:
        """Draw into the window."""

    def capture(self, frame: DrawList) -> Rgba:
        """Draw off screen. Alpha is straight."""

    def prepare(self, image: LazyImage) -> None:
        """Filter an image and wait for it, as a frame would that shows nothing else."""

    def warm_up(self, like: Picture, filters: Sequence[Filter]) -> Iterator[None]:
        """Get ready for pictures like this one, a short step at a time, while the window idles."""

    def forget(self) -> None:
        """Let go of the pictures that are held."""

    def close(self) -> None: ...


def runs_on_cpu(lazy: LazyPicture, renderer: Renderer, *, however_slow: bool = False) -> bool:
    """The one rule that picks a back end: NumPy, which a worker can run, or else the renderer."""
    if isinstance(lazy, Halving | Upscaled):  # An upscaler's GL is in a process of its own.
        return True
    if lazy.needs_gl:
        return False
    if isinstance(lazy, Warped):  # Even software GL is far quicker at these, and can go in steps.
        return renderer.name == "cpu" or not renderer.can_filter(lazy)
    if lazy.plan.is_target or lazy.is_stage:  # so that its pixels are those of `zoomlab resize`
        return True
    return not (renderer.can_filter(lazy) if however_slow else renderer.is_quick(lazy))


def upscales_on_gl(run: Run, renderer: Renderer) -> bool:
    """Our own upscalers can go either way: as a hook file on GL, or in NumPy."""
    if not (run.function and run.passes):
        return not run.function
    return renderer.name == "gl" and not (renderer.is_software and run.function.beats_software_gl)


def check_drawable(filter: Filter, renderer: Renderer) -> None:
    for stage in filter.stages:
        if stage.kernel.needs_gl and renderer.name != "gl":
            name = stage.kernel.name
            raise Failure(f"{name} is a whole shader, which needs OpenGL: use --renderer gl")


def as_rgba(pixels: NDArray[np.uint8]) -> Rgba:
    channels = pixels.shape[2]
    if channels == 4:
        return pixels
    rgba = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    for channel in range(3):  # far quicker than broadcasting over 3
        rgba[..., channel] = pixels[..., channel if channels == 3 else 0]
    if channels == 2:
        rgba[..., 3] = pixels[..., 1]
    return rgba
