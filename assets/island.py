"""Island: a small game that shows zoomlab's filters live. `zoomlab play` starts it.

Walk with the arrows or WASD, or hold a mouse button, and find the gems. The digits switch filters.
It is plain pygame but for the lines that name `display`. Copy it, and make it your own.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import product
from math import sin
from pathlib import Path
from random import Random

import pygame
from pygame import Rect, Surface, Vector2

from zoomlab.game import Display

# The window is no whole multiple of the game, since that is where filters differ most.
SIZE, WINDOW, TILE, RATE = (256, 144), (1120, 630), 16, 60
FILTERS = {
    "pixel-art": "Sharp and steady at any size",
    "nearest": "Uneven pixels, which shimmer",
    "gl-linear": "Steady, but blurred",
    "catmull-rom": "A crisper blur",
    "scale2x": "Rounded steps",
    "xbr": "Redrawn with curves",
}

# ~ sea   : sand   = jetty   . grass   T tree   o rock   H house   * gem   @ you
MAP = """
~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~
~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~
~~~~~~~~::::::::~~~~~~~~~~~~~:::::~~~~~~
~~~~~::::..T..T::::~~~~~~~~:::T..:::~~~~
~~~~::..T.T..T...T::~~~~~~::...*.T.::~~~
~~~::T......*..T...::~~~~~:.T.....o.:~~~
~~~:..T.T.......T...:~~~~~::...T...::~~~
~~~:T....o..T.....T.::~~~~~:::...:::~~~~
~~~::.T.......H......:~~~~~~~:::::~~~~~~
~~~~:...T..........o.:~~~~~~~~~=~~~~~~~~
~~~~::......T.@..*...::~~~~~~~~=~~~~~~~~
~~~~~:.T..............:======:::::~~~~~~
~~~~::....:::::..T..:::~~~~~::...::::~~~
~~~::..o.::~~~::...::~~~~~~~:..T..T.::~~
~~~:..T..:~~~~~:...:~~~~~~~~:.*...o..:~~
~~~:.*...::~~~::.T.::~~~~~~~::.T...T::~~
~~~::.T...:::::.....::~~~~~~~::::::::~~~
~~~~::..T.....T..o...:=====~~~~~~~~~~~~~
~~~~~:::...T....*..T::~~~~~~~~~~~~~~~~~~
~~~~~~~::::::::::::::~~~~~~~~~~~~~~~~~~~
~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~
~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~~
"""
ROWS = MAP.split()

# fmt: off
COLOURS = {
    "#": "#26203a", "w": "#fff8e8", "s": "#ffcf9e", "y": "#ffd447", "o": "#f0903a", "r": "#e04848",
    "R": "#a02e4a", "b": "#4f7be0", "B": "#3a4aa0", "n": "#b87848", "N": "#7a4838", "e": "#b4b8cc",
    "E": "#787c9c", "l": "#a4dc58", "g": "#48a848", "G": "#27704c", "p": "#ff7ac0", "P": "#c040a0",
}
SEA, SHALLOWS, FOAM, WET_SAND, SAND, GRASS = (
    "#2f78c8", "#48a8dc", "#dcf6ff", "#d4ac70", "#f4dc9c", "#78c450",
)
HERO = """
    ....####....
    ...#yyyy#...
    ..#yyyyyy#..
    .##orrrrr###
    #yyyyyyyyyy#
    .##NNssss##.
    ..#Nss#s#s#.
    ..#Nss#s#s#.
    ...#sssss#..
    ..#brrrrr#..
    .#bbbbbrbb#.
    .#sbbbbbbs#.
    ..#BBBBBB#..
"""
LEGS = "..#NN##NN#.. ...##..##...", ".#NN#..#NN#. ..##....##..", "...#NNNN#... ....####...."
GEM = "..#####.. .#wwppP#. #wwpppPP# #pppppPP# .#pppPP#. ..#pPP#.. ...#P#... ....#...."
ROCK = """
    ....#####.....
    ..##wweee##...
    .#wweeeeeeE#..
    .#eeeeeEeeEE#.
    #eeeeeEeeEEEE#
    #eEeeeeeEEEEE#
    #EEEEEEEEEEEE#
    .############.
"""
TREE = """
    ........######........
    ......##llllgg##......
    .....#llllllgggg#.....
    ....#lllglllggggG#....
    ...##llllgggggggG##...
    ..#llglggggggGggGgg#..
    .#llllggggGgggGGggGG#.
    .#lllggggggGGGglggGG#.
    #lgllgggllgggglllggGG#
    #ggggggllllgggglgggGG#
    #gggGggglgggggggggGGG#
    #GgggGgggggggGgggGGGG#
    .#GGGGGgggggGGGGGGGG#.
    .#GGGGGGGGGGGGGGGGGG#.
    ..##GGGG#GGGG#GGGG##..
    ....####N####N####....
    ........#NNNN#........
    ........#nnNN#........
    .......#nnnNNN#.......
    .......########.......
"""
HOUSE = """
    ....................####......
    .....################eE#......
    ....#rrrrrrrrrrrrrrr#eE##.....
    ...#rrorrrorrrorrror####r#....
    ...#RrrrRrrrRrrrRrrrRrrrR#....
    ..#rrRRRrRRRrRRRrRRRrRRRrr#...
    ..#rorrrorrrorrrorrrorrror#...
    .#rrrRrrrRrrrRrrrRrrrRrrrRr#..
    .#RRRrRRRrRRRrRRRrRRRrRRRrR#..
    #rrrorrrorrrorrrorrrorrrorrr#.
    #RRRRRRRRRRRRRRRRRRRRRRRRRRR#.
    .###########################..
    ..#NeeeeeeeeeeeeeeeeeeeeeN#...
    ..#nw#####www###www#####wn#...
    ..#nw#w#b#ww#nnn#ww#w#b#wn#...
    ..#nw#####w#nnNnn#w#####wn#...
    ..#nw#b#b#w#nnNnn#w#b#b#wn#...
    ..#nw#####w#nnNny#w#####wn#...
    ..#nwwwwwww#nnNnn#wwwwwwwn#...
    ..#EeEeeEee#nnNnn#eeEeeEeE#...
    ..#########################...
"""
# fmt: on


def sprite(art: str) -> Surface:
    """Each letter is a pixel, and each word a row."""
    rows = art.split()
    image = Surface((len(rows[0]), len(rows)), pygame.SRCALPHA)
    for y, row in enumerate(rows):
        for x, letter in enumerate(row):
            image.set_at((x, y), COLOURS.get(letter, (0, 0, 0, 0)))
    return image


def tiles(letters: str) -> Iterator[Rect]:
    for (y, row), x in product(enumerate(ROWS), range(len(ROWS[0]))):
        if row[x] in letters:
            yield Rect(x * TILE, y * TILE, TILE, TILE)


def paint_ground(tide: int) -> Surface:
    """The whole map at one height of the tide. Overlapping discs make the coast round."""
    ground, random = Surface((len(ROWS[0]) * TILE, len(ROWS) * TILE)), Random(1)
    ground.fill(SEA)
    for tile in tiles("~"):
        x, y = tile.x + random.randrange(10) + tide, tile.y + random.randrange(14)
        pygame.draw.lines(ground, SHALLOWS, False, [(x, y), (x + 2, y + 1), (x + 5, y)])
    green = ".To*H@"
    shore = (SHALLOWS, 21 + tide), (FOAM, 15 + tide), (WET_SAND, 14), (SAND, 12)
    for colour, radius in shore:
        for tile in tiles(":" + green):
            pygame.draw.circle(ground, colour, tile.center, radius)
    for colour, drop in (COLOURS["g"], 2), (GRASS, 0):
        for tile in tiles(green):
            pygame.draw.circle(ground, colour, tile.move(0, drop).center, 12)
    plants = [sprite(art) for art in (".w. wyw .w. .g.", ".r. ryr .r. .g.", *["g..g .gg."] * 4)]
    for tile in tiles("."):
        ground.blit(random.choice(plants), tile.move(random.randrange(12), random.randrange(12)))
    for tile in tiles("ToH"):
        pygame.draw.ellipse(ground, COLOURS["g"], (tile.x - 2, tile.bottom - 7, 20, 8))
    for tile in tiles("="):
        ground.fill(COLOURS["N"], tile.inflate(0, 2).move(0, 1))
        for plank in range(0, TILE, 4):
            ground.fill(COLOURS["n"], (tile.x + plank, tile.y, 3, TILE))
    return ground


class Island:
    def __init__(self, size: Sequence[int]) -> None:
        self.grounds = [paint_ground(tide) for tide in (0, 1, 2, 1)]
        self.poses = [sprite(HERO + legs) for legs in LEGS]
        self.gem, self.gems = sprite(GEM), list(tiles("*"))
        art = {"T": sprite(TREE), "o": sprite(ROCK), "H": sprite(HOUSE)}
        self.scenery = [(image, tile) for letter, image in art.items() for tile in tiles(letter)]
        self.walls = [*tiles("~"), *(tile.inflate(-4, -8).move(0, 2) for tile in tiles("ToH"))]
        self.feet = next(tiles("@")).inflate(-8, -12)
        self.view, self.ticks, self.pose, self.faces_left = Vector2(*size), 0, 0, False
        self.camera = self.feet.center - self.view / 2

    def step(self, across: int, down: int) -> None:
        """The hero moves by whole pixels, and the camera glides after by fractions."""
        self.ticks += 1
        for move in (across, 0), (0, down):
            if self.feet.move(move).collidelist(self.walls) < 0:
                self.feet.move_ip(move)
        self.pose = 1 + self.ticks // 8 % 2 if across or down else 0
        self.faces_left = across < 0 if across else self.faces_left
        self.gems = [gem for gem in self.gems if not gem.colliderect(self.feet)]
        self.camera = self.camera.lerp(self.feet.center - self.view / 2, 0.04)

    def draw(self, screen: Surface) -> Vector2:
        """Draws at the camera's whole pixels. Returns the fraction that is left."""
        corner = self.camera // 1
        screen.fill(SEA)
        screen.blit(self.grounds[self.ticks // 24 % 4], -corner)
        hero = pygame.transform.flip(self.poses[self.pose], self.faces_left, False)
        hover = round(2 * sin(self.ticks / 12)) - 4
        gems = [(self.gem, gem.move(0, hover)) for gem in self.gems]
        things = [*self.scenery, *gems, (hero, self.feet.move(0, 2))]
        for image, place in sorted(things, key=lambda thing: thing[1].bottom):
            screen.blit(image, image.get_rect(midbottom=place.move(0, -2).midbottom).move(-corner))
        return self.camera - corner


def steering(display: Display, island: Island) -> tuple[int, int]:
    if any(pygame.mouse.get_pressed()):
        way = island.camera // 1 + display.to_game(pygame.mouse.get_pos()) - island.feet.center
        return (way.x > 2) - (way.x < -2), (way.y > 2) - (way.y < -2)
    held = pygame.key.get_pressed()
    across = (held[pygame.K_RIGHT] or held[pygame.K_d]) - (held[pygame.K_LEFT] or held[pygame.K_a])
    down = (held[pygame.K_DOWN] or held[pygame.K_s]) - (held[pygame.K_UP] or held[pygame.K_w])
    return across, down


def switch(display: Display, filter: str) -> None:
    try:
        display.filter = filter
    except ValueError as error:
        display.say("That filter cannot run", str(error), seconds=8)


def caption(display: Display, island: Island) -> tuple[str, str]:
    name = Path(display.filter).name
    gems = f"Gems left: {len(island.gems)}" if island.gems else "You found every gem!"
    parts = FILTERS.get(name), f"1-{len(display.filters)} switch, arrows walk", gems
    return name, "   ·   ".join(filter(None, parts))


def main(filters: Sequence[str] = tuple(FILTERS), first: int = 0) -> None:
    # The margin is one more column and row, which the camera's fraction brings into view.
    display = Display(SIZE, "pixel-art", window=WINDOW, margin=1, filters=filters)
    pygame.display.set_caption("Island")
    switch(display, filters[first])
    island, clock = Island(SIZE), pygame.time.Clock()
    while True:
        for event in pygame.event.get():
            is_key = event.type == pygame.KEYDOWN
            if event.type == pygame.QUIT or (is_key and event.key in (pygame.K_ESCAPE, pygame.K_q)):
                return pygame.quit()
            # By the key's place, so that every keyboard layout has its digits.
            if is_key and 0 <= (digit := event.scancode - pygame.KSCAN_1) < min(len(filters), 9):
                switch(display, filters[digit])
            display.handle(event)
        # A slow frame takes several steps, so the pace stays the same.
        steps = round(clock.tick(RATE) / 1000 * RATE)
        for _ in range(min(max(steps, 1), 15)):
            island.step(*steering(display, island))
        display.say(*caption(display, island), seconds=None)
        display.flip(offset=island.draw(display.surface))


if __name__ == "__main__":
    main(sys.argv[1:] or tuple(FILTERS))
