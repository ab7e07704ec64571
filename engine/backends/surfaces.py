"""Between pygame's Surfaces and Pillow's images, or arrays of bytes as RGB or RGBA."""

import numpy as np
import pygame
from PIL import Image
from pygame import Surface as Surface

from ..core.arrays import Pixels

# Blue, green, red and a spare byte, as windows have them.
OPAQUE_MASKS = 0xFF0000, 0xFF00, 0xFF, 0


def pixels_of_surface(surface: Surface) -> Pixels:
    # Asked for RGBA, pygame 2.6 makes up an opaque surface's alpha from its blue.
    data = pygame.image.tobytes(surface, "RGBA" if surface.get_masks()[3] else "RGB")
    return np.frombuffer(data, np.uint8).reshape(surface.get_height(), surface.get_width(), -1)


def surface_of(pixels: Pixels) -> Surface:
    """It may share the array's memory."""
    size = pixels.shape[1], pixels.shape[0]
    if pixels.shape[2] == 3:
        return pygame.image.frombuffer(np.ascontiguousarray(pixels).data, size, "RGB")
    # In the window's own order of bytes, for which pygame has quick ways to blend.
    return pygame.image.frombuffer(
        np.ascontiguousarray(pixels[..., [2, 1, 0, 3]]).data, size, "BGRA"
    )


def image_of_surface(surface: Surface) -> Image.Image:
    """A colour key becomes transparency, so that it tints nothing."""
    size, key = surface.get_size(), surface.get_colorkey()
    if 0 in size:
        raise ValueError("the picture is empty")
    if surface.get_bitsize() == 8:
        image = Image.frombytes("P", size, pygame.image.tobytes(surface, "P"))
        image.putpalette([part for colour in surface.get_palette() for part in colour[:3]])
    else:
        # Through 32 bits, since `tobytes` would leave the white of a 16-bit Surface grey.
        plain, deep = (
            surface.copy(),
            Surface(size, pygame.SRCALPHA * bool(surface.get_masks()[3]), 32),
        )
        plain.set_alpha(None)
        deep.blit(plain, (0, 0))
        image = Image.fromarray(pixels_of_surface(deep))
    if key:
        alpha = pygame.surfarray.array_colorkey(surface).T
        if image.mode == "P":
            indices = np.asarray(image)[alpha == 0]
            image.info["transparency"] = int(indices[0]) if indices.size else surface.map_rgb(key)
        else:
            own = np.asarray(image.convert("RGBA"))[..., 3]
            image.putalpha(Image.fromarray(np.minimum(own, alpha)))
    return image


def surface_like(original: Surface, image: Image.Image) -> Surface:
    """Of 32 bits, unless the image has a palette."""
    if image.mode == "P":
        surface = pygame.image.frombytes(image.tobytes(), image.size, "P")
        surface.set_palette(original.get_palette())
        surface.set_colorkey(image.info.get("transparency"))
    elif image.mode == "RGBA":
        surface = surface_of(np.asarray(image)).copy()
    else:
        surface = Surface(image.size, 0, 32, OPAQUE_MASKS)
        surface.blit(surface_of(np.asarray(image)), (0, 0))
    if (alpha := original.get_alpha()) not in (None, 255):
        surface.set_alpha(alpha)
    return surface
