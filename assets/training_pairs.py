"""What the networks learn from: a picture, and a copy at half its size that may be damaged."""

import io
import math
from collections.abc import Iterator
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import torch
from dead_leaves import BICUBIC, BOX, KINDS, LANCZOS, Random, photograph, spread, textured
from numpy.typing import NDArray
from PIL import Image
from torch import Tensor
from torch.nn import functional

Array = NDArray[Any]
# The small copy and the full picture.
Pair = tuple[Image.Image, Image.Image]
# A part of a picture, and how far each of its pixels lies inside a shape.
Mark = tuple[tuple[slice, slice], Array]
# A picture loses so many pixels of each side, so that it can be shifted.
MARGIN = 2


class Reducer(NamedTuple):
    resample: Image.Resampling
    gamma: float = 1.0


# A network that knows one reducer rings on the others. Drawings and renders mostly come from a box.
REDUCERS = Reducer(BICUBIC), Reducer(BOX), Reducer(BOX, 2.2), Reducer(LANCZOS)
# Their shares: on a soft picture, on one with hard lines and specks, and on a screen's drawing.
ON_SOFT, ON_HARD, ON_SCREEN = (0.65, 0.15, 0.1, 0.1), (0.2, 0.35, 0.4, 0.05), (0.25, 0.75, 0, 0)


def some_reducer(random: Random, shares: tuple[float, ...]) -> Reducer:
    return REDUCERS[random.choice(len(REDUCERS), p=shares)]


def halved(full: Image.Image, reducer: Reducer) -> Image.Image:
    light = np.linspace(0, 1, 256, dtype=np.float32) ** reducer.gamma
    size = full.width // 2, full.height // 2
    bands = [Image.fromarray(light[np.asarray(band)]) for band in full.split()]
    small = np.dstack([np.asarray(band.resize(size, reducer.resample)) for band in bands])
    return in_8_bits(255 * small.clip(0, 1).squeeze() ** (1 / reducer.gamma))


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
    if random.random() < 0.4:
        # Four in one have the dense detail of a photograph that has been made smaller.
        four = stock[random.integers(len(stock), size=(2, 2))]
        mosaic = Image.fromarray(four.swapaxes(1, 2).reshape(2 * side, 2 * side, 3))
        reach = side * random.uniform(1.1, 2)
        resample = LANCZOS if random.random() < 0.5 else BICUBIC
        pixels = np.asarray(mosaic.resize((side, side), resample, (0, 0, reach, reach)))
    if random.random() < 0.15:  # grey, lest a network learn that every edge has a colour
        pixels = np.asarray(Image.fromarray(pixels).convert("L"))
    top, left = random.integers(MARGIN + 1, size=2)
    pixels = pixels[top : side - MARGIN + top, left : side - MARGIN + left]
    return Image.fromarray(np.rot90(pixels[:: random.choice([1, -1])], int(random.integers(4))))


def roughened(random: Random, image: Image.Image) -> Image.Image:
    """With faint texture all over. A network that sees too little takes it all for damage."""
    grey, *colours = (textured(random, *image.size) for _ in range(4))
    rough = spread(random, 1, 8) * grey[..., None] + spread(random, 0.3, 2.5) * np.dstack(colours)
    return in_8_bits(np.asarray(image) + rough)


@cache
def gaussian_matrix(side: int, sigma: float) -> Tensor:
    places = torch.arange(side)
    return (-0.5 * ((places[:, None] - places) / sigma).clip(-6, 6) ** 2).softmax(1)


def blurred(squares: Tensor, sigma: float) -> Tensor:
    """Along the last two axes."""
    matrix = gaussian_matrix(squares.shape[-1], round(sigma, 2))
    return matrix @ squares @ matrix.T


def gaussian(values: Array, sigma: float) -> Array:
    return np.asarray(blurred(torch.tensor(values, dtype=torch.float32), sigma))


def swirled(random: Random, values: Array) -> Array:
    """Bent and stretched, since things in nature flow along curves."""
    knots = random.integers(3, 9)
    push = random.normal(0, random.uniform(0.2, 0.7) / knots, (1, 2, knots, knots))
    field = functional.interpolate(torch.tensor(push).float(), values.shape, mode="bicubic")
    grid = functional.affine_grid(torch.eye(2, 3)[None], [1, 1, *values.shape], False)
    grid += field.permute(0, 2, 3, 1)
    source = torch.tensor(values)[None, None]
    return np.asarray(functional.grid_sample(source, grid, "bicubic", "reflection", False)[0, 0])


def embossed(random: Random, values: Array) -> Array:
    """Lit from one side, with its brightness as its height."""
    down, across = np.gradient(gaussian(values, spread(random, 0.6, 2.5)))
    angle = random.uniform(0, 7)
    slope = across * math.cos(angle) + down * math.sin(angle)
    return np.asarray(
        values * (1 + random.uniform(0, 0.5) * np.tanh(slope / (2 * slope.std() + 1)))
    )


def glowing(random: Random, values: Array) -> Array:
    """Sharp, but with some of its light spread wide."""
    light, share = values.clip(0) ** 2.2, random.uniform(0.2, 0.6)
    light += share * (gaussian(light, spread(random, 0.8, 3)) - light)
    return np.asarray(light ** (1 / 2.2))


def softened(random: Random, values: Array) -> Array:
    return gaussian(values, random.uniform(0.4, 0.9))


# What may happen to a picture of luma, and how often.
EFFECTS = {swirled: 0.55, embossed: 0.25, glowing: 0.2, softened: 0.22}


def hairlines(random: Random, side: int) -> Iterator[Mark]:
    """Thin arcs. Those that are nearly level or upright turn ropy most easily."""
    y, x = np.indices((side, side), np.float32) - side / 2
    for _ in range(random.integers(3, 10)):
        angle = random.integers(2) * np.pi / 2 + random.normal(0, random.choice([0.25, 1]))
        sine, cosine, bend = math.sin(angle), math.cos(angle), random.normal(0, 0.25) / side
        across = x * sine + y * cosine + bend * (x * cosine - y * sine) ** 2
        across += random.uniform(-0.5, 0.5) * side
        yield np.s_[:, :], spread(random, 0.4, 2.2) - abs(across)


def specks(random: Random, side: int) -> Iterator[Mark]:
    """Round dots, many of them in close pairs, which a network must not join into strokes."""
    y, x = np.indices((16, 16)) - 8
    for top, left in random.integers(side - 16, size=(random.integers(50, 200), 2)):
        radii = [spread(random, 0.7, 2) for _ in range(1 + (random.random() < 0.6))]
        apart = np.exp(2j * np.pi * random.random()) * random.uniform(1, 2.2)
        places = x + 1j * y + complex(*random.uniform(-1, 1, 2))
        depths = [
            r - abs(places - sign * r * apart) for r, sign in zip(radii, (1, -1), strict=False)
        ]
        yield np.s_[top : top + 16, left : left + 16], np.max(depths, axis=0)


def marked(random: Random, values: Array, gamma: float) -> Array:
    """With hairlines and specks, laid on in light of that gamma."""
    light = (values / 255).clip(0, 1) ** gamma
    for place, depth in chain(hairlines(random, len(light)), specks(random, len(light))):
        light[place] += (depth + 0.5).clip(0, 1) * (random.beta(0.6, 0.6) ** gamma - light[place])
    return np.asarray(255 * light.clip(0) ** (1 / gamma))


def wedges(random: Random, side: int) -> Pair:
    """Long straight edges, drawn at both sizes with a ramp of one pixel, as shaders draw them."""
    ground, edges = random.uniform(0, 255), random.uniform(0, (2 * np.pi, 0.4, 255), (8, 3))

    def drawn(side: int) -> Image.Image:
        y, x = np.indices((side, side)) + 0.5 - side / 2
        values = np.full((side, side), ground)
        for angle, away, grey in edges:
            depth = x * np.sin(angle) + y * np.cos(angle) - away * side
            values += (depth + 0.5).clip(0, 1) * (grey - values)
        return in_8_bits(values)

    return drawn(side // 2), drawn(side)


def luma_pair(random: Random, stock: Array, index: int) -> Pair:
    """For `zoomnet`."""
    is_on_screen = KINDS[index % len(KINDS)] is not photograph and random.random() < 0.7
    if is_on_screen and random.random() < 0.2:
        return wedges(random, stock.shape[1] - MARGIN)
    full = varied(random, stock, index).convert("L")
    if is_on_screen:
        return halved(full, some_reducer(random, ON_SCREEN)), full
    values, is_hard = np.asarray(full, np.float32), random.random() < 0.2
    for effect, share in EFFECTS.items():
        values = effect(random, values) if random.random() < share else values
    reducer = some_reducer(random, ON_HARD if is_hard else ON_SOFT)
    full = in_8_bits(marked(random, values, reducer.gamma) if is_hard else values)
    return halved(full, reducer), full


def damaged_pair(random: Random, stock: Array, index: int) -> Pair:
    """For `zoomnet-restore`."""
    full = varied(random, stock, index).convert("RGB")
    full = roughened(random, full) if random.random() < 0.6 else full
    small = damaged(random, halved(full, some_reducer(random, ON_SOFT)))
    # Mending all the damage wipes away real texture too, so a quarter of it is left.
    return small, Image.blend(full, small.resize(full.size, LANCZOS), 0.25)


def pairs(random: Random, stock: Array, restores: bool) -> tuple[Array, Array]:
    """The small copies and the full pictures. Their last axis holds RGB, or else luma."""
    pair = damaged_pair if restores else luma_pair
    made = [pair(random, stock, index) for index in range(len(stock))]
    given, wanted = (
        [np.atleast_3d(np.asarray(i)) for i in side] for side in zip(*made, strict=True)
    )
    return np.stack(given), np.stack(wanted)
