"""What a renderer does: it filters images and draws rectangles."""

from collections.abc import Iterator, Sequence
from threading import Event
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..core.errors import Failure
from ..filters.filter import Filter
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..plan.plan import Plan
from .cpu.apply import apply_plan
from .draw_list import DrawList
from .filtered import Filtered

Rgba = NDArray[np.uint8]

# Values that the CPU reads in about a fiftieth of a second.
_QUICK_COST = 20_000_000


class Renderer(Protocol):
    # "gl" or "cpu".
    name: str
    # What does the work, as the driver calls it.
    device: str
    # The longest side of a frame.
    longest_side: int

    def can_filter(self, image: Filtered) -> bool:
        """Whether it can make this image at all."""

    def is_quick(self, image: Filtered) -> bool:
        """Whether this can go in a draw list, and be filtered while the user waits."""

    def read(self, image: Filtered) -> Rgba:
        """Filter an image now, however long it takes."""

    def wait_for_display(self) -> None:
        """Until the window can be drawn into, so that a frame's time leaves that wait out."""

    def draw(self, frame: DrawList) -> None:
        """Draw into the window."""

    def capture(self, frame: DrawList) -> Rgba:
        """Draw off screen. Alpha is straight."""

    def prepare(self, image: Filtered) -> None:
        """Filter an image and wait for it, as a frame would that shows nothing else."""

    def warm_up(self, like: Picture, filters: Sequence[Filter]) -> Iterator[None]:
        """Get ready for pictures like this one, a short step at a time, while the window idles."""

    def forget(self) -> None:
        """Let go of the pictures that are held."""

    def close(self) -> None: ...


def runs_on_cpu(image: Filtered, renderer: Renderer, *, however_slow: bool = False) -> bool:
    """The one rule that picks a back end: NumPy, which a worker can run, or else the renderer."""
    if image.needs_gl:
        return False
    if image.plan.is_target:  # so that its pixels are those of `zoomlab resize`
        return True
    return not (renderer.can_filter(image) if however_slow else renderer.is_quick(image))


def check_drawable(filter: Filter, renderer: Renderer) -> None:
    for stage in filter.stages:
        if stage.kernel.needs_gl and renderer.name != "gl":
            name = stage.kernel.name
            raise Failure(f"{name} is a whole shader, which needs OpenGL: use --renderer gl")


def is_quick_on_cpu(image: Filtered) -> bool:
    def cost(plan: Plan) -> float:
        # Even a filter that skips pixels has to convert all of them.
        source_pixels = plan.x.count * plan.x.step * plan.y.count * plan.y.step
        return max(plan.cost * (8 if plan.is_radial else 1), source_pixels * 4)

    return sum(map(cost, image.plan.chain)) < _QUICK_COST


def filter_on_cpu(image: Filtered, cancel: Event | None = None) -> Picture:
    return Picture(to_8bit(apply_plan(image.source.pixels, image.plan, cancel)), image.source.name)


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
