"""Seeded pictures for the networks to learn from: python assets/dead_leaves.py SHEET.png

Opaque shapes whose sizes follow a power law, dropped on top of each other, have the edges and
the spectrum of photographs. This is the "dead leaves" model. Shading, textures, depth of field
and a camera bring it closer still. Some pictures are flat drawings or pages of writing instead.
The writing is in made-up signs, since a network that has seen letters finds them in any speck.
"""

import argparse
import io
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter

Array = NDArray[Any]
Random = np.random.Generator

SIDE = 192
# Shapes are drawn without antialiasing, on a canvas that is this many times as fine.
FINE = 4
CANVAS = SIDE * FINE
TEXTURES, TEXTURE_SIDE = 64, 384
BOX, BILINEAR = Image.Resampling.BOX, Image.Resampling.BILINEAR
BICUBIC, LANCZOS = Image.Resampling.BICUBIC, Image.Resampling.LANCZOS
LUMA = np.array([0.299, 0.587, 0.114])


def spread(random: Random, low: float, high: float) -> float:
    """A number whose logarithm is uniform."""
    return float(low * (high / low) ** random.random())


def turn(angle: float) -> Array:
    return np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def noise(random: Random, slope: float, finest: float) -> Array:
    """It tiles, and its spectrum falls by that slope, and steeply past that wavelength."""
    frequency = np.hypot(np.fft.fftfreq(TEXTURE_SIDE)[:, None], np.fft.rfftfreq(TEXTURE_SIDE))
    gain = (frequency + 0.012) ** -slope * np.exp(-((frequency * finest) ** 2))
    gain[0, 0] = 0
    field = np.fft.irfft2(gain * np.exp(2j * np.pi * random.random(gain.shape)))
    return np.asarray(field / field.std())


@cache
def texture(index: int) -> Array:
    """Clouds, patches, veins, specks, stripes or cloth, which tile, with a deviation of 1."""
    random = np.random.default_rng([1, index])
    smooth = noise(random, random.uniform(0.5, 2), spread(random, 8, 80))
    y, x = np.mgrid[:TEXTURE_SIDE, :TEXTURE_SIDE] * (2 * np.pi / TEXTURE_SIDE)
    wander, waves = spread(random, 0.3, 4), random.integers(16, 48)
    stripes = np.sin(waves * x + wander * noise(random, 2, 60))
    match index % 8:
        case 0 | 1 | 2:
            field = noise(random, random.uniform(0.7, 1.8), spread(random, 2, 8))
        case 3:
            field = np.tanh((smooth + random.normal(0, 0.5)) * spread(random, 2, 10))
        case 4:
            field = np.abs(smooth) ** random.uniform(0.4, 1)
        case 5:
            field = np.maximum(smooth - random.uniform(0, 1.5), 0)
        case 6:
            field = np.tanh((stripes + random.normal(0, 0.4)) * spread(random, 0.5, 4))
        case _:
            field = np.abs(stripes + np.sin(waves * y + wander * noise(random, 2, 60)))
    field = (field - field.mean()) / field.std()
    field = field * np.exp(0.35 * noise(random, 2, 50)) + 0.25 * noise(random, 1.2, 3)
    return np.asarray(field / field.std(), np.float32)


def textured(random: Random, width: int, height: int) -> Array:
    """A piece of some texture, turned and stretched."""
    stretch = spread(random, 1, 10) if random.random() < 0.5 else 1
    step = spread(random, 0.25, 1.1)
    (a, b), (c, d) = np.diag([step, step / stretch]) @ turn(random.uniform(0, 2 * np.pi))
    x, y = np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32)[:, None]
    left, top = map(float, random.uniform(0, TEXTURE_SIDE, 2))
    column = (float(a) * x + (float(b) * y + left + 8 * TEXTURE_SIDE)).astype(np.int32)
    row = (float(c) * x + (float(d) * y + top + 8 * TEXTURE_SIDE)).astype(np.int32)
    field = texture(int(random.integers(TEXTURES)))
    piece: Array = field.take(row % TEXTURE_SIDE * TEXTURE_SIDE + column % TEXTURE_SIDE)
    return piece * (1 if random.random() < 0.5 else -1)


# Each shape draws itself in white, about the middle of a square mask.
Shape = Callable[[Random, ImageDraw.ImageDraw, float], None]


def _placed(random: Random, points: Array, radius: float, thinnest: float = 0.25) -> list[float]:
    squashed = points * (1, spread(random, thinnest, 1)) / np.hypot(*points.T).max()
    return list(((squashed @ turn(random.uniform(0, 7)) + 1) * radius).ravel())


def blob(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    angle = np.linspace(0, 2 * np.pi, int(min(16 + radius, 200)), endpoint=False)
    lobes = np.arange(2, 3 + len(angle) // 5)[:, None]
    swell = random.normal(0, random.uniform(0, 0.6), lobes.shape) / lobes ** random.uniform(1, 2.5)
    length = np.exp((swell * np.cos(lobes * angle + random.uniform(0, 7, lobes.shape))).sum(0))
    points = np.stack([length * np.cos(angle), length * np.sin(angle)], 1)
    draw.polygon(_placed(random, points, radius), 255)


def polygon(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    angle = np.sort(random.uniform(0, 2 * np.pi, random.integers(3, 8)))
    draw.polygon(_placed(random, np.stack([np.cos(angle), np.sin(angle)], 1), radius), 255)


def bar(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    """A rectangle, most often upright or nearly so, as in buildings."""
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (0.7, 0.7 * spread(random, 0.04, 1))
    angle = random.integers(2) * np.pi / 2 + random.normal(0, random.choice([0, 0.06, 1]))
    draw.polygon(list(((corners @ turn(angle) + 1) * radius).ravel()), 255)


def _stroke(random: Random, radius: float, width: float) -> Array:
    """The outline of a curved line that may taper, about the origin."""
    along = np.linspace(-1, 1, 32)
    bend = random.normal(0, 0.25) * (along**2 - 0.5) + random.normal(0, 0.15) * along**3
    half = width / 2 * (1.02 - along**2) ** random.choice([0, 0.5, 1])
    x, y = along * radius * 0.8, bend * radius * 0.8
    return np.concatenate([np.stack([x, y - half], 1), np.stack([x, y + half], 1)[::-1]])


def line(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    outline = _stroke(random, radius, spread(random, 2, 20)) @ turn(random.uniform(0, 7))
    draw.polygon(list((outline + radius).ravel()), 255)


def hair(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    """Lines that run much the same way."""
    outline = _stroke(random, radius * 0.6, spread(random, 2, 9))
    angle, disorder = random.uniform(0, 7), spread(random, 0.02, 0.4)
    for _ in range(int(2 + radius * random.uniform(0.03, 0.2))):
        moved = outline @ turn(random.normal(angle, disorder))
        moved += radius * random.uniform(0.55, 1.45, 2)
        draw.polygon(list(moved.ravel()), int(random.integers(120, 256)))


def grid(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    """Rows of windows, slats or dots."""
    pitch = max(spread(random, 12, 60), radius / 8)
    turned = turn(random.normal(0, random.choice([0.03, 1])))
    half = pitch * random.uniform(0.12, 0.42, 2) * (1, random.choice([1, 4]))
    angle = np.linspace(0, 2 * np.pi, random.choice([4, 16]), endpoint=False) + np.pi / 4
    cell = np.stack([np.cos(angle), np.sin(angle)], 1) * half
    places = np.arange(-0.6 * radius, 0.6 * radius, pitch)
    for x in places:
        for y in places:
            draw.polygon(list(((cell + np.array([x, y])) @ turned + radius).ravel()), 255)


def specks(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    """A scatter of small dots, like pollen or glints."""
    size = spread(random, 2.5, 12)
    for _ in range(int(min(3 + (radius / size) ** 2 * spread(random, 0.02, 0.2), 80))):
        centre = radius * (1 + random.normal(0, 0.35, 2).clip(-0.8, 0.8))
        draw.circle(tuple(centre), size * spread(random, 0.6, 1.5), int(random.integers(160, 256)))


def cells(random: Random, draw: ImageDraw.ImageDraw, radius: float) -> None:
    """Rounded cells with walls between them, like scales, pebbles or the veins of a leaf."""
    count = int(np.clip((radius / spread(random, 14, 60)) ** 2, 3, 24))
    centres = random.uniform(-0.7, 0.7, (count, 2)) * radius
    wall, roundness = spread(random, 1.5, 10), random.uniform(3, 12)
    angle = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    rays = np.stack([np.cos(angle), np.sin(angle)], 1)
    for index, centre in enumerate(centres):
        others = np.delete(centres, index, 0) - centre
        # Each ray ends about half way to the nearest other centre in its direction.
        nearness = (2 * rays @ others.T / (others**2).sum(1)).clip(3 / radius)
        length = np.maximum(np.linalg.norm(nearness, roundness, axis=1) ** -1 - wall / 4, 0)
        outline = centre + rays * length[:, None] * 1.1 + radius
        draw.polygon(list(outline.ravel()), int(random.integers(200, 256)))


SHAPES: dict[Shape, float] = {
    blob: 8, polygon: 2, bar: 1.5, line: 2, hair: 1, grid: 0.15, specks: 0.7, cells: 0.6,
}  # fmt: skip


def tint(random: Random, hue: Array) -> list[int]:
    """A table from grey to RGB, for `Image.point`, that keeps about the same brightness."""
    grey = np.linspace(0, 1, 256)
    # Nature varies more from orange to blue than from green to purple.
    hue = hue * (1, 0.4, 1) + (0, 0.3 * (hue[0] + hue[2]), 0)
    hue = hue - hue @ LUMA
    paling = random.uniform(0.3, 1)  # of the highlights
    colours = grey + hue[:, None] * 2 * grey * (1 - paling * grey)
    return [*np.rint(255 * colours.clip(0, 1)).astype(int).ravel().tolist()]


def blurred(mask: Image.Image, sigma: float) -> Image.Image:
    return mask.filter(ImageFilter.GaussianBlur(sigma)) if sigma > 0.5 else mask


def leaves(random: Random, *, flat: bool) -> Image.Image:
    """Shapes from back to front. Flat ones have no shading or blur, and often an outline."""
    shares = random.dirichlet(np.array(list(SHAPES.values())) * 0.6)
    smallest, power = spread(random, 25 if flat else 12, 140), random.uniform(1.3, 2)
    largest = CANVAS * 0.55
    radii = smallest * (1 - random.random(900) * (1 - (smallest / largest) ** power)) ** (
        -1 / power
    )
    radii = radii[np.cumsum(4 * radii**2) < CANVAS**2 * spread(random, 3, 9)]
    grey, contrast = random.uniform(60, 190), spread(random, 25, 110)
    roughness, softness = spread(random, 2, 26), spread(random, 0.3, 3)
    defocus, focus = spread(random, 1, 16) * (random.random() < 0.6), random.uniform(0.5, 1)
    outlined = random.random() * (random.random() < (0.7 if flat else 0.25))
    shadowed, ink = random.random() ** 2, int(random.uniform(0, 50))
    # Many scenes are made of a few materials, such as leaves and sky.
    palette = random.normal(grey, contrast, random.choice([2, 4, 50, 50]))
    saturation = spread(random, 0.05, 0.5)
    hues = random.normal(random.normal(0, 0.7 * saturation, 3), saturation, (len(palette), 3))
    tints = [tint(random, hue) for hue in hues]

    def fill(width: int, height: int, sigma: float) -> Image.Image:
        material = random.integers(len(palette))
        level = float(np.clip(palette[material] + random.normal(0, 10), 4, 250))
        return shaded(width, height, sigma, level).convert("RGB").point(tints[material])

    def shaded(width: int, height: int, sigma: float, level: float) -> Image.Image:
        if flat:
            return Image.new("L", (width, height), int(level))
        knots = random.normal(0, spread(random, 0.05, 0.7) * contrast, random.integers(2, 5, 2))
        shading = Image.fromarray(knots.astype(np.float32)).resize((width, height), BICUBIC)
        values = np.asarray(shading) + level
        if random.random() < 0.8:
            depth = roughness * spread(random, 0.3, 2.5) * (0.4 + level / 200)
            values += min(depth, 45) * textured(random, width, height)
        return blurred(Image.fromarray(values.clip(0, 255).astype(np.uint8)), sigma * 0.7)

    canvas = fill(CANVAS, CANVAS, defocus * focus)
    for index, radius in enumerate(radii):
        sigma = softness * spread(random, 0.4, 2.5) + defocus * abs(index / len(radii) - focus)
        sigma *= not flat
        shape = Image.new("L", (int(2 * radius) + 1,) * 2)
        list(SHAPES)[random.choice(len(SHAPES), p=shares)](random, ImageDraw.Draw(shape), radius)
        if not (box := shape.getbbox()):
            continue
        margin = int(16 + 2.5 * sigma)
        mask = shape.crop((box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin))
        x, y = (int(random.uniform(0, CANVAS)) - side // 2 for side in mask.size)
        if not flat and random.random() < shadowed:
            darkness = random.uniform(0.2, 0.8)
            shadow = blurred(mask, sigma + spread(random, 2, 7)).point(
                [int(value * darkness) for value in range(256)]
            )
            canvas.paste(
                "black", (x + int(random.integers(8)), y + int(random.integers(8))), shadow
            )
        if random.random() < outlined:
            grown = blurred(mask, spread(random, 1.5, 8)).point([0] * 24 + [255] * 232)
            rim = ink if random.random() < 0.8 else 255 - ink
            canvas.paste((rim, rim, rim), (x, y), blurred(grown, sigma))
        canvas.paste(fill(*mask.size, sigma), (x, y), blurred(mask, sigma))
    return canvas


def threaded(random: Random, canvas: Image.Image) -> Image.Image:
    """With long, thin, even lines across it. A network that sees too few makes ropes of them."""
    mask = Image.new("L", canvas.size)
    along = np.linspace(-1, 1, 96)
    for _ in range(int(spread(random, 3, 24))):
        half = spread(random, 1.5, 7)
        bend = random.normal(0, random.choice([0.01, 0.2])) * along**2
        curve = np.stack([along, bend], 1) * CANVAS * random.uniform(0.15, 0.7)
        outline = np.concatenate([curve - (0, half), curve[::-1] + np.array([0, half])])
        outline = outline @ turn(random.uniform(0, 7)) + random.uniform(0, CANVAS, 2)
        ImageDraw.Draw(mask).polygon(list(outline.ravel()), int(random.integers(130, 256)))
    ink = random.choice([20, 235]) + random.normal(0, 25, 3)
    canvas.paste(tuple(ink.clip(0, 255).astype(int).tolist()), mask=mask)
    return canvas


def crumpled(random: Random, canvas: Image.Image) -> Image.Image:
    """Pushed about a little, since few edges in nature are true."""
    x, y = np.meshgrid(np.arange(CANVAS), np.arange(CANVAS))
    push = spread(random, 0.5, 4)
    for axis in (x, y):
        field = Image.fromarray(noise(random, 1.8, 5).astype(np.float32))
        axis += np.rint(push * np.asarray(field.resize(canvas.size, BILINEAR))).astype(int)
    return Image.fromarray(np.asarray(canvas)[y.clip(0, CANVAS - 1), x.clip(0, CANVAS - 1)])


def sampled(random: Random, canvas: Image.Image) -> Array:
    """Shrunk by some filter, in linear light or not."""
    gamma = float(random.choice([1, 2.2]))
    resample = [BOX, BICUBIC, LANCZOS, LANCZOS][random.integers(4)]
    light = np.linspace(0, 1, 256, dtype=np.float32) ** gamma
    bands = [Image.fromarray(light[np.asarray(band)]) for band in canvas.split()]
    small = np.dstack([np.asarray(band.resize((SIDE, SIDE), resample)) for band in bands])
    return np.asarray(255 * small.clip(0, 1) ** (1 / gamma))


def photograph(random: Random) -> Array:
    canvas = leaves(random, flat=False)
    if random.random() < 0.3:
        canvas = threaded(random, canvas)
    if random.random() < 0.4:
        canvas = crumpled(random, canvas)
    if random.random() < 0.6:
        canvas = blurred(canvas, random.uniform(0.8, 3))
    values = sampled(random, canvas)
    # No real surface is of one hue throughout.
    stains = np.dstack([noise(random, 1.5, 4)[:SIDE, :SIDE] for _ in range(3)])
    values = values + spread(random, 0.5, 5) * (stains - (stains @ LUMA)[..., None])

    def softened(values: Array) -> Array:
        padded = np.pad(values, [(1, 1), (1, 1), (0, 0)], "edge")
        rows = (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4
        return np.asarray((rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]) / 4)

    if random.random() < 0.6:
        grain = random.normal(0, spread(random, 0.3, 3), (SIDE, SIDE, 1))
        values = values + (grain if random.random() < 0.4 else 2 * softened(grain))
    if random.random() < 0.35:  # cameras sharpen
        values = values + random.uniform(0.2, 1.2) * (values - softened(values))
    if random.random() < 0.25:
        file = io.BytesIO()
        image = Image.fromarray(np.rint(values).clip(0, 255).astype(np.uint8))
        image.save(file, "JPEG", quality=int(random.integers(75, 98)))
        values = np.asarray(Image.open(file))
    return values


def drawing(random: Random) -> Array:
    canvas = leaves(random, flat=True)
    return sampled(random, threaded(random, canvas) if random.random() < 0.6 else canvas)


def sign(random: Random) -> list[Array]:
    """A made-up letter: a few stems, bars, slants and arcs in a unit square."""
    strokes = []
    for kind in random.choice(4, random.integers(1, 4), p=[0.33, 0.2, 0.12, 0.35]):
        place = random.choice([0, 0.5, 1], p=[0.4, 0.2, 0.4])
        if kind == 0:
            strokes.append([(place, random.choice([-0.4, 0])), (place, 1)])
        elif kind == 1:
            strokes.append([(0, place), (1, place)])
        elif kind == 2:
            strokes.append([(random.random(), 0), (random.random(), 1)])
        else:
            angle = random.uniform(0, 7) + np.linspace(0, random.uniform(2.5, 7), 20)
            height = random.choice([0.5, 1])
            arc = (np.stack([np.cos(angle), np.sin(angle)], 1) + 1) / 2
            strokes.append(list(arc * (1, height) + (0, place * (1 - height))))
    return [np.array(stroke, float) for stroke in strokes]


def page(random: Random) -> Array:
    """Lines of signs, upright or slanted, and rules."""
    paper, ink = random.permutation([255 - int(spread(random, 1, 90)), int(spread(random, 1, 90))])
    canvas = Image.new("L", (CANVAS, CANVAS), int(paper))
    draw, top = ImageDraw.Draw(canvas), 0.0
    while top < CANVAS:
        size = spread(random, 5, 24) * FINE
        weight = round(size * random.uniform(0.12, 0.24))
        slant, left = random.choice([0, 0, 0, -0.2]), -random.uniform(0, size)
        while left < CANVAS:
            width = size * random.uniform(0.45, 0.85)
            for stroke in sign(random) if random.random() < 0.85 else []:
                points = stroke @ [[width, 0], [slant * size, size]] + (left, top)
                draw.line(list(points.ravel()), int(ink), weight, "curve")
            left += width + weight + size * random.uniform(0.12, 0.3)
        top += size * random.uniform(1.7, 2.2)
        if random.random() < 0.2:
            row = (top - size / 2) // FINE * FINE  # on whole pixels, as on a screen
            draw.rectangle((0, row, CANVAS, row + random.integers(1, 3) * FINE - 1), int(ink))
    return sampled(random, canvas.convert("RGB").point(tint(random, random.normal(0, 0.2, 3))))


# Pictures take these in turn.
KINDS = (*[photograph] * 13, drawing, drawing, page)


def picture(seed: int, index: int) -> Array:
    """SIDE×SIDE×3, in 8 bits."""
    values = KINDS[index % len(KINDS)](np.random.default_rng([2, seed, index]))
    return np.asarray(np.rint(values).clip(0, 255), np.uint8)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Show 48 of the pictures on one sheet.")
    parser.add_argument("sheet")
    rows = [np.hstack([picture(0, 8 * row + column) for column in range(8)]) for row in range(6)]
    Image.fromarray(np.vstack(rows)).save(parser.parse_args().sheet)
