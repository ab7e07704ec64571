"""`resize` takes and returns pygame's Surfaces."""

import numpy as np
import pygame
import pytest

from tests import reference
from tests.reference import noise, worst
from zoomlab import resize, score

pytestmark = pytest.mark.real_window  # so that pygame-ce runs them too


def read(surface):
    """Pixel by pixel, which shares no code with `resize`."""
    width, height = surface.get_size()
    return np.uint8([[tuple(surface.get_at((x, y))) for x in range(width)] for y in range(height)])


def painted(bits, flags=0):
    """A part of a larger Surface, so that its rows have gaps."""
    surface = pygame.Surface((15, 12), flags, bits).subsurface(1, 2, 11, 9)
    for y, row in enumerate(noise(9, 11, 4).tolist()):
        for x, colour in enumerate(row):
            surface.set_at((x, y), colour)
    return surface


@pytest.mark.parametrize("kind", [[8], [16], [24], [32], [32, pygame.SRCALPHA]])
def test_each_depth_matches_the_reference(kind):
    surface = painted(*kind)
    surface.set_alpha(99)
    made = resize(surface, (25, 14), "mitchell")
    assert worst(read(made), reference.resize(read(surface), (25, 14), "mitchell")) <= 1
    assert (made.get_alpha(), bool(made.get_masks()[3])) == (99, len(kind) == 2)
    made.fill("red")  # It can be drawn on.
    assert made.get_at((0, 0)) == pygame.Color("red")


@pytest.mark.parametrize("bits", [8, 16, 24, 32])
def test_a_colour_key_leaves_no_fringe(bits):
    sprite = pygame.Surface((8, 8), 0, bits)
    sprite.fill("magenta")
    sprite.fill("green", (2, 2, 4, 4))
    sprite.set_colorkey("magenta")
    made = read(resize(sprite, scale=2.5, filter="bilinear"))
    assert (made[0, 0, 3], made[10, 10, 3]) == (0, 255)
    assert (made[made[..., 3] > 0][:, :3] == (0, 255, 0)).all()


def test_a_palette_and_its_key_can_be_kept():
    sprite = painted(8)
    sprite.set_colorkey(sprite.get_at_mapped((3, 3)))
    made = resize(sprite, scale=3, filter="nearest", palette=True)
    theirs = pygame.transform.scale_by(sprite, 3)
    assert np.array_equal(pygame.surfarray.array2d(made), pygame.surfarray.array2d(theirs))
    assert made.get_palette() == sprite.get_palette()
    assert made.get_colorkey() == sprite.get_colorkey()


def test_a_surface_can_be_scored_and_an_empty_one_is_refused():
    assert score(painted(24), read(painted(24))[..., :3])["max_error"] == 0
    with pytest.raises(ValueError, match="the picture is empty"):
        resize(pygame.Surface((0, 4)), (2, 2))
