"""Between pygame's Surfaces and arrays of bytes, as RGB or RGBA."""

import numpy as np
import pygame

from ..core.arrays import Pixels


def pixels_of_surface(surface: pygame.Surface) -> Pixels:
    # Asked for RGBA, pygame 2.6 makes up an opaque surface's alpha from its blue.
    data = pygame.image.tobytes(surface, "RGBA" if surface.get_masks()[3] else "RGB")
    return np.frombuffer(data, np.uint8).reshape(surface.get_height(), surface.get_width(), -1)


def surface_of(pixels: Pixels) -> pygame.Surface:
    """It may share the array's memory."""
    size = pixels.shape[1], pixels.shape[0]
    if pixels.shape[2] == 3:
        return pygame.image.frombuffer(np.ascontiguousarray(pixels).data, size, "RGB")
    # In the window's own order of bytes, for which pygame has quick ways to blend.
    return pygame.image.frombuffer(
        np.ascontiguousarray(pixels[..., [2, 1, 0, 3]]).data, size, "BGRA"
    )
