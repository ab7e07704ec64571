"""Paint icon.png, a flower that is half pixels and half smooth: python assets/paint_icon.py"""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

SIZE, SUPERSAMPLING = 128, 8
# Sixteen blocks across stay whole pixels at 16, 32 and 64 pixels.
BLOCKS = 16


def flower(size: int) -> NDArray[np.uint8]:
    """The flower on its dark ground, with one sample for each pixel."""
    axis = (np.arange(size) + 0.5) / size * 2 - 1
    x, y = np.meshgrid(axis, axis)
    radius = np.hypot(x, y)
    pixels = np.full((size, size, 3), (18, 38, 40), np.uint8)
    stops = (0.2, 0.42, 0.62, 0.85)
    colours = np.array([(116, 18, 108), (226, 76, 154), (250, 158, 196), (255, 226, 232)])
    pink = np.dstack([np.interp(radius, stops, channel) for channel in colours.T])
    for turn in np.arange(5) * 2 * np.pi / 5:
        along, across = x * np.sin(turn) - y * np.cos(turn), x * np.cos(turn) + y * np.sin(turn)
        petal = np.hypot((along - 0.48) / 0.38, across / 0.29) < 1
        pixels[petal] = pink[petal]
    pixels[radius < 0.3] = colours[0]
    pixels[radius < 0.22] = (255, 208, 64)
    return pixels


def paint() -> Image.Image:
    size = SIZE * SUPERSAMPLING
    icon = Image.fromarray(flower(size))
    blocky = Image.fromarray(flower(BLOCKS)).resize(icon.size, Image.Resampling.NEAREST)
    icon.paste(blocky.crop((0, 0, size // 2, size)))
    tile = Image.new("L", icon.size)
    ImageDraw.Draw(tile).rounded_rectangle((0, 0, size - 1, size - 1), size // 5, fill=255)
    icon.putalpha(tile)
    return icon.reduce(SUPERSAMPLING)


if __name__ == "__main__":
    paint().save(Path(__file__).with_name("icon.png"), optimize=True)
