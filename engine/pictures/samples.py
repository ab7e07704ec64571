"""The built-in pictures: the flower, and charts that each expose one weakness of a filter."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from ..core.errors import Failure, UsageError, printable
from ..core.frozen import frozen
from ..core.paths import ASSETS
from .picture import Picture
from .sample_art import floor, road, sprite, tilemap

# The middle of the opening view: stamens, pollen and a dewdrop over the flower's dark heart.
FLOWER_SPOT: tuple[float, float] = (882.0, 576.0)

Rgb = tuple[int, int, int]
Plane = NDArray[np.float64]


@frozen
class Sample:
    summary: str
    make: Callable[[], NDArray[np.uint8]]


def _grid(width: int, height: int) -> tuple[Plane, Plane]:
    """The pixels' centres, measured from the middle of the picture."""
    x = np.arange(width, dtype=np.float64) - (width - 1) / 2
    y = np.arange(height, dtype=np.float64) - (height - 1) / 2
    return x[None, :], y[:, None]


def _cover(depth: Plane, softness: float = 1) -> Plane:
    """How much of each pixel a shape covers, from how deep inside the shape the pixel lies."""
    return np.clip(depth / softness + 0.5, 0, 1)


def _rgb(levels: Plane) -> NDArray[np.uint8]:
    return np.dstack([np.rint(levels).astype(np.uint8)] * 3)


def _flower() -> NDArray[np.uint8]:
    path = ASSETS / "flower.png"
    try:
        with Image.open(path) as image:
            return np.asarray(image)
    except OSError as error:
        raise Failure(f"cannot read {printable(str(path))}; reinstall zoomlab") from error


def _zoneplate() -> NDArray[np.uint8]:
    size = 1024
    x, y = _grid(size, size)
    squared = x**2 + y**2
    # The frequency is radius / size cycles a pixel, so it is Nyquist's half a cycle at the edge.
    rings = np.cos(np.pi * squared / size)
    # The corners fade to grey, so that any false ring is the filter's own.
    return _rgb(127.5 + 127.5 * rings * _cover(size / 2 + 12 - np.sqrt(squared), 24))


def _star() -> NDArray[np.uint8]:
    size, spokes = 512, 48
    x, y = _grid(size, size)
    radius = np.hypot(x, y)
    to_spoke_edge = np.arcsin(np.sin(spokes * np.arctan2(y, x))) * radius / spokes
    # Inside the hub the spokes would be thinner than a pixel.
    hub, rim = spokes / np.pi, size / 2 - 12
    shown = _cover(radius - hub - 2, 4) * _cover(rim - radius)
    return _rgb(128 + 208 * (_cover(to_spoke_edge) - 0.5) * shown)


def _edges() -> NDArray[np.uint8]:
    # Every level is far enough from 0 and 255 that overshoot is not clipped.
    pairs: list[tuple[Rgb, Rgb]] = [
        ((64, 64, 64), (192, 192, 192)),
        ((192, 192, 192), (64, 64, 64)),
        ((56, 84, 160), (200, 160, 64)),
        ((64, 168, 144), (168, 60, 112)),
    ]
    x, y = _grid(48, 36)
    lines = np.isin(x + 23.5, (8, 19, 20, 32, 33, 34, 35)) & (abs(y) < 12)
    dots = np.isin(abs(x - 0.5), (0, 1, 12)) & np.isin(abs(y - 0.5), (0, 1, 9))
    dots &= (abs(x - 0.5) > 1) == (abs(y - 0.5) > 1)
    tilted = (x + 1j * y) * np.exp(0.14j)
    shapes = [
        (abs(x) < 14) & (abs(y) < 12),
        lines,
        dots,
        _cover(np.minimum(13 - abs(tilted.real), 11 - abs(tilted.imag))),
        _cover(13 - np.hypot(x, y)) - _cover(1 - abs(np.hypot(x, y) - 7)),
    ]
    mask = np.hstack(shapes)[..., None]
    bands = [ground + mask * np.subtract(ink, ground) for ground, ink in pairs]
    return np.asarray(np.rint(np.vstack(bands)), np.uint8)


def _text() -> NDArray[np.uint8]:
    lines = [
        (18, "Zoom in on jagged glyphs"),
        (13, "Thin stems blur, and sharp kernels ring."),
        (11, "minimum illumination: rn m, cl d, Il1| O0 5S 8B"),
        (9, "for (i = 0; i < 4; i++) sum += weight(x - i) * row[i];"),
        (8, "Can you still read the small print? 0123456789 @#&%"),
    ]
    dark, light = (30, 33, 40), (236, 232, 222)
    image = Image.new("RGB", (272, 180), light)
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, image.width, 89), dark)
    for top, ink in ((6, light), (96, dark)):
        for size, line in lines:
            draw.text((12, top), line, ink, ImageFont.load_default(size))
            top += size + 4
    return np.asarray(image)


def _alpha() -> NDArray[np.uint8]:
    x, y = _grid(48, 48)
    radius, angle = np.hypot(x, y), np.arctan2(y, x)
    from_point = (angle + np.pi / 2 + np.pi / 5) % (2 * np.pi / 5) - np.pi / 5
    shapes: list[tuple[Plane, Rgb]] = [
        (17 - radius, (255, 255, 255)),
        (7.5 - radius * np.cos(abs(from_point) - 1.12), (255, 196, 64)),
        (3.5 - abs(radius - 14), (120, 190, 255)),
        (8 + 10 * abs(np.cos(3 * angle)) ** 0.6 - radius, (255, 130, 180)),
    ]
    rows = []
    # Hard edges, then antialiased ones, then feathered ones.
    for softness in (1e-6, 1, 5):
        tiles = [
            np.dstack([np.full((48, 48, 3), colour), 255 * _cover(depth, softness)])
            for depth, colour in shapes
        ]
        rows.append(np.hstack(tiles))
    pixels: NDArray[np.uint8] = np.rint(np.vstack(rows)).astype(np.uint8)
    # This green shows only if a filter mixes colours without weighting them by alpha.
    pixels[pixels[..., 3] == 0] = (0, 255, 0, 0)
    return pixels


def _gamma() -> NDArray[np.uint8]:
    pairs: list[tuple[Rgb, Rgb]] = [
        ((0, 0, 0), (255, 255, 255)),
        ((0, 0, 0), (0, 255, 255)),
        ((255, 0, 0), (0, 255, 0)),
        ((255, 0, 255), (0, 255, 255)),
    ]
    width, height, margin, top = 160, 96, 32, 64
    y, x = np.indices((height, width))
    # Half of white's light is level 188 in sRGB; half of its level is 128.
    labels = ("128: levels", "checks", "rows", "columns", "188: light")
    patterns = ((x + y) % 2, y % 2, x % 2)

    image = Image.new("RGB", (864, 576), (28, 30, 34))
    for row, (one, other) in enumerate(pairs):
        mixed = np.not_equal(one, other)
        by_level, by_light = (
            np.full((height, width, 3), np.where(mixed, n, one)) for n in (128, 188)
        )
        fine = [np.array([one, other])[pattern] for pattern in patterns]
        band = np.hstack([by_level, *fine, by_light]).astype(np.uint8)
        image.paste(Image.fromarray(band), (margin, top + row * (height + 16)))

    draw = ImageDraw.Draw(image)
    font, ink = ImageFont.load_default(24), (224, 226, 230)
    for column, label in enumerate(labels):
        draw.text((margin + (column + 0.5) * width, top - 18), label, ink, font, "ms")
    hint = "Shrunk in linear light, the patterns match the right-hand patches."
    draw.text((image.width / 2, image.height - 32), hint, ink, font, "ms")
    return np.asarray(image)


SAMPLES: dict[str, Sample] = {
    "flower": Sample("Fine detail: stamens, veins and pollen", _flower),
    "zoneplate": Sample("Aliasing: false rings appear when shrunk", _zoneplate),
    "star": Sample("Direction: sharpness at every angle", _star),
    "edges": Sample("Ringing: halos beside steps and lines", _edges),
    "text": Sample("Legibility: small type, light and dark", _text),
    "sprite": Sample("Pixel art: blur and uneven pixels", sprite),
    "alpha": Sample("Fringes: green hides under transparency", _alpha),
    "gamma": Sample("Linear light: patterns darken without it", _gamma),
    "floor": Sample("Tilted and tiled: fine checks turn to moiré", floor),
    "road": Sample("Tilted and tiled: markings and bricks blur", road),
    "tilemap": Sample("Turned pixel art: edges crawl or blur", tilemap),
}


def sample(name: str) -> Picture:
    """Make the built-in picture of that name, in whatever case it is written."""
    key = name.lower()
    if key not in SAMPLES:
        names = ", ".join(SAMPLES)
        raise UsageError(f"no sample is named '{printable(name)}'; choose from {names}")
    return Picture(SAMPLES[key].make(), f"sample:{key}")
