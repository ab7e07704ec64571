"""Film the small game for the README: python assets/film_island.py"""

import os
from pathlib import Path
from runpy import run_path

import pygame
from PIL import Image

from zoomlab.game import Display

ROOT = Path(__file__).resolve().parents[1]
SIZE, WINDOW, FRAMES, STEPS = (176, 96), (748, 408), 18, 4
# Each filter, and the way that the hero walks under it.
WALK = [
    ("pixel-art", (1, 0)),
    ("xbr", (1, 0)),
    ("gl-linear", (-1, 0)),
    (str(ROOT / "shaders" / "examples" / "scanlines.glsl"), (-1, 0)),
]


def main() -> None:
    os.environ["SDL_VIDEODRIVER"] = "offscreen"
    game = run_path(str(ROOT / "assets" / "island.py"))
    display, island, frames = Display(SIZE, window=WINDOW, margin=1), game["Island"](SIZE), []
    island.camera += 24, 0  # It trails the hero, as it will at the end, so the film loops.
    for filter, way in WALK:
        display.filter, name = filter, Path(filter).name
        display.say(name, game["FILTERS"].get(name, "A shader of your own"), seconds=None)
        for _ in range(FRAMES):
            for _ in range(STEPS):
                island.step(*way)
            display.flip(island.draw(display.surface))
            pixels = pygame.image.tobytes(display.screenshot(), "RGB")
            frames.append(Image.frombytes("RGB", WINDOW, pixels))
    path, duration = ROOT / "docs" / "images" / "island.webp", 1000 * STEPS // game["RATE"]
    frames[0].save(
        path, save_all=True, append_images=frames[1:], duration=duration, quality=52, method=6
    )


if __name__ == "__main__":
    main()
