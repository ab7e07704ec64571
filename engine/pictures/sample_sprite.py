"""The pixel-art sample: a fox at dusk, on its way home. Each character of a map is one pixel."""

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
