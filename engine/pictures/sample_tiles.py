"""The samples that tile without a seam, for floors: fine checks, a road, and a pixel-art map."""

import numpy as np
from numpy.typing import NDArray

from .sample_sprite import DAISY, PINE, TOADSTOOL, painted, stamp

_FLOOR_SIDE, _ROAD_SIDE, _MAP_SIDE = 128, 256, 128

BUSH = """
    ..tttt..
    .tGgGGt.
    tGggGmGt
    tGGmGGGt
    .tGGGGt.
    ..tttt..
"""
FENCE = """
    .c...c...c...c...c..
    cbcccbcccbcccbcccbcc
    .b...b...b...b...b..
    cbcccbcccbcccbcccbcc
    .B...B...B...B...B..
"""
TUFT = """
    G.G
    .G.
"""
WAVE = """
    .ww..
    w..ww
"""


def floor() -> NDArray[np.uint8]:
    """Checks of 8 pixels in slabs of two colours, with a line of 2 pixels between the slabs."""
    y, x = np.indices((_FLOOR_SIDE, _FLOOR_SIDE))
    slabs = np.array([[(236, 232, 220), (24, 26, 34)], [(150, 220, 214), (16, 62, 92)]], np.uint8)
    pixels = slabs[(x // 64 + y // 64) % 2, (x // 8 + y // 8) % 2]
    pixels[((x + 1) % 64 < 2) | ((y + 1) % 64 < 2)] = (255, 140, 60)
    return np.asarray(pixels)


def road() -> NDArray[np.uint8]:
    """Gritty asphalt with markings and a crossing, between pavements of brick."""
    random, (y, x) = np.random.default_rng(12), np.indices((_ROAD_SIDE, _ROAD_SIDE))
    aside = abs(x + 0.5 - _ROAD_SIDE / 2)
    pixels = np.full((_ROAD_SIDE, _ROAD_SIDE, 3), (62, 64, 72), np.float64)
    is_crossing = (y >= 16) & (y < 48) & (aside < 66)
    pixels[(aside > 1) & (aside < 3) & (y > 56)] = (250, 200, 60)
    pixels[(abs(aside - 36) < 1) & (y % 32 < 16) & (y > 56)] = (236, 236, 230)
    pixels[(abs(aside - 70) < 1) | (is_crossing & ((aside + 3) % 12 < 6))] = (236, 236, 230)

    along = x + 8 * (y // 8 % 2)
    shades = random.uniform(0.75, 1.15, (_ROAD_SIDE // 8, _ROAD_SIDE // 16))[
        y // 8, along % _ROAD_SIDE // 16
    ]
    bricks = shades[..., None] * (178, 84, 62)
    bricks[(y % 8 == 0) | (along % 16 == 0)] = (214, 202, 184)
    pixels = np.where(aside[..., None] > 80, bricks, pixels)
    pixels[(aside > 75) & (aside <= 80)] = (168, 170, 174)
    pixels[(aside > 75) & (aside <= 80) & (y % 32 == 0)] = (84, 86, 92)
    grit = random.uniform(-13, 13, (_ROAD_SIDE, _ROAD_SIDE, 1))
    return np.asarray(np.rint(pixels + grit).clip(0, 255), np.uint8)


def tilemap() -> NDArray[np.uint8]:
    """A meadow with a river, a path and a bridge."""
    y, x = np.indices((_MAP_SIDE, _MAP_SIDE))
    scene = np.full(x.shape, "g")
    for spot in range(40):
        stamp(scene, TUFT, spot * 47 % 124, 2 + spot * 29 % 125)
    off_path = abs(y - 70)
    scene[(off_path < 7) | ((off_path == 7) & (x % 2 == 0))] = "c"
    scene[(off_path < 6) & ((x * 3 + y * 7) % 32 == 0)] = "Y"
    scene[(abs(x - 29) < 4) & (y > 52) & (y < 66)] = "c"
    off_river = abs(x - 96 - np.rint(7 * np.sin(2 * np.pi * y / _MAP_SIDE)))
    for width, colour in ((12, "G"), (11, "b"), (9, "w"), (8, "s")):
        scene[off_river < width] = colour
    for art, spots in (
        (WAVE, ((95, 8), (101, 22), (99, 40), (96, 54), (88, 88), (85, 102), (92, 118))),
        (TOADSTOOL, ((19, 54),)),
        (FENCE, ((3, 62), (36, 62), (56, 62), (8, 84), (28, 84))),
        (PINE, ((2, 20), (14, 24), (4, 44), (54, 22), (66, 18), (64, 42), (116, 30), (114, 108))),
        (PINE, ((52, 104), (63, 112), (44, 124))),
        (BUSH, ((34, 14), (47, 50), (78, 50), (10, 100), (26, 116), (108, 92), (118, 56))),
        (DAISY, ((22, 96), (30, 100), (36, 94), (6, 118), (66, 88), (42, 26), (106, 122))),
    ):
        for left, bottom in spots:
            stamp(scene, art, left, bottom)
    is_bridge = (off_path < 8) & (abs(x - 94) < 15)
    scene[is_bridge] = np.where((x % 4 == 2) | (off_path > 5), "B", "O")[is_bridge]
    return painted(scene)
