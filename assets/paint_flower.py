"""Paint flower.png, the picture that the viewer opens on: python assets/paint_flower.py

Petals and leaves are curved sheets, lit in three dimensions and laid down from back to front.
Colours are linear light, channels first. Lengths are pixels of the finished picture.
"""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Array = NDArray[Any]
Length = Array | float
Random = np.random.Generator

BOX, BILINEAR, BICUBIC = Image.Resampling.BOX, Image.Resampling.BILINEAR, Image.Resampling.BICUBIC
WIDTH, HEIGHT = 1600, 1200
LIGHT = np.array([-0.48, -0.58, 0.66])  # x to the right, y down, z towards the eye
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)
# From the base of a petal to its rim.
PETAL_COLOURS = {
    0.1: "160522",
    0.21: "380a48",
    0.28: "7c1270",
    0.35: "c4348c",
    0.45: "ee74ac",
    0.6: "fbaeca",
    0.78: "ffd8e0",
    1.02: "fff6ee",
}
# x, y and radius.
DEWDROPS = (
    (916, 549, 8.5),
    (1050, 470, 16),
    (1082, 490, 6),
    (560, 470, 12),
    (585, 440, 5),
    (880, 800, 13),
    (905, 822, 5),
    (610, 770, 7),
)


def linear(colour: str) -> Array:
    return ((np.array(list(bytes.fromhex(colour)), np.float32) / 255) ** 2.2)[:, None, None]


def ramp(at: Array, stops: dict[float, str]) -> Array:
    """Look numbers up in a colour gradient."""
    colours = np.array([list(bytes.fromhex(colour)) for colour in stops.values()]) / 255
    return np.array([np.interp(at, list(stops), one) for one in colours.T], np.float32) ** 2.2


def smoothstep(low: float, high: float, at: Array) -> Array:
    part: Array = np.clip((at - low) / (high - low), 0, 1)
    eased: Array = part * part * (3 - 2 * part)
    return eased


def stretch(plane: Array, rows: int, columns: int, method: int = BILINEAR) -> Array:
    image = Image.fromarray(plane.astype(np.float32, copy=False))
    return np.asarray(image.resize((columns, rows), method))


def noise(random: Random, shape: tuple[int, ...], rows: int, columns: int) -> Array:
    """Smooth noise with about so many bumps down and across."""
    return stretch(random.standard_normal((rows, columns)), shape[0], shape[1], BICUBIC)


def blur(plane: Array, sigma: float) -> Array:
    """A Gaussian blur, worked out on a grid as coarse as its width allows."""

    def weights(size: int) -> Array:
        count = int(np.ceil(size / max(1, sigma / 2)))
        distance = (np.arange(count)[:, None] + 0.5) * size / count - 0.5 - np.arange(size)
        bell = np.exp(-0.5 * (distance / sigma) ** 2) * (abs(distance) < 4 * sigma)
        return np.asarray(bell / (sigma * (2 * np.pi) ** 0.5), np.float32)

    rows, columns = plane.shape
    return stretch(weights(rows) @ plane @ weights(columns).T, rows, columns).clip(0)


@dataclass(frozen=True)
class Pose:
    """Where a flower or a leaf is, and how it is turned away from the eye."""

    x: float
    y: float
    size: float = 1
    tilt: float = 0
    roll: float = 0

    def place(self, along: Length, across: Length, up: Length, turn: float = 0) -> Array:
        flat = (along + 1j * across) * np.exp(1j * turn)
        tilted = (flat.imag + 1j * up) * np.exp(1j * self.tilt)
        seen = (flat.real + 1j * tilted.real) * np.exp(1j * self.roll) * self.size
        return np.array([seen.real + self.x, seen.imag + self.y, tilted.imag * self.size])


class Canvas:
    """The picture so far, with `scale` of its own pixels to each finished one."""

    def __init__(self, pixels: Array, scale: float) -> None:
        self.pixels = pixels
        self.scale = scale

    def window(self, x: Array, y: Array, margin: float) -> tuple[Array, Array, Array]:
        """The pixels around some points, and their positions."""
        _, rows, columns = self.pixels.shape
        spans = [
            (np.array([at.min() - margin, at.max() + margin]) * self.scale).clip(0, end).astype(int)
            for at, end in ((x, columns), (y, rows))
        ]
        xs, ys = ((np.arange(*span) + 0.5) / self.scale for span in spans)
        return self.pixels[:, slice(*spans[1]), slice(*spans[0])], xs[None, :], ys[:, None]

    def sheet(
        self, points: Array, colour: Array, shade: str, soft: float, opacity: float = 1
    ) -> None:
        """Lay down a surface, given as a grid of points, over the shadow that it casts."""
        under, xs, ys = self.window(points[0], points[1], 130 + 3 * soft)
        rows, columns = under.shape[1:]
        # The grid is made finer than the pixels, so that its points leave no holes.
        fine = [
            int(np.hypot(*np.diff(points[:2], axis=axis)).max() * self.scale * 1.35 * count)
            for axis, count in enumerate(points.shape[1:], 1)
        ]
        x, y = (
            np.rint(stretch((at - start) * self.scale, *fine)).astype(np.int32).clip(-1, end)
            for at, start, end in ((points[0], xs[0, 0], columns), (points[1], ys[0, 0], rows))
        )
        # A spare row and column catch the points that fall outside.
        source = np.full((rows + 1, columns + 1), -1, np.int32)
        source[y, x] = np.arange(x.size, dtype=np.int32).reshape(x.shape)
        source = source[:-1, :-1]
        cover = (source >= 0).astype(np.float32)
        layer = [stretch(plane, *fine).take(source) * cover for plane in colour]
        if soft:
            *layer, cover = (blur(plane, soft * self.scale) for plane in (*layer, cover))
        shadow = np.zeros(cover.shape, np.float32)
        for reach, depth in ((2.5, 0.14), (11, 0.45), (32, 0.85)):
            shift = round(reach * 0.65 * self.scale)
            cast = np.pad(cover, (shift, 0))[:rows, :columns]
            shadow += depth * blur(cast, reach * self.scale)
        # Light that comes through a petal takes on its colour, so shadows are tinted.
        under *= linear(shade) ** shadow
        under += (np.array(layer) - under * cover) * opacity

    def rod(self, x: Array, y: Array, radius: Array, colour: Array, gloss: float = 0) -> None:
        """A rounded, lit stroke through some points. One point makes a bead."""
        under, xs, ys = self.window(x, y, radius.max() + 1)
        dx, dy = xs - x[:, None, None], ys - y[:, None, None]
        nearest = (np.hypot(dx, dy) - radius[:, None, None]).argmin(axis=0)
        nx, ny = (xs - x[nearest]) / radius[nearest], (ys - y[nearest]) / radius[nearest]
        out = np.hypot(nx, ny)
        cover = ((1 - out) * radius[nearest] * self.scale + 0.5).clip(0, 1)
        facing = np.array([nx, ny, np.sqrt((1 - out**2).clip(0))]) / out.clip(1)
        lit = (np.tensordot(LIGHT, facing, 1) * 0.6 + 0.4).clip(0, 1)
        body = np.broadcast_to(colour.reshape(3, -1), (3, len(x)))[:, nearest]
        body = body ** (1.9 - lit) * (0.3 + 0.8 * lit) + gloss * lit**24
        under += (body - under) * cover

    def shadow(self, x: float, y: float, radius: float, shade: str, depth: float) -> None:
        under, xs, ys = self.window(np.array(x), np.array(y), 2.6 * radius)
        under *= linear(shade) ** (depth * np.exp(-((xs - x) ** 2 + (ys - y) ** 2) / radius**2))


def lighting(points: Array) -> Array:
    """How squarely each point of a sheet faces the light, from −1 to 1."""
    normal = np.cross(np.gradient(points, axis=1), np.gradient(points, axis=2), axis=0)
    normal /= np.linalg.norm(normal, axis=0) + 1e-12
    return np.tensordot(LIGHT, normal * np.sign(normal[2]), 1)


def petal_veins(random: Random, u: Array, v: Array) -> Array:
    """Veins that fork three times on their way from the base to the rim."""
    veins = np.zeros(np.broadcast_shapes(u.shape, v.shape), np.float32)

    def grow(path: Array, start: float, spread: float, strength: float) -> None:
        path = path + 0.003 * noise(random, u.shape, 14, 1) * smoothstep(start, start + 0.1, u)
        near = slice(*np.searchsorted(v[0], (path.min() - 0.02, path.max() + 0.02)))
        line = np.exp(-(((v[:, near] - path) * (u + 0.1) / (0.0011 + 0.0011 * strength)) ** 2))
        line *= strength * smoothstep(start, start + 0.05, u)
        veins[:, near] = np.maximum(veins[:, near], line)
        if spread > 0.008:
            for side in (-1, 1):
                fork = start + random.uniform(0.12, 0.3)
                branch = path + side * spread * smoothstep(fork - 0.05, fork + 0.35, u)
                grow(branch, fork, spread * 0.42, strength * 0.72)

    for across in np.linspace(-0.9, 0.9, 15):
        grow(np.array(across + random.normal(0, 0.012)), 0, 0.042, random.uniform(0.7, 1))
    return veins


def paint_petal(
    canvas: Canvas, random: Random, pose: Pose, turn: float, length: float, cup: float, soft: float
) -> None:
    # u runs from the base to the rim, and v from one side to the other.
    shape = rows, columns = 420, 1000
    u, v = np.linspace(0.02, 1, rows)[:, None], np.linspace(-1, 1, columns)[None, :]
    ragged = sum(
        depth * noise(random, (1, columns), 1, count)
        for count, depth in ((6, 7), (15, 3.2), (40, 1.4), (110, 0.45))
    )
    reach = u * length + ragged * u**3
    arc = 1.55 * v + 0.6 * v**3
    along = reach * (0.6 + 0.4 * np.cos(arc))
    across = reach * random.uniform(8.3, 9.5) / length**0.5 * np.sin(arc) * (1.42 - 0.42 * u)
    up = cup * along**2 / length + random.uniform(0.25, 0.6) * across**2 / length
    up += 17 * noise(random, shape, 4, 7) * u**2 + 5 * noise(random, shape, 4, 18) * u**4
    up += 1.1 * noise(random, shape, 6, 46) * u**2 - random.uniform(8, 36) * u**9
    points = pose.place(along, across, up, turn)

    veins = petal_veins(random, u, v)
    silk = 0.2 * noise(random, shape, 14, 130) * u + 0.08 * noise(random, shape, 90, 260) * u
    lit = lighting(pose.place(along, across, up + silk - 0.22 * veins * u, turn))

    # The dark heart bleeds outwards in streaks and along the veins.
    streaks = 0.022 * noise(random, shape, 4, 60) + 0.016 * noise(random, shape, 8, 230)
    paleness = reach / length * (0.8 + 0.2 * np.cos(arc)) + 0.1 * u**6 * v**2
    paleness += (streaks - 0.22 * veins * u) * smoothstep(0.1, 0.35, u) + 0.1 * smoothstep(
        0.97, 1, u
    )
    paleness += 0.025 * noise(random, shape, 4, 6) * u
    colour = ramp(paleness, PETAL_COLOURS) * linear("d894c0") ** (1.5 * (0.84 - lit).clip(0, 1))
    colour += 0.03 * smoothstep(0.75, 1, lit) * u
    # Sunlight from the upper left dies away into cool shade.
    from_sun = 0.6 * (points[0] - pose.x) + points[1] - pose.y
    colour *= linear("d8bce0") ** smoothstep(-100, 800, from_sun)
    canvas.sheet(points, colour, "ae68a0", soft, 0.97)


def paint_petals(canvas: Canvas, random: Random, pose: Pose) -> None:
    # The outer whorls lie flatter and further back, so they are a little out of focus.
    whorls = ((7, 0.2, 590, 0.12, 1.6), (5, 0.75, 515, 0.27, 0.7), (5, 0.1, 430, 0.42, 0))
    for count, first, length, cup, soft in whorls:
        for place in random.permutation(count):
            turn = first + 2 * np.pi * place / count + random.normal(0, 0.07)
            size = length * random.uniform(0.94, 1.05)
            paint_petal(canvas, random, pose, turn, size, cup, soft)


def paint_stamen(canvas: Canvas, random: Random, pose: Pose, turn: float, lean: float) -> None:
    """A curved filament with a two-lobed anther. It stands upright at lean 0 and lies flat at 1."""
    t = np.linspace(0, 1, 150)
    length = (17 + 84 * lean) * random.uniform(0.96, 1.04)
    bow = random.normal(3.5, 4) * lean * np.sin(np.pi * t**1.5)
    x, y, _ = pose.place(32 + length * t, bow + random.normal(0, 2) * t, 30 * t**2, turn)
    canvas.shadow(x[-1] + 6, y[-1] + 8, 6, "805098", 0.4)
    colour = ramp(t, {0: "50146c", 0.25: "b060c0", 0.55: "ffd0ec", 0.9: "fff6dc"})
    canvas.rod(x, y, 0.85 - 0.2 * t, colour, gloss=0.2)

    heading = np.angle(x[-1] - x[-6] + 1j * (y[-1] - y[-6])) + random.normal(0, 0.4)
    s = np.linspace(-1, 1, 24)
    half, bend = random.uniform(3, 5), random.normal(0, 0.65)
    gold = ramp(s + random.normal(0, 0.6), {-1.5: "ffb020", 0: "ffd040", 1.5: "ffec88"})
    canvas.shadow(x[-1] + 1.5, y[-1] + 2, 4, "904860", 0.4)
    for side in (-1, 1):
        lobe = 3 + half * s + 1j * (side * (1.6 - 0.75 * s**2) + bend * s**2)
        lobe *= np.exp(1j * heading)
        canvas.rod(x[-1] + lobe.real, y[-1] + lobe.imag, 1.8 - 0.6 * s**2, gold, gloss=0.5)


def paint_bead(canvas: Canvas, x: float, y: float, radius: float, colour: Array) -> None:
    canvas.rod(np.array([x]), np.array([y]), np.array([radius]), colour, gloss=0.3)


def paint_dewdrop(canvas: Canvas, x: float, y: float, radius: float) -> None:
    """A small lens: it magnifies the petal, and gathers the light on its far side."""
    under, xs, ys = canvas.window(np.array(x), np.array(y), 2.4 * radius)
    dx, dy = (xs - x) / radius, (ys - y) / (0.93 * radius)
    out = np.hypot(dx, dy)
    pull = 0.5 + 0.5 * out.clip(0, 1) ** 3
    rows = np.rint((y + (ys - y) * pull - ys[0, 0]) * canvas.scale).astype(int)
    columns = np.rint((x + (xs - x) * pull - xs[0, 0]) * canvas.scale).astype(int)
    away = 0.6 * dx + 0.8 * dy

    def spot(across: float, down: float, size: float) -> Array:
        return 1 - smoothstep(0.4, 1.3, np.hypot(dx - across, dy - down) / size)

    water = under[:, rows, columns]
    water *= linear("98508c") ** (0.7 * smoothstep(-0.3, 0.9, -away) + 0.7 * out.clip(0, 1) ** 8)
    water += linear("ff88c0") * 0.85 * smoothstep(0.1, 0.9, away) * (1 - smoothstep(0.75, 1, out))
    water += 1.5 * spot(-0.33, -0.42, 0.19)
    under *= linear("98508c") ** (0.9 * spot(0.3, 0.4, 1) * (1 - 0.8 * spot(0.68, 0.9, 0.32)))
    under += (water - under) * ((1 - out) * radius * canvas.scale + 0.5).clip(0, 1)


def paint_heart(canvas: Canvas, random: Random, pose: Pose) -> None:
    """Fallen pollen, the ring of stamens, and the green dome that they surround."""
    for _ in range(520):
        x, y, _ = pose.place(random.normal(125, 32), 0, 8, random.uniform(0, 2 * np.pi))
        paint_bead(canvas, x, y, random.uniform(0.4, 0.9), linear("ffe890"))
    for index, lean in enumerate(np.linspace(1, 0.03, 136) ** 0.7):
        paint_stamen(canvas, random, pose, index * GOLDEN_ANGLE + random.normal(0, 0.025), lean)
    x, y, _ = pose.place(0, 0, 8)
    canvas.shadow(x + 5, y + 7, 42, "301030", 1)
    paint_bead(canvas, x, y, 37, linear("30500f"))
    for index in range(300, 0, -1):
        slope = np.arccos(1 - (index - 0.5) / 290)
        outward = np.sin(slope) * np.exp(1j * index * GOLDEN_ANGLE)
        lit = LIGHT @ [outward.real, outward.imag, np.cos(slope)] + random.normal(0, 0.04)
        green = ramp(lit, {-0.5: "2c5220", 0.3: "6c9c30", 0.8: "b4d450", 1: "e0f088"})
        paint_bead(canvas, x + 37 * outward.real, y + 37 * outward.imag, 2.7, green)


def paint_leaf(canvas: Canvas, random: Random, pose: Pose, brightness: float, soft: float) -> None:
    shape = rows, columns = 240, 120
    u, v = np.linspace(0.002, 0.998, rows)[:, None], np.linspace(-1, 1, columns)[None, :]
    ribs = (9 * u - 2.2 * abs(v) + 0.4 * (v > 0)) % 1
    outline = np.sin(np.pi * u**0.75) ** 1.1 * (1 + 0.07 * (22 * u % 1) * v**4)
    across = 115 * v * outline
    up = 0.4 * abs(across) - 260 * (u - 0.4) ** 2 + 3 * np.sin(np.pi * ribs) * outline
    up += 7 * noise(random, shape, 5, 3) * outline
    points = pose.place(500 * u + 0 * v, across + random.normal(0, 70) * u**2, up)
    veins = np.exp(-((across / 3) ** 2)) + 0.5 * np.exp(-((np.sin(np.pi * ribs) / 0.2) ** 2))
    lit = lighting(points) + 0.22 * veins
    colour = ramp(lit, {0: "0c2422", 0.55: "1e4c36", 0.85: "3c7444", 1.2: "7ca45c"})
    canvas.sheet(points, colour * brightness, "90a0a0", soft)


def paint_background(random: Random) -> Array:
    """Foliage out of focus. It needs no more than half of the finished picture's resolution."""
    shape = HEIGHT // 2, WIDTH // 2
    pixels = ramp(noise(random, shape, 5, 7), {-1.5: "040c10", 0: "0a1c1c", 2: "1c3c2c"})
    canvas = Canvas(pixels, 0.5)
    for _ in range(60):
        x, y, turn = random.random(3) * (WIDTH, HEIGHT, 2 * np.pi)
        pose = Pose(x, y, random.uniform(0.45, 0.95), random.uniform(0, 1), turn)
        paint_leaf(canvas, random, pose, random.uniform(0.15, 0.7), random.uniform(11, 24))
    for x, y, size, turn in (
        (520, 820, 1.2, 2.6),
        (420, 420, 1.0, 3.75),
        (1080, 860, 1.15, 0.5),
        (1000, 330, 1.05, -0.75),
    ):
        paint_leaf(canvas, random, Pose(x, y, size, 0.3, turn), 0.6, 7)
    _, xs, ys = canvas.window(np.array([0, WIDTH]), np.array([0, HEIGHT]), 0)
    # Glints of sun between the leaves, which the lens spreads into discs.
    for x, y, radius in random.normal((170, 130, 34), (220, 170, 9), (22, 3)):
        disc = 1 - smoothstep(radius - 9, radius + 9, np.hypot(xs - x, ys - y))
        canvas.pixels += linear("98d070") * random.uniform(0.01, 0.07) * disc
    vignette = 1 - 0.6 * smoothstep(500, 1100, np.hypot(xs - 720, ys - 520))
    return np.asarray(canvas.pixels * vignette)


def paint(scale: int) -> Image.Image:
    # Each part has its own random numbers, so that changing one leaves the others as they were.
    leaves, petals, heart = (np.random.default_rng(seed) for seed in (3, 5, 8))
    background = [stretch(one, HEIGHT * scale, WIDTH * scale) for one in paint_background(leaves)]
    canvas = Canvas(np.array(background), scale)
    pose = Pose(790, 630, 1, 0.42, -0.3)
    paint_petals(canvas, petals, pose)
    for drop in DEWDROPS:
        paint_dewdrop(canvas, *drop)
    paint_heart(canvas, heart, pose)
    # A box keeps the filaments crisp, and adds no ringing that a kernel could be blamed for.
    shrunk = [stretch(one, HEIGHT, WIDTH, BOX) for one in canvas.pixels]
    encoded = np.dstack(shrunk).clip(0, 1) ** (1 / 2.2)
    return Image.fromarray(np.rint(255 * encoded).astype(np.uint8))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Paint the flower.")
    parser.add_argument("--scale", type=int, default=3, help="supersampling; 1 for a quick draft")
    parser.add_argument("--output", type=Path, default=Path(__file__).with_name("flower.png"))
    arguments = parser.parse_args()
    paint(arguments.scale).save(arguments.output, optimize=True)
