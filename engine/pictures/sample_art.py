"""The samples that are drawn from maps, a character to a pixel: the fox at dusk, and the tiles."""

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT, GROUND = 96, 54, 44

PALETTE = {
    # The sky from the top down, then the far and the near hills.
    "1": "2a2658",
    "2": "443478",
    "3": "734a92",
    "4": "b4649c",
    "5": "ec9294",
    "6": "6a4a8c",
    "7": "403a70",
    "k": "22162c",
    "w": "fff6e4",
    "c": "e4c8a8",
    "o": "f48c34",
    "O": "c45a2c",
    "y": "ffdc58",
    "Y": "dc9c30",
    "g": "84cc58",
    "G": "409450",
    "t": "24545c",
    "b": "845040",
    "B": "583440",
    "m": "e0486c",
    "M": "a03060",
    "s": "64c8f0",
}

FOX = """
    .............kk......kk.
    .............kok....kok.
    .kkk.........kcokkkkock.
    kwwwk........kooooooook.
    kwwwwk......kooooooooook
    kwwwook.....koookoookook
    kwwoook.....kwookoookowk
    kooooook....kwwwowkwowwk
    kOoooook.....kwwwwwwwwk.
    .kOooookkkkkkkssssssskk.
    .kOOoookoooosssssssssk..
    ..kOOOkoooossooowwwwk...
    ...kkkkoooooooooowwwk...
    ......kOooOOOOooOwwk....
    ......kOOOkkkkOoOkOk....
    ......kBBk....kBBkBBk...
    ......kkkk....kkkkkkk...
"""
TOADSTOOL = """
    ..................kkkk....
    .........kkkkkkkk.kcbk....
    ......kkkmmmmwwwmkkcbk....
    ....kkmmmmmmmwwwmmmmkk....
    ...kmmwwwmmmmmmmmmmmmMk...
    ..kmmwwwwwmmmmmmmmwwmmMk..
    .kmmmwwwwwmmmmmmmwwwwmMMk.
    .kmmmmwwwmmmwwmmmmwwmmMMk.
    kwwmmmmmmmmmwwmmmmmmmMMcck
    kwwmmmmmmmmmmmmmmmmMMMMcck
    kMMMMMMMMMMMMMMMMMMMMMMMMk
    .kkkkkkkkkkkkkkkkkkkkkkkk.
    .....kcccccccccccccck.....
    .....kwwwwwwwwwBBBcck.....
    ....kwwwBBBwwwByByBcck....
    ....kwwBbbbBwwBBBBBcck....
    ....kwBbbBbbBwByByBcck....
    ....kwBbbBbbBwwBBBwcck....
    ....kwBbbBbyBwwwwwwcck....
    ....kwBbbBbbBwwwwwccck....
    ....kwBbbBbbBwwwwcccck....
    ....kkkkkkkkkkkkkkkkkk....
"""
PINE = """
    .....t.....
    .....t.....
    ....Gtt....
    ...Gtttt...
    ....ttt....
    ...Gtttt...
    ..GGttttt..
    .Gtttttttt.
    ...ttttt...
    ..GGttttt..
    .GGttttttt.
    Gtttttttttt
    ...ttttt...
    .GGGtttttt.
    GGttttttttt
    ....BBB....
    ....BBB....
"""
MOON = """
    ..wwww..
    .wwwc...
    wwwc....
    wwwc....
    wwwc....
    wwwwc..c
    .wwwwww.
    ..wwww..
"""
CLOUD = """
    ......5555........
    ....55555555.555..
    .5555555445555555.
    444444444444444444
"""
COIN = """
    .kkkk.
    kwyyYk
    kyyYYk
    kyyYYk
    kyYYYk
    .kkkk.
"""
HEART = """
    .mm.mm.
    mwmmmmM
    mmmmmmM
    .mmmmM.
    ..mmM..
    ...M...
"""
DAISY = """
    .w.
    wyw
    .w.
    .Gg
    gG.
"""
TURF = """
    gggggggggggg
    gGgggGGgggGg
    GGGgGGGGgGGG
    BGGGBBGGGGBB
    bBBBbbBBBBbb
    bbbbbbbbbbbb
    bbcbbbbbBbbb
    bbBBbbbbbbbb
    BbbbBbBbbbBb
    bBbBBBbBbBBB
"""
STARS = ((33, 4), (41, 10), (49, 2), (57, 7), (66, 3), (90, 12), (7, 13), (25, 12), (92, 3))


def stamp(scene: NDArray[np.str_], art: str, left: int, bottom: int) -> None:
    cells = np.array([list(row) for row in art.split()])
    rows, columns = cells.shape
    np.copyto(scene[bottom - rows : bottom, left : left + columns], cells, where=cells != ".")


def sprite() -> NDArray[np.uint8]:
    y, x = np.indices((HEIGHT, WIDTH))
    # Where two bands of sky meet, they are dithered like a checkerboard.
    band = (y + 2 * ((x + y) % 2) - 3) // 7
    scene = np.array(list("12345"))[band.clip(0, 4)]
    scene[y > 33.2 + 3 * np.sin(x / 7) + 2 * np.sin(x / 17 + 3)] = "6"
    scene[y > 39 + 2 * np.sin(x / 9 + 2)] = "7"
    for column, row in STARS:
        scene[row, column] = "w"
    for art, lefts, bottom in (
        (HEART, (3, 11, 19), 9),
        (MOON, (75,), 12),
        (CLOUD, (9,), 20),
        (CLOUD, (55,), 16),
        (PINE, (0,), GROUND),
        (PINE, (8,), GROUND + 3),
        (TOADSTOOL, (68,), GROUND),
        (FOX, (21,), GROUND),
        (COIN, (47, 61), 28),
        (COIN, (54,), 24),
        (DAISY, (50, 58, 65), GROUND),
        (TURF, range(0, WIDTH, 12), HEIGHT),
    ):
        for left in lefts:
            stamp(scene, art, left, bottom)
    return painted(scene)


def painted(scene: NDArray[np.str_]) -> NDArray[np.uint8]:
    pixels = np.zeros((*scene.shape, 3), np.uint8)
    for character, colour in PALETTE.items():
        pixels[scene == character] = list(bytes.fromhex(colour))
    return pixels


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
