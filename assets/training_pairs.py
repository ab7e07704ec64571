"""What the networks learn from: a picture, and a copy at half its size that may be damaged."""

import io
from typing import Any

import numpy as np
from dead_leaves import LANCZOS, Random, spread, textured
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]

# A network that knows one reducer rings on the others. Each is a filter, a gamma and a share.
REDUCERS = (
    (Image.Resampling.BICUBIC, 1.0, 0.55),
    (Image.Resampling.BOX, 1.0, 0.2),
    (Image.Resampling.BOX, 2.2, 0.15),
    (Image.Resampling.LANCZOS, 1.0, 0.1),
)


def halved(random: Random, full: Image.Image) -> Image.Image:
    resample, gamma, _ = REDUCERS[random.choice(len(REDUCERS), p=[row[2] for row in REDUCERS])]
    light = np.linspace(0, 1, 256, dtype=np.float32) ** gamma
    size = full.width // 2, full.height // 2
    bands = [Image.fromarray(light[np.asarray(band)]) for band in full.split()]
    small = np.dstack([np.asarray(band.resize(size, resample)) for band in bands])
    return in_8_bits(255 * small.clip(0, 1).squeeze() ** (1 / gamma))


def in_8_bits(values: Array) -> Image.Image:
    return Image.fromarray(np.rint(values).clip(0, 255).astype(np.uint8))


def noisy(random: Random, image: Image.Image) -> Image.Image:
    """With grain that is grey, or has a value of its own in each channel."""
    grain = random.normal(0, spread(random, 2, 12), (image.height, image.width, 3))
    return in_8_bits(np.asarray(image) + (grain[..., :1] if random.random() < 0.2 else grain))


def coded(image: Image.Image, format: str, **options: int) -> Image.Image:
    file = io.BytesIO()
    image.save(file, format, **options)
    return Image.open(file)


def damaged(random: Random, image: Image.Image) -> Image.Image:
    """By noise, compression, both or neither. WebP stands in for video, which is much alike."""
    codec = random.choice(["JPEG", "WEBP", "none"], p=[0.5, 0.15, 0.35])
    if random.random() < (0.65 if codec == "none" else 0.1):
        image = noisy(random, image)
    quality = int(random.uniform(25, 95))
    if codec == "JPEG":
        return coded(image, "JPEG", quality=quality, subsampling=2 * (random.random() < 0.85))
    return coded(image, "WEBP", quality=quality, method=0) if codec == "WEBP" else image


def varied(random: Random, stock: Array, index: int) -> Image.Image:
    """Shifted and turned, which makes another small copy of the same picture."""
    side, pixels = stock.shape[1], stock[index]
    if random.random() < 0.25:
        # Four in one have the dense detail of a photograph that has been made smaller.
        four = stock[random.integers(len(stock), size=(2, 2))]
        mosaic = Image.fromarray(four.swapaxes(1, 2).reshape(2 * side, 2 * side, 3))
        reach = side * random.uniform(1.2, 2)
        pixels = np.asarray(mosaic.resize((side, side), LANCZOS, (0, 0, reach, reach)))
    if random.random() < 0.15:  # grey, lest a network learn that every edge has a colour
        pixels = np.asarray(Image.fromarray(pixels).convert("L"))
    top, left = random.integers(3, size=2)
    pixels = pixels[top : side - 2 + top, left : side - 2 + left]
    return Image.fromarray(np.rot90(pixels[:: random.choice([1, -1])], int(random.integers(4))))


def roughened(random: Random, image: Image.Image) -> Image.Image:
    """With faint texture all over. A network that sees too little takes it all for damage."""
    grey, *colours = (textured(random, *image.size) for _ in range(4))
    rough = spread(random, 1, 8) * grey[..., None] + spread(random, 0.3, 2.5) * np.dstack(colours)
    return in_8_bits(np.asarray(image) + rough)


def ruled(random: Random, image: Image.Image) -> Image.Image:
    """With hairlines that are nearly level or upright, whose long steps turn ropy most easily."""
    values = np.asarray(image, float)
    y, x = np.indices(values.shape) - len(values) / 2
    for _ in range(8):
        angle = random.integers(2) * np.pi / 2 + random.normal(0, 0.25)
        across = x * np.sin(angle) + y * np.cos(angle) + random.uniform(-0.5, 0.5) * len(values)
        cover = (spread(random, 0.4, 1.2) + 0.5 - abs(across)).clip(0, 1)
        values += cover * (random.uniform(0, 255) - values)
    return in_8_bits(values)


def pairs(random: Random, stock: Array, restores: bool) -> tuple[Array, Array]:
    """The small copies and the full pictures. Their last axis holds RGB, or else luma."""
    full = [varied(random, stock, i).convert("RGB" if restores else "L") for i in range(len(stock))]
    if restores:
        full = [roughened(random, image) if random.random() < 0.6 else image for image in full]
    else:
        full = [ruled(random, image) if random.random() < 0.25 else image for image in full]
    small = [halved(random, image) for image in full]
    if restores:
        small = [damaged(random, image) for image in small]
        # Mending all the damage wipes away real texture too, so a quarter of it is left.
        full = [
            Image.blend(image, copy.resize(image.size, LANCZOS), 0.25)
            for image, copy in zip(full, small, strict=True)
        ]
    given, wanted = ([np.atleast_3d(np.asarray(i)) for i in images] for images in (small, full))
    return np.stack(given), np.stack(wanted)
