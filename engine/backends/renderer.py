"""What a renderer does: it filters images and draws rectangles."""

from threading import Event
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..filters.kernel import Kernel
from ..pictures.convert import to_8bit
from ..pictures.picture import Picture
from ..view.pane import Filtered
from .cpu.apply import apply_plan
from .draw_list import DrawList

Rgba = NDArray[np.uint8]


class Renderer(Protocol):
    # "gl" or "cpu".
    name: str
    # What does the work, as the driver calls it.
    device: str
    # The longest side of a frame.
    longest_side: int

    def is_quick(self, image: Filtered) -> bool:
        """Whether this can go in a draw list, and be filtered while the user waits."""

    def read(self, image: Filtered) -> Rgba:
        """Filter an image now, however long it takes."""

    def draw(self, frame: DrawList) -> None:
        """Draw into the window."""

    def capture(self, frame: DrawList) -> Rgba:
        """Draw off screen. Alpha is straight."""

    def read_kernel(self, path: str) -> Kernel:
        """Read a user's .glsl file, or raise Failure."""

    def prepare(self, image: Filtered) -> None:
        """Filter an image and wait for it, as a frame would that shows nothing else."""

    def forget(self) -> None:
        """Let go of the pictures that are held."""

    def close(self) -> None: ...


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
